import json

import pytest

from gamut_plugin.options import Options
from gamut_plugin.options.record import Record


def test_a_record_reads_back_and_names_no_folder():
    options = Options().changed(method="sgck", settings={"knee": 0.5}, ink_limit=220)
    record = Record.of(
        options.changed(target="/home/me/press.icc", source="/home/me/a.icc"), "press", "12ab", job="1-2"
    )
    assert Record.parse(record.text) == record
    assert (record.options, record.result) == (options, "device")
    assert "/home" not in record.text


def test_missing_fields_take_their_defaults_and_unknown_ones_are_kept():
    record = Record.parse('{"format": 1, "strength": 50, "from the future": [1]}')
    assert (record.options, record.job, record.target_digest) == (Options(strength=50), None, "")
    assert json.loads(record.text)["from the future"] == [1]


@pytest.mark.parametrize(
    "fields", [{"format": 2, "target-digest": "a"}, {"method": "custom"}, {"strength": []}, {"settings": 4, "job": 5}]
)
def test_one_that_cannot_be_used_again_still_marks_a_result(fields):
    record = Record.parse(json.dumps({"format": 1} | fields))
    assert (record.options, record.job, record.target_digest) == (None, None, "")


@pytest.mark.parametrize("text", ["", "{", "[1]", "[" * 100_000, b"\xff"], ids=range(5))
def test_other_text_is_no_record(text):
    assert Record.parse(text) is None
