"""The installed GIMP 2.10 plug-in and the real worker, with the shim in GIMP's place."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile

import gamut_plugin
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.compat import registry
from gamut_plugin.editor.wire import Message, send
from gamut_plugin.gimp.install.installer import install
from gamut_plugin.options import BUILT_IN_TARGETS, DECLARED, DEFAULT_METHOD
from gamutmap.cli import main

ADOBE = named_profile("AdobeRGB").data
# Its procedures take the place of the shim's own.
START = """
from gimpfu import *
import os, runpy
runpy.run_path("2.10/plug-ins/gamutmap/gamutmap.py")
image = pdb.gimp_file_load("in.tif", "in.tif")
layer = image.active_layer
"""
END = """
assert gimp.image_list() == [image]
assert not os.listdir(os.path.dirname(pdb.gimp_temp_name("tif")))
"""


@pytest.fixture(autouse=True)
def plug_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    deep = np.random.default_rng(1).integers(1, 65536, (24, 32, 4), np.uint16)
    tifffile.imwrite("in.tif", deep, iccprofile=ADOBE, extrasamples=["unassalpha"])
    return install(tmp_path / "2.10")[0]


def run(steps):
    Path("job.py").write_text(START + steps + END)
    assert main(["script", "job.py"]) == 0


def test_it_adds_the_engines_result_and_never_maps_twice():
    run("""
first = pdb.python_fu_gamut_map_full(image, layer, "", "box:40-100", "hpminde", 100, "", 400)
second = pdb.python_fu_gamut_map(image, first, "newsprint")
assert image.layers == [second, first, layer] and not first.visible
assert second.name == "Mapped for newsprint" and "hpminde" in first.parasite_find("gamutmap-mapping").data
pdb.gimp_file_save(image, image.merge_visible_layers(CLIP_TO_IMAGE), "out.tif", "")
""")
    wanted = gamut_plugin.map_image("in.tif", "newsprint", result="rgb")
    assert np.array_equal(tifffile.imread("out.tif"), np.dstack((wanted.pixels, wanted.alpha)))


@pytest.mark.parametrize(
    ("python", "target", "words"),
    [
        (None, "nowhere.icc", "'nowhere.icc' is neither a file"),
        (None, "", "No printer is chosen"),
        ("/nowhere/python", "coated", "/nowhere/python is missing or damaged. Install gamutmap again"),
        ("false", "coated", "engine does not run"),
    ],
)
def test_a_failure_gives_the_cause_and_changes_nothing(plug_in, capsys, python, target, words):
    if python:
        plug_in.with_name("engine.json").write_text(json.dumps({"python": python}))
    run(f"""
try:
    pdb.python_fu_gamut_map(image, layer, {target!r})
except RuntimeError as failure:
    print(failure)
assert image.layers == [layer] and layer.visible
""")
    assert words in capsys.readouterr().out


def test_the_exchanged_file_goes_when_cancel_kills_the_plug_in():
    fields = {"file": "in.tif", "target": "newsprint", "method": "auto", "strength": 100, "settings": ""}
    command = [sys.executable, "-m", "gamut_plugin.compat.tiff_relay"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as relay:
        relay.stdout.close()
        send(relay.stdin, Message("map-file", fields | {"ink-limit": 400}))
    assert not Path("in.tif").exists()


def test_its_dialog_agrees_with_the_declarations():
    run("")
    declared = {name: rest for _, name, _, *rest in registry.registered["python_fu_gamut_map_full"].parameters}
    assert [name for _, name in declared["target"][1]] == ["", *BUILT_IN_TARGETS]
    assert declared["method"] == [DEFAULT_METHOD]
    for parameter in (DECLARED["strength"], DECLARED["ink_limit"]):
        assert declared[parameter.name] == [
            (parameter.default or parameter.kind.off),
            (parameter.kind.low, parameter.kind.high, 1),
        ]


def test_it_has_none_of_the_usual_syntax_that_python_2_lacks(plug_in):
    """A formatter or a linter's fix could bring these in."""
    for node in ast.walk(ast.parse(plug_in.read_text(encoding="ascii"))):
        assert not isinstance(node, ast.JoinedStr | ast.AnnAssign | ast.NamedExpr | ast.Starred | ast.Nonlocal)
        assert not any(getattr(node, field, None) for field in ("annotation", "returns", "cause", "kwonlyargs"))
