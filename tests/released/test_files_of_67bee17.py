"""Commit 67bee17 wrote every file in the folder of its name. `tests/gimp/test_released_in_gimp.py` opens the rest."""

import json
import shutil
from pathlib import Path

import pytest

import gamut_plugin
from gamut_plugin.batch.one_file import record_in
from gamut_plugin.editor.recent import RecentPrinters
from gamut_plugin.engine.plan import load_preset
from gamut_plugin.options import Options

ZINE = {"method": "sgck", "strength": 80, "settings": {"knee": 0.75}, "ink_limit": 220, "black_text": "on"}
ZINE |= {"pin": ["#0047FF=100,65,0,0"], "grey": "black", "fit": "fill", "border": "2mm"}
ZINE |= {"bleed": "3mm", "dpi": 40, "sharpen": "matte", "pdf_x": "4", "metadata": "credits"}
ZINE |= {"size": "1x1.5in portrait"}  # In that release, a width by a height did not turn.


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("67bee17"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_its_preset_opens_whole():
    assert load_preset("zine.preset") == Options().changed(**ZINE, target="newsprint", depth=16, format="pdf")


def test_the_record_in_its_pdf_opens_whole():
    record = record_in(Path("zine.pdf"))
    assert (record.target, record.result, record.options) == ("newsprint", "device", Options().changed(**ZINE))


@pytest.mark.parametrize(("name", "target"), [("zine.pdf", "newsprint"), ("card.png", "sRGB")])
def test_its_results_are_known_as_finished_prints_with_their_size_and_bleed(name, target):
    shown = gamut_plugin.proof(name, target)
    assert any("finished print file" in note for note in shown.notes)
    assert "25 x 38 mm" in shown.printed_size
    assert "3 mm of bleed" in shown.printed_size


def test_its_list_of_printers_opens_whole():
    Path("matte é.icc").touch()
    printers = RecentPrinters(Path("printers.json"))
    assert (printers.last, printers.browsed) == ("newsprint", ["matte é.icc"])
    printers.note_browsed("gone.icc")
    assert json.loads(Path("printers.json").read_bytes())["browsed"] == ["gone.icc", "matte é.icc"]
