"""Compiles per-pixel code, and runs it on every core.

Kernels are serial and release the GIL, and a thread pool runs them on slices of the work. numba's own parallel
layers can abort a program that uses threads or forks, as our callers do. The slices never depend on the number of
threads, so neither does any result.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any, TypeVar, cast

from .dispatch import Compiled
from .progress import report

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

STRIP_PIXELS = 2**17
"""A strip of this many pixels stays in the processor's cache from one kernel to the next."""

_AHEAD = 6
"""Finished slices that may wait for a slow reader, such as a disk."""
_side_by_side: set[int] = set()
"""The threads that each have a whole picture to map."""


def kernel(function: Function) -> Function:
    """Compiles a function on its first call with each set of types, and keeps the machine code in the cache."""
    return cast(Function, Compiled(function, inline=False))


def inline(function: Function) -> Function:
    """For a helper that is compiled into the kernels that call it, in any module."""
    return cast(Function, Compiled(function, inline=True))


def thread_count() -> int:
    asked = os.environ.get("GAMUTMAP_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def beside_others() -> Iterator[None]:
    """For one picture of several that are mapped at once."""
    _side_by_side.add(thread := threading.get_ident())
    try:
        yield
    finally:
        _side_by_side.discard(thread)


def in_order(
    work: Callable[[Item], Result], items: Iterable[Item], ahead: int = 0, *, most_threads: int | None = None
) -> Generator[Result, None, None]:
    """`map`, in parallel. It takes two items for each thread, and `ahead` more, before their results are asked for."""
    cores, later = thread_count(), iter(items)
    # While whole pictures keep every core busy, handing work between threads would add a tenth to a batch's time.
    while len(_side_by_side) >= cores and (next_item := [*islice(later, 1)]):
        yield work(next_item.pop())
    threads = min(cores, most_threads or cores)
    pool = ThreadPoolExecutor(threads)
    try:
        waiting = deque(pool.submit(work, item) for item in islice(later, ahead + 2 * threads))
        while waiting:
            result = waiting.popleft().result()
            waiting.extend(pool.submit(work, item) for item in islice(later, 1))
            yield result
    finally:
        pool.shutdown(cancel_futures=True)


def stream(
    work: Callable[[slice], Result], count: int, step: int, stage: str | None = None
) -> Generator[Result, None, None]:
    """Calls `work` on consecutive slices of `range(count)`, in parallel, and gives the results in order.

    It works only a little ahead of its reader. With a `stage` it reports progress.
    """
    slices = [slice(start, min(start + step, count)) for start in range(0, count, step)]
    if not slices:
        return
    # The first runs on the caller's thread, where any compiling can be reported.
    yield work(slices[0])
    with closing(in_order(work, slices[1:], _AHEAD)) as results:
        for done in range(1, len(slices)):
            if stage:
                report(stage, done / len(slices))
            yield next(results)
    if stage:
        report(stage, 1.0)


def stream_strips(
    work: Callable[[slice], Result], shape: tuple[int, ...], stage: str | None = None
) -> Generator[Result, None, None]:
    """`stream` over the rows of a picture."""
    return stream(work, shape[0], max(1, STRIP_PIXELS // shape[1]), stage)


def in_slices(work: Callable[[slice], object], count: int, step: int, stage: str | None = None) -> None:
    """`stream`, for work that stores its own results."""
    deque(stream(work, count, step, stage), 0)


def in_strips(work: Callable[[slice], object], shape: tuple[int, ...], stage: str | None = None) -> None:
    deque(stream_strips(work, shape, stage), 0)
