"""What an editor and the worker say to each other.

Requests are answered in turn. Each gets any number of `Progress` messages, and then its `Reply` or a `Failure`. Pixels
go row by row with alpha last, in the machine's byte order. Options are dictionaries, as `Options.changed` takes them.

An upgrade can come between a plug-in's start and its worker's, so a message from another version is refused.

This module has what all messages share. The others in the package have the requests, by subject.
"""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, is_dataclass
from typing import Any, ClassVar, Generic, TypeVar, get_args

from ... import __version__
from ...errors import GamutmapError
from ..wire import Message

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
class Stop(Request[Reply]):
    """Abandons the preview that has this ticket. It is taken out of turn, and is not answered."""

    kind = "stop"
    ticket: int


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
        for each in fields(kind):  # type: ignore[arg-type]
            for nested in filter(is_dataclass, (each.type, *get_args(each.type))):
                if values.get(each.name):
                    values[each.name] = nested(**values[each.name])  # type: ignore[operator]
        return kind(**values)
    except TypeError as error:
        raise GamutmapError(_RESTART) from error


def decode_request(message: Message, known: Iterable[type[Request[Any]]]) -> Request[Any]:
    for request in known:
        if request.kind == message.kind:
            return decode(request, message)
    raise GamutmapError(f"the engine has no '{message.kind}' request. {_RESTART}")
