import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from printing import SRGB, profile_path

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.options import BUILT_IN_TARGETS, METHODS, Options
from gamut_plugin.options.presets import save_preset

PIXELS = np.random.default_rng(0).integers(0, 256, (24, 32, 3), "u1")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(PIXELS).save("photo.png", dpi=(300, 300))


def files():
    return sorted(path.as_posix() for path in Path().rglob("*") if path.is_file())


def test_the_print_file_goes_beside_the_photograph(gamutmap):
    status, out, err = gamutmap("map photo.png --to coated")
    assert (status, out) == (0, "photo-coated.tif\n")
    assert "generic" in err
    assert "no further colour conversion" in err
    with Image.open("photo-coated.tif") as made:
        assert (made.mode, made.info["icc_profile"]) == ("CMYK", profile_path("coated").read_bytes())
        assert made.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        assert (np.asarray(made) == map_image(PIXELS, "coated").pixels).all()


def test_each_option_reaches_the_engine(gamutmap):
    gamutmap("map photo.png --to newsprint --from ProPhoto --strength 40 --ink-limit 180 --depth 16 -o a.tif")
    expected = map_image(PIXELS, "newsprint", source="ProPhoto", strength=40, ink_limit=180, depth=16)
    assert (tifffile.imread("a.tif") == expected.pixels).all()
    gamutmap("map photo.png --to coated --method hpminde --set space=ipt -o b.tif")
    assert (tifffile.imread("b.tif") == map_image(PIXELS, "coated", "hpminde", settings={"space": "ipt"}).pixels).all()


def test_a_preset_gives_what_the_flags_leave_out(gamutmap):
    save_preset("press", Options(target="newsprint", method="sgck", strength=60, settings={"knee": 0.5}))
    for flags, expected in {
        "": map_image(PIXELS, "newsprint", "sgck", strength=60, settings={"knee": 0.5}),
        "--to coated --method auto": map_image(PIXELS, "coated", strength=60),
    }.items():
        gamutmap(f"map photo.png --preset press -o out.tif --force {flags}")
        assert (tifffile.imread("out.tif") == expected.pixels).all()


def test_a_deep_picture_is_read_with_its_profile_and_stays_deep(gamutmap):
    deep = np.random.default_rng(1).integers(0, 65536, (8, 8, 3), "u2")
    tifffile.imwrite("deep.tif", deep, iccprofile=named_profile("AdobeRGB").data)
    gamutmap("map deep.tif --to inkjet")
    assert (tifffile.imread("deep-inkjet.tif") == map_image(deep, "inkjet", source="AdobeRGB").pixels).all()


@pytest.mark.parametrize(
    ("options", "path", "format_"),
    [("-o lab.JPG", "lab.JPG", "JPEG"), ("--format png -o new/lab", "new/lab/photo-coated.png", "PNG")],
)
def test_an_rgb_result_is_tagged(gamutmap, options, path, format_):
    status, _, err = gamutmap(f"map photo.png --to coated --result rgb --rgb-space AdobeRGB {options}")
    assert status == 0
    assert "black point compensation" in err
    with Image.open(path) as made:
        assert (made.format, made.mode, made.info["icc_profile"]) == (format_, "RGB", named_profile("AdobeRGB").data)


def test_nothing_is_replaced_without_force_and_never_the_input(gamutmap):
    Path("old.tif").write_text("earlier")
    status, _, err = gamutmap("map photo.png --to coated -o old.tif")
    assert (status, Path("old.tif").read_text()) == (1, "earlier")
    assert "--force" in err
    assert gamutmap("map photo.png --to coated -o old.tif --force")[0] == 0
    assert tifffile.imread("old.tif").shape == (24, 32, 4)
    Path("link.png").symlink_to("photo.png")
    for name in ("photo.png", "link.png"):
        assert gamutmap(f"map photo.png --to inkjet -o {name} --force")[0] == 1
    assert (np.asarray(Image.open("photo.png")) == PIXELS).all()


def test_a_bad_file_is_named_and_the_rest_are_done_without_clashing(gamutmap):
    Image.fromarray(PIXELS).save("photo.jpg")
    Path("cut.png").write_bytes(Path("photo.png").read_bytes()[:500])
    status, out, err = gamutmap("map . --to coated -o out")
    assert (status, out.split()) == (1, ["out/photo.jpg-coated.tif", "out/photo.png-coated.tif"])
    assert "cut.png" in err
    assert "Of 3 pictures: 2 mapped, 1 failed." in err


def test_mapping_a_result_again_brings_a_warning(gamutmap):
    gamutmap("map photo.png --to inkjet --result rgb -o once.tif")
    assert "mapped before" in gamutmap("map once.tif --to inkjet")[2]


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("missing.jpg --to coated", 1, "missing.jpg does not exist"),
        ("notes.txt --to coated", 1, "notes.txt is not in a format"),
        ("photo.png --to notes.txt", 1, "notes.txt is not an ICC profile"),
        ("photo.png --to coatde", 1, "Did you mean 'coated'"),
        ("mistagged.png --to coated", 1, "mistagged.png: The picture's embedded profile is for CMYK"),
        ("photo.png --to coated -o print.png", 2, "holds no CMYK"),
        ("photo.png --to coated -o notes.txt/out", 1, "cannot be made"),
        ("photo.png --to coated -o print.webp", 2, "cannot be written"),
        ("photo.png --to coated -o a.tif --format png", 2, "--format asks for png"),
        ("photo.png --to inkjet -o a.jpg --depth 16", 2, "only 8 bits"),
        ("photo.png mistagged.png --to coated -o a.tif", 2, "Give a folder"),
        ("photo.png", 2, "name the printer with --to"),
        ("photo.png --preset glossy", 2, "unknown preset 'glossy'"),
        ("photo.png --to box:100-40", 2, "is not a box"),
        ("photo.png --to coated --method magic", 2, "Known: auto"),
        ("photo.png --to coated --strength much", 2, "from 0 to 200"),
        ("photo.png --to coated --ink-limit 3", 2, "from 100 to 400"),
    ],
)
def test_a_mistake_gets_one_plain_line_and_leaves_nothing(gamutmap, line, status, words):
    Path("notes.txt").write_text("Ask about the paper.")
    Image.fromarray(PIXELS).save("mistagged.png", icc_profile=profile_path("coated").read_bytes())
    before = files()
    got, out, err = gamutmap(f"map {line}")
    assert (got, out, err.count("\n"), files()) == (status, "", 1, before)
    assert words in err


def test_from_overrides_a_wrong_profile(gamutmap):
    Image.fromarray(PIXELS).save("wrong.png", icc_profile=SRGB[:200])
    assert "--from" in gamutmap("map wrong.png --to coated")[2]
    assert gamutmap("map wrong.png --to coated --from sRGB")[0] == 0


def test_the_listings_name_everything(gamutmap):
    assert all(f"\n{name} " in "\n" + gamutmap("methods")[1] for name in METHODS)
    assert all(name in gamutmap("profiles")[1] for name in (*BUILT_IN_TARGETS, "sRGB"))


def test_the_demo_writes_a_print_and_a_comparison(gamutmap):
    assert gamutmap("demo")[:2] == (0, "gamutmap-demo/scene-coated.tif\ngamutmap-demo/comparison.png\n")
    height, width, inks = tifffile.imread("gamutmap-demo/scene-coated.tif").shape
    comparison = np.asarray(Image.open("gamutmap-demo/comparison.png").convert("L"), float)
    assert inks == 4
    assert comparison.shape[1] > 3 * width
    original, usual, ours = (np.diff(panel[-height:, 20:-20]) for panel in np.array_split(comparison[:, 8:-8], 3, 1))
    assert abs(ours - original).mean() < 0.9 * abs(usual - original).mean()


def run_fresh(code, **environment):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment)


@pytest.mark.parametrize(("line", "heavy"), [("map --help", "numpy"), ("map missing.png --to coated", "llvmlite")])
def test_help_and_refusals_do_not_wait_for_the_engine(line, heavy):
    code = f"import atexit, sys, gamutmap.cli as c; atexit.register(lambda: print('{heavy}' in sys.modules)); "
    assert run_fresh(f"{code}c.main({line.split()})").stdout.endswith("False\n")


def test_the_first_run_says_why_it_waits(tmp_path):
    code = "import gamutmap.cli as c; c.main('map photo.png --to coated --force'.split())"
    first, second = (run_fresh(code, GAMUTMAP_CACHE=str(tmp_path / "cache")).stderr for _ in range(2))
    for reason in ("first run only", "once for each printer"):
        assert reason in first
        assert reason not in second


def test_a_later_run_loads_neither_the_compiler_nor_scipys_filters():
    code = "import sys, gamutmap.cli as c; c.main('map photo.png --to coated --force'.split()); print(*sys.modules)"
    run_fresh(code)
    modules = run_fresh(code).stdout.split()
    assert "gamut_plugin.mappers.auto" in modules
    assert not {"numba.np.linalg", "scipy.ndimage"} & set(modules)
