import pytest

from gamut_plugin import SettingError
from gamut_plugin.options import Options
from gamut_plugin.options.lengths import inches, sides_in_inches


@pytest.mark.parametrize(
    ("typed", "tidy", "millimetres"),
    [
        ("a4", "A4", (210, 297)),
        (" DIN A3 ", "A3", (297, 420)),
        ("A4 portrait", "A4 portrait", (210, 297)),
        ("letter-landscape", "letter landscape", (279.4, 215.9)),
        ("US Letter", "letter", (215.9, 279.4)),
        ("21,0 x 29,7 cm", "21x29.7cm", (210, 297)),
        ("21,0\u00a0\u00d7\u00a029,7\u202fcm", "21x29.7cm", (210, 297)),
        ('8X10"', "8x10in", (203.2, 254)),
        ("8\u2033 by 10\u201d", "8x10in", (203.2, 254)),
        ("8\u00bd x 11 inches", "8.5x11in", (215.9, 279.4)),
        ("6-5/8x10 1/4 in.", "6.625x10.25in", (168.275, 260.35)),
        ("30cm*200mm", "300x200mm", (300, 200)),
        ("\uff11\uff10x15CM", "10x15cm", (100, 150)),
    ],
)
def test_a_size_is_read_as_people_type_it(typed, tidy, millimetres):
    assert Options().changed(size=typed).size == Options().changed(size=tidy).size == tidy
    assert [25.4 * side for side in sides_in_inches(tidy)] == pytest.approx(millimetres)


@pytest.mark.parametrize("typed", ["0.125in", ".125 IN", '1/8"', "3.175mm", "0,3175 cm", "9pt", "\u215bin"])
def test_a_length_is_read_as_people_type_it(typed):
    tidy = Options().changed(bleed=typed).bleed
    assert inches(tidy) == pytest.approx(0.125)
    assert Options().changed(bleed=tidy).bleed == tidy


def test_nothing_needs_no_unit():
    assert inches(Options().changed(border=0).border) == inches(None) == 0


@pytest.mark.parametrize(
    ("option", "typed", "cause"),
    [
        ("size", "8x10", "no unit"),
        ("size", "A44", "not understood"),
        ("size", "800x600px", "not understood"),
        ("size", "0x10in", "no length"),
        ("size", "1,000x700mm", "two ways"),
        ("border", 15, "no unit"),
        ("border", "-3mm", "not understood"),
        ("border", "nanmm", "not understood"),
        ("bleed", "1/0in", "not understood"),
    ],
)
def test_what_is_unclear_is_refused_with_the_cause(option, typed, cause):
    with pytest.raises(SettingError, match=f"{option} .*{cause}"):
        Options().changed(**{option: typed})
