"""Saving a file, whole or not at all."""

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import BinaryIO, TypeVar

from ..colour.icc import Model
from ..picture.picture import Picture
from ..picture.samples import Samples, with_alpha
from ..picture.windows import strip
from ..runtime.atomic import check_replaceable, is_held_open, replacing
from ..runtime.kernels import stream_strips
from .refusals import Refusal, naming
from .registry import Format, Writer

Result = TypeVar("Result")


class _NotOfTheFileError(Exception):
    """Carries an `OSError` of the caller's own, such as a progress callback's, past the handling of failed writes."""


def check_writable(path: Path, format_: Format | None = None, model: Model = "rgb", *, replace: bool) -> None:
    """Raises now what writing would raise after the long work, as far as that can be known."""
    with naming(path):
        if format_ and (reason := format_.cannot_hold(model)):
            raise Refusal(f"cannot be written: {reason}")
        try:
            _check_place(path, replace)
        except OSError as error:
            raise _failure(error) from error


def write_picture(
    picture: Picture,
    path: Path,
    format_: Format,
    write: Writer | None = None,
    *,
    replace: bool,
    stage: str | None = None,
) -> tuple[str, ...]:
    """Writes uint8 or uint16 pixels as they are worked out, and returns notes on what the format could not keep.

    `write` is for a format that has no writer of its own.
    """
    check_writable(path, format_, picture.model, replace=replace)
    write = write or format_.write
    assert write

    def guarded(strips: Iterator[Samples]) -> Iterator[Samples]:
        try:
            yield from strips
        except OSError as error:
            raise _NotOfTheFileError(error) from None

    try:
        with closing(sample_strips(picture, stage)) as strips:
            return write_file(path, lambda file: write(picture, guarded(strips), file), replace=replace)
    except _NotOfTheFileError as carrier:
        raise carrier.args[0] from carrier.args[0].__cause__


def sample_strips(picture: Picture, stage: str | None = None) -> Generator[Samples, None, None]:
    """As a `Writer` takes them."""
    pixels, alpha = picture.pixels, picture.alpha

    def samples(rows: slice) -> Samples:
        return with_alpha(strip(pixels, rows), None if alpha is None else strip(alpha, rows))

    return stream_strips(samples, pixels.shape, stage)


def write_file(path: Path, fill: Callable[[BinaryIO], Result], *, replace: bool) -> Result:
    with naming(path):
        try:
            _check_place(path, replace)
            with replacing(path) as file:
                result = fill(file)
                _check_place(path, replace)  # Another job may have taken the name meanwhile.
        except OSError as error:
            raise _failure(error) from error
    return result


def _check_place(path: Path, replace: bool) -> None:
    if path.is_dir():
        raise Refusal("is a folder. Give the result another name.")
    if path.exists() and not path.is_file():
        raise Refusal("is not an ordinary file. Give the result another name.")
    if path.exists() and not replace:
        raise Refusal("already exists. Use --force to replace it, or give the result another name.")
    if path.exists():
        check_replaceable(path)
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        raise Refusal(f"cannot be written, because there is no folder {folder}. Make it first.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise Refusal(f"cannot be written, because the folder {folder} is read-only to you. Choose another with -o.")


def _failure(error: OSError) -> Refusal:
    if is_held_open(error):
        return Refusal("is open in another program, or is protected. Close it there, or give the result another name.")
    return Refusal(f"cannot be written: {error.strerror or error}. Put that right, or choose another place with -o.")
