"""Turns a command's flags, and the preset beneath them, into a plan."""

from argparse import Namespace
from collections.abc import Iterable

from gamut_plugin.engine.plan import Plan
from gamut_plugin.options import DECLARED
from gamut_plugin.options.presets import caution_on

from .terminal import say


def plan_from(arguments: Namespace) -> Plan:
    """For a command that works for one printer."""
    targets = arguments.target or [None]
    if len(set(targets)) > 1:
        say(f"Only the last --to is used: {targets[-1]}. `compare` and `check` take several.")
    return _plans(arguments, targets[-1:])[0]


def plans_from(arguments: Namespace) -> list[Plan]:
    """One for each printer that is named, in their order."""
    return _plans(arguments, dict.fromkeys(arguments.target or [None]))


def _plans(arguments: Namespace, targets: Iterable[str | None]) -> list[Plan]:
    flags = vars(arguments)
    preset, given = flags.get("preset"), {keyword: flags.get(keyword) for keyword in DECLARED}
    plans = [Plan.asked(preset, given | {"target": target}) for target in targets]
    if preset and (caution := caution_on(preset)):
        say(f"{preset}: {caution}")
    return plans
