"""Turns a command's flags, and the preset beneath them, into a plan."""

from argparse import Namespace

from gamut_plugin.engine.plan import Plan, asked_options
from gamut_plugin.options import DECLARED


def plan_from(arguments: Namespace) -> Plan:
    flags = vars(arguments)
    return Plan.of(asked_options(flags.get("preset"), {keyword: flags.get(keyword) for keyword in DECLARED}))
