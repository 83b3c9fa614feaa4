"""What batch scripts commonly do on the way to a print: copy and paste, scale, convert, save and export."""

from pathlib import Path

import numpy as np
import pytest
import tifffile
from gimpfu_scripts import ADOBE, LOAD, flattened
from PIL import Image

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import named_profile

SELECT = "pdb.gimp_image_select_rectangle(image, CHANNEL_OP_REPLACE, 2, 3, 10, 8); "
PART = np.s_[3:11, 2:12]
PASTE = "pasted = pdb.gimp_edit_paste(layer, False); "


def with_part(pixels, part, values):
    changed = pixels.copy()
    changed[part] = values
    return changed


@pytest.mark.parametrize(
    ("steps", "reference"),
    [
        ("pdb.gimp_invert(layer)", lambda p: 255 - p),
        (SELECT + "pdb.gimp_invert(layer)", lambda p: with_part(p, PART, 255 - p[PART])),
        (SELECT + "pdb.gimp_edit_cut(layer)", lambda p: with_part(p, PART, 255)),
        (SELECT + "pdb.gimp_drawable_fill(layer, FILL_WHITE)", lambda p: np.full_like(p, 255)),
        (
            SELECT
            + "pdb.gimp_image_rotate(image, ROTATE_90); pdb.gimp_image_flip(image, 1); pdb.gimp_edit_fill(layer, 0)",
            lambda p: np.rot90(with_part(p, PART, 0), -1)[::-1],
        ),
        (SELECT + "image.crop(20, 9, 4, 0); pdb.gimp_edit_clear(layer)", lambda p: with_part(p, PART, 255)[:9, 4:24]),
        (SELECT + "pdb.gimp_edit_copy(layer); image = pdb.gimp_edit_paste_as_new()", lambda p: p[PART]),
        (
            SELECT + "pdb.gimp_edit_copy_visible(image); pdb.gimp_selection_none(image); " + PASTE,
            lambda p: with_part(p, np.s_[8:16, 11:21], p[PART]),
        ),
        (
            SELECT + "pdb.gimp_edit_copy(layer); " + PASTE + "pasted.set_offsets(28, 0); "
            "pdb.gimp_floating_sel_anchor(pasted); assert image.layers == [layer] and not layer.has_alpha; "
            "image.resize_to_layers()",
            lambda p: with_part(p, np.s_[:8, 28:], p[3:11, 2:6]),
        ),
        (
            "name = pdb.gimp_edit_named_copy(layer, 'all'); " + SELECT + "pdb.gimp_edit_named_paste(layer, name, True)",
            lambda p: with_part(p, PART, p[8:16, 11:21]),
        ),
        (
            "pdb.gimp_edit_copy(layer); " + PASTE + "pdb.gimp_floating_sel_to_layer(pasted); pasted.translate(-32, 0); "
            "pdb.gimp_item_transform_flip_simple(pasted, 0, True, 0); pdb.gimp_image_resize_to_layers(image)",
            lambda p: np.hstack([p[:, ::-1], p]),
        ),
        (
            "pdb.gimp_item_transform_rotate_simple(layer, ROTATE_90, True, 0, 0); assert layer.offsets == (4, -4); "
            "image.resize_to_layers()",
            lambda p: np.rot90(p, -1),
        ),
        (
            "pdb.gimp_undo_push_group_start(image); pdb.gimp_image_scale_full(image, 64.0, 24, INTERPOLATION_NONE); "
            "pdb.gimp_undo_push_group_end(image)",
            lambda p: p.repeat(2, axis=1),
        ),
        ("pdb.gimp_layer_scale_full(layer, 32, 48, False, 0)", lambda p: p.repeat(2, axis=0)[:24]),
    ],
)
def test_editing_agrees_with_numpy(script, pixels, steps, reference):
    assert np.array_equal(flattened(script, steps), reference(pixels))


def test_inverting_light_differs_from_inverting_the_coded_values(script):
    tifffile.imwrite("in.tif", np.full((2, 2, 3), 128, np.uint8))
    assert (flattened(script, "pdb.gimp_drawable_invert(layer, True)") == 229).all()  # 21.6 % of white becomes 78.4 %.


@pytest.mark.parametrize(
    "steps",
    [
        "pdb.gimp_edit_copy(layer); pdb.gimp_image_delete(image); image = gimp.Image(2, 2); "
        "layer = gimp.Layer(image, 'sheet', 2, 2); image.add_layer(layer); " + PASTE,
        "pdb.gimp_image_convert_color_profile_from_file(image, Path('srgb.icc').absolute().as_uri(), 1, True)",
    ],
)
def test_colours_keep_their_meaning_in_another_space(script, steps):
    tifffile.imwrite("in.tif", np.full((2, 2, 3), (144, 255, 60), np.uint8), iccprofile=ADOBE)
    Path("srgb.icc").write_bytes(named_profile("sRGB").data)
    # Those values are sRGB's green, rounded to 8 bits.
    assert abs(flattened(script, "from pathlib import Path; " + steps) - np.array((0, 255, 0))).max() <= 8


def test_a_batch_that_was_written_on_windows_for_python_2_converts_to_bmp(script, pixels):
    Path("out").mkdir()
    source = r"""
        import gettext
        gettext.install("gimp20-mine", gimp.locale_directory, unicode=True)

        def convert(image, drawable, folder):
            for name in pdb.file_glob("*.tif", 1)[1]:
                image = pdb.gimp_file_load(name, name)
                pdb.file_bmp_save(image, pdb.gimp_image_active_drawable(image), folder + "\\" + name + ".bmp", "")

        parameters = [(PF_DIRNAME, "folder", _("Folder"), "")]
        register("convert", "", "", "", "", "", "<Image>/Convert", "", parameters, [], convert, run_mode_param=True)
        main()
    """
    assert "backslash" in script(source, "--folder", "out").err
    with Image.open("out/in.tif.bmp") as saved:
        assert saved.format == "BMP"
        assert np.array_equal(saved, pixels)


def test_a_jpeg_quality_of_0_is_the_default(script):
    save = 'pdb.file_jpeg_save(image, layer, "{}.jpg", "", {})\n'
    script(
        LOAD + save.format("zero", '0, 0, 0, 0, "", 0, 0, 0, 0') + save.format("usual", '0.9, 0, 1, 1, "", 2, 1, 0, 0')
    )
    assert Path("zero.jpg").read_bytes() == Path("usual.jpg").read_bytes()


@pytest.mark.parametrize("ending", ["", "pdb.gimp_quit(0)"])
@pytest.mark.parametrize(
    "call", ["pdb.plug_in_gauss(image)", "pdb.gimp_layer_set_mode(layer, SCREEN_MODE)", "layer.tattoo"]
)
def test_an_unsupported_call_fails_the_script_even_if_it_is_caught(script, call, ending):
    said = script(LOAD + f"for _ in 'ab':\n try: {call}\n except Exception: pass\nprint('done')\n{ending}", status=1)
    assert said.out == "done\n"
    assert said.err.startswith("gamutmap: job.py, line 4: ")
    assert said.err.count("is not supported") == 1


def test_asking_what_there_is_or_catching_a_bad_file_is_no_failure(script):
    source = """
        assert not hasattr(pdb, "plug_in_gauss") and getattr(gimp, "gradients", None) is None
        try: pdb.gimp_file_load("missing.png", "")
        except RuntimeError: pass
    """
    assert not script(source).err


@pytest.mark.parametrize("source", ['print "x"', "xrange(3)", "import ConfigParser", "{}.has_key(1)"])
def test_python_2_gets_the_command_that_converts_it(script, source):
    assert "python -m fissix -w job.py" in script(source, status=1).err


EXPORT = 'pdb.python_fu_gamut_export(image, layer, "newsprint", "print.tif"{})\n'
MAP = 'mapped = pdb.python_fu_gamut_map(image, layer, "newsprint", "hpminde")\n'


@pytest.mark.parametrize("steps", [EXPORT.format(', method="hpminde"'), MAP + EXPORT.format("")])
def test_export_writes_the_print_of_the_original(script, pixels, steps):
    script(LOAD + steps + steps)
    assert np.array_equal(tifffile.imread("print.tif"), map_image(pixels, "newsprint", "hpminde").pixels)


def test_export_prints_an_edited_mapping_as_it_shows(script, pixels):
    script(LOAD + MAP + SELECT + "pdb.gimp_edit_fill(mapped, FILL_WHITE)\n" + EXPORT.format(""))
    printed = tifffile.imread("print.tif")
    assert not printed[PART].any()
    assert printed[12:].any(axis=-1).mean() > 0.9


def test_export_replaces_no_original_and_another_file_only_by_force(script, pixels):
    Path("print.tif").write_text("notes")
    assert "not a print file" in script(LOAD + EXPORT.format(""), status=1).err
    assert "never replaced" in script(LOAD + EXPORT.format(", force=True").replace("print.", "./in."), status=1).err
    assert np.array_equal(tifffile.imread("in.tif"), pixels)
    script(LOAD + EXPORT.format(', force=True, method="hpminde", size="A6", dpi=100'))
    assert tifffile.imread("print.tif").shape == (413, 583, 4)
