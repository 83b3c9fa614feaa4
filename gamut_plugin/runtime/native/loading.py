"""Links a kernel's machine code into this process, with llvmlite and without importing numba."""

import os
import sys
import threading
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

from .. import memory
from ..cache import Arrays

importing_numba = threading.RLock()
"""Held while numba, or a part of it, is being imported."""


def is_supported() -> bool:
    """Only where it is tested. Elsewhere numba may link with more than its two C libraries."""
    is_tested = sys.platform == "linux" and os.uname().machine == "x86_64" and sys.maxsize > 2**32
    return is_tested and os.environ.get("GAMUTMAP_NATIVE", "").strip().lower() not in ("0", "off", "no", "false")


def link(code: Arrays) -> int:
    """The address of the function that `compiling.export` gave, or 0 if it needs more of numba than is here."""
    with importing_numba, memory.shortages_as_such():
        from llvmlite import binding

        memory.require(16)
        _start_runtime()
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(jit=True)
    # An engine each, as code from two runs may use one name for different helpers.
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    # LLVM would end the process over a missing symbol.
    if not all(binding.address_of_symbol(name) for name in code["needs"].tolist()):
        return 0
    engine.add_object_file(binding.ObjectFileRef.from_data(code["object"].tobytes()))
    engine.finalize_object()
    address = engine.get_function_address(code["name"].item())
    engine.detach()  # It is never freed, since a thread may be in its code even while Python exits.
    return address


def numba_folder() -> Path:
    spec = find_spec("numba")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'numba'", name="numba")
    return Path(spec.origin).parent


@cache
def _start_runtime() -> None:
    """Compiled code calls two of numba's C libraries, to allocate arrays and for some arithmetic."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    allocator, helpers = _extension("numba.core.runtime._nrt_python"), _extension("numba._helperlib")
    allocator.memsys_use_cpython_allocator()  # As numba does, should it be imported while a kernel runs.
    for prefix, library in (("NRT_", allocator), ("numba_", helpers)):
        for name, address in library.c_helpers.items():
            binding.add_symbol(prefix + name, address)


def _extension(name: str) -> ModuleType:
    """Imports a C library of numba's without the packages above it."""
    if "numba" in sys.modules:
        return import_module(name)
    spec = PathFinder.find_spec(name, [str(numba_folder().joinpath(*name.split(".")[1:-1]))])
    if spec is None:
        raise ModuleNotFoundError(name)
    module = module_from_spec(spec)
    sys.modules.pop(name, None)  # Or a later import would not make it an attribute of its package.
    return module
