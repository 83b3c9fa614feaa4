"""What an editor and the worker say to each other.

Requests are answered in turn. Each gets any number of `Progress` messages, and then its `Reply` or a `Failure`. Pixels
go row by row with alpha last, in the machine's byte order. Options are dictionaries, as `Options.changed` takes them.

An upgrade can come between a plug-in's start and its worker's, so a message from another version is refused.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, is_dataclass
from typing import Any, ClassVar, Generic, TypeVar

from .. import __version__
from ..errors import GamutmapError
from .crop import Crop
from .wire import Message

PLATES = "cyan", "magenta", "yellow", "black"
INK_VIEWS = "ink-map", *PLATES
_RESTART = "gamutmap was changed while it was in use. Run 'gamutmap gimp install', and restart GIMP."


@dataclass(frozen=True, kw_only=True)
class Reply:
    kind: ClassVar[str] = "done"


Answer = TypeVar("Answer", bound=Reply)
Typed = TypeVar("Typed")


@dataclass(frozen=True, kw_only=True)
class Request(Generic[Answer]):
    kind: ClassVar[str]
    reply: ClassVar[type[Reply]] = Reply


@dataclass(frozen=True, kw_only=True)
class Progress:
    kind: ClassVar[str] = "progress"
    stage: str
    done: float


@dataclass(frozen=True, kw_only=True)
class Failure:
    kind: ClassVar[str] = "error"
    message: str
    error: str = "GamutmapError"
    """The name of its class."""


@dataclass(frozen=True, kw_only=True)
class Raster:
    """How a request's pixels are laid out."""

    width: int
    height: int
    model: str
    type: str
    profile: bytes | None = None


@dataclass(frozen=True, kw_only=True)
class Layer(Reply):
    pixels: bytes | None = None
    """16-bit RGBA."""
    target: str
    target_profile: bytes | None = None
    record: str
    translucent: bool
    notes: Sequence[str]
    advice: str


@dataclass(frozen=True, kw_only=True)
class MapLayer(Raster, Request[Layer]):
    """Asks for the RGB result of a picture."""

    kind, reply = "map", Layer
    pixels: bytes
    options: Mapping[str, Any]
    solid: bool = False
    """Whether all that can be seen at all comes back opaque."""


@dataclass(frozen=True, kw_only=True)
class Hold(Raster, Request[Reply]):
    """Gives the worker an editor's image, for previews and an export."""

    kind = "hold"
    original: bytes | None = None
    """What is visible without the mapped layers."""
    finished: bytes | None = None
    """What is visible with them, if mapping the original again would not give that."""
    selection: bytes | None = None
    record: str | None = None
    """Of the mapping that shows, if one does."""
    dpi: Sequence[float] | None = None
    author: str | None = None
    copyright: str | None = None
    tags: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The image's metadata, by Exiv2's names."""
    name: str = ""
    """For a caption."""
    is_for_layer: bool = False
    """A layer has no printed size to warn of."""


@dataclass(frozen=True, kw_only=True)
class Look:
    """How to show the print. Nothing here changes it."""

    width: int
    height: int
    corner: Sequence[int] | None = None
    """The left and top of the view, on the page. Without one, the whole page is fitted."""
    zoom: float = 1.0
    """The view's pixels for each of the page's, if there is a corner. A frame is never enlarged."""
    show: str = "print"
    """Or "warning", one of `INK_VIEWS`, or "sheet", which is always fitted and has nothing to compare with."""
    compare: str = "nothing"
    """Or "original", "relative", or "printer", which is `other_target`."""
    other_target: str = ""
    paper: bool = False
    screen_black: bool = False
    exact: bool = False
    """Whether to wait for the method to study the whole picture. Otherwise a window may be mapped on its own."""

    @property
    def needs_context(self) -> bool:
        """Whether only the print file's own values will do. A fitted proof can be made from a reduced picture."""
        return self.show != "sheet" and (self.corner is not None or self.show in INK_VIEWS)


@dataclass(frozen=True, kw_only=True)
class FileJob:
    """Files to prepare, in their order."""

    files: Sequence[str]
    anchors: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The crops that pictures have of their own, by file and then by the number of the page in that file."""
    is_one_document: bool = False
    """Whether they go into one PDF or onto sheets, and not to a file each."""


@dataclass(frozen=True, kw_only=True)
class JobPage:
    """Which page of a job a frame shows. A spread counts as two."""

    index: int
    count: int
    """Among the pages that its file gives."""
    source: int
    """Its number in the file, under which its own crop is kept."""
    label: str


@dataclass(frozen=True, kw_only=True)
class Frame(Reply):
    notes: Sequence[str] = ()
    only_converts: bool = False
    """Whether the picture is mapped already, so that the method has no say."""
    no_proof: str = ""
    """Why there are no pixels, if there are none."""
    after: bytes | None = None
    before: bytes | None = None
    size: Sequence[int] = (0, 0)
    """The width and height of those two, which are 8-bit RGB."""
    window: Sequence[int] = (0, 0, 0, 0)
    """The left, top, width and height of what they show."""
    is_draft: bool = False
    """Whether the same look, asked for as exact, would give a better one."""
    page: Sequence[int] = (0, 0)
    """The whole page's width and height, with any bleed."""
    dpi: float | None = None
    trim: Sequence[int] | None = None
    """Its left, top, width and height, if the page has bleed."""
    folds: Sequence[int] = ()
    """How far from the left a cover folds, or a book's page is bound."""
    crop: Crop | None = None
    """Only if the picture can be moved on its page."""
    uncropped: bytes | None = None
    """With a crop, the whole original in 8-bit RGB, at `uncropped_size`."""
    uncropped_size: Sequence[int] = (0, 0)
    sheets: str = ""
    """In a view of a sheet, a sentence on how many there are."""
    job_page: JobPage | None = None
    printed_size: str = ""
    """In words."""
    grades: Sequence[tuple[str, str, Sequence[int], float]] | None = None
    """The warning's causes and grades, each with its colour and its per cent of the picture."""
    ink_limit: float | None = None
    """The profile's own, in per cent. Only a press has one."""
    inks: bytes | None = None
    """A press's four 16-bit values for each pixel of `after`."""
    are_inks_exact: bool = False
    """Whether they are the print file's own, and not those of a reduced picture or a draft."""
    ink_key: Sequence[tuple[str, Sequence[int]]] = ()
    """The words for each colour of the ink map."""


@dataclass(frozen=True, kw_only=True)
class Preview(Request[Frame]):
    kind, reply = "preview", Frame
    options: Mapping[str, Any]
    look: Look
    screen: bytes | None = None
    """The monitor's profile."""
    job: FileJob | None = None
    """Without one, it is of the image that is held."""
    file: int = 0
    page: int = 0
    """Counted within that file. The last is -1."""
    ticket: int = 0


@dataclass(frozen=True, kw_only=True)
class Stop(Request[Reply]):
    """Abandons the preview that has this ticket. It is taken out of turn, and is not answered."""

    kind = "stop"
    ticket: int


@dataclass(frozen=True, kw_only=True)
class Exported(Reply):
    notes: Sequence[str]
    advice: str
    printed_size: str = ""


@dataclass(frozen=True, kw_only=True)
class Export(Request[Exported]):
    kind, reply = "export", Exported
    path: str
    options: Mapping[str, Any]
    """An image that is mapped for the target keeps its own value for each one that is left out."""
    force: bool = False


@dataclass(frozen=True, kw_only=True)
class CheckExport(Request[Reply]):
    """Fails as an export would for this name, while the user can still give another. It needs no image."""

    kind = "check export"
    path: str
    options: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class MakeStrip(Request[Exported]):
    """Writes a test strip of the image that is held, or of one page of a job."""

    kind, reply = "strip", Exported
    path: str
    options: Mapping[str, Any]
    sheet: str
    vary: Mapping[str, Sequence[Any]]
    job: FileJob | None = None
    file: int = 0
    page: int = 0


@dataclass(frozen=True, kw_only=True)
class Files(Reply):
    paths: Sequence[str]
    notes: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class ListFolder(Request[Files]):
    """Asks for the pages that the command line would take from it. The notes name what is left out."""

    kind, reply = "list folder", Files
    path: str


@dataclass(frozen=True, kw_only=True)
class Prepared(Reply):
    outputs: Sequence[str]
    failures: Sequence[str]
    is_ready: bool
    """Whether every picture has a result, and the preflight objects to none."""
    verdict: str
    findings: Sequence[str]
    """The preflight's, each with its cure."""
    notes: Sequence[str]
    advice: str


@dataclass(frozen=True, kw_only=True)
class Prepare(Request[Prepared]):
    """Does what `gamutmap map` does, and then `gamutmap check` on its results."""

    kind, reply = "prepare", Prepared
    job: FileJob
    options: Mapping[str, Any]
    output: str | None
    """As `-o` takes it."""
    force: bool = False


@dataclass(frozen=True, kw_only=True)
class CheckPrepare(Request[Files]):
    """Asks which earlier print files a job would replace. It fails if the job would replace any other file."""

    kind, reply = "check prepare", Files
    job: FileJob
    options: Mapping[str, Any]
    output: str


@dataclass(frozen=True, kw_only=True)
class Printers(Reply):
    printers: Sequence[tuple[str, str]] = ()
    """Each one's file and description."""


@dataclass(frozen=True, kw_only=True)
class ListPrinters(Request[Printers]):
    kind, reply = "printers", Printers


@dataclass(frozen=True, kw_only=True)
class Preset(Reply):
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class LoadPreset(Request[Preset]):
    kind, reply = "preset", Preset
    name: str


@dataclass(frozen=True, kw_only=True)
class WarmUp(Request[Reply]):
    """Compiles all that the default method needs. It needs no image."""

    kind = "warm up"


@dataclass(frozen=True, kw_only=True)
class Measured(Reply):
    model: str
    pages: Sequence[tuple[str, int, float, float]]
    """Each one's file, its index in that, and its width and height in inches."""


@dataclass(frozen=True, kw_only=True)
class MeasureFiles(Request[Measured]):
    """This and the three requests after it are about finished print files, and need no image."""

    kind, reply = "measure files", Measured
    paths: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class PrintingPlan(Reply):
    printers: Sequence[tuple[str, str]]
    """Each CUPS queue's name and description."""
    printer: str
    menus: Sequence[tuple[str, str, Mapping[str, str], str]] = ()
    """For each of the driver's options that are left to the user: its name, label, choices and present choice."""
    notes: Sequence[str] = ()
    problem: str = ""
    """Why the files cannot be printed so, if they cannot."""


@dataclass(frozen=True, kw_only=True)
class PlanPrinting(Request[PrintingPlan]):
    kind, reply = "plan printing", PrintingPlan
    paths: Sequence[str]
    printer: str
    """The default one serves if there is none of this name."""
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Sent(Reply):
    job_id: str


@dataclass(frozen=True, kw_only=True)
class SendToPrinter(Request[Sent]):
    kind, reply = "send to printer", Sent
    paths: Sequence[str]
    printer: str
    choices: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class DevicePage(Reply):
    pixels: bytes
    """Blue, green, red and a spare byte, as cairo holds them."""
    width: int
    height: int


@dataclass(frozen=True, kw_only=True)
class ReadDevicePage(Request[DevicePage]):
    kind, reply = "read device page", DevicePage
    path: str
    index: int


_REQUESTS = {request.kind: request for request in Request.__subclasses__()}
_NESTED = {"look": Look, "crop": Crop, "job": FileJob, "job_page": JobPage}


def encode(message: Any) -> Message:
    values = {each.name: getattr(message, each.name) for each in fields(message)}
    blocks = {name: values.pop(name) for name, value in list(values.items()) if isinstance(value, bytes)}
    plain = {name: asdict(value) if is_dataclass(value) else value for name, value in values.items()}  # type: ignore[arg-type]
    return Message(message.kind, plain | {"version": __version__}, blocks)


def decode(kind: type[Typed], message: Message) -> Typed:
    """What is not understood is refused, as to pass over it could change the print."""
    values = {**message.fields, **message.blocks}
    if values.pop("version", None) != __version__:
        raise GamutmapError(_RESTART)
    try:
        return kind(**values | {name: each(**values[name]) for name, each in _NESTED.items() if values.get(name)})
    except TypeError as error:
        raise GamutmapError(_RESTART) from error


def decode_request(message: Message) -> Request[Any]:
    if message.kind not in _REQUESTS:
        raise GamutmapError(f"the engine has no '{message.kind}' request. {_RESTART}")
    return decode(_REQUESTS[message.kind], message)
