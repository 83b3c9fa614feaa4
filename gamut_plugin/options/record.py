"""The line of JSON by which a result, a proof or a mapped layer is known again."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from .. import __version__
from ..errors import SettingError
from .declared import DECLARED, Options
from .kinds import ProfileName
from .lengths import as_written

FORMAT = 1
"""A new field needs no new format, as a missing one means the default. A change of meaning does."""

# A profile's path would tell a stranger of the user's folders.
# And the file itself shows its kind.
_RECORDED = [
    option
    for option in DECLARED.values()
    if not isinstance(option.kind, ProfileName) and option.name not in ("result", "depth", "format")
]


@dataclass(frozen=True)
class Record:
    text: str
    """As it is stored, with any fields of a later release."""
    target: str = "another printer"
    target_digest: str = ""
    result: str = ""
    """One of "device", "rgb" and "proof"."""
    options: Options | None = None
    """None if they cannot be used again, as for a program's own method or one of a later release."""
    job: str | None = None
    """The fingerprint of the picture's file and of what was asked, by which a batch knows its finished work."""

    @property
    def page(self) -> object:
        """What `page.recorded` stored of the page's geometry, unchecked."""
        return json.loads(self.text).get("page")

    @classmethod
    def of(
        cls,
        options: Options,
        target: str,
        digest: str,
        *,
        job: str | None = None,
        is_proof: bool = False,
        page: Mapping[str, object] | None = None,
    ) -> "Record":
        result = "proof" if is_proof else options.result
        stored = {"format": FORMAT, "gamutmap": __version__, "target": target, "target-digest": digest}
        asked = {option.name: getattr(options, option.keyword) for option in _RECORDED}
        text = json.dumps(stored | {"result": result} | asked | {"job": job} | ({"page": page} if page else {}))
        return cls(text, target, digest, result, _options_in(asked), job)

    @classmethod
    def parse(cls, text: str | bytes) -> "Record | None":
        """None if it is no record. One of a later format says only that gamutmap made the picture."""
        try:
            stored = json.loads(text)
        except (ValueError, RecursionError):
            return None
        if not isinstance(stored, dict):
            return None
        text = json.dumps(stored)
        if stored.get("format") != FORMAT:
            return cls(text)
        texts = {key: value for key, value in stored.items() if isinstance(value, str)}
        return cls(
            text,
            texts.get("target", cls.target),
            texts.get("target-digest", ""),
            texts.get("result", ""),
            _options_in(stored),
            texts.get("job"),
        )


def _options_in(stored: dict[str, object]) -> Options | None:
    with suppress(SettingError):
        options = Options().changed(**{each.keyword: stored.get(each.name) for each in _RECORDED})
        return options if "orientation" in stored else options.changed(size=as_written(options.size))
    return None
