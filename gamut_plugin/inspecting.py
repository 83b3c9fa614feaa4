"""Looking before printing: the proof of a plan, and the check of what it will lose."""

import json
from collections.abc import Mapping as ReadOnlyMapping
from dataclasses import dataclass, replace

import numpy as np

from .colour import lcms
from .colour.decoding import Decoder
from .colour.icc import Profile
from .colour.rgb_spaces import named_profile
from .colour.spaces import Floats, Space
from .colour.tables import Colours
from .errors import SettingError
from .gamut.targets import Box
from .gamut_warning import GRADES, Gauge, paint_warning
from .kernels import in_strips
from .picture import Picture
from .pipeline import INK_SLACK, at_depth, most_ink, solve, target_device
from .plan import Plan
from .progress import Callback, reporting_to
from .proofing import Proofer

_HUE_NAMES = {
    20: "reds",
    50: "oranges",
    80: "yellows",
    110: "greens",
    175: "cyans",
    240: "blues",
    312: "purples",
    335: "pinks",
}
"""By the CIELAB hue at which each begins."""
_SHADOWS = "deep shadows"
_FINISHED = "It is a finished print file, so it was taken as it is, whatever the settings."


@dataclass(frozen=True)
class GamutCheck:
    """How a picture fits a target. Shares are of the pixels that can be seen, and distances are in dE2000."""

    target: str
    out_of_gamut_percent: float
    percent_by_distance: ReadOnlyMapping[str, float]
    """The same share, split into "slightly", "clearly" and "far" outside."""
    percent_by_colour: ReadOnlyMapping[str, float]
    """The same share, split by colour, the largest first."""
    mean_distance: float
    """Of what is outside, from the nearest printable colour."""
    largest_distance: float
    most_ink_percent: float | None
    """In any one spot of the print file. Only a CMYK target has it."""
    ink_limit_percent: float | None
    notes: tuple[str, ...]

    @property
    def summary(self) -> str:
        """The same in plain words."""
        if self.out_of_gamut_percent == 0:
            lines = [f"Every colour fits {self.target}."]
        else:
            by_distance = (f"{_share(share)} {grade}" for grade, share in self.percent_by_distance.items() if share)
            by_colour = (f"{colour} ({_share(share)})" for colour, share in list(self.percent_by_colour.items())[:4])
            lines = [
                f"{_share(self.out_of_gamut_percent).capitalize()} of the picture is out of gamut for {self.target}.",
                f"How far outside: {', '.join(by_distance)}.",
                f"Which colours: {', '.join(by_colour)}.",
            ]
        if self.most_ink_percent is not None and self.ink_limit_percent is not None:
            over = "above" if self.most_ink_percent > self.ink_limit_percent + INK_SLACK else "against"
            lines.append(
                f"Most ink in one spot: {self.most_ink_percent:.0f}%, {over} a limit of {self.ink_limit_percent:.0f}%."
            )
        return "\n".join(lines)


def proof_picture(plan: Plan, progress: Callback | None, *, paper: bool, ink_black: bool, warn: bool) -> Picture:
    printer = _printer_profile(plan)
    with reporting_to(progress):
        picture = plan.picture
        mapping = None if plan.is_finished else solve(plan)
        space = (plan.output or printer) if mapping else plan.source
        converted_from = None if space.digest == printer.digest else space
        proof = Proofer(printer, paper=paper, ink_black=ink_black, converted_from=converted_from)
        gauge = _gauge(plan) if warn else None
        shown = np.empty((*picture.pixels.shape[:2], 3), np.uint8)

        def show(rows: slice) -> None:
            seen = proof(mapping.strip(rows) if mapping else picture.pixels[rows])
            shown[rows] = paint_warning(seen, gauge(picture.pixels[rows])) if gauge else seen

        in_strips(show, shown.shape, "Proofing")
    return replace(
        picture,
        pixels=shown,
        model="rgb",
        profile=named_profile("sRGB").data,
        alpha=None if picture.alpha is None else at_depth(picture.alpha, 8),
        mapping_record=json.dumps(json.loads(plan.record()) | {"result": "proof"}),
        notes=_notes(plan),
    )


def check_picture(plan: Plan, progress: Callback | None) -> GamutCheck:
    picture, names = plan.picture, [*_HUE_NAMES.values(), _SHADOWS]
    # A row for each row of the picture, so that the threads share nothing and the sums have one order.
    counts = np.zeros((len(picture.pixels), len(GRADES) + 1, len(names)), np.int64)
    sums, largest = np.zeros((2, len(picture.pixels)))
    with reporting_to(progress):
        gauge = _gauge(plan)

        def measure(rows: slice) -> None:
            lab = gauge.decode(picture.pixels[rows])
            seen = np.full(lab.shape[:2], True) if picture.alpha is None else picture.alpha[rows] > 0
            distances = gauge.of_lab(lab)
            grades = np.searchsorted(list(GRADES.values()), distances)
            bins = grades * len(names) + _colour_names(lab, gauge.gamut.boundary.black)
            counts[rows.start] = np.bincount(bins[seen], minlength=counts[0].size).reshape(counts[0].shape)
            outside = distances[seen & (grades > 0)]
            sums[rows.start], largest[rows.start] = outside.sum(dtype=float), outside.max(initial=0)

        in_strips(measure, picture.pixels.shape, "Checking")
        ink = _most_ink(plan) if plan.target.model == "cmyk" else None
    outside = counts.sum(0)[1:]
    percents = 100 * outside / max(counts.sum(), 1)
    by_colour = sorted(zip(names, percents.sum(0).tolist(), strict=True), key=lambda pair: -pair[1])
    return GamutCheck(
        target=plan.target.name,
        out_of_gamut_percent=float(100 * outside.sum() / max(counts.sum(), 1)),
        percent_by_distance=dict(zip(GRADES, percents.sum(1).tolist(), strict=True)),
        percent_by_colour={name: share for name, share in by_colour if share},
        mean_distance=float(sums.sum() / max(outside.sum(), 1)),
        largest_distance=float(largest.max()),
        most_ink_percent=ink,
        ink_limit_percent=None if ink is None else round(100 * gauge.gamut.device.most_total, 1),
        notes=_notes(plan),
    )


def _printer_profile(plan: Plan) -> Profile:
    """A box's result is in the picture's own space, which then stands for the printer."""
    profile = plan.output if isinstance(plan.target.origin, Box) else plan.target.profile
    if profile is None:
        raise SettingError(f"a proof needs the printer's ICC profile, and {plan.target.name} is only measurements.")
    return profile


def _notes(plan: Plan) -> tuple[str, ...]:
    return (*plan.picture.notes, _FINISHED, *plan.recipe.notes) if plan.is_finished else plan.notes


def _gauge(plan: Plan) -> Gauge:
    if isinstance(plan.target.origin, Box):
        raise SettingError("a box is a toy, and has no colours to check a picture against. Name a printer.")
    return Gauge(plan.source, target_device(plan.target.origin, plan.options.ink_limit), _converting_printer(plan))


def _colour_names(lab: Colours, black: float) -> np.ndarray:
    """Each colour's place among the hues' names, with the deep shadows last."""
    hues = np.searchsorted(list(_HUE_NAMES), np.degrees(np.arctan2(lab[..., 2], lab[..., 1])) % 360) - 1
    is_shadow = (lab[..., 0] < black + 5) & (np.square(lab[..., 1]) + np.square(lab[..., 2]) < 20**2)
    return np.where(is_shadow, len(_HUE_NAMES), hues % len(_HUE_NAMES))


def _most_ink(plan: Plan) -> float:
    """Of the print file: the picture itself or the lab's conversion if it is finished, and else its device result."""
    pixels = plan.picture.pixels
    if printer := _converting_printer(plan):

        def mean_ink(lab: Floats) -> Floats:
            return lcms.convert(lab, None, printer, bpc=True).mean(-1, keepdims=True)

        add_up = Decoder(plan.source, Space(f"ink {printer.digest}", mean_ink, np.asarray))
        return most_ink(lambda rows: add_up(pixels[rows])[..., [0, 0, 0, 0]], pixels.shape)
    if plan.is_finished:
        return most_ink(pixels.__getitem__, pixels.shape)
    options = replace(plan.options, result="device", rgb_space=None, depth=16)
    return most_ink(solve(Plan.make(plan.picture, plan.target, options, plan.source)).strip, pixels.shape)


def _converting_printer(plan: Plan) -> Profile | None:
    """The printer's profile, if the picture is a finished RGB result, which a lab will convert to it."""
    return plan.target.profile if plan.is_finished and plan.source.digest != plan.target.origin.digest else None


def _share(percent: float) -> str:
    return (
        "under 0.1%"
        if percent < 0.1
        else f"{percent:.1f}%"
        if percent < 10 or 99 < percent < 99.95
        else f"{percent:.0f}%"
    )
