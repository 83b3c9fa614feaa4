import pytest

from gamut_plugin import SettingError
from gamut_plugin.options import Options


@pytest.mark.parametrize(
    "given",
    [
        {"#0047ff": (100, 65, 0, 0), "f00": "0,100,100,0"},
        ["#0047FF=100,65,0,0", "#FF0000 = 0%, 100%, 100%, 0%"],
        "#0047FF=100,65,0,0; #FF0000=0/100/100/0;",
        "0047FF=100 65 0 0 FF0000=0 100 100 0",
    ],
)
def test_pins_are_read_as_people_give_them(given):
    assert Options().changed(pin=given).pin == {"#0047FF": [100, 65, 0, 0], "#FF0000": [0, 100, 100, 0]}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("#0047FF", "is written"),
        (5, "is written"),
        ("blue=100,65,0,0", "not a colour"),
        ("#0047FF=100,65", "2 values"),
        ("#0047FF=101,65,0,0", "0 to 100"),
        (["#00F=1,2,3,4", "#0000FF=4,3,2,1"], "two recipes"),
    ],
)
def test_a_bad_pin_is_refused_with_the_cause(given, cause):
    with pytest.raises(SettingError, match=cause):
        Options().changed(pin=given)
