"""The picture of a print, as it will look on a screen, and the other views of it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour.rgb_spaces import named_profile
from ..engine.pipeline import Print
from ..errors import SettingError
from ..picture.picture import Picture
from ..picture.samples import at_depth, on_paper, with_alpha
from ..picture.windows import Computed, Pixels, Window
from .guides import Guides
from .panels import side_by_side
from .plates import INK_NAMES, NEAR, InkLimit, converted_inks, ink_map, plate
from .screen import Proofer
from .spot_inks import key_to_spots, with_spots
from .subject import notes_on
from .warning import gauge_of, paint_kinds

PROOFING = "Proofing"
_WARNING_KEY = (
    "Grey fits. Too vivid is yellow (slightly), orange (clearly) or magenta (far). "
    "Too dark is pale, middle or deep blue."
)

Show = Callable[[Window], NDArray[np.uint8]]


@dataclass(frozen=True, kw_only=True)
class ProofSettings:
    """What a proof shows. None of it changes the print."""

    paper: bool = False
    screen_black: bool = False
    warn: bool = False
    plates: bool = False
    ink_map: bool = False

    def __post_init__(self) -> None:
        if self.screen_black and self.paper:
            raise SettingError("--screen-black stretches the ink's black, and --paper shows it as it is. Choose one.")


def soft_proof(print_: Print, view: ProofSettings) -> Picture:
    """In sRGB. Its pixels are worked out as they are asked for. Several views come on one sheet."""
    target = print_.plan.target
    # A result in the picture's own space has no other profile to stand for the printer.
    if (printer := target.profile or print_.output) is None:
        raise SettingError(f"a proof needs the printer's ICC profile, and {target.name} is only measurements.")
    if (view.plates or view.ink_map) and target.model != "cmyk":
        raise SettingError(f"{target.name} is not a CMYK printer, so it has no plates and no ink total to show.")
    gauge = gauge_of(print_) if view.warn else None
    printed = print_.page if print_.is_finished else print_.render()
    original = printed.pixels if print_.is_finished else print_.toned(print_.page.pixels)
    space = print_.source if print_.is_finished else print_.output or printer
    converted_from = None if space.digest == printer.digest else space
    values = _remembered(printed.pixels)

    def proofer() -> Show:
        proof = Proofer(printer, paper=view.paper, screen_black=view.screen_black, converted_from=converted_from)
        if (spots := printed.spots) is not None:
            return lambda window: with_spots(proof(values[window]), spots[window], printed.spot_inks)
        return lambda window: proof(values[window])

    views: dict[str, Show] = {}
    keys: list[str] = []
    if view.plates or view.ink_map:
        views, keys = _ink_views(converted_inks(values, space, printer) if converted_from else values, print_, view)
    if view.plates and printed.spots is not None:
        views |= {ink.name: _plate_of(printed.spots, place) for place, ink in enumerate(printed.spot_inks)}
    if gauge:
        seen = proofer()
        views["Out of gamut"] = lambda window: paint_kinds(seen(window), gauge.kinds(original[window]))
        keys.append(_WARNING_KEY)
    if not views or (len(views) > 4 and len(views) % 2):  # An odd number would leave a gap on the sheet.
        views["The print"] = proofer()
    if guides := Guides.of(printed.geometry):
        views = {name: _with_guides(show, guides) for name, show in views.items()}
        keys += guides.key
    keys += key_to_spots(printed.spot_inks)
    return replace(
        _laid_out(views, printed),
        dpi=printed.dpi,
        author=printed.author,
        copyright=printed.copyright,
        profile=named_profile("sRGB").data,
        record=print_.record(is_proof=True),
        notes=tuple(dict.fromkeys((*notes_on(print_), *printed.notes, *keys))),
    )


def _ink_views(inks: Pixels, print_: Print, view: ProofSettings) -> tuple[dict[str, Show], list[str]]:
    """With the sentences that say how to read them."""
    views, keys = {}, []
    if view.plates:
        views = {name: _plate_of(inks, index) for index, name in enumerate(INK_NAMES)}
        keys.append("In each plate, white is no ink and black is solid.")
    if view.ink_map:
        limit = InkLimit.of(print_.plan)
        views["Total ink"] = lambda window: ink_map(inks[window], limit)
        keys.append(
            f"Darker grey is more ink. Amber is within {NEAR:.0f}% of the limit of {limit.percent:g}%, and red is over."
        )
    return views, keys


def _plate_of(inks: Pixels, index: int) -> Show:
    return lambda window: plate(inks[window], index)


def _with_guides(show: Show, guides: Guides) -> Show:
    def marked(window: Window) -> NDArray[np.uint8]:
        guides.draw(shown := show(window), window)
        return shown

    return marked


def _laid_out(views: dict[str, Show], printed: Picture) -> Picture:
    shape, alpha, uint8 = (*printed.pixels.shape[:2], 3), printed.alpha, np.dtype(np.uint8)
    shallow = None if alpha is None else Computed(alpha.shape, uint8, lambda window: at_depth(alpha[window], 8))
    if len(views) == 1:
        return Picture(Computed(shape, uint8, *views.values()), "rgb", alpha=shallow, geometry=printed.geometry)

    def flattened(show: Show) -> Show:
        return show if shallow is None else lambda window: on_paper(with_alpha(show(window), shallow[window]), "rgb")

    panels = side_by_side({name: Computed(shape, uint8, flattened(show)) for name, show in views.items()})
    return Picture(panels, "rgb")


def _remembered(pixels: Pixels) -> Pixels:
    """Views that stand side by side ask for the same window in turn, and it is mapped only once."""
    last = threading.local()

    def values(window: Window) -> NDArray[Any]:
        if getattr(last, "window", None) != window:
            last.values, last.window = pixels[window], window
        return last.values

    return Computed(pixels.shape, pixels.dtype, values)
