"""How quickly the dialog's proof follows each control, for 24 megapixels that are resampled and sharpened for A3.

It needs no GIMP: it drives the real worker through the dialog's own previewer, from the change of a setting to the
frame's arrival. Only GTK's drawing of that frame is left out. It exits with 1 if a median is over the limit.

    python benchmarks/preview.py [TARGET]
"""

import statistics
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from queue import SimpleQueue
from typing import Any

import numpy as np
from PIL import Image

from gamut_plugin.editor.previewer import Previewer
from gamut_plugin.editor.protocol.images import Hold
from gamut_plugin.editor.protocol.proofs import Frame, Look, Preview
from gamut_plugin.errors import GamutmapError
from gamut_plugin.options import DECLARED
from gamut_plugin.options.kinds import Number
from gamut_plugin.worker.warm_up import warm_up
from gamutmap.scene import draw_scene

WIDTH, HEIGHT = 6000, 4000
LIMIT = 0.3
"""Seconds."""
PAGE = {"size": "A3", "fit": "fill", "bleed": "3mm", "dpi": 360, "sharpen": "glossy"}
FITTED = Look(width=876, height=520, compare="relative")
"""As the dialog opens on a screen of 1366 by 768."""
CLOSE = replace(FITTED, corner=(1800, 1500))
PAUSE = 0.3
"""Seconds between changes. The worker has then begun on the exact frame, and must first drop that."""
FIRST_LOOK = 5
"""Seconds in which a user takes in the first proof, and the worker bakes a new printer's other tables."""
TRIALS = 5

Change = tuple[dict[str, Any], Look]


def picture() -> Hold:
    rgba = np.asarray(Image.fromarray(draw_scene()).resize((WIDTH, HEIGHT)).convert("RGBA")) * np.uint16(257)
    return Hold(width=WIDTH, height=HEIGHT, model="rgb", type="uint16", original=rgba.tobytes())


def cases() -> Iterator[tuple[str, list[Change]]]:
    """Each with its changes, which are made in turn."""
    for keyword, option in DECLARED.items():
        if option.stage == "mapper" and isinstance(kind := option.kind, Number):
            values = np.linspace(kind.low, kind.high, TRIALS + 2)[1:-1].round() + 1
            for name, look in (("fitted", FITTED), ("at 100 %", CLOSE)):
                yield f"{option.name}, {name}", [({keyword: value}, look) for value in values.tolist()]
    yield "drag of the crop", [({"anchor": f"{47.5 + step},50"}, FITTED) for step in range(TRIALS)]
    yield "border", [({"border": f"{5 + step}mm"}, FITTED) for step in range(TRIALS)]
    yield "pan at 100 %", [({}, replace(CLOSE, corner=(900 * step, 600 * step))) for step in range(TRIALS)]
    yield "zoom", [({}, replace(CLOSE, zoom=2 ** (-step / 2))) for step in range(TRIALS, -1, -1)]
    views: list[dict[str, Any]] = [{"show": show} for show in ("warning", "ink-map", "black")]
    views += [{"compare": "original"}, {"paper": True}, {"screen_black": True}, {"width": FITTED.width // 2}]
    yield "another view", [({}, replace(FITTED, **view)) for view in views]


def main(target: str = "coated") -> int:
    warm_up(lambda stage, done: None)  # As installing the plug-in does.
    answers: SimpleQueue[tuple[Preview, Frame | GamutmapError]] = SimpleQueue()
    with Previewer(sys.executable) as previewer:
        previewer.start(picture(), lambda *both: answers.put(both), lambda stage, done: None, lambda _: None)

        def follow(options: dict[str, Any], look: Look) -> float:
            """Seconds to the first frame of the change."""
            start = time.perf_counter()
            ticket = previewer.want(Preview(options={"target": target} | PAGE | options, look=look))
            while (answer := answers.get())[0].ticket != ticket:
                pass
            seconds = time.perf_counter() - start
            if isinstance(answer[1], GamutmapError):
                raise answer[1]
            time.sleep(PAUSE if answer[1].is_draft else 0)
            return seconds

        print(f"The first frame took {follow({}, FITTED):.1f} s.")
        time.sleep(FIRST_LOOK)
        medians = []
        for name, changes in cases():
            follow({}, changes[0][1] if changes[0][0] else FITTED)
            times = [follow(*change) for change in changes]
            medians.append(statistics.median(times))
            print(f"{name:22} median {medians[-1]:.2f} s, slowest {max(times):.2f} s")
    print(f"The limit is {LIMIT} s.")
    return int(max(medians) > LIMIT)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
