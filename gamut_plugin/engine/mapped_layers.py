"""An image from GIMP may show a layer that gamutmap mapped. Nothing is mapped twice, and the user's edits are kept."""

from collections.abc import Collection
from dataclasses import replace

from ..options import Options, keywords_of
from ..options.declared import LAYER_STAGES
from ..options.record import Record
from ..picture.notes import Routine
from ..picture.picture import Picture
from .plan import Plan

_EDITED = "The mapped picture has been edited, scaled or merged, so it prints as you see it and is not mapped again."
_MAP_AGAIN = "To map it afresh, hide the mapped layer, or run Colors > Gamut Map for Print again."
_GO_BACK = "To map it afresh, go back to the original."
_PINS_MOVED = "A pinned colour gets its recipe only where the mapping has not changed it."
_NO_ORIGINAL = "This picture was mapped for {} and is not mapped again. Mapping the original gives a better print."
_EDITS_LEFT_OUT = "The mapped layer is for {}. The original is mapped instead, without your edits to that layer."
_INHERITED = "It is mapped with the settings of its mapped layer, except for any that you gave."


def picture_to_print(
    plan: Plan, original: Picture | None, finished: Picture | None, record: Record
) -> tuple[Picture, bool]:
    """With whether it is mapped already. `finished` is what shows, if mapping the original would not give that."""
    is_for_it, earlier = record.target_digest == plan.target.digest, record.target
    if original and not (finished and is_for_it):
        return original.noted(*[_EDITS_LEFT_OUT.format(earlier)] * bool(finished)), False
    assert finished
    cure = _MAP_AGAIN if original else _GO_BACK
    note = f"{_EDITED} {cure}" if is_for_it else _NO_ORIGINAL.format(earlier)
    return finished.noted(note, *[_PINS_MOVED] * bool(plan.options.pin)), True


def only_converting(plan: Plan) -> Plan:
    """For a picture that is mapped already."""
    return plan.changed(method="hpminde", strength=0)


def as_exported(plan: Plan, picture: Picture) -> tuple[Plan, Picture, bool]:
    """What GIMP's export would print for a file that has a mapped layer, and whether that is mapped already."""
    layer, plain = picture.mapped_layer, replace(picture, mapped_layer=None)
    assert layer
    if layer.record.target_digest == plan.target.digest and layer.record.options:
        options = _inheriting(plan.options, layer.record.options, plan.unset)
        plan, plain = replace(plan, options=options), plain.noted(*[Routine(_INHERITED)] * (options != plan.options))
    finished = layer.finished and replace(layer.finished, position=picture.position)
    chosen, is_mapped = picture_to_print(plan, plain if layer.has_original else None, finished, layer.record)
    return only_converting(plan) if is_mapped else plan, chosen, is_mapped


def kept_options(options: Options) -> dict[str, object]:
    """Those that a mapped layer keeps. The page's are not, as a print file that was opened has its border already."""
    return {name: getattr(options, name) for name in keywords_of(*LAYER_STAGES)}


def _inheriting(asked: Options, layers: Options, unset: Collection[str]) -> Options:
    given = {name: value for name, value in kept_options(asked).items() if name not in unset}
    return asked.changed(**kept_options(layers)).changed(**given)
