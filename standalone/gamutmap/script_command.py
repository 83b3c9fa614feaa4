"""`gamutmap script`."""

from argparse import Namespace

from gamut_plugin.compat.script_runner import run_script

from .terminal import ProgressLine


def run(arguments: Namespace) -> int:
    return run_script(arguments.job, arguments.arguments, ProgressLine)
