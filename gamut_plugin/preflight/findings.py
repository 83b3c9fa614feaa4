"""Applies the rules to a file's pages, and groups each fault over the pages that have it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..options import Options
from ..options.page_wording import page_ranges
from . import colour_rules, page_rules, pdf_rules
from .facts import PageFacts
from .rule import Fault, Order, Rule

RULES: tuple[Rule[Any], ...] = (*pdf_rules.RULES, *colour_rules.RULES, *page_rules.RULES)


@dataclass(frozen=True)
class Finding:
    """An objection or a warning."""

    kind: str
    problem: str
    cure: str
    pages: tuple[int, ...] = (1,)
    options: Mapping[str, object] | None = None
    """The keywords that `map` needs, beyond those of the check, to mend it. None if only the file's author can."""


@dataclass(frozen=True)
class Findings:
    objections: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    checked: tuple[str, ...]
    unchecked: tuple[str, ...]


def findings_on(order: Order, pages: Sequence[PageFacts], *, names_pages: bool) -> Findings:
    """On some or all of the order's pages."""
    found: dict[bool, list[Finding]] = {False: [], True: []}
    checked, unchecked = [], []
    for rule in RULES:
        facts = {page.number: fact for page in pages if (fact := rule.reads(page)) is not None}
        if not facts or (rule.is_for_books and order.length == 1):
            continue
        if obstacle := _obstacle(rule, order.plan.options):
            unchecked += [f"{rule.subject} ({obstacle})"] * (not rule.is_optional)
            continue
        checked.append(rule.subject)
        faults = {number: fault for number, fact in facts.items() if (fault := rule.judge(fact, order))}
        for is_warning, findings in found.items():
            if alike := {number: fault for number, fault in faults.items() if fault.is_warning == is_warning}:
                findings.append(_grouped(rule.kind, alike, order, names_pages))
    return Findings(
        tuple(found[False]), tuple(found[True]), tuple(dict.fromkeys(checked)), tuple(dict.fromkeys(unchecked))
    )


def _obstacle(rule: Rule[Any], options: Options) -> str | None:
    if rule.is_for_pieces and options.sheet:
        return "the pieces are on a sheet"
    if rule.needs and all(getattr(options, each) is None for each in rule.needs):
        return f"give --{rule.needs[0].replace('_', '-')}"
    return None


def _grouped(kind: str, faults: dict[int, Fault], order: Order, names_pages: bool) -> Finding:
    numbers = tuple(faults)
    number, worst = max(faults.items(), key=lambda each: each[1].extent)
    problem, cure, options = worst.problem, worst.cure, worst.options
    if names_pages:
        where = f"Page{'s' * (len(numbers) > 1)} {page_ranges(numbers)}"
        differ = any(fault.problem != problem for fault in faults.values())
        problem = f"{where}{f', such as page {number}' * differ}: {problem}"
    if options is not None and order.length > 1 and not order.is_pdf:
        cure += " Only a PDF keeps all its pages: give --format pdf."
        options = {**options, "format": "pdf"}
    return Finding(kind, problem, cure, numbers, options)
