"""Previews of a job of files. Each page is shown as it will stand in the finished document."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ..colour.icc import Profile
from ..editor.protocol.jobs import FileJob
from ..editor.protocol.proofs import Frame, JobPage, Preview
from ..engine.arrangement import arranged_together
from ..engine.document import Document, Page
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..engine.sheets import caption_of
from ..errors import GamutmapError, PictureError
from ..options import Options
from ..options.page_kinds import page_numbers
from ..options.record import Record
from ..page.placement import is_bound
from .image import EditorImage
from .kept import KeptSteps
from .pdf_preview import PdfPreview, with_a_profile
from .preview import Previews, Proofed
from .sheet_preview import SheetPage, SheetPreview

_ARRANGING = "size", "orientation", "binding", "spine", "bleed", "format", "sheet"
"""The options that decide which pictures are spreads, and which way the pages turn."""
_LEFT_OUT = "This page is not among those that --pages chooses, so it will be left out."


class JobPreviews:
    """It keeps one page open at a time."""

    def __init__(self, check: Callable[[], None], proofed: Proofed) -> None:
        """Both are as `Previews` takes them."""
        self._callbacks = check, proofed
        self._kept, self._sheets, self._open = KeptSteps(), SheetPreview(), ExitStack()
        self._pdf = PdfPreview()
        self._documents: dict[Path, tuple[object, Document]] = {}

    def frame(self, request: Preview, plan: Plan, screen: Profile | None) -> Frame:
        assert request.job
        if not request.job.files:
            return Frame()
        parts, own = self._arranged(request.job, request.file, plan.options)
        pages = [page for part in parts for page in part.pages]
        index = _index_in(own, request.page)
        page, chosen = own.pages[index], set(page_numbers(plan.options.pages, len(pages)))
        number = page.position.number
        others = [each for each in pages if each.position.number in chosen] if request.look.show == "sheet" else []
        before = [_for_a_sheet(each) for each in others if each.position.number < number]
        after = [_for_a_sheet(each) for each in others if each.position.number > number]
        # What a PDF's untagged CMYK means depends on the printer.
        key = _identity(page), page.is_pdf and plan.target.digest
        previews, plan = self._kept.get("previews", key, lambda: self._previews(page, plan)), own.planned(plan)
        if page.is_pdf and plan.options.format == "pdf":
            look, alone = replace(request.look, exact=False), replace(own, pages=(page,))
            frame = previews.frame(replace(plan, is_series=True), look, screen, page.position, (before, after))
            frame = self._pdf.refined(frame, alone, (key, page.position), plan, request.look, screen)
        else:
            frame = previews.frame(plan, request.look, screen, page.position, (before, after))
        is_numbered, unit = len(parts) > 1 or len(pages) > 1, "Picture" if plan.options.sheet else "Page"
        label = f"{unit} {number} of {len(pages)}" if is_numbered else f"{request.file + 1} of {len(request.job.files)}"
        return replace(
            frame,
            notes=[*[_LEFT_OUT] * (number not in chosen), *frame.notes],
            job_page=JobPage(index=index, count=len(own.pages), source=page.number, label=label),
        )

    def one_page(self, job: FileJob, file: int, page: int, options: Options) -> Document:
        """Arranged, as it stands in the job."""
        _, own = self._arranged(job, file, options)
        return replace(own, pages=(own.pages[_index_in(own, page)],))

    def _arranged(self, job: FileJob, file: int, options: Options) -> tuple[list[Document], Document]:
        """The files that make one document with this file, and this file's part of it. No page is left out."""
        paths = [Path(name) for name in job.files]
        if not (job.is_one_document or is_bound(options)):
            paths, file = [paths[file]], 0
        key = [(path, _version(path)) for path in paths], [getattr(options, keyword) for keyword in _ARRANGING]
        whole = replace(options, pages=None)
        parts = self._kept.get("parts", key, lambda: arranged_together([*map(self._document, paths)], whole))
        anchors = anchors_of(job)
        parts = [part.anchored(anchors.get(path, {})) for path, part in zip(paths, parts, strict=True)]
        return parts, parts[file]

    def _document(self, path: Path) -> Document:
        if path not in self._documents or self._documents[path][0] != _version(path):
            try:
                self._documents[path] = _version(path), Document.of_file(path)
            except GamutmapError as error:
                raise PictureError(str(error) if str(path) in str(error) else f"{path}: {error}") from error
        return self._documents[path][1]

    def _previews(self, page: Page, plan: Plan) -> Previews:
        self._open.close()
        picture = self._open.enter_context(page.opened())
        picture = with_a_profile(picture, plan) if page.is_pdf else picture
        return Previews(
            EditorImage(picture, None, Record(""), None, caption_of(page)[0]), self._sheets, *self._callbacks
        )


def anchors_of(job: FileJob) -> dict[Path, dict[int, str]]:
    """Checked, as a script may have given them."""
    return {
        Path(name): {int(number): str(Options().changed(anchor=anchor).anchor) for number, anchor in pages.items()}
        for name, pages in job.anchors.items()
    }


def _index_in(document: Document, asked: int) -> int:
    """A file's count of pages can change with the options, as spreads are split."""
    last = len(document.pages) - 1
    return last if asked < 0 else min(asked, last)


def _for_a_sheet(page: Page) -> SheetPage:
    @contextmanager
    def printed(plan: Plan) -> Iterator[Print]:
        with page.opened() as picture:
            yield Print(plan, with_a_profile(picture, plan) if page.is_pdf else picture, page.path)

    return SheetPage((_identity(page), page.position), caption_of(page), printed)


def _identity(page: Page) -> object:
    return page.path, page.number, page.path and _version(page.path)


def _version(path: Path) -> object:
    """The user may save a picture again while the dialog is open."""
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None
