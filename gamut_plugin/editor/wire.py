"""How the messages of `protocol` travel: a line of JSON, and then the binary blocks that it lists."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import IO, Any


@dataclass(frozen=True)
class Message:
    kind: str
    fields: Mapping[str, Any] = field(default_factory=dict)
    blocks: Mapping[str, bytes] = field(default_factory=dict)


def send(stream: IO[bytes], message: Message) -> None:
    sizes = [(name, len(block)) for name, block in message.blocks.items()]
    stream.write(json.dumps({"kind": message.kind, "fields": message.fields, "blocks": sizes}).encode() + b"\n")
    for block in message.blocks.values():
        stream.write(block)
    stream.flush()


def receive(stream: IO[bytes]) -> Message:
    """Reads from a buffered stream. Raises EOFError if the other side has gone, and ValueError if it talks nonsense."""
    line = stream.readline()
    if not line.endswith(b"\n"):
        raise EOFError
    try:
        header = json.loads(line)
        blocks = {name: _read_block(stream, size) for name, size in header["blocks"]}
        return Message(header["kind"], header["fields"], blocks)
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"not a message: {line[:80]!r}") from error


def _read_block(stream: IO[bytes], size: int) -> bytes:
    block = stream.read(size)
    if len(block) < size:
        raise EOFError
    return block
