"""`gamutmap map`."""

import json
import os
from argparse import Namespace
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict

from gamut_plugin.batch.one_file import FileResult
from gamut_plugin.batch.scheduling import Batch

from .plans import plan_from
from .terminal import ProgressLine, answer, say

_OUTCOMES = {"mapped": "mapped", "kept": "done before", "failed": "failed"}
_MOST_NAMED = 3


def run(arguments: Namespace) -> int:
    batch = Batch(
        arguments.inputs,
        plan_from(arguments),
        arguments.output,
        arguments.format,
        recursive=arguments.recursive,
        force=arguments.force,
    )
    counts = Counter[str]()
    with ProgressLine() as progress, closing(batch.run(jobs=arguments.jobs, progress=progress)) as results:
        for of_one_file in [list(results)] if batch.is_book else ([result] for result in results):
            counts.update(result.status for result in of_one_file)
            _tell(of_one_file, as_json=arguments.json)
    if counts["mapped"]:
        for line in (*batch.plan.notes, batch.plan.advice):
            say(line)
    if not batch.is_one_file and not (batch.is_book and counts["failed"]):
        say(_summary(counts))
    return 1 if counts["failed"] else 0


def _summary(counts: Counter[str]) -> str:
    """A folder's earlier results are not among its pictures."""
    skipped, pictures = counts["skipped"], counts.total() - counts["skipped"]
    outcomes = ", ".join(f"{counts[status]} {words}" for status, words in _OUTCOMES.items() if counts[status])
    summary = f"Of {pictures} picture{'s' * (pictures != 1)}: {outcomes}." if pictures else "No pictures to map."
    return summary + f" Besides, {skipped} skipped as gamutmap's own results." * bool(skipped)


def _tell(results: Sequence[FileResult], *, as_json: bool) -> None:
    """Of the pictures of one file. What many pages share is said once."""
    pictures = defaultdict(list)
    for result in results:
        for note in filter(None, (result.printed_size, *result.notes)):
            pictures[note].append(str(result.input))
    for note, names in pictures.items():
        named = names if len(names) <= _MOST_NAMED else [f"{names[0]} and {len(names) - 1} more"]
        say(f"{', '.join(named)}: {note}")
    for error in dict.fromkeys(result.error for result in results if result.error):
        say(f"gamutmap: {error}")
    if as_json:
        for result in results:
            answer(json.dumps(asdict(result), default=os.fspath))
    elif output := next((result.output for result in results if result.output), None):
        answer(str(output))
