"""Tells one job from another, so that a batch keeps a finished result and never a stale one."""

import json
import os
import threading
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from functools import cache
from io import BufferedReader
from pathlib import Path

import imagecodecs

from ..engine.plan import Plan
from ..files.picture_file import version_of
from ..files.registry import FORMATS, format_of


@contextmanager
def fingerprinting(path: Path, plan: Plan) -> Iterator[Callable[[], str | None]]:
    """Gives a function that waits for the fingerprint, which a thread works out meanwhile.

    That changes with the picture's file, with anything that is asked of it, and with gamutmap's own code. Enter this
    before reading the picture, so that a file that changes in between cannot give an old picture the new fingerprint.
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
        yield pool.submit(_of_file, file, version_of(file), _of_plan(plan, path), unwanted).result


def _of_plan(plan: Plan, path: Path) -> int:
    """A profile counts by its contents, and not by the name that it was given under."""
    profiles = [plan.target.digest, *(each and each.digest for each in (plan.source, plan.rgb_space, plan.output()))]
    options = asdict(plan.options) | dict.fromkeys(("target", "source", "rgb_space"))
    unset = sorted(plan.unset) if format_of(path) is FORMATS["xcf"] else []  # A mapped layer fills those in.
    return zlib.crc32(json.dumps([profiles, options, plan.anchors.get(path), unset], sort_keys=True).encode())


@cache
def _of_engine() -> int:
    """Any upgrade may change the print, and one job must not have two looks. A git install keeps its version number."""
    checksum = 0
    for path in sorted(Path(__file__).parents[1].rglob("[!.]*.py"), key=Path.as_posix):
        checksum = zlib.crc32(path.read_bytes(), checksum)
    return checksum


def _of_file(file: BufferedReader, version: tuple[int, int], asked: int, unwanted: threading.Event) -> str | None:
    with suppress(OSError), file:
        # A large block, because each must wait its turn for the GIL while the engine is being imported.
        checksum, block = 0, bytearray(min(version[0], 2**22))
        while not unwanted.is_set() and (size := file.readinto(block)):
            # zlib's checksum, several times as fast.
            checksum = imagecodecs.deflate_crc32(block if size == len(block) else block[:size], checksum)
        if version_of(file) == version:
            return f"{file.tell():x}-{checksum:08x}-{asked:08x}-{_of_engine():08x}"
    return None
