"""The printer that was used last, in either dialog, and the profiles that were chosen by file."""

import json
import os
from contextlib import suppress
from pathlib import Path

from ..runtime.atomic import replacing

FORMAT = 1
_MOST = 12


class RecentPrinters:
    """They are a convenience, so a file that cannot be read or written is passed over."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._last = ""
        self._browsed: list[str] = []
        with suppress(OSError, ValueError, KeyError, TypeError):
            if (stored := json.loads(path.read_bytes()))["format"] == FORMAT:
                self._last, self._browsed = str(stored["last"]), [str(each) for each in stored["browsed"]]

    @property
    def last(self) -> str:
        return self._last if _is_there(self._last) else ""

    @property
    def browsed(self) -> list[str]:
        """The newest first. One on a drive that is unplugged is kept for when it comes back."""
        return list(filter(_is_there, self._browsed))

    def note_used(self, target: str) -> None:
        self._last = target
        self._save()

    def note_browsed(self, target: str) -> None:
        self._browsed = list(dict.fromkeys([target, *self._browsed]))[:_MOST]
        self._save()

    def _save(self) -> None:
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self._path) as file:
                file.write(json.dumps({"format": FORMAT, "last": self._last, "browsed": self._browsed}).encode())


def _is_there(target: str) -> bool:
    """A name, such as `sRGB`, always is."""
    return not Path(target).suffix or os.path.isfile(target)  # noqa: PTH113, as pathlib's raises where it may not look
