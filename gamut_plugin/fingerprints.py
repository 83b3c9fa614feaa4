"""Tells one job from another, so that a batch keeps a finished result and never a stale one."""

import os
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import imagecodecs

from .plan import Recipe, output_profile


def fingerprint(path: Path, recipe: Recipe) -> str | None:
    """Changes with the picture's file and with anything that is asked of it."""
    if recipe.options.custom is not None or not os.path.isfile(path):  # noqa: PTH113
        return None
    profiles = recipe.target.origin, recipe.source, output_profile(recipe.target, recipe.options)
    asked = (
        [profile and profile.digest for profile in profiles],
        replace(recipe.options, rgb_space=None),
        bool(recipe.options.rgb_space),
    )
    with suppress(OSError), path.open("rb") as file:
        checksum = 0
        while block := file.read(2**19):
            # zlib's own checksum, several times as fast.
            checksum = imagecodecs.deflate_crc32(block, checksum)
        return f"{file.tell():x}-{checksum:08x}-{zlib.crc32(ascii(asked).encode()):08x}"
    return None
