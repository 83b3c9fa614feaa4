"""All that needs numba itself. It is imported only when a kernel has to be compiled."""

from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import event
from numba.extending import lower_builtin, type_callable

from ..cache import Arrays
from ..progress import FIRST_RUN, report
from ..vectors import mix_fours


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        report(f"Compiling for this computer {FIRST_RUN}")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _CompilingNotice())


def ordinary(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """numba's usual function, with numba's own cache."""
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # No folder can be written to.
        return numba.njit(**options)(function)


def bare(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Without the code that lets Python call it, which is slow to compile."""
    return numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)(function)


def export(function: Any, arguments: Sequence[Any], parameters: list[str]) -> Arrays | None:
    """The object file of a `bare` function, its name there, and the symbols that it needs from outside.

    The name is empty if it can never be kept: it must return nothing, and take `parameters` of just these LLVM types.
    None means that numba did not give it up this time, as happens after an interruption.
    """
    if numba.config.DISABLE_JIT:
        return None
    signature = tuple(map(numba.typeof, arguments))
    function.compile(signature)
    compiled = function.overloads[signature]
    library, name = compiled.library, compiled.fndesc.llvm_func_name
    try:
        module = binding.parse_assembly(library.get_llvm_str(), binding.create_context())
        _, _, (object_file, _) = library.serialize_using_object_code()
    except RuntimeError:
        return None
    taken = ["ptr" if each.type.is_pointer else str(each.type) for each in module.get_function(name).arguments]
    if taken != parameters or compiled.signature.return_type != numba.none or library.has_dynamic_globals:
        return {"name": np.array("")}
    outside = [each.name for each in (*module.functions, *module.global_variables) if each.is_declaration]
    return {
        "name": np.array(name),
        "needs": np.array([symbol for symbol in outside if not symbol.startswith("llvm.")], str),
        "object": np.frombuffer(object_file, np.uint8),
    }


def _type_mix_fours(_: object) -> Callable[..., Any]:
    flat = numba.float32[::1]

    def result(table: Any, starts: Any, weights: Any, out: Any, at: Any) -> Any:
        fits = table == out == flat and (starts.dtype, weights.dtype) == (numba.uint32, numba.float32)
        return numba.none if fits else None

    return result


def _lower_mix_fours(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, starts, weights, out, at = arguments
    four, flat = ir.VectorType(ir.FloatType(), 4), context.make_array(signature.args[0])

    def address(array: Any, index: Any) -> Any:
        return builder.bitcast(builder.gep(flat(context, builder, array).data, [index]), four.as_pointer())

    total = None
    for n in range(len(signature.args[1])):
        values = builder.load(address(table, builder.zext(builder.extract_value(starts, n), ir.IntType(64))), align=4)
        weight = builder.insert_element(four(None), builder.extract_value(weights, n), ir.IntType(32)(0))
        weight = builder.shuffle_vector(weight, weight, ir.VectorType(ir.IntType(32), 4)(None))
        term = builder.fmul(weight, values, flags=["contract"])
        total = term if total is None else builder.fadd(total, term, flags=["contract"])
    builder.store(total, address(out, at), align=4)
    return context.get_dummy_value()


type_callable(mix_fours)(_type_mix_fours)
lower_builtin(mix_fours, numba.types.VarArg(numba.types.Any))(_lower_mix_fours)
