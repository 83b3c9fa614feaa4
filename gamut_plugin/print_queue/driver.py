"""What a printer's driver offers, from its PPD file (Adobe's technical note 5003, with CUPS's extensions)."""

import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from ..colour.icc import Model
from ..pdf.matrices import POINTS_PER_INCH
from ..picture.geometry import Pair, Sides

_ENTRY = re.compile(r'^\*([^\s:%]+)(?:[ \t]+\*?([^\s/:]+)(?:/([^:\n]*))?)?[ \t]*:[ \t]*("[^"]*"|[^\n]*)', re.MULTILINE)
"""A keyword, with any option and its label, and a value that may span lines if it is quoted."""
_COLOUR_SPACE = re.compile(r"/cupsColorSpace\s+(\d+)")
_MODELS: dict[int, Model] = {0: "grey", 3: "grey", 18: "grey", 1: "rgb", 17: "rgb", 19: "rgb", 20: "rgb", 6: "cmyk"}
"""Of the colour spaces of CUPS's raster, those that take a page's values as they are."""

_Entries = Mapping[str, Mapping[str, tuple[str, str]]]
"""The label and the value of each entry, by keyword and then by option."""


@dataclass(frozen=True)
class Paper:
    """Lengths are in inches."""

    name: str
    label: str
    size: Pair
    margins: Sides
    """What the printer cannot reach."""


@dataclass(frozen=True)
class DriverOption:
    name: str
    label: str
    choices: Mapping[str, str]
    """Each one's label, by its name."""
    default: str
    takes_any: bool = False
    """Whether it also takes a value of the user's own, as `Custom.1.2`."""
    models: Mapping[str, Model | None] = field(default_factory=dict)
    """Of the choices that set the raster's colour space, the values that each takes unchanged."""


@dataclass(frozen=True)
class Driver:
    options: Mapping[str, DriverOption] = field(default_factory=dict)
    """By name in lower case, as CUPS ignores case."""
    papers: tuple[Paper, ...] = ()
    custom_range: tuple[Pair, Pair] | None = None
    """The smallest and the largest paper of the user's own size, if it takes any."""
    custom_margins: Sides = field(default_factory=Sides)

    @classmethod
    def parse(cls, ppd: bytes) -> "Driver":
        entries: dict[str, dict[str, tuple[str, str]]] = defaultdict(dict)
        for keyword, option, label, value in _ENTRY.findall(_decoded(ppd).replace("\r", "\n")):
            entries[keyword].setdefault(option, (_label(label) or option, value.strip('" \t')))
        names = {**entries["OpenUI"], **entries["JCLOpenUI"]}
        options = {name.lower(): _option(entries, name, label) for name, (label, _) in names.items()}
        papers = tuple(filter(None, (_paper(entries, name) for name in entries["PageSize"])))
        with suppress(KeyError, ValueError):
            widths, heights = (_inches(entries["ParamCustomPageSize"][side][1], 2) for side in ("Width", "Height"))
            left, bottom, right, top = _inches(entries["HWMargins"].get("", ("", "0 0 0 0"))[1], 4)
            limits = (widths[0], heights[0]), (widths[1], heights[1])
            return cls(options, papers, limits, Sides(top, right, bottom, left))
        return cls(options, papers)

    def custom_paper(self, size: Pair) -> Paper | None:
        """None if it cannot take that size, either way round."""
        if self.custom_range is None:
            return None
        least, most = self.custom_range
        for sides in (size, (size[1], size[0])):
            if least[0] <= sides[0] <= most[0] and least[1] <= sides[1] <= most[1]:
                name = "Custom." + "x".join(f"{side * POINTS_PER_INCH:.2f}" for side in sides)
                return Paper(name, "paper of a custom size", sides, self.custom_margins)
        return None


def _option(entries: _Entries, name: str, label: str) -> DriverOption:
    choices = {choice: each for choice, each in entries[name].items() if choice}
    spaces = {choice: _COLOUR_SPACE.search(code) for choice, (_, code) in choices.items()}
    return DriverOption(
        name,
        label,
        {choice: text for choice, (text, _) in choices.items()},
        entries[f"Default{name}"].get("", ("", ""))[1].partition("/")[0],
        bool(entries[f"Custom{name}"]),
        {choice: _MODELS.get(int(space[1])) for choice, space in spaces.items() if space},
    )


def _paper(entries: _Entries, name: str) -> Paper | None:
    with suppress(KeyError, ValueError):
        width, height = _inches(entries["PaperDimension"][name][1], 2)
        left, bottom, right, top = _inches(entries["ImageableArea"][name][1], 4)
        margins = Sides(*(max(round(side, 4), 0) for side in (height - top, width - right, bottom, left)))
        return Paper(name, entries["PageSize"][name][0], (width, height), margins)
    return None


def _inches(value: str, count: int) -> list[float]:
    """The last numbers of a value, which are in points."""
    words = value.split()[-count:]
    if len(words) < count:
        raise ValueError(value)
    return [float(word) / POINTS_PER_INCH for word in words]


def _decoded(ppd: bytes) -> str:
    try:
        return ppd.decode()
    except UnicodeDecodeError:
        return ppd.decode("latin-1")


def _label(text: str) -> str:
    """A label writes a colon or a slash as a byte in hexadecimal."""
    return re.sub(r"<((?:[0-9a-fA-F]{2})+)>", lambda match: _decoded(bytes.fromhex(match[1])), text).strip()
