"""Time and peak memory of the whole command on a 16-bit TIFF, beside lcms2, libvips and ArgyllCMS in the same run."""

import argparse
import os
import sys
import tempfile
import time
from collections import deque
from pathlib import Path

import peers
import subjects

from gamut_plugin.engine.pipeline import Print
from gamut_plugin.engine.plan import Plan
from gamut_plugin.files import read_picture
from gamut_plugin.options import METHODS, Options
from gamut_plugin.picture.windows import Pixels, strips

_SLOW = 5.0
"""What takes longer than this many seconds is run only once."""


def middle_cost(commands: list[peers.Command], runs: int) -> peers.Cost:
    costs = [peers.run(commands)]
    costs += [peers.run(commands) for _ in range(runs - 1) if costs[0].seconds < _SLOW]
    return sorted(costs, key=lambda cost: cost.seconds)[len(costs) // 2]


def pass_seconds(mapping: Pixels, threads: int) -> float:
    """The pass over every pixel alone: the best of three."""
    os.environ["GAMUTMAP_THREADS"] = str(threads)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        deque(strips(mapping), 0)
        times.append(time.perf_counter() - start)
    del os.environ["GAMUTMAP_THREADS"]
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--methods", default=",".join(METHODS), help="(default: all)")
    parser.add_argument("--megapixels", type=float, default=24)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only-lcms", action="store_true", help="leave out the other peers")
    arguments = parser.parse_args()
    pictures, methods = subjects.load(arguments.pictures, 1200), arguments.methods.split(",")
    converters = peers.installed_peers()
    converters = {peers.BASELINE: converters[peers.BASELINE]} if arguments.only_lcms else converters

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        printer, out = subjects.save_printer(arguments.to, folder), folder / "out.tif"
        small = subjects.save(subjects.mosaic(pictures, 2), folder / "small.tif")
        large = subjects.save(subjects.mosaic(pictures, arguments.megapixels), folder / "large.tif")
        baseline = None
        peers.print_heading("", "Seconds", "Times lcms2", "Peak MB")
        for maker in (*converters, *methods):
            converter = converters.get(maker) or peers.gamutmap(maker)
            if maker not in converters:
                peers.run(converter(small, printer, out))  # Compiling and baking happen only once.
            cost = middle_cost(list(converter(large, printer, out)), arguments.runs)
            baseline = baseline or cost.seconds
            label = maker if maker in converters else f"`{maker}`"
            peers.print_row(label, f"{cost.seconds:.2f}", f"{cost.seconds / baseline:.1f}", f"{cost.megabytes:.0f}")

        mapping = Print(Plan.of(Options().changed(target=printer)), read_picture(large)).render().pixels
        one, two = pass_seconds(mapping, 1), pass_seconds(mapping, 2)
    print(
        f"\nauto's pass over the pixels: {one:.2f} s on one thread, {two:.2f} s on two, {one / two:.2f} times as fast"
    )
    print(f"gamutmap --help: {middle_cost([[sys.executable, '-m', 'gamutmap', '--help']], 5).seconds:.2f} s")


if __name__ == "__main__":
    main()
