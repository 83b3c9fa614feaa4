"""Tells one job from another, so that a batch keeps a finished result and never a stale one."""

import json
import os
import threading
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from io import BufferedReader
from pathlib import Path

import imagecodecs

from ..engine.plan import Plan
from ..files.picture_file import version_of
from ..options import DECLARED

_FIRST_OPTIONS = "method", "strength", "settings", "result", "rgb_space", "depth", "ink_limit"


@contextmanager
def fingerprinting(path: Path, plan: Plan) -> Iterator[Callable[[], str | None]]:
    """Gives a function that waits for the fingerprint, which a thread works out meanwhile.

    That changes with the picture's file and with anything that is asked of it. Enter this before reading the picture,
    so that a file that changes in between cannot give an old picture the new one's fingerprint.
    """
    with ExitStack() as stack:
        file = None
        if plan.custom is None and os.path.isfile(path):  # noqa: PTH113
            with suppress(OSError):
                file = stack.enter_context(path.open("rb"))
        if file is None:
            yield lambda: None
            return
        pool, unwanted = stack.enter_context(ThreadPoolExecutor(1)), threading.Event()
        stack.callback(unwanted.set)
        yield pool.submit(_of_file, file, version_of(file), _of_plan(plan), unwanted).result


def _of_plan(plan: Plan) -> int:
    """Results hold this, so the text must stay as it is. An option counts in it only when it is not at its default."""
    options = plan.options
    digests = [plan.target.digest, *(profile and profile.digest for profile in (plan.source, plan.output()))]
    first = ", ".join(f"{name}={None if name == 'rgb_space' else getattr(options, name)!a}" for name in _FIRST_OPTIONS)
    later = {
        keyword: getattr(options, keyword)
        for keyword, option in DECLARED.items()
        if keyword not in (*_FIRST_OPTIONS, "target", "source", "format")
        and getattr(options, keyword) != option.default
    }
    text = f"({digests!a}, Options({first}, custom=None), {bool(options.rgb_space)})"
    return zlib.crc32((text + json.dumps(later, sort_keys=True) * bool(later)).encode())


def _of_file(file: BufferedReader, version: tuple[int, int], asked: int, unwanted: threading.Event) -> str | None:
    with suppress(OSError), file:
        # A large block, because each must wait its turn for the GIL while the engine is being imported.
        checksum, block = 0, bytearray(min(version[0], 2**22))
        while not unwanted.is_set() and (size := file.readinto(block)):
            # zlib's checksum, several times as fast.
            checksum = imagecodecs.deflate_crc32(block if size == len(block) else block[:size], checksum)
        if version_of(file) == version:
            return f"{file.tell():x}-{checksum:08x}-{asked:08x}"
    return None
