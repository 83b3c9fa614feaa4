"""Prints black and grey text and rules in black ink alone. In four inks they blur when the plates shift."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...colour import lcms
from ...colour.rgb_spaces import named_profile
from ...colour.spaces import lab_to_xyz
from ...inks.four_ink_text import is_four_ink_neutral
from ...inks.tone_scale import relative_luminance
from ...pdf.colour_spaces import CMYK, ColourSpace
from ...pdf.flattening.recolouring import direct
from ...pdf.flattening.shapes import area_and_perimeter
from ...pdf.marks import Mark, Paint
from ...pdf.matrices import Box, grown, intersection, is_empty
from .printer import DocumentPrinter

BROADEST, LARGEST_TEXT = 7.0, 72.0
"""In points. A thicker line or a larger type size is a broad area, which needs a rich black to look solid."""
BROADEST_OVERPRINT, LARGEST_OVERPRINT = 3.0, 24.0
"""In points. Under anything larger, the colours of the ground would show through the black."""
NEARLY_SOLID = 0.95
"""The least tint of black that hides a ground."""
_LIGHT_CHROMA, _DARK_CHROMA = 2.5, 6.0
"""The most C* of a neutral at L* 50 and above, and at L* 20 and below, where screen designs use tinted blacks."""
_RICH_BLACK = 25.0, 10.0
"""The most L* and C* of a CMYK colour that `--black-text on` takes for black."""

Colour = tuple[ColourSpace, tuple[float, ...]]


class Neutrals:
    def __init__(self, printer: DocumentPrinter) -> None:
        self._printer, self._options = printer, printer.options
        self._is_on = printer.has_plates and printer.device.channel_limits[3] > 0
        self._tints: dict[Colour, float | None] = {}
        self._ramp = np.linspace(1, 0, 256)
        if self._is_on:
            self._printed = relative_luminance(printer.device.a2b(self._ramp[:, None] * [0, 0, 0, 1]))
            pins = [list(bytes.fromhex(colour[1:])) for colour in self._options.pin]
            self._pinned = lcms.to_lab(np.array(pins) / 255, named_profile("sRGB")) if pins else np.empty((0, 3))

    def tint(self, space: ColourSpace, values: tuple[float, ...]) -> float | None:
        """The black ink that has the tone of a neutral colour. None for any other, and for a pinned one."""
        self._measure([(space, values)])
        return self._tints[space, values]

    def in_black(self, marks: Sequence[Mark], scale: float = 1, *, overprints: bool = True) -> dict[int, Mark]:
        """The opaque marks that print in black ink alone, by their places. `scale` is from them to the page."""
        if not self._is_on:
            return {}
        solids = {place: mark for place, mark in enumerate(marks) if mark.paints and not mark.has_own_colours}
        self._measure({paint[:2] for mark in solids.values() for paint in mark.paints})
        tints = {place: self._tints[mark.paints[0][:2]] for place, mark in solids.items()}
        neutral = {place: solids[place] for place, tint in tints.items() if tint is not None}
        found, is_all = {}, self._options.grey == "black"
        for place, thickness in _thicknesses(neutral).items():
            mark, tint = neutral[place], tints[place] or 0.0
            size = mark.text_size * scale if mark.kind == "text" else 0
            if is_all or (self._options.black_text != "off" and thickness * scale <= BROADEST and size <= LARGEST_TEXT):
                is_small = thickness * scale <= BROADEST_OVERPRINT and size <= LARGEST_OVERPRINT
                paint = Paint(CMYK, (0.0, 0.0, 0.0, tint), None, 1.0, overprints and is_small and tint >= NEARLY_SOLID)
                state = mark.state._replace(fill=paint, stroke=paint, overprint_mode=1)
                found[place] = replace(mark, state=state)
        return found

    def _measure(self, colours: Iterable[Colour]) -> None:
        wanted: dict[ColourSpace, list[tuple[float, ...]]] = {}
        for space, values in colours:
            if (space, values) not in self._tints:
                wanted.setdefault(space, []).append(values)
        for space, rows in wanted.items():
            self._tints |= {(space, row): tint for row, tint in zip(rows, self._tints_of(space, rows), strict=True)}

    def _tints_of(self, space: ColourSpace, rows: list[tuple[float, ...]]) -> list[float | None]:
        if not self._is_on or space.kind == "pattern" or space.painted.kind == "inks":
            return [None] * len(rows)
        space, given = direct(space, np.array(rows, float))
        if space.family == "DeviceGray" and self._printer.grey_is_ink:
            return [1 - value if value < 1 else None for value in given[:, 0].clip(0, 1).tolist()]
        source, values = self._printer.sources.with_profile(space, given)
        if space.kind == "cmyk":
            is_black = (values[:, :3].max(1) == 0) & (values[:, 3] == 1)
            if self._options.black_text == "on":
                lab = lcms.to_lab(values, source)
                is_black |= (lab[:, 0] <= _RICH_BLACK[0]) & (np.hypot(*lab.T[1:]) <= _RICH_BLACK[1])
                solid, paper = self._printer.device.a2b(np.array([[0, 0, 0, 1.0], [0, 0, 0, 0]]))
                darkest, *lights, lightest = lab_to_xyz(np.vstack([solid, lab, paper]).astype(float))[:, 1]
                light = (np.array(lights) - darkest) / (lightest - darkest)
                greys = np.rint(255 * np.interp(light, self._printed, self._ramp)) / 255
                found = zip(is_black, is_four_ink_neutral(values, source), greys.tolist(), strict=True)
                return [1.0 if black else grey if is_grey else None for black, is_grey, grey in found]
            return [1.0 if each else None for each in is_black]
        lab = lcms.to_lab(np.vstack([values, np.zeros(source.channels)]), source)
        light, lab = lab_to_xyz(lab.astype(float))[:, 1], lab[:-1]
        tints = np.interp((light[:-1] - light[-1]) / (1 - light[-1]), self._printed, self._ramp)
        is_neutral = np.hypot(*lab.T[1:]) <= np.interp(lab[:, 0], [20, 50], [_DARK_CHROMA, _LIGHT_CHROMA])
        is_neutral &= np.linalg.norm(lab[:, None] - self._pinned, axis=2).min(1, initial=np.inf) > 1
        return [
            round(255 * tint) / 255 if each and tint > 0.002 else None
            for tint, each in zip(tints, is_neutral, strict=True)
        ]


def _thicknesses(marks: dict[int, Mark]) -> dict[int, float]:
    """In points: twice the area over the perimeter, which for a letter is about the width of its stems.

    The outlined letters of one line are measured together, so that all get the same black.
    """
    found: dict[int, float] = {}
    line: list[tuple[int, float, float]] = []

    def end_line() -> None:
        thickness = 2 * sum(each[1] for each in line) / max(sum(each[2] for each in line), 1e-9)
        found.update((place, thickness) for place, _, _ in line)
        line.clear()

    for place, mark in marks.items():
        stroke = mark.line_width * mark.strokes
        if mark.kind != "path" or not mark.fills:
            found[place] = stroke
            continue
        if line and not (place == line[-1][0] + 1 and _are_neighbours(marks[place - 1], mark)):
            end_line()
        area, perimeter = area_and_perimeter(mark)
        narrowest = min(mark.box[2] - mark.box[0], mark.box[3] - mark.box[1])  # A clip may leave only a strip.
        line.append((place, min(area + stroke * perimeter / 2, narrowest * perimeter / 2), perimeter))
    end_line()
    return found


def _are_neighbours(one: Mark, other: Mark) -> bool:
    sizes = sorted(map(_longer_side, (one.box, other.box)))
    is_near = not is_empty(intersection(grown(one.box, sizes[1]), other.box))
    return one.state.fill == other.state.fill and sizes[1] <= 6 * sizes[0] and is_near


def _longer_side(box: Box) -> float:
    return max(box[2] - box[0], box[3] - box[1])
