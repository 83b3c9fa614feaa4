"""Keeps baked tables and compiled kernels. Losing the cache, or any damage to it, only ever costs time.

An entry is an `.npz` archive followed by a checksum of its name and all its bytes. The archive's own checksums are not
enough: numpy stops reading a member where its header says, and so never reaches the check.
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

LARGEST_BYTES = 2**30
BAKERS = ("colour", "filters", "gamut", "inks", "mappers", "metrics", "proofs", "runtime")
"""The packages whose code can change what a table holds."""

Arrays = dict[str, NDArray[Any]]


def _baking_code() -> str:
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted(path for name in BAKERS for path in (package / name).rglob("[!.]*.py")):
        digest.update(path.read_bytes())
    return f"{digest.hexdigest()} {imagecodecs.__version__} {np.__version__}"


# Read on import, or a program that outlived an upgrade would file its old tables under the new code.
BAKING_CODE = _baking_code()


def folder() -> Path:
    if chosen := os.environ.get("GAMUTMAP_CACHE"):
        return Path(chosen)
    # Windows has no folder for caches alone.
    return user_folder("cache") / ("gamutmap/cache" if sys.platform == "win32" else "gamutmap")


def cached(kind: str, key: object, bake: Callable[[], Arrays]) -> Arrays:
    """What `bake` gives. `key` holds all the data that it depends on, as values with a stable `repr`."""
    arrays, lock = _in_memory(name := _name(kind, (BAKING_CODE, key)))
    with lock:  # Threads that want the same table wait for one to bake it.
        if not arrays:
            arrays.update(_load(name, is_code=False) or _store(name, bake()))
    return arrays


def kept_code(key: object, compile_: Callable[[], Arrays | None]) -> Arrays | None:
    """As `cached`, on the disk alone. The folder may be shared, so code is taken only from the user's own files.

    Where none can be kept it gives None, as every run would compile it again. A None from `compile_` is not kept.
    """
    name = _name("kernel", key)
    if code := _load(name, is_code=True):
        return code
    return _store(name, code) if _keeps_own_files() and (code := compile_()) else None


def _keeps_own_files() -> bool:
    with contextlib.suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder()) as file:
            return os.fstat(file.fileno()).st_uid == os.geteuid()
    return False


def _name(kind: str, key: object) -> str:
    return f"{kind}-{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}.npz"


def _seal(name: str, archive: bytes) -> bytes:
    # zlib's checksum, several times as fast.
    return imagecodecs.deflate_crc32(archive, zlib.crc32(name.encode())).to_bytes(4)


@lru_cache(maxsize=16)
def _in_memory(name: str) -> "tuple[Arrays, threading.Lock]":
    return {}, threading.Lock()


def _load(name: str, *, is_code: bool) -> Arrays | None:
    path = folder() / name
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            if is_code and status.st_uid != os.geteuid():
                return None
            data, seal = file.read(max(status.st_size - 4, 0)), file.read(4)
    except OSError:
        return None
    if not data or seal != _seal(name, data):
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    with np.load(io.BytesIO(data)) as archive:
        return dict(archive)


def _store(name: str, arrays: Arrays) -> Arrays:
    archive = io.BytesIO()
    np.savez(archive, allow_pickle=False, **arrays)
    with contextlib.suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        with replacing(folder() / name) as file:
            file.writelines((data := archive.getvalue(), _seal(name, data)))
        _drop_least_used()
    return arrays


def _drop_least_used() -> None:
    ours = folder().glob("*-" + "[0-9a-f]" * 32 + ".npz")
    total = 0
    for status, path in sorted(((path.stat(), path) for path in ours), key=lambda pair: -pair[0].st_mtime):
        total += status.st_size
        if total > LARGEST_BYTES:
            path.unlink()
