"""The engine's side of the dialog's soft proof. It runs the print's own pipeline, on a reduced picture or a window."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour.decoding import to_uint16
from ..colour.icc import CHANNELS, Profile
from ..editor.crop import Crop
from ..editor.protocol.proofs import Frame, Look
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..errors import SettingError
from ..imposition.layouts import is_imposed
from ..options import defaults_for
from ..page import printed_size, too_few_pixels
from ..page.placement import ALONE
from ..page.round_corners import with_square_corners
from ..page.saliency import with_salient_anchor
from ..picture.geometry import PageGeometry, PagePosition
from ..picture.picture import Picture
from ..picture.windows import Computed, Window, whole
from ..proofs.guides import folds_of, safe_areas
from ..proofs.plates import InkLimit, ink_legend
from ..proofs.screen import Proofer
from ..proofs.warning import KINDS, Gauge, paint_kinds
from ..runtime.progress import MAPPING
from .drafts import PAGE_OPTIONS, Overview, crop_of, exact_part, mapped_alone, page_key
from .framing import Framing, box_of
from .image import EditorImage
from .kept import KeptSteps
from .sheet_preview import SheetPage, SheetPreview
from .views import Printed, Shown, blend, shown

ONLY_MEASUREMENTS = (
    "{} is only measurements. A soft proof or a layer needs the printer's ICC profile, "
    "but File > Export for Print can write the print file."
)

_SAMPLES = 120_000
"""The shares that are out of gamut are counted on about this many pixels, and what is cut off is shown with as many."""
_VEIL = 0.35
_ORDINARY = defaults_for("mapper") | {"method": "relative", "black_text": "off", "grey": None, "pin": None}
"""What another program would make of the picture."""

Proofed = Callable[[Print, Profile | None], None]
"""Is told of a page that was previewed, and of the screen's profile."""


class Previews:
    """Of one picture."""

    def __init__(
        self,
        image: EditorImage,
        sheets: SheetPreview | None = None,
        check: Callable[[], None] = lambda: None,
        proofed: Proofed = lambda print_, screen: None,
    ) -> None:
        """`check` raises if the frame is no longer wanted, and any thread may call it. `proofed` follows each page."""
        self._check, self._proofed = check, proofed
        self.image, self._kept, self._sheets = image, KeptSteps(), sheets or SheetPreview()

    def frame(
        self,
        plan: Plan,
        look: Look,
        screen: Profile | None,
        position: PagePosition = ALONE,
        neighbours: tuple[Sequence[SheetPage], Sequence[SheetPage]] = ((), ()),
    ) -> Frame:
        """`plan` asks for a device result. `neighbours` are the pages before and after this one on any sheets."""
        position = self._with_anchor_found(plan, position)
        print_ = self.image.print_for(plan, position)
        if print_.output is None:
            return replace(_outline(print_), no_proof=ONLY_MEASUREMENTS.format(plan.target.name))
        if look.show != "sheet" or not is_imposed(plan.options):
            frame = self._page_frame(print_, look, screen)
            self._proofed(print_, screen)
            return frame
        caption = (self.image.name,)
        own = SheetPage((self.image, position, caption), caption, lambda _: nullcontext(print_), self._overview(print_))
        sheet, words = self._sheets.draft([*neighbours[0], own, *neighbours[1]], len(neighbours[0]), print_.plan, look)
        values = whole(sheet.pixels)
        size = values.shape[1::-1]
        after = _show(print_, Printed(values, values), look, screen).tobytes()
        changes: dict[str, Any] = {"page": size, "size": size, "window": (0, 0, *size), "sheets": words}
        return replace(_outline(print_), after=after, dpi=None, trim=None, folds=(), safe_areas=(), **changes)

    def _page_frame(self, print_: Print, look: Look, screen: Profile | None) -> Frame:
        crop = crop_of(print_)
        margin = crop.margin(print_.page.pixels.shape[1::-1]) if crop else (0, 0)
        framing, gauge = Framing.of(print_.page.pixels, look, margin), _gauge(print_)
        printed = self._printed("own", print_, framing, look)
        after, is_exact = _show(print_, printed, look, screen), printed.is_exact
        # A reduced view cannot show what the real page adds to a draft.
        is_real = is_exact and not framing.is_reduced
        place = page_key(print_), framing, is_real
        part = (
            self._kept.get("real part", place, lambda: exact_part(print_.page, framing))
            if is_real
            else self._part(print_, framing)
        )

        def original() -> Shown:
            key = place, screen and screen.digest
            return self._kept.get("original", key, lambda: Proofer(print_.source, screen=screen).whole(part.pixels))

        def on_paper(pixels: Shown, of: Print) -> bytes:
            if part.alpha is not None:
                bare = np.full((1, 1, CHANNELS[of.plan.model]), 65535 * (of.plan.model != "cmyk"), np.uint16)
                paper = _show(of, Printed(bare, bare), look, screen)
                pixels = blend(paper, pixels, to_uint16(whole(part.alpha)) / np.float32(65535))
            return pixels.tobytes()

        def middles() -> NDArray[Any]:
            return whole((part if is_real else self._overview(print_).page(print_, framing, middles=True)).pixels)

        if look.show == "warning" and gauge:
            after = paint_kinds(after, gauge.kinds(whole(print_.toned(self._kept.get("middles", place, middles)))))
        if (selection := self.image.selection) is not None:
            selected = self._kept.get("selection", framing, lambda: framing.shrink(selection)[0])
            after = blend((original() * _VEIL + 70).astype(np.uint8), after, selected / np.float32(255))

        before = None
        if look.compare == "original":
            before = on_paper(original(), print_)
        elif rival := self._rival(print_, look):
            theirs = self._printed("rival", rival, framing, look)
            before, is_exact = on_paper(_show(rival, theirs, look, screen), rival), is_exact and theirs.is_exact
        is_press, outline = print_.plan.model == "cmyk", _outline(print_)
        idle = too_few_pixels(print_.page) if self.image.is_for_layer else None
        frame = replace(
            outline,
            printed_size="" if self.image.is_for_layer else outline.printed_size,
            notes=[note for note in (*print_.notes, *printed.notes, *_notes_on(print_.plan)) if note != idle],
            after=on_paper(after, print_),
            before=before,
            is_retouched=print_.is_mapped and self.image.original is not None and look.compare == "relative",
            size=framing.size,
            window=box_of(framing.window),
            is_draft=look.needs_context and not is_exact,
            grades=self._grades(print_, gauge) if gauge else None,
            inks=to_uint16(printed.middles).tobytes() if is_press else None,
            are_inks_exact=printed.is_exact,
            ink_key=ink_legend(InkLimit.of(print_.plan)) if is_press else (),
        )
        return self._with_crop(frame, crop, print_, screen) if crop else frame

    def _with_anchor_found(self, plan: Plan, position: PagePosition) -> PagePosition:
        """The search for the picture's subject is too slow to repeat for every frame."""
        if (position.anchor or plan.options.anchor) != "auto":
            return position
        picture = self.image.original or self.image.finished
        assert picture
        key = position, [getattr(plan.options, keyword) for keyword in PAGE_OPTIONS]
        placed = replace(picture, position=position)
        return self._kept.get("anchor", key, lambda: with_salient_anchor(placed, plan.options).position)

    def _with_crop(self, frame: Frame, crop: Crop, print_: Print, screen: Profile | None) -> Frame:
        overview = self._overview(print_)

        def uncropped() -> Shown:
            step = _step(overview.means)
            pixels = Proofer(print_.source, screen=screen).whole(np.ascontiguousarray(overview.means[::step, ::step]))
            if overview.alpha is None:
                return pixels
            cover = to_uint16(overview.alpha[::step, ::step]) / np.float32(65535)
            return blend(np.full_like(pixels, 255), pixels, cover)

        pixels = self._kept.get("uncropped", (overview, screen and screen.digest), uncropped)
        return replace(frame, crop=crop, uncropped=pixels.tobytes(), uncropped_size=pixels.shape[1::-1])

    def _rival(self, print_: Print, look: Look) -> Print | None:
        plan, position = print_.plan, print_.picture.position
        if look.compare == "relative":
            picture = self.image.original or self.image.finished
            assert picture
            return Print(plan.changed(**_ORDINARY), replace(picture, position=position))
        if look.compare != "printer":
            return None
        # A recipe is for one printer's inks.
        other = Plan.of(plan.options.changed(target=look.other_target, pin=None), source=plan.source)
        rival = self.image.print_for(replace(other, is_series=plan.is_series), position)
        if rival.output is None:
            raise SettingError(f"{rival.plan.target.name} is only measurements, so it has no proof to compare with.")
        return rival

    def _overview(self, print_: Print) -> Overview:
        picture = with_square_corners(print_.picture, print_.plan.options)
        key = print_.picture.pixels is picture.pixels
        return self._kept.get(f"overview {print_.is_mapped}", key, lambda: Overview(picture))

    def _part(self, print_: Print, framing: Framing) -> Picture:
        key = page_key(print_), framing
        return self._kept.get(f"part {print_.is_mapped}", key, lambda: self._overview(print_).page(print_, framing))

    def _printed(self, side: str, print_: Print, framing: Framing, look: Look) -> Printed:
        plan, kept, mapping = print_.plan, self._kept, f"mapping {side}"
        job = page_key(print_), plan.target.digest, plan.options, plan.is_series
        is_whole = framing.size[::-1] == print_.page.pixels.shape[:2]
        # A window of a mapping that is ready costs no more than a draft, unless the page must be resampled for it.
        is_plain = plan.options.dpi is None and plan.options.sharpen == "none"
        is_cheap = is_plain and (is_whole or (not framing.is_reduced and kept.has(mapping, job)))
        is_exact = look.exact or is_cheap or kept.has(side, (job, framing, True))

        def in_context() -> Printed:
            result = kept.get(mapping, job, lambda: self._stoppable(print_).render())
            notes = tuple(note for note in result.notes if note not in print_.notes)
            return Printed(*framing.shrink(result.pixels, MAPPING), notes, True)

        def alone() -> Printed:
            result = mapped_alone(plan, self._part(print_, framing), is_mapped=print_.is_mapped)
            return Printed(values := whole(result.pixels), values, result.notes, False)

        return kept.get(side, (job, framing, is_exact), in_context if is_exact else alone)

    def _stoppable(self, print_: Print) -> Print:
        """Resampling a large page reports its progress too seldom for a slider that has moved on."""
        pixels = print_.picture.pixels

        def checked(window: Window) -> NDArray[Any]:
            self._check()
            return pixels[window]

        source = (
            replace(pixels, compute=checked)
            if isinstance(pixels, Computed)
            else Computed(pixels.shape, pixels.dtype, checked)
        )
        return Print(print_.plan, replace(print_.picture, pixels=source), is_mapped=print_.is_mapped)

    def _grades(self, print_: Print, gauge: Gauge) -> list[tuple[str, str, tuple[int, int, int], float]]:
        overview = self._overview(print_)
        step = _step(overview.middles)
        samples = self._kept.get("samples", overview, lambda: np.ascontiguousarray(overview.middles[::step, ::step]))
        kinds = gauge.kinds(whole(print_.toned(samples)))
        seen = kinds.ravel() if overview.alpha is None else kinds[overview.alpha[::step, ::step] > 0]
        shares = 100 * np.bincount(seen, minlength=len(KINDS) + 1)[1:] / max(seen.size, 1)
        return [(*kind, share) for kind, share in zip(KINDS, shares.tolist(), strict=True)]


def _outline(print_: Print) -> Frame:
    """All that can be said of a print without its pixels."""
    plan, page = print_.plan, print_.page
    return Frame(
        notes=[*print_.notes, *_notes_on(plan)],
        only_converts=print_.is_mapped,
        page=page.pixels.shape[1::-1],
        dpi=page.dpi and page.dpi[0],
        printed_size=printed_size(page),
        trim=box_of(page.geometry.trim) if page.geometry and page.geometry.bleed else None,
        folds=_folds(page.geometry) if page.geometry else (),
        safe_areas=list(map(box_of, safe_areas(page.geometry))) if page.geometry else (),
        ink_limit=InkLimit.of(plan.changed(ink_limit=None)).percent if plan.target.model == "cmyk" else None,
    )


def _notes_on(plan: Plan) -> tuple[str, ...]:
    """The dialog has its own advice on a generic profile."""
    return tuple(
        note for note in plan.notes if not (plan.target.is_generic and note.startswith(f"'{plan.target.name}'"))
    )


def _folds(geometry: PageGeometry) -> list[int]:
    left, _, width, _ = box_of(geometry.trim)
    bound = [left + width * (geometry.bound_edge == "right")] * bool(geometry.bound_edge)
    return [*bound, *folds_of(geometry)]


def _show(print_: Print, printed: Printed, look: Look, screen: Profile | None) -> Shown:
    assert print_.output
    return shown(printed, print_.plan, print_.output, look, screen)


def _gauge(print_: Print) -> Gauge | None:
    """A finished picture's values are made for a conversion, so measuring them as they are would mislead."""
    plan = print_.plan
    if plan.target.profile is None or print_.is_mapped:
        return None
    return Gauge(print_.source, plan.target.device(plan.options.ink_limit))


def _step(pixels: NDArray[Any]) -> int:
    return max(1, round((pixels.shape[0] * pixels.shape[1] / _SAMPLES) ** 0.5))
