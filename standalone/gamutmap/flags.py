"""The flags of the commands that work on pictures. Those that shape the print come from the options' declarations."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gamut_plugin.options import COMPARED_METHODS, DECLARED, DEFAULT_METHOD
from gamut_plugin.options.built_in_presets import BUILT_IN_PRESETS
from gamut_plugin.options.declared import Option
from gamut_plugin.options.kinds import Switch
from gamut_plugin.options.parameters import JOBS, as_text
from gamut_plugin.options.variations import VARIABLE

_PICTURE = "a picture"
_STAGES = {
    "target": "the printer",
    "read": "the picture",
    "page": "the page",
    "mapper": "the colours",
    "inks": "the inks",
    "sheet": "the sheet",
    "write": "the file",
}


def add_map(command: ArgumentParser) -> None:
    _add_many_inputs(command)
    output = "the result, a folder for it, or NAME.pdf for a page each (default: STEM-TARGET.tif beside the picture)"
    _add_output(command, "FILE|DIR", output)
    command.add_argument("--jobs", metavar="N", help=_lower_first(JOBS.help))
    _add_options(command)


def add_print(command: ArgumentParser) -> None:
    inputs = f"{_PICTURE}, a PDF, a finished print file, or a folder of them"
    command.add_argument("inputs", nargs="+", type=_path, metavar="INPUT", help=inputs)
    command.add_argument("--recursive", action="store_true", help="search subfolders too")
    command.add_argument("--printer", metavar="NAME", help="the print queue (default: the system's default printer)")
    driver = "an option of the printer's driver, such as media=A4 or MediaType=Glossy (may be repeated)"
    command.add_argument("-O", dest="driver_options", action="append", metavar="KEY=VALUE", help=driver)
    _add_options(command, DECLARED.keys() - {"format", "depth", "pdf_x", "result", "rgb_space", "metadata", "alpha"})


def add_strip(command: ArgumentParser) -> None:
    command.add_argument("input", type=_path, metavar="INPUT", help=_PICTURE)
    _add_vary(command)
    _add_output(command, "FILE|DIR", "the strip, or a folder for it (default: STEM-TARGET-strip.tif beside it)")
    _add_options(command, DECLARED.keys() - {"copies", "captions", "marks"})


def add_proof(command: ArgumentParser) -> None:
    inputs = f"{_PICTURE}, a PDF, a finished print file, or a book's pages or their folder"
    command.add_argument("inputs", nargs="+", type=_path, metavar="INPUT", help=inputs)
    command.add_argument("--paper", action="store_true", help="show the paper's own colour")
    command.add_argument("--screen-black", action="store_true", help="stretch the ink's black to the screen's")
    command.add_argument("--warn", action="store_true", help="show what is too vivid or too dark, and by how much")
    command.add_argument("--plates", action="store_true", help="show each ink's plate")
    command.add_argument("--ink-map", action="store_true", help="show where the total ink is near or over the limit")
    _add_output(command, "FILE|DIR", "the proof, or a folder for it (default: STEM-TARGET-proof.png beside it)")
    command.add_argument(
        "--format", dest="proof_format", metavar="tiff|png|jpeg", help="the proof's own (default: png)"
    )
    _add_options(command, DECLARED.keys() - {"format"})


def add_check(command: ArgumentParser) -> None:
    _add_many_inputs(command)
    command.add_argument("--strict", action="store_true", help="exit with 1 if a print shop would refuse a file")
    _add_options(command, DECLARED.keys() - {"format"}, many_targets=True)


def add_compare(command: ArgumentParser) -> None:
    command.add_argument("input", type=_path, metavar="INPUT", help=_PICTURE)
    methods = ",".join(COMPARED_METHODS)
    command.add_argument(
        "--methods", metavar="A,B", help=f"(default: {methods} for one --to and no --vary; else {DEFAULT_METHOD})"
    )
    _add_output(command, "FILE", "the page (default: STEM-TARGET.html beside the picture)")
    _add_vary(command)
    of_the_print = {option.keyword for option in DECLARED.values() if option.stage not in ("sheet", "write")}
    _add_options(command, of_the_print - {"method", "settings"}, many_targets=True)


def flag_of(option: Option) -> str:
    return f"--{option.flag or option.name}"


def default_of(option: Option) -> str:
    return option.unset or (as_text(option.default) if isinstance(option.default, float | str) else "")


def _path(text: str) -> Path:
    if not text:  # As from a shell variable that is not set. It would mean the whole current folder.
        raise ArgumentTypeError("a name cannot be empty")
    return Path(text)


def _add_many_inputs(command: ArgumentParser) -> None:
    command.add_argument(
        "inputs", nargs="+", type=_path, metavar="INPUT", help=f"{_PICTURE}, a PDF, or a folder of them"
    )
    command.add_argument("--recursive", action="store_true", help="search subfolders too")
    command.add_argument("--json", action="store_true", help="print a line of JSON for each picture")


def _add_options(command: ArgumentParser, keywords: Iterable[str] = DECLARED, *, many_targets: bool = False) -> None:
    """They have no defaults here, so that a preset can give them."""
    presets = f"saved options, by name or file; flags override them (built in: {', '.join(BUILT_IN_PRESETS)})"
    command.add_argument("--preset", metavar="NAME", help=presets)
    for stage, title in _STAGES.items():
        group = command.add_argument_group(title)
        for option in (each for each in DECLARED.values() if each.stage == stage and each.keyword in keywords):
            kind, default = option.kind, default_of(option)
            repeats = kind.repeats or (many_targets and option.keyword == "target")
            facts = "; ".join(
                filter(None, [kind.allowed, "may be repeated" * repeats, default and f"default: {default}"])
            )
            action = "append" if kind.repeats or option.keyword == "target" else "store"
            how: Any = (
                {"action": BooleanOptionalAction}
                if isinstance(kind, Switch)
                else {"action": action, "metavar": kind.metavar}
            )
            group.add_argument(
                flag_of(option),
                dest=option.keyword,
                help=(_lower_first(option.help) + f" ({facts})" * bool(facts)).replace("%", "%%"),
                **how,
            )


def _add_vary(command: ArgumentParser) -> None:
    text = f"the values to try for {', '.join(VARIABLE)} or a method's setting (may be repeated)"
    command.add_argument("--vary", action="append", metavar="OPTION=A,B,C", help=text)


def _add_output(command: ArgumentParser, metavar: str, text: str) -> None:
    command.add_argument("-o", "--output", metavar=metavar, help=text)
    command.add_argument("--force", action="store_true", help="replace a file that exists")


def _lower_first(text: str) -> str:
    return text[0].lower() + text[1:]
