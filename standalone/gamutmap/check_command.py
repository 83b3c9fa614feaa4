"""`gamutmap check`."""

import json
import textwrap
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from gamut_plugin import GamutmapError, SettingError
from gamut_plugin.batch.book_pages import choose_pages
from gamut_plugin.batch.destinations import Found, find_pictures
from gamut_plugin.batch.one_file import reason_for, record_in
from gamut_plugin.engine.arrangement import arranged_together
from gamut_plugin.engine.document import Document
from gamut_plugin.options import Options
from gamut_plugin.page.placement import is_bound
from gamut_plugin.preflight.checking import check_document
from gamut_plugin.preflight.report import GamutCheck
from gamut_plugin.runtime.progress import reporting_to

from .plans import plans_from
from .terminal import ProgressLine, answer, say


def check(arguments: Namespace) -> int:
    plans, failed, checked = plans_from(arguments), False, False
    on_all = dict.fromkeys(note for plan in plans for note in plan.notes)
    for found, pages in _chosen_pages(arguments, plans[0].options):
        if _is_skipped(found, is_strict=arguments.strict):
            say(f"{found.path} is skipped, as gamutmap wrote it. Name it to check it.")
            continue
        try:
            document = Document.of_file(found.path)
            with ProgressLine() as progress, reporting_to(progress):
                results = [check_document(document, plan.changed(pages=pages)) for plan in plans]
        except SettingError:
            raise
        except (GamutmapError, MemoryError) as error:
            say(f"gamutmap: {reason_for(error, found.path, is_alone=True)}")
            failed = True
            continue
        checked = True
        failed |= arguments.strict and not all(result.is_ready for result in results)
        in_summary = [] if arguments.json else [result.too_few_pixels for result in results]
        for note in dict.fromkeys(note for result in results for note in result.notes):
            if note not in on_all and note not in in_summary:
                say(f"{found.path}: {note}")
        answer(_as_json(found.path, results) if arguments.json else _in_words(found.path, results))
    for note in tuple(on_all) * checked:
        say(note)
    return int(failed)


def _chosen_pages(arguments: Namespace, options: Options) -> list[tuple[Found, str | None]]:
    """Each file with its own `--pages`. In a bound book's folder, the range counts the pages of the whole book."""
    found = find_pictures(arguments.inputs, recursive=arguments.recursive)
    if not (options.pages and is_bound(options) and any(each.within is not None for each in found)):
        return [(each, options.pages) for each in found]
    paths = [each.path for each in choose_pages(found, Path()) if each.is_page]
    parts = arranged_together([Document.of_file(path) for path in paths], options)
    return [
        (Found(path, None), ",".join(str(page.number) for page in part.pages))
        for path, part in zip(paths, parts, strict=True)
        if part.pages
    ]


def _is_skipped(found: Found, *, is_strict: bool) -> bool:
    """In a folder our results stand beside their originals. A strict check is of what is sent, and so takes them in."""
    record = None if found.within is None else record_in(found.path)
    return record is not None and (record.result == "proof" or not is_strict)


def _as_json(path: Path, results: list[GamutCheck]) -> str:
    """A line for each page and printer."""

    def line(page: GamutCheck) -> str:
        fields = {name: value for name, value in asdict(page).items() if name != "pages"}
        return json.dumps({"input": str(path), **fields, "is_ready": page.is_ready, "verdict": page.verdict})

    return "\n".join(line(each) for page in zip(*(result.pages for result in results), strict=True) for each in page)


def _in_words(path: Path, results: list[GamutCheck]) -> str:
    parts = [result.summary for result in results]
    if len(results) > 1:
        ranked = sorted((each.out_of_gamut_percent / 100 * each.mean_distance, each.target) for each in results)
        fits = ", ".join(f"{target} ({distance:.1f})" for distance, target in ranked)
        parts.append(f"Best fit first, with the whole picture's mean dE2000 from what prints: {fits}.")
    summaries = "\n\n".join(parts)
    return f"{path}\n{textwrap.indent(summaries, '  ')}"
