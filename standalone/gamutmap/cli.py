"""Reads the command line. Each command's code is imported only when it runs, so that help and mistakes are quick."""

import argparse
import gc
import glob
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from gamut_plugin import GamutmapError, SettingError, __version__
from gamut_plugin.runtime.memory import shortages_as_such

from . import flags
from .terminal import allow_any_name, discard, open_closed_streams, say

FAILED, WRONG_USAGE, INTERRUPTED = 1, 2, 130
_SECONDS_TO_STOP = 10


def run() -> None:
    """The command itself."""
    # numba makes so many objects that the usual garbage collection would add a tenth to a 24-megapixel JPEG's time.
    gc.set_threshold(300_000)
    for name in ("SIGTERM", "SIGHUP"):  # Taken as Ctrl-C, they leave no unfinished file.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _stop)
    open_closed_streams()
    status = main(with_wildcards_expanded(sys.argv[1:]) if sys.platform == "win32" else None)
    gc.freeze()  # The last collection, at exit, would add as much again.
    sys.exit(status)


def _stop(*_: object) -> None:
    """A thread that ran out of memory may never end. Then the alarm ends the process, which no thread can hinder."""
    if hasattr(signal, "alarm"):
        signal.alarm(_SECONDS_TO_STOP)
    raise KeyboardInterrupt


def main(arguments: Sequence[str] | None = None) -> int:
    # The engine runs its own threads. Those of numpy's BLAS would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    allow_any_name()
    parsed = make_parser().parse_args(arguments)
    module, function = parsed.run.split(":")
    try:
        with shortages_as_such():
            status = getattr(import_module(f".{module}", __package__), function)(parsed)
        sys.stdout.flush()
    except GamutmapError as error:
        say(f"gamutmap: {error}")
        return WRONG_USAGE if isinstance(error, SettingError) else FAILED
    except KeyboardInterrupt:
        say("gamutmap: stopped. No unfinished file was left.")
        return INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        discard(sys.stdout)
        return FAILED
    except (MemoryError, OSError) as error:
        say(f"gamutmap: {error if isinstance(error, OSError) else 'there is not enough free memory for this picture.'}")
        return FAILED
    return status or 0


def with_wildcards_expanded(words: Sequence[str]) -> list[str]:
    """Windows' shells leave this to each program. No name there has a * or a ?, but many have brackets."""
    expanded = []
    for word in words:
        found = glob.glob(word.replace("[", "[[]")) if {"*", "?"} & set(word) else []  # noqa: PTH207
        expanded += sorted(found, key=str.casefold) or [word]
    return expanded


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gamutmap",
        description="Fits a photograph to what a printer can print, and keeps its texture and colour.",
        epilog="Try: gamutmap demo, or gamutmap map photo.jpg --to coated",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gamutmap {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    flags.add_map(_command(commands, "map", "map_command:run", "make print files from pictures and PDFs"))
    flags.add_print(_command(commands, "print", "print_command:run", "map, and send the result to a printer (CUPS)"))
    flags.add_strip(_command(commands, "strip", "strip_command:run", "make a test strip, to try settings on one sheet"))
    flags.add_proof(_command(commands, "proof", "inspect_commands:proof", "show how a print will look, or its plates"))
    flags.add_check(
        _command(
            commands,
            "check",
            "check_command:check",
            "say what cannot be printed, and what a print shop would object to",
        )
    )
    flags.add_compare(
        _command(commands, "compare", "inspect_commands:compare", "make a web page that compares settings or papers")
    )
    _command(commands, "demo", "demo:run", "map a built-in scene, and show it beside an ordinary conversion")
    _command(commands, "methods", "listings:methods", "list the methods and their settings")
    _command(commands, "profiles", "listings:profiles", "list the names that --to and --from know")

    gimp = _command(commands, "gimp", "", "set up the GIMP plug-in")
    actions = gimp.add_subparsers(title="actions", metavar="ACTION", required=True)
    install = _command(actions, "install", "gimp_command:install", "add the filter to GIMP's menu")
    uninstall = _command(actions, "uninstall", "gimp_command:uninstall", "take the filter out of GIMP")
    for action in (install, uninstall):
        action.add_argument("--dir", type=Path, metavar="CONFIG_DIR", help="GIMP's settings folder, if it is not found")
    _command(commands, "doctor", "doctor:run", "check the installation, and say how to mend it")

    script = _command(commands, "script", "script_command:run", "run a GIMP 2.10 gimpfu script with no GIMP")
    script.add_argument("job", type=Path, metavar="JOB.py")
    script.add_argument("arguments", nargs=argparse.REMAINDER, metavar="ARGUMENT", help="given to the script")
    return parser


def _command(commands: Any, name: str, run: str, summary: str) -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a flag is added.
    command = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:], allow_abbrev=False)
    command.set_defaults(run=run)
    return command
