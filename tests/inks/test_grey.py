import numpy as np
import pytest
from PIL import Image
from printing import lab_of, print_of, profile_path
from scipy import ndimage
from sheets import plates

from gamut_plugin import map_image
from gamut_plugin.files import Picture

RAMP = np.linspace(0, 65535, 256).astype("u2")[None, :, None].repeat(4, 0)


@pytest.mark.parametrize("press", ["coated", "newsprint"])
@pytest.mark.parametrize("channels", [1, 3])
def test_a_grey_picture_runs_from_solid_black_ink_to_paper_with_its_tones_kept(press, channels):
    inks, _ = plates(RAMP.repeat(channels, 2), target=press, grey="black")
    assert not inks[..., :3].any()
    assert (inks[0, 0, 3], inks[0, -1, 3]) == (100, 0)
    assert (np.diff(inks[0, :, 3]) < 0).all()
    printed, wanted = (
        ((lab[0, 64:, 0] + 16) / 116) ** 3
        for lab in (lab_of(inks / 100, profile_path(press).read_bytes()), lab_of(RAMP.repeat(3, 2)))
    )
    assert np.polyval(np.polyfit(wanted, printed, 1), wanted) == pytest.approx(printed, abs=0.003)


def test_grey_is_rich_by_default_and_a_colour_picture_keeps_its_colour():
    assert plates(RAMP)[0][0, 100, :3].min() > 10
    inks, notes = plates(np.full((2, 2, 3), (200, 150, 150), "u1"), grey="black")
    assert inks[..., 1].min() > 10
    assert "no effect" in notes[0]


def test_a_one_bit_picture_is_black_ink_alone_however_broad():
    page = np.full((200, 200, 1), 255, "u1")
    page[50:] = 0
    inks, notes = plates(page)
    assert (inks == (page == 0) * [0, 0, 0, 100]).all()
    assert "black ink alone" in notes[0]
    assert plates(page, black_text="off")[0][..., :3].any()


@pytest.mark.parametrize("dpi", [350, 400, 470])
@pytest.mark.parametrize("period", [9, 14])
def test_a_resampled_screentone_keeps_its_tone_with_no_more_moire_than_lanczos_gives(dpi, period):
    wave = np.cos(2 * np.pi / period * np.arange(420))
    tone = np.where(wave[:, None] * wave > 0.2, 0, 255).astype("u1")[..., None]
    print_ = print_of(Picture(tone, "grey", dpi=(600, 600)), "coated", "relative", dpi=dpi)
    ours = print_.render().loaded().pixels[..., 3]
    plain = 255 - np.array(Image.fromarray(tone[..., 0]).resize(ours.shape, Image.Resampling.LANCZOS))
    black, peer = (ndimage.gaussian_filter(each / 2.55, dpi / 50)[40:-40, 40:-40] for each in (ours, plain))
    assert np.ptp(black) < np.ptp(peer) + 0.2
    assert black.mean() == pytest.approx(100 * (tone == 0).mean(), abs=1.5)


@pytest.mark.parametrize("press", ["coated", "newsprint"])
def test_a_grey_in_four_inks_goes_onto_one_plate_and_its_black_text_stays_solid(press):
    rich = map_image(RAMP, "coated", "relative").pixels.copy()
    rich[0] = 0, 0, 0, 65535
    inks, _ = plates(rich, target=press, source="coated", grey="black")
    assert not inks[..., :3].any()
    assert (inks[0, :, 3] == 100).all()
    assert inks[1, 16:, 3] == pytest.approx(plates(RAMP, target=press, grey="black")[0][1, 16:, 3], abs=4)
    rich[2] = 0, 65535, 0, 0
    inks, notes = plates(rich, target=press, source="coated", grey="black")
    assert (inks[2, 0, 1], any("no effect" in note for note in notes)) == (100, True)
