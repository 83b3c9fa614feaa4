"""Lays out a kernel's arguments as the function that numba compiles expects them."""

import ctypes
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

_LLVM_TYPES: dict[str, Any] = {
    "ptr": ctypes.c_void_p,
    "float": ctypes.c_float,
    "double": ctypes.c_double,
    **{f"i{bits}": getattr(ctypes, f"c_int{bits}") for bits in (8, 16, 32, 64)},
}
_NUMBERS: dict[type, str] = {
    **dict.fromkeys((bool, np.bool_, np.int8, np.uint8), "i8"),
    **dict.fromkeys((np.int16, np.uint16), "i16"),
    **dict.fromkeys((np.int32, np.uint32), "i32"),
    **dict.fromkeys((int, np.int64, np.uint64), "i64"),
    np.float32: "float",
    **dict.fromkeys((float, np.float64), "double"),
}


class UnusualArgumentError(Exception):
    """Only numba itself can pass it."""


def flatten(arguments: Iterable[Any], values: list[Any]) -> tuple[Hashable, ...]:
    """Adds the arguments' numbers and addresses to `values`. Returns their kinds: all that decides numba's types."""
    kinds: list[Any] = []
    for argument in arguments:
        kind = type(argument)
        if kind is np.ndarray and argument.dtype.names is None:
            flags = argument.flags
            layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "A"
            # A file's reader may name the byte order. That type is equal, but prints otherwise in the cache's key.
            kinds.append((np.ndarray, argument.ndim, argument.dtype.str, layout, flags.writeable, flags.aligned))
            # With no owner, numba counts no references. The caller keeps the array alive.
            values += None, None, argument.size, argument.itemsize, argument.ctypes.data
            values += argument.shape + argument.strides
        elif kind in _NUMBERS and (kind is not int or abs(argument) < 2**63):
            kinds.append(kind)
            values.append(argument.item() if isinstance(argument, np.generic) else argument)
        elif isinstance(argument, tuple):
            kinds.append((kind, getattr(kind, "_fields", None), flatten(argument, values)))
        else:
            raise UnusualArgumentError
    return tuple(kinds)


def llvm_types(kinds: Iterable[Any]) -> list[str]:
    """Of the values that go with these kinds."""
    types: list[str] = []
    for kind in kinds:
        if not isinstance(kind, tuple):
            types.append(_NUMBERS[kind])
        elif kind[0] is np.ndarray:
            types += ["ptr", "ptr", "i64", "i64", "ptr", *["i64"] * 2 * kind[1]]
        else:
            types += llvm_types(kind[2])
    return types


def prototype(types: Iterable[str]) -> Any:
    """A function of this type gives a status, and is called without the GIL."""
    return ctypes.CFUNCTYPE(ctypes.c_int32, *(_LLVM_TYPES[name] for name in types))
