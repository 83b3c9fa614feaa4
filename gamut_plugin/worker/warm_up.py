"""Compiles ahead all that the default method needs, by running everyday jobs on a tiny picture.

numba compiles a kernel for each set of argument types, so the jobs differ in depth, in colour model and in their page.
"""

import tempfile
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from .. import api
from ..editor.protocol.images import Hold
from ..editor.protocol.proofs import INK_VIEWS, Look
from ..engine.plan import Plan
from ..options import Options
from ..runtime import cache
from ..runtime.progress import COMPILING, Callback, is_first_use, reporting_to
from .image import EditorImage
from .preview import Previews

_PRESS = "coated"
_WIDTH, _HEIGHT = 256, 160
_PAGE: dict[str, Any] = {"size": "30x20mm", "bleed": "1mm", "dpi": 300, "sharpen": "matte"}
_FIRST_SHARE = 0.55
"""Of the whole time: what the first job takes, as the others reuse most of its kernels."""
_STEP = 0.015
"""A job's length is unknown, so each of its reports takes the bar this share of the way to the job's end."""


def warm_up(progress: Callback) -> None:
    """`progress` is called only while there is something to compile or to bake."""
    if cache.why_unwritable():
        return
    done = end = 0.0

    def advance(stage: str, _: float) -> None:
        nonlocal done
        if is_first_use(stage):
            done += _STEP * (end - done)
            progress(COMPILING, done)

    with tempfile.TemporaryDirectory(prefix="gamutmap-") as folder, reporting_to(advance):
        jobs = _jobs(Path(folder), advance)
        for job, share in zip(jobs, np.linspace(_FIRST_SHARE, 1, len(jobs)).tolist(), strict=True):
            done, end = end, share
            job()


def _jobs(folder: Path, progress: Callback) -> list[Callable[[], object]]:
    shallow = _artwork()
    deep, deep_file = shallow * np.uint16(257), folder / "deep.tif"
    tifffile.imwrite(deep_file, deep, photometric="rgb", compression="lzw")
    to_press: dict[str, Any] = {"target": _PRESS, "progress": progress}
    return [
        partial(api.map_image, shallow, **to_press),
        partial(_preview, shallow),
        partial(api.map_files, deep_file, format="jpeg", **to_press),
        partial(_preview, deep),
        partial(api.map_image, shallow, result="rgb", depth=16, **to_press),  # GIMP's mapped layer.
        *(partial(api.map_image, pixels, **_PAGE, **to_press) for pixels in (shallow, deep)),
        partial(api.proof, shallow, warn=True, plates=True, ink_map=True, **to_press),
        *(partial(api.check, pixels, **to_press) for pixels in (shallow, deep)),
    ]


def _artwork() -> NDArray[np.uint8]:
    """Vivid texture that does not fit a press, with black lettering and a broad black area on white."""
    picture = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    picture.paste(Image.fromarray(np.random.default_rng(0).integers(0, 256, (48, _WIDTH, 3), np.uint8)))
    draw = ImageDraw.Draw(picture)
    draw.text((8, 56), "Black lettering", "black", ImageFont.load_default(34))
    draw.rectangle((8, 108, 120, 152), "black")
    return np.array(picture)


def _preview(pixels: NDArray[Any]) -> None:
    """The dialog's views, fitted and at 100 %."""
    rgba = np.dstack((pixels, np.full_like(pixels[..., 0], np.iinfo(pixels.dtype).max)))
    hold = Hold(width=_WIDTH, height=_HEIGHT, model="rgb", type=pixels.dtype.name, original=rgba.tobytes())
    previews, plan = Previews(EditorImage.of(hold)), Plan.of(Options(target=_PRESS, brightness=1))
    for show, corner in product(("print", "warning", *INK_VIEWS), (None, (8, 8))):
        look = Look(width=_WIDTH // 2, height=_HEIGHT // 2, corner=corner, show=show, compare="relative", exact=True)
        previews.frame(plan, look, None)
