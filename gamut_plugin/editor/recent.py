"""Who printed last and on what, in any of the dialogs, and the profiles that were chosen by file."""

import json
import os
from contextlib import suppress
from pathlib import Path

from ..runtime.atomic import replacing
from .services import SERVICES

FORMAT = 1
_MOST = 12


class RecentPrinters:
    """They are a convenience, so a file that cannot be read or written is passed over."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._last = ""
        self._browsed: list[str] = []
        self._by_service: dict[str, str] = {}
        """The one that was used last comes last."""
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            if (stored := json.loads(path.read_bytes()))["format"] == FORMAT:
                self._last, self._browsed = str(stored["last"]), [str(each) for each in stored["browsed"]]
                by_service = stored.get("services", {}).items()
                self._by_service = {name: str(target) for name, target in by_service if name in SERVICES}

    @property
    def last(self) -> str:
        return self._last if is_there(self._last) else ""

    @property
    def browsed(self) -> list[str]:
        """The newest first. One on a drive that is unplugged is kept for when it comes back."""
        return list(filter(is_there, self._browsed))

    def service_for(self, target: str | None = None) -> str | None:
        """The last one that printed on the target. Without a target, the last of all."""
        return next((name for name, own in reversed(self._by_service.items()) if target in (None, own)), None)

    def printer_of(self, service: str) -> str:
        """The one that it used last, or else its generic one."""
        own = self._by_service.get(service, "")
        return own if own and is_there(own) else SERVICES[service].generic_target

    def note_used(self, target: str, service: str) -> None:
        self._by_service.pop(service, None)
        self._last = self._by_service[service] = target
        self._save()

    def note_browsed(self, target: str) -> None:
        self._browsed = list(dict.fromkeys([target, *self._browsed]))[:_MOST]
        self._save()

    def _save(self) -> None:
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self._path) as file:
                stored = {"format": FORMAT, "last": self._last, "browsed": self._browsed, "services": self._by_service}
                file.write(json.dumps(stored).encode())


def is_there(target: str) -> bool:
    """A name, such as `sRGB`, always is."""
    return not Path(target).suffix or os.path.isfile(target)  # noqa: PTH113, as pathlib's raises where it may not look
