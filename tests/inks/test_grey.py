import numpy as np
import pytest
from printing import lab_of, profile_path
from sheets import plates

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
