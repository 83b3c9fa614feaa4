import numpy as np
import pytest
import tifffile
from PIL import Image

from gamut_plugin import map_files, map_image

HALF_CLEAR = np.uint8([[[200, 60, 40, 255], [200, 60, 40, 128], [200, 60, 40, 0]]])


def saved(folder, pixels, route, target="coated", **options):
    """The samples of the TIFF, and the kinds of its extra ones."""
    Image.fromarray(pixels).save(folder / "in.png")
    if route == "command":
        map_files(folder / "in.png", target, "hpminde", output=folder / "out.tif", **options)
    else:
        map_image(folder / "in.png", target, "hpminde", **options).save(folder / "out.tif")
    with tifffile.TiffFile(folder / "out.tif") as tiff:
        return tiff.asarray()[0].astype(int), tuple(tiff.pages.first.extrasamples)


@pytest.mark.parametrize("route", ["command", "array"])
@pytest.mark.parametrize(
    ("alpha", "kinds", "half"), [(None, (), 0.5), ("scribus", (2,), 1), ("indesign", (1,), 0.5)], ids=str
)
def test_cmyk_goes_on_paper_unless_a_layout_program_is_named(tmp_path, route, alpha, kinds, half):
    samples, extras = saved(tmp_path, HALF_CLEAR, route, alpha=alpha)
    assert extras == kinds
    assert samples[1, :4].sum() / samples[0, :4].sum() == pytest.approx(half, abs=0.1)
    assert not samples[2].any()


@pytest.mark.parametrize("route", ["command", "array"])
def test_rgb_keeps_its_alpha_unless_that_is_opaque_or_paper_is_asked_for(tmp_path_factory, route):
    def kinds(pixels, **options):
        return saved(tmp_path_factory.mktemp("rgb"), pixels, route, "sRGB", **options)[1]

    assert (kinds(HALF_CLEAR), kinds(HALF_CLEAR[:, :1]), kinds(HALF_CLEAR, alpha="paper")) == ((2,), (), ())


def test_an_opaque_alpha_channel_brings_no_note(tmp_path):
    Image.fromarray(HALF_CLEAR[:, :1]).save(tmp_path / "in.png")
    for format in ("tiff", "jpeg", "pdf"):
        (result,) = map_files(tmp_path / "in.png", "coated", "hpminde", format=format)
        assert result.status == "mapped" and "transparen" not in " ".join(result.notes)
