"""The engine's side of the dialog's soft proof. It runs the print's own pipeline, on a reduced picture or a window."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .colour.decoding import to_uint16
from .colour.icc import Profile
from .editor_image import EditorImage
from .gamut_warning import GRADES, Gauge, paint_warning
from .kernels import in_strips
from .mappers import Window
from .picture import Picture
from .pipeline import Print, solve, target_device
from .plan import Plan
from .proofing import Proofer
from .settings import Options

Kept = TypeVar("Kept")
Shown = NDArray[np.uint8]

_MOST_FITTED_PIXELS = 1_200_000
"""A larger view gets a picture of this size to enlarge, so that it too can follow a slider."""
_SAMPLES = 250_000
"""The shares that are out of gamut are counted on about this many pixels."""
_VEIL = 0.35


@dataclass(frozen=True)
class Look:
    """How to show the print. Nothing here changes it."""

    width: int
    height: int
    corner: tuple[int, int] | None = None
    """The left and top of a view at 100 %. Without one, the whole picture is fitted."""
    compare: str = "nothing"
    """Or "original", or "clipping"."""
    paper: bool = False
    ink_black: bool = False
    warn: bool = False
    screen: Profile | None = None
    exact: bool = False
    """Whether to wait for the method to study the whole picture. Otherwise a window may be mapped on its own."""


@dataclass(frozen=True, eq=False)
class Frame:
    window: Window
    """The part of the picture that it shows."""
    after: Shown
    before: Shown | None
    is_draft: bool


class Preview:
    """Keeps the last result of each step, so that a change redoes only the steps that depend on it."""

    def __init__(self, image: EditorImage) -> None:
        self.image = image
        self._kept: dict[str, tuple[object, Any]] = {}

    def frame(self, plan: Plan, look: Look) -> Frame:
        """`plan` is the image's own, for a device result with a profile."""
        window, size = _framing(plan.picture, look)
        is_reduced = size != (window[1].stop - window[1].start, window[0].stop - window[0].start)
        is_whole = size[::-1] == plan.picture.pixels.shape[:2]
        place = _source(plan), window, size
        part = self._keep("part", place, lambda: _cut(plan.picture, window, size))
        lighting = look.paper, look.ink_black, look.screen and look.screen.digest
        assert plan.output
        proof = Proofer(plan.output, paper=look.paper, ink_black=look.ink_black, screen=look.screen)
        paper = proof(np.full((1, 1, plan.output.channels), float(plan.output.model != "cmyk")))

        def on_paper(shown: Shown) -> Shown:
            return shown if part.alpha is None else _blend(paper, shown, to_uint16(part.alpha) / np.float32(65535))

        def alone(options: Options) -> NDArray[Any]:
            return _values(solve(replace(plan, picture=part, options=options)), _all_of(part))

        def original() -> Shown:
            return Proofer(plan.source, ink_black=True, screen=look.screen).whole(part.pixels)

        job = _source(plan), plan.record()
        in_context = not is_reduced and (look.exact or is_whole or self._has("mapping", job))

        def printed() -> NDArray[Any]:
            if in_context:
                return _values(self._keep("mapping", job, lambda: solve(plan)), window)
            return alone(plan.options)

        after = proof.whole(self._keep("print", (job, place, in_context), printed))
        if look.warn and (gauge := _gauge(plan)):
            key = place, gauge.gamut.key
            after = paint_warning(after, self._keep("distances", key, lambda: gauge(_pick(plan.picture.pixels, place))))
        if self.image.selection is not None:
            veiled = (self._keep("veiled", (place, lighting), original) * _VEIL + 70).astype(np.uint8)
            after = _blend(veiled, after, _pick(self.image.selection, place) / np.float32(255))

        before = None
        if look.compare == "original":
            before = self._keep("original", (place, lighting), original)
        elif look.compare == "clipping":
            plain = Options.checked("hpminde", ink_limit=plan.options.ink_limit, depth=plan.depth)
            key = place, replace(plan, options=plain).record()
            before = proof.whole(self._keep("clipped", key, lambda: alone(plain)))
        return Frame(
            window, on_paper(after), None if before is None else on_paper(before), not (is_reduced or in_context)
        )

    def shares(self, plan: Plan) -> dict[str, float] | None:
        """The per cent of the whole picture in each of the warning's grades."""
        if (gauge := _gauge(plan)) is None:
            return None

        def count() -> dict[str, float]:
            # Single pixels, as an average of colours is duller than they are.
            picture = plan.picture
            step = max(1, round((picture.pixels.shape[0] * picture.pixels.shape[1] / _SAMPLES) ** 0.5))
            distances = gauge(picture.pixels[::step, ::step])
            seen = distances.ravel() if picture.alpha is None else distances[picture.alpha[::step, ::step] > 0]
            counts = np.bincount(np.searchsorted(list(GRADES.values()), seen), minlength=len(GRADES) + 1)
            return dict(zip(GRADES, (100 * counts[1:] / max(seen.size, 1)).tolist(), strict=True))

        return self._keep("shares", (_source(plan), gauge.gamut.key), count)

    def _has(self, step: str, key: object) -> bool:
        return step in self._kept and self._kept[step][0] == key

    def _keep(self, step: str, key: object, make: Callable[[], Kept]) -> Kept:
        if not self._has(step, key):
            self._kept.pop(step, None)  # A mapping can hold a whole picture, so two must not be alive at once.
            self._kept[step] = key, make()
        return self._kept[step][1]


def _source(plan: Plan) -> str:
    return "finished" if plan.options.custom else "original"


def _gauge(plan: Plan) -> Gauge | None:
    """A finished picture's values are made for a conversion, so measuring them as they are would mislead."""
    if plan.target.profile is None or plan.options.custom:
        return None
    return Gauge(plan.source, target_device(plan.target.profile, plan.options.ink_limit))


def _values(mapping: Print, window: Window) -> NDArray[Any]:
    rows, columns = window
    assert mapping.plan.output
    shape = rows.stop - rows.start, columns.stop - columns.start, mapping.plan.output.channels
    values = np.empty(shape, f"uint{mapping.plan.depth}")

    def fill(strip: slice) -> None:
        values[strip] = mapping.values((slice(rows.start + strip.start, rows.start + strip.stop), columns))

    in_strips(fill, shape)
    return values


def _framing(picture: Picture, look: Look) -> tuple[Window, tuple[int, int]]:
    """The window to show, and the width and height to show it at."""
    height, width, _ = picture.pixels.shape
    if look.corner is None:
        scale = min(1, look.width / width, look.height / height, (_MOST_FITTED_PIXELS / (width * height)) ** 0.5)
        return _all_of(picture), (max(1, round(width * scale)), max(1, round(height * scale)))
    across, down = min(look.width, width), min(look.height, height)
    left, top = min(max(look.corner[0], 0), width - across), min(max(look.corner[1], 0), height - down)
    return (slice(top, top + down), slice(left, left + across)), (across, down)


def _all_of(picture: Picture) -> Window:
    return slice(0, picture.pixels.shape[0]), slice(0, picture.pixels.shape[1])


def _cut(picture: Picture, window: Window, size: tuple[int, int]) -> Picture:
    def cut(plane: NDArray[Any]) -> NDArray[Any]:
        if plane.shape == size[::-1]:
            return plane
        small = np.asarray(Image.fromarray(plane.astype(np.float32)).resize(size, Image.Resampling.BOX))
        return small if plane.dtype.kind == "f" else np.rint(small).astype(plane.dtype)

    pixels = np.dstack([cut(plane) for plane in np.moveaxis(picture.pixels[window], -1, 0)])
    return replace(picture, pixels=pixels, alpha=None if picture.alpha is None else cut(picture.alpha[window]))


def _pick(values: NDArray[Any], place: tuple[str, Window, tuple[int, int]]) -> NDArray[Any]:
    """The one pixel in the middle of each that is shown."""
    _, window, size = place
    rows, columns = (
        span.start + ((np.arange(count) + 0.5) * (span.stop - span.start) / count).astype(int)
        for span, count in zip(window, size[::-1], strict=True)
    )
    return values[np.ix_(rows, columns)]


def _blend(under: Shown, over: Shown, share: NDArray[Any]) -> Shown:
    return (under + share[..., None] * (over.astype(np.float32) - under) + 0.5).astype(np.uint8)
