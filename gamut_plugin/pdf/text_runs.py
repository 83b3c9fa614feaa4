"""Follows the text position between BT and ET (ISO 32000-1, clause 9.4)."""

from collections.abc import Iterable
from typing import Any

from pikepdf import String

from .marks import Mark, Run, TextStyle
from .matrices import IDENTITY, Box, Matrix, concatenated, translation
from .objects import NUMBERS, number


class TextCursor:
    def __init__(self) -> None:
        self.set_matrix(IDENTITY)

    def set_matrix(self, matrix: Matrix) -> None:
        self._line = self._matrix = matrix
        self._unmeasured: Mark | None = None
        self._doubt = 0.0
        """How far the runs that could not be measured may have moved the position from `_matrix`."""

    def next_line(self, x: float, y: float) -> None:
        self.set_matrix(concatenated(translation(x, y), self._line))

    def show(self, operands: Iterable[Any], style: TextStyle) -> tuple[Run, Box]:
        """Moves past a run. Its box is in the space of its matrix."""
        font, size = style.font, style.size
        assert font
        parts: list[bytes | float] = []
        position = least = most = 0.0
        for operand in operands:
            if isinstance(operand, NUMBERS):
                parts.append(adjustment := number(operand))
                position -= adjustment * size / 1000
            elif isinstance(operand, String):
                parts.append(text := bytes(operand))
                width, glyphs, spaces = font.measure(text)
                least = min(least, position)
                position += width * size + glyphs * style.character_spacing + spaces * style.word_spacing
                least, most = min(least, position), max(most, position)
        run = Run(tuple(parts), self._matrix, self._unmeasured)
        left, bottom, right, top = (side * size for side in font.glyph_box)
        # The last glyph's advance is counted already, so only an overhang can reach further.
        overhang = max(abs(left), abs(size) * font.em / 2) if font.subtype != "Type3" else max(abs(left), abs(right))
        scale, doubt = style.horizontal_scale, self._doubt
        if font.is_vertical:
            reach = doubt + most - least + 2 * abs(size)
            self._doubt = reach
            return run, (-2 * abs(size), -reach, 2 * abs(size), reach)
        ends = (least - overhang) * scale, (most + overhang) * scale
        if font.has_exact_widths and not self._unmeasured:
            self._matrix = concatenated(translation(position * scale, 0), self._matrix)
        else:
            self._doubt += (most - least) * abs(scale)
        return run, (min(ends) - doubt, min(bottom, top) + style.rise, max(ends) + doubt, max(bottom, top) + style.rise)

    def passed(self, mark: Mark) -> None:
        """Takes the mark that was made of the last run."""
        font = mark.state.text.font
        if self._unmeasured or (font and not font.has_exact_widths):
            self._unmeasured = mark
