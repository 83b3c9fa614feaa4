"""Makes a want of memory a `MemoryError`, as under a cap such as `ulimit -v`. Standard library only."""

import ctypes
import mmap
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_LARGEST_LIBRARY = 200
"""In MB. It is LLVM."""
_SYMPTOMS = re.compile("shared object|load library|start new thread")
_M_ARENA_MAX = -8


def require(megabytes: int) -> None:
    """For use before a library that would end the process if it ran out, as LLVM and GLib do. No page is touched."""
    try:
        mmap.mmap(-1, megabytes << 20, access=mmap.ACCESS_COPY).close()
    except OSError as error:
        raise MemoryError from error


@contextmanager
def shortages_as_such() -> Iterator[None]:
    """A library that there is no room for is reported as missing, and a thread as one that cannot start."""
    try:
        yield
    except (ImportError, OSError, RuntimeError) as error:
        if isinstance(error, ImportError) or _SYMPTOMS.search(str(error)):
            require(_LARGEST_LIBRARY)
        raise


def spare_address_space() -> None:
    """glibc reserves 64 MB for each thread that allocates, which counts against a cap though it is never used."""
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            share_one_heap()


def share_one_heap() -> None:
    """glibc gives each thread a heap of its own, and keeps what is freed in one from the threads that use another."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # Another C library.
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
