"""Turns a command's flags, and the preset beneath them, into a plan."""

from argparse import Namespace

from gamut_plugin.engine.plan import Plan, asked_options
from gamut_plugin.options import DECLARED

from .terminal import say


def plan_from(arguments: Namespace) -> Plan:
    """For a command that works for one printer."""
    targets = arguments.target or [None]
    if len(set(targets)) > 1:
        say(f"Only the last --to is used: {targets[-1]}. `compare` and `check` take several.")
    return _plan(arguments, targets[-1])


def plans_from(arguments: Namespace) -> list[Plan]:
    """One for each printer that is named, in their order."""
    return [_plan(arguments, target) for target in dict.fromkeys(arguments.target or [None])]


def _plan(arguments: Namespace, target: str | None) -> Plan:
    flags = vars(arguments) | {"target": target}
    return Plan.of(asked_options(flags.get("preset"), {keyword: flags.get(keyword) for keyword in DECLARED}))
