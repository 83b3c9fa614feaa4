"""The engine's side of the dialog's soft proof. It runs the print's own pipeline, on a reduced picture or a window."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..colour.decoding import to_uint16
from ..colour.icc import CHANNELS, Profile
from ..editor.protocol import INK_VIEWS, PLATES, Frame, Look
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..errors import SettingError
from ..files import Picture
from ..options import DECLARED, Options
from ..page import printed_size
from ..picture.windows import whole
from ..proofs.plates import InkLimit, ink_legend, ink_map, plate
from ..proofs.screen import Proofer
from ..proofs.warning import KINDS, Gauge, paint_kinds
from ..runtime.progress import MAPPING
from .framing import Framing, box_of
from .image import EditorImage

Kept = TypeVar("Kept")
Shown = NDArray[np.uint8]

ONLY_MEASUREMENTS = (
    "{} is only measurements. A soft proof or a layer needs the printer's ICC profile, "
    "but File > Export for Print can write the print file."
)

_SAMPLES = 250_000
"""The shares that are out of gamut are counted on about this many pixels."""
_VEIL = 0.35
_LAYING_OUT = "Laying out the page"
_PAGE_OPTIONS = [keyword for keyword, option in DECLARED.items() if option.stage == "page"]
_ORDINARY = {"method": "relative", "strength": None, "black_text": "off", "grey": None, "pin": None}
"""What another program would make of the picture."""


@dataclass(frozen=True)
class _Printed:
    """The device values of a view, as `Framing.shrink` gives them."""

    means: NDArray[Any]
    middles: NDArray[Any]
    notes: tuple[str, ...]
    is_exact: bool


class Previews:
    """Keeps the last result of each step, so that a change redoes only the steps that depend on it."""

    def __init__(self, image: EditorImage) -> None:
        self.image = image
        self._kept: dict[str, tuple[object, Any]] = {}

    def frame(self, options: Options, look: Look, screen: Profile | None) -> Frame:
        """`options` ask for a device result."""
        print_ = self.image.print_for(Plan.of(options))
        if print_.output is None:
            return replace(_outline(print_), no_proof=ONLY_MEASUREMENTS.format(print_.plan.target.name))
        framing, gauge = Framing.of(print_.page.pixels, look), _gauge(print_)
        part, middles = self._part(print_, framing)
        place = _page_key(print_), framing

        def original() -> Shown:
            key = place, screen and screen.digest
            return self._keep("original", key, lambda: Proofer(print_.source, screen=screen).whole(part.pixels))

        def on_paper(shown: Shown, of: Print) -> bytes:
            if part.alpha is not None:
                bare = np.full((1, 1, CHANNELS[of.plan.model]), 65535 * (of.plan.model != "cmyk"), np.uint16)
                paper = _show(of, _Printed(bare, bare, (), True), look, screen)
                shown = _blend(paper, shown, to_uint16(whole(part.alpha)) / np.float32(65535))
            return shown.tobytes()

        printed = self._printed("own", print_, framing, look)
        after, is_exact = _show(print_, printed, look, screen), printed.is_exact
        if look.show == "warning" and gauge:
            after = paint_kinds(after, self._keep("kinds", (place, gauge.gamut.key), lambda: gauge.kinds(middles)))
        if self.image.selection is not None:
            veiled = (original() * _VEIL + 70).astype(np.uint8)
            after = _blend(veiled, after, framing.shrink(self.image.selection)[0] / np.float32(255))

        before = None
        if look.compare == "original":
            before = on_paper(original(), print_)
        elif rival := self._rival(options, look):
            theirs = self._printed("rival", rival, framing, look)
            before, is_exact = on_paper(_show(rival, theirs, look, screen), rival), is_exact and theirs.is_exact
        is_press = print_.plan.model == "cmyk"
        return replace(
            _outline(print_),
            notes=[*print_.notes, *printed.notes, *print_.plan.notes],
            after=on_paper(after, print_),
            before=before,
            size=framing.size,
            window=box_of(framing.window),
            is_draft=look.needs_context and not is_exact,
            grades=self._keep("grades", gauge.gamut.key, lambda: _grades(print_.picture, gauge)) if gauge else None,
            inks=to_uint16(printed.middles).tobytes() if is_press else None,
            are_inks_exact=printed.is_exact,
            ink_key=ink_legend(InkLimit.of(print_.plan)) if is_press else (),
        )

    def _rival(self, options: Options, look: Look) -> Print | None:
        if look.compare == "relative":
            picture = self.image.original or self.image.finished
            assert picture
            return Print(Plan.of(options.changed(**_ORDINARY)), picture)
        if look.compare != "printer":
            return None
        # A recipe is for one printer's inks.
        rival = self.image.print_for(Plan.of(options.changed(target=look.other_target, pin=None)))
        if rival.output is None:
            raise SettingError(f"{rival.plan.target.name} is only measurements, so it has no proof to compare with.")
        return rival

    def _part(self, print_: Print, framing: Framing) -> tuple[Picture, NDArray[Any]]:
        key = _page_key(print_), framing
        return self._keep(f"part {print_.is_mapped}", key, lambda: framing.cut(print_.page, _LAYING_OUT))

    def _printed(self, side: str, print_: Print, framing: Framing, look: Look) -> _Printed:
        job, mapping = (print_.is_mapped, print_.plan.target.digest, print_.plan.options), f"mapping {side}"
        is_whole = framing.size[::-1] == print_.page.pixels.shape[:2]
        # A window of a mapping that is ready costs no more than a draft, but a reduced view may cover the whole page.
        is_cheap = is_whole or (not framing.is_reduced and self._has(mapping, job))
        is_exact = look.exact or is_cheap or self._has(side, (job, framing, True))

        def in_context() -> _Printed:
            result = self._keep(mapping, job, print_.render)
            return _Printed(*framing.shrink(result.pixels, MAPPING), _added_notes(print_, result), True)

        def alone() -> _Printed:
            plan = print_.plan.changed(**dict.fromkeys(_PAGE_OPTIONS))
            draft = Print(plan, self._part(print_, framing)[0], is_mapped=print_.is_mapped)
            values = whole((result := draft.render()).pixels)
            return _Printed(values, values, _added_notes(draft, result), False)

        return self._keep(side, (job, framing, is_exact), in_context if is_exact else alone)

    def _has(self, step: str, key: object) -> bool:
        return step in self._kept and self._kept[step][0] == key

    def _keep(self, step: str, key: object, make: Callable[[], Kept]) -> Kept:
        if not self._has(step, key):
            self._kept.pop(step, None)  # A mapping can hold a whole picture, so two must not be alive at once.
            self._kept[step] = key, make()
        return self._kept[step][1]


def _outline(print_: Print) -> Frame:
    """All that can be said of a print without its pixels."""
    plan, page = print_.plan, print_.page
    return Frame(
        notes=[*print_.notes, *plan.notes],
        only_converts=print_.is_mapped,
        page=page.pixels.shape[1::-1],
        dpi=page.dpi and page.dpi[0],
        printed_size=printed_size(page),
        trim=box_of(page.geometry.trim) if page.geometry and page.geometry.bleed else None,
        ink_limit=InkLimit.of(plan.changed(ink_limit=None)).percent if plan.target.model == "cmyk" else None,
    )


def _page_key(print_: Print) -> object:
    return print_.is_mapped, [getattr(print_.plan.options, keyword) for keyword in (*_PAGE_OPTIONS, "format")]


def _added_notes(print_: Print, result: Picture) -> tuple[str, ...]:
    return tuple(note for note in result.notes if note not in print_.notes)


def _show(print_: Print, printed: _Printed, look: Look, screen: Profile | None) -> Shown:
    """A printer that has no plates shows its proof."""
    assert print_.output
    if look.show not in INK_VIEWS or print_.plan.model != "cmyk":
        proof = Proofer(print_.output, paper=look.paper, screen_black=look.screen_black, screen=screen)
        return proof.whole(printed.means)
    if look.show in PLATES:
        return plate(printed.means, PLATES.index(look.show))
    return ink_map(printed.middles, InkLimit.of(print_.plan))


def _gauge(print_: Print) -> Gauge | None:
    """A finished picture's values are made for a conversion, so measuring them as they are would mislead."""
    plan = print_.plan
    if plan.target.profile is None or print_.is_mapped:
        return None
    return Gauge(print_.source, plan.target.device(plan.options.ink_limit))


def _grades(picture: Picture, gauge: Gauge) -> list[tuple[str, str, tuple[int, int, int], float]]:
    step = max(1, round((picture.pixels.shape[0] * picture.pixels.shape[1] / _SAMPLES) ** 0.5))
    kinds = gauge.kinds(whole(picture.pixels)[::step, ::step])
    seen = kinds.ravel() if picture.alpha is None else kinds[whole(picture.alpha)[::step, ::step] > 0]
    shares = 100 * np.bincount(seen, minlength=len(KINDS) + 1)[1:] / max(seen.size, 1)
    return [(*kind, share) for kind, share in zip(KINDS, shares.tolist(), strict=True)]


def _blend(under: Shown, over: Shown, share: NDArray[Any]) -> Shown:
    return (under + share[..., None] * (over.astype(np.float32) - under) + 0.5).astype(np.uint8)
