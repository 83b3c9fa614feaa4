"""What programs and people could rely on at commit f83feec. That release wrote every file in the folder of its name."""

import dataclasses
import inspect
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import gamut_plugin
from gamut_plugin import framework, metrics

STORED = Path(__file__).with_name("f83feec")
OPTIONS = {"strength": 80, "settings": {"knee": 0.75}, "source": "DisplayP3", "result": "rgb", "rgb_space": "AdobeRGB"}
OPTIONS |= {"depth": 16, "ink_limit": 220}
FLAGS = (
    "--to newsprint --from DisplayP3 --ink-limit 220 --strength 80 --method sgck --set knee=0.75 --preset news.preset"
)
RESULT_FLAGS = "--result rgb --rgb-space AdobeRGB --depth 16"
METHODS = """auto kimmel alsam-farup nakauchi scacomp scaclip zolliker xsgm msgm meyer-barth kasson mccann hpminde minde
    sclip cusp sgck linear"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def has(thing, names):
    return all(hasattr(thing, name) for name in names.split())


@pytest.mark.parametrize(
    ("function", "positional", "keywords"),
    [
        (gamut_plugin.map_image, "pixels target method", " ".join(OPTIONS) + " progress"),
        (gamut_plugin.proof, "pixels target method", "paper warn progress"),
        (gamut_plugin.check, "pixels target method", "progress"),
        (gamut_plugin.compare, "pixels target methods", "source ink_limit progress"),
        (gamut_plugin.map_files, "inputs target method", "output format recursive force jobs executor progress"),
        (framework.build_method, "", "split g k f"),
        (framework.bilateral_bands, "colours", "width colour_width"),
        (framework.bilateral_mean, "values guide", "width colour_width"),
        (framework.gaussian_mean, "values", "width"),
        (framework.box_mean, "values", "width"),
    ],
)
def test_a_function_takes_what_it_took(function, positional, keywords):
    signature = inspect.signature(function)
    assert list(signature.parameters)[: len(positional.split())] == positional.split()
    assert set(keywords.split()) <= set(signature.parameters)
    signature.bind(*positional.split(), **dict.fromkeys(keywords.split()))


def test_its_python_calls_run():
    arguments = "pictures/a.png", "newsprint", "sgck"
    mapped = gamut_plugin.map_image(*arguments, **OPTIONS, progress=lambda stage, done: None)
    assert has(mapped, "pixels alpha model profile dpi notes kind advice record to_pillow save")
    assert isinstance(mapped.pixels, np.ndarray)
    proof = gamut_plugin.proof(*arguments, paper=False, warn=False, **OPTIONS)
    assert proof.save("proof.png", force=True) == ()
    checked = gamut_plugin.check(*arguments, **OPTIONS)
    assert has(checked, "target out_of_gamut_percent percent_by_distance percent_by_colour mean_distance summary")
    assert has(checked, "largest_distance most_ink_percent ink_limit_percent notes")
    comparison = gamut_plugin.compare("pictures/a.png", "newsprint", ["hpminde"], source="sRGB", ink_limit=220)
    assert has(comparison, "html save")
    assert has(comparison.scores[0], "method icid_style texture_error chroma_loss de2000 scielab seconds")
    (result,) = gamut_plugin.map_files(*arguments, output="out", format="png", force=True, jobs=1, **OPTIONS)
    assert dataclasses.astuple(result)[:4] == (Path(arguments[0]), Path("out/a-newsprint.png"), "mapped", None)
    assert has(metrics, "de2000 icid_style scielab texture_error")
    assert has(gamut_plugin, "Comparison FileResult GamutCheck MappedImage Proof")
    assert has(gamut_plugin, "GamutmapError PictureError ProfileError SettingError")


@pytest.mark.parametrize(
    "line",
    [
        f"map pictures {FLAGS} {RESULT_FLAGS} --output out --force --format png --jobs 1 --recursive --json",
        f"proof pictures/a.png {FLAGS} {RESULT_FLAGS} -o out --force --format jpeg --paper --warn",
        f"check pictures {FLAGS} --recursive --json",
        "compare pictures/a.png --to newsprint --from sRGB --ink-limit 220 --methods hpminde -o page.html --force",
        "profiles",
        "gimp install --dir 3.0",
        "gimp uninstall --dir 3.0",
    ],
    ids=lambda line: line.split()[0],
)
def test_its_command_lines_run(gamutmap, line):
    assert gamutmap(line)[0] == 0


def test_its_methods_are_there(gamutmap):
    assert set(METHODS.split()) <= set(gamutmap("methods")[1].split())


def test_its_preset_gives_its_record_and_its_print():
    options = {"source": "DisplayP3", "result": "rgb", "rgb_space": "AdobeRGB", "depth": 16}
    mapped = gamut_plugin.map_image("pictures/a.png", preset="news.preset", **options)
    with Image.open("full/a-newsprint.png") as stored:
        record = json.loads(stored.info["Comment"].removeprefix("gamutmap "))
        assert abs(np.asarray(stored) - mapped.pixels / 257).mean() < 1
    del record["job"], record["gamutmap"]
    assert json.loads(mapped.record).items() >= record.items()


def test_its_result_is_known_as_a_finished_print():
    assert "finished print file" in gamut_plugin.check("full/a-newsprint.png", "newsprint").notes[0]


@pytest.mark.parametrize(
    "flags",
    [
        "--to sRGB -o plain",
        f"--preset news.preset {RESULT_FLAGS} --from DisplayP3 --format png -o full",
        "--to coated --result rgb --ink-limit 400 --format jpeg -o lab",
    ],
)
def test_a_batch_that_it_finished_is_known_but_out_of_date(gamutmap, flags):
    before = {path: path.read_bytes() for path in Path(flags.split()[-1]).iterdir()}
    status, _, said = gamutmap(f"map pictures {flags}")
    assert (status, "another version of gamutmap" in said) == (1, True)
    assert all(path.read_bytes() == data for path, data in before.items())


def test_its_plug_in_for_gimp_2_10_maps(gamutmap):
    assert gamutmap("gimp install --dir 2.10")[0] == 0
    shutil.copy("stub-2.10.txt", "2.10/plug-ins/gamutmap/gamutmap.py")
    Path("job.py").write_text("""if True:
        from gimpfu import *
        import runpy
        runpy.run_path("2.10/plug-ins/gamutmap/gamutmap.py")
        image = pdb.gimp_file_load("pictures/a.png", "")
        layer = pdb.python_fu_gamut_map_full(image, image.active_layer, "newsprint", "", "sgck", 80, "knee=0.75", 220)
        print(layer.parasite_find("gamutmap-mapping").data)
    """)
    record = json.loads(gamutmap("script job.py")[1])
    assert (record["method"], record["settings"]["knee"], record["ink-limit"]) == ("sgck", 0.75, 220)
