"""Tells the caller what long work is going on, from any depth of the engine."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Callback = Callable[[str, float], None]
"""Takes a few words on the current stage, and how much of that stage is done, from 0 to 1."""

MAPPING = "Mapping"
FIRST_RUN, ONCE_A_PRINTER = "(first run only)", "(once for each printer)"
COMPILING = f"Compiling for this computer {FIRST_RUN}"

_callback: ContextVar[Callback | None] = ContextVar("progress", default=None)


@contextmanager
def reporting_to(callback: Callback | None) -> Iterator[None]:
    token = _callback.set(callback)
    try:
        yield
    finally:
        _callback.reset(token)


def report(stage: str, done: float = 0.0) -> None:
    """Calls the caller's callback. Pool threads have none, so it always runs on the caller's own thread."""
    if callback := _callback.get():
        callback(stage, done)


@contextmanager
def as_one_step(stage: str, done: float) -> Iterator[None]:
    """Reports the many short stages within it as this one, so that the caller can still cancel among them."""
    callback = _callback.get()

    def relay(inner: str, inner_done: float) -> None:
        if callback:
            callback(*((inner, inner_done) if is_first_use(inner) else (stage, done)))

    with reporting_to(relay):
        report(stage, done)
        yield


def is_first_use(stage: str) -> bool:
    """Whether a stage is compiling or baking, which is done only once."""
    return stage.endswith((FIRST_RUN, ONCE_A_PRINTER))
