"""The functions that Python programs call."""

import os
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack

from numpy.typing import NDArray

from . import files
from .batch.one_file import FileResult
from .batch.scheduling import Batch
from .colour.icc import Profile
from .engine.arrangement import arranged
from .engine.document import Document
from .engine.pipeline import Print
from .engine.plan import Plan
from .engine.sheets import Pieces, caption_of
from .engine.strips import StripPlan, strip_of
from .options.methods import CUSTOM
from .options.variations import Vary
from .preflight.checking import check_document
from .preflight.report import GamutCheck
from .proofs.facing_pages import document_proof
from .proofs.soft_proof import PROOFING, ProofSettings
from .results import MappedImage, Proof, picture_of
from .runtime.progress import MAPPING, Callback, reporting_to

if TYPE_CHECKING:
    from PIL.Image import Image

    from .print_queue.jobs import PrintJob
    from .proofs.comparison import Comparison

PathOrName = str | os.PathLike[str]
Pixels: TypeAlias = "NDArray[Any] | Image | MappedImage | PathOrName"


class MappingOptions(TypedDict, total=False):
    """The keywords of `map_image` that the other functions take too."""

    preset: PathOrName | None
    strength: float | None
    brightness: float | None
    shadows: float | None
    vividness: float | None
    settings: Mapping[str, object] | None
    source: PathOrName | bytes | None
    result: str | None
    rgb_space: PathOrName | None
    depth: int | None
    ink_limit: float | None
    black_text: str | None
    pin: Mapping[str, Iterable[float] | str] | Iterable[str] | None
    grey: str | None
    size: str | None
    fit: str | None
    border: str | None
    bleed: str | None
    dpi: float | None
    sharpen: str | None
    pdf_x: str | None
    metadata: str | None
    alpha: str | None
    orientation: str | None
    anchor: str | Iterable[float] | None
    edge: str | None
    binding: str | None
    spine: str | None
    inner_bleed: str | None
    pages: str | int | Iterable[int] | None
    sheet: str | None
    copies: int | None
    gap: str | None
    captions: bool | None
    marks: bool | None


def map_image(
    pixels: Pixels,
    target: PathOrName | None = None,
    method: object = None,
    *,
    preset: PathOrName | None = None,
    strength: float | None = None,
    brightness: float | None = None,
    shadows: float | None = None,
    vividness: float | None = None,
    settings: Mapping[str, object] | None = None,
    source: PathOrName | bytes | None = None,
    result: str | None = None,
    rgb_space: PathOrName | None = None,
    depth: int | None = None,
    ink_limit: float | None = None,
    black_text: str | None = None,
    pin: Mapping[str, Iterable[float] | str] | Iterable[str] | None = None,
    grey: str | None = None,
    size: str | None = None,
    fit: str | None = None,
    border: str | None = None,
    bleed: str | None = None,
    dpi: float | None = None,
    sharpen: str | None = None,
    pdf_x: str | None = None,
    metadata: str | None = None,
    alpha: str | None = None,
    orientation: str | None = None,
    anchor: str | Iterable[float] | None = None,
    edge: str | None = None,
    binding: str | None = None,
    spine: str | None = None,
    inner_bleed: str | None = None,
    pages: str | int | Iterable[int] | None = None,
    sheet: str | None = None,
    copies: int | None = None,
    gap: str | None = None,
    captions: bool | None = None,
    marks: bool | None = None,
    progress: Callback | None = None,
) -> MappedImage:
    """Maps a picture into what a printer can print. The picture itself is not changed.

    An option that is left out, or is None, has the preset's value or else its default.

    Args:
        pixels: A Pillow image, the path of a picture, or a (height, width, channels) array of uint8, uint16 or
            floats from 0 to 1. One channel is grey, three are RGB, and one more is alpha.
        target: The path of the printer's ICC profile, or a name that `gamutmap profiles` lists.
        method: A name that `gamutmap methods` lists, or a method built with `gamut_plugin.framework`.
        preset: The name or the file of saved options.
        strength: From 0, at which no texture is restored, to 200. The default is 100.
        brightness: About the L* that middle grey gains, from -20 to 20. Black and white stay.
        shadows: About the L* that dark tones gain, from 0 to 20. Black and the lighter tones stay.
        vividness: From 0 to 200, and 100 by default. Higher gives up lightness for chroma, in colours that do not fit.
        settings: The method's own settings, by name.
        source: The picture's profile, as a name, a path or bytes, in place of its own. With neither, it is sRGB.
            With a CMYK profile, an array's four channels are inks.
        result: "device" for the printer's own values, or "rgb" for a picture that a lab will convert.
        rgb_space: The space of an RGB result, in place of the picture's own.
        depth: 8 or 16 bits. The default is 8 for an 8-bit picture and 16 for any other.
        ink_limit: The most ink in one spot, in per cent, if less than the profile's own limit.
        black_text: What a press prints in black ink alone. "auto" is the text and lines that are found, "on" is all
            pure black, and "off" is nothing.
        pin: Exact recipes for colours, as {"#0047FF": (100, 65, 0, 0)} or ["#0047FF=100,65,0,0"]. An RGB printer
            takes three values. They are added to a preset's.
        grey: "black" prints a grey picture in a press's black ink alone, and "rich" in all its inks.
        size: The trimmed page. A name such as "A4", or a size such as "8x10in".
        fit: "whole" centres the whole picture within the border, and "fill" crops it.
        border: Bare paper round the picture, with its unit, such as "15mm", or four lengths for the top, right,
            bottom and left, such as "1cm,1cm,3cm,1cm".
        bleed: How far the picture runs on past the trim, such as "0.125in".
        dpi: Resamples the picture. Without it the pixels stay, and their resolution follows from the size.
        sharpen: "glossy" or "matte", for the paper, or "none".
        pdf_x: "1a" or "4", the standard of a PDF. The default is 1a, or 4 where the profile needs it.
        metadata: "all", "credits" or "none". The default keeps all but what is private: the place, the people
            shown, contact details and instructions.
        alpha: "paper" puts transparent parts on bare paper, as a saved CMYK TIFF does by default. "scribus" and
            "indesign" keep them, as that program reads a TIFF.
        orientation: "portrait" or "landscape". The default, "auto", turns the size to suit the picture.
        anchor: The part that "fill" keeps: "centre", "top", "bottom", "left", "right", "auto" for the most salient
            part, or the crop's middle in per cent of the picture, such as (50, 30).
        edge: "mirror", "stretch" or "blur", to fill a bleed that the picture lacks.
        binding: "left" or "right", the side of page 1's spine, or "none".
        spine: A book's thickness, such as "0.27in". The picture is then the cover of a book of `size`.
        inner_bleed: A bleed at the spine too, which a bound page otherwise lacks.
        pages: The pages to take, counted from 1, such as 3 or "2-5".
        sheet: The paper on which to put the print, such as "A4". The result's pixels are the first sheet's, and a PDF
            that it saves has every sheet. `map_files` puts several pictures on one sheet.
        copies: How many pieces of each picture go on the sheets.
        gap: Between the pieces. The default is "2mm", or none between bleeds.
        captions: Whether to put each file's name under its piece.
        marks: Whether to add crop marks, on the sheet or on a larger page.
        progress: Called on this thread with a few words on the stage of the work, and the share of that stage
            that is done. An exception that it raises stops the work.

    Raises:
        GamutmapError: A setting, a profile or the picture cannot be used. The message says why.
    """
    plan = _plan(**{name: value for name, value in locals().items() if name not in ("pixels", "progress")})
    page = arranged(_document(pixels, plan), plan.options).first_page
    with reporting_to(progress), page.printed(plan) as print_:
        printed = print_.render().loaded(MAPPING)
    return MappedImage(Pieces([printed.noted(*plan.notes)], [caption_of(page)], plan.options), plan.advice)


def strip(
    pixels: Pixels,
    target: PathOrName | None = None,
    method: object = None,
    *,
    vary: Vary = None,
    progress: Callback | None = None,
    **options: Unpack[MappingOptions],
) -> MappedImage:
    """A test strip: one sheet with the same part of the print, at its printed size, once for each setting.

    The part is where the settings differ most, or at `anchor`. `size` is the final print's, and `sheet` the strip's.

    Args:
        vary: The values to try, as {"strength": [50, 100]} or ["strength=50,100"]. Every combination gets a piece.

    The other arguments are those of `map_image`.
    """
    sheet = options.pop("sheet", None)
    plan = _plan(target, method, **options)
    strip_plan = StripPlan.of(plan, sheet or plan.options.sheet, vary)
    with reporting_to(progress):
        return MappedImage(strip_of(_document(pixels, plan), strip_plan), plan.advice)


def proof(
    pixels: Pixels,
    target: PathOrName | None = None,
    method: object = None,
    *,
    paper: bool = False,
    screen_black: bool = False,
    warn: bool = False,
    plates: bool = False,
    ink_map: bool = False,
    progress: Callback | None = None,
    **options: Unpack[MappingOptions],
) -> Proof:
    """The print as it will look, in sRGB. A finished print file, or a result of `map_image`, is shown as it is.

    The paper is the screen's white, and black is as pale as it prints. Several of `warn`, `plates` and `ink_map` come
    on one sheet, and the proof's notes say how to read them.

    Args:
        paper: Shows the paper's own colour.
        screen_black: Stretches the ink's black to the screen's, which darkens every colour.
        warn: Shows where the picture is too vivid or too dark, and by how much.
        plates: Shows each of a press's inks.
        ink_map: Shows where their total is near the limit or over it.

    The other arguments are those of `map_image`.
    """
    view = ProofSettings(paper=paper, screen_black=screen_black, warn=warn, plates=plates, ink_map=ink_map)
    plan = _plan(target, method, **options)
    with reporting_to(progress), document_proof(_document(pixels, plan), plan, view) as (shown, size):
        return Proof(shown.loaded(PROOFING), plan.options, size)


def check(
    pixels: Pixels,
    target: PathOrName | None = None,
    method: object = None,
    *,
    progress: Callback | None = None,
    **options: Unpack[MappingOptions],
) -> GamutCheck:
    """How much of a picture or a PDF is out of gamut, its most ink, and what a shop would object to on any page.

    The arguments are those of `map_image`.
    """
    plan = _plan(target, method, **options)
    with reporting_to(progress):
        return check_document(_document(pixels, plan), plan)


def compare(
    pixels: Pixels,
    target: PathOrName | Iterable[PathOrName],
    methods: Iterable[str] | None = None,
    *,
    source: PathOrName | bytes | None = None,
    ink_limit: float | None = None,
    vary: Vary = None,
    progress: Callback | None = None,
    **options: Any,
) -> "Comparison":
    """Maps a picture by several methods or settings, or for several printers, and gives the scores and a web page.

    With one printer and neither `methods` nor `vary`, it takes the methods that `gamutmap compare` takes.
    `vary` is as for `strip`, and the other arguments are those of `map_image`.
    """
    from .proofs.comparison import compare_prints, compared_plans

    targets = list(target) if isinstance(target, Iterable) and not isinstance(target, str) else [target]
    options |= {"source": source, "ink_limit": ink_limit}
    plans = compared_plans([_plan(each, None, **options) for each in targets], methods, vary)
    first = arranged(_document(pixels, plans[0]), plans[0].options).first_page
    with first.opened() as opened:
        picture, path = opened.loaded(), first.path
    return compare_prints([Print(each, picture, path) for each in plans], path.name if path else "Picture", progress)


def map_files(
    inputs: PathOrName | Iterable[PathOrName],
    target: PathOrName | None = None,
    method: object = None,
    *,
    output: PathOrName | None = None,
    format: str | None = None,
    recursive: bool = False,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callback | None = None,
    **options: Unpack[MappingOptions],
) -> list[FileResult]:
    """Does what `gamutmap map` does, and says what became of each picture. A bad file raises nothing.

    Args:
        inputs: Pictures and folders.
        output: A folder for the results, or the result's own name for one picture. Without it, each goes beside
            its picture. A name that ends in .pdf makes one PDF, a page each, on this process's threads.
        format: "tiff", "png", "jpeg" or "pdf".
        recursive: Whether to search subfolders. `output` gets the same subfolders.
        force: Whether to replace files that exist. Without it, a batch keeps the results that it made before.
        jobs: How many pictures to map at once, on threads.
        executor: Runs the pictures in place of those threads. Its workers must have gamutmap and see the same files.

    The other arguments are those of `map_image`.
    """
    paths = [Path(inputs)] if isinstance(inputs, str | os.PathLike) else [Path(path) for path in inputs]
    batch = Batch(
        paths,
        _plan(target, method, **options),
        None if output is None else os.fspath(output),
        format,
        recursive=recursive,
        force=force,
    )
    return list(batch.run(executor, jobs, progress))


def print_files(
    inputs: "Pixels | Iterable[PathOrName]",
    target: PathOrName | None = None,
    method: object = None,
    *,
    printer: str | None = None,
    driver_options: Mapping[str, object] | Iterable[str] | None = None,
    recursive: bool = False,
    progress: Callback | None = None,
    **options: Unpack[MappingOptions],
) -> "PrintJob":
    """Does what `gamutmap print` does: it maps, and sends one job to CUPS at 100 %, with colour management off.

    Args:
        inputs: Pictures, PDFs and folders, or one picture in memory, as `map_image` takes it.
        printer: The name of a print queue. Without it, the default one.
        driver_options: The driver's own, as {"MediaType": "Glossy"} or ["MediaType=Glossy"]. "media" is the paper.
        recursive: Whether to search subfolders.

    The other arguments are those of `map_image`.

    Raises:
        PrinterError: There is no CUPS or no such printer, or a page does not fit the paper. Nothing was printed.
    """
    from .print_queue.jobs import PrintRun  # pikepdf is slow to import.

    plan = _plan(target, method, **options)
    listed: Any = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
    is_in_memory = isinstance(listed, MappedImage) or hasattr(listed, "__array_interface__")
    given = _document(listed, plan) if is_in_memory else [Path(path) for path in listed]
    with reporting_to(progress):
        return PrintRun(given, plan, printer, driver_options, recursive=recursive).send()


def _plan(target: PathOrName | None, method: object, **options: Any) -> Plan:
    if unknown := options.keys() - MappingOptions.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")
    preset, custom, source = options.pop("preset", None), getattr(method, "prepare", None), None
    if isinstance(options.get("source"), bytes):
        source = Profile(options.pop("source"), "The source profile")
    given = options | {"target": target, "method": CUSTOM if custom else method}
    return Plan.asked(preset and os.fspath(preset), given, source, custom)


def _document(pixels: Pixels, plan: Plan) -> Document:
    if isinstance(pixels, str | os.PathLike):
        return Document.of_file(Path(pixels))
    return Document.of_picture(_in_memory(pixels, plan))


def _in_memory(pixels: Any, plan: Plan) -> files.Picture:
    if isinstance(pixels, MappedImage):
        return replace(picture_of(pixels), notes=())
    # A caller who holds a Pillow image has imported Pillow. The others need not wait for it.
    if "PIL.Image" in sys.modules and isinstance(pixels, sys.modules["PIL.Image"].Image):
        return files.from_pillow(pixels)
    is_inks = plan.source and plan.source.model == "cmyk"
    return files.from_array(pixels, model="cmyk" if is_inks else None)
