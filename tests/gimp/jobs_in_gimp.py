"""Runs inside GIMP. Each job does many things in one start, and reports what it saw for the tests to judge."""

import hashlib
import importlib
import json
import os
import time
from pathlib import Path

from gi.repository import Gegl, Gimp, Gio

FOLDER = Path(os.environ["HOME"])
FILTER, EXPORT, PREPARE = "python-fu-gamut-map", "python-fu-gamut-export", "python-fu-gamut-prepare"


def call(name, **arguments):
    procedure = Gimp.get_pdb().lookup_procedure(name)
    config = procedure.create_config()
    for key, value in arguments.items():
        setter = config.set_core_object_array if key == "drawables" else config.set_property
        setter(key.replace("_", "-"), value)
    return procedure.run(config)


def file(name):
    return Gio.File.new_for_path(str(FOLDER / name))


def load(name):
    return Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, file(name))


def pixels(drawable, layout="R'G'B'A u16"):
    buffer = drawable.get_buffer()
    return buffer.get(buffer.get_extent(), 1.0, layout, Gegl.AbyssPolicy.NONE)


def save_visible(image, name, layout="CIE Lab alpha float"):
    """Lab leaves it to GIMP to say which colours the values stand for."""
    (FOLDER / name).write_bytes(pixels(Gimp.Layer.new_from_visible(image, image, name), layout))


def state(image):
    def digest(drawable):
        return drawable and hashlib.sha256(pixels(drawable)).hexdigest()

    proof = image.get_simulation_profile()
    return {
        "layers": [
            [layer.get_name(), layer.get_visible(), digest(layer), digest(layer.get_mask())]
            for layer in image.get_layers()
        ],
        "proof": proof and hashlib.sha256(bytes(proof.get_icc_profile())).hexdigest(),
        "intent": image.get_simulation_intent().value_nick,
        "bpc": image.get_simulation_bpc(),
        "marks": [name for name in image.get_parasite_list() if name.startswith("gamutmap")],
    }


def apply(image, **arguments):
    before = state(image)
    values = call(FILTER, image=image, drawables=image.get_layers()[:1], **({"target": "coated"} | arguments))
    seen = {"status": values.index(0).value_nick, "error": Gimp.get_pdb().get_last_error()}
    if seen["status"] == "success":
        parasite = values.index(1).get_parasite("gamutmap-mapping")
        seen |= {
            "on_top": values.index(1) == image.get_layers()[0],
            "record": json.loads(bytes(parasite.get_data())),
            "record_is_saved": parasite.is_persistent(),
            "notes": values.index(2),
        }
    return seen | {"before": before, "after": state(image)}


def export(image, name, **arguments):
    before = state(image)
    arguments = {"target": "coated", "file": name and file(name)} | arguments
    values = call(EXPORT, image=image, drawables=image.get_layers()[:1], **arguments)
    seen = {"status": values.index(0).value_nick, "error": Gimp.get_pdb().get_last_error()}
    notes = values.index(1) if seen["status"] == "success" else ""
    return seen | {"notes": notes, "before": before, "after": state(image)}


def prepare(**arguments):
    values = call(PREPARE, **arguments)
    seen = {"status": values.index(0).value_nick, "error": Gimp.get_pdb().get_last_error()}
    if seen["status"] == "success":
        seen |= {name: values.index(place) for place, name in enumerate(("outputs", "ready", "verdict", "notes"), 1)}
    return seen


def layered():
    """The sRGB picture under a group: a masked green layer that hangs over its edge, and a hidden one."""
    image = load("srgb.tif")
    group = Gimp.GroupLayer.new(image, "group")
    image.insert_layer(group, None, 0)
    group.set_opacity(80)
    for name, visible in (("green", True), ("hidden", False)):
        layer = Gimp.Layer.new(image, name, 40, 40, Gimp.ImageType.RGBA_IMAGE, 100, Gimp.LayerMode.NORMAL)
        image.insert_layer(layer, group, 0)
        layer.set_offsets(-10, 20)
        layer.set_visible(visible)
        Gimp.context_set_foreground(Gegl.Color.new("lime" if visible else "blue"))
        layer.fill(Gimp.FillType.FOREGROUND)
        layer.add_mask(layer.create_mask(Gimp.AddMaskType.WHITE))
        Gimp.context_set_foreground(Gegl.Color.new("gray"))
        layer.get_mask().fill(Gimp.FillType.FOREGROUND)
    return image


def scripted():
    plan, report = json.loads((FOLDER / "plan.json").read_text()), {}
    for name in (FILTER, EXPORT, PREPARE):
        procedure = Gimp.get_pdb().lookup_procedure(name)
        report[name] = [[argument.name for argument in procedure.get_arguments()], procedure.get_menu_paths()]
    for name, (source, precision, arguments) in plan["images"].items():
        image = load(f"{source}.tif")
        if precision:
            image.convert_precision(getattr(Gimp.Precision, precision))
        report[name] = apply(image, **arguments)
        save_visible(image, f"{name}.lab")
        (FOLDER / f"{name}.values").write_bytes(pixels(image.get_layers()[0]))
    for target in plan["exports"]:
        image = load("srgb.tif")
        apply(image, target=target)
        # Otherwise each layer becomes a page of the file, with the unmapped one first.
        image.flatten()
        call("file-tiff-export", image=image, file=file(f"export-{target}.tif"), cmyk=True)
    for name, arguments in plan["refusals"].items():
        report[name] = apply(load("srgb.tif"), **arguments)

    image = layered()
    save_visible(image, "layered-before.values", "R'G'B'A u8")
    report["layered"] = apply(image)
    save_visible(image, "layered.lab")

    image = load("srgb.tif")
    image.convert_indexed(Gimp.ConvertDitherType.NONE, Gimp.ConvertPaletteType.WEB, 0, False, False, "")
    report["indexed"] = apply(image)

    image = load("srgb.tif")
    image.set_simulation_profile(load("adobe.tif").get_color_profile())
    report["own profile"] = apply(image, target="")
    return report | selections() | exports(plan) | mapping_again()


def selections():
    report = {}
    for source in ("srgb", "alpha"):
        image = load(f"{source}.tif")
        save_visible(image, f"{source}-unselected.lab")
        image.select_rectangle(Gimp.ChannelOps.REPLACE, 30, 20, 60, 50)
        report[f"{source} selected"] = apply(image)
        save_visible(image, f"{source}-selected.lab")
    return report


def exports(plan):
    report = {}
    for name, (source, precision, arguments) in plan["print files"].items():
        image = load(f"{source}.tif")
        if precision:
            image.convert_precision(getattr(Gimp.Precision, precision))
        image.select_rectangle(Gimp.ChannelOps.REPLACE, 0, 0, 5, 5)
        report[name] = export(image, name, **arguments)
    image = load("srgb.tif")
    for name, (path, arguments) in plan["export refusals"].items():
        report[name] = export(image, path, **arguments)
    return report


def mapping_again():
    image = load("srgb.tif")
    report = {"first": apply(image, strength=40.0), "second": apply(image, strength=40.0)}
    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, file("mapped.xcf"), None)

    report["as mapped"] = export(load("mapped.xcf"), "as-mapped.tif", target="")
    (FOLDER / "other-settings.tif").write_bytes((FOLDER / "as-mapped.tif").read_bytes())
    (FOLDER / "other-printer.tif").write_text("Not ours")
    report["other settings"] = export(image, "other-settings.tif", strength=100.0)
    report["other printer"] = export(image, "other-printer.tif", target="newsprint", force=True)
    report["second printer"] = apply(image, target="newsprint")
    save_visible(image, "second-printer.lab")

    image = load("mapped.xcf")
    image.select_rectangle(Gimp.ChannelOps.REPLACE, 0, 0, 20, 20)
    Gimp.context_set_foreground(Gegl.Color.new("white"))
    image.get_layers()[0].edit_fill(Gimp.FillType.FOREGROUND)
    Gimp.Selection.none(image)
    report["painted"] = export(image, "painted.tif")
    report["painted again"] = apply(image, strength=40.0)

    image = load("mapped.xcf")
    image.crop(100, 60, 10, 10)
    report["cropped"] = export(image, "cropped.tif")

    image = load("mapped.xcf")
    image.flatten()
    report |= {"flattened": export(image, "flattened.tif"), "flattened again": apply(image)}

    image = load("mapped.xcf")
    image.get_layers()[1].set_visible(False)
    report |= {"alone": export(image, "alone.tif"), "alone again": apply(image)}

    export(load("mapped.xcf"), "for-lab.tif", result="rgb")
    image = load("for-lab.tif")
    return report | {"reopened": export(image, "reopened.tif"), "reopened again": apply(image)}


def letter(image):
    Gimp.context_set_foreground(Gegl.Color.new("black"))
    text = Gimp.TextLayer.new(image, "Harbour lights, 1974", Gimp.context_get_font(), 42, Gimp.Unit.pixel())
    image.insert_layer(text, None, 0)
    text.set_offsets(40, 120)
    return image


def documents():
    """Each is saved, and exported from the saved file, for the command line to match."""

    def paint(image):
        image.select_rectangle(Gimp.ChannelOps.REPLACE, 0, 0, 20, 20)
        Gimp.context_set_foreground(Gegl.Color.new("white"))
        image.get_layers()[0].edit_fill(Gimp.FillType.FOREGROUND)

    def deepen(image):
        image.convert_precision(Gimp.Precision.FLOAT_LINEAR)
        image.convert_color_profile(Gimp.ColorProfile.new_rgb_adobe(), Gimp.ColorRenderingIntent.PERCEPTUAL, False)
        image.set_resolution(254, 254)
        image.get_layers()[0].set_opacity(70)

    for folder in ("documents", "exported"):
        (FOLDER / folder).mkdir()
    for name, steps in {
        "plain.xcf": [],
        "deep.xcf.gz": [deepen],
        "mapped.xcf.bz2": [lambda image: apply(image, strength=40.0)],
        "painted.xcf.xz": [apply, paint],
    }.items():
        image = load("camera.jpg")
        for step in steps:
            step(image)
        Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, file(f"documents/{name}"), None)
        export(load(f"documents/{name}"), f"exported/{name.partition('.')[0]}-coated.tif")
    image = letter(load("photo.tif"))
    image.convert_indexed(Gimp.ConvertDitherType.NONE, Gimp.ConvertPaletteType.WEB, 0, False, False, "")
    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, file("documents/indexed.xcf"), None)


def for_a_shop():
    documents()
    save_visible(letter(load("photo.tif")), "lettered.values", "R'G'B'A u8")
    report = {"plain": export(load("photo.tif"), "plain.tif")}
    for name, steps in {
        "text": [letter],
        "text then mapped": [letter, apply],
        "mapped then text": [apply, letter],
        "text then mapped and cropped": [letter, apply, lambda image: image.crop(600, 280, 0, 0)],
    }.items():
        image = load("photo.tif")
        for step in steps:
            step(image)
        report[name] = export(image, f"{name}.tif")
    report["rich"] = export(letter(load("photo.tif")), "rich.tif", black_text="off")
    report["pinned"] = export(load("photo.tif"), "pinned.tif", pin="#0047FF=100,65,0,0")
    image = load("photo.tif")
    image.convert_grayscale()
    report["grey"] = export(image, "grey-in-black.tif", grey="black")

    image = letter(load("photo.tif"))
    apply(image)
    image.scale(300, 150)
    report["scaled"] = export(image, "scaled.tif", ink_limit=180.0)
    export(load("photo.tif"), "bordered.tif", result="rgb", size="3x2in", border="5mm")
    report["bordered again"] = export(load("bordered.tif"), "bordered-again.tif")

    for name, arguments in {"captioned": {}, "placed": {"metadata": "all"}, "bare": {"metadata": "none"}}.items():
        export(load("camera.jpg"), f"{name}.tif", result="rgb", **arguments)
    report["captioned again"] = apply(load("captioned.tif"))

    job = {"files": [str(FOLDER / "photo.tif"), str(FOLDER / "camera.jpg")], "output": str(FOLDER / "prepared")}
    job |= {"target": "coated", "size": "1x1in", "fit": "fill", "anchors": ["left", ""]}
    report["prepared"] = prepare(**job)
    report["prepared otherwise"] = prepare(**job | {"anchors": ["right", ""]})
    report["prepared with no printer"] = prepare(files=job["files"])

    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, file("saved.xcf"), None)
    image.set_file(file("saved.xcf"))
    (FOLDER / "alias.tif").symlink_to("saved.xcf")
    report["over the XCF"] = export(image, "alias.tif", force=True)
    if hasattr(Gimp, "LinkLayer"):
        image = blank()
        image.insert_layer(group := Gimp.GroupLayer.new(image, "hidden"), None, 0)
        image.insert_layer(Gimp.LinkLayer.new(image, file("photo.tif")), group, 0)
        group.set_visible(False)
        report["over a link"] = export(image, "photo.tif", force=True)
    return report


def released():
    procedures = {name: Gimp.get_pdb().lookup_procedure(name) for name in (FILTER, EXPORT)}
    report = {name: [argument.name for argument in each.get_arguments()] for name, each in procedures.items()}
    image = load("released.xcf")
    for name, given in json.loads((FOLDER / "given.json").read_text()).items():
        report[name] = export(image, f"{name}.tif", target="", **given)
    return report | {"again": apply(image, target="newsprint")}


def interactive():
    """The test works the dialog, and presses Undo once it sees `mapped.json`."""
    (image,) = Gimp.get_images()
    report = {"cancelled": apply(image, run_mode=Gimp.RunMode.INTERACTIVE)}
    save_report("cancelled", {})
    report["mapped"] = apply(image, run_mode=Gimp.RunMode.INTERACTIVE)
    report["exported"] = export(image, None, run_mode=Gimp.RunMode.INTERACTIVE)
    save_report("mapped", {})
    deadline = time.monotonic() + 30
    while len(image.get_layers()) > 1 and time.monotonic() < deadline:
        time.sleep(0.1)
    report["undone"] = state(image)
    save_report("undone", {})
    report["remembered"] = apply(image, run_mode=Gimp.RunMode.INTERACTIVE)
    save_report("remembered", {})
    return report | {"killed": apply(blank(3000)), "has PangoCairo": can_import("PangoCairo")}


def can_import(typelib):
    try:
        importlib.import_module(f"gi.repository.{typelib}")
    except ImportError:
        return False
    return True


def first_dialog():
    (image,) = Gimp.get_images()
    return {"cancelled": apply(image, run_mode=Gimp.RunMode.INTERACTIVE)}


def interactive_pdf():
    (image,) = Gimp.get_images()
    report = {"filtered": apply(image.duplicate(), run_mode=Gimp.RunMode.INTERACTIVE)}
    report["exported"] = export(image, None, run_mode=Gimp.RunMode.INTERACTIVE)
    call("file-pdf-export", image=letter(load("pages/2.png")), file=file("flyer.pdf"))
    report["flyer"] = prepare(run_mode=Gimp.RunMode.INTERACTIVE)
    save_report("flyer", {})
    report["book"] = prepare(run_mode=Gimp.RunMode.INTERACTIVE)
    return report | {"again": export(image, None, run_mode=Gimp.RunMode.INTERACTIVE)}


def interactive_files():
    (image,) = Gimp.get_images()
    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, file("c.xcf"), None)
    save_report("first job", prepare(run_mode=Gimp.RunMode.INTERACTIVE))
    return prepare(run_mode=Gimp.RunMode.INTERACTIVE)


def broken_engines():
    """Each call starts the plug-in anew, so it reads whichever engine.json is there."""
    engine_file = Path(os.environ["GIMP3_DIRECTORY"], "plug-ins/gamutmap/engine.json")
    engine, report = json.loads(engine_file.read_text()), {}
    for name, changes in json.loads((FOLDER / "engines.json").read_text()).items():
        engine_file.write_text(json.dumps(engine | changes))
        report[name] = apply(blank())
    return report


def registration():
    procedure = Gimp.get_pdb().lookup_procedure(FILTER)
    return {"blurb": procedure.get_blurb(), "menu": procedure.get_menu_paths(), "call": apply(blank(), target="")}


def blank(size=8):
    image = Gimp.Image.new(size, size, Gimp.ImageBaseType.RGB)
    image.insert_layer(Gimp.Layer.new(image, "blank", size, size, Gimp.ImageType.RGB_IMAGE, 100, 0), None, 0)
    return image


def save_report(name, report):
    (FOLDER / "report.partial").write_text(json.dumps(report))
    (FOLDER / "report.partial").replace(FOLDER / f"{name}.json")


if __name__ == "__main__":
    Gegl.init(None)
    job = os.environ["JOB"]
    save_report(job, globals()[job]())
