"""Puts all the pictures of a batch on sheets: the pages of one PDF, or numbered files."""

import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import BinaryIO

from .. import files
from ..engine.arrangement import arranged_together
from ..engine.document import Document, Page
from ..engine.output import WrittenPage, add_pages, add_print, summed_up
from ..engine.plan import Plan
from ..engine.sheets import SheetRun, are_small, caption_of, mapped_pieces
from ..errors import GamutmapError, PictureError, SettingError
from ..page import printed_size
from ..pdf.writer import PdfWriter
from ..picture.notes import Overall
from ..picture.picture import Picture
from ..runtime.identity import identity
from ..runtime.memory import share_one_heap
from ..runtime.progress import Callback, is_first_use, reporting_to
from .book_pages import choose_pages
from .destinations import Found, is_file_name, make_folder, refuse_input
from .numbered import numbered
from .one_file import FileResult, reason_for


class SheetJob:
    """If one picture fails they all do, as a sheet with a gap in it could pass for a whole one."""

    def __init__(
        self, pictures: Sequence[Found], plan: Plan, format_: files.Format, output: str | None, *, force: bool
    ) -> None:
        if not pictures:
            raise PictureError("there are no pictures for the sheet.")
        share_one_heap()  # Hundreds of short-lived threads would otherwise leave 150 MB in theirs.
        self._plan, self._format, self._force = plan, format_, force
        self._is_named = bool(output and is_file_name(output))
        self._output = Path(output or "") if self._is_named else _usual_name(pictures, plan, format_, output)
        self._chosen = choose_pages(pictures, self._output)
        self._inputs = [each.path for each in self._chosen if each.is_page]
        self._pages: list[Page] = []
        self._written: list[WrittenPage] = []

    def run(self, progress: Callback | None = None) -> Generator[FileResult, None, None]:
        def report(stage: str, done: float) -> None:
            if progress and is_first_use(stage):
                progress(stage, done)

        self._progress = progress
        try:
            with reporting_to(report):
                results = self._results()
        except SettingError:
            raise
        except (GamutmapError, MemoryError) as error:
            is_mapping = len(self._written) < len(self._pages) and isinstance(error, MemoryError)
            reason = reason_for(error, self._pages[len(self._written)].path or Path()) if is_mapping else str(error)
            results = [FileResult(path, None, "failed", reason or "out of memory.") for path in self._inputs]
        yield from results

    def _results(self) -> list[FileResult]:
        if not self._inputs:
            raise SettingError("there are no pictures for the sheet, but for gamutmap's own results.")
        if not self._is_named:
            make_folder(self._output.parent)
        documents = [Document.of_file(path).anchored(self._plan.anchors.get(path)) for path in self._inputs]
        documents = arranged_together(documents, self._plan.options)
        self._pages = [page for document in documents for page in document.pages]
        if self._format.name == "pdf":
            self._check(self._output)
            notes = files.write_file(self._output, self._fill_pdf, replace=self._force)
            outputs = [self._output] * len(self._pages)
        else:
            notes, outputs = self._write_pictures()
        results, parts, done = [], iter(documents), 0
        for each in self._chosen:
            count = len(next(parts).pages) if each.is_page else 0
            if count == 0:
                results.append(FileResult(each.path, None, "skipped", None, each.notes))
                continue
            written = summed_up(iter(self._written[done : done + count]))
            told = *each.notes, *written.notes, *(notes if done + count == len(self._pages) else ())
            results.append(FileResult(each.path, outputs[done], "mapped", None, told, written.printed_size))
            done += count
        return results

    def _check(self, path: Path) -> None:
        if (existing := identity(path)) and existing in map(identity, self._inputs):
            raise refuse_input(path)
        files.check_writable(path, self._format, self._plan.model, replace=self._force)

    def _note(self, written: WrittenPage) -> None:
        self._written.append(written)
        if self._progress:
            count = len(self._pages)
            self._progress(f"Mapping {count} picture{'s' * (count > 1)}", len(self._written) / count)

    def _fill_pdf(self, file: BinaryIO) -> tuple[str, ...]:
        plan, pages = self._plan, self._pages
        with PdfWriter(file, self._output.parent, plan.options) as pdf:
            if are_small(plan.options) and not any(page.is_pdf for page in pages):
                with closing(mapped_pieces(pages, plan)) as finished:
                    for page, result in zip(pages, finished, strict=True):
                        self._note(add_print(pdf, result, caption_of(page)))
            else:
                for written in add_pages(pdf, Document(tuple(pages), len(pages)), plan):
                    self._note(written)
            return pdf.finish(self._output.stem)

    def _write_pictures(self) -> tuple[tuple[str, ...], list[Path]]:
        """Gives notes on the whole, and the first file on which each page is."""
        run = SheetRun(self._pages, self._plan)
        count, notes = len(run.sheets), list(run.notes)
        paths = [numbered(self._output, n, count) for n in range(1, count + 1)] if count > 1 else [self._output]
        for path in paths:
            self._check(path)

        def noting(finished: Iterable[Picture]) -> Iterator[Picture]:
            for result in finished:
                self._note(WrittenPage(result.notes, printed_size(result)))
                yield result

        with closing(run.mapped()) as finished:
            for path, picture in zip(paths, run.pictures(noting(finished)), strict=True):
                notes += files.write_picture(picture, path, self._format, replace=self._force)
        notes += [Overall(f"The sheets are {paths[0]} to {paths[-1].name}.")] * (len(paths) > 1)
        first_on = {
            slot.piece: path for path, sheet in zip(paths[::-1], run.sheets[::-1], strict=True) for slot in sheet.slots
        }
        return tuple(dict.fromkeys(notes)), [first_on[index] for index in range(len(self._pages))]


def _usual_name(pictures: Sequence[Found], plan: Plan, format_: files.Format, folder: str | None) -> Path:
    """After the one picture, or else after the first one's folder."""
    first = pictures[0].path
    parent = Path(os.path.abspath(first)).parent  # noqa: PTH100
    stem = files.stem_of(first) if len(pictures) == 1 else parent.name or "pictures"
    return Path(folder or first.parent) / f"{stem}-{plan.target.name}-sheet{format_.suffixes[0]}"
