"""What `@kernel` and `@inline` make of a function: a stand-in that starts numba only when it is first called."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, update_wrapper
from types import ModuleType
from typing import Any

from . import memory

_NUMBA_MEGABYTES = 300


@cache
def compiler() -> ModuleType:
    memory.require(_NUMBA_MEGABYTES)
    from . import compiler

    return compiler


class Compiled:
    def __init__(self, function: Callable[..., Any], *, inline: bool) -> None:
        self.__wrapped__, self._inline = function, inline
        self._dispatchers: dict[str, Any] = {}
        update_wrapper(self, function)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        with _passing_interrupts_on():
            return self._dispatcher("for_python")(*arguments, **named)

    def __reduce__(self) -> str:
        return self.__wrapped__.__qualname__

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this when it meets the function in a kernel."""
        return self._dispatcher("for_kernels")._numba_type_

    def _dispatcher(self, kind: str) -> Any:
        # Threads must agree on one dispatcher, but a lock here could deadlock with numba's own.
        if kind not in self._dispatchers:
            self._dispatchers.setdefault(kind, getattr(compiler(), kind)(self.__wrapped__, inline=self._inline))
        return self._dispatchers[kind]


@contextmanager
def _passing_interrupts_on() -> Iterator[None]:
    """LLVM calls back into Python, where an exception can only be reported and dropped. This raises it afterwards."""
    if threading.current_thread() is not threading.main_thread():  # No other is ever interrupted.
        yield
        return
    usual, interrupted = sys.unraisablehook, False

    def notice(unraisable: "sys.UnraisableHookArgs") -> None:
        nonlocal interrupted
        if unraisable.exc_type is KeyboardInterrupt:
            interrupted = True
        else:
            usual(unraisable)

    sys.unraisablehook = notice
    try:
        yield
    finally:
        sys.unraisablehook = usual
        if interrupted:
            raise KeyboardInterrupt
