"""An image that is open in an editor, where it may have been mapped already. Nothing is mapped twice."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..editor.protocol.images import Hold
from ..engine.document import Document
from ..engine.mapped_layers import kept_options, only_converting, picture_to_print
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..files import Picture
from ..files.editor_pixels import pictures_of
from ..gamut.targets import find_target
from ..options import Options
from ..options.record import Record
from ..page.placement import ALONE
from ..picture.geometry import PagePosition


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
        selection = np.frombuffer(hold.selection, np.uint8).reshape(hold.height, hold.width) if hold.selection else None
        record = Record.parse(hold.record or "") or Record("")
        return cls(*pictures_of(hold), record, selection, hold.name, hold.is_for_layer)

    def plan_for(self, given: Mapping[str, Any]) -> Plan:
        """If it is mapped for the given target, each option that is not given is the one that it was mapped with."""
        is_same_target = given.get("target") and find_target(given["target"]).digest == self.record.target_digest
        kept = (is_same_target and self.record.options) or Options()
        return Plan.of(Options().changed(**kept_options(kept)).changed(**given))

    def print_for(self, plan: Plan, position: PagePosition = ALONE) -> Print:
        page = replace(self.document_for(plan).first_page, position=position)
        # An editor's pixels are in memory, and so serve after the block.
        with page.printed(only_converting(plan) if page.is_mapped else plan) as print_:
            return print_

    def document_for(self, plan: Plan) -> Document:
        picture, is_mapped = picture_to_print(plan, self.original, self.finished, self.record)
        return Document.of_picture(picture, is_mapped=is_mapped)
