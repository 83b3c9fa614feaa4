"""Keeps baked tables and compiled kernels. Losing the cache, or any damage to it, only ever costs time.

An entry is one file, whose name is a hash of all that it depends on, so writers never conflict. It ends with a checksum
of its name and its bytes. A table is an `.npz` archive, whose own checksums are not enough: numpy stops reading a
member where its header says, and so never reaches the check.
"""

import contextlib
import hashlib
import io
import os
import sys
import tempfile
import threading
import zlib
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np
from numpy.typing import NDArray

from .atomic import replacing
from .folders import user_folder
from .sources import modules_behind, source_hash

LARGEST_BYTES = 2**30
_USER = os.geteuid() if hasattr(os, "geteuid") else None

Arrays = dict[str, NDArray[Any]]


def folder() -> Path:
    if chosen := os.environ.get("GAMUTMAP_CACHE"):
        return Path(chosen)
    # Windows has no folder for caches alone.
    return user_folder("cache") / ("gamutmap/cache" if sys.platform == "win32" else "gamutmap")


def why_unwritable() -> str | None:
    try:
        folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder()).close()
    except OSError as error:
        return error.strerror or str(error)
    return None


def cached(kind: str, key: object, bake: Callable[[], Arrays]) -> Arrays:
    """What `bake` gives. `key` holds all the data that it depends on, as values with a stable `repr`.

    The code that it depends on is found from `bake` itself, so it should close over no more than it needs.
    """
    code = source_hash(modules_behind(bake)), imagecodecs.__version__, np.__version__
    arrays, lock = _in_memory(name := _name(kind, (code, key), "npz"))
    with lock:  # Threads that want the same table wait for one to bake it.
        if not arrays:
            arrays.update(_load_table(name) or _store_table(name, bake()))
    return arrays


def load_code(key: object) -> bytes | None:
    """A kernel's entry is a pickle of machine code, and the folder may be shared, so only the user's own is taken."""
    return _load(_name("kernel", (key, _USER), "nbc"), _USER)


def store_code(key: object, entry: bytes) -> None:
    _store(_name("kernel", (key, _USER), "nbc"), entry)


def _name(kind: str, key: object, suffix: str) -> str:
    return f"{kind}-{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}.{suffix}"


def _seal(name: str, data: bytes) -> bytes:
    # zlib's checksum, several times as fast.
    return imagecodecs.deflate_crc32(data, zlib.crc32(name.encode())).to_bytes(4)


@lru_cache(maxsize=16)
def _in_memory(name: str) -> "tuple[Arrays, threading.Lock]":
    return {}, threading.Lock()


def _load_table(name: str) -> Arrays | None:
    if (data := _load(name)) is None:
        return None
    with np.load(io.BytesIO(data)) as archive:
        return dict(archive)


def _store_table(name: str, arrays: Arrays) -> Arrays:
    archive = io.BytesIO()
    np.savez(archive, allow_pickle=False, **arrays)
    _store(name, archive.getvalue())
    return arrays


def _load(name: str, owner: int | None = None) -> bytes | None:
    path = folder() / name
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            if owner not in (None, status.st_uid):
                return None
            data, seal = file.read(max(status.st_size - 4, 0)), file.read(4)
    except OSError:
        return None
    if not data or seal != _seal(name, data):
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return data


def _store(name: str, data: bytes) -> None:
    with contextlib.suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        with replacing(folder() / name) as file:
            file.writelines((data, _seal(name, data)))
        _drop_least_used()


def _drop_least_used() -> None:
    ours = folder().glob("*-" + "[0-9a-f]" * 32 + ".n[pb][zc]")
    total = 0
    for status, path in sorted(((path.stat(), path) for path in ours), key=lambda pair: -pair[0].st_mtime):
        total += status.st_size
        if total > LARGEST_BYTES:
            path.unlink()
