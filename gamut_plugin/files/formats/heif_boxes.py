"""The boxes of an AVIF or HEIC file (ISO/IEC 23008-12), as far as the codecs' bindings do not pass them on."""

import struct
from collections.abc import Iterator

from ..refusals import DAMAGED, Refusal, unsupported

Properties = list[tuple[bytes, bytes]]
"""Each one's kind and body, in the order in which they apply."""


def main_properties(data: bytes) -> Properties:
    """Those of the file's main picture. Raises `LookupError` or `struct.error` if the boxes make no sense."""
    top = dict(_boxes(memoryview(data)))
    if b"meta" not in top and b"moov" in top:
        raise unsupported("is a film with no still picture")
    meta = dict(_boxes(top[b"meta"][4:]))
    main, groups = int.from_bytes(meta[b"pitm"][4:]), list(_boxes(meta[b"iprp"]))
    every = list(_boxes(dict(groups)[b"ipco"]))
    numbers = [number for kind, body in groups if kind == b"ipma" for number in _associated(body, main)]
    # They count from 1, and 0 means none.
    return [(every[number - 1][0], bytes(every[number - 1][1])) for number in dict.fromkeys(numbers) if number]


def _boxes(data: memoryview) -> Iterator[tuple[bytes, memoryview]]:
    start = 0
    while start + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, start)
        header = 8
        if length == 1:
            (length,), header = struct.unpack_from(">Q", data, start + 8), 16
        length = length or len(data) - start
        if not header <= length <= len(data) - start:
            # Phones add data of their own after the last box.
            if kind in (b"meta", b"mdat"):
                raise Refusal(DAMAGED)
            return
        yield kind, data[start + header : start + length]
        start += length


def _associated(table: memoryview, item: int) -> list[int]:
    version, flags, count = struct.unpack_from(">B2xBI", table)
    entry = struct.Struct(">IB" if version else ">HB")
    code, mask = ("H", 0x7FFF) if flags & 1 else ("B", 0x7F)
    start = 8
    for _ in range(count):
        owner, length = entry.unpack_from(table, start)
        numbers = struct.Struct(f">{length}{code}")
        if owner == item:
            return [number & mask for number in numbers.unpack_from(table, start + entry.size)]
        start += entry.size + numbers.size
    return []
