"""The proof of a whole document as one picture, on which a bound book's pages face each other."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from ..engine.arrangement import arranged
from ..engine.document import Document, Page
from ..engine.plan import Plan
from ..page import geometry_of, printed_size
from ..page.paper import flattened
from ..page.placement import bound_edge
from ..page.resampling import resampled
from ..picture.geometry import USUAL_DPI, Pair, Side
from ..picture.picture import Picture
from ..picture.windows import Pixels, whole
from ..runtime.progress import report
from .imposed import as_sheets, unless_imposed
from .panels import caption, composed
from .soft_proof import ProofSettings, soft_proof
from .subject import FINISHED, subject_of

_MOST_PIXELS = 40_000_000
"""Of all the pages together. Four A4 pages at 300 dpi have fewer."""
_REDUCED = "The pages are reduced to share one picture. Choose a few with --pages to see them at their full size."


@dataclass(frozen=True)
class _Leaf:
    """One page's proof, in memory."""

    number: int
    proof: Picture
    size: Pair
    """In inches."""
    bound_edge: Side | None
    printed_size: str
    is_reduced: bool


@contextmanager
def document_proof(document: Document, plan: Plan, view: ProofSettings) -> Iterator[tuple[Picture, str]]:
    """With the sentence on the size of its first page. The pixels serve only within the block."""
    plan = unless_imposed(document, plan)
    document = arranged(document, plan.options.changed(format="pdf"))  # Several pages are proofed as one PDF.
    if any(page.is_pdf for page in document.pages) and not view.warn:
        from .pdf_subject import converted, needs_converting  # pikepdf is slow to import.

        if needs_converting(document, plan):
            with converted(document, plan) as (pages, as_made, notes), _of_pages(pages, as_made, view) as (proof, size):
                yield replace(proof, notes=(*notes, *(note for note in proof.notes if note != FINISHED))), size
            return
    if plan.options.sheet and not view.warn:  # The warning is of the original's colours, which a sheet has lost.
        with as_sheets(document, plan) as sheets, document_proof(*sheets, view) as (proof, size):
            yield replace(proof, notes=tuple(note for note in proof.notes if note != FINISHED)), size
        return
    with _of_pages(document, plan, view) as made:
        yield made


@contextmanager
def _of_pages(document: Document, plan: Plan, view: ProofSettings) -> Iterator[tuple[Picture, str]]:
    plan, pages = document.planned(plan), document.pages
    if view.ink_map:
        pages = tuple(map(_unsmoothed, pages))
    if len(pages) == 1:
        with pages[0].opened() as picture:
            print_ = subject_of(plan, picture, pages[0].path)
            yield soft_proof(print_, view), printed_size(print_.page)
        return
    leaves: list[_Leaf] = []
    for page in pages:
        report(f"Proofing {len(pages)} pages", len(leaves) / len(pages))
        leaves.append(_leaf(page, plan, view, _MOST_PIXELS / len(pages)))
    pixels, dpi = _overview(leaves)
    notes = (*_notes(leaves), *[_REDUCED] * any(leaf.is_reduced for leaf in leaves))
    yield replace(leaves[0].proof, pixels=pixels, dpi=(dpi, dpi), geometry=None, notes=notes), leaves[0].printed_size


def _unsmoothed(page: Page) -> Page:
    """Smoothing a PDF's images rounds their inks up, which would put those that are at the limit over it."""
    if not (page.is_pdf and page.path):
        return page
    from ..pdf.page_pictures import open_page  # pikepdf is slow to import.

    return replace(page, read=partial(open_page, page.path, page.number - 1, is_smooth=False))


def _leaf(page: Page, plan: Plan, view: ProofSettings, most_pixels: float) -> _Leaf:
    with page.opened() as picture:
        print_ = subject_of(plan, picture, page.path)
        proof = soft_proof(print_, view)
        (height, width, _), (across, down) = proof.pixels.shape, proof.dpi or (USUAL_DPI, USUAL_DPI)
        scale = min(math.sqrt(most_pixels / (height * width)), 1)
        small = resampled(flattened(proof), (max(1, round(height * scale)), max(1, round(width * scale))))
        number, size = page.position.number, (width / across, height / down)
        made_with = (picture.record and picture.record.options) or plan.options
        sheet = geometry_of(print_.page)
        edge = (
            (sheet.bound_edge if sheet else None) or bound_edge(plan.options, number) or bound_edge(made_with, number)
        )
        kept = replace(proof, pixels=whole(small.pixels), alpha=None)
        return _Leaf(number, kept, size, edge, printed_size(print_.page), scale < 1)


def _openings(leaves: Sequence[_Leaf]) -> list[list[_Leaf]]:
    """An even page of a book is seen with the odd one after it."""
    openings: list[list[_Leaf]] = []
    for leaf in leaves:
        before = openings[-1][-1] if openings else None
        is_next = before and before.number % 2 == 0 and leaf.number == before.number + 1
        if before and is_next and {before.bound_edge, leaf.bound_edge} == {"left", "right"}:
            openings[-1].append(leaf)
        else:
            openings.append([leaf])
    return openings


def _overview(leaves: Sequence[_Leaf]) -> tuple[Pixels, float]:
    """The openings in rows, each over its numbers, and the resolution that they share."""
    openings, is_book = _openings(leaves), any(leaf.bound_edge for leaf in leaves)
    widest, tallest = (max(sides) for sides in zip(*(leaf.size for leaf in leaves), strict=True))
    finest = max(leaf.proof.pixels.shape[0] / leaf.size[1] for leaf in leaves)
    dpi = min(finest, math.sqrt(_MOST_PIXELS / (len(leaves) * widest * tallest)))
    width, height = max(1, round(widest * dpi)), max(1, round(tallest * dpi))
    band, cell = max(height // 20, 14), width * (1 + is_book)
    columns = min(math.ceil(math.sqrt(len(openings) * height / cell)), len(openings))
    placed: list[tuple[int, int, Pixels]] = []
    for place, opening in enumerate(openings):
        top, left = band + place // columns * (height + 2 * band), band + place % columns * (cell + band)
        for leaf in opening:
            shape = max(1, round(leaf.size[1] * dpi)), max(1, round(leaf.size[0] * dpi))
            start = left + {"right": width - shape[1], "left": width, None: (cell - shape[1]) // 2}[leaf.bound_edge]
            placed.append((top, start, resampled(leaf.proof, shape).pixels))
            placed.append((top + shape[0], start, caption(str(leaf.number), min(4 * band, shape[1]), band)))
    rows = math.ceil(len(openings) / columns)
    return composed(placed, (band + rows * (height + 2 * band), band + columns * (cell + band))), dpi


def _notes(leaves: Sequence[_Leaf]) -> Iterator[str]:
    """Each once, with its pages unless it holds for all."""
    for note in dict.fromkeys(note for leaf in leaves for note in leaf.proof.notes):
        numbers = [str(leaf.number) for leaf in leaves if note in leaf.proof.notes]
        yield note if len(numbers) == len(leaves) else f"Page{'s' * (len(numbers) > 1)} {', '.join(numbers)}: {note}"
