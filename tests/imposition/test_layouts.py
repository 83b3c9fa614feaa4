"""Where pieces, marks and captions go. No pixel is made here."""

from itertools import combinations

import numpy as np
import pytest

from gamut_plugin import SettingError
from gamut_plugin.imposition.geometry import MM, Piece, Rect
from gamut_plugin.imposition.layouts import arrange
from gamut_plugin.options import Options


def piece(width, height, bleed=0.0):
    return Piece((width + 2 * bleed, height + 2 * bleed), Rect.at(bleed, bleed, (width, height)), ("name",))


def sheets_of(pieces, **options):
    return arrange(pieces, Options().changed(**options))


@pytest.mark.parametrize(
    ("one", "options", "count"),
    [
        (piece(2.5, 3.5), {"sheet": "A4", "gap": "2mm"}, 9),
        (piece(2.5, 3.5, MM), {"sheet": "A4", "marks": True}, 9),
        (piece(3.5, 2), {"sheet": "letter", "gap": "0mm"}, 12),
        (piece(4, 6), {"sheet": "letter"}, 3),  # Two upright, and one turned below them.
        (piece(200 * MM, 287 * MM), {"sheet": "A4"}, 1),
    ],
)
def test_a_sheet_holds_as_many_as_fit(one, options, count):
    assert len(sheets_of([one], copies=50, **options)[0].slots) == count


def test_a_named_sheet_turns_before_its_pieces_do():
    (named,), (stated,) = (sheets_of([piece(10, 7)], sheet=sheet) for sheet in ("letter", "8.5x11in"))
    assert (named.size, named.slots[0].is_turned) == ((11, 8.5), False)
    assert (stated.size, stated.slots[0].is_turned) == ((8.5, 11), True)


@pytest.mark.parametrize("seed", range(40))
def test_pieces_keep_their_order_size_gap_and_margin_and_nothing_touches_them(seed):
    rng = np.random.default_rng(seed)
    size, bleed, gap, copies = rng.uniform(0.8, 5, 2), rng.choice([0, 0.1]), rng.choice([0, 3, 15]), rng.integers(1, 4)
    pieces = [piece(*rng.permutation(size), bleed) for _ in range(rng.integers(1, 12))]
    marks, captions = rng.random(2) < 0.5
    sheet = str(rng.choice(["A4", "13x9in"]))
    sheets = sheets_of(pieces, sheet=sheet, gap=f"{gap}mm", copies=int(copies), marks=marks, captions=captions)
    assert [slot.piece for each in sheets for slot in each.slots] == [*np.repeat(range(len(pieces)), copies)]
    for each in sheets:
        inside = Rect.at(0, 0, each.size).grown(-5 * MM)
        lettered = [slot.caption for slot in each.slots if slot.caption]
        assert len(lettered) == captions * len(each.slots)
        assert all(box.within(inside) == pytest.approx(box) for box in lettered)
        middles = np.array([np.add(mark[:2], mark[2:]) / 2 for mark in each.marks]).reshape(-1, 2)
        for slot in each.slots:
            assert slot.trim.size == pytest.approx(pieces[slot.piece].trim.size[:: -1 if slot.is_turned else 1])
            assert slot.bleed.within(inside) == pytest.approx(slot.bleed)
            assert not any(slot.bleed.within(other) for other in (*each.marks, *lettered))
            assert [np.isclose(middles[:, side % 2], at).any() for side, at in enumerate(slot.trim)] == [marks] * 4
        for first, second in combinations(each.slots, 2):
            assert not first.bleed.grown(gap * MM).within(second.bleed)


def test_an_uneven_bleed_turns_with_its_piece():
    bound_on_the_left = Piece((9.1, 6.2), Rect(0, 0.1, 9, 6.1))
    (slot,) = sheets_of([bound_on_the_left], sheet="8.5x11in")[0].slots
    assert np.subtract(slot.trim, slot.bleed) == pytest.approx([0.1, 0, -0.1, -0.1])


@pytest.mark.parametrize("bleed", [0, 0.125, 1.5])
def test_marks_alone_give_a_larger_page_with_eight(bleed):
    (page,) = sheets_of([piece(4, 6, bleed)], marks=True)
    assert page.is_page
    assert page.slots[0].trim.size == pytest.approx((4, 6))
    assert [max(mark.size) for mark in page.marks] == pytest.approx([5 * MM] * 8)
    assert not any(mark.within(page.slots[0].bleed.grown(0.9 * MM)) for mark in page.marks)


def test_a_piece_that_is_too_large_is_refused_with_both_sizes():
    with pytest.raises(SettingError, match=r"203.2 x 254 mm does not fit on a sheet of A4, which has 200 x 287 mm"):
        sheets_of([piece(8, 10)], sheet="A4")
