"""What a print shop would object to in a file, if it were sent as it is."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..colour.icc import MODEL_NAMES
from ..engine.pipeline import Print
from ..inks.four_ink_text import four_ink_text, is_worth_a_complaint
from ..picture.picture import Picture
from ..picture.samples import full_scale
from ..picture.windows import Pixels, strip
from ..proofs.plates import InkLimit, as_percent, converted_inks, totals_of
from ..proofs.subject import embedded_profile
from ..proofs.warning import converting_printer
from ..runtime.kernels import stream_strips
from .wording import share


@dataclass(frozen=True)
class Objection:
    """A reason for a print shop to refuse a file."""

    kind: str
    """One of "profile", "ink", "text" and "transparency"."""
    problem: str
    cure: str


def objections_to(print_: Print) -> tuple[Objection, ...]:
    found = [*_profile(print_)]
    picture = print_.picture
    if printer := converting_printer(print_):
        if printer.model == "cmyk":
            found += _ink(converted_inks(picture.pixels, print_.source, printer), print_)
    elif picture.model == print_.plan.target.model == "cmyk":
        found += *_ink(picture.pixels, print_), *_text(picture)
    return *found, *_transparency(print_)


def _profile(print_: Print) -> Iterator[Objection]:
    picture, plan, target = print_.picture, print_.plan, print_.plan.target
    if picture.model == "grey" and target.model == "cmyk":
        return  # It goes on the black plate.
    mapping = "`gamutmap map` with this --to"
    is_for_a_lab = picture.model == "rgb" and (plan.wants_rgb or print_.is_finished)
    if picture.model != target.model and not is_for_a_lab:
        problem = f"It is {MODEL_NAMES[picture.model]}, and {target.name} prints {MODEL_NAMES[target.model]}."
        yield Objection("profile", problem, f"Make the print file: {mapping}.")
    elif (embedded := embedded_profile(picture)) is None:
        problem = f"It has no {'usable ' * bool(picture.profile)}profile, so the shop must guess what its values mean."
        naming = ", and --from the profile that it was made for" * (picture.model == "cmyk" or bool(picture.profile))
        yield Objection("profile", problem, f"Embed one: {mapping}{naming}.")
    elif target.profile and embedded.digest != target.digest and not is_for_a_lab:
        problem = f"Its profile is {embedded.description}, and not that of {target.name}."
        yield Objection("profile", problem, f"Convert it: {mapping}.")


def _ink(inks: Pixels, print_: Print) -> Iterator[Objection]:
    limit = InkLimit.of(print_.plan)

    def survey(rows: slice) -> tuple[int, int]:
        totals = totals_of(strip(inks, rows))
        return int(totals.max()), int(np.count_nonzero(limit.is_passed(totals)))

    most, over = zip(*stream_strips(survey, inks.shape, "Adding up the ink"), strict=True)
    if any(over):
        area = share(100 * sum(over) / (inks.shape[0] * inks.shape[1]))
        problem = f"Too much ink: up to {as_percent(max(most)):g}%, and {area} of it is over {limit.percent:g}%."
        flags = f"--ink-limit {limit.percent:g}"
        cure = f"Map with {flags}." if print_.picture.model == "cmyk" else f"Send CMYK: --result device {flags}."
        yield Objection("ink", problem, cure + " `gamutmap proof --ink-map` shows where." * print_.is_finished)


def _text(picture: Picture) -> Iterator[Objection]:
    text = four_ink_text(picture.pixels, picture.dpi)
    found = stream_strips(lambda rows: int(np.count_nonzero(strip(text, rows))), text.shape, "Looking for text")
    if is_worth_a_complaint(sum(found), picture.dpi):
        problem = "It has black text or lines in four inks, which blur when the plates shift."
        yield Objection("text", problem, "Map with --black-text on. `gamutmap proof --plates` shows the difference.")


def _transparency(print_: Print) -> Iterator[Objection]:
    if (alpha := print_.picture.alpha) is None:
        return
    opaque = full_scale(alpha.dtype)
    if clear := sum(stream_strips(lambda rows: int(np.count_nonzero(strip(alpha, rows) < opaque)), alpha.shape)):
        problem = f"It has transparency, in {share(100 * clear / (alpha.shape[0] * alpha.shape[1]))} of it."
        format_ = "pdf" if print_.plan.model == "cmyk" else "jpeg"
        yield Objection("transparency", problem, f"Map with --format {format_}, which puts it on bare paper.")
