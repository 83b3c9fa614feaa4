"""`gamutmap proof`, `check` and `compare`."""

import json
import textwrap
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from gamut_plugin import GamutmapError, SettingError, files
from gamut_plugin.batch.destinations import (
    Found,
    choose_format,
    find_pictures,
    identity,
    is_file_name,
    make_folder,
    name_results,
    refuse_input,
)
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.proofs.checking import check_print
from gamut_plugin.proofs.soft_proof import PROOFING, soft_proof
from gamut_plugin.runtime.progress import reporting_to

from .plans import plan_from
from .terminal import ProgressLine, answer, say


def proof(arguments: Namespace) -> None:
    plan, output = plan_from(arguments), arguments.output
    format_ = choose_format(output, arguments.proof_format, "png")
    (path,) = name_results([Found(arguments.input, None)], output, f"-{plan.target.name}-proof{format_.suffixes[0]}")
    with files.open_picture(arguments.input) as picture, ProgressLine() as progress, reporting_to(progress):
        print_ = Print(plan, picture, arguments.input)
        if not (output and is_file_name(output)):
            make_folder(path.parent)
        _check_output(path, arguments)
        made = soft_proof(print_, paper=arguments.paper, ink_black=arguments.ink_black, warn=arguments.warn)
        lost = files.write_picture(made, path, format_, replace=arguments.force, stage=PROOFING)
    for note in (*made.notes, *lost):
        say(note)
    answer(str(path))
    if arguments.warn:
        say("Grey fits. Yellow is slightly out of gamut, orange clearly, and magenta far.")


def check(arguments: Namespace) -> int:
    plan, failed, checked = plan_from(arguments), False, False
    for found in find_pictures(arguments.inputs, recursive=arguments.recursive):
        try:
            with files.open_picture(found.path) as picture, ProgressLine() as progress, reporting_to(progress):
                if picture.record and found.within is not None:
                    say(f"{found.path} is skipped, as gamutmap wrote it. Name it to check it.")
                    continue
                result = check_print(Print(plan, picture, found.path))
        except SettingError:
            raise
        except (GamutmapError, MemoryError) as error:
            say(f"gamutmap: {error if isinstance(error, GamutmapError) else f'{found.path} does not fit in memory.'}")
            failed = True
            continue
        checked = True
        for note in result.notes:
            if note not in plan.notes:
                say(f"{found.path}: {note}")
        if arguments.json:
            answer(json.dumps({"input": str(found.path), **asdict(result)}))
        else:
            answer(f"{found.path}\n{textwrap.indent(result.summary, '  ')}")
    for note in plan.notes * checked:
        say(note)
    return int(failed)


def compare(arguments: Namespace) -> None:
    from gamut_plugin.proofs.comparison import check_page_name, compare_prints

    plan, source = plan_from(arguments), arguments.input
    plans = plan.for_methods(arguments.methods.split(","))
    path = Path(arguments.output or source.parent / f"{source.stem}-{plan.target.name}.html")
    check_page_name(path)
    _check_output(path, arguments)
    picture = files.read_picture(source)
    prints = [Print(each, picture, source) for each in plans]
    with ProgressLine() as progress:
        comparison = compare_prints(prints, source.name, progress)
    comparison.save(path, force=arguments.force)
    for note in (*prints[0].notes, *plan.notes):
        say(note)
    answer(str(path))


def _check_output(path: Path, arguments: Namespace) -> None:
    if (existing := identity(path)) and existing == identity(arguments.input):
        raise refuse_input(path)
    files.check_writable(path, replace=arguments.force)
