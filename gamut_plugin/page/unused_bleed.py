"""Art is often drawn on a canvas that has room for a bleed, but only up to the trim. Such a bleed counts as none."""

from dataclasses import replace

from ..options import Options
from ..picture.blank_bleed import blank_sides
from ..picture.geometry import Sides
from ..picture.picture import Picture
from ..picture.windows import cropped
from .layout import artwork_of
from .placement import place
from .recorded import window_within

_MADE_ANEW = "Its bleed was blank where ink reaches the trim, so a new one was made."


def without_a_blank_bleed(picture: Picture, options: Options) -> tuple[Picture, Options]:
    """Cut to its trim if its bleed is blank beside ink, with options that then ask for that bleed."""
    artwork = artwork_of(picture, options)
    if not (options.bleed or artwork.bleed):
        return picture, options
    placed = place(artwork, options.changed(border=None), picture.position)
    if not placed.own_bleed:
        return picture, options
    own = Sides(*(side / placed.scale for side in placed.own_bleed))
    (height, width, _), trim = picture.pixels.shape, window_within(picture, artwork.size, own)
    dpi = width / artwork.size[0], height / artwork.size[1]
    if not blank_sides(replace(picture, dpi=(dpi[0] / placed.scale, dpi[1] / placed.scale)), trim):
        return picture, options
    rows, columns = (span.stop - span.start for span in trim)
    alpha, spots = (None if plane is None else cropped(plane, trim) for plane in (picture.alpha, picture.spots))
    paths = picture.paths_moved((width / columns, height / rows), (-trim[1].start / columns, -trim[0].start / rows))
    cut = replace(picture, pixels=cropped(picture.pixels, trim), alpha=alpha, spots=spots, paths=paths, geometry=None)
    return replace(cut, record=None).noted(_MADE_ANEW), options.changed(bleed=options.bleed or f"{max(own):.6f}in")
