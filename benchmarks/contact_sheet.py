"""A contact sheet of many 24-megapixel JPEGs, beside vipsthumbnail making thumbnails of the same size from them."""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

import peers
import subjects
from PIL import ImageOps

CAMERA = 6000, 4000
PIECE, PIECE_PIXELS = "36x24mm", 425
MOST_MEGABYTES, MOST_TIMES_THE_PEER = 500, 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--count", type=int, default=200)
    arguments = parser.parse_args()
    if not shutil.which("vipsthumbnail"):
        sys.exit("vipsthumbnail is not installed, and the time is a ratio to it. On Debian it is in libvips-tools.")

    with tempfile.TemporaryDirectory() as name:
        folder, originals = Path(name), list[Path]()
        for n, picture in enumerate(subjects.load(arguments.pictures, max(CAMERA))):
            originals.append(folder / f"{n}.jpg")
            ImageOps.fit(picture, CAMERA).save(originals[-1], quality=95)
        (shoot := folder / "shoot").mkdir()
        pictures = [shoot / f"IMG_{n:04}.jpg" for n in range(arguments.count)]
        for n, path in enumerate(pictures):
            os.link(originals[n % len(originals)], path)
        ours: peers.Command = [sys.executable, "-m", "gamutmap", "map", "--to", arguments.to, "--size", PIECE]
        ours += ["--sheet", "A4", "--captions", "-o", folder / "contacts.pdf", "--force"]
        peers.run([[*ours, *originals]])  # It fills the cache.
        peer = peers.run([["vipsthumbnail", *pictures, "--size", str(PIECE_PIXELS), "-o", folder / "small-%s.jpg"]])
        cost = peers.run([[*ours, shoot]])
        print(f"The JPEGs have {sum(path.stat().st_size for path in pictures) / len(pictures) / 1e6:.1f} MB each.\n")
    peers.print_heading("Program", "Seconds", "CPU seconds", "Peak MB", "Times vipsthumbnail")
    for title, each in (("vipsthumbnail", peer), ("gamutmap", cost)):
        ratio = f"{each.seconds / peer.seconds:.2f}"
        peers.print_row(title, f"{each.seconds:.1f}", f"{each.cpu_seconds:.1f}", round(each.megabytes), ratio)
    if cost.megabytes >= MOST_MEGABYTES or cost.seconds > MOST_TIMES_THE_PEER * peer.seconds:
        sys.exit(f"The bounds are {MOST_MEGABYTES} MB and {MOST_TIMES_THE_PEER} times vipsthumbnail.")


if __name__ == "__main__":
    main()
