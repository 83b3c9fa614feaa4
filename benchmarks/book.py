"""A book of A4 pages at 300 dpi as one PDF: whether memory stays flat, and time keeps in step with the pages."""

import argparse
import sys
import tempfile
from pathlib import Path

import peers
import pikepdf
import subjects
from PIL import ImageOps

A4 = 2480, 3508


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--pages", type=int, default=100)
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        folder, pictures = Path(name), list[Path]()
        for n, picture in enumerate(subjects.load(arguments.pictures, max(A4))):
            pictures.append(folder / f"{n}.jpg")
            ImageOps.fit(picture, A4).save(pictures[-1], quality=92, dpi=(300, 300))
        book = folder / "book.pdf"

        def cost_of(count: int) -> peers.Cost:
            pages = [pictures[n % len(pictures)] for n in range(count)]
            flags: peers.Command = ["--to", arguments.to, "--size", "A4", "--bleed", "3mm", "-o", book, "--force"]
            return peers.run([[sys.executable, "-m", "gamutmap", "map", *pages, *flags]])

        cost_of(2)  # It fills the cache.
        peers.print_heading("Pages", "Seconds", "CPU seconds a page", "Peak MB", "PDF, MB")
        for count in (max(arguments.pages // 10, 1), arguments.pages):
            cost = cost_of(count)
            with pikepdf.open(book) as pdf:
                if len(pdf.pages) != count:
                    sys.exit("Not every page was written.")
            figures = cost.megabytes, book.stat().st_size / 1e6
            peers.print_row(count, f"{cost.seconds:.0f}", f"{cost.cpu_seconds / count:.2f}", *map(round, figures))


if __name__ == "__main__":
    main()
