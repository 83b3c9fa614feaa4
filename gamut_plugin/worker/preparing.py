"""A job of files, run by the command line's own batch, and the preflight's verdict on its results."""

import threading
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from ..batch.book_pages import choose_pages
from ..batch.destinations import find_pictures, is_file_name, refuse_input
from ..batch.numbered import unnumbered
from ..batch.one_file import reason_for, record_in
from ..batch.scheduling import Batch
from ..batch.summary import Summary
from ..editor.protocol.jobs import CheckPrepare, FileJob, Files, ListFolder, Prepare, Prepared
from ..engine.document import Document
from ..engine.plan import Plan
from ..errors import GamutmapError, PictureError
from ..options import DECLARED, Options
from ..preflight.checking import check_document
from ..preflight.findings import Finding
from ..preflight.report import GamutCheck
from ..preflight.wording import listed
from ..runtime.identity import identity
from ..runtime.progress import Callback, is_first_use, reporting_to
from .job_previews import anchors_of

_CHECKING = "Checking the result"


def list_folder(request: ListFolder) -> Files:
    chosen = choose_pages(find_pictures([Path(request.path)], everything=True), Path())
    notes = [f"{each.path.name}: {note}" for each in chosen if not each.is_page for note in each.notes]
    return Files(paths=[str(each.path) for each in chosen if each.is_page], notes=notes)


def refuse_unless_print_file(path: Path) -> None:
    if not record_in(path):
        raise PictureError(f"{path} is not a print file, and may be an original. Give the print file another name.")


def check_outputs(request: CheckPrepare) -> Files:
    batch = _batch(request.job, request.options, request.output, force=True)
    outputs = {Path(request.output)} if is_file_name(request.output) else set(batch.own_outputs)
    existing = {path for path in outputs if path.exists()}
    if batch.plan.options.format != "pdf":  # Several pages or sheets then go to numbered files.
        for folder in {path.parent for path in outputs}:
            with suppress(OSError):
                existing |= {path for path in folder.iterdir() if unnumbered(path) in outputs}
    inputs = {identity(Path(name)) for name in request.job.files}
    for path in sorted(existing):
        if identity(path) in inputs:
            raise refuse_input(path)
        refuse_unless_print_file(path)
    return Files(paths=sorted(map(str, existing)))


def prepare(request: Prepare, progress: Callback, writing: threading.Lock) -> Prepared:
    batch, summary = _batch(request.job, request.options, request.output, force=request.force), Summary()
    outputs: dict[Path, None] = {}
    failures: dict[str, None] = {}
    said = set[str]()
    with writing, closing(batch.run(progress=progress)) as results:
        for result in results:
            summary.add(result)
            outputs |= dict.fromkeys(result.outputs)
            failures |= dict.fromkeys(filter(None, [result.error]))
            said.update(result.notes)
    checks: dict[Path, GamutCheck] = {}
    for done, path in enumerate(outputs):
        try:
            checks[path] = _checked(path, batch.plan, progress, done, len(outputs))
        except (GamutmapError, MemoryError) as error:
            failures[f"It was written, but could not be checked. {reason_for(error, path)}"] = None
    # What the mapping has noted is told by the pictures' own names, and not again by their results'.
    objections, warnings = (_findings(checks, batch.plan.options, said, is_warning=each) for each in (False, True))
    warnings += [f"{names or subject}: {note}" for subject, note, names in summary.doubts()]
    return Prepared(
        outputs=list(map(str, outputs)),
        failures=list(failures),
        is_ready=bool(checks) and not failures and all(check.is_ready for check in checks.values()),
        verdict=_verdict(list(checks.values()), has_failures=bool(failures)),
        findings=[*objections, *warnings, *batch.plan.notes] if outputs else [],
        details=[*_extent(list(checks.values())), *summary.routine()] if outputs else [],
        advice=batch.plan.advice,
    )


def _batch(job: FileJob, options: Mapping[str, object], output: str | None, *, force: bool) -> Batch:
    plan = replace(Plan.of(Options().changed(**options)), anchors=anchors_of(job))
    return Batch([Path(name) for name in job.files], plan, output, force=force)


def _checked(path: Path, plan: Plan, progress: Callback, done: int, count: int) -> GamutCheck:
    def report(stage: str, share: float) -> None:
        progress(*(stage, share) if is_first_use(stage) else (_CHECKING, (done + share) / count))

    with reporting_to(report):
        # The job's choice of pages and its pictures' profile are not those of its result.
        return check_document(Document.of_file(path), replace(plan, source=None).changed(pages=None, source=None))


def _verdict(checks: Sequence[GamutCheck], *, has_failures: bool) -> str:
    if has_failures or not checks:
        return "Some of the files could not be prepared." if checks else "Nothing was prepared."
    if refused := sum(not check.is_ready for check in checks):
        subject = f"{refused} of the {len(checks)} files" if len(checks) > 1 else "The file"
        return f"{subject} {'is' if refused == 1 else 'are'} not ready to send."
    subject = {1: "The file is", 2: "Both files are"}.get(len(checks), f"All {len(checks)} files are")
    return f"{subject} ready{', but read this first' * any(check.warnings for check in checks)}."


def _findings(
    checks: Mapping[Path, GamutCheck], asked: Options, said: Collection[str], *, is_warning: bool
) -> list[str]:
    """What several files share is said once."""
    found = defaultdict[str, list[str]](list)
    for path, check in checks.items():
        for each in check.warnings if is_warning else check.objections:
            words = f"{each.problem} {_cure(each, asked)}"
            if not (is_warning and words in said):
                found[words].append(path.name)
    opening = "" if is_warning else "To mend: "
    return [opening + f"{listed(names)}: " * (len(checks) > 1) + words for words, names in found.items()]


def _cure(finding: Finding, asked: Options) -> str:
    """A finding's own cure is to map the file, which has just been done, unless only its author can mend it."""
    if finding.options is None:
        return finding.cure
    wanted = asked.changed(**finding.options)
    if changes := [keyword for keyword in finding.options if getattr(wanted, keyword) != getattr(asked, keyword)]:
        return f"Go back, and set {listed([f'--{DECLARED[each].flag or DECLARED[each].name}' for each in changes])}."
    return "Go back and try another size or crop, or change the original."


def _extent(checks: Sequence[GamutCheck]) -> Iterator[str]:
    for opening, subjects in (
        ("Checked", [subject for check in checks for subject in check.checked]),
        ("Not checked", [subject for check in checks for subject in check.unchecked]),
    ):
        if subjects:
            yield f"{opening}: {listed(list(dict.fromkeys(subjects)), most=None)}."
