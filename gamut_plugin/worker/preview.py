"""The engine's side of the dialog's soft proof. It runs the print's own pipeline, on a reduced picture or a window."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..colour.decoding import to_uint16
from ..colour.icc import Profile
from ..editor.protocol import Frame, Look
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..files import Picture
from ..proofs.screen import Proofer
from ..proofs.warning import GRADE_COLOURS, GRADES, Gauge, paint_warning
from ..runtime.windows import Window, all_of, cropped, whole
from .image import EditorImage

Kept = TypeVar("Kept")
Shown = NDArray[np.uint8]

_MOST_FITTED_PIXELS = 1_200_000
"""A larger view gets a picture of this size to enlarge, so that it too can follow a slider."""
_SAMPLES = 250_000
"""The shares that are out of gamut are counted on about this many pixels."""
_VEIL = 0.35


class Previews:
    """Keeps the last result of each step, so that a change redoes only the steps that depend on it."""

    def __init__(self, image: EditorImage) -> None:
        self.image = image
        self._kept: dict[str, tuple[object, Any]] = {}

    def frame(self, print_: Print, look: Look, screen: Profile | None) -> Frame:
        """`print_` is the image's own, for a device result with a profile."""
        plan, page, output = print_.plan, print_.page, print_.output
        assert output
        window, size = _framing(page, look)
        is_reduced = size != (window[1].stop - window[1].start, window[0].stop - window[0].start)
        is_whole = size[::-1] == page.pixels.shape[:2]
        place = print_.is_mapped, window, size
        part = self._keep("part", place, lambda: _cut(page, window, size))
        lighting = look.paper, look.ink_black, screen and screen.digest
        proof = Proofer(output, paper=look.paper, ink_black=look.ink_black, screen=screen)
        paper = proof(np.full((1, 1, output.channels), float(output.model != "cmyk")))

        def on_paper(shown: Shown) -> bytes:
            if part.alpha is not None:
                shown = _blend(paper, shown, to_uint16(whole(part.alpha)) / np.float32(65535))
            return shown.tobytes()

        def alone(plan: Plan, *, is_mapped: bool = False) -> NDArray[Any]:
            return whole(Print(plan, part, is_mapped=is_mapped).render().pixels)

        def original() -> Shown:
            return Proofer(print_.source, ink_black=True, screen=screen).whole(part.pixels)

        job = print_.is_mapped, print_.record().text
        in_context = not is_reduced and (look.exact or is_whole or self._has("mapping", job))

        def printed() -> NDArray[Any]:
            if in_context:
                return whole(cropped(self._keep("mapping", job, print_.render).pixels, window))
            return alone(plan, is_mapped=print_.is_mapped)

        after, gauge = proof.whole(self._keep("print", (job, place, in_context), printed)), _gauge(print_)
        if look.warn and gauge:
            key = place, gauge.gamut.key
            after = paint_warning(after, self._keep("distances", key, lambda: gauge(_pick(whole(page.pixels), place))))
        if self.image.selection is not None:
            veiled = (self._keep("veiled", (place, lighting), original) * _VEIL + 70).astype(np.uint8)
            after = _blend(veiled, after, _pick(self.image.selection, place) / np.float32(255))

        before = None
        if look.compare == "original":
            before = self._keep("original", (place, lighting), original)
        elif look.compare == "clipping":
            plain = plan.changed(method="hpminde", strength=None)
            before = proof.whole(
                self._keep("clipped", (place, plain.target.digest, plain.options), lambda: alone(plain))
            )
        rows, columns = window
        return Frame(
            notes=[*print_.notes, *plan.notes],
            only_converts=print_.is_mapped,
            after=on_paper(after),
            before=None if before is None else on_paper(before),
            size=size,
            window=[columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start],
            is_draft=not (is_reduced or in_context),
            grades=self._keep("grades", gauge.gamut.key, lambda: _grades(page, gauge)) if gauge else None,
        )

    def _has(self, step: str, key: object) -> bool:
        return step in self._kept and self._kept[step][0] == key

    def _keep(self, step: str, key: object, make: Callable[[], Kept]) -> Kept:
        if not self._has(step, key):
            self._kept.pop(step, None)  # A mapping can hold a whole picture, so two must not be alive at once.
            self._kept[step] = key, make()
        return self._kept[step][1]


def _gauge(print_: Print) -> Gauge | None:
    """A finished picture's values are made for a conversion, so measuring them as they are would mislead."""
    plan = print_.plan
    if plan.target.profile is None or print_.is_mapped:
        return None
    return Gauge(print_.source, plan.target.device(plan.options.ink_limit))


def _grades(picture: Picture, gauge: Gauge) -> list[tuple[str, list[int], float]]:
    # Single pixels, as an average of colours is duller than they are.
    step = max(1, round((picture.pixels.shape[0] * picture.pixels.shape[1] / _SAMPLES) ** 0.5))
    distances = gauge(whole(picture.pixels)[::step, ::step])
    seen = distances.ravel() if picture.alpha is None else distances[whole(picture.alpha)[::step, ::step] > 0]
    counts = np.bincount(np.searchsorted(list(GRADES.values()), seen), minlength=len(GRADES) + 1)
    return list(zip(GRADES, GRADE_COLOURS.tolist(), (100 * counts[1:] / max(seen.size, 1)).tolist(), strict=True))


def _framing(picture: Picture, look: Look) -> tuple[Window, tuple[int, int]]:
    """The window to show, and the width and height to show it at."""
    height, width, _ = picture.pixels.shape
    if look.corner is None:
        scale = min(1, look.width / width, look.height / height, (_MOST_FITTED_PIXELS / (width * height)) ** 0.5)
        return all_of(picture.pixels), (max(1, round(width * scale)), max(1, round(height * scale)))
    across, down = min(look.width, width), min(look.height, height)
    left, top = min(max(look.corner[0], 0), width - across), min(max(look.corner[1], 0), height - down)
    return (slice(top, top + down), slice(left, left + across)), (across, down)


def _cut(picture: Picture, window: Window, size: tuple[int, int]) -> Picture:
    def cut(plane: NDArray[Any]) -> NDArray[Any]:
        if plane.shape == size[::-1]:
            return plane
        small = np.asarray(Image.fromarray(plane.astype(np.float32)).resize(size, Image.Resampling.BOX))
        return small if plane.dtype.kind == "f" else np.rint(small).astype(plane.dtype)

    pixels = np.dstack([cut(plane) for plane in np.moveaxis(picture.pixels[window], -1, 0)])
    return replace(picture, pixels=pixels, alpha=None if picture.alpha is None else cut(picture.alpha[window]))


def _pick(values: NDArray[Any], place: tuple[bool, Window, tuple[int, int]]) -> NDArray[Any]:
    """The one pixel in the middle of each that is shown."""
    _, window, size = place
    rows, columns = (
        span.start + ((np.arange(count) + 0.5) * (span.stop - span.start) / count).astype(int)
        for span, count in zip(window, size[::-1], strict=True)
    )
    return values[np.ix_(rows, columns)]


def _blend(under: Shown, over: Shown, share: NDArray[Any]) -> Shown:
    return (under + share[..., None] * (over.astype(np.float32) - under) + 0.5).astype(np.uint8)
