"""Names for results that take several files, as the pages of a document do in a format that holds one picture."""

import re
from pathlib import Path


def numbered(path: Path, number: int, count: int) -> Path:
    """The number has as many digits as the count, so that any program sorts the files in order."""
    return path.with_stem(f"{path.stem}-{number:0{len(str(count))}}")


def unnumbered(path: Path) -> Path:
    return path.with_name(re.sub(r"(?<=.)-[0-9]+$", "", path.stem) + path.suffix)
