import pikepdf
import pytest
from PIL import Image
from printing import profile_path

from gamut_plugin import SettingError
from gamut_plugin.engine.plan import load_preset
from gamut_plugin.options import Options, presets
from gamut_plugin.options.built_in_presets import BUILT_IN_PRESETS
from gamut_plugin.options.presets import delete_preset, is_built_in, preset_names, save_preset

# As format 1 is written. Every later release must read this.
FORMAT_1 = """# A gamutmap preset
format = 1
target = C:\\Profile\\Glänzend; matt.icc
method = sgck
strength = 87.5
ink-limit = 280.0
setting.knee = 0.75
setting.space = ipt
setting.boundary = exact
"""
SETTINGS = {"knee": 0.75, "space": "ipt", "boundary": "exact"}
STORED = Options(
    target="C:\\Profile\\Glänzend; matt.icc", method="sgck", strength=87.5, settings=SETTINGS, ink_limit=280.0
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("GAMUTMAP_PRESETS", str(tmp_path / "presets"))
    monkeypatch.chdir(tmp_path)


def load(tmp_path, data):
    (tmp_path / "mine.txt").write_bytes(data.encode() if isinstance(data, str) else data)
    return load_preset("mine.txt")


def test_presets_are_saved_listed_replaced_and_deleted():
    assert preset_names() == [*BUILT_IN_PRESETS]
    save_preset("Glossy 2.0", Options(strength=10))
    save_preset("glossy 2.0", STORED)
    assert (preset_names(), load_preset("GLOSSY 2.0")) == (["Glossy 2.0", *BUILT_IN_PRESETS], STORED)
    delete_preset("glossy 2.0")
    with pytest.raises(SettingError, match="unknown preset"):
        load_preset("glossy 2.0")


@pytest.mark.parametrize(
    "data",
    [
        FORMAT_1,
        FORMAT_1.replace("\n", "\r\n").encode("utf-8-sig"),
        FORMAT_1.replace("\n", "\r").encode("cp1252"),
        FORMAT_1.encode("utf-16"),
        FORMAT_1.encode("utf-16-be"),
        FORMAT_1.replace(" = ", "\t"),
        FORMAT_1.replace(" = ", ": ").replace("ink-limit", "Ink limit").replace("sgck", '"SGCK"'),
        FORMAT_1.replace(" = ", ";").replace("87.5", "87,5").replace("0.75", "0,75").replace("\n", ";\n;;\n"),
        "Studio settings, 2026: for the catalogue\n\n" + FORMAT_1.replace("280.0", "280 %").rstrip(),
        "Source: the studio\nResult, as agreed\n" + FORMAT_1,
        "inklimit: 280\n" + FORMAT_1.replace("ink-limit = 280.0\n", ""),
        ("# 用紙\n".encode("shift_jis") + FORMAT_1.encode("cp1252")),
    ],
    ids=range(12),
)
def test_a_preset_opens_however_it_was_saved(tmp_path, data):
    assert load(tmp_path, data) == STORED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "not a preset"),
        (bytes(range(256)).replace(b"=", b""), "not a preset"),
        ("format = 2", "Upgrade gamutmap"),
        ("strenght = 50\nformat = 1", "line 1: unknown key 'strenght'. Did you mean 'strength'"),
        ("format = 1\nstrength = 50\nstrength = 60", "line 3 gives strength a second value"),
        ("format = 1\nstrength = 1,000", "from 0 to 200, not '1,000'"),
        ("format = 1\nsetting.knee = 1", "unknown auto setting 'knee'"),
        ("strenght: 50\nformat = 1", "line 1: unknown key 'strenght'. Did you mean 'strength'"),
        ("#" * 100_000, "too large"),
        ("Bleed: 3\nformat = 1", "bleed '3' has no unit"),
        ("ink limt: 2400\nformat = 1", "Did you mean 'ink-limit'"),
    ],
    ids=range(11),
)
def test_a_wrong_preset_is_refused_by_name_and_cause(tmp_path, data, message):
    with pytest.raises(SettingError, match=f"^mine.txt: .*{message}"):
        load(tmp_path, data)


@pytest.mark.parametrize("name", ["", "../outside", "a/b", ".hidden", "two\nlines"])
def test_a_name_stays_a_name(name):
    with pytest.raises(SettingError, match="cannot be a preset's name"):
        save_preset(name, Options())
    assert not presets.folder().exists()


def test_a_profiles_file_is_found_from_any_folder(tmp_path, monkeypatch):
    (tmp_path / "press.icc").write_bytes(profile_path("coated").read_bytes())
    (tmp_path / "beside.preset").write_text("format = 1\ntarget = press.icc")
    save_preset("press", Options(target="press.icc"))
    monkeypatch.chdir(presets.folder())
    assert (
        load_preset("press").target
        == load_preset(str(tmp_path / "beside.preset")).target
        == str(tmp_path / "press.icc")
    )


def test_a_comment_may_follow_a_target_but_a_files_name_may_hold_its_sign(tmp_path):
    assert load(tmp_path, "format = 1\ntarget = coated # my press").target == "coated"
    assert load(tmp_path, "format = 1\ntarget = Paper #2.icc").target == "Paper #2.icc"
    assert load(tmp_path, "format = 1\ntarget = Paper 2.icc  # new").target == "Paper 2.icc"


def test_the_kind_of_file_may_have_its_flags_name(tmp_path):
    assert load(tmp_path, "format = 1\nformat = JPG") == load(tmp_path, "format = 1\nfile-format = jpeg")


def test_a_built_in_preset_is_not_deleted_and_gives_way_to_the_users_own():
    assert load_preset("Photo lab").format == "jpeg"
    with pytest.raises(SettingError, match="built in"):
        delete_preset("photo-lab")
    save_preset("Photo-Lab", STORED)
    assert (load_preset("photo-lab"), is_built_in("photo-lab"), "photo-lab" in preset_names()) == (STORED, False, False)
    delete_preset("photo-lab")
    assert is_built_in("photo-lab")


def test_the_built_in_presets_do_their_jobs_and_say_to_check_the_figures(gamutmap):
    Image.new("RGB", (300, 300), (0, 0, 60)).save("a.png")
    said = gamutmap("map a.png --preset print-on-demand --to coated --method relative --size 1x1in -o a.pdf")[2]
    assert "Check them against your shop's own" in said
    with pikepdf.open("a.pdf") as pdf:
        assert (pdf.docinfo.GTS_PDFXConformance, [*pdf.pages[0].TrimBox]) == ("PDF/X-1a:2001", [0, 9, 72, 81])
        ((_, image),) = pdf.pages[0].Resources.XObject.items()
        assert 230 < sum(pikepdf.PdfImage(image).as_pil_image().getpixel((0, 0))) * 100 / 255 <= 240
    status, written, said = gamutmap("map a.png --preset photo-lab --method relative")
    assert (status, written, Image.open("a-sRGB.jpg").mode) == (0, "a-sRGB.jpg\n", "RGB")
    assert "converted" not in said
