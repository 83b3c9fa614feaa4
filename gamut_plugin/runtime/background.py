"""Work that goes on in another thread, while the caller does its own."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from .progress import report, reporting_to

Result = TypeVar("Result")

_RELAY_SECONDS = 0.05


@contextmanager
def meanwhile(work: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """Gives a function that waits for the result, and reports the work's progress while it waits.

    Work that is unfinished when the block ends is abandoned at its next report.
    """
    latest: tuple[str, float] | None = None
    is_wanted = True

    def note(stage: str, done: float) -> None:
        nonlocal latest
        latest = stage, done
        if done and not is_wanted:  # The compiler reports with nothing done, and must not be thrown out of.
            raise CancelledError

    def run() -> Result:
        with reporting_to(note):
            return work()

    def result() -> Result:
        while wait([future], _RELAY_SECONDS).not_done:
            if latest:
                report(*latest)
        return future.result()

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(run)
        try:
            yield result
        finally:
            is_wanted = False
