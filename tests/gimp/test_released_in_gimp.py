"""The stub and the XCF that each release wrote, and its procedures' arguments, in a real GIMP."""

import json
import lzma
import shutil
from pathlib import Path

import pytest

from gamut_plugin.files import read_picture

STORED = Path(__file__).parents[1] / "released"
COMMON = ["run-mode", "image", "drawables", "target"]
OPTIONS = ["method", "strength", "settings", "ink-limit"]
INKS = ["black-text", "pin", "grey"]
LAYERS = {"method": "sgck", "strength": 80, "ink_limit": 220}
# What is passed to the export of that layer, and what it must change.
GIVEN = {
    "nothing": ({}, {}),
    "strength": ({"strength": 50.0}, {"strength": 50}),
    "the usual strength": ({"strength": 100.0}, {"strength": 100}),
    "no limit": ({"ink_limit": 400.0}, {"ink_limit": None}),
    "method": ({"method": "hpminde"}, {"method": "hpminde"}),
}


@pytest.fixture(scope="module", params=["f83feec", "67bee17"])
def report(machine, request):
    stored, settings = STORED / request.param, machine.new_settings(f"released {request.param}")
    plug_in = settings / "plug-ins/gamutmap/gamutmap.py"
    shutil.copyfile(stored / "stub-3.0.txt", plug_in)
    engine = {
        "python": machine.inside(machine.python),
        "package": machine.inside(machine.site_packages / "gamut_plugin"),
    }
    plug_in.with_name("engine.json").write_text(json.dumps({"format": 1, **engine}))
    (machine.folder / "released.xcf").write_bytes(lzma.decompress((stored / "mapped.xcf.xz").read_bytes()))
    (machine.folder / "given.json").write_text(json.dumps({name: given for name, (given, _) in GIVEN.items()}))
    for name in GIVEN:
        (machine.folder / f"{name}.tif").unlink(missing_ok=True)
    return machine.run_job("released", settings)


def test_the_arguments_keep_their_places(report):
    export = [*COMMON, "file", *OPTIONS, "result", "rgb-space", "depth", "force"]
    export += [*INKS, "size", "fit", "border", "bleed", "dpi", "sharpen", "pdf-x", "metadata"]
    assert report["python-fu-gamut-map"][:11] == [*COMMON, *OPTIONS, *INKS]
    assert report["python-fu-gamut-export"][: len(export)] == export


@pytest.mark.parametrize("name", GIVEN)
def test_an_export_keeps_each_of_the_layers_options_that_is_not_given(machine, report, name):
    assert report[name]["status"] == "success", report[name]["error"]
    assert "edited" not in report[name]["notes"]
    options, wanted = read_picture(machine.folder / f"{name}.tif").record.options, LAYERS | GIVEN[name][1]
    assert {keyword: getattr(options, keyword) for keyword in wanted} == wanted
    assert options.settings.get("knee") == (0.75 if options.method == "sgck" else None)


def test_the_filter_knows_the_layer_and_replaces_it(report):
    assert [layer[0] for layer in report["again"]["after"]["layers"]] == ["Mapped for newsprint", "Background"]
