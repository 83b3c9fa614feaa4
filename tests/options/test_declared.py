"""Every front end follows the one declaration."""

import inspect
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import gamut_plugin
from gamut_plugin import SettingError, api, files, map_files, map_image
from gamut_plugin.engine.plan import asked_options, load_preset
from gamut_plugin.options import DECLARED, Options
from gamut_plugin.options.presets import save_preset

EVERY = {
    "target": "coated",
    "source": "AdobeRGB",
    "method": "sgck",
    "strength": 60,
    "settings": {"knee": 0.5},
    "ink_limit": 250,
    "result": "rgb",
    "rgb_space": "ProPhoto",
    "depth": 16,
    "format": "png",
    "black_text": "on",
    "pin": ["#0047ff=100,65,0,0", "#F00=0,100,99.5,0"],
    "grey": "black",
    "size": "8x10in",
    "fit": "fill",
    "border": "15mm",
    "bleed": "0.125in",
    "dpi": 360,
    "sharpen": "matte",
    "pdf_x": 4,
    "metadata": "credits",
    "orientation": "landscape",
    "anchor": (50, 30),
    "edge": "blur",
    "alpha": "scribus",
    "binding": "right",
    "spine": "7mm",
    "brightness": -5,
    "shadows": 8,
    "vividness": 150,
    "pages": "1,3",
    "inner_bleed": "3mm",
    "sheet": "A3",
    "copies": 4,
    "gap": "1mm",
    "captions": True,
    "marks": "yes",
}
RED = np.full((4, 4, 3), (255, 0, 0), "u1")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GAMUTMAP_PRESETS", "presets")
    Image.fromarray(RED).save("red.png")


def test_pythons_keywords_are_the_declared_options():
    parameters = inspect.signature(map_image).parameters
    assert parameters.keys() - {"pixels", "preset", "progress"} == DECLARED.keys() - {"format"}
    assert all(parameters[name].default is None for name in parameters.keys() - {"pixels"})
    shared = {name: each.annotation for name, each in parameters.items() if each.kind is each.KEYWORD_ONLY}
    assert api.MappingOptions.__annotations__ == {name: shared[name] for name in shared.keys() - {"progress"}}
    assert "format" in inspect.signature(map_files).parameters
    assert all(f"    {name}: " in map_image.__doc__ for name in parameters)
    with pytest.raises(TypeError, match="strenght"):
        gamut_plugin.check(RED, "coated", strenght=5)


def test_the_formats_on_offer_are_those_that_can_be_written():
    assert list(DECLARED["format"].kind.labels) == [name for name, each in files.FORMATS.items() if each.is_writable]


def test_a_preset_holds_every_option():
    assert EVERY.keys() == DECLARED.keys()
    options = Options().changed(**EVERY)
    save_preset("all", options)
    assert load_preset("all") == options
    assert Options().changed(**json.loads(json.dumps(vars(options)))) == options


def test_what_is_given_overrides_a_preset_and_takes_its_dependants_along():
    save_preset(
        "lab", Options().changed(target="coated", method="sgck", strength=60, result="rgb", rgb_space="ProPhoto")
    )
    assert json.loads(map_image(RED, preset="lab").record)["strength"] == 60
    mapped = map_image(RED, "newsprint", "hpminde", preset="lab", strength=100, result="device")
    assert json.loads(mapped.record).items() >= {"target": "newsprint", "method": "hpminde", "strength": 100}.items()
    assert mapped.model == "cmyk"


def test_pins_are_added_to_a_presets_which_may_have_a_line_for_each():
    Path("brand.preset").write_text("format = 1\npin = #00F=100,70,0,0 # blue\npin = #f00=0,9,9,0 #0f0=9,0,9,0")
    pins = asked_options("brand.preset", {"pin": ["#FF0000=0,100,100,0"]}).pin
    assert pins == {"#0000FF": [100, 70, 0, 0], "#FF0000": [0, 100, 100, 0], "#00FF00": [9, 0, 9, 0]}


def test_a_presets_format_gives_way_to_a_name_but_a_flag_does_not():
    save_preset("lab", Options().changed(target="sRGB", format="jpeg"))
    assert map_files("red.png", preset="lab")[0].output == Path("red-sRGB.jpg")
    assert map_files("red.png", preset="lab", output="mine.tif")[0].status == "mapped"
    with pytest.raises(SettingError, match="Leave one out"):
        map_files("red.png", "sRGB", output="other.tif", format="jpeg")


def test_a_new_declaration_alone_reaches_flags_presets_and_records(tmp_path):
    shutil.copytree(Path(gamut_plugin.__file__).parent, "gamut_plugin", ignore=shutil.ignore_patterns("__pycache__"))
    declared = Path("gamut_plugin/options/declared.py")
    new = '    dot_gain: float = _option(0.0, "inks", Number(0, 40), "Dot gain", "How much the dots spread")\n'
    declared.write_text(declared.read_text().replace("    def changed(", f"{new}\n    def changed("))
    Path("gain.preset").write_text("format = 1\nDot gain = 12")

    def run(line):
        return subprocess.run([sys.executable, "-m", "gamutmap", *line.split()], capture_output=True, text=True).stderr

    assert "dot-gain must be from 0 to 40" in run("map red.png --to sRGB --dot-gain 50")
    run("map red.png --to sRGB --preset gain.preset")
    assert json.loads(files.read_picture(Path("red-sRGB.tif")).record.text)["dot-gain"] == 12
