"""Lays a page out at the size of a view, from a reduced picture, and maps that on its own.

Laying out the real page of a large picture takes seconds. A draft has the real page's geometry, and leaves out only
what a reduced view cannot show: the resampling and the sharpening.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..editor.crop import Crop
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..options import keywords_of
from ..page import flattened, layout_of
from ..page.layout import Layout, artwork_of
from ..page.paper import placed
from ..picture.geometry import USUAL_DPI, PageGeometry, Sides
from ..picture.picture import Picture
from ..picture.reducible import at_least
from ..picture.windows import Computed, Pixels, Window, all_of
from .framing import Framing, box_of
from .kept import KeptSteps

PAGE_OPTIONS = [*keywords_of("page", "sheet"), "format", "alpha"]
"""All that decides what the mapper is given."""

_OVERVIEW_PIXELS = 3_000_000
"""A view that is too close for an overview of this size covers little enough of the picture to be made from that."""
_READING = "Reading the picture"


class Overview:
    """A picture, and a copy of it that is reduced once and then serves every distant view."""

    def __init__(self, picture: Picture, most_pixels: float = _OVERVIEW_PIXELS) -> None:
        height, width, _ = picture.pixels.shape
        factor = math.ceil((height * width / most_pixels) ** 0.5)
        size = -(-width // factor), -(-height // factor)
        pixels = at_least(picture.pixels, size[::-1])
        self._picture, self._kept = picture, KeptSteps()
        self.means, self.middles = Framing(all_of(pixels), size).shrink(pixels, _READING)
        self.alpha = None if picture.alpha is None else Framing(all_of(picture.alpha), size).shrink(picture.alpha)[0]

    def page(self, print_: Print, framing: Framing, *, middles: bool = False) -> Picture:
        """The view's part of the print's page. With `middles` each pixel is one of the picture's, and no mean."""
        page, options = print_.page, print_.plan.options
        real = layout_of(print_.picture, options) or _as_it_is(page)
        layout, is_fitted = _in_view(real, framing), framing.window == all_of(page.pixels)
        # Where the picture begins and how long it is, down and across, without the rounding to the view's pixels.
        spans = [
            ((corner - seen.start) * by - rounded, length * by)
            for corner, length, seen, by, rounded in zip(
                real.corner, real.scaled, framing.window, framing.scale, layout.corner, strict=True
            )
        ]

        def scaled(name: str, reduced: NDArray[Any], full: Pixels) -> Pixels:
            source = reduced if layout.scaled[1] <= reduced.shape[1] else full
            if not is_fitted:
                return _scaled(source, layout.scaled, spans, middles=name == "middles")
            # A dragged crop moves the same pixels about.
            pixels = _scaled(source, layout.scaled, [(0, side) for side in layout.scaled], middles=name == "middles")
            return self._kept.get(name, layout.scaled, lambda: pixels[all_of(pixels)])

        full = self._picture
        small = replace(
            page,
            pixels=scaled(*("middles", self.middles) if middles else ("means", self.means), full.pixels),
            alpha=None if self.alpha is None or full.alpha is None else scaled("alpha", self.alpha, full.alpha),
            spots=None,
            paths=(),
        )
        small = placed(small, layout, options.edge)
        return _on_its_own(flattened(small) if page.alpha is None else small)


def exact_part(page: Picture, framing: Framing) -> Picture:
    """As `Overview.page` gives it, but from the real page."""
    alpha = None if page.alpha is None else framing.shrink(page.alpha)[0]
    return replace(page, pixels=framing.shrink(page.pixels)[0], alpha=alpha)


def mapped_alone(plan: Plan, part: Picture, *, is_mapped: bool) -> Picture:
    """With only the notes that the mapping adds."""
    draft = Print(plan.changed(**dict.fromkeys(PAGE_OPTIONS)), part, is_mapped=is_mapped)
    result = draft.render().loaded()
    return replace(result, notes=tuple(note for note in result.notes if note not in draft.notes))


def page_key(print_: Print) -> object:
    options = print_.plan.options
    return print_.is_mapped, print_.picture.position, [getattr(options, keyword) for keyword in PAGE_OPTIONS]


def crop_of(print_: Print) -> Crop | None:
    """None if the picture cannot move on its page."""
    picture, options = print_.picture, print_.plan.options
    if options.fit != "fill" or not (now := layout_of(picture, options)):
        return None
    ends = [replace(picture, position=replace(picture.position, anchor=end)) for end in ("100,100", "0,0")]
    least, most = ((layout_of(each, options) or now).corner[::-1] for each in ends)
    if max(high - low for low, high in zip(least, most, strict=True)) < 2:
        return None
    artwork, size = artwork_of(picture, options), now.scaled[::-1]
    body = (artwork.bleed or Sides()).within(artwork.size)
    return Crop(
        corner=now.corner[::-1],
        size=size,
        least=least,
        most=most,
        body=[pixels * inner / outer for pixels, inner, outer in zip(size, body, artwork.size, strict=True)],
        kept=box_of(now.geometry.covered),
    )


def _as_it_is(page: Picture) -> Layout:
    """Of a picture for which no page is asked."""
    (height, width, _), everything = page.pixels.shape, all_of(page.pixels)
    geometry = PageGeometry((width, height), Sides(), everything, everything, 1)
    return Layout((height, width), (height, width), (0, 0), page.dpi or (USUAL_DPI, USUAL_DPI), geometry, ())


def _in_view(layout: Layout, framing: Framing) -> Layout:
    (down, across), (left, top, _, _), geometry = framing.scale, box_of(framing.window), layout.geometry
    return Layout(
        framing.size[::-1],
        (max(1, round(layout.scaled[0] * down)), max(1, round(layout.scaled[1] * across))),
        (round((layout.corner[0] - top) * down), round((layout.corner[1] - left) * across)),
        (layout.dpi[0] * across, layout.dpi[1] * down),
        replace(geometry, trim=framing.seen(geometry.trim), covered=framing.seen(geometry.covered)),
        (),
    )


def _scaled(source: Pixels, shape: tuple[int, int], spans: list[tuple[float, float]], *, middles: bool) -> Pixels:
    def part(window: Window) -> NDArray[Any]:
        return Framing.covering(source, window, spans, box_of(window)[2:]).shrink(source)[middles]

    return Computed((*shape, *source.shape[2:]), source.dtype, part)


def _on_its_own(part: Picture) -> Picture:
    """In arrays, and with nothing that would have it laid out again."""
    alpha = None if part.alpha is None else np.array(part.alpha[all_of(part.alpha)])
    pixels = np.array(part.pixels[all_of(part.pixels)])
    return replace(part, pixels=pixels, alpha=alpha, geometry=None, record=None, notes=())
