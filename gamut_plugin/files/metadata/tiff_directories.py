"""Packs TIFF's directories of tags, which are also EXIF's. tifffile cannot write one directory below another."""

import struct
from collections.abc import Mapping

from ...picture.tag_entries import LONG, LONG8, Entry

Directory = Mapping[int, "Entry | Directory"]


def packed(directory: Directory, *, is_big: bool = False) -> bytes:
    """With TIFF's header before it. Its length does not depend on the values of its numbers."""
    header = b"II+\0\x08\0\0\0" + (16).to_bytes(8, "little") if is_big else b"II*\0\x08\0\0\0"
    return header + _packed(directory, len(header), is_big)


def _packed(directory: Directory, start: int, is_big: bool) -> bytes:
    size = 8 if is_big else 4
    table, values = len(directory).to_bytes(8 if is_big else 2, "little"), b""
    start += len(table) + len(directory) * (4 + 2 * size) + size
    for code, tag in sorted(directory.items()):
        here = (start + len(values)).to_bytes(size, "little")
        if not isinstance(tag, Entry):
            values += _packed(tag, start + len(values), is_big)
            tag = Entry(LONG8 if is_big else LONG, 1, here)
        elif len(tag.data) > size:
            values += tag.data + bytes(len(tag.data) % 2)
        inline = tag.data.ljust(size, b"\0") if len(tag.data) <= size else here
        table += struct.pack("<HH", code, tag.type) + tag.length.to_bytes(size, "little") + inline
    return table + bytes(size) + values
