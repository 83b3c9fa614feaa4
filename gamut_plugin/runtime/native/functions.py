"""What the decorators of `kernels` give: functions that import numba only if they must."""

import ctypes
import inspect
import os
import sys
import threading
from collections.abc import Callable, Hashable
from functools import update_wrapper
from types import ModuleType
from typing import Any, ClassVar, cast

from .. import cache, memory
from . import loading
from .arguments import UnusualArgumentError, flatten, llvm_types, prototype
from .fingerprint import describe, toolchain
from .interrupts import passing_interrupts_on

_Entry = Callable[..., int]
_SUCCESSES = 0, -2
"""numba's statuses for returning a value and for returning None."""
_TO_IMPORT, _TO_COMPILE = 200, 100
"""In MB of address space."""


def _compiling() -> ModuleType:
    with loading.importing_numba, memory.shortages_as_such():
        memory.require(_TO_COMPILE if f"{__package__}.compiling" in sys.modules else _TO_COMPILE + _TO_IMPORT)
        from . import compiling
    return compiling


class Helper:
    """Compiled into the kernels that call it."""

    options: ClassVar[dict[str, Any]] = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": dict.fromkeys(("contract", "arcp", "nsz"), True),
        "forceinline": True,
    }

    def __init__(self, function: Callable[..., Any]) -> None:
        self.__wrapped__ = function
        self._dispatchers: dict[str, Any] = {}
        update_wrapper(self, function)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        with passing_interrupts_on():
            return self._ordinary(*arguments, **named)

    def __reduce__(self) -> str:
        return self.__wrapped__.__qualname__

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this when it meets the function in a kernel."""
        return self._bare._numba_type_

    @property
    def _bare(self) -> Any:
        return self._dispatcher("bare")

    @property
    def _ordinary(self) -> Any:
        return self._dispatcher("ordinary")

    def _dispatcher(self, kind: str) -> Any:
        # Threads must agree on one, but a lock could cross with numba's own.
        if kind not in self._dispatchers:
            self._dispatchers.setdefault(kind, getattr(_compiling(), kind)(self.__wrapped__, self.options))
        return self._dispatchers[kind]


class Kernel(Helper):
    """Runs machine code from our cache. Whatever cannot run that way goes through numba in the ordinary one."""

    options: ClassVar[dict[str, Any]] = Helper.options | {"forceinline": False}
    has_compiled: ClassVar[bool] = False

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._entries: dict[Hashable, _Entry | None] = {}
        self._lock = threading.RLock()

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != self.__wrapped__.__code__.co_argcount:
            bound = inspect.signature(self.__wrapped__).bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        values: list[Any] = []
        try:
            kinds = flatten(arguments, values)
        except UnusualArgumentError:
            return super().__call__(*arguments)
        if kinds not in self._entries:
            with self._lock, passing_interrupts_on():
                if kinds not in self._entries:
                    self._entries[kinds] = self._load(kinds, arguments) if loading.is_supported() else None
        if (entry := self._entries[kinds]) is None:
            return super().__call__(*arguments)
        # The function first takes places for its result and for its exception.
        status = entry(ctypes.byref(ctypes.c_void_p()), ctypes.byref(ctypes.c_void_p()), *values)
        if status not in _SUCCESSES:
            # Only numba can say what was raised. A failure that does not come again was a want of memory.
            super().__call__(*arguments)
            raise MemoryError
        return None

    def _load(self, kinds: tuple[Hashable, ...], arguments: tuple[Any, ...]) -> _Entry | None:
        parameters = ["ptr", "ptr", *llvm_types(kinds)]
        try:
            with memory.shortages_as_such():
                key = describe(self.__wrapped__), Helper.options, self.options, kinds, toolchain(), os.geteuid()
        except (OSError, RuntimeError):  # numba is laid out in another way, or LLVM does not know the processor.
            return None

        def compiled() -> cache.Arrays | None:
            Kernel.has_compiled = True
            return cast(cache.Arrays | None, _compiling().export(self._bare, arguments, parameters))

        code = cache.kept_code(key, compiled)
        try:
            address = loading.link(code) if code and code["name"].item() else 0
        except (ImportError, AttributeError, RuntimeError):
            return None
        return prototype(parameters)(address) if address else None
