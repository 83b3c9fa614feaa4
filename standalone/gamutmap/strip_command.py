"""`gamutmap strip`."""

from argparse import Namespace

from gamut_plugin import files
from gamut_plugin.batch.destinations import Found, choose_format, is_file_name, make_folder, name_results, refuse_input
from gamut_plugin.engine.document import Document
from gamut_plugin.engine.output import save_pieces
from gamut_plugin.engine.strips import StripPlan, strip_of
from gamut_plugin.runtime.identity import identity
from gamut_plugin.runtime.progress import reporting_to

from .plans import plan_from
from .terminal import ProgressLine, answer, say

_AT_FULL_SIZE = "Print it at 100 %, on the same paper and with the same driver settings as the final print."


def run(arguments: Namespace) -> None:
    source, output = arguments.input, arguments.output
    # The final print may be larger than this sheet, so the plan must not be given it.
    plan = plan_from(Namespace(**vars(arguments) | {"sheet": None}))
    format_ = choose_format(output, arguments.format, plan.options.format)
    plan = plan.for_format(format_)
    strip = StripPlan.of(plan, arguments.sheet or plan.options.sheet, arguments.vary)
    (path,) = name_results([Found(source, None)], output, f"-{plan.target.name}-strip{format_.suffixes[0]}")
    document = Document.of_file(source)
    if (existing := identity(path)) and existing == identity(source):
        raise refuse_input(path)
    if not (output and is_file_name(output)):
        make_folder(path.parent)
    files.check_writable(path, format_, plan.model, replace=arguments.force)
    with ProgressLine() as progress, reporting_to(progress):
        notes = save_pieces(strip_of(document, strip), path, format_, replace=arguments.force)
    for note in (*notes, plan.advice, _AT_FULL_SIZE):
        say(note)
    answer(str(path))
