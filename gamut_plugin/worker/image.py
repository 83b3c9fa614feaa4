"""An image that is open in an editor, where it may have been mapped already. Nothing is mapped twice."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..editor.protocol import Hold
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..files import Picture
from ..gamut.targets import find_target
from ..options import Options
from ..options.record import Record
from .rasters import unpack

_EDITED = "The mapped picture has been edited or merged, so it is printed as you see it and is not mapped again."
_NO_ORIGINAL = "This picture was mapped for {} and is not mapped again. Mapping the original gives a better print."
_EDITS_LEFT_OUT = "The mapped layer is for {}. The original is mapped instead, without your edits to that layer."


@dataclass(frozen=True, eq=False)
class EditorImage:
    """It has an original, a finished picture, or both, as `Hold` describes them."""

    original: Picture | None
    finished: Picture | None
    record: Record
    selection: NDArray[np.uint8] | None

    @classmethod
    def of(cls, hold: Hold) -> "EditorImage":
        def picture(pixels: bytes | None) -> Picture | None:
            if pixels is None:
                return None
            dpi = (hold.dpi[0], hold.dpi[1]) if hold.dpi else None
            return replace(unpack(hold, pixels)[0], dpi=dpi, author=hold.author, copyright=hold.copyright)

        selection = np.frombuffer(hold.selection, np.uint8).reshape(hold.height, hold.width) if hold.selection else None
        record = Record.parse(hold.record or "") or Record("")
        return cls(picture(hold.original), picture(hold.finished), record, selection)

    def plan_for(self, given: Mapping[str, Any]) -> Plan:
        """If it is mapped for the given target, each option that is not given is the one that it was mapped with."""
        is_same_target = given.get("target") and find_target(given["target"]).digest == self.record.target_digest
        return Plan.of(((is_same_target and self.record.options) or Options()).changed(**given))

    def print_for(self, plan: Plan) -> Print:
        is_for_it, earlier = self.record.target_digest == plan.target.digest, self.record.target
        if self.original and not (self.finished and is_for_it):
            return Print(plan, self.original.noted(*[_EDITS_LEFT_OUT.format(earlier)] * bool(self.finished)))
        assert self.finished
        picture = self.finished.noted(_EDITED if is_for_it else _NO_ORIGINAL.format(earlier))
        return Print(plan.changed(method="hpminde", strength=0), picture, is_mapped=True)
