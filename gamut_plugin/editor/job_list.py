"""The files of a job in their order, the page that is shown, and each picture's own crop."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from .protocol.jobs import FileJob
from .protocol.proofs import JobPage


@dataclass
class JobList:
    paths: list[str] = field(default_factory=list)
    """One may come twice, as a blank page does."""
    file: int = 0
    page: int = 0
    """Within that file, as `Preview` takes it."""
    shown: JobPage | None = None
    """What the worker said of that page. None until it has answered."""
    anchors: dict[str, dict[str, str]] = field(default_factory=dict)

    def job(self, *, is_one_document: bool) -> FileJob:
        anchors = {path: dict(pages) for path, pages in self.anchors.items() if pages}
        return FileJob(files=list(self.paths), anchors=anchors, is_one_document=is_one_document)

    def add(self, paths: Iterable[str]) -> None:
        """At the end. The first of them is shown."""
        first = len(self.paths)
        self.paths += paths
        if first < len(self.paths):
            self.go_to(first)

    def remove(self, places: Iterable[int]) -> None:
        gone = set(places)
        self.paths = [path for place, path in enumerate(self.paths) if place not in gone]
        self.anchors = {path: pages for path, pages in self.anchors.items() if path in self.paths}
        self.go_to(max(min(*gone, self.file, len(self.paths) - 1), 0))

    def move(self, by: int) -> None:
        """The file that is shown."""
        if 0 <= (to := self.file + by) < len(self.paths):
            self.paths.insert(to, self.paths.pop(self.file))
            self.file = to

    def go_to(self, file: int, page: int = 0) -> None:
        self.file, self.page, self.shown = file, page, None

    def can_step(self, by: int) -> bool:
        return self._stepped(by) is not None

    def step(self, by: int) -> None:
        """To the next page, or the one before, in this file or its neighbour."""
        if place := self._stepped(by):
            shown, is_same_file = self.shown, place[0] == self.file
            self.go_to(*place)
            if shown and is_same_file:  # So that quick steps need not wait for the proofs.
                self.shown = JobPage(index=self.page, count=shown.count, source=0, label=shown.label)

    @property
    def own_crop(self) -> str | None:
        return self.anchors.get(self.paths[self.file], {}).get(str(self.shown.source)) if self.shown else None

    def set_crop(self, anchor: str | None) -> None:
        """Of the page that is shown. None gives it the job's again."""
        if self.shown:
            pages = self.anchors.setdefault(self.paths[self.file], {})
            pages.pop(str(self.shown.source), None)
            pages |= {str(self.shown.source): anchor} if anchor else {}

    def _stepped(self, by: int) -> tuple[int, int] | None:
        if self.shown and 0 <= self.shown.index + by < self.shown.count:
            return self.file, self.shown.index + by
        return (self.file + by, -(by < 0)) if 0 <= self.file + by < len(self.paths) else None
