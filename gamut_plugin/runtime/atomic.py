"""Writing a file so that it appears whole or not at all. Standard library only."""

import os
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_SAVING_SECONDS = 0.1
_HELD_OPEN = 5, 32, 33
"""Windows' errors: access denied, sharing violation and lock violation."""
_PAUSES = 0.05, 0.15, 0.4, 1.0
"""In seconds."""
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
            with _saving_meanwhile(file):
                yield file
            file.flush()
            # Without this, a power cut can keep the rename and lose the data.
            os.fsync(file.fileno())
            if nameless:  # Any `src_dir_fd` makes it the call that follows the link.
                os.link(f"{_DESCRIPTORS}/{file.fileno()}", partial, src_dir_fd=file.fileno())
        _rename_patiently(partial, destination)
    except BaseException:
        with suppress(OSError):
            partial.unlink()
        raise


def is_held_open(error: OSError) -> bool:
    """Whether it is Windows' refusal to replace a file that another program has open."""
    return getattr(error, "winerror", None) in _HELD_OPEN


def check_replaceable(path: Path) -> None:
    """Raises now what Windows would raise at the end, if a viewer holds the file. Elsewhere it does nothing."""
    try:
        _rename_patiently(path, path)
    except OSError as error:
        if is_held_open(error):
            raise


def _rename_patiently(source: Path, destination: Path) -> None:
    """Virus scanners, thumbnailers and cloud folders open a file for a moment."""
    for pause in _PAUSES:
        try:
            source.replace(destination)
            return
        except OSError as error:
            if not is_held_open(error):
                raise
        time.sleep(pause)
    source.replace(destination)


def _nameless_file(folder: Path) -> BinaryIO | None:
    """One that vanishes however the process ends. Only Linux has them, and not on every file system."""
    if hasattr(os, "O_TMPFILE") and _DESCRIPTORS.is_dir():
        with suppress(OSError):
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None


@contextmanager
def _saving_meanwhile(file: BinaryIO) -> Iterator[None]:
    """Puts what has been written so far on the disk, so that there is little to wait for at the end."""
    ended, descriptor = threading.Event(), file.fileno()

    def save() -> None:
        while not ended.wait(_SAVING_SECONDS):
            os.fsync(descriptor)

    with ThreadPoolExecutor(1) as pool:
        try:
            saving = pool.submit(save)
            yield
        finally:
            ended.set()
    saving.result()  # The system reports a failed write only once.
