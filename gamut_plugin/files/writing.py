"""Saving a picture, whole or not at all."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from ..atomic import replacing
from ..colour.icc import Model
from ..picture import Picture
from . import jpeg, png, tiff
from .formats import Format, cannot_hold
from .refusals import Refusal, naming
from .samples import Samples

_WRITERS: dict[Format, Callable[[Picture, BinaryIO], tuple[str, ...]]] = {
    "tiff": tiff.write,
    "png": png.write,
    "jpeg": jpeg.write,
}


class _NotOfTheFileError(Exception):
    """Carries an `OSError` of the caller's own, such as a progress callback's, past the handling of failed writes."""


def check_writable(path: Path, format: Format, model: Model, *, replace: bool) -> None:
    """Raises now what `write_picture` would raise after the long work, as far as that can be known."""
    with naming(path):
        if reason := cannot_hold(format, model):
            raise Refusal(f"cannot be written: {reason}")
        try:
            _check_place(path, replace)
        except OSError as error:
            raise _failure(error) from error


def write_picture(picture: Picture, path: Path, format: Format, *, replace: bool) -> tuple[str, ...]:
    """Writes uint8 or uint16 pixels, and returns notes on what the format could not keep."""
    check_writable(path, format, picture.model, replace=replace)
    return _write(path, replace, lambda file: _WRITERS[format](picture, file))


def write_tiff_strips(blank: Picture, strips: Iterable[Samples], path: Path, *, replace: bool) -> tuple[str, ...]:
    """Writes rows as they come, with any alpha last. The arrays of `blank` give only the shape and the type."""
    check_writable(path, "tiff", blank.model, replace=replace)

    def made() -> Iterator[Samples]:
        try:
            yield from strips
        except OSError as error:
            raise _NotOfTheFileError(error) from None

    try:
        return _write(path, replace, lambda file: tiff.write(blank, file, made()))
    except _NotOfTheFileError as carrier:
        raise carrier.args[0] from carrier.args[0].__cause__


def _write(path: Path, replace: bool, fill: Callable[[BinaryIO], tuple[str, ...]]) -> tuple[str, ...]:
    with naming(path):
        try:
            with replacing(path) as file:
                notes = fill(file)
                _check_place(path, replace)  # Another job may have taken the name meanwhile.
        except OSError as error:
            raise _failure(error) from error
    return notes


def _check_place(path: Path, replace: bool) -> None:
    if path.is_dir():
        raise Refusal("is a folder. Give the result another name.")
    if path.exists() and not path.is_file():
        raise Refusal("is not an ordinary file. Give the result another name.")
    if path.exists() and not replace:
        raise Refusal("already exists. Use --force to replace it, or give the result another name.")
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        raise Refusal(f"cannot be written, because there is no folder {folder}. Make it first.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise Refusal(f"cannot be written, because the folder {folder} is read-only to you. Choose another with -o.")


def _failure(error: OSError) -> Refusal:
    return Refusal(f"cannot be written: {error.strerror or error}. Put that right, or choose another place with -o.")
