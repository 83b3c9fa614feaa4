"""Bare paper: under a picture's transparency, and round it. And the bleed, where the picture runs off the paper."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..pdf.writer import ON_PAPER
from ..picture.picture import Picture
from ..picture.samples import Samples, full_scale, paper_value
from ..picture.windows import Computed, Pixels, Window, all_of, overlap, within
from .edges import extended
from .even_tones import from_unit, unit
from .layout import Layout


def bare_where_clear(picture: Picture) -> Picture:
    """What cannot be seen must not steer the mapping, nor print where a driver ignores alpha."""
    pixels, alpha = picture.pixels, picture.alpha
    if alpha is None:
        return picture

    def cleared(window: Window) -> Samples:
        return np.where(alpha[window][..., None] > 0, pixels[window], paper_value(picture))

    return replace(picture, pixels=Computed(pixels.shape, pixels.dtype, cleared))


def flattened(picture: Picture) -> Picture:
    pixels, alpha, paper = picture.pixels, picture.alpha, np.float32(picture.model != "cmyk")
    if alpha is None:
        return picture

    def on_paper(window: Window) -> Samples:
        if ((cover := alpha[window]) == full_scale(alpha.dtype)).all():
            return pixels[window]
        return from_unit(paper + unit(cover)[..., None] * (unit(pixels[window]) - paper), pixels.dtype)

    return replace(picture, pixels=Computed(pixels.shape, pixels.dtype, on_paper), alpha=None).noted(ON_PAPER)


def placed(picture: Picture, layout: Layout, edge: str) -> Picture:
    """The page, from the picture at the page's resolution."""
    sheet, alpha, spots = layout.geometry, picture.alpha, picture.spots
    (rows, columns), (top, left), (height, width) = layout.scaled, layout.corner, layout.shape
    return replace(
        picture,
        pixels=_placed(picture.pixels, layout, paper_value(picture), edge),
        alpha=None if alpha is None else _placed(alpha, layout, full_scale(alpha.dtype), edge),
        spots=None if spots is None else _placed(spots, layout, 0, edge),
        paths=picture.paths_moved((columns / width, rows / height), (left / width, top / height)),
        dpi=layout.dpi,
        geometry=sheet,
        content=overlap(sheet.covered, sheet.trim),
    )


def with_bare_border(result: Picture) -> Picture:
    """Whatever a method, a pin or a profile's white would have put there."""
    pixels, sheet, paper = result.pixels, result.geometry, paper_value(result)
    if sheet is None or sheet.covered == all_of(pixels):
        return result

    def bare(window: Window) -> Samples:
        values = _blank(pixels, window, paper)
        if part := overlap(window, sheet.covered):
            values[within(part, window)] = pixels[part]
        return values

    return replace(result, pixels=Computed(pixels.shape, pixels.dtype, bare))


def _placed(pixels: Pixels, layout: Layout, paper: Any, edge: str) -> Pixels:
    if layout.shape == layout.scaled and layout.corner == (0, 0) and layout.geometry.covered == all_of(pixels):
        return pixels
    (top, left), endless = layout.corner, extended(pixels, edge, min(layout.dpi))

    def page(window: Window) -> Samples:
        values = _blank(pixels, window, paper)
        if part := overlap(window, layout.geometry.covered):
            values[within(part, window)] = endless(within(part, (slice(top, None), slice(left, None))))
        return values

    return Computed((*layout.shape, *pixels.shape[2:]), pixels.dtype, page)


def _blank(pixels: Pixels, window: Window, paper: Any) -> Samples:
    return np.full((*(max(span.stop - span.start, 0) for span in window), *pixels.shape[2:]), paper, pixels.dtype)
