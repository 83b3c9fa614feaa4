"""An image that is open in an editor, where it may have been mapped already. Nothing is mapped twice."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..editor.protocol import Hold
from ..engine.document import Document
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..files import Picture, description_from_exiv2
from ..gamut.targets import find_target
from ..options import DECLARED, Options
from ..options.declared import LAYER_STAGES
from ..options.record import Record
from ..page.placement import ALONE
from ..picture.geometry import PagePosition
from .unpacking import unpack

_EDITED = "The mapped picture has been edited, scaled or merged, so it prints as you see it and is not mapped again."
_MAP_AGAIN = "To map it afresh, hide the mapped layer, or run Colors > Gamut Map for Print again."
_GO_BACK = "To map it afresh, go back to the original."
_PINS_MOVED = "A pinned colour gets its recipe only where the mapping has not changed it."
_NO_ORIGINAL = "This picture was mapped for {} and is not mapped again. Mapping the original gives a better print."
_EDITS_LEFT_OUT = "The mapped layer is for {}. The original is mapped instead, without your edits to that layer."


@dataclass(frozen=True, eq=False)
class EditorImage:
    """It has an original, a finished picture, or both, as `Hold` describes them."""

    original: Picture | None
    finished: Picture | None
    record: Record
    selection: NDArray[np.uint8] | None
    name: str = ""
    is_for_layer: bool = False

    @classmethod
    def of(cls, hold: Hold) -> "EditorImage":
        def picture(pixels: bytes | None) -> Picture | None:
            if pixels is None:
                return None
            dpi = (hold.dpi[0], hold.dpi[1]) if hold.dpi else None
            described = replace(unpack(hold, pixels)[0], description=description_from_exiv2(hold.tags))
            return replace(described, dpi=dpi, author=hold.author, copyright=hold.copyright)

        selection = np.frombuffer(hold.selection, np.uint8).reshape(hold.height, hold.width) if hold.selection else None
        record = Record.parse(hold.record or "") or Record("")
        return cls(picture(hold.original), picture(hold.finished), record, selection, hold.name, hold.is_for_layer)

    def plan_for(self, given: Mapping[str, Any]) -> Plan:
        """If it is mapped for the given target, each option that is not given is the one that it was mapped with."""
        is_same_target = given.get("target") and find_target(given["target"]).digest == self.record.target_digest
        kept = (is_same_target and self.record.options) or Options()
        # Not the page's, as a print file that was opened has its border already.
        inherited = {name: getattr(kept, name) for name, option in DECLARED.items() if option.stage in LAYER_STAGES}
        return Plan.of(Options().changed(**inherited).changed(**given))

    def print_for(self, plan: Plan, position: PagePosition = ALONE) -> Print:
        page = replace(self.document_for(plan).first_page, position=position)
        # An editor's pixels are in memory, and so serve after the block.
        with page.printed(plan.changed(method="hpminde", strength=0) if page.is_mapped else plan) as print_:
            return print_

    def document_for(self, plan: Plan) -> Document:
        is_for_it, earlier = self.record.target_digest == plan.target.digest, self.record.target
        if self.original and not (self.finished and is_for_it):
            return Document.of_picture(self.original.noted(*[_EDITS_LEFT_OUT.format(earlier)] * bool(self.finished)))
        assert self.finished
        cure = _MAP_AGAIN if self.original else _GO_BACK
        picture = self.finished.noted(
            f"{_EDITED} {cure}" if is_for_it else _NO_ORIGINAL.format(earlier), *[_PINS_MOVED] * bool(plan.options.pin)
        )
        return Document.of_picture(picture, is_mapped=True)
