"""Passes one TIFF through the worker, for GIMP 2.10, whose Python can hand over deep pixels only in a file.

It reads one `map-file` message and answers as the worker does. Installed copies of the 2.10 plug-in outlive upgrades,
so this module's name and that message must stay as they are.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from .. import files
from ..colour.icc import Profile
from ..editor.client import Worker
from ..editor.protocol import Failure, Progress, encode
from ..editor.protocol.images import Layer, MapLayer
from ..editor.wire import Message, receive, send
from ..errors import GamutmapError
from ..files import Picture
from ..picture.samples import samples_of
from ..runtime.progress import Callback
from . import rasters


def map_file(request: Message, progress: Callback) -> Layer:
    """Replaces the TIFF that the request names with its RGB result. Its other fields are options, by their names."""
    options = {name.replace("-", "_"): value for name, value in request.fields.items()}
    path = Path(options.pop("file"))
    if options.get("ink_limit") == 400:  # The slider's end stands for none.
        del options["ink_limit"]
    with Worker(sys.executable) as worker:
        picture = files.read_picture(path)
        # GIMP leaves the profile out of the file if its preferences say so.
        profile = Profile(picture.profile or request.blocks["profile"], "The image's profile")
        height, width, _ = picture.pixels.shape
        samples = samples_of(picture) if picture.alpha is not None else rasters.opaque(samples_of(picture))
        job = MapLayer(
            width=width,
            height=height,
            model=picture.model,
            type=samples.dtype.name,
            profile=profile.data,
            pixels=samples.tobytes(),
            options=options,
        )
        mapped = worker.ask(job, progress)
    colours, alpha = rasters.split(np.frombuffer(mapped.pixels or b"", np.uint16).reshape(height, width, 4))
    space = profile.data if profile.model == "rgb" and profile.is_invertible else None
    files.write_picture(Picture(colours, "rgb", space, alpha), path, files.FORMATS["tiff"], replace=True)
    return replace(mapped, pixels=None, target_profile=None)


def main() -> None:
    request, replies = receive(sys.stdin.buffer), sys.stdout.buffer

    def progress(stage: str, done: float) -> None:
        send(replies, encode(Progress(stage=stage, done=done)))

    try:
        send(replies, encode(map_file(request, progress)))
    except GamutmapError as error:
        send(replies, encode(Failure(message=str(error), error=type(error).__name__)))
    except OSError:  # Cancel has killed the plug-in, which would have cleared up.
        Path(request.fields["file"]).unlink(missing_ok=True)
        raise


if __name__ == "__main__":
    main()
