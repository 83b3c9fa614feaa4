import numpy as np
import pytest

from gamut_plugin.imposition import lettering as module
from gamut_plugin.imposition.lettering import lettering

BOX = 40, 900


def width_of(text):
    return np.ptp(np.flatnonzero(lettering([text], BOX).any(0)))


def test_markup_stays_text():
    assert width_of("<b>a</b>") > 5 * width_of("a")
    assert width_of("&amp;") > 3 * width_of("&")
    assert width_of("<span") > 0


@pytest.mark.parametrize("pair", ["ΩΛ", "ЖЮ", "אש", "مس", "日本", "कग", "😀😺"])
def test_letters_of_any_script_can_be_told_apart(pair):
    """Where no font is installed for a script, that is by their codes."""
    first, second = (lettering([letter], BOX) for letter in pair)
    assert first.any()
    assert (first != second).any()


def test_a_name_from_a_mac_is_drawn_as_any_other():
    assert (lettering(["Zoe\u0308.jpg"], BOX) == lettering(["Zo\u00eb.jpg"], BOX)).all()


@pytest.mark.parametrize("text", ["", " ", "\u200b", "a\nb\0c", "caf\udce9", "\uffff", "\u202egpj.a"])
def test_any_name_fits_any_box(text):
    for box in (BOX, (1, 1), (12, 3)):
        assert lettering([text], box).shape == box


def test_a_long_name_keeps_both_its_ends():
    name = "the same long stretch of words " * 5
    one, other_start, other_end = (lettering([text], (40, 400)) for text in (f"1{name}1", f"2{name}1", f"1{name}2"))
    assert (one != other_start).any()
    assert (one != other_end).any()
    assert one.any(1).sum() > 12  # It is still large enough to read.


def test_a_computer_with_no_fonts_still_gets_letters(monkeypatch):
    monkeypatch.setattr(module, "_has_fonts", lambda: False)
    assert width_of("WWWW") > 2 * width_of("iiii")
    assert not lettering([" "], BOX).any()
