"""`register` and `main`. With no dialog to ask in, a procedure's arguments come from the command line."""

import argparse
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import files
from ..errors import SettingError
from ..options.parameters import Parameter
from . import gimpenums as enums
from . import pictures, rasters, session
from .failures import CallError, UnsupportedError
from .gimpcolor import as_colour
from .images import Image, open_images

Declared = Sequence[Any]
"""A parameter as scripts declare it: type, name, description, default and, for some types, a range or choices."""

_PREFIXES = ("python_", "extension_", "plug_in_", "file_")
_LAYERS = (enums.PF_DRAWABLE, enums.PF_LAYER, enums.PF_ITEM)
_WHOLE = (enums.PF_INT8, enums.PF_INT16, enums.PF_INT32)
registered: "dict[str, Procedure]" = {}


@dataclass(frozen=True)
class Procedure:
    name: str
    blurb: str
    parameters: Sequence[Declared]
    function: Callable[..., Any]
    needs_picture: bool

    def call(self, *arguments: object) -> Any:
        if len(arguments) != len(self.parameters):
            names = ", ".join(parameter[1] for parameter in self.parameters)
            raise CallError(f"pdb.{self.name} takes ({names}), but was given {len(arguments)} arguments.")
        return self.function(*arguments)


def register(
    proc_name: str,
    blurb: str,
    help: str,
    author: str,
    copyright: str,
    date: str,
    label: str | None,
    imagetypes: str | None,
    params: Sequence[Declared],
    results: Sequence[Declared],
    function: Callable[..., Any],
    menu: str | None = None,
    domain: object = None,
    on_query: object = None,
    on_run: object = None,
    run_mode_param: object = True,
) -> None:
    name = proc_name.replace("-", "_")
    name = name if name.startswith(_PREFIXES) else f"python_fu_{name}"
    for parameter in params:
        if len(parameter) < 4:
            raise CallError(f"{proc_name}: a parameter is (type, name, description, default), not {parameter!r}.")
    # GIMP adds these two only where the label is a whole menu path.
    if menu is None and label and label.startswith("<Image>"):
        params = [(enums.PF_IMAGE, "image", "The picture", None), (enums.PF_DRAWABLE, "drawable", "", None), *params]
    registered[name] = Procedure(name, blurb, params, function, bool(imagetypes))


def main() -> None:
    if not registered:
        return
    procedure, words = _chosen(sys.argv[1:])
    texts, output = _read_command_line(procedure, words)
    if output:
        format = files.format_of(output)
        if not (format and format.write) or output.exists():
            raise SettingError(f"--output must name a new TIFF, PNG or JPEG file, and {output} is not one.")
        files.check_writable(output, format, "rgb", replace=False)
    image: Image | None = None
    arguments = []
    for parameter in procedure.parameters:
        text = texts.get(parameter[1])
        if parameter[0] == enums.PF_IMAGE and text is None and procedure.needs_picture:
            raise SettingError(f"the script needs a picture as '{parameter[1]}'. Name its file after the script's.")
        value = _value(parameter, text, image)
        image = value if parameter[0] == enums.PF_IMAGE and value else image
        arguments.append(value)
    procedure.call(*arguments)
    if output:
        _save_visible(image, output)
    elif image and not session.saved:
        session.tell(["The script saved nothing. To keep what it did to the picture, add --output FILE."])


def _chosen(words: list[str]) -> tuple[Procedure, list[str]]:
    name = words[0].replace("-", "_") if words else ""
    if named := registered.get(name) or registered.get(f"python_fu_{name}"):
        return named, words[1:]
    if len(registered) > 1:
        raise SettingError(f"name one of the script's procedures first: {', '.join(registered)}.")
    return next(iter(registered.values())), words


def _read_command_line(procedure: Procedure, words: list[str]) -> tuple[dict[str, str], Path | None]:
    """Gives the typed text of each parameter that has one, and the file for the finished picture."""
    parser = argparse.ArgumentParser(
        f"gamutmap script {sys.argv[0]}".replace("%", "%%"),
        description=procedure.blurb,
        allow_abbrev=False,
        conflict_handler="resolve",  # A script's own parameter may be called "output".
    )
    parser.add_argument(" values", nargs="*", metavar="VALUE", help="the parameters that are not named, in order")
    parser.add_argument("--output", dest=" output", type=Path, metavar="FILE", help="save the finished picture here")
    typed = [parameter for parameter in procedure.parameters if parameter[0] not in (*_LAYERS, enums.PF_DISPLAY)]
    for kind, name, description, default, *_ in typed:
        detail = "a picture's file" if kind == enums.PF_IMAGE else f"default: {default!r}"
        help = f"{description.replace('_', '')} ({detail})".replace("%", "%%")
        parser.add_argument(f"--{name.replace('_', '-')}", dest=name, help=help)
    texts = {name: text for name, text in vars(parser.parse_intermixed_args(words)).items() if text is not None}
    values, output = texts.pop(" values", []), texts.pop(" output", None)
    unnamed = [parameter[1] for parameter in typed if parameter[1] not in texts]
    if len(values) > len(unnamed):
        parser.error(f"there is no parameter left for '{values[len(unnamed)]}'")
    return texts | dict(zip(unnamed, values, strict=False)), output


def _value(parameter: Declared, text: str | None, image: Image | None) -> Any:
    kind, name, _, default, *extra = parameter
    if kind in _LAYERS:
        return image and image.active_layer
    if kind == enums.PF_IMAGE:
        return None if text is None else pictures.load(Path(text))
    if kind == enums.PF_COLOR:
        is_numbers = text and all(part.strip().isdecimal() for part in text.split(","))
        return as_colour(tuple(map(int, text.split(","))) if text and is_numbers else text or default)
    if text is None:
        return default
    if kind in (enums.PF_CHANNEL, enums.PF_VECTORS):
        raise UnsupportedError(f"the channel or path '{name}'")
    if kind == enums.PF_TOGGLE:
        return Parameter(name, False, "").parse(text)
    if kind == enums.PF_OPTION:
        return _choice(name, text, [(label, index) for index, label in enumerate(extra[0])])
    if kind == enums.PF_RADIO:
        return _choice(name, text, extra[0])
    if kind in (*_WHOLE, enums.PF_FLOAT, enums.PF_SLIDER, enums.PF_SPINNER):
        low, high = extra[0][:2] if extra else (-(2**31), 2**31)
        is_whole = kind in _WHOLE or (kind == enums.PF_SPINNER and "." not in text)
        return Parameter(name, 0 if is_whole else 0.0, "", low, high).parse(text)
    return text


def _choice(name: str, text: str, choices: Sequence[tuple[str, object]]) -> object:
    for label, value in choices:
        if text.casefold() in (label.replace("_", "").casefold(), str(value).casefold()):
            return value
    raise SettingError(f"{name} must be one of {', '.join(f'{value} ({label})' for label, value in choices)}.")


def _save_visible(given: Image | None, path: Path) -> None:
    """Saves the picture that the script was given, or else the last that it made."""
    if not open_images:
        raise CallError(f"the script left no picture to save as {path}.")
    image = given if given and given in open_images else open_images[-1]
    layer = image.merge_visible_layers(enums.CLIP_TO_IMAGE)
    layer.resize_to_image_size()
    pictures.save(image, image.flatten() if rasters.is_opaque(layer._samples) else layer, path)
