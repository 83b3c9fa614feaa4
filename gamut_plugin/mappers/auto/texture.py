"""Works out, on a picture's cells, the correction that restores the texture which its colour transform loses.

The table's error is split by weighted least squares (WLS) smoothing into a base and a detail, and the detail is added
back. Part of it then lies outside the gamut. So the cells are printed on trial, through the renderer and the printer's
forward table, and the correction is adjusted by what comes out.
"""

from collections.abc import Callable
from math import radians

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
    chromas = np.array([rows[..., row, 3] for row in (PRINTED, ORIGINAL, ORDINARY)])
    masking = masking_of(_as_seen(original), _deviation(cells, transform))
    # A picture with few cells is still smoothed over several of its pixels.
    wls_lambda = (
        _by_size(cells, k.wls_lambda, k.large_wls_lambda) * effort**2 * max(masking.cell_limit.size / k.cells, 0.5)
    )
    wide, near = (_smoother(masking, share * wls_lambda) for share in (1, k.room_smoothing))
    error, hues = original - printed, _hues(printed)
    trial = _TrialPrinter(cells, transform, prints, error, hues, masking.pixel_limit)
    # From here the planes are lightness, chroma and hue.
    detail = _in_hue_axes(error - wide(error), hues)
    detail[1:] *= _printable_share(*chromas[:2])
    detail = _softly_within(detail, masking.cell_limit)
    original, printed = _in_hue_axes(original, hues), _in_hue_axes(printed, hues)

    # Room: where one side of the detail is clipped, the whole area shifts into the gamut.
    # A trial prints only two pixels of a cell. In a large picture, the many that lie beyond them need room too.
    spare_chroma, without_room, tails = _spare_chroma(chromas, effort), trial.change(detail), _by_size(cells, 1, 2)
    room = float32(tails * k.room_gain) * near(without_room - detail)
    most_room = effort * tails * k.most_room
    room[0] = np.clip(room[0], -most_room, most_room)
    room[1:] *= spare_chroma / np.maximum(length(room[1:]), spare_chroma)
    # In a large picture, texture that is finer than a cell hides the shift too.
    hidden_by_pixels = _by_size(cells, 0, 1) * near(masking.pixel_limit[None])[0]
    room = _softly_within(room, np.maximum(masking.cell_limit, hidden_by_pixels))

    # Feedback: the detail in lightness and chroma that still does not come out is asked for again.
    with_room, least_contrast = trial.change(detail + room), _least_contrast(rows, effort)
    room *= _affordable_share(least_contrast, printed[0] + without_room[0], printed[0] + with_room[0])
    shortfall, correction = (detail - with_room)[:2], detail + room
    correction[:2] += _softly_within(float32(k.feedback) * (shortfall - near(shortfall)), masking.cell_limit)
    _bound(correction, original, printed, spare_chroma / (chromas[0] + 1e-3), transform.tables.blacks[1])

    # Gain: the correction gives way where it would cost too much chroma, or the picture's broad contrast.
    corrected = printed + trial.change(correction)
    kept = length(corrected[1:]) / (printed[1] + 1e-3)
    gain = spare_chroma / np.maximum((1 - kept) * chromas[0], spare_chroma)
    gain *= _affordable_share(least_contrast, printed[0], printed[0] + gain * (corrected[0] - printed[0]))
    texture = trial.texture(correction, min(strength, 1) * gain, min(strength, 1))
    return texture._replace(size=cells.size, height=cells.height, width=cells.width)


class _TrialPrinter:
    """Prints each cell as two of its pixels, one on either side of its mean. Changes are in the axes of its `hues`."""

    def __init__(
        self,
        cells: Study,
        transform: ColourTransform,
        prints: PrintedColours,
        error: Colours,
        hues: Colours,
        pixel_limit: Colours,
    ) -> None:
        self._hues, self._back = hues, np.array([hues[0], -hues[1]])
        self._transform, self._prints, self._error, self._pixel_limit = transform, prints, error, pixel_limit
        self._pixels = [cells.means] if cells.size == 1 else [cells.lighter, cells.darker]
        self._plain = sum(prints(transform.convert(pixels)) for pixels in self._pixels)
        is_press = transform.tables.channels == 4
        self._cleaning = is_press * _by_size(cells, 1, 0)

    def texture(self, correction: Colours, gain: Colours | float = 1.0, strength: float = 1.0) -> Texture:
        """For a picture with one pixel in each cell."""
        height, width = self._pixel_limit.shape
        correction = _in_hue_axes(correction, self._back)
        planes = *correction, self._pixel_limit, *self._error, np.broadcast_to(gain, (height, width))
        fields = np.stack(planes, -1, dtype=float32).reshape(height, width, 2, 4)
        return Texture(fields, 1, height, width, float32(strength * self._cleaning))

    def change(self, correction: Colours) -> Colours:
        """What a correction really does to each cell's mean colour."""
        texture = self.texture(correction)
        corrected = sum(self._prints(self._transform.render(pixels, texture)) for pixels in self._pixels)
        change = np.moveaxis(np.subtract(corrected, self._plain), -1, 0)
        return np.divide(_in_hue_axes(change, self._hues), float32(len(self._pixels)))


def _by_size(cells: Study, small: float, large: float) -> float:
    """Goes from one value to the other as a picture grows from a screen's size to a print's."""
    return float(np.interp(cells.size, (2, constants.TEXTURE.print_size), (small, large)))


def _deviation(cells: Study, transform: ColourTransform) -> Colours:
    if cells.size == 1:
        return np.zeros(cells.means.shape[:2], float32)
    originals = np.ascontiguousarray(transform.nodes[..., ORIGINAL, :])
    lighter, darker = (rows_at(each, transform.tables.positions, originals) for each in (cells.lighter, cells.darker))
    return length(_as_seen(_planes(lighter - darker)[:3])) / float32(2)


def _hues(colours: Colours) -> Colours:
    """The cosine and sine of each cell's hue. An exact grey is given a hue of 0."""
    opponent = colours[1:] + np.array([1e-6, 0], float32)[:, None, None]
    return opponent / np.maximum(length(opponent), float32(1e-12))


def _in_hue_axes(planes: Colours, hues: Colours) -> Colours:
    """Rotates each cell's opponent axes, so that the first points along a unit vector and the second across it."""
    rotated, (cosine, sine) = planes.copy(), hues
    rotated[1:] *= cosine
    rotated[1] += sine * planes[2]
    rotated[2] -= sine * planes[1]
    return rotated


def _printable_share(printed_chroma: Colours, original_chroma: Colours) -> Colours:
    """Far outside the gamut, detail in colour cannot be printed, and would use up the chroma that lightness needs."""
    kept = (printed_chroma + 1) / (original_chroma + 1)
    low, high = constants.RENDER.far_outside / 2, 2 * constants.RENDER.far_outside
    return np.clip((kept - low) / (high - low), 0, 1)


def _bound(correction: Colours, original: Colours, printed: Colours, spare_share: Colours, black: float) -> None:
    """Limits a correction in place. All three are in the axes of the printed hue.

    A colour takes on the base error of the colours that it lies among. Where those are far outside the gamut, that
    would dull it and turn its hue. Bounded here, its colour does not make the gain take away its lightness detail too.
    """
    lightness, chroma = printed[:2]
    # The gain is worked out linearly, so any part that would be lost below the printer's black is taken off first.
    correction[0] = np.maximum(correction[0], np.minimum(float32(black) - lightness, 0))
    correction[1:] *= np.square(np.minimum(lightness / float32(constants.TEXTURE.shadow_lightness), 1))
    correction[1] = np.maximum(correction[1], -spare_share * chroma)
    to_original, free = original[2] / (length(original[1:]) + float32(1e-3)), radians(constants.TABLE.free_turn)
    low, high = np.minimum(to_original, 0) - free, np.maximum(to_original, 0) + free
    correction[2] = np.clip(correction[2], low * chroma, high * chroma)


def _spare_chroma(chromas: Colours, effort: float) -> Colours:
    """The C* that each cell can lose, and still be nearly as colourful as in an ordinary conversion."""
    k, (printed, original, ordinary) = constants.TEXTURE, chromas
    dulling = effort * k.most_dulling
    # A colour that the table already leaves under that floor still gets a little texture.
    floor = np.minimum((1 - dulling) * np.minimum(original, ordinary), (1 - dulling / 4) * printed)
    return printed - floor + np.maximum(k.colourful - original, 0) + 1e-3


def _least_contrast(rows: Colours, effort: float) -> float:
    """The broad contrast that the picture must keep. Room and gain share it, or room's cost would halve the gain."""
    original, ordinary, printed = (_contrast(rows[..., row, 0]) for row in (ORIGINAL, ORDINARY, PRINTED))
    return min((1 - effort * constants.TEXTURE.most_flattening) * min(original, ordinary), printed - _INVISIBLE)


def _affordable_share(least_contrast: float, without: Colours, with_all: Colours) -> float:
    """The share of a step, from one print's L* to another's, that leaves the picture enough broad contrast."""
    before, after = _contrast(without), _contrast(with_all)
    return 1.0 if after >= min(least_contrast, before) else max(before - least_contrast, 0) / (before - after)


def _contrast(lightness: Colours) -> float:
    return float(broad_contrast(_block_means(lightness)))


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
