"""Keeps Ctrl-C from being lost in the compiler."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def passing_interrupts_on() -> Iterator[None]:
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
