"""`--vary`: the settings that a test strip or a comparison tries, and the flags that name each."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from ..errors import SettingError
from .declared import DECLARED, Options
from .methods import CUSTOM, METHODS
from .parameters import as_text, unknown

Vary = Mapping[str, Any] | Iterable[str] | None
"""Such as `{"brightness": [0, 5]}`, `["brightness=0,5"]` or `"brightness=0,5"`."""

MOST_VERSIONS = 36

VARIABLE = {
    option.name: option
    for option in DECLARED.values()
    if option.keyword == "sharpen"
    or not (option.stage in ("target", "read", "page", "sheet", "write") or option.kind.repeats)
}
"""The options that change how a print looks, and leave its paper, its size and its file alone."""


def read_variations(vary: Vary) -> dict[str, list[Any]]:
    """The values to try for each option or setting, by its name. They are not checked yet."""
    pairs = vary.items() if isinstance(vary, Mapping) else map(_split, [vary] if isinstance(vary, str) else vary or ())
    variations: dict[str, list[Any]] = {}
    for key, given in pairs:
        name = str(key).strip().lstrip("-").lower().replace("_", "-")
        if isinstance(given, str):
            given = [word for each in given.split(",") if (word := each.strip())]
        if not (values := list(given) if isinstance(given, Iterable) else [given]):
            raise SettingError(f"--vary {name} has no values. Write it as {name}=A,B,C.")
        variations.setdefault(name, []).extend(values)
    return variations


def varied(base: Options, variations: Mapping[str, Sequence[Any]]) -> list[Options]:
    """Each combination once. The last name changes fastest."""
    if (count := math.prod(map(len, variations.values()))) > MOST_VERSIONS:
        raise SettingError(f"--vary asks for {count} versions, and the limit is {MOST_VERSIONS}. Give fewer values.")
    versions: list[Options] = []
    for values in product(*variations.values()):
        chosen = dict(zip(variations, values, strict=True))
        options = base.changed(**{VARIABLE[name].keyword: chosen.pop(name) for name in variations if name in VARIABLE})
        for name in chosen:
            _check_setting(name, options)
        if (options := options.changed(settings=chosen)) not in versions:
            versions.append(options)
    return versions


def flags_for(options: Options, names: Iterable[str]) -> list[str]:
    """As they would be typed. An option that is unset needs no flag."""
    flags = []
    for name in names:
        if name not in VARIABLE:
            flags += [f"--set {name}={as_text(options.settings[name])}"] if name in options.settings else []
        elif (value := getattr(options, VARIABLE[name].keyword)) is not None:
            flags.append(f"--{name} {as_text(value)}")
    return flags


def differing(versions: Sequence[Options]) -> list[str]:
    """The options and settings that tell these apart. A setting counts only among versions of one method."""
    first = {options.method: options.settings for options in reversed(versions)}
    settings = [name for each in versions for name, value in each.settings.items() if value != first[each.method][name]]
    names = [name for name, option in VARIABLE.items() if len({getattr(each, option.keyword) for each in versions}) > 1]
    return [*names, *dict.fromkeys(settings)]


def _split(text: str) -> tuple[str, str]:
    name, equals, values = str(text).partition("=")
    if not equals:
        raise SettingError(f"--vary is written OPTION=A,B,C, such as strength=50,100,150, not '{text}'.")
    return name, values


def _check_setting(name: str, options: Options) -> None:
    settings = [each.name for each in METHODS.get(options.method, CUSTOM).parameters]
    if name in settings:
        return
    if any(name in (option.name, option.flag) for option in DECLARED.values()):
        raise SettingError(f"--vary cannot change {name}. It can change {', '.join([*VARIABLE, *settings])}.")
    if any(name == each.name for method in METHODS.values() for each in method.parameters):
        raise SettingError(f"--vary cannot change {name}, as the method {options.method} has no such setting.")
    raise unknown("--vary option", name, [*VARIABLE, *settings])
