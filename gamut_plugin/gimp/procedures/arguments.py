"""The procedures' arguments, made from the options' declarations.

GIMP swaps an unknown choice or a number out of range for the default, and tells no one. So all but numbers are plain
strings, numbers have no bounds here, and `Options` checks them.
"""

import sys
from collections.abc import Iterable
from typing import Any

from ...editor.services import SERVICES
from ...errors import SettingError
from ...options import DECLARED, Options
from ...options.declared import LAYER_STAGES, Option
from ...options.kinds import Number
from ..libgimp import GObject

NOT_GIVEN = -9999.0


def declare(procedure: Any, name: str, *, inherits: bool = False, has_image: bool = True) -> None:
    """If the procedure `inherits` a layer's options, those have no default, so that any value can be told from none."""
    option = DECLARED[name.replace("-", "_")]
    from_layer = inherits and option.stage in LAYER_STAGES
    kind, flags = option.kind, GObject.ParamFlags.READWRITE
    from_image = has_image and option.stage == "target"
    unset = "the mapped layer's" if from_layer else "the image's soft-proof profile" if from_image else ""
    blurb = option.help + f" ({kind.allowed})" * bool(kind.allowed)
    blurb += f". Without one, {unset or option.unset}" * bool(unset or option.unset)
    if isinstance(kind, Number):
        default, most = NOT_GIVEN if from_layer else as_argument(option, option.default), sys.float_info.max
        procedure.add_double_argument(option.name, option.label, blurb, -most, most, default, flags)
    else:
        text = "" if from_layer else as_argument(option, option.default)
        procedure.add_string_argument(option.name, option.label, blurb, text, flags)


def declare_view(procedure: Any) -> None:
    """The dialog's own settings. GIMP remembers them, and scripts do not see them."""
    flags = GObject.ParamFlags.READWRITE
    for name, label, blurb, default in (
        ("service", "Service", "Who the settings were made for", ""),
        ("rival", "Co_mpare with", "An ordinary conversion is what other programs would print", "relative"),
        ("surround", "Background", "A print looks darker on white, and lighter on black", "grey"),
    ):
        procedure.add_string_aux_argument(name, label, blurb, default, flags)
    for name, label, blurb in (
        ("side-by-side", "Side by side", "Show the two whole, in place of one picture with a divider to drag"),
        ("paper", "Show the paper's tint", "Most papers are darker and warmer than the screen's white"),
        ("screen-black", "Show the darkest ink as pure black", "Otherwise black is shown as pale as it prints"),
    ):
        procedure.add_boolean_aux_argument(name, label, blurb, False, flags)


def declare_for_dialog(procedure: Any, name: str) -> None:
    """An option that scripts do not see."""
    option = DECLARED[name]
    procedure.add_string_aux_argument(option.name, option.label, option.help, "", GObject.ParamFlags.READWRITE)


def offered(config: Any) -> list[Option]:
    return [option for option in DECLARED.values() if config.find_property(option.name)]


def of_layer(config: Any) -> list[Option]:
    return [option for option in offered(config) if option.stage in LAYER_STAGES]


def given(config: Any) -> dict[str, Any]:
    """The arguments that have a value, unchecked, as `Options.changed` takes them."""
    values = {}
    for option in offered(config):
        value = config.get_property(option.name)
        if not isinstance(option.kind, Number):
            if text := (value or "").strip():
                values[option.keyword] = text
        elif not value == NOT_GIVEN == config.find_property(option.name).default_value:
            values[option.keyword] = None if value == option.kind.off else value
    return values


def is_default(config: Any, option: Option) -> bool:
    return config.get_property(option.name) == as_argument(option, option.default)


def usual_options(config: Any) -> Options:
    """Those that the answer to "Who will print it?" gives."""
    service = SERVICES.get(config.get_property("service"))
    return service.options if service else Options()


def is_usual(config: Any, option: Option) -> bool:
    return config.get_property(option.name) == as_argument(option, getattr(usual_options(config), option.keyword))


def check_target(config: Any) -> None:
    if "target" not in given(config):
        raise SettingError(f"no target is given. {DECLARED['target'].help} is needed.")


def read_options(config: Any) -> Options:
    check_target(config)
    return Options().changed(**given(config))


def write_options(config: Any, options: Options, chosen: Iterable[Option]) -> None:
    with config.freeze_notify():
        for option in chosen:
            config.set_property(option.name, as_argument(option, getattr(options, option.keyword)))


def as_argument(option: Option, value: Any) -> Any:
    if isinstance(option.kind, Number):
        return option.kind.off if value is None else value
    return "" if value is None else option.kind.text(value)
