"""Fills in the page. Every text from outside is escaped here, and the script sets texts only as text."""

import json
from collections import Counter
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import NamedTuple

from ... import __version__
from ...colour.spaces import SPACES
from ...engine.pipeline import Print
from ...options import DEFAULT_METHOD, METHODS
from ...page import printed_size
from .differences import MAP_COLOURS, MAP_STEPS, describe_pairs
from .plots import describe_plots
from .scores import Score
from .versions import Version

RIVAL = "relative"
"""The ordinary conversion, which is what the picture would get from any other program."""


class Column(NamedTuple):
    field: str
    heading: str
    unit: str
    format: str
    meaning: str


_COLUMNS = (
    Column(
        "icid_style",
        "Overall difference",
        "iCID-style",
        "{:.4f}",
        "Colour, contrast and structure in one figure, from 0 to 1. If you read only one score, read this one.",
    ),
    Column(
        "texture_error",
        "Texture changed",
        "share of all detail",
        "{:.1%}",
        "How much fine detail was flattened or altered. It rises when petals and fabric print as flat patches.",
    ),
    Column(
        "chroma_loss",
        "Saturation lost",
        "share of all chroma",
        "{:.1%}",
        "How much of the picture's colourfulness is gone. It rises when the print looks washed out.",
    ),
    Column(
        "de2000",
        "Colour shift",
        "mean ΔE2000",
        "{:.2f}",
        "How far the average pixel moved. About 1 can just be seen side by side, and 5 is plain. "
        "It is blind to texture, so methods that clip tend to win here.",
    ),
    Column(
        "scielab",
        "Shift from afar",
        "mean S-CIELAB",
        "{:.2f}",
        "The colour shift that is left once you stand back and the eye blends fine detail. "
        "Vivid colours count for more than in ΔE2000.",
    ),
    Column(
        "seconds",
        "Time",
        "seconds",
        "{:.2f}",
        "To map the whole picture on the computer that made this page, without files or first-run preparation.",
    ),
)


def names_of(prints: Sequence[tuple[str, str]], flags: Sequence[str] = ()) -> list[str]:
    """From each one's printer, method and flags, only what tells them apart. Two profiles can have one name."""
    flags = flags or [""] * len(prints)
    recipes = [(method, each) for (_, method), each in zip(prints, flags, strict=True)]
    many_printers, many_methods = len(prints) > len(set(recipes)), len({method for method, _ in recipes}) > 1
    names, seen = [], Counter[str]()
    for (printer, method), its_flags in zip(prints, flags, strict=True):
        recipe = f"{method * many_methods} {its_flags}".strip()
        name = " on ".join(filter(None, [recipe, printer * many_printers])) or method
        seen[name] += 1
        names.append(name + f" ({seen[name]})" * (seen[name] > 1))
    return names


def write_page(
    title: str, prints: Sequence[Print], versions: Sequence[Version], scores: Sequence[Score], choice: str
) -> str:
    """`versions` begins with the original. After it, all are in the order of `prints`."""
    plans = [print_.plan for print_ in prints]
    by_digest = {plan.target.digest: plan.target for plan in plans}
    targets = list(by_digest.values())
    boundaries = [target.gamut(SPACES["lab"], plans[0].options.ink_limit).boundary for target in targets]
    printers = [list(by_digest).index(plan.target.digest) for plan in plans]
    titles = [target.profile.description if target.profile else target.name for target in targets]
    placed = list(zip(printers, scores, strict=True))
    rivals = {(printer, score.flags): score for printer, score in placed if score.method == RIVAL}
    rows = (
        _row(
            titles[printer] if len(targets) > 1 else _summary(score), score, rivals.get((printer, score.flags)), scores
        )
        for printer, score in placed
    )
    names = [score.name for score in scores]
    notes = dict.fromkeys(note for print_ in prints for note in (*print_.notes, *print_.plan.notes))
    width, height = versions[0].size
    data = {
        "width": width,
        "height": height,
        "detailScale": versions[0].detail_side / max(width, height),
        "versions": [
            {"name": name, "printer": printer, "proof": each.overview, "detail": each.detail}
            for name, printer, each in zip(["Original", *names], [None, *printers], versions, strict=True)
        ],
        "opening": _opening(printers, [score.method for score in scores]),
        "plots": describe_plots(boundaries, versions),
        **describe_pairs(versions),
    }
    page = Template(_part("page.html")).substitute(
        title=escape(title),
        facts=escape(f"{width} \N{MULTIPLICATION SIGN} {height} pixels, {prints[0].source.description}"),
        size=escape(printed_size(prints[0].page)) * bool(prints[0].page.geometry),
        choice=escape(choice.replace("`", "")),
        printers=" and on ".join(f"<b>{escape(each)}</b>" for each in titles),
        compared="Print" if len(targets) > 1 or any(score.flags for score in scores) else "Method",
        rival=f"The small figures are against <b>{RIVAL}</b>, an ordinary conversion."
        * (0 < len(rivals) < len(scores)),
        notes="".join(f"<li>{escape(note)}</li>" for note in notes),
        headings="".join(f'<th scope="col">{column.heading}<small>{column.unit}</small></th>' for column in _COLUMNS),
        rows="\n".join(rows),
        meanings="\n".join(f"<div><dt>{column.heading}</dt><dd>{column.meaning}</dd></div>" for column in _COLUMNS),
        scale_colours=", ".join(f"rgb{colour}" for colour in MAP_COLOURS),
        scale_steps="".join(f"<span>{step}</span>" for step in MAP_STEPS),
        version=__version__,
        style=_part("page.css"),
        # With no "<" in it, nothing in the data can end its element.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        script=_part("plots.js") + _part("close_ups.js") + _part("page.js"),
    )
    return page.encode(errors="replace").decode()  # A file's name can hold bytes that are not text.


def _opening(printers: Sequence[int], methods: Sequence[str]) -> tuple[int, int]:
    """The two versions that show first: two printers, the rival and the main method, or the extremes of a setting."""
    main = 1 + (methods.index(DEFAULT_METHOD) if DEFAULT_METHOD in methods else 0)
    if max(printers):
        return main, main + printers.index(1)
    if RIVAL in methods and len(set(methods)) > 1:
        other = main if methods[main - 1] != RIVAL else 1 + [each == RIVAL for each in methods].index(False)
        return 1 + methods.index(RIVAL), other
    if len(methods) > 1 == len(set(methods)):
        return 1, len(methods)
    return 0, main


def _summary(score: Score) -> str:
    return METHODS[score.method].summary if score.method in METHODS else ""


def _row(summary: str, score: Score, rival: Score | None, scores: Sequence[Score]) -> str:
    cells = [f'<th scope="row">{escape(score.name)}<small>{escape(summary)}</small></th>']
    for column in _COLUMNS:
        value, values = getattr(score, column.field), [getattr(each, column.field) for each in scores]
        shown, best, worst = map(column.format.format, (value, min(values), max(values)))
        figure = f"<strong>{shown}</strong>" if shown == best != worst else shown
        against = ""
        # A ratio to a figure that shows as nothing would be noise.
        if rival and rival is not score and column.format.format(base := getattr(rival, column.field)).strip("0.%"):
            against = f"<small>{value / base:.2f} \N{MULTIPLICATION SIGN}</small>"
        cells.append(f'<td>{figure}<i style="--share: {value / (max(values) or 1):.3f}"></i>{against}</td>')
    return f"<tr>{''.join(cells)}</tr>"


def _part(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
