"""Makes a want of memory a `MemoryError`, as under a cap such as `ulimit -v`. Standard library only."""

import ctypes
import mmap
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_LARGEST_LIBRARY = 200
"""In MB. It is LLVM."""
_M_ARENA_MAX = -8


def require(megabytes: int) -> None:
    """For use before a library that would end the process if it ran out, as LLVM and GLib do. No page is touched."""
    try:
        mmap.mmap(-1, megabytes << 20, access=mmap.ACCESS_COPY).close()
    except OSError as error:
        raise MemoryError from error


@contextmanager
def shortages_as_such() -> Iterator[None]:
    """Without room, a library seems to be missing, and a thread cannot start. Neither error says why."""
    try:
        yield
    except (ImportError, OSError, RuntimeError) as error:
        if not getattr(error, "errno", None):
            require(_LARGEST_LIBRARY)
        raise


def share_one_heap() -> None:
    """glibc gives each thread a heap of its own, and keeps what is freed in one from the threads that use another."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # Another C library.
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
