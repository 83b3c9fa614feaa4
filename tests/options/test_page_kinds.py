"""Borders, anchors and page ranges as people type them, and sizes in files that name no orientation."""

import json

import pytest

from gamut_plugin import SettingError
from gamut_plugin.engine.plan import load_preset
from gamut_plugin.options import Options
from gamut_plugin.options.page_kinds import page_numbers
from gamut_plugin.options.presets import save_preset
from gamut_plugin.options.record import Record


@pytest.mark.parametrize(
    ("option", "typed", "tidy"),
    [
        ("border", "1,5cm", "1.5cm"),
        ("border", "10,10,30,10mm", "10mm,10mm,30mm,10mm"),
        ("border", "1,5cm,1,5cm,3cm,1,5cm", "1.5cm,1.5cm,3cm,1.5cm"),
        ("border", "1 cm; 1 cm; 2,5 cm; 1 cm", "1cm,1cm,2.5cm,1cm"),
        ("border", "1cm 1cm 1in 1cm", "1cm,1cm,1in,1cm"),
        ("border", ("5mm", "5mm", "5mm", "5mm"), "5mm"),
        ("anchor", " Center", "centre"),
        ("anchor", "50%, 33.5%", "50,33.5"),
        ("anchor", (0, 100), "0,100"),
        ("pages", "2 \u2013 5, 8", "2-5,8"),
        ("pages", "-3;7-end", "1-3,7-"),
        ("pages", range(2, 4), "2,3"),
        ("pages", 4, "4"),
    ],
)
def test_a_value_is_read_as_people_type_it(option, typed, tidy):
    assert [getattr(Options().changed(**{option: each}), option) for each in (typed, tidy)] == [tidy, tidy]


@pytest.mark.parametrize(
    ("option", "typed", "cause"),
    [
        ("border", "1cm,2cm", "top, right, bottom and left"),
        ("border", "1,2,3,4", "1cm,1cm,3cm,1cm"),
        ("anchor", "50,130", "X,Y in per cent"),
        ("pages", "5-2", "runs backwards"),
        ("pages", "0-2", "first page is 1"),
        ("pages", "two", "not understood"),
    ],
)
def test_a_wrong_value_is_refused_with_its_cause(option, typed, cause):
    with pytest.raises(SettingError, match=cause):
        Options().changed(**{option: typed})


def test_pages_come_once_and_in_order():
    assert page_numbers("7-,2-3,3", 8) == [2, 3, 7, 8]
    with pytest.raises(SettingError, match="asks for page 9, and there are only 8 pages"):
        page_numbers("9-", 8)


@pytest.mark.parametrize(
    ("stored", "meant"), [("8x10in", "8x10in portrait"), ("297x210mm", "297x210mm landscape"), ("A4", "A4")]
)
def test_a_stored_size_with_no_orientation_turns_only_if_it_is_a_name(stored, meant, tmp_path, monkeypatch):
    monkeypatch.setenv("GAMUTMAP_PRESETS", str(tmp_path))
    (tmp_path / "old.preset").write_text(f"format = 1\nsize = {stored}\nfit = whole\n")
    assert load_preset("old").size == Record.parse(json.dumps({"format": 1, "size": stored})).options.size == meant
    save_preset("new", Options().changed(size=stored))
    assert load_preset("new").size == stored
