"""Gives the ink rules the picture as it was before the page was laid out, where its text is still sharp."""

from dataclasses import replace
from math import ceil

from ..inks import Artwork
from ..options import Options
from ..page import bare_where_clear, lay_out
from ..page.paper import flattened
from ..picture.picture import Picture
from ..picture.reducible import at_least
from ..picture.windows import Pixels


def artwork_of(picture: Picture, page: Picture, options: Options) -> Artwork:
    """`page` is `picture`, laid out with these options."""

    def onto_page(planes: Pixels) -> Pixels:
        # The layout resamples and places spot plates with the picture, and does nothing else to them.
        placed = lay_out(replace(picture, spots=planes), options).spots
        assert placed is not None
        return placed

    pixels, dpi = (flattened(picture) if page.alpha is None else bare_where_clear(picture)).pixels, page.dpi
    if page.geometry and dpi:
        # A JPEG that is printed very small is never decoded at its full size.
        (height, width, _), own_dpi = pixels.shape, page.geometry.picture_dpi
        pixels = at_least(pixels, (ceil(height * max(dpi) / own_dpi), ceil(width * max(dpi) / own_dpi)))
        dpi = (own_dpi * pixels.shape[0] / height,) * 2
    return Artwork(pixels, dpi, onto_page)
