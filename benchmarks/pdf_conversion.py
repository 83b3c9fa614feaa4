"""A book and a poster from PDF, beside Ghostscript's plain CMYK conversion and a picture of the poster's size.

The bounds are for a book of text with figures, of about 120 pages, and for an A0 poster from a browser.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import peers
import pikepdf
import subjects

MOST_MEGABYTES, LARGEST_BOOK = 700, 10e6
TIMES_GHOSTSCRIPT, TIMES_THE_PICTURE, TIMES_FOR_TWICE_THE_PAGES = 12, 2, 2.2
POSTER_DPI = 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--book", type=Path)
    parser.add_argument("--poster", type=Path)
    arguments, missed = parser.parse_args(), list[str]()
    if not (arguments.book or arguments.poster) or not shutil.which("gs"):
        sys.exit("It needs Ghostscript, and a PDF for --book or --poster.")

    with tempfile.TemporaryDirectory() as name:
        folder, result = Path(name), Path(name, "result.pdf")

        def ours(*given: Path | str) -> peers.Cost:
            return peers.run(
                [[sys.executable, "-m", "gamutmap", "map", *given, "--to", arguments.to, "-o", result, "--force"]]
            )

        def report(title: str, cost: peers.Cost, peer: peers.Cost | None = None, most_times: float = 0) -> None:
            times = f"{cost.seconds / peer.seconds:.2f}" if peer else ""
            figures = f"{cost.seconds:.1f}", f"{cost.cpu_seconds:.1f}", round(cost.megabytes)
            peers.print_row(title, *figures, f"{result.stat().st_size / 1e6:.1f}", times)
            if peer and (cost.seconds > most_times * peer.seconds or cost.megabytes >= MOST_MEGABYTES):
                missed.append(f"{title} may take {most_times} times as long as the row above, and {MOST_MEGABYTES} MB.")

        ours(arguments.book or arguments.poster, "--pages", "1")  # It fills the cache.
        peers.print_heading("Job", "Seconds", "CPU seconds", "Peak MB", "File, MB", "Times the row above")
        if book := arguments.book:
            peer = peers.run([["gs", "-q", "-sDEVICE=pdfwrite", "-sColorConversionStrategy=CMYK", "-o", result, book]])
            report("The book, by Ghostscript", peer)
            report("The book", once := ours(book), peer, TIMES_GHOSTSCRIPT)
            missed += [f"The book may come to {LARGEST_BOOK / 1e6:g} MB."] * (result.stat().st_size > LARGEST_BOOK)
            with pikepdf.open(book) as first, pikepdf.open(book) as second:
                for page in second.pages:
                    first.pages.append(page)
                first.save(twice := folder / "twice.pdf")
            report("Twice the book", ours(twice), once, TIMES_FOR_TWICE_THE_PAGES)
        if poster := arguments.poster:
            with pikepdf.open(poster) as pdf:
                left, bottom, right, top = (
                    round(float(side) / 72 * POSTER_DPI) for side in pdf.pages[0].mediabox.as_list()
                )
            photo = next(iter(subjects.load(arguments.pictures, 4000))).resize((right - left, top - bottom))
            photo.save(picture := folder / "poster.jpg", quality=90, dpi=(POSTER_DPI, POSTER_DPI))
            del photo
            report("A picture of the poster's size", peer := ours(picture))
            report("The poster", ours(poster), peer, TIMES_THE_PICTURE)
    if missed:
        sys.exit("\n".join(missed))


if __name__ == "__main__":
    main()
