"""`python-fu-gamut-map`: maps what is visible to a new layer."""

from dataclasses import asdict
from functools import partial
from typing import Any

from ...editor.client import Worker
from ...editor.protocol.images import Layer, MapLayer
from ...options.declared import FILTER_ARGUMENTS
from ..libgimp import Gimp, GObject
from . import arguments, image_reading, marks, notes, pixels, printers, registration

NAME = "python-fu-gamut-map"

_HOW_TO_PRINT = "Write the print file with File > Export for Print."
_FLATTEN_FIRST = (
    "If you use GIMP's own TIFF export instead, use Image > Flatten Image on a copy first. "
    "Otherwise GIMP can write each layer as a page, and the first page is the unmapped picture."
)
_NOT_SRGB = "GIMP's own CMYK export is right only for sRGB images, and this is not one."


def create(plug_in: Any, python: str) -> Any:
    procedure = registration.new_procedure(
        plug_in, NAME, "_Gamut Map for Print...", "<Image>/Colors", partial(_run, python)
    )
    procedure.set_documentation(
        "Fit the picture's colours to a printer, keeping their texture",
        "Maps what is visible, without any layers that are already mapped, to a new layer on top. A selection becomes "
        "its mask, and the drawables are not used. The target becomes the image's soft-proof profile.",
        None,
    )
    for name in FILTER_ARGUMENTS:
        arguments.declare(procedure, name)
    arguments.declare_view(procedure)
    procedure.add_layer_return_value("layer", "Layer", "The new layer", False, GObject.ParamFlags.READWRITE)
    registration.declare_notes(procedure)
    return procedure


def _run(python: str, run_mode: Any, image: Any, config: Any) -> list[Any] | None:
    if run_mode == Gimp.RunMode.INTERACTIVE:
        from ..dialog import window

        if not window.ask_for_layer(python, image, config):
            return None
    if not config.get_property("target"):
        config.set_property("target", printers.own_printer(image, None) or "")
    options = asdict(arguments.read_options(config))
    # The engine loads while the pixels are read. They are read afresh, as the image can be edited beside the dialog.
    with Worker(python) as worker, registration.progress_bar() as progress:
        seen = image_reading.for_layer(image)
        original, is_selected = seen.hold.original, bool(seen.hold.selection)
        assert original
        request = MapLayer(
            **pixels.describe(image), profile=seen.hold.profile, pixels=original, options=options, solid=is_selected
        )
        mapped = worker.ask(request, progress)
        progress("Making the layer", 1.0)
        proof = mapped.target_profile
        printer = Gimp.ColorProfile.new_from_icc_profile(proof) if proof else None
        layer = _new_layer(image, mapped, is_selected)
        mark = marks.mark_layer(layer, mapped.record, original)
        replaced, hidden = _superseded(image, mark, is_selected)
    # Cancel kills the plug-in with no clean-up, so the image changes only now that the progress bar has gone.
    _add(image, mark, printer, replaced, hidden)

    remarks = [*seen.notes, *mapped.notes, _HOW_TO_PRINT, _FLATTEN_FIRST]
    if printer and printer.is_cmyk() and seen.hold.model == "rgb" and not pixels.has_srgb_primaries(image):
        remarks.append(_NOT_SRGB)
    if run_mode != Gimp.RunMode.NONINTERACTIVE:
        Gimp.displays_flush()
        # The dialog has shown the rest.
        notes.show_new([_HOW_TO_PRINT] if run_mode == Gimp.RunMode.INTERACTIVE else remarks)
    return [GObject.Value(Gimp.Layer, layer), GObject.Value(str, "\n".join(remarks))]


def _new_layer(image: Any, mapped: Layer, is_selected: bool) -> Any:
    kind = Gimp.ImageType.RGBA_IMAGE if pixels.model_of(image) == "rgb" else Gimp.ImageType.GRAYA_IMAGE
    name = f"Mapped for {mapped.target}"
    layer = Gimp.Layer.new(image, name, image.get_width(), image.get_height(), kind, 100, Gimp.LayerMode.NORMAL)
    pixels.write(layer, mapped.pixels or b"")
    if mapped.translucent:
        # Otherwise the unmapped layers would show through, and soft edges would be twice as dense. Clipping to a
        # masked layer would erase the rest of the picture, so that one is solid and takes the alpha from below.
        clip = Gimp.LayerCompositeMode
        layer.set_composite_mode(clip.CLIP_TO_BACKDROP if is_selected else clip.CLIP_TO_LAYER)
    if is_selected:
        layer.add_mask(layer.create_mask(Gimp.AddMaskType.SELECTION))
        layer.set_edit_mask(False)
    return layer


def _superseded(image: Any, new: marks.Mark, is_selected: bool) -> tuple[list[Any], list[Any]]:
    """The earlier mapped layers to remove, and those to hide. Only one that holds no work of the user's is removed."""
    replaced: list[Any] = []
    hidden: list[Any] = []
    for old in marks.visible_marks(image):
        if old.record.target_digest != new.record.target_digest:
            hidden.append(old.layer)
        elif not is_selected:
            (replaced if old.is_untouched() else hidden).append(old.layer)
    return replaced, hidden


def _add(image: Any, mark: marks.Mark, printer: Any, replaced: list[Any], hidden: list[Any]) -> None:
    image.undo_group_start()
    try:
        for layer in replaced:
            image.remove_layer(layer)
        for layer in hidden:
            layer.set_visible(False)
        image.insert_layer(mark.layer, None, 0)
        marks.mark_image(image, mark)
        if printer:
            # The layer is made for exactly this conversion.
            image.set_simulation_profile(printer)
            image.set_simulation_intent(Gimp.ColorRenderingIntent.RELATIVE_COLORIMETRIC)
            image.set_simulation_bpc(True)
    finally:
        image.undo_group_end()
