"""Works out, on a picture's cells, the correction that restores the texture which its colour transform loses.

The table's error is split by weighted least squares (WLS) smoothing into a base and a detail, and the detail is added
back. Part of it then lies outside the gamut. So the cells are printed on trial, through the renderer and the printer's
forward table, and the correction is adjusted by what comes out.
"""

from collections.abc import Callable

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from ...colour.tables import Colours
from ...filters.wls import WlsFilter
from . import constants
from .masking import Masking, length, masking_of
from .printer_tables import ORDINARY, ORIGINAL, PRINTED
from .rendering import Texture, rows_at
from .study import Study
from .tone_choice import SAMPLE_STEP, broad_contrast
from .transform import ColourTransform

PrintedColours = Callable[[NDArray[np.uint16]], Colours]
"""Takes 16-bit device values to the colours that they print, in the tables' space."""
_INVISIBLE = 0.1
"""In L*. A picture with hardly any broad contrast does not give up its texture for so little."""


def fit_texture(cells: Study, transform: ColourTransform, prints: PrintedColours, strength: float) -> Texture:
    """Up to 1, `strength` scales the correction. More of that would sharpen, so above 1 it takes in broader detail."""
    k, effort, rows = constants.TEXTURE, max(strength, 1), transform.rows(cells.means)
    original, printed = _planes(rows[..., ORIGINAL, :3]), _planes(rows[..., PRINTED, :3])
    masking = masking_of(_as_seen(original), _deviation(cells, transform))
    # A picture with few cells is still smoothed over several of its pixels.
    wls_lambda = (
        _by_size(cells, k.wls_lambda, k.large_wls_lambda) * effort**2 * max(masking.cell_limit.size / k.cells, 0.5)
    )
    wide, near = (_smoother(masking, share * wls_lambda) for share in (1, k.room_smoothing))
    error = original - printed
    trial = _TrialPrinter(cells, transform, prints, error, masking.pixel_limit)
    detail = error - near(wide(error))
    # A colour keeps its changes of chroma in proportion to the chroma that it keeps.
    detail[1:] *= np.minimum((rows[..., PRINTED, 3] + 1) / (rows[..., ORIGINAL, 3] + 1), 1)
    detail = _softly_within(detail, masking.cell_limit)

    # Room: where one side of the detail is clipped, the whole area shifts into the gamut.
    spare_chroma, without_room = _spare_chroma(rows, effort), trial.change(detail)
    room = k.room_gain * near(without_room - detail)
    most_room = effort * _by_size(cells, k.most_room, 2 * k.most_room)
    room[0] = np.clip(room[0], -most_room, most_room)
    room[1:] *= _share_within(length(room[1:]), spare_chroma)
    # In a large picture, texture that is finer than a cell hides the shift too.
    hidden_by_pixels = _by_size(cells, 0, 1) * near(masking.pixel_limit[None])[0]
    room = _softly_within(room, np.maximum(masking.cell_limit, hidden_by_pixels))

    # Feedback: the detail in lightness that still does not come out is asked for again.
    with_room = trial.change(detail + room)
    room[0] *= _affordable_share(rows, printed[0] + without_room[0], printed[0] + with_room[0], effort)
    shortfall = (detail - with_room)[:1]
    correction = detail + room
    correction[:1] += _softly_within(float32(k.feedback) * (shortfall - near(shortfall)), masking.cell_limit)

    # Gain: the correction gives way where it would cost too much chroma, or the picture's broad contrast.
    # The gain is worked out linearly, so any part that would be lost below the printer's black is taken off first.
    correction[0] = np.maximum(correction[0], np.minimum(float32(transform.tables.blacks[1]) - printed[0], 0))
    corrected = printed + trial.change(correction)
    kept = length(corrected[1:]) / (length(printed[1:]) + 1e-3)
    gain = spare_chroma / np.maximum((1 - kept) * rows[..., PRINTED, 3], spare_chroma)
    gain *= _affordable_share(rows, printed[0], printed[0] + gain * (corrected[0] - printed[0]), effort)
    texture = trial.texture(correction, min(strength, 1) * gain, min(strength, 1))
    return texture._replace(size=cells.size, height=cells.height, width=cells.width)


class _TrialPrinter:
    """Prints each cell as two of its pixels, one on either side of its mean."""

    def __init__(
        self, cells: Study, transform: ColourTransform, prints: PrintedColours, error: Colours, pixel_limit: Colours
    ) -> None:
        self._transform, self._prints, self._error, self._pixel_limit = transform, prints, error, pixel_limit
        self._pixels = [cells.means] if cells.size == 1 else [cells.lighter, cells.darker]
        self._plain = sum(prints(transform.convert(pixels)) for pixels in self._pixels)
        is_press = transform.tables.channels == 4
        self._cleaning = is_press * _by_size(cells, 1, 0)

    def texture(self, correction: Colours, gain: Colours | float = 1.0, strength: float = 1.0) -> Texture:
        """For a picture with one pixel in each cell."""
        height, width = self._pixel_limit.shape
        planes = *correction, self._pixel_limit, *self._error, np.broadcast_to(gain, (height, width))
        fields = np.stack(planes, -1, dtype=float32).reshape(height, width, 2, 4)
        return Texture(fields, 1, height, width, float32(strength * self._cleaning))

    def change(self, correction: Colours) -> Colours:
        """What a correction really does to each cell's mean colour."""
        texture = self.texture(correction)
        corrected = sum(self._prints(self._transform.render(pixels, texture)) for pixels in self._pixels)
        return _planes(np.subtract(corrected, self._plain)) / float32(len(self._pixels))


def _by_size(cells: Study, small: float, large: float) -> float:
    """Goes from one value to the other as a picture grows from a screen's size to a print's."""
    return float(np.interp(cells.size, (2, constants.TEXTURE.print_size), (small, large)))


def _deviation(cells: Study, transform: ColourTransform) -> Colours:
    if cells.size == 1:
        return np.zeros(cells.means.shape[:2], float32)
    originals = np.ascontiguousarray(transform.nodes[..., ORIGINAL, :])
    lighter, darker = (rows_at(each, transform.tables.positions, originals) for each in (cells.lighter, cells.darker))
    return length(_as_seen(_planes(lighter - darker)[:3])) / float32(2)


def _spare_chroma(rows: Colours, effort: float) -> Colours:
    """The C* that each cell can lose, and still be nearly as colourful as in an ordinary conversion."""
    k, (printed, original, ordinary) = constants.TEXTURE, (rows[..., row, 3] for row in (PRINTED, ORIGINAL, ORDINARY))
    dulling = effort * k.most_dulling
    # A colour that the table already leaves under that floor still gets a little texture.
    floor = np.minimum((1 - dulling) * np.minimum(original, ordinary), (1 - dulling / 4) * printed)
    return printed - floor + np.maximum(k.colourful - original, 0) + 1e-3


def _affordable_share(rows: Colours, without: Colours, with_all: Colours, effort: float) -> float:
    """The share of a step, from one print's L* to another's, that leaves the picture enough broad contrast."""
    planes = rows[..., ORIGINAL, 0], rows[..., ORDINARY, 0], without, with_all
    original, ordinary, before, after = (float(broad_contrast(_block_means(plane))) for plane in planes)
    least = min((1 - effort * constants.TEXTURE.most_flattening) * min(original, ordinary), before - _INVISIBLE)
    return 1.0 if after >= least else (before - least) / (before - after)


def _block_means(plane: Colours) -> Colours:
    """Restored texture would pass for broad contrast if the cells were only sampled."""
    for _ in range(2):
        whole = len(plane) // SAMPLE_STEP * SAMPLE_STEP
        plane = (plane[:whole].reshape(-1, SAMPLE_STEP, plane.shape[1]).mean(1) if whole else plane).T
    return plane


def _smoother(masking: Masking, wls_lambda: float) -> Callable[[Colours], Colours]:
    smooth = WlsFilter(wls_lambda * masking.across, wls_lambda * masking.down)
    return lambda planes: np.array([smooth(plane) for plane in planes])


def _planes(colours: Colours) -> Colours:
    return np.ascontiguousarray(np.moveaxis(colours, -1, 0))


def _as_seen(planes: Colours) -> Colours:
    share = constants.TEXTURE.colour_share
    return planes * np.array([1, share, share], float32)[: len(planes), None, None]


def _softly_within(planes: Colours, limit: Colours) -> Colours:
    return planes * _share_within(length(_as_seen(planes)), limit)


def _share_within(size: Colours, limit: Colours) -> Colours:
    """The factor that brings a size smoothly under a limit, and never reverses the order of two sizes."""
    return np.divide(limit, np.sqrt(size * size + limit * limit + float32(1e-12)))
