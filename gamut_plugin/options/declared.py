"""Every option that shapes a print.

The flags, presets, the record, the worker's messages, GIMP's arguments and dialog, and the manual's table are all made
from `Options`. Scripts pass GIMP's arguments by position, so a new option goes at the end.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from ..errors import SettingError
from .kinds import Choice, Count, Kind, MethodName, Number, ProfileName, Settings, Switch
from .lengths import Borders, Length, Size
from .methods import CUSTOM, DEFAULT_METHOD, METHODS
from .page_kinds import Anchor, PageRanges
from .parameters import Value, unknown
from .pins import Pins

Stage = Literal["target", "read", "page", "mapper", "inks", "sheet", "write"]

BUILT_IN_TARGETS = {
    "coated": "Offset press, coated paper",
    "uncoated": "Offset press, uncoated paper",
    "newsprint": "Newspaper press",
    "inkjet": "Photo inkjet, driven as RGB",
}


@dataclass(frozen=True)
class Option:
    stage: Stage
    kind: Kind
    label: str
    """In a dialog, with `_` before its access key."""
    help: str
    unset: str = ""
    """What happens without it, if it has no default value."""
    flag: str = ""
    """Only where it is not the option's name."""
    follows: str = ""
    """The option to which it belongs. A preset's value is dropped when that one is changed."""
    keyword: str = ""
    default: Any = None

    @property
    def name(self) -> str:
        """In presets, records and GIMP. Python's is `keyword`."""
        return self.keyword.replace("_", "-")

    def parse(self, given: object) -> Any:
        return self.default if given is None else self.kind.parse(self.name, given)


def _option(default: Any, stage: Stage, kind: Kind, label: str, help: str, **more: str) -> Any:
    return field(default_factory=lambda: default, metadata={"option": Option(stage, kind, label, help, **more)})


@dataclass(frozen=True, kw_only=True)
class Options:
    """All that is asked of a print, as checked, plain values. Make one with `Options().changed(...)`."""

    target: str | None = _option(
        None,
        "target",
        ProfileName("TARGET"),
        "_Printer and paper",
        f"The printer's ICC profile, or a name such as {', '.join(BUILT_IN_TARGETS)}",
        flag="to",
    )
    source: str | None = _option(
        None,
        "read",
        ProfileName(),
        "Picture's profile",
        "The picture's profile",
        unset="the one that it carries",
        flag="from",
    )
    method: str = _option(DEFAULT_METHOD, "mapper", MethodName(), "Metho_d", "One that `gamutmap methods` lists")
    strength: float = _option(
        100.0,
        "mapper",
        Number(0, 200),
        "Keep te_xture",
        "How much detail to restore where colours do not fit the printer; at 0, each colour is converted on its own",
    )
    settings: Mapping[str, Value] = _option(
        {}, "mapper", Settings(), "Settings", "The method's own settings, as KEY=VALUE", flag="set", follows="method"
    )
    ink_limit: float | None = _option(
        None,
        "inks",
        Number(100, 400, "PERCENT", off=400),
        "_Ink limit",
        "The most ink in one spot, in per cent; it can only lower the profile's",
        unset="the profile's",
    )
    result: str = _option(
        "device",
        "write",
        Choice({"device": "The printer's own", "rgb": "RGB, for a lab to convert"}),
        "Colours in the file",
        "The printer's own values, or an RGB picture for a lab to convert",
    )
    rgb_space: str | None = _option(
        None,
        "write",
        ProfileName("NAME"),
        "RGB space",
        "The space of an RGB result, by name or profile file",
        unset="the picture's own",
        follows="result",
    )
    depth: int | None = _option(
        None,
        "write",
        Choice({8: "8 bits", 16: "16 bits"}),
        "_Depth",
        "Bits for each channel of the result",
        unset="8 for an 8-bit picture and 16 for any other",
    )
    format: str | None = _option(
        None,
        "write",
        Choice({"tiff": "TIFF", "png": "PNG", "jpeg": "JPEG", "pdf": "PDF"}, {"tif": "tiff", "jpg": "jpeg"}),
        "File t_ype",
        "The kind of file to write, unless its name says",
        unset="tiff, or pdf for a PDF",
    )
    black_text: str = _option(
        "auto",
        "inks",
        Choice({"auto": "Text and lines", "on": "All pure black", "off": "Nothing"}),
        "Black ink alone",
        "What a press prints in black ink alone: the text and lines that are found, all pure black, or nothing",
    )
    pin: Mapping[str, Sequence[float]] = _option(
        {}, "inks", Pins(), "Pinned colours", "A colour's exact recipe, as inks in per cent or an RGB printer's values"
    )
    grey: str = _option(
        "rich",
        "inks",
        Choice({"black": "Black ink alone", "rich": "All four inks"}, {"k": "black"}),
        "Grey picture",
        "Whether a press prints a grey picture in black ink alone, or in all its inks",
    )
    size: str | None = _option(
        None,
        "page",
        Size(),
        "Si_ze",
        "The trimmed page: a name such as A4 or letter, or a size such as 8x10in",
        unset="the picture's own",
    )
    fit: str = _option(
        "whole",
        "page",
        Choice({"whole": "Show all", "fill": "Fill the page"}),
        "P_icture",
        "Whether to centre the whole picture on the page, or to crop it so that it fills the page",
    )
    border: str | None = _option(
        None,
        "page",
        Borders(),
        "B_order",
        "Bare paper round the picture, such as 15mm, or four lengths for the top, right, bottom and left",
    )
    bleed: str | None = _option(
        None, "page", Length(), "Blee_d", "How far the picture runs on past the trim, such as 3mm or 0.125in"
    )
    dpi: float | None = _option(
        None,
        "page",
        Number(10, 9600, off=0),
        "Resolut_ion",
        "Resample the picture to this many pixels an inch",
        unset="the picture is not resampled",
    )
    sharpen: str = _option(
        "none",
        "page",
        Choice({"none": "None", "glossy": "For glossy paper", "matte": "For matte paper"}, {"matt": "matte"}),
        "Sharpen",
        "Make up for the softness that printing adds on this kind of paper",
    )
    pdf_x: str | None = _option(
        None,
        "write",
        Choice(
            {"1a": "PDF/X-1a", "4": "PDF/X-4"},
            {prefix + level: level for prefix in ("x", "x-", "pdf/x-") for level in ("1a", "4")},
        ),
        "PDF standard",
        "The standard that a PDF follows",
        unset="1a, or 4 where the profile needs it",
    )
    metadata: str | None = _option(
        None,
        "write",
        Choice({"all": "All, with private fields", "credits": "Author and copyright", "none": "None"}),
        "Metadata",
        "What the result keeps of the picture's caption, keywords, credits, date, camera and place",
        unset="all but the place, people and addresses",
    )
    orientation: str = _option(
        "auto",
        "page",
        Choice({"auto": "Auto", "portrait": "Portrait", "landscape": "Landscape"}),
        "Orie_ntation",
        "Which way the size is turned; auto suits the picture",
    )
    anchor: str | None = _option(
        None, "page", Anchor(), "Crop keeps", "The part of the picture that --fit fill keeps", unset="centre"
    )
    edge: str = _option(
        "mirror",
        "page",
        Choice({"mirror": "Mirrored", "stretch": "Stretched", "blur": "Blurred"}),
        "Added bleed",
        "What fills a bleed that the picture lacks, as for a canvas wrap",
    )
    binding: str = _option(
        "none",
        "page",
        Choice({"none": "None", "left": "On the left", "right": "On the right"}),
        "B_inding",
        "The side of page 1's spine, which gets no bleed; a picture with the shape of two pages is split",
    )
    spine: str | None = _option(
        None, "page", Length(), "Cover's spine", "The picture is a cover for a book of this thickness, such as 0.27in"
    )
    pages: str | None = _option(
        None, "read", PageRanges(), "Only pages", "The pages to take, such as 2-5 or 1,4,7-", unset="all"
    )
    sheet: str | None = _option(
        None, "sheet", Size(), "Sheet si_ze", "The paper on which to put as many pieces of the size as fit, such as A4"
    )
    copies: int = _option(1, "sheet", Count(1, 1000), "Cop_ies", "How many pieces of each picture go on the sheets")
    gap: str | None = _option(
        None, "sheet", Length(), "Gap", "The space between the pieces on a sheet", unset="2mm, or none between bleeds"
    )
    captions: bool = _option(False, "sheet", Switch(), "Captions", "Put each file's name under its piece on a sheet")
    marks: bool = _option(
        False, "sheet", Switch(), "Crop marks", "Add crop marks outside the bleed, on the sheet or on a larger page"
    )
    alpha: str | None = _option(
        None,
        "write",
        Choice({"paper": "Put it on paper", "scribus": "Keep it, for Scribus", "indesign": "Keep it, for InDesign"}),
        "Transparency",
        "Whether transparent parts go on bare paper, or stay transparent as that layout program reads a TIFF",
        unset="paper in CMYK, and otherwise kept",
    )
    inner_bleed: str | None = _option(
        None, "page", Length(), "Bleed at the spine", "A bleed at a bound page's spine too, as Lulu asks", unset="none"
    )
    brightness: float = _option(
        0.0,
        "mapper",
        Number(-20, 20),
        "Br_ightness",
        "Lightens or darkens the middle tones, and leaves black and white; try 5 if prints come out dark",
    )
    shadows: float = _option(
        0.0,
        "mapper",
        Number(0, 20),
        "Lighten sha_dows",
        "Lightens the dark tones, and leaves black and the lighter tones; try 5 if shadows lose detail",
    )
    vividness: float = _option(
        100.0,
        "mapper",
        Number(0, 200),
        "_Vividness",
        "For colours that are too vivid for the printer: higher prints them stronger, and lower keeps their lightness",
    )

    def changed(self, **given: object) -> "Options":
        """With the given values, checked, in place of its own. None means the default.

        Settings are added to its own, unless the method changes.
        """
        if wrong := [keyword for keyword in given if keyword not in DECLARED]:
            raise unknown("option", wrong[0], DECLARED)
        values = {keyword: DECLARED[keyword].parse(value) for keyword, value in given.items()}
        dropped = {
            option.keyword: option.default
            for option in DECLARED.values()
            if option.follows in values and values[option.follows] != getattr(self, option.follows)
        }
        settings = {**dropped.get("settings", self.settings), **values.get("settings", {})}
        options = replace(self, **dropped | values)
        if options.rgb_space is not None and options.result != "rgb":
            raise SettingError("rgb-space applies only to an RGB result. Ask for the result 'rgb' as well.")
        return replace(options, settings=METHODS.get(options.method, CUSTOM).resolve(settings))

    @property
    def lowers_ink(self) -> bool:
        return self.ink_limit is not None and self.ink_limit < 400


DECLARED: dict[str, Option] = {
    each.name: replace(each.metadata["option"], keyword=each.name, default=getattr(Options(), each.name))
    for each in fields(Options)
}
"""By keyword, in the order of their declaration."""


def keywords_of(*stages: Stage) -> list[str]:
    return [keyword for keyword, option in DECLARED.items() if option.stage in stages]


def defaults_for(*stages: Stage) -> dict[str, Any]:
    """What `Options.changed` takes, to put every option of these stages back to its default."""
    return dict.fromkeys(keywords_of(*stages))


LAYER_STAGES: tuple[Stage, ...] = ("mapper", "inks")
"""A mapped layer keeps the options of these."""

FILTER_ARGUMENTS = [option.name for option in DECLARED.values() if option.stage in ("target", *LAYER_STAGES)]
PREPARE_ARGUMENTS = ["files", "output", "anchors", "force", *(option.name for option in DECLARED.values())]
# An open image has been read already, and its file's name says the format.
EXPORT_ARGUMENTS = [option.name for option in DECLARED.values() if option.stage != "read" and option.name != "format"]
EXPORT_ARGUMENTS.insert(1, "file")
EXPORT_ARGUMENTS.insert(EXPORT_ARGUMENTS.index("depth") + 1, "force")
