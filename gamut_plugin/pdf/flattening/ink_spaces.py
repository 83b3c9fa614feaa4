"""Writes Separation and DeviceN spaces as PDF/X wants them: with CMYK for their look, the same wherever an ink is."""

from collections.abc import Callable, Iterable

import numpy as np
from pikepdf import Array, Dictionary, Name, Pdf

from ...colour.spaces import Floats
from ..colour_spaces import CMYK, PROCESS_INKS, ColourSpace
from ..objects import items, spelt
from .functions import sampled_function

_TINTS = np.linspace(0, 1, 17)
_FIXED = {**dict(zip(PROCESS_INKS, np.eye(4), strict=True)), "All": np.ones(4), "None": np.zeros(4)}


class InkSpaces:
    """`look` gives the CMYK that stands for colours of one of the file's own spaces."""

    def __init__(self, pdf: Pdf, look: Callable[[ColourSpace, Floats], Floats]) -> None:
        self._pdf, self._look = pdf, look
        self._names = {ink: Name(f"/{ink}") for ink in _FIXED}
        self._stated: dict[str, tuple[ColourSpace, int]] = {}
        self._ramps = {ink: _TINTS[:, None] * solid for ink, solid in _FIXED.items()}
        self._spaces: dict[tuple[str, ...], ColourSpace] = {}

    def learn(self, spaces: Iterable[ColourSpace]) -> None:
        """Takes the names and the looks of their inks. A Separation is the best witness of its own."""
        for space in sorted(spaces, key=lambda space: space.channels):
            if space.kind == "inks" and space.base:
                for place, (ink, name) in enumerate(zip(space.inks, items(space.definition[1]), strict=True)):
                    self._names.setdefault(ink, name)
                    self._stated.setdefault(ink, (space, place))

    def space(self, inks: tuple[str, ...]) -> ColourSpace:
        if inks not in self._spaces:
            definition = self._separation(inks[0]) if len(inks) == 1 else self._device_n(inks)
            family = "Separation" if len(inks) == 1 else "DeviceN"
            self._spaces[inks] = ColourSpace(family, "inks", len(inks), self._pdf.make_indirect(definition), inks, CMYK)
        return self._spaces[inks]

    def _ramp(self, ink: str) -> Floats:
        if ink not in self._ramps:
            space, place = self._stated[ink]
            self._ramps[ink] = self._look(space, _TINTS[:, None] * np.eye(space.channels)[place])
        return self._ramps[ink]

    def _separation(self, ink: str) -> Array:
        ramp = self._ramp(ink)
        if np.allclose(ramp, _TINTS[:, None] * ramp[-1], atol=1e-3):
            tint = Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=[0, 0, 0, 0], C1=ramp[-1].round(5).tolist())
            return Array([Name.Separation, self._names[ink], Name.DeviceCMYK, tint])
        return Array([Name.Separation, self._names[ink], Name.DeviceCMYK, sampled_function(self._pdf, [0, 1], ramp)])

    def _device_n(self, inks: tuple[str, ...]) -> Array:
        """Its inks look as if each filtered the light that the others let through."""
        count, steps = len(inks), []
        for channel in range(4):
            steps.append(b"1")
            for place, ink in enumerate(inks):
                if share := self._ramp(ink)[-1, channel]:
                    steps.append(b"%d index %s mul 1 exch sub mul" % (count - place + channel, spelt(share)))
            steps.append(b"1 exch sub")
        program = b"{ %s %d 4 roll %s}" % (b" ".join(steps), count + 4, b"pop " * count)
        tint = self._pdf.make_stream(program, FunctionType=4, Domain=[0, 1] * count, Range=[0, 1] * 4)
        colorants = Dictionary()
        for ink in inks:
            if ink not in _FIXED:
                colorants[self._names[ink]] = self.space((ink,)).definition
        names = Array([self._names[ink] for ink in inks])
        return Array([Name.DeviceN, names, Name.DeviceCMYK, tint, Dictionary(Colorants=colorants)])
