"""Describes all that a kernel's machine code depends on, so that stale code is never run."""

import hashlib
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

from ... import __version__
from .loading import numba_folder

_HARMLESS = "NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER"
"""Settings that do not change a serial kernel's code."""


def describe(value: object, within: tuple[object, ...] = ()) -> object:
    """A function's code with every helper and constant that it names, as values with a stable `repr`.

    It goes by the code that is running and not by the files, which may have changed since they were imported.
    """
    if isinstance(value, FunctionType):
        if value in within:
            return value.__name__
        names = sorted(set(_names(value.__code__)) & value.__globals__.keys())
        used = *(value.__globals__[name] for name in names), *(cell.cell_contents for cell in value.__closure__ or ())
        return describe((value.__code__, value.__defaults__, used), (*within, value))
    if isinstance(value, CodeType):
        return value.co_code, value.co_exceptiontable, value.co_names, describe(value.co_consts)
    if isinstance(value, tuple):
        return getattr(value, "_fields", None), [describe(part, within) for part in value]
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, ModuleType | type):
        return value.__name__, getattr(value, "_fields", None)
    if hasattr(value, "__wrapped__"):
        return type(value).__name__, describe(value.__wrapped__, within)
    return value


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


@cache
def toolchain() -> object:
    """The compiler, its settings and the processor. A home folder may be shared by several computers."""
    import llvmlite
    from llvmlite import binding

    versions = __version__, sys.version, np.__version__, llvmlite.__version__
    settings = sorted(pair for pair in os.environ.items() if pair[0].startswith("NUMBA_") and pair[0] not in _HARMLESS)
    processor = binding.get_process_triple(), binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    sources = numba_folder() / "_version.py", Path(__file__).with_name("compiling.py")
    return versions, [hashlib.sha256(path.read_bytes()).hexdigest() for path in sources], settings, processor
