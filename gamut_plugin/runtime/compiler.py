"""All that needs numba itself. It is imported when the first kernel is called, because its import is slow."""

import os
import pickle
import sys
from collections.abc import Callable
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, event, serialize
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.extending import lower_builtin, type_callable

from . import cache, memory
from .progress import COMPILING, report
from .sources import is_ours, source_hash
from .vectors import mix_fours, transpose_fours

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}, "no_cfunc_wrapper": True}
_HARMLESS_SETTINGS = "NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER"
_TOOLCHAIN = (
    (sys.version, np.__version__, numba.__version__, llvmlite.__version__),
    sorted(pair for pair in os.environ.items() if pair[0].startswith("NUMBA_") and pair[0] not in _HARMLESS_SETTINGS),
)
_COMPILER_MEGABYTES = 100


def for_python(function: Any, *, inline: bool) -> Any:
    """numba's form of a function, with its machine code in our cache."""
    dispatcher = numba.njit(forceinline=inline, **_OPTIONS)(function)
    if is_ours(function.__module__) and not function.__closure__:
        dispatcher._cache = _KernelCache(function)
    return dispatcher


def for_kernels(function: Any, *, inline: bool) -> Any:
    """Without the wrapper that lets Python call it, which is slow to compile."""
    return numba.njit(forceinline=inline, no_cpython_wrapper=True, **_OPTIONS)(function)


class _KernelCache(caching.NullCache):  # type: ignore[misc]
    """numba's cache entries, each in a file of our cache that is named after all that it depends on.

    `cache=True` would not notice a change outside the kernel's own file, or a damaged entry. It also numbers a
    kernel's entries in an index, so two processes that compile at once can file one's code under the other's types.
    """

    def __init__(self, function: Any) -> None:
        module = function.__module__
        self._name = module, function.__qualname__, source_hash(frozenset((module, __name__)))

    def load_overload(self, types: Any, context: Any) -> Any:
        if (entry := cache.load_code(self._key(types, context))) is None:
            return None
        # numba's own cache loads the whole compiler here. Finished code needs only the allocator.
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(entry))

    def save_overload(self, types: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # Those are addresses in this process.
            cache.store_code(self._key(types, compiled.target_context), serialize.dumps(compiled._reduce()))

    def _key(self, types: Any, context: Any) -> object:
        # The processor counts, because several computers may share a home folder.
        return self._name, [_described(each) for each in types], _TOOLCHAIN, context.codegen().magic_tuple()


def _described(kind: Any) -> object:
    """numba's name for a type leaves out a NamedTuple's module and fields."""
    if not isinstance(kind, numba.types.BaseTuple):
        return str(kind)
    return getattr(kind, "instance_class", None), getattr(kind, "fields", None), [_described(each) for each in kind]


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        memory.require(_COMPILER_MEGABYTES)
        report(COMPILING)

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _CompilingNotice())


_FLAT, _FOUR = numba.float32[::1], ir.VectorType(ir.FloatType(), 4)


def _four_at(context: Any, builder: Any, array: Any, index: Any) -> Any:
    """A pointer to four values of a flat array."""
    data = context.make_array(_FLAT)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _FOUR.as_pointer())


def _shuffled(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), 4)(lanes))


def _type_mix_fours(_: object) -> Callable[..., Any]:
    def result(table: Any, starts: Any, weights: Any, out: Any, at: Any) -> Any:
        fits = table == out == _FLAT and (starts.dtype, weights.dtype) == (numba.uint32, numba.float32)
        return numba.none if fits else None

    return result


def _lower_mix_fours(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, starts, weights, out, at = arguments
    total = None
    for n in range(len(signature.args[1])):
        start = builder.zext(builder.extract_value(starts, n), ir.IntType(64))
        values = builder.load(_four_at(context, builder, table, start), align=4)
        weight = builder.insert_element(_FOUR(None), builder.extract_value(weights, n), ir.IntType(32)(0))
        term = builder.fmul(_shuffled(builder, weight, weight, [0, 0, 0, 0]), values, flags=["contract"])
        total = term if total is None else builder.fadd(total, term, flags=["contract"])
    builder.store(total, _four_at(context, builder, out, at), align=4)
    return context.get_dummy_value()


def _type_transpose_fours(_: object) -> Callable[..., Any]:
    def result(values: Any, start: Any, at: Any, step: Any) -> Any:
        return numba.none(_FLAT, numba.int64, numba.int64, numba.int64) if values == _FLAT else None

    return result


def _lower_transpose_fours(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    values, start, at, step = arguments
    a, b, c, d = (
        builder.load(_four_at(context, builder, values, builder.add(start, start.type(4 * n))), align=4)
        for n in range(4)
    )
    for pairs in ([0, 4, 1, 5], [2, 6, 3, 7]):
        upper, lower = _shuffled(builder, a, b, pairs), _shuffled(builder, c, d, pairs)
        for halves in ([0, 1, 4, 5], [2, 3, 6, 7]):
            builder.store(_shuffled(builder, upper, lower, halves), _four_at(context, builder, values, at), align=4)
            at = builder.add(at, step)
    return context.get_dummy_value()


type_callable(mix_fours)(_type_mix_fours)
lower_builtin(mix_fours, numba.types.VarArg(numba.types.Any))(_lower_mix_fours)
type_callable(transpose_fours)(_type_transpose_fours)
lower_builtin(transpose_fours, numba.types.VarArg(numba.types.Any))(_lower_transpose_fours)
