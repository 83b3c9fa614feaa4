"""Time and memory on the files that people have, JPEG, PNG and compressed TIFF, beside libvips."""

import argparse
import sys
import tempfile
from pathlib import Path

import imagecodecs
import peers
import subjects
import tifffile
from PIL import ExifTags, Image

RUNS = 3


def make_inputs(pictures: list[Image.Image], megapixels: float, folder: Path) -> dict[str, tuple[Path, str]]:
    """Each one's file, and the suffix of its result."""
    deep = subjects.mosaic(pictures, megapixels)
    shallow, turned = Image.fromarray((deep >> 8).astype("u1")), Image.Exif()
    turned[ExifTags.Base.Orientation] = 6
    shallow.save(folder / "in.jpg", quality=92)
    shallow.save(folder / "turned.jpg", quality=92, exif=turned)
    (folder / "in.png").write_bytes(imagecodecs.png_encode(deep, level=1))
    tifffile.imwrite(folder / "in.tif", deep, photometric="rgb", compression="lzw", predictor=True)
    return {
        "JPEG to JPEG": (folder / "in.jpg", ".jpg"),
        "Turned JPEG to JPEG": (folder / "turned.jpg", ".jpg"),
        "16-bit PNG to PNG, for inkjet": (folder / "in.png", ".png"),
        "16-bit LZW TIFF to TIFF": (folder / "in.tif", ".tif"),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--megapixels", type=float, default=24)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        inputs = make_inputs(subjects.load(arguments.pictures, 2000), arguments.megapixels, folder)
        peers.print_heading("Job", "Seconds / libvips", "CPU / libvips", "Peak MB", "libvips' MB")
        for job, (picture, suffix) in inputs.items():
            printer = subjects.save_printer("inkjet" if suffix == ".png" else arguments.to, folder)
            out = folder / f"out{suffix}"
            ours: peers.Command = [
                sys.executable,
                "-m",
                "gamutmap",
                "map",
                picture,
                "--to",
                printer,
                "-o",
                out,
                "--force",
            ]
            saved, depth = (f"{out}[Q=97]", 8) if suffix == ".jpg" else (str(out), 16)
            options = "--input-profile=srgb", "--intent=relative", "--black-point-compensation", f"--depth={depth}"
            theirs: peers.Command = ["vips", "icc_transform", picture, saved, printer, *options]
            pairs = [(peers.run([ours]), peers.run([theirs])) for _ in range(RUNS)]
            mine, peer = (min(costs, key=lambda cost: cost.cpu_seconds) for costs in zip(*pairs, strict=True))
            ratios = f"{mine.seconds / peer.seconds:.2f}", f"{mine.cpu_seconds / peer.cpu_seconds:.2f}"
            peers.print_row(job, *ratios, f"{mine.megabytes:.0f}", f"{peer.megabytes:.0f}")


if __name__ == "__main__":
    main()
