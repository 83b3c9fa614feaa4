import pytest

from gamut_plugin import SettingError
from gamut_plugin.options import Options
from gamut_plugin.options.variations import differing, flags_for, read_variations, varied


def labels(vary, **base):
    variations = read_variations(vary)
    return [" ".join(flags_for(each, variations)) for each in varied(Options().changed(**base), variations)]


def test_every_combination_is_named_by_the_flags_that_give_it():
    assert labels(["ink-limit=240,300", "method=auto,relative"]) == [
        f"--ink-limit {limit} --method {method}" for limit in (240, 300) for method in ("auto", "relative")
    ]
    assert labels("knee=0.5,0.9", method="sgck") == ["--set knee=0.5", "--set knee=0.9"]


@pytest.mark.parametrize(
    "vary", [" Ink_Limit = 240%, 300,", {"ink_limit": (240, 300.0, 240)}, ["--ink-limit=240", "ink-limit=300"]]
)
def test_it_is_read_however_it_is_typed(vary):
    assert labels(vary) == ["--ink-limit 240", "--ink-limit 300"]


def test_only_what_differs_tells_versions_apart():
    assert differing(varied(Options(), {"method": ["sgck"], "knee": [0.5, 0.9], "strength": [50]})) == ["knee"]
    assert differing(varied(Options(), {"method": ["sgck", "auto"]})) == ["method"]


@pytest.mark.parametrize(
    ("vary", "cause"),
    [("knee=0.5", "auto has no such setting"), ("strength=", "no values"), ({"strength": range(99)}, "limit is 36")],
)
def test_mistakes_are_named(vary, cause):
    with pytest.raises(SettingError, match=cause):
        labels(vary)
