"""Both procedures, called from a script in real GIMP, against the engine called directly."""

import hashlib
import json
import re

import numpy as np
import pytest
import tifffile
from colour import delta_E
from printing import print_of

from gamut_plugin.colour import lcms
from gamut_plugin.colour.icc import Profile
from gamut_plugin.colour.rgb_spaces import D65, REC2020_PRIMARIES, grey_profile, named_profile, rgb_profile
from gamut_plugin.files import read_picture
from gamut_plugin.gamut.targets import find_target
from gamut_plugin.options.declared import EXPORT_ARGUMENTS, FILTER_ARGUMENTS, PREPARE_ARGUMENTS
from gamut_plugin.picture.picture import Picture
from gamutmap.cli import main

HEIGHT, WIDTH = 96, 144
# Name: the picture, the precision that GIMP changes it to, and the filter's arguments.
IMAGES = {
    "8-bit": ("srgb", None, {}),
    "16-bit": ("srgb", "U16_NON_LINEAR", {}),
    "16-bit linear": ("srgb", "U16_LINEAR", {}),
    "8-bit linear": ("srgb", "U8_LINEAR", {}),
    "32-bit": ("srgb", "U32_NON_LINEAR", {}),
    "half float": ("srgb", "HALF_NON_LINEAR", {}),
    "float linear": ("srgb", "FLOAT_LINEAR", {}),
    "Adobe RGB": ("adobe", None, {}),
    "Adobe RGB made linear": ("adobe", "FLOAT_LINEAR", {}),
    "ProPhoto": ("prophoto", None, {}),
    "ProPhoto perceptual": ("prophoto", "U16_PERCEPTUAL", {}),
    "linear profile": ("linear", None, {}),
    "grey": ("grey", None, {}),
    "grey float": ("grey", "FLOAT_LINEAR", {}),
    "alpha": ("alpha", None, {}),
    "RGB printer": ("srgb", None, {"target": "inkjet"}),
    "box": ("srgb", None, {"target": "box:40-100", "method": "minde"}),
    "weak": ("srgb", None, {"strength": 20.0}),
    "other method": ("srgb", None, {"method": "hpminde", "settings": "space=ipt", "ink_limit": 240.0}),
}
# Name: the arguments, and what the error must say.
REFUSALS = {
    "no target": ({"target": ""}, "no target"),
    "missing profile": ({"target": "/nowhere/é press.icc"}, "/nowhere/é press.icc"),
    "not a profile": ({"target": "/bin/sh"}, "not an ICC profile"),
    "method": ({"method": "atuo"}, "Did you mean 'auto'"),
    "strength": ({"strength": 500.0}, "0 to 200"),
    "ink limit": ({"ink_limit": 5.0}, "100 to 400"),
    "unknown setting": ({"method": "hpminde", "settings": "sapce=ipt"}, "Known: space"),
    "malformed setting": ({"settings": "ipt"}, "KEY=VALUE"),
}
EXPORTS = ["coated", "newsprint"]
# As IMAGES, for our own export.
PRINT_FILES = {
    "print-srgb.tif": ("srgb", None, {}),
    "print-adobe.tif": ("adobe", None, {}),
    "print-prophoto.tif": ("prophoto", None, {}),
    "print-linear.tif": ("linear", None, {}),
    "print-made-linear.tif": ("srgb", "FLOAT_LINEAR", {"depth": "8"}),
    "print-grey.tif": ("grey", None, {}),
    "print-lab.png": ("prophoto", None, {"result": "rgb", "rgb_space": "AdobeRGB", "strength": 60.0}),
}
# Name: the file, the arguments, and what the error must say.
EXPORT_REFUSALS = {
    "no file": (None, {}, "no file"),
    "the original": ("srgb.tif", {}, "an original"),
    "no folder": ("nowhere/refused.tif", {}, "no folder"),
    "format": ("refused.webp", {}, "format is unknown"),
    "CMYK PNG": ("refused.png", {}, "holds no CMYK"),
    "deep JPEG": ("refused.jpg", {"depth": "16"}, "only 8 bits"),
    "result": ("refused.tif", {"result": "cmyk"}, "device or rgb"),
    "export strength": ("refused.tif", {"strength": -1.0}, "0 to 200"),
    "export target": ("refused.tif", {"target": "caoted"}, "Did you mean 'coated'"),
}


def scene():
    """Every hue from near black to near white, with fine texture."""
    y, x = np.mgrid[0 : 1 : HEIGHT * 1j, 0 : 1 : WIDTH * 1j][..., None]
    hues = np.clip(np.abs((x * 6 + (0, 4, 2)) % 6 - 3) - 1, 0, 1)
    colours = hues * np.minimum(2 * y, 1) + (1 - hues) * np.maximum(2 * y - 1, 0)
    return colours * np.random.default_rng(1).uniform(0.88, 1, (HEIGHT, WIDTH, 1))


@pytest.fixture(scope="module")
def pictures():
    shallow, deep = np.rint(scene() * 255).astype(np.uint8), np.rint(scene() * 65535).astype(np.uint16)
    fade = np.broadcast_to(np.linspace(-60, 400, WIDTH).clip(0, 255).astype(np.uint8), (HEIGHT, WIDTH))
    linear = rgb_profile("Linear Rec. 2020", REC2020_PRIMARIES, D65, (1.0,))
    return {
        "srgb": Picture(shallow, "rgb"),
        "adobe": Picture(shallow, "rgb", named_profile("AdobeRGB").data),
        "prophoto": Picture(deep // 4 * 3 + 6000, "rgb", named_profile("ProPhoto").data),
        "linear": Picture((scene() ** 2).astype(np.float32), "rgb", linear),
        "grey": Picture(deep[..., :1], "grey", grey_profile("Gamma 1.8", (1.8,))),
        "alpha": Picture(shallow, "rgb", alpha=fade),
        "table": Picture(deep, "rgb", find_target("inkjet").profile.data),
    }


@pytest.fixture(scope="module")
def report(machine, pictures):
    for name, picture in pictures.items():
        samples = picture.pixels if picture.alpha is None else np.dstack((picture.pixels, picture.alpha))
        tifffile.imwrite(
            machine.folder / f"{name}.tif",
            samples.squeeze(),
            photometric="rgb" if picture.model == "rgb" else "minisblack",
            extrasamples=None if picture.alpha is None else ["unassalpha"],
            iccprofile=picture.profile,
            resolution=(240, 240),
            resolutionunit="inch",
            extratags=[(315, "s", 0, "A <photographer>"), (33432, "s", 0, "All rights & more")],
        )
    profile = machine.folder / "my press.icc"
    profile.write_bytes(find_target("coated").profile.data)
    plan = {
        "images": IMAGES | {"table": ("table", None, {}), "file": ("srgb", None, {"target": machine.inside(profile)})},
        "refusals": {name: arguments for name, (arguments, _) in REFUSALS.items()},
        "exports": EXPORTS,
        "print files": PRINT_FILES,
        "export refusals": {name: refusal[:2] for name, refusal in EXPORT_REFUSALS.items()},
    }
    (machine.folder / "plan.json").write_text(json.dumps(plan))
    return machine.run_job("scripted", machine.new_settings("settings"))


def engine_result(picture, target="coated", settings="", **options):
    settings = dict(setting.split("=") for setting in settings.split())
    return print_of(picture, target, result="rgb", depth=16, settings=settings, **options).render().loaded()


def lab_of(mapped):
    return lcms.to_lab(mapped.pixels / 65535, Profile(mapped.profile, "the result"))


def from_command_line(source, path, **flags):
    words = [f"--{name.replace('_', '-')}={value}" for name, value in ({"to": "coated"} | flags).items()]
    assert main(["map", str(source), "-o", str(path), *words]) == 0
    return path


def lab_in(path):
    picture = read_picture(path)
    return lcms.to_lab(picture.pixels / np.iinfo(picture.pixels.dtype).max, Profile(picture.profile, path.name))


def names(seen):
    return [(name, is_visible) for name, is_visible, *_ in seen["after"]["layers"]]


def saved(machine, name, kind=np.float32):
    return np.fromfile(machine.folder / name, kind).reshape(HEIGHT, WIDTH, 4)


@pytest.mark.parametrize("name", IMAGES)
def test_gimp_shows_the_colours_that_the_engine_gives(machine, pictures, report, name):
    source, _, arguments = IMAGES[name]
    assert report[name]["status"] == "success", report[name]["error"]
    wanted, shown = lab_of(engine_result(pictures[source], **arguments)), saved(machine, f"{name}.lab")
    if source == "grey":
        wanted[..., 1:] = 0
    errors = delta_E(wanted, shown[..., :3])[shown[..., 3] > 0]
    # dE2000. Rounding to 8 bits costs about 0.15, and a mistaken space or curve costs more than 2.
    # Linear light in 8 bits has coarse shadows of its own.
    assert errors.mean() < (1 if name == "8-bit linear" else 0.3)


def test_a_table_based_profile_is_honoured_though_gimp_cannot_hold_it(machine, pictures, report):
    wanted = lab_of(engine_result(pictures["table"]))
    held = lcms.to_lab(saved(machine, "table.values", np.uint16)[..., :3] / 65535, find_target("inkjet").profile)
    assert delta_E(wanted, held).mean() < 0.1


def test_transparency_looks_as_it_did(machine, pictures, report):
    assert saved(machine, "alpha.lab")[..., 3] == pytest.approx(pictures["alpha"].alpha / 255, abs=1e-3)


@pytest.mark.parametrize("target", EXPORTS)
def test_gimps_cmyk_export_prints_like_the_command_lines_file(machine, report, tmp_path, target):
    ours = lab_in(from_command_line(machine.folder / "srgb.tif", tmp_path / "o.tif", to=target))
    gimps = lcms.to_lab(
        tifffile.imread(machine.folder / f"export-{target}.tif", key=0) / 255, find_target(target).profile
    )
    difference = delta_E(ours, gimps).mean()
    print(f"{target}: mean dE2000 {difference:.2f}")
    assert difference < 1.5


def test_what_is_visible_goes_to_a_new_layer_and_the_old_ones_stay(machine, report):
    seen = report["layered"]
    assert seen["on_top"]
    assert seen["after"]["layers"][0][0] == "Mapped for coated"
    assert seen["after"]["layers"][1:] == seen["before"]["layers"]
    visible = Picture(saved(machine, "layered-before.values", np.uint8)[..., :3].copy(), "rgb")
    assert delta_E(lab_of(engine_result(visible)), saved(machine, "layered.lab")[..., :3]).mean() < 0.3


@pytest.mark.parametrize(("name", "target"), [("8-bit", "coated"), ("file", "coated"), ("RGB printer", "inkjet")])
def test_the_soft_proof_is_set_to_match(report, name, target):
    after = report[name]["after"]
    assert after["proof"] == hashlib.sha256(find_target(target).profile.data).hexdigest()
    assert (after["intent"], after["bpc"]) == ("relative-colorimetric", True)


def test_a_box_sets_no_soft_proof(report):
    assert report["box"]["after"]["proof"] is None


def test_without_a_target_the_images_own_soft_proof_profile_is_used(report):
    seen = report["own profile"]
    assert seen["record"]["target-digest"] == named_profile("AdobeRGB").digest
    assert seen["after"]["proof"] == seen["before"]["proof"]


def test_the_layer_carries_the_record(pictures, report):
    assert report["other method"]["record_is_saved"]
    wanted = engine_result(pictures["srgb"], **IMAGES["other method"][2]).record.text
    assert report["other method"]["record"] == json.loads(wanted)


def test_scripts_get_the_notes_and_no_messages(report):
    assert "generic" in report["8-bit"]["notes"]
    assert report["8-bit"]["notes"].splitlines()[0] not in report["output"]
    assert "Flatten" in report["8-bit"]["notes"]
    warned = {name for name in IMAGES if "only for sRGB" in report[name]["notes"]}
    assert warned == {name for name, (source, _, _) in IMAGES.items() if source in ("adobe", "prophoto", "linear")}


@pytest.mark.parametrize("name", [*REFUSALS, "indexed"])
def test_a_refusal_names_the_cause_and_changes_nothing(report, name):
    seen = report[name]
    assert seen["status"] in ("calling-error", "execution-error")
    assert (REFUSALS[name][1] if name in REFUSALS else "Image > Mode > RGB") in seen["error"]
    assert seen["after"] == seen["before"]


def test_every_declared_option_is_an_argument(report):
    """`test_released_in_gimp.py` holds the released ones in their places."""
    common = ["run-mode", "image", "drawables"]
    assert report["python-fu-gamut-map"] == [[*common, *FILTER_ARGUMENTS], ["<Image>/Colors"]]
    assert report["python-fu-gamut-export"] == [[*common, *EXPORT_ARGUMENTS], ["<Image>/File/[Export]"]]
    assert report["python-fu-gamut-prepare"] == [["run-mode", *PREPARE_ARGUMENTS], ["<Image>/File/[Export]"]]


@pytest.mark.parametrize("source", ["srgb", "alpha"])
def test_only_the_selection_changes(machine, pictures, report, source):
    before, after = saved(machine, f"{source}-unselected.lab"), saved(machine, f"{source}-selected.lab")
    inside = np.zeros((HEIGHT, WIDTH), bool)
    inside[20:70, 30:90] = True
    seen = before[..., 3] > 0
    assert after[..., 3] == pytest.approx(before[..., 3], abs=1e-3)
    assert delta_E(before[..., :3], after[..., :3])[seen & ~inside].max() < 0.01
    assert delta_E(lab_of(engine_result(pictures[source])), after[..., :3])[seen & inside].mean() < 0.3


@pytest.mark.parametrize("name", PRINT_FILES)
def test_our_export_is_the_command_lines_file(machine, report, tmp_path, name):
    source, _, arguments = PRINT_FILES[name]
    assert report[name]["status"] == "success", report[name]["error"]
    assert report[name]["after"] == report[name]["before"]
    paths = machine.folder / name, from_command_line(machine.folder / f"{source}.tif", tmp_path / name, **arguments)
    difference = delta_E(*map(lab_in, paths)).mean()
    print(f"{name}: mean dE2000 {difference:.3f}")
    assert difference < 0.3
    ours, theirs = map(read_picture, paths)
    for part in ("profile", "model", "dpi", "author", "copyright"):
        assert getattr(ours, part) == getattr(theirs, part) is not None
    assert (ours.pixels.dtype, ours.alpha) == (theirs.pixels.dtype, None)


@pytest.mark.parametrize("name", EXPORT_REFUSALS)
def test_a_refused_export_names_the_cause_and_writes_nothing(machine, pictures, report, name):
    seen = report[name]
    assert seen["status"] in ("calling-error", "execution-error")
    assert EXPORT_REFUSALS[name][2] in seen["error"]
    assert seen["after"] == seen["before"]
    assert not list(machine.folder.glob("refused.*"))
    assert np.array_equal(tifffile.imread(machine.folder / "srgb.tif"), pictures["srgb"].pixels)


def test_the_filter_run_again_starts_from_the_original(machine, pictures, report):
    assert report["second"]["after"] == report["first"]["after"]
    assert names(report["second printer"])[:2] == [("Mapped for newsprint", True), ("Mapped for coated", False)]
    wanted = lab_of(engine_result(pictures["srgb"], "newsprint"))
    assert delta_E(wanted, saved(machine, "second-printer.lab")[..., :3]).mean() < 0.3


def test_a_mapped_layer_that_was_painted_on_is_kept(report):
    seen = report["painted again"]
    new, old, _ = seen["after"]["layers"]
    assert new[2] == report["first"]["after"]["layers"][0][2]
    assert old[1:3] == [False, seen["before"]["layers"][0][2]]
    assert "stay in that layer" in seen["notes"]


@pytest.mark.parametrize(
    ("name", "flags"), [("as-mapped", {"strength": 40}), ("other-settings", {}), ("other-printer", {"to": "newsprint"})]
)
def test_an_export_after_the_filter_maps_the_original_once(machine, report, tmp_path, name, flags):
    wanted = from_command_line(machine.folder / "srgb.tif", tmp_path / "o.tif", **flags)
    assert np.array_equal(read_picture(machine.folder / f"{name}.tif").pixels, read_picture(wanted).pixels)


@pytest.mark.parametrize("name", ["painted", "cropped", "flattened", "alone", "reopened"])
def test_an_edited_or_merged_result_prints_as_a_lab_would_print_it(machine, pictures, report, name):
    assert "not mapped again" in report[name]["notes"]
    layer, coated = engine_result(pictures["srgb"], strength=40), find_target("coated").profile
    wanted = lcms.to_lab(lcms.convert(layer.pixels / 65535, named_profile("sRGB"), coated, bpc=True), coated)
    if name == "painted":
        wanted[:20, :20] = 100, 0, 0
        assert not read_picture(machine.folder / "painted.tif").pixels[:20, :20].any()
    difference = delta_E(wanted[10:70, 10:110] if name == "cropped" else wanted, lab_in(machine.folder / f"{name}.tif"))
    print(f"{name}: mean dE2000 {difference.mean():.2f}")
    assert difference.mean() < 0.5


@pytest.mark.parametrize("name", ["flattened again", "alone again", "reopened again"])
def test_the_filter_refuses_a_result_whose_original_has_gone(report, name):
    assert "already mapped for coated" in report[name]["error"]
    assert report[name]["after"] == report[name]["before"]


def test_the_plug_in_leaves_no_complaints_on_the_console(report):
    assert not re.findall(r"gamutmap\.py.*CRITICAL.*|Traceback|inconsistent state", report["output"])
