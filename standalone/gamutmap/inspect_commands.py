"""`gamutmap proof` and `compare`."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path

from gamut_plugin import PictureError, files
from gamut_plugin.batch.book_pages import choose_pages
from gamut_plugin.batch.destinations import (
    Found,
    choose_format,
    find_pictures,
    is_file_name,
    make_folder,
    name_results,
    refuse_input,
)
from gamut_plugin.engine.arrangement import arranged
from gamut_plugin.engine.document import Document
from gamut_plugin.engine.output import save_picture
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.proofs.facing_pages import document_proof
from gamut_plugin.proofs.soft_proof import PROOFING, ProofSettings
from gamut_plugin.runtime.identity import identity
from gamut_plugin.runtime.progress import reporting_to

from .plans import plan_from, plans_from
from .terminal import ProgressLine, answer, say

_NAMED_PRINTERS = 3
"""In a page's name, which more would make too long."""


def proof(arguments: Namespace) -> None:
    plan, output = plan_from(arguments), arguments.output
    view = ProofSettings(**{each.name: getattr(arguments, each.name) for each in fields(ProofSettings)})
    format_ = choose_format(output, arguments.proof_format, "png")
    kind = "plates" if view.plates else "ink-map" if view.ink_map else "proof"
    first = arguments.inputs[0]
    named_after = Found(first.resolve() if first.is_dir() else first, None)
    (path,) = name_results([named_after], output, f"-{plan.target.name}-{kind}{format_.suffixes[0]}")
    listed = [found for given in arguments.inputs for found in find_pictures([given], everything=True)]
    if not (pages := [each.path for each in choose_pages(listed, path) if each.is_page]):
        raise PictureError(f"there are no pictures in {first}.")
    document = Document.joined(map(Document.of_file, pages))
    if not (output and is_file_name(output)):
        make_folder(path.parent)
    _check_output(path, pages, force=arguments.force)
    with ProgressLine() as progress, reporting_to(progress), document_proof(document, plan, view) as (made, size):
        lost = save_picture(made, path, format_, plan.options, replace=arguments.force, stage=PROOFING)
    for note in (size, *made.notes, *lost):
        say(note)
    answer(str(path))


def compare(arguments: Namespace) -> None:
    from gamut_plugin.proofs.comparison import check_page_name, compare_prints, compared_plans

    printers, source = plans_from(arguments), arguments.input
    plans = compared_plans(printers, arguments.methods, arguments.vary)
    stem = "-".join([files.stem_of(source), *(plan.target.name for plan in printers[:_NAMED_PRINTERS])])
    path = Path(arguments.output or source.parent / f"{stem}.html")
    check_page_name(path)
    _check_output(path, [arguments.input], force=arguments.force)
    with arranged(Document.of_file(source), plans[0].options).first_page.opened() as opened:
        picture = opened.loaded()
    prints = [Print(each, picture, source) for each in plans]
    with ProgressLine() as progress:
        comparison = compare_prints(prints, source.name, progress)
    comparison.save(path, force=arguments.force)
    for note in dict.fromkeys(note for print_ in prints for note in (*print_.notes, *print_.plan.notes)):
        say(note)
    say(comparison.choice)
    answer(str(path))


def _check_output(path: Path, inputs: list[Path], *, force: bool) -> None:
    if (existing := identity(path)) and existing in map(identity, inputs):
        raise refuse_input(path)
    files.check_writable(path, replace=force)
