"""Writing a file so that it appears whole or not at all. Standard library only."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_SAVED_AT_ONCE = 2**22
_DESCRIPTORS = Path("/proc/self/fd")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Gives a new file that takes the name `path` when the block ends without an error.

    Until then an earlier file of that name stays as it is. Many processes may replace one path at once, and the
    last to finish wins. Where files cannot be nameless, a sudden kill leaves a hidden `.part` file.
    """
    # A link is written through, as an ordinary write would do, and a rename works only within one file system.
    destination = Path(os.path.realpath(path))
    # The name is not made from the destination's, which may already be as long as a name can be.
    partial = destination.parent / f".gamutmap-{os.urandom(8).hex()}.part"
    nameless = _nameless_file(destination.parent)
    try:
        # Not tempfile, whose files only their owner can read.
        with nameless or partial.open("xb") as file:
            yield file
            file.flush()
            # Without this, a power cut can keep the rename and lose the data.
            os.fsync(file.fileno())
            if nameless:  # Any `src_dir_fd` makes it the call that follows the link.
                os.link(f"{_DESCRIPTORS}/{file.fileno()}", partial, src_dir_fd=file.fileno())
        partial.replace(destination)
    except BaseException:
        with suppress(OSError):
            partial.unlink()
        raise


def _nameless_file(folder: Path) -> BinaryIO | None:
    """One that vanishes however the process ends. Only Linux has them, and not on every file system."""
    if hasattr(os, "O_TMPFILE") and _DESCRIPTORS.is_dir():
        with suppress(OSError):
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None


def write_ahead(file: BinaryIO, data: memoryview) -> None:
    """Writes, and has the system start putting it on the disk, so that `replacing` has less to wait for."""
    start = file.tell()
    first, last = (place // _SAVED_AT_ONCE * _SAVED_AT_ONCE for place in (start, start + file.write(data)))
    if last > first and hasattr(os, "posix_fadvise"):
        with suppress(OSError):
            os.posix_fadvise(file.fileno(), first, last - first, os.POSIX_FADV_DONTNEED)
