"""How quickly the dialog's preview follows the strength slider on a 24-megapixel picture.

It needs no GIMP: it drives the real worker through the dialog's own previewer, from the change of a setting to the
frame's arrival. Only GTK's drawing of that frame is left out. It exits with 1 if a median is over the limit.

    python benchmarks/preview.py
"""

import statistics
import sys
import time
from dataclasses import replace
from queue import SimpleQueue

import numpy as np
from PIL import Image

from gamut_plugin.editor.previewer import Previewer
from gamut_plugin.editor.protocol import Frame, Hold, Look, Preview
from gamut_plugin.errors import GamutmapError
from gamutmap.scene import draw_scene

WIDTH, HEIGHT = 6000, 4000
LIMIT = 0.3
"""Seconds."""
VIEW = Look(width=820, height=560, compare="original")
"""As the dialog opens."""
STRENGTHS = range(15, 200, 20)


def picture() -> Hold:
    rgba = np.asarray(Image.fromarray(draw_scene()).resize((WIDTH, HEIGHT)).convert("RGBA")) * np.uint16(257)
    return Hold(width=WIDTH, height=HEIGHT, model="rgb", type="uint16", original=rgba.tobytes())


def main() -> int:
    answers: SimpleQueue[Frame | GamutmapError] = SimpleQueue()
    with Previewer(sys.executable) as previewer:
        previewer.start(picture(), lambda asked, answer: answers.put(answer), lambda stage, done: None, lambda _: None)

        def follow(strength: int, corner: tuple[int, int] | None) -> list[float]:
            """Seconds to the first frame, and to the exact one if that was a draft."""
            job = Preview(options={"target": "coated", "strength": strength}, look=replace(VIEW, corner=corner))
            start, times = time.perf_counter(), []
            previewer.want(job)
            while True:
                if isinstance(answer := answers.get(), GamutmapError):
                    raise answer
                if answer.after:
                    times.append(time.perf_counter() - start)
                    if not answer.is_draft:
                        return times

        medians = []
        for name, corner in (("Fit", None), ("100 %", (1800, 1500))):
            follow(90, corner)  # Compiles, bakes and reduces the picture.
            runs = [follow(strength, corner) for strength in STRENGTHS]
            first, exact = [run[0] for run in runs], statistics.median(run[-1] for run in runs)
            medians.append(statistics.median(first))
            print(f"{name:6} median {medians[-1]:.2f} s, slowest {max(first):.2f} s; final frame after {exact:.2f} s")
    print(f"The limit is {LIMIT} s.")
    return int(max(medians) > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
