"""Says what a picture will lose in print."""

from collections.abc import Mapping as ReadOnlyMapping
from dataclasses import dataclass

import numpy as np

from ..colour import lcms
from ..colour.decoding import Decoder
from ..colour.spaces import Floats, Space
from ..colour.tables import Colours
from ..engine.pipeline import Print
from ..inks.coverage import INK_SLACK, most_ink
from ..runtime.kernels import in_strips
from ..runtime.windows import Computed, strip
from .soft_proof import notes_on
from .warning import GRADES, converting_printer, gauge_of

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


def check_print(print_: Print) -> GamutCheck:
    plan, picture = print_.plan, print_.picture if print_.is_finished else print_.page
    names, height, gauge = [*_HUE_NAMES.values(), _SHADOWS], picture.pixels.shape[0], gauge_of(print_)
    # A row for each row of the picture, so that the threads share nothing and the sums have one order.
    counts = np.zeros((height, len(GRADES) + 1, len(names)), np.int64)
    sums, largest = np.zeros((2, height))

    def measure(rows: slice) -> None:
        lab = gauge.decode(strip(picture.pixels, rows))
        seen = np.full(lab.shape[:2], True) if picture.alpha is None else strip(picture.alpha, rows) > 0
        distances = gauge.of_lab(lab)
        grades = np.searchsorted(list(GRADES.values()), distances)
        bins = grades * len(names) + _colour_names(lab, gauge.gamut.boundary.black)
        counts[rows.start] = np.bincount(bins[seen], minlength=counts[0].size).reshape(counts[0].shape)
        outside = distances[seen & (grades > 0)]
        sums[rows.start], largest[rows.start] = outside.sum(dtype=float), outside.max(initial=0)

    in_strips(measure, picture.pixels.shape, "Checking")
    ink = _most_ink(print_) if plan.target.model == "cmyk" else None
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
        ink_limit_percent=None if ink is None else round(100 * gauge.gamut.device.tac_limit, 1),
        notes=notes_on(print_),
    )


def _colour_names(lab: Colours, black: float) -> np.ndarray:
    """Each colour's place among the hues' names, with the deep shadows last."""
    hues = np.searchsorted(list(_HUE_NAMES), np.degrees(np.arctan2(lab[..., 2], lab[..., 1])) % 360) - 1
    is_shadow = (lab[..., 0] < black + 5) & (np.square(lab[..., 1]) + np.square(lab[..., 2]) < 20**2)
    return np.where(is_shadow, len(_HUE_NAMES), hues % len(_HUE_NAMES))


def _most_ink(print_: Print) -> float:
    """Of the print file: the picture itself or the lab's conversion if it is finished, and else its device result."""
    pixels = print_.picture.pixels
    if printer := converting_printer(print_):

        def mean_ink(lab: Floats) -> Floats:
            return lcms.convert(lab, None, printer, bpc=True).mean(-1, keepdims=True)

        add_up = Decoder(print_.source, Space(f"ink {printer.digest}", mean_ink, np.asarray))
        return most_ink(Computed(pixels.shape, np.dtype(np.float32), lambda part: add_up(pixels[part])[..., [0] * 4]))
    if print_.is_finished:
        return most_ink(pixels)
    return most_ink(Print(print_.plan.changed(result="device", depth=16), print_.picture).render().pixels)


def _share(percent: float) -> str:
    return (
        "under 0.1%"
        if percent < 0.1
        else f"{percent:.1f}%"
        if percent < 10 or 99 < percent < 99.95
        else f"{percent:.0f}%"
    )
