"""The one path from a picture to its print, which every front end takes.

source profile -> working space -> mapper -> separate -> print file -> forward table -> proof
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import files
from .colour.decoding import Decoder, to_uint16
from .colour.icc import CHANNELS, Profile
from .colour.spaces import SPACES, WHITE
from .colour.tables import Colours
from .files.samples import with_alpha
from .gamut.black_ink import BlackKeeper
from .gamut.box import BoxGamut
from .gamut.device import Device, converted_device, profile_device
from .gamut.gamut import Gamut
from .gamut.measurements import Measurements
from .gamut.neural import measured_device
from .gamut.separation import Separator
from .gamut.targets import Box, Target
from .kernels import in_strips, stream_strips
from .mappers import Job, View, Window, find_mapper
from .picture import Picture
from .plan import Plan
from .progress import Callback, report, reporting_to
from .result import MappedImage
from .settings import Options

INK_SLACK = 3.0
"""In per cent. Rounding to 8 bits adds up to 0.8, and a profile's own tables overshoot its limit a little."""
_MAPPING = "Mapping"


def map_picture(picture: Picture, target: Target, options: Options, progress: Callback | None = None) -> MappedImage:
    return carry_out(Plan.make(picture, target, options), progress)


def carry_out(plan: Plan, progress: Callback | None = None) -> MappedImage:
    return MappedImage(print_picture(plan, progress), plan.options.result, plan.recipe.advice)


def print_picture(plan: Plan, progress: Callback | None = None) -> Picture:
    with reporting_to(progress):
        return solve(plan).picture()


def write_print(
    plan: Plan,
    path: Path,
    format_: files.Format,
    *,
    force: bool,
    progress: Callback | None = None,
    job: Callable[[], str | None] | None = None,
) -> tuple[str, ...]:
    """Maps straight to a file, and returns the notes beyond the plan's own. A TIFF is never whole in memory.

    `job` gives the record's fingerprint, which is not needed until the writing starts.
    """
    with reporting_to(progress):
        result = solve(plan)
        notes, record = result.notes, plan.record(job() if job else None)
        if format_ == "tiff":
            blank = replace(_blank_result(plan), mapping_record=record)
            with closing(stream_strips(result.strip_with_alpha, result.shape, _MAPPING)) as strips:
                written = files.write_tiff_strips(blank, strips, path, replace=force)
        else:
            picture = replace(result.picture(), mapping_record=record)
            report("Writing", 1.0)
            written = files.write_picture(picture, path, format_, replace=force)
        return (*notes, *written)


def solve(plan: Plan) -> "Print":
    """Does the work that needs the whole picture."""
    return _Unchanged(plan) if plan.passes_through else Mapping(plan).solved()


def target_device(origin: Profile | Measurements, ink_limit: float | None) -> Device:
    return profile_device(origin, ink_limit) if isinstance(origin, Profile) else measured_device(origin, ink_limit)


class Print(ABC):
    """Gives any window of a plan's result, which is how a preview can match the print."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.shape = plan.picture.pixels.shape[:2]

    @property
    def notes(self) -> tuple[str, ...]:
        """Beyond the plan's own."""
        return ()

    @abstractmethod
    def values(self, window: Window) -> NDArray[np.uint16]:
        """A window of the result, on the scale of the plan's depth."""

    def strip(self, rows: slice) -> NDArray[Any]:
        """Some rows of the result, in its own type."""
        return np.ascontiguousarray(self.values((rows, slice(0, self.shape[1]))), f"uint{self.plan.depth}")

    def strip_with_alpha(self, rows: slice) -> NDArray[Any]:
        alpha = self.plan.picture.alpha
        return with_alpha(self.strip(rows), None if alpha is None else at_depth(alpha[rows], self.plan.depth))

    def picture(self) -> Picture:
        blank, given = _blank_result(self.plan), self.plan.picture.alpha
        pixels = np.empty(blank.pixels.shape, blank.pixels.dtype)

        def map_strip(rows: slice) -> None:
            pixels[rows] = self.values((rows, slice(0, self.shape[1])))

        in_strips(map_strip, self.shape, _MAPPING)
        alpha = None if given is None else at_depth(np.asarray(given), self.plan.depth)
        return replace(blank, pixels=pixels, alpha=alpha, notes=(*blank.notes, *self.notes))


class _Unchanged(Print):
    """A picture that is in the target's own values already. It needs no tables."""

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return _excess_ink(self.plan)

    def values(self, window: Window) -> NDArray[np.uint16]:
        return at_depth(self.plan.picture.pixels[window], self.plan.depth).astype(np.uint16, copy=False)


class Mapping(Print):
    """A plan with its tables."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        options, origin = plan.options, plan.target.origin
        self._decode: Callable[[NDArray[Any]], Colours]
        self._separate: Callable[[Colours, int], NDArray[np.uint16]]
        self.gamut: Gamut
        if isinstance(origin, Box):
            self.gamut = box = BoxGamut.of_box(origin)
            self._decode, self._separate = box.decode, box.separate
        else:
            device = target_device(origin, options.ink_limit)
            self.gamut = Gamut.of(device, SPACES[options.space], hull=options.settings.get("boundary") == "hull")
            if options.result == "rgb" and plan.output and plan.target.profile:
                device = converted_device(plan.output, plan.target.profile)
            self._decode, self._separate = Decoder(plan.source, self.gamut.space), Separator(device, self.gamut)
        height, width, _ = plan.picture.pixels.shape
        strength = options.strength / 100
        # Bound methods here would make a cycle, and a batch's pictures would pile up until it was collected.
        original, source_gamut = partial(_original, plan, self._decode), partial(_source_gamut, plan, self.gamut)
        self.job = Job(original, (height, width), self.gamut, source_gamut, strength, options.settings)
        self._mapped: View | None = None
        self._keep_black = (
            BlackKeeper(plan.source, self.gamut.device) if plan.source.model == plan.model == "cmyk" else None
        )

    @property
    def mapped(self) -> View:
        """The first use runs the method on the whole picture."""
        if self._mapped is None:
            options = self.plan.options
            self._mapped = (find_mapper(options.method) if options.custom is None else options.custom.prepare)(self.job)
        return self._mapped

    def solved(self) -> "Mapping":
        """Runs the method now, as it must be before threads share the work."""
        _ = self.mapped
        return self

    def values(self, window: Window) -> NDArray[np.uint16]:
        plan = self.plan
        values = self._separate(np.require(self.mapped(window), np.float32, ["C", "W"]), plan.depth)
        if self._keep_black:
            self._keep_black(plan.picture.pixels[window], values, plan.depth)
        return values


def _original(plan: Plan, decode: Callable[[NDArray[Any]], Colours], window: Window) -> Colours:
    picture = plan.picture
    colours = decode(picture.pixels[window])
    if plan.target.model == "grey":
        colours[..., 1:] = 0
    if picture.alpha is not None:
        # What cannot be seen must not steer the mapping, nor print where a driver ignores alpha.
        colours[picture.alpha[window] == 0] = WHITE
    return colours


def _source_gamut(plan: Plan, gamut: Gamut) -> Gamut:
    if isinstance(gamut, BoxGamut):
        return BoxGamut.of_box(Box(0, 255))
    return Gamut.of(profile_device(plan.source), gamut.space)


def most_ink(inks: Callable[[slice], NDArray[Any]], shape: tuple[int, ...]) -> float:
    """The largest total, in per cent, in a picture whose rows `inks` gives."""
    totals = stream_strips(
        lambda rows: (to_uint16(inks(rows)) @ np.ones(4, np.float32)).max(), shape, "Adding up the ink"
    )
    return round(float(max(totals)) / 655.35, 1)


def _excess_ink(plan: Plan) -> tuple[str, ...]:
    """A file that passes through has not been held to any limit."""
    if plan.model != "cmyk":
        return ()
    pixels = plan.picture.pixels
    most, limit = most_ink(pixels.__getitem__, pixels.shape), 100 * profile_device(plan.source).most_total
    note = (
        f"It uses up to {most:.0f}% ink, and the profile's limit is {limit:.0f}%. Give --ink-limit to bring it within."
    )
    return (note,) if most > limit + INK_SLACK else ()


def _blank_result(plan: Plan) -> Picture:
    """All of the result but its arrays, which have only their shape and type, and take no memory."""
    picture = plan.picture
    pixels = np.broadcast_to(np.zeros(1, f"uint{plan.depth}"), (*picture.pixels.shape[:2], CHANNELS[plan.model]))
    return replace(
        picture,
        pixels=pixels,
        model=plan.model,
        profile=plan.output.data if plan.output else None,
        alpha=None if picture.alpha is None else pixels[..., 0],
        mapping_record=plan.record(),
        notes=plan.notes,
    )


def at_depth(values: NDArray[Any], depth: int) -> NDArray[Any]:
    deep = to_uint16(values)
    return deep.copy() if depth == 16 else ((deep + np.uint32(128)) // 257).astype(np.uint8)
