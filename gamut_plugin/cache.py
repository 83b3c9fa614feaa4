"""Keeps baked tables and compiled kernels. Losing the cache only ever costs time."""

import contextlib
import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .atomic import replacing

FORMAT = 3
"""Raise this whenever a change alters what any table holds."""
LARGEST_BYTES = 2**30

Arrays = dict[str, NDArray[Any]]


def folder() -> Path:
    if chosen := os.environ.get("GAMUTMAP_CACHE"):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "gamutmap", "cache")
    if sys.platform == "darwin":
        return Path.home() / "Library/Caches/gamutmap"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "gamutmap")


def cached(kind: str, key: object, bake: Callable[[], Arrays]) -> Arrays:
    """What `bake` gives. `key` holds everything that it depends on, as values with a stable `repr`."""
    arrays, lock = _in_memory(name := _name(kind, key))
    with lock:  # Threads that want the same table wait for one to bake it.
        if not arrays:
            arrays.update(_load(name, is_code=False) or _store(name, bake()))
    return arrays


def kept_code(key: object, compile_: Callable[[], Arrays]) -> Arrays | None:
    """As `cached`, on the disk alone. The folder may be shared, so code is taken only from the user's own files.

    Where none can be kept it gives None, as every run would compile it again.
    """
    name = _name("kernel", key)
    return _load(name, is_code=True) or (_store(name, compile_()) if _keeps_own_files() else None)


def _keeps_own_files() -> bool:
    with contextlib.suppress(OSError, RuntimeError):
        folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder()) as file:
            return os.fstat(file.fileno()).st_uid == os.geteuid()
    return False


def _name(kind: str, key: object) -> str:
    return f"{kind}-{hashlib.sha256(repr((FORMAT, key)).encode()).hexdigest()[:32]}.npz"


@lru_cache(maxsize=16)
def _in_memory(name: str) -> "tuple[Arrays, threading.Lock]":
    return {}, threading.Lock()


def _load(name: str, *, is_code: bool) -> Arrays | None:
    # The archive's checksums catch damage, and it can surface as any kind of error.
    with contextlib.suppress(Exception):
        path = folder() / name
        with path.open("rb") as file:
            if is_code and os.fstat(file.fileno()).st_uid != os.geteuid():
                return None
            with np.load(file) as archive:
                arrays = dict(archive)
        with contextlib.suppress(OSError):
            os.utime(path)
        return arrays
    return None


def _store(name: str, arrays: Arrays) -> Arrays:
    with contextlib.suppress(OSError, RuntimeError):  # The second: a user with no home folder.
        folder().mkdir(parents=True, exist_ok=True)
        with replacing(folder() / name) as file:
            np.savez(file, allow_pickle=False, **arrays)
        _drop_least_used()
    return arrays


def _drop_least_used() -> None:
    ours = folder().glob("*-" + "[0-9a-f]" * 32 + ".npz")
    total = 0
    for status, path in sorted(((path.stat(), path) for path in ours), key=lambda pair: -pair[0].st_mtime):
        total += status.st_size
        if total > LARGEST_BYTES:
            path.unlink()
