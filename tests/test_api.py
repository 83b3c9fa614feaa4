import json
import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import tifffile
from PIL import Image
from printing import PRINTERS, convert, de2000, lab_of, printed, profile_path
from scipy.ndimage import gaussian_filter

import gamut_plugin
from gamut_plugin import GamutmapError, PictureError, ProfileError, SettingError, map_image
from gamut_plugin.colour import rgb_spaces
from gamutmap.scene import draw_scene

COATED = profile_path("coated").read_bytes()


@pytest.fixture(scope="module")
def scene():
    picture = draw_scene(420, 280)
    picture.flags.writeable = False
    return picture


def test_every_form_of_one_picture_gives_one_print(scene, tmp_path):
    Image.fromarray(scene).save(tmp_path / "scene.png")
    expected = map_image(scene, "coated", depth=16).pixels
    deep = scene * np.uint16(257)
    forms = (
        deep,
        deep.astype(">u2"),
        scene / 255,
        np.asfortranarray(scene),
        Image.fromarray(scene),
        tmp_path / "scene.png",
    )
    for form in forms:
        assert (map_image(form, "coated", depth=16).pixels == expected).all()


def test_the_result_has_the_pictures_depth_and_describes_itself(scene):
    mapped = map_image(scene, "coated", strength=80)
    assert (mapped.pixels.shape, mapped.pixels.dtype) == ((280, 420, 4), np.uint8)
    assert (mapped.model, mapped.kind, mapped.profile, mapped.alpha) == ("cmyk", "device", COATED, None)
    assert "generic" in mapped.notes[0]
    assert "press" in mapped.advice
    assert json.loads(mapped.record).items() >= {"format": 1, "target": "coated", "strength": 80}.items()
    assert map_image(scene / 255, "inkjet").pixels.dtype == np.uint16


def test_the_result_becomes_a_pillow_image_and_saves_itself(scene, tmp_path):
    image = Image.fromarray(scene)
    image.info["dpi"] = (240, 240)
    mapped = map_image(image, "coated")
    assert (mapped.to_pillow().mode, mapped.to_pillow().info["icc_profile"]) == ("CMYK", COATED)
    mapped.save(tmp_path / "print.tif")
    with Image.open(tmp_path / "print.tif") as saved:
        assert (saved.info["dpi"], saved.info["icc_profile"]) == ((240, 240), COATED)
        assert (np.asarray(saved) == mapped.pixels).all()
    with pytest.raises(PictureError, match="already exists"):
        mapped.save(tmp_path / "print.tif")
    map_image(scene[:5], "coated").save(str(tmp_path / "print.tif"), force=True)
    assert tifffile.imread(tmp_path / "print.tif").shape[0] == 5
    with pytest.raises(PictureError, match="format is unknown"):
        mapped.save(tmp_path / "print.bmp")


def test_alpha_is_kept_and_what_it_hides_does_not_matter(scene):
    alpha = np.full((*scene.shape[:2], 1), 200, "u1")
    alpha[:, 200:] = 0
    first, second = (
        map_image(np.dstack([np.where(alpha, scene, hidden), alpha]), "coated", depth=16) for hidden in (0, 90)
    )
    assert (first.alpha == alpha[..., 0] * np.uint16(257)).all()
    assert (first.pixels == second.pixels).all()
    assert not first.pixels[:, 200:].any()


def test_sixteen_bits_survive():
    picture = np.arange(30000, 31000, dtype="u2")[None]
    assert len(np.unique(map_image(picture, "inkjet").pixels[..., 1])) > 500


def test_a_linear_picture_prints_as_its_gamma_twin(scene):
    linear = rgb_spaces.rgb_profile("linear", rgb_spaces.SRGB_PRIMARIES, rgb_spaces.D65, (1.0,))
    light = convert(scene, rgb_spaces.named_profile("sRGB").data, linear)
    assert de2000(printed(light, "coated", source=linear), printed(scene, "coated")).mean() < 0.1


def test_a_linear_picture_does_not_stay_linear_in_eight_bits():
    linear = rgb_spaces.rgb_profile("linear", rgb_spaces.REC2020_PRIMARIES, rgb_spaces.D65, (1.0,))
    shadows = np.linspace(0, 0.02, 300)[None, :, None] * np.ones(3)
    deep, shallow = (map_image(shadows, "inkjet", source=linear, result="rgb", depth=depth) for depth in (16, 8))
    assert deep.profile == linear
    assert len(np.unique(shallow.pixels[..., 1])) > 25
    assert de2000(lab_of(shallow.pixels, shallow.profile), lab_of(deep.pixels, linear)).mean() < 0.5
    assert lab_of(np.eye(3), shallow.profile) == pytest.approx(lab_of(np.eye(3), linear), abs=0.1)


def test_a_cmyk_picture_keeps_its_colours_where_they_fit():
    inks = np.random.default_rng(0).uniform(0.1, 0.3, (20, 20, 4))
    wanted = lab_of(inks, profile_path("newsprint").read_bytes())
    assert de2000(printed(inks, "coated", source="newsprint"), wanted).max() < 0.4


@pytest.mark.parametrize("printer", PRINTERS)
def test_an_rgb_result_prints_as_the_device_result(scene, printer):
    profile = profile_path(printer).read_bytes()
    rgb = map_image(scene, printer, source="ProPhoto", result="rgb", depth=16)
    assert rgb.profile == rgb_spaces.named_profile("ProPhoto").data
    converted = lab_of(convert(rgb.pixels, rgb.profile, profile, bpc=True), profile)
    assert de2000(converted, printed(scene, printer, source="ProPhoto")).mean() < 1


def test_an_rgb_result_prints_dark_vivid_gradients_without_ripples():
    hues = np.clip(abs((np.linspace(0, 6, 600)[:, None] + [0, 4, 2]) % 6 - 3) - 1, 0, 1)
    rgb = map_image(np.linspace(0.1, 0.85, 150)[:, None, None] * hues, "coated", result="rgb", strength=0)
    profile = profile_path("coated").read_bytes()
    lab = lab_of(convert(rgb.pixels, rgb.profile, profile, bpc=True), profile)
    assert np.percentile(np.linalg.norm(lab - gaussian_filter(lab, (3, 3, 0)), axis=-1), 95) < 0.6


def test_an_rgb_result_can_be_in_another_space_and_its_white_is_white():
    rgb = map_image(np.ones((2, 2)), "coated", result="rgb", rgb_space="AdobeRGB")
    assert rgb.profile == rgb_spaces.named_profile("AdobeRGB").data
    assert (rgb.pixels == 65535).all()


def test_hpminde_keeps_the_hue_of_its_space():
    blue = np.array([[[0.1, 0.1, 1.0]]])
    hues = [np.degrees(np.arctan2(*lab[0, 0, :0:-1])) for lab in (lab_of(blue), printed(blue, "coated", "hpminde"))]
    assert hues[1] == pytest.approx(hues[0], abs=1)
    in_ipt = printed(blue, "coated", "hpminde", settings={"space": "ipt"})
    assert np.degrees(np.arctan2(*in_ipt[0, 0, :0:-1])) < hues[0] - 10


@pytest.mark.parametrize("shape", [(1, 1), (1, 700), (700, 1), (2, 3)])
def test_any_shape_maps(shape):
    lab = printed(np.tile([1.0, 0, 0], (*shape, 1)), "coated")
    assert lab.shape == (*shape, 3)
    assert de2000(lab, printed(np.tile([1.0, 0, 0], (50, 50, 1)), "coated")[0, 0]).max() < 0.1


def test_the_number_of_threads_does_not_matter_nor_do_the_callers_own(scene, monkeypatch):
    picture = scene.repeat(2, 0).repeat(2, 1)
    monkeypatch.setenv("GAMUTMAP_THREADS", "1")
    expected = map_image(picture, "coated").pixels
    monkeypatch.setenv("GAMUTMAP_THREADS", "5")
    with ThreadPoolExecutor(3) as pool:
        assert all((mapped.pixels == expected).all() for mapped in pool.map(map_image, [picture] * 3, ["coated"] * 3))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
def test_a_caller_may_fork_after_mapping(scene):
    expected = map_image(scene, "coated").pixels
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert (pool.apply_async(map_image, (scene, "coated")).get(60).pixels == expected).all()


def test_progress_comes_on_the_callers_thread_and_can_stop_the_work(scene):
    calls = []
    map_image(scene, "coated", progress=lambda stage, done: calls.append((stage, done, threading.current_thread())))
    assert calls[-1][:2] == ("Mapping", 1.0)
    assert all(0 <= done <= 1 and thread is threading.current_thread() for _, done, thread in calls)

    def cancel(stage, done):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        map_image(scene, "coated", progress=cancel)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"method": "atuo"}, SettingError, "Did you mean 'auto'"),
        ({"strength": 201}, SettingError, "strength must be from 0 to 200"),
        ({"strength": float("nan")}, SettingError, "strength must be"),
        ({"method": "hpminde", "settings": {"spaec": "ipt"}}, SettingError, "Known: .*space"),
        ({"depth": 12}, SettingError, "8 or 16"),
        ({"rgb_space": "sRGB"}, SettingError, "only to an RGB result"),
        ({"result": "rgb", "rgb_space": "coated"}, ProfileError, "cannot be the RGB space"),
        ({"source": b"junk"}, ProfileError, "not an ICC profile"),
        ({"target": None}, SettingError, "name the printer"),
        ({"target": 5}, SettingError, "name or a path"),
        ({"pixels": np.zeros((4, 4, 3), "i8")}, PictureError, "int64"),
        ({"pixels": Image.new("CMYK", (4, 4))}, ProfileError, "CMYK with no profile"),
        (
            {"pixels": Image.new("RGB", (4, 4)), "source": "coated"},
            ProfileError,
            "for CMYK colours, but the picture is RGB",
        ),
    ],
)
def test_a_mistake_raises_our_error_with_its_cause(options, error, message):
    with pytest.raises(error, match=message):
        map_image(**{"pixels": np.zeros((4, 4, 3)), "target": "coated", **options})
    assert issubclass(error, GamutmapError)


def test_the_public_names_exist_and_importing_needs_no_numpy():
    assert all(getattr(gamut_plugin, name) for name in gamut_plugin.__all__)
    check = "import sys, gamut_plugin.options.presets; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
