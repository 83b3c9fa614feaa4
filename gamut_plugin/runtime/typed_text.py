"""Reads text as people and their programs save it."""

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")


def decode(data: bytes) -> str:
    """UTF-8 or UTF-16, with or without a byte order mark, or else Windows' western encoding."""
    import chardet  # Slow to import, and most runs read no text.

    return data.decode(chardet.detect(data, include_encodings=_ENCODINGS)["encoding"] or "cp1252", "replace")
