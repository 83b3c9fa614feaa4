"""The words under the proof, in Pango's markup: what a view's colours mean, and the inks at one spot."""

import struct
from collections.abc import Sequence
from itertools import groupby

from .protocol.proofs import PLATES, Frame
from .viewport import Point

_INKS = struct.Struct("=4H")


def key(frame: Frame, show: str) -> str:
    if show == "sheet":
        return frame.sheets
    if show in PLATES:
        return f"The {show} plate, as on film: black is solid ink."
    if show == "ink-map":
        return "Darker is more ink.    " + "    ".join(_swatch(colour, words) for words, colour in frame.ink_key)
    if not frame.grades:
        return ""
    causes = {cause: [each for each in grades if each[3]] for cause, grades in groupby(frame.grades, lambda it: it[0])}
    if not (causes := {cause: grades for cause, grades in causes.items() if grades}):
        return "This printer can make every colour in the picture."
    if show == "warning":
        return "      ".join(
            f"<b>{cause.capitalize()}:</b>  "
            + "  ".join(_swatch(colour, f"{_per_cent(share)} {grade}") for _, grade, colour, share in grades)
            for cause, grades in causes.items()
        )
    shares = (f"<b>{_per_cent(sum(each[3] for each in grades))}</b> is {cause}" for cause, grades in causes.items())
    return f"Of the picture, {' and '.join(shares)} to print as it is. It gets the nearest colours."


def guides(frame: Frame) -> str:
    """What the dashed lines on the page mean."""
    lines = [
        (frame.trim, "black", "Cut here"),
        (frame.folds, "#ff00ff", "Bound or folded here"),
        (frame.safe_areas, "#008cff", "Keep lettering inside"),
    ]
    dashes = '<span background="white" foreground="{}"><b> - - </b></span> {}'
    return "      ".join(dashes.format(colour, words) for is_drawn, colour, words in lines if is_drawn)


def inks_at(frame: Frame, spot: Point) -> str:
    """`spot` is on the page. Gives nothing where the frame has no inks."""
    (left, top, width, height), (across, down) = frame.window, frame.size
    x, y = (spot[0] - left) * across / width, (spot[1] - top) * down / height
    if not (frame.inks and 0 <= x < across and 0 <= y < down):
        return ""
    inks = [ink / 655.35 for ink in _INKS.unpack_from(frame.inks, _INKS.size * (int(y) * across + int(x)))]
    each = "   ".join(f"{letter} <b>{ink:.0f}</b>" for letter, ink in zip("CMYK", inks, strict=True))
    return f"{'' if frame.are_inks_exact else 'About   '}{each}   Total <b>{sum(inks):.0f} %</b>"


def _swatch(colour: Sequence[int], words: str) -> str:
    return f'<span background="#{bytes(colour).hex()}">\u2003</span> {words}'


def _per_cent(share: float) -> str:
    return f"{share:.0f} %" if share >= 0.95 else f"{max(share, 0.1):.1f} %"
