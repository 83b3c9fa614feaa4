"""Fills in the page. Every text from outside is escaped here, and the script sets texts only as text."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import NamedTuple

from ... import __version__
from ...colour.spaces import SPACES
from ...engine.pipeline import Print
from ...options import METHODS
from .differences import MAP_COLOURS, MAP_STEPS, describe_pairs
from .plots import describe_plots
from .scores import Score
from .versions import Version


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
        "It is blind to texture, so plain clipping tends to win here.",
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


def write_page(title: str, print_: Print, versions: Sequence[Version], scores: Sequence[Score]) -> str:
    plan = print_.plan
    printer = plan.target.profile
    assert printer is not None
    boundary = plan.target.gamut(SPACES["lab"], plan.options.ink_limit).boundary
    names = ["Original", *(score.method for score in scores)]
    width, height = versions[0].size
    data = {
        "width": width,
        "height": height,
        "versions": [{"name": name, "proof": each.overview} for name, each in zip(names, versions, strict=True)],
        "plots": describe_plots(boundary, versions),
        **describe_pairs(versions),
    }
    page = Template(_part("page.html")).substitute(
        title=escape(title),
        facts=escape(f"{width} \N{MULTIPLICATION SIGN} {height} pixels, {print_.source.description}"),
        printer=escape(printer.description),
        notes="".join(f"<li>{escape(note)}</li>" for note in (*print_.notes, *plan.notes)),
        headings="".join(f'<th scope="col">{column.heading}<small>{column.unit}</small></th>' for column in _COLUMNS),
        rows="\n".join(_row(score, scores) for score in scores),
        meanings="\n".join(f"<div><dt>{column.heading}</dt><dd>{column.meaning}</dd></div>" for column in _COLUMNS),
        scale_colours=", ".join(f"rgb{colour}" for colour in MAP_COLOURS),
        scale_steps="".join(f"<span>{step}</span>" for step in MAP_STEPS),
        version=__version__,
        style=_part("page.css"),
        # With no "<" in it, nothing in the data can end its element.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        script=_part("plots.js") + _part("page.js"),
    )
    return page.encode(errors="replace").decode()  # A file's name can hold bytes that are not text.


def _row(score: Score, scores: Sequence[Score]) -> str:
    summary = METHODS[score.method].summary if score.method in METHODS else ""
    cells = [f'<th scope="row">{escape(score.method)}<small>{escape(summary)}</small></th>']
    for column in _COLUMNS:
        value, values = getattr(score, column.field), [getattr(each, column.field) for each in scores]
        shown, best, worst = map(column.format.format, (value, min(values), max(values)))
        figure = f"<strong>{shown}</strong>" if shown == best != worst else shown
        cells.append(f'<td>{figure}<i style="--share: {value / (max(values) or 1):.3f}"></i></td>')
    return f"<tr>{''.join(cells)}</tr>"


def _part(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
