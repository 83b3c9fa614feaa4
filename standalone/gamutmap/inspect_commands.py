"""`gamutmap proof`, `check` and `compare`."""

import json
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict, fields
from pathlib import Path

from gamut_plugin import GamutmapError, PictureError, SettingError, files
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
from gamut_plugin.batch.one_file import reason_for
from gamut_plugin.engine.arrangement import arranged
from gamut_plugin.engine.document import Document
from gamut_plugin.engine.output import save_picture
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.engine.plan import Plan
from gamut_plugin.preflight.gamut_check import GamutCheck, check_print
from gamut_plugin.proofs.facing_pages import document_proof
from gamut_plugin.proofs.soft_proof import PROOFING, ProofSettings
from gamut_plugin.proofs.subject import subject_of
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


def check(arguments: Namespace) -> int:
    plans, failed, checked = plans_from(arguments), False, False
    on_all = dict.fromkeys(note for plan in plans for note in plan.notes)
    for found in find_pictures(arguments.inputs, recursive=arguments.recursive):
        said = set(on_all)
        try:
            for page, results in _checks_of(found, plans, is_strict=arguments.strict):
                checked = True
                failed |= arguments.strict and any(result.objections for result in results)
                _tell(found.path, page, results, said, as_json=arguments.json)
        except SettingError:
            raise
        except (GamutmapError, MemoryError) as error:
            say(f"gamutmap: {reason_for(error, found.path, is_alone=True)}")
            failed = True
    for note in tuple(on_all) * checked:
        say(note)
    return int(failed)


def _checks_of(found: Found, plans: list[Plan], *, is_strict: bool) -> Iterator[tuple[int | None, list[GamutCheck]]]:
    """For each page, with its number if there are several."""
    document = Document.of_file(found.path)
    for page in document.pages:
        with page.opened() as picture:
            if found.within is not None and _is_skipped(picture, is_strict=is_strict):
                say(f"{found.path} is skipped, as gamutmap wrote it. Name it to check it.")
                return
            with ProgressLine() as progress, reporting_to(progress):
                results = [check_print(subject_of(document.planned(plan), picture, found.path)) for plan in plans]
        yield page.number if page.count > 1 else None, results


def _tell(path: Path, page: int | None, results: list[GamutCheck], said: set[str], *, as_json: bool) -> None:
    """`said` holds the notes that need no repeating, and gains these."""
    name = f"{path}, page {page}" if page else str(path)
    for result in results:
        for note in result.notes:
            if note not in said and (as_json or note != result.too_few_pixels):
                said.add(note)
                say(f"{name}: {note}")
    if as_json:
        answer("\n".join(json.dumps({"input": str(path), "page": page or 1, **asdict(each)}) for each in results))
    else:
        answer(f"{name}\n{textwrap.indent(_summary(results), '  ')}")


def _is_skipped(picture: files.Picture, *, is_strict: bool) -> bool:
    """In a folder our results stand beside their originals. A strict check is of what is sent, and so takes them in."""
    return picture.record is not None and (picture.record.result == "proof" or not is_strict)


def _summary(results: list[GamutCheck]) -> str:
    if len(results) == 1:
        return results[0].summary
    ranked = sorted((result.out_of_gamut_percent / 100 * result.mean_distance, result.target) for result in results)
    fits = ", ".join(f"{target} ({distance:.1f})" for distance, target in ranked)
    verdict = f"Best fit first, with the whole picture's mean dE2000 from what prints: {fits}."
    return "\n\n".join([*(result.summary for result in results), verdict])


def compare(arguments: Namespace) -> None:
    from gamut_plugin.proofs.comparison import check_page_name, compare_prints, compared_plans

    printers, source = plans_from(arguments), arguments.input
    plans = compared_plans(printers, arguments.methods, arguments.vary)
    stem = "-".join([source.stem, *(plan.target.name for plan in printers[:_NAMED_PRINTERS])])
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
