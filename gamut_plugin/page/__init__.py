"""From a picture to the page that is mapped. It comes before the mapping, so that what it makes can be printed."""

from collections.abc import Callable
from dataclasses import replace

from ..files.metadata.embedding import with_metadata
from ..options import Options
from ..picture.picture import Picture
from ..picture.reducible import at_least
from .even_tones import in_even_tones
from .layout import Layout, check_page, idle_page_options, is_asked_for
from .paper import bare_where_clear, flattened, placed, with_bare_border
from .piece_resolution import with_piece_resolution
from .printed_size import printed_size, size_of_page, too_few_pixels
from .recorded import for_the_record, geometry_of
from .resampling import resampled
from .round_corners import with_square_corners
from .saliency import with_salient_anchor
from .sharpening import sharpened
from .stated_size import without_placeholder_dpi
from .unused_bleed import without_a_blank_bleed

__all__ = [
    "bare_where_clear",
    "check_page",
    "flattened",
    "for_the_record",
    "geometry_of",
    "idle_page_options",
    "lay_out",
    "layout_of",
    "printed_size",
    "size_of_page",
    "too_few_pixels",
    "with_bare_border",
]


def _opaque_for_a_pdf(picture: Picture, options: Options) -> Picture:
    return flattened(picture) if options.format == "pdf" else picture


def layout_of(picture: Picture, options: Options) -> Layout | None:
    """None if no page is asked for, so that the picture stays as it is."""
    if not is_asked_for(options):
        return None
    picture = without_placeholder_dpi(picture, options)
    return Layout.of(with_salient_anchor(picture, options), with_piece_resolution(picture, options))


def _on_its_sheet(picture: Picture, options: Options) -> Picture:
    if is_asked_for(options):
        picture, options = without_a_blank_bleed(picture, options)
    if not (layout := layout_of(picture, options)):
        # A finished page's record says where it is cut and folded, and so where its marks belong.
        return replace(picture, geometry=geometry_of(picture)) if options.marks or options.sheet else picture
    picture = replace(picture, pixels=at_least(picture.pixels, layout.scaled))

    def finished(even: Picture) -> Picture:
        return sharpened(replace(resampled(even, layout.scaled), dpi=layout.dpi), options.sharpen)

    if options.sharpen != "none" or layout.scaled != picture.pixels.shape[:2]:
        picture = in_even_tones(finished, picture)
    return placed(picture, layout, options.edge).noted(*layout.notes)


STAGES: list[Callable[[Picture, Options], Picture]] = [with_square_corners, _opaque_for_a_pdf, _on_its_sheet]
"""In the order in which they act. Each may give a picture of any size, and works out no pixel until it is asked."""


def lay_out(picture: Picture, options: Options) -> Picture:
    picture = with_metadata(without_placeholder_dpi(picture, options), options.metadata)
    for stage in STAGES:
        picture = stage(picture, options)
    return picture.noted(*filter(None, [too_few_pixels(picture)]))
