"""A folder of JPEGs from an empty table cache: how busy the cores are, what is baked, and whether memory grows."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import peers
import subjects

SIZE = 2400, 1600


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--count", type=int, default=200)
    arguments = parser.parse_args()
    pictures = [picture.resize(SIZE) for picture in subjects.load(arguments.pictures, SIZE[0])]

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["GAMUTMAP_CACHE"] = str(tables := folder / "tables")
        peers.print_heading("Pictures", "Cache", "Seconds", "Cores busy", "Peak MB", "Tables fitted")
        few = max(arguments.count // 10, 1)
        for run, count in enumerate((few, few, arguments.count)):
            (inputs := folder / f"in-{run}").mkdir()
            for n in range(count):
                pictures[n % len(pictures)].save(inputs / f"{n:03}.jpg", quality=92)
            # A table that is baked again is a new file under the old name.
            before = {path.stat().st_ino for path in tables.glob("auto-*")}
            cost = peers.run([[sys.executable, "-m", "gamutmap", "map", inputs, "--to", arguments.to]])
            if len(list(inputs.glob("*.tif"))) != count:
                sys.exit("Not every picture was mapped.")
            baked = {path.stat().st_ino for path in tables.glob("auto-*")} - before
            busy, state = f"{cost.cpu_seconds / cost.seconds:.2f}", "filled" if run else "empty"
            peers.print_row(count, state, f"{cost.seconds:.1f}", busy, f"{cost.megabytes:.0f}", len(baked))


if __name__ == "__main__":
    main()
