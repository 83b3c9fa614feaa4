"""Prints neutral text and line art in black ink alone. In four inks they blur when the plates shift.

Dark text overprints: the inks of the ground run on under it, so a shifted plate leaves no white gap.

The text is found in the picture as it was given, since resampling softens it. What was found becomes a stencil of four
planes, which is laid out on the page just as the picture is.
"""

from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..colour.spaces import Floats
from ..picture.notes import Routine
from ..picture.samples import most_levels
from ..picture.tiles import Tiled
from ..picture.windows import Pixels, Window, within
from .limit import hold_total
from .neighbours import grown, nearest
from .rule import InkJob, Prepared, Separation, Values
from .text_cover import TILE, cover_in
from .text_search import DARK, SOLID, Found, pixels_per_mm, search
from .tone_scale import Toned, black_tints

FOUND = Routine("Black or grey text or line art was found, and prints in black ink alone.")

_TOUCHED, _BLACK, _KNOCKED_OUT, _RICH = range(4)
"""The stencil's planes: above zero where a pixel holds any text; its black ink; the share of the ground's inks that it
leaves out; and the share of its own four inks that it keeps, times the first plane."""
_LEAST_TO_NOTE = 2.0
"""In square millimetres."""
_PURE, _NOT_PURE = 3, 12
"""Where all pure black is asked for, the levels between which black ink alone gives way to the picture's inks."""


def prepare(job: InkJob, earlier: Separation) -> Prepared:
    asked, is_cmyk = job.options.black_text, job.source.model == "cmyk"
    # Whoever made a CMYK picture chose its blacks, so they stay unless `on` is asked for.
    if not job.has_black_ink or asked == "off" or (is_cmyk and asked == "auto"):
        return Prepared()
    # A CMYK picture has no pure black but black ink alone.
    page = Toned(job.original, job.source) if asked == "on" and not is_cmyk else None
    found = search(job.artwork.pixels, job.source, job.artwork.dpi)
    if not len(found.lines):
        return Prepared(partial(_pure_black, page, job.full) if page else None)

    make = partial(_stencil, found, _tints(job), page is not None)
    stencil = job.artwork.onto_page(Tiled((*found.picture.shape, 4), np.dtype(np.uint8), TILE, make, kept_bytes=0))
    mend = partial(_overprinted, job, earlier, stencil)
    mended = Tiled(stencil.shape, np.dtype(np.uint16), TILE, mend, kept_bytes=0)

    def rule(window: Window, values: Values) -> None:
        if page:
            _pure_black(page, job.full, window, values)
        planes = stencil[window]
        is_text = planes[..., _TOUCHED] > planes[..., _RICH]
        if len(columns := np.flatnonzero(is_text.any(0))):
            part = slice(int(columns[0]), int(columns[-1]) + 1)
            text = mended[window[0], window[1].start + part.start : window[1].start + part.stop]
            np.copyto(values[:, part], text, where=is_text[:, part, None])

    return Prepared(rule, (FOUND,) if _is_worth_a_note(found) else ())


def _is_worth_a_note(found: Found) -> bool:
    """Whether some tile has a short word's worth of strokes that are not rich. On a page of text the first one does."""
    for top, left in product(*(range(0, side, step) for side, step in zip(found.picture.shape, TILE, strict=True))):
        text = cover_in(found, (slice(top, top + TILE[0]), slice(left, left + TILE[1])))
        if text and text.cover[text.rich == 0].sum() >= _LEAST_TO_NOTE * found.per_mm**2:
            return True
    return False


def _tints(job: InkJob) -> Floats:
    """The black ink, from 0 to 1, for an ink of each level."""
    levels = np.arange(256) / 255
    tints: Floats
    if job.source.model == "cmyk":
        tints = 1 - levels  # The inverse of its look in `Toned`, so a tint of black ink stays as it is.
    else:
        tints = black_tints(job.device, np.where(levels > 0.04045, ((levels + 0.055) / 1.055) ** 2.4, levels / 12.92))
    return np.where(np.arange(256) <= SOLID, 1, tints)


def _stencil(found: Found, tints: Floats, is_never_rich: bool, window: Window) -> NDArray[np.uint8]:
    if (text := cover_in(found, window)) is None:
        return np.zeros((*(span.stop - span.start for span in window), 4), np.uint8)
    inks, rich = text.lines["ink"], text.rich * ~text.is_rim
    # Overprinted, a light grey would only be a shade of its ground.
    knocked_out = (inks > DARK) * text.cover
    if is_never_rich:
        # A dark ground needs no trap, and its inks would show as blotches beside black ink alone.
        is_pure, is_bare = inks < _NOT_PURE, ~text.is_rim | (text.ground <= DARK)
        knocked_out, rich = np.maximum(knocked_out, is_pure * is_bare * text.rich * text.cover), rich * ~is_pure
    planes = np.zeros((*text.is_ground.shape, 4), np.uint8)
    # A soft edge that is not text keeps its own inks, but they must not run on under the text as its ground's do.
    planes[..., _TOUCHED] = planes[..., _RICH] = ~text.is_ground
    # In proportion to the picture's own change, so that resampling spreads both to the same pixels.
    touched = np.maximum(text.cover, np.maximum(text.dip, 1) / 255).clip(0, 1)
    shares = np.column_stack([touched, text.cover * tints[inks.astype(np.uint8)], knocked_out, rich * touched])
    planes.reshape(-1, 4)[text.places] = np.rint(255 * np.minimum(shares, 1))
    return planes[within(window, text.window)]


def _overprinted(job: InkJob, earlier: Separation, stencil: Pixels, window: Window) -> Values:
    around = grown(window, max(8, round(2.5 * pixels_per_mm(job.dpi))), stencil.shape)
    planes, inks = stencil[around], np.require(earlier(around), np.uint16, ["C", "W"])
    places = np.flatnonzero(planes[..., _TOUCHED] > planes[..., _RICH])
    behind = nearest(planes[..., _TOUCHED] == 0)[1].ravel()[places]
    shares = np.take(planes.reshape(-1, 4), places, 0).T / np.float32(255)
    own, text = (np.take(inks.reshape(-1, 4), at, 0).astype(np.float32) for at in (places, behind))
    text *= ((1 - shares[_KNOCKED_OUT]) * (behind >= 0))[:, None]
    text[:, 3] += shares[_BLACK] * (job.full - text[:, 3])
    values = np.rint(text + (shares[_RICH] / shares[_TOUCHED])[:, None] * (own - text)).astype(np.uint16)
    # Even in a file that is not held to the profile's limit, overprinting must not pass it.
    hold_total(values.reshape(-1), most_levels(job.device.tac_limit, job.full))
    inks.reshape(-1, 4)[places] = values
    return inks[within(window, around)]


def _pure_black(page: Toned, full: int, window: Window, values: Values) -> None:
    rgb = page.read(window)[1]
    brightness = np.maximum(np.maximum(rgb[..., 0], rgb[..., 1]), rgb[..., 2])
    near = brightness < _NOT_PURE
    kept = np.maximum(brightness[near, None] - np.float32(_PURE), 0) / (_NOT_PURE - _PURE)
    values[near] = np.rint(kept * values[near] + (1 - kept) * [0, 0, 0, full])
