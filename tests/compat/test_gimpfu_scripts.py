"""Scripts as users write them, run by `gamutmap script`."""

import importlib.util
import textwrap
from pathlib import Path

import numpy as np
import pytest
import tifffile
from gimpfu_scripts import ADOBE, LOAD, flattened
from PIL import Image

import gamut_plugin


def test_the_mapped_layer_goes_on_top_and_is_the_engines_result(script, pixels):
    steps = """
        mapped = pdb.python_fu_gamut_map(image, layer, "newsprint")
        assert image.layers == [mapped, layer] and image.active_layer is mapped
        assert mapped.name == "Mapped for newsprint"
        pdb.gimp_file_save(image, layer, "below.tif", "below.tif")
    """
    wanted = gamut_plugin.map_image(pixels, "newsprint", result="rgb").pixels
    assert np.array_equal(flattened(script, steps), wanted)
    assert np.array_equal(tifffile.imread("below.tif"), pixels)
    assert not np.array_equal(wanted, pixels)


def test_depth_profile_dpi_and_alpha_survive(script):
    deep = np.random.default_rng(1).integers(1, 65536, (24, 32, 4), np.uint16)
    tifffile.imwrite("in.tif", deep, iccprofile=ADOBE, resolution=(300, 240), extrasamples=["unassalpha"])
    script(
        LOAD + 'pdb.python_fu_gamut_map(image, layer, "newsprint")\n'
        'pdb.gimp_file_save(image, pdb.gimp_image_merge_visible_layers(image, CLIP_TO_IMAGE), "out.tif", "")'
    )
    with tifffile.TiffFile("out.tif") as tiff:
        page = tiff.pages[0]
        assert (page.iccprofile, page.resolution) == (ADOBE, (300, 240))
        saved = page.asarray()
    assert np.array_equal(saved[..., 3], deep[..., 3])
    assert np.array_equal(saved[..., :3], gamut_plugin.map_image("in.tif", "newsprint", result="rgb").pixels)


def test_a_grey_picture_stays_grey(script):
    ramp = np.tile(np.arange(0, 256, 8, np.uint8), (8, 1))
    tifffile.imwrite("in.tif", ramp)
    saved = flattened(script, 'pdb.python_fu_gamut_map(image, layer, "newsprint")')
    assert saved.shape == ramp.shape
    assert (np.diff(saved[0].astype(int)) >= 0).all()
    assert saved[0, 0] < 40 < 240 < saved[0, -1]


def test_a_second_run_maps_the_original(script):
    once = flattened(script, 'pdb.python_fu_gamut_map(image, layer, "newsprint")')
    steps = """
        first = pdb.python_fu_gamut_map(image, layer, "box:40-100")
        pdb.python_fu_gamut_map(image, first, "newsprint")
        assert not first.visible
    """
    assert np.array_equal(flattened(script, steps), once)


def test_saving_the_unmapped_layer_or_mapping_a_result_is_pointed_out(script):
    call = 'pdb.python_fu_gamut_map(image, None, "box:40-100")\n'
    said = script(LOAD + call + 'pdb.gimp_file_save(image, layer, "out.png", "")\nimage.flatten()\n' + call).err
    assert "NOT the mapped layer" in said
    assert "mapped before" in said


def test_a_bad_argument_can_be_caught_and_changes_nothing(script):
    steps = """
        for arguments in (["nowhere.icc"], ["coated", "kimel"], ["coated", "auto", 900]):
            try:
                pdb.python_fu_gamut_map(image, layer, *arguments)
            except RuntimeError as failure:
                print(failure)
        assert image.layers == [layer]
    """
    said = script(LOAD + textwrap.dedent(steps)).out
    assert all(cause in said for cause in ("nowhere.icc", "unknown method 'kimel'", "strength must be"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("pdb.plug_in_gauss(image, layer, 5, 5, 0)", "job.py, line 3: pdb.plug_in_gauss is not supported"),
        ("layer.get_pixel_rgn(0, 0, 1, 1)", "layer.get_pixel_rgn is not supported"),
        ("layer.lock_alpha = True", "layer.lock_alpha is not supported"),
        ("layer.mode = 3", "layer mode 3"),
        ("gimp.GroupLayer(image)", "gimp.GroupLayer is not supported"),
        ("pdb.gimp_file_save(image, layer, 'out.xcf', '')", "saving out.xcf"),
        ("pdb.gimp_file_load(1, 'in.tif', 'in.tif')", "It takes (filename, raw_filename), and no run mode"),
        ("pdb.gimp_image_flatten(layer)", "argument 1 must be an image"),
        ("pdb.gimp_file_load('no.jpg', '')", "no.jpg does not exist"),
        ("image.flatten(); pdb.gimp_file_save(image, layer, 'out.png', '')", "is not in in.tif"),
        ("image.crop(99, 9, 0, 0)", "does not lie within"),
    ],
)
def test_what_cannot_be_done_is_named(script, line, words):
    said = script(LOAD + line, status=1).err
    assert words in said
    assert "Traceback" not in said


@pytest.mark.parametrize(
    ("line", "words"),
    [("print 'a'", "Python 3"), ("xrange(2)", "Python 3"), ("import gimpui", "gimpui is not"), ("1 / 0", "Zero")],
)
def test_a_scripts_own_mistake_shows_its_line(script, line, words):
    said = script(line, status=1).err
    assert words in said
    assert '"job.py", line 2' in said
    assert "runpy" not in said


def test_a_script_has_its_arguments_neighbours_and_status_and_leaves_no_gimpfu(script):
    Path("job_neighbour.py").write_text("import gimp, gimpenums")
    source = "import sys, job_neighbour\nassert not hasattr(pdb, 'plug_in_gauss')\nprint(sys.argv)\nsys.exit(3)"
    assert script(source, "a b", "--flag", status=3).out == "['job.py', 'a b', '--flag']\n"
    assert importlib.util.find_spec("gimpfu") is None


FILTER = """
    def work(image, drawable, size, tone, paper, loud):
        print(drawable.width, size, tone, tuple(paper), loud)
        pdb.gimp_image_scale(image, size, size)

    register("my-filter", "100% mine", "", "", "", "", "<Image>/Filters/Mine", "*", [
        (PF_SPINNER, "size", "_Size in %", 10, (1, 99, 1)),
        (PF_OPTION, "tone", "Tone", 0, ["Warm", "Cold"]),
        (PF_COLOR, "paper", "Paper", (1.0, 1.0, 1.0)),
        (PF_TOGGLE, "loud", "Loud", True),
    ], [], work)
    main()
"""


def test_main_fills_the_parameters_from_the_command_line(script):
    said = script(FILTER, "in.tif")
    assert said.out == "32 10 0 (255, 255, 255, 255) True\n"
    assert "saved nothing" in said.err
    said = script(FILTER, "in.tif", "--loud", "no", "7", "cold", "--paper=255,0,9", "--output", "out.png")
    assert said.out == "32 7 1 (255, 0, 9, 255) False\n"
    with Image.open("out.png") as saved:
        assert (saved.size, saved.mode) == ((7, 7), "RGB")
    assert "Size in % (default: 10)" in script(FILTER, "--help").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [([], "needs a picture"), (["in.tif", "100"], "size must be"), (["in.tif", "--output", "in.tif"], "a new TIFF")],
)
def test_main_refuses_before_the_script_works(script, arguments, words):
    said = script(FILTER, *arguments, status=2)
    assert words in said.err
    assert not said.out


def test_main_runs_the_procedure_that_is_named(script):
    source = """
        for name in "ab":
            parameters = [(PF_STRING, "output", "", "")]
            register(name, "", "", "", "", "", name, "", parameters, [], lambda x, n=name: print(n, x), menu="<Image>")
        main()
        pdb.python_fu_a("again")
    """
    assert script(source, "b", "--output", "text").out == "b text\na again\n"
    assert "python_fu_a, python_fu_b" in script(source, status=2).err


@pytest.mark.parametrize(("mode", "grey"), [("NORMAL_MODE", 128), ("LAYER_MODE_NORMAL", 188)])
def test_only_the_legacy_mode_mixes_the_coded_values(script, mode, grey):
    steps = f"""
        pdb.gimp_context_set_foreground("black")
        pdb.gimp_drawable_fill(layer, FILL_FOREGROUND)
        veil = pdb.gimp_layer_new(image, 8, 8, RGBA_IMAGE, "Veil", 50, {mode})
        pdb.gimp_image_insert_layer(image, veil, None, -1)
        veil.fill(WHITE_FILL)
        veil.set_offsets(-2, 20)
    """
    wanted = np.zeros((24, 32, 3))
    wanted[20:, :6] = grey
    assert np.array_equal(flattened(script, steps), wanted)


@pytest.mark.parametrize(
    ("steps", "reference"),
    [
        ("pdb.gimp_image_crop(image, 10, 8, 3, 2)", lambda pixels: pixels[2:10, 3:13]),
        ("pdb.gimp_image_flip(image, ORIENTATION_HORIZONTAL)", np.fliplr),
        ("image.resize(20, 9, -3, -2); pdb.gimp_image_flip(image, 1)", lambda pixels: pixels[10:1:-1, 3:23]),
        ("image.resize(20, 9, -3, -2); pdb.gimp_image_rotate(image, ROTATE_270)", lambda p: np.rot90(p[2:11, 3:23])),
        (
            "image.resize(36, 28, 1, 3); layer.resize_to_image_size()",
            lambda pixels: np.pad(pixels, ((3, 1), (1, 3), (0, 0)), constant_values=255),
        ),
        (
            "pdb.gimp_context_set_interpolation(INTERPOLATION_NONE); image.scale(64, 24)",
            lambda pixels: pixels.repeat(2, axis=1),
        ),
        ("pdb.gimp_image_convert_precision(image, 250)", lambda pixels: pixels * np.uint16(257)),
        ("image = image.duplicate(); layer.fill(WHITE_FILL)", lambda pixels: pixels),
        (
            "top = layer.copy(); image.add_layer(top, 0); top.translate(16, 0); image.merge_down(top, 0)",
            lambda pixels: np.hstack([pixels[:, :16]] * 2),
        ),
    ],
)
def test_editing_agrees_with_numpy(script, pixels, steps, reference):
    assert np.array_equal(flattened(script, steps), reference(pixels))


def test_layers_can_be_listed_and_reordered(script):
    steps = """
        for name in "ab":
            pdb.gimp_image_add_layer(image, gimp.Layer(image, name, 4, 4, RGBA_IMAGE), -1)
        pdb.gimp_image_raise_item_to_top(image, layer)
        image.lower_layer(pdb.gimp_image_get_layer_by_name(image, "b"))
        pdb.gimp_item_set_name(layer, "photo")
        count, ids = pdb.gimp_image_get_layers(image)
        print(count, *(pdb.gimp_item_get_name(gimp.Item.from_id(each)) for each in ids))
    """
    assert script(LOAD + textwrap.dedent(steps)).out == "3 photo a b\n"


def test_scaling_keeps_depth_and_hidden_colours_do_not_bleed(script):
    deep = np.full((8, 8, 4), (30001, 20002, 10003, 65535), np.uint16)
    deep[:, ::2] = 0, 65535, 0, 0
    tifffile.imwrite("in.tif", deep, extrasamples=["unassalpha"])
    script(LOAD + 'image.scale(3, 3); pdb.file_tiff_save(image, layer, "out.tif", "", 0)')
    assert (tifffile.imread("out.tif")[..., :3] == (30001, 20002, 10003)).all()


def test_a_layer_from_another_space_is_converted(script):
    tifffile.imwrite("adobe.tif", np.full((24, 32, 3), (144, 255, 60), np.uint8), iccprofile=ADOBE)
    saved = flattened(script, 'image.add_layer(pdb.gimp_file_load_layer(image, "adobe.tif"), 0)')
    # Those values are sRGB's green, rounded to 8 bits.
    assert np.abs(saved - np.array((0, 255, 0))).max() <= 8


def test_a_jpeg_has_the_quality_that_is_asked_and_tells_what_it_loses(script, pixels):
    tifffile.imwrite("in.tif", pixels * np.uint16(257), iccprofile=ADOBE, resolution=(300, 300))
    save = 'for q in (0.3, 0.9): pdb.file_jpeg_save(image, layer, f"{q}.jpg", "", q, 0, 1, 1, "", 2, 1, 0, 0)'
    assert "only 8 bits" in script(LOAD + save).err
    with Image.open("0.3.jpg") as low, Image.open("0.9.jpg") as high:
        assert low.quantization[0][0] > high.quantization[0][0]
        assert (high.info["icc_profile"], high.info["dpi"]) == (ADOBE, (300, 300))
