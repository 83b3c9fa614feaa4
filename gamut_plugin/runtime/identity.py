"""Whether two names mean one file. Standard library only."""

import os
from collections.abc import Hashable
from pathlib import Path


def identity(path: Path) -> Hashable | None:
    """The same for every name and link of one file, and None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Some cloud and network drives number every file 0. They have no hard links, and ignore letter case.
    return os.path.realpath(path).casefold()
