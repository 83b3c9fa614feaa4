"""`gamutmap map`."""

import json
import os
from argparse import Namespace
from collections import Counter
from contextlib import closing
from dataclasses import asdict

from gamut_plugin.batch.running import Batch

from .plans import plan_from
from .terminal import ProgressLine, answer, say

_OUTCOMES = {
    "mapped": "mapped",
    "kept": "done before",
    "skipped": "skipped as gamutmap's own results",
    "failed": "failed",
}


def run(arguments: Namespace) -> int:
    plan = plan_from(arguments)
    batch = Batch(
        arguments.inputs,
        plan,
        arguments.output,
        arguments.format,
        recursive=arguments.recursive,
        force=arguments.force,
    )
    counts = Counter[str]()
    with ProgressLine() as progress, closing(batch.run(jobs=arguments.jobs, progress=progress)) as results:
        for result in results:
            counts[result.status] += 1
            for note in result.notes:
                say(f"{result.input}: {note}")
            if result.error:
                say(f"gamutmap: {result.error}")
            if arguments.json:
                answer(json.dumps(asdict(result), default=os.fspath))
            elif result.output:
                answer(str(result.output))
    if counts["mapped"]:
        for line in (*plan.notes, plan.advice):
            say(line)
    if not batch.is_one_file:
        outcomes = (f"{counts[status]} {words}" for status, words in _OUTCOMES.items() if counts[status])
        say(f"Of {len(batch)} picture{'s' * (len(batch) != 1)}: {', '.join(outcomes)}.")
    return 1 if counts["failed"] else 0
