"""`gamutmap map`."""

import json
import os
from argparse import Namespace
from collections.abc import Iterable
from contextlib import closing
from dataclasses import asdict

from gamut_plugin.batch.one_file import FileResult
from gamut_plugin.batch.scheduling import Batch
from gamut_plugin.batch.summary import Summary

from .plans import plan_from
from .terminal import ProgressLine, answer, say


def run(arguments: Namespace) -> int:
    batch = Batch(
        arguments.inputs,
        plan_from(arguments),
        arguments.output,
        arguments.format,
        recursive=arguments.recursive,
        force=arguments.force,
    )
    summary, advice = Summary(), (*batch.plan.notes, batch.plan.advice)
    told: set[object] = set()
    try:
        with ProgressLine() as progress, closing(batch.run(jobs=arguments.jobs, progress=progress)) as results:
            for result in results:
                summary.add(result)
                if batch.is_one_file:
                    for note in filter(None, (result.printed_size, *result.notes)):
                        say(f"{result.input}: {note}")
                _tell(result, told, as_json=arguments.json)
    finally:  # Also after Ctrl-C, as the run that resumes will not repeat the notes of finished pictures.
        counts = summary.counts
        lines: Iterable[str]
        if batch.is_one_file:
            lines = advice if counts["mapped"] else ()
        else:
            lines = summary.lines(advice) if counts and not (batch.is_book and counts["failed"]) else ()
        for line in lines:
            say(line)
    return 1 if counts["failed"] else 0


def _tell(result: FileResult, told: set[object], *, as_json: bool) -> None:
    """The pages of a book share one output or one error, which is told once."""
    if result.error and result.error not in told:
        say(f"gamutmap: {result.error}")
    if as_json:
        answer(json.dumps(asdict(result), default=os.fspath))
    elif result.output and result.output not in told:
        answer("\n".join(map(str, result.outputs)))
    told.update((result.error, result.output))
