"""Maps pictures to the pages of one PDF, which appears whole or not at all."""

import os
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from .. import files
from ..engine.arrangement import arranged_together
from ..engine.document import Document
from ..engine.output import add_pages, summed_up, too_large_to_upload
from ..engine.plan import Plan
from ..errors import GamutmapError, PictureError
from ..pdf.writer import PdfWriter
from ..runtime.identity import identity
from ..runtime.progress import MAPPING, Callback, is_first_use, reporting_to
from .book_pages import Chosen, choose_pages
from .book_part import BookPart
from .destinations import Found, Placement, natural_order, refuse_input
from .one_file import FileResult, reason_for

_AS_A_SHELL_SORTS = "It is the last page, as the names came in the order 1, 10, 2. Name their folder to get 1, 2, 10."


class _PageError(Exception):
    """Its text names the picture."""


def as_one_book(pictures: Sequence[Found], places: Sequence[Placement], plan: Plan) -> list[Placement]:
    """For a bound book that is written as separate files. The side of each page's spine depends on those before it."""
    found = [each for each, place in zip(pictures, places, strict=True) if not place.is_result]
    chosen = choose_pages(found, Path())
    parts = {each.path: BookPart((), notes=each.notes) for each in chosen}
    paths = [each.path for each in chosen if each.is_page]
    documents = [Document.of_file(path).anchored(plan.anchors.get(path)) for path in paths]
    for path, part in zip(paths, arranged_together(documents, plan.options), strict=True):
        parts[path] = BookPart(tuple((page.number, page.position) for page in part.pages), part.length)
    unchosen = {path for path in paths if not parts[path].positions}
    return [
        replace(each, book_part=parts.get(each.input, BookPart(()))) for each in places if each.input not in unchosen
    ]


class Book:
    """Its pages are mapped one after another, each on every core, so it needs no more memory than one of them."""

    def __init__(self, pictures: Sequence[Found], plan: Plan, output: Path, *, force: bool) -> None:
        self._chosen, self._output, self._force = choose_pages(pictures, output), output, force
        self._pictures = [each for each in self._chosen if each.is_page]
        self._plan = replace(plan, is_series=plan.is_series or len(self._pictures) > 1)

    def run(self, progress: Callback | None = None) -> Generator[FileResult, None, None]:
        """If one picture fails they all do, for its reason."""
        if not self._chosen:
            raise PictureError(f"there are no pictures for {self._output}.")
        try:
            self._check()
            yield from files.write_file(self._output, lambda file: self._fill(file, progress), replace=self._force)
        except (GamutmapError, _PageError) as error:
            yield from (FileResult(each.path, None, "failed", str(error)) for each in self._pictures or self._chosen)

    def _check(self) -> None:
        """A mistyped name must not wait for the pages before it."""
        if not self._pictures:
            reasons = " ".join(f"{each.path}: {each.notes[0]}" for each in self._chosen[:3])
            raise PictureError(f"there is no page for {self._output}. {reasons}")
        if (existing := identity(self._output)) and existing in (identity(each.path) for each in self._pictures):
            raise refuse_input(self._output)
        files.check_writable(self._output, replace=self._force)
        for each in self._pictures:
            if not os.path.isfile(each.path):  # noqa: PTH113
                files.read_picture(each.path)  # It says why not.

    def _fill(self, file: BinaryIO, progress: Callback | None) -> list[FileResult]:
        parts, results = self._parts(), list[FileResult]()
        count, waiting = sum(bool(part.pages) for part in parts), iter(parts)

        def report(stage: str, done: float) -> None:
            if progress and (count == 1 or is_first_use(stage)):
                progress(stage, done)
            elif progress and stage == MAPPING:
                progress(f"Mapping {count} pictures", (sum(bool(each.output) for each in results) + done) / count)

        with PdfWriter(file, self._output.parent, self._plan.options) as pdf, reporting_to(report):
            for found in self._chosen:
                if not found.is_page:
                    results.append(FileResult(found.path, None, "skipped", None, found.notes))
                elif (part := next(waiting)).pages:
                    with self._blaming(found.path):
                        results.append(self._add(pdf, found, part))
            mapped = [place for place, each in enumerate(results) if each.output]
            last = results[mapped[-1]]
            notes = *last.notes, *pdf.finish(self._output.stem), *[_AS_A_SHELL_SORTS] * self._is_sorted_as_text()
            notes += too_large_to_upload(file, self._plan.options)
            results[mapped[-1]] = replace(last, notes=notes)
        return results

    def _parts(self) -> list[Document]:
        """Each picture's pages in the book. A misplaced spread or a wrong range is refused before any is mapped."""
        documents = []
        for each in self._pictures:
            with self._blaming(each.path):
                documents.append(Document.of_file(each.path).anchored(self._plan.anchors.get(each.path)))
        return arranged_together(documents, self._plan.options)

    @contextmanager
    def _blaming(self, path: Path) -> Iterator[None]:
        try:
            yield
        except (GamutmapError, MemoryError) as error:
            raise _PageError(f"{reason_for(error, path)} {self._output} was not written.") from error

    def _is_sorted_as_text(self) -> bool:
        """As a pattern such as *.png gives them, which puts page 10 before page 2."""
        paths = [each.path for each in self._pictures]
        is_one_folder = len({path.parent for path in paths}) == 1
        return is_one_folder and paths == sorted(paths, key=lambda path: str(path).casefold()) != sorted(
            paths, key=natural_order
        )

    def _add(self, pdf: PdfWriter, found: Chosen, part: Document) -> FileResult:
        written = summed_up(add_pages(pdf, part, self._plan))
        return FileResult(
            found.path, self._output, "mapped", None, (*found.notes, *written.notes), written.printed_size
        )
