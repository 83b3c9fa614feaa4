"""`gamutmap print`."""

from argparse import Namespace

from gamut_plugin.batch.summary import Summary
from gamut_plugin.print_queue.jobs import PrintRun
from gamut_plugin.runtime.progress import reporting_to

from .plans import plan_from
from .terminal import ProgressLine, answer, say


def run(arguments: Namespace) -> None:
    plan = plan_from(arguments)
    with ProgressLine() as progress, reporting_to(progress):
        printing = PrintRun(
            arguments.inputs, plan, arguments.printer, arguments.driver_options, recursive=arguments.recursive
        )
        for note in (*printing.notes, printing.advice):  # Before the long work, while Ctrl-C still saves the paper.
            say(note)
        job = printing.send()
    if len(job.pictures) == 1:
        (only,) = job.pictures
        lines = [f"{only.input}: {note}" for note in filter(None, (only.printed_size, *only.notes))]
    else:
        summary = Summary()
        for picture in job.pictures:
            summary.add(picture)
        lines = list(summary.lines(()))
    for line in (*lines, *job.notes[len(printing.notes) :]):
        say(line)
    say(f"Sent {job.pages} page{'s' * (job.pages > 1)} to {job.printer}. To stop it: cancel {job.id}")
    answer(job.id)
