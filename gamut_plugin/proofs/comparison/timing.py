"""Times a method as it runs from day to day, with its code compiled and its tables baked."""

import time
from dataclasses import replace

from ...engine.pipeline import Print
from ...picture.picture import Picture
from ...picture.windows import whole
from ...runtime.progress import MAPPING, Callback, is_first_use, reporting_to

_REHEARSAL_SIDE = 64


def timed_print(print_: Print, name: str, progress: Callback | None) -> tuple[Picture, float]:
    """The print, and the seconds that it took. `name` goes before each stage that is reported."""
    rehearsing, prepared = True, False

    def watch(stage: str, done: float) -> None:
        nonlocal prepared
        preparing = is_first_use(stage)
        prepared |= preparing
        if progress and (preparing or not rehearsing):
            progress(f"{name}: {stage}", done)

    small = print_.plan.changed(size=None, border=None, bleed=None, dpi=None, spine=None)
    _printed(Print(small, _thumbnail(print_.picture)), watch)
    rehearsing, prepared, start = False, False, time.perf_counter()
    printed = _printed(print_, watch)
    if prepared:  # The whole picture needed something that its thumbnail did not.
        del printed
        start = time.perf_counter()
        printed = _printed(print_, watch)
    return printed, time.perf_counter() - start


def _printed(print_: Print, progress: Callback) -> Picture:
    with reporting_to(progress):
        return print_.render().loaded(MAPPING)


def _thumbnail(picture: Picture) -> Picture:
    sparse = tuple(slice(None, None, max(1, side // _REHEARSAL_SIDE)) for side in picture.pixels.shape[:2])
    return replace(picture, pixels=whole(picture.pixels)[sparse].copy(), alpha=None)
