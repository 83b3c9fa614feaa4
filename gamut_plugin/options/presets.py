"""Options that are saved under a name, and shared by every front end.

A preset is a text file of `key = value` lines. It holds every option that has a value, and every setting of its method,
so a later change of a default does not change the print.
"""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from ..errors import SettingError
from ..runtime.atomic import replacing
from ..runtime.folders import user_folder
from .built_in_presets import BUILT_IN_PRESETS
from .declared import DECLARED, Options
from .kinds import Choice, ProfileName
from .lengths import as_written
from .page_kinds import Anchor, PageRanges
from .parameters import unknown

FORMAT = 1
SUFFIX = ".preset"

_VERSION, _SETTING = "format", "setting."
# The key `format` is the preset's own version.
_OPTIONS = {"file-format" if each.name == _VERSION else each.name: each for each in DECLARED.values()}
del _OPTIONS["settings"]
_KEYS = {key.replace("-", ""): key for key in (_VERSION, *_OPTIONS)}
_NEVER_TITLES = _VERSION, "target", "method", "strength", "ink-limit"
"""The first keys that presets had. A title in an older preset may begin with any other."""
_LARGEST = 2**16
_LINE = re.compile(r"""["']?([\w. -]+?)["']?\s*[=:;,\t]\s*(.*?)[;,\s]*""")
_COMMENT = re.compile(r"\s#(?![0-9a-fA-F]{3,6}\s*=)")
"""A pinned colour is not one."""
_NAME = re.compile(r"\w[\w .,+%()&'-]{0,79}")


def folder() -> Path:
    return Path(os.environ.get("GAMUTMAP_PRESETS") or user_folder("config") / "gamutmap/presets")


def preset_names() -> list[str]:
    """The user's own, and then the built-in ones."""
    saved = _saved()
    own = sorted((path.stem for path in saved.values()), key=str.casefold)
    return own + [name for name in BUILT_IN_PRESETS if name not in saved]


def is_built_in(name: str) -> bool:
    """A preset or a file of the user's own takes the place of a built-in one of its name."""
    is_own = name.strip().casefold() in _saved() or os.path.isfile(name)  # noqa: PTH113
    return _built_in_key(name) in BUILT_IN_PRESETS and not is_own


def caution_on(name: str) -> str:
    """What to tell one who uses this preset, if anything."""
    if is_built_in(name) and (preset := BUILT_IN_PRESETS[_built_in_key(name)]).caution:
        return f"{preset.summary}. {preset.caution}"
    return ""


def load_preset(name: str, decode: Callable[[bytes], str]) -> Options:
    """By its name in any letter case, or by its file's path. `decode` is the engine's, as it needs a library."""
    if is_built_in(name):
        return BUILT_IN_PRESETS[_built_in_key(name)].options
    path = _saved().get(name.strip().casefold(), Path(name))
    if not os.path.isfile(path):  # noqa: PTH113, as pathlib's raises for a name that is too long
        raise SettingError(f"{unknown('preset', name, preset_names())} They are kept in {folder()}.")
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
        if len(data) > _LARGEST:
            raise SettingError("it is too large to be a preset.")
        return _parse(decode(data), path.parent)
    except OSError as error:
        raise SettingError(f"{path} cannot be read: {error.strerror}.") from error
    except SettingError as error:
        raise SettingError(f"{path}: {error}") from error


def save_preset(name: str, options: Options) -> Path:
    """Replaces any preset of that name."""
    name = name.strip()
    if not _NAME.fullmatch(name):
        raise SettingError(f"'{name}' cannot be a preset's name. Use up to 80 letters, digits, spaces and hyphens.")
    lines = ["# A gamutmap preset", f"{_VERSION} = {FORMAT}"]
    for key, option in _OPTIONS.items():
        if (value := getattr(options, option.keyword)) is None or not (text := option.kind.text(value)):
            continue
        if not text.isprintable():
            raise SettingError(f"{text!r} cannot be saved as a {key}. Give the profile a plainer name.")
        is_file = isinstance(option.kind, ProfileName) and _is_file(text, Path())
        lines.append(f"{key} = {Path(text).absolute() if is_file else text}")
    lines += [f"{_SETTING}{key} = {value}" for key, value in options.settings.items()]
    path = _saved().get(name.casefold(), folder() / (name + SUFFIX))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write("\n".join([*lines, ""]).encode())
    except OSError as error:
        raise SettingError(f"{path} cannot be written: {error.strerror}.") from error
    return path


def delete_preset(name: str) -> None:
    if is_built_in(name):
        raise SettingError(f"'{name}' is built in, and cannot be deleted.")
    if (path := _saved().get(name.strip().casefold())) is None:
        raise unknown("preset", name, preset_names())
    try:
        path.unlink()
    except OSError as error:
        raise SettingError(f"{path} cannot be deleted: {error.strerror}.") from error


def _built_in_key(name: str) -> str:
    return re.sub(r"[\s_-]+", "-", name.strip().casefold())


def _saved() -> dict[str, Path]:
    return {path.stem.casefold(): path for path in folder().glob("[!.]*") if path.suffix.lower() == SUFFIX}


def _is_file(name: str, home: Path) -> bool:
    return bool(Path(name).suffix) and os.path.isfile(home / name)  # noqa: PTH113


def _parse(text: str, home: Path) -> Options:
    values = _read_lines(text, home)
    if _VERSION not in values:
        raise SettingError(f"it is not a preset, which has the line '{_VERSION} = {FORMAT}'.")
    if values[_VERSION] not in (str(FORMAT), f"{FORMAT}.0"):
        raise SettingError(f"it has format {values[_VERSION]}, and this gamutmap reads {FORMAT}. Upgrade gamutmap.")
    settings = {key.removeprefix(_SETTING): value for key, value in values.items() if key.startswith(_SETTING)}
    given = {option.keyword: values[key] for key, option in _OPTIONS.items() if values.get(key)}
    options = Options().changed(**given, settings=settings)
    return options if "orientation" in given else options.changed(size=as_written(options.size))


def _read_lines(text: str, home: Path) -> dict[str, str]:
    values: dict[str, str] = {}
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if not line.strip(",; \t") or line.startswith("#"):
            continue
        key, value = _split(line, home)
        if not values and "=" not in line and _is_title(key, value):
            continue
        if key not in _KEYS.values() and not key.startswith(_SETTING):
            known = *_KEYS.values(), _SETTING + "NAME"
            raise SettingError(f"line {number}: {unknown('key', key or line[:40], known)}")
        if key == "pin" and key in values:
            values[key] += f"; {value}"
        elif values.setdefault(key, value) != value:
            raise SettingError(f"line {number} gives {key} a second value. Keep one.")
    return values


def _split(line: str, home: Path) -> tuple[str, str]:
    """A line's key, in our spelling if it is one of ours, and its bare value."""
    if not (match := _LINE.fullmatch(line)):
        return "", ""
    key = re.sub(r"[_ ]", "-", match[1].lower())
    key, value = _KEYS.get(key.replace("-", ""), key), _unquoted(match[2])
    is_profile = key in _OPTIONS and isinstance(_OPTIONS[key].kind, ProfileName)
    # A comment may follow the value, but " #" can also be part of a file's name.
    if not (is_profile and (_is_file(value, home) or value.lower().endswith((".icc", ".icm")))):
        value = _unquoted(_COMMENT.split(value)[0].strip())
    if is_profile:  # A preset may travel with its profiles.
        return key, str(home / value) if _is_file(value, home) else value
    if key in _OPTIONS and isinstance(_OPTIONS[key].kind, Anchor | PageRanges):  # Their commas are no decimal points.
        return key, value
    return "file-format" if key == _VERSION and value.isalpha() else key, _with_decimal_point(value)


def _is_title(key: str, value: str) -> bool:
    """Anything may stand above the first key, unless it gives a key, or nearly a key, a value that it can take."""
    if key in _NEVER_TITLES or key.startswith(_SETTING):
        return False
    for close in get_close_matches(key, _OPTIONS, 1, 0.8):
        option = _OPTIONS[close]
        if isinstance(option.kind, ProfileName):
            return not Path(value).suffix
        if not isinstance(option.kind, Choice) and re.search("[0-9]", value):
            return False  # A figure that is mistyped must be refused, and not lost.
        with suppress(SettingError):
            option.parse(value)
            return False
    return True


def _unquoted(text: str) -> str:
    return re.sub(r"""^(["'])(.*)\1$""", r"\2", text)


def _with_decimal_point(text: str) -> str:
    """Turns a decimal comma into a point. A number such as 1,000, which may mean a thousand, is left to be refused."""
    if re.fullmatch(r"[-+]?[0-9]*,[0-9]+", text) and not re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", text):
        return text.replace(",", ".")
    return text
