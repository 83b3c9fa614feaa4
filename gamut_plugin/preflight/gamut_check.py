"""Says what a picture will lose in print, and whether its file is fit to be sent."""

from collections.abc import Mapping as ReadOnlyMapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..engine.pipeline import Print
from ..page import printed_size, too_few_pixels
from ..picture.windows import Pixels, all_of, strip
from ..proofs.plates import InkLimit, as_percent, converted_inks, totals_of
from ..proofs.subject import notes_on
from ..proofs.warning import CAUSES, GRADES, KINDS, converting_printer, gauge_of
from ..runtime.kernels import inline, kernel, stream_strips
from .objections import Objection, objections_to
from .wording import share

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
_COLOUR_NAMES = *_HUE_NAMES.values(), "deep shadows"
_SHADOW_LIGHTNESS, _SHADOW_CHROMA = 5.0, 20.0
"""A deep shadow is less than the first above the printer's black, and has less chroma than the second."""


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
    percent_by_cause: ReadOnlyMapping[str, float] = field(default_factory=dict)
    """The share that is out of gamut, split into "too vivid" and "too dark"."""
    objections: tuple[Objection, ...] = ()
    """Why a print shop would refuse the file, if it were sent as it is."""
    printed_size: str | None = None
    """A sentence on the size and the dpi."""
    too_few_pixels: str | None = None
    """The warning, if the print would look soft at that size. It is among the notes too."""

    @property
    def summary(self) -> str:
        """The same in plain words."""
        if self.out_of_gamut_percent == 0:
            lines = [f"Every colour fits {self.target}."]
        else:
            by_colour = (f"{colour} ({share(part)})" for colour, part in list(self.percent_by_colour.items())[:4])
            lines = [
                f"{share(self.out_of_gamut_percent).capitalize()} of the picture is out of gamut for {self.target}.",
                f"Why: {_listed(self.percent_by_cause)}.",
                f"How far outside: {_listed(self.percent_by_distance)}.",
                f"Which colours: {', '.join(by_colour)}.",
            ]
        if (most := self.most_ink_percent) is not None and (limit := self.ink_limit_percent) is not None:
            over = "above" if most > limit and any(each.kind == "ink" for each in self.objections) else "against"
            lines.append(f"Most ink in one spot of the print: {most:g}%, {over} a limit of {limit:g}%.")
        lines += filter(None, [self.printed_size, self.too_few_pixels])
        if not self.objections:
            verdict = "would be accepted, but will look soft" if self.too_few_pixels else "is ready to send"
            return "\n".join([*lines, f"The file {verdict}."])
        faults = (f"- {each.problem} {each.cure}" for each in self.objections)
        return "\n".join([*lines, "The file is not ready to send as it is:", *faults])


def _listed(percents: ReadOnlyMapping[str, float]) -> str:
    return ", ".join(f"{share(part)} {name}" for name, part in percents.items() if part)


def check_print(print_: Print) -> GamutCheck:
    plan, page, gauge = print_.plan, print_.page, gauge_of(print_)
    pixels, alpha = page.pixels if print_.is_finished else print_.toned(page.pixels), page.alpha
    down, across = page.content or all_of(pixels)  # A border is no part of the picture, and would thin its shares.
    inks = _inks_of(print_) if plan.target.model == "cmyk" else None
    darkest = gauge.gamut.boundary.black + _SHADOW_LIGHTNESS
    hues = np.radians(list(_HUE_NAMES))

    def survey(rows: slice) -> tuple[NDArray[np.int64], Floats, int]:
        counts, distances = np.zeros((len(KINDS) + 1, len(_COLOUR_NAMES)), np.int64), np.zeros(2)
        if (top := max(rows.start, down.start)) < (bottom := min(rows.stop, down.stop)):
            seen = pixels[top:bottom, across]
            seen = seen.reshape(-1, seen.shape[2]) if alpha is None else seen[alpha[top:bottom, across] > 0]
            tally(*gauge.measure(seen), hues, darkest, counts, distances)
        return counts, distances, 0 if inks is None else int(totals_of(strip(inks, rows)).max())

    counts, distances, totals = map(np.array, zip(*stream_strips(survey, pixels.shape, "Checking"), strict=True))
    outside = counts.sum(0)[1:].reshape(len(CAUSES), len(GRADES), -1)

    def percents(axes: tuple[int, ...] | None) -> list[float]:
        return np.ravel(100 * outside.sum(axes) / max(counts.sum(), 1)).tolist()

    by_colour = sorted(zip(_COLOUR_NAMES, percents((0, 1)), strict=True), key=lambda pair: -pair[1])
    return GamutCheck(
        target=plan.target.name,
        out_of_gamut_percent=percents(None)[0],
        percent_by_distance=dict(zip(GRADES, percents((0, 2)), strict=True)),
        percent_by_colour={name: part for name, part in by_colour if part},
        mean_distance=float(distances[:, 0].sum() / max(outside.sum(), 1)),
        largest_distance=float(distances[:, 1].max()),
        most_ink_percent=None if inks is None else as_percent(int(totals.max())),
        ink_limit_percent=None if inks is None else InkLimit.of(plan).percent,
        notes=notes_on(print_),
        printed_size=printed_size(page),
        too_few_pixels=too_few_pixels(page),
        percent_by_cause=dict(zip(CAUSES, percents((1, 2)), strict=True)),
        objections=objections_to(print_),
    )


def _inks_of(print_: Print) -> Pixels:
    """Of the print file: the picture itself or the lab's conversion if it is finished, and else its device result."""
    if printer := converting_printer(print_):
        return converted_inks(print_.page.pixels, print_.source, printer)
    if print_.is_finished:
        return print_.page.pixels
    return Print(print_.plan.changed(result="device"), print_.picture).render().pixels


@inline
def _turn(a: float, b: float) -> float:
    """Rises with the hue, from 0 to 4, and is far quicker than an arctangent."""
    slope = a / (abs(a) + abs(b) + 1e-9)
    return 1 - slope if b >= 0 else 3 + slope


@kernel
def tally(
    kinds: NDArray[np.uint8], figures: Colours, hues: Floats, darkest: float, counts: NDArray[np.int64], far: Floats
) -> None:
    """Counts colours by kind and by name. `far` gets the sum and the largest of the distances that are outside."""
    edges = np.empty(len(hues))
    for edge in range(len(hues)):
        edges[edge] = _turn(np.cos(hues[edge]), np.sin(hues[edge]))
    fitting, total, largest = 0, 0.0, 0.0
    for n in range(len(kinds)):
        if kinds[n] == 0:
            fitting += 1
            continue
        a, b = figures[n, 1], figures[n, 2]
        name = len(edges)
        if figures[n, 0] >= darkest or a * a + b * b >= _SHADOW_CHROMA**2:
            turn, passed = _turn(a, b), 0
            for edge in range(len(edges)):
                passed += turn >= edges[edge]
            name = (passed or len(edges)) - 1
        counts[kinds[n], name] += 1
        total, largest = total + figures[n, 3], max(largest, figures[n, 3])
    counts[0, 0], far[0], far[1] = fitting, total, largest
