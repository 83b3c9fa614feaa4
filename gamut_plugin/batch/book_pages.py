"""Chooses a book's pages from the files of its folders. No file is left out, or may be doubled, without a note."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..engine.document import Document
from ..errors import GamutmapError
from ..files.registry import format_of, stem_of
from ..picture.notes import Routine
from ..runtime.identity import identity
from .destinations import Found
from .one_file import record_in

_WORKING_FORMATS = "psd", "kra", "ora", "xcf"
_NEVER_PAGES = ".xmp", ".pp3", ".dop", ".aae", ".txt", ".md", ".json", ".db", ".ini", ".icc", ".icm", ".preset", "~"
"""The endings of sidecars, notes, profiles and backups."""
_KRITA_AUTOSAVE = "-autosave.kra"
_NAME_IT = "To make it a page, name it beside the folder."


@dataclass(frozen=True)
class Chosen:
    path: Path
    is_page: bool = True
    notes: tuple[str, ...] = ()


def choose_pages(found: Sequence[Found], output: Path) -> list[Chosen]:
    """From all that the folders hold. A file that was named itself is always a page."""
    book = identity(output)
    found = [each for each in found if each.within is None or _may_be_a_page(each.path, book)]
    pictures = defaultdict[Path, list[Path]](list)
    for path in dict.fromkeys(each.path for each in found if each.within is None or _is_readable(each.path)):
        pictures[_stem(path)].append(path)
    chosen = [Chosen(each.path) if each.within is None else _judged(each.path, pictures) for each in found]
    pages = {each.path for each in chosen if each.is_page}
    return [_noting_twins(each, [path for path in pictures[_stem(each.path)] if path in pages]) for each in chosen]


def _may_be_a_page(path: Path, book: object) -> bool:
    is_the_book = book is not None and identity(path) == book
    return not (is_the_book or path.name.lower().endswith((*_NEVER_PAGES, _KRITA_AUTOSAVE)))


def _stem(path: Path) -> Path:
    return path.parent / stem_of(path).casefold()


def _is_readable(path: Path) -> bool:
    format_ = format_of(path)
    return bool(format_ and format_.is_sought) and not os.path.isdir(path)  # noqa: PTH112


def _is_working_file(path: Path) -> bool:
    return bool((format_ := format_of(path)) and format_.name in _WORKING_FORMATS)


def _judged(path: Path, pictures: dict[Path, list[Path]]) -> Chosen:
    def left_out(note: str) -> Chosen:
        return Chosen(path, is_page=False, notes=(note,))

    if os.path.isdir(path):  # noqa: PTH112
        if not os.access(path, os.R_OK):
            return Chosen(path)  # It fails by name, and the book with it.
        return left_out("It is a subfolder, and was left out. --recursive takes its pictures too.")
    exports = [each for each in pictures.get(_stem(path), ()) if each != path and not _is_working_file(each)]
    if exports and (_is_working_file(path) or not _is_readable(path)):
        if _is_working_file(path) and _saved_at(path) > max(map(_saved_at, exports)) + 60:
            return left_out("It was left out for the picture of the same name, which is older. Export it again.")
        return left_out(Routine("It was left out, as the picture of the same name is the page."))
    if not _is_readable(path):
        return left_out("It was left out, as gamutmap cannot read its kind of file. If it is a page, export it.")
    if (record := record_in(path)) is None:
        return Chosen(path)
    if record.result == "proof":
        return left_out(Routine("It is a proof, and was left out."))
    if record.options and record.options.sheet:
        return left_out(Routine("It is a sheet or a test strip, and was left out."))
    original = re.sub(rf"-{re.escape(record.target.casefold())}(-[0-9]+)?$", "", path.stem.casefold())
    if original != path.stem.casefold() and {path.parent / original, _stem(path.parent / original)} & pictures.keys():
        return left_out(Routine("It is a print file that was made from another file here, and was left out."))
    if _page_count(path) > 1 and any(each[0].suffix.lower() != ".pdf" for each in pictures.values()):
        return left_out(f"It seems to be an earlier book of these pictures, and was left out. {_NAME_IT}")
    return Chosen(path, notes=("It is a finished print file, and became a page of the book.",))


def _saved_at(path: Path) -> float:
    with suppress(OSError):
        return path.stat().st_mtime
    return 0


def _page_count(path: Path) -> int:
    with suppress(GamutmapError):
        return len(Document.of_file(path).pages)
    return 1


def _noting_twins(chosen: Chosen, twins: Sequence[Path]) -> Chosen:
    if not chosen.is_page or len(twins) < 2:
        return chosen
    note = "Another page has the same name but for its ending. If they are one picture, it is in the book twice."
    return Chosen(chosen.path, notes=(*chosen.notes, note))
