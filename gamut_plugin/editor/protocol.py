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
    """Or "warning", or one of `INK_VIEWS`."""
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
        return self.corner is not None or self.show in INK_VIEWS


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
    job: str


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
        return kind(**values | ({"look": Look(**values["look"])} if "look" in values else {}))
    except TypeError as error:
        raise GamutmapError(_RESTART) from error


def decode_request(message: Message) -> Request[Any]:
    if message.kind not in _REQUESTS:
        raise GamutmapError(f"the engine has no '{message.kind}' request. {_RESTART}")
    return decode(_REQUESTS[message.kind], message)
