import pytest

from gamut_plugin import SettingError
from gamut_plugin.options import METHODS
from gamut_plugin.options.kinds import Settings
from gamut_plugin.options.parameters import Method, Parameter, as_text

METHOD = Method(
    "toy",
    "",
    (
        Parameter("alpha-min", 0.8, "", high=1),
        Parameter("steps", 4, "", 1, 10),
        Parameter("robust", False, ""),
        Parameter("space", "lab", "", choices=("lab", "ipt")),
    ),
)


def test_typed_settings_take_their_own_types():
    given = Settings().parse("settings", ["Alpha_Min = 1", "steps=7.0", "robust=Yes", "space= IPT"])
    assert repr(METHOD.resolve(given)) == repr({"alpha-min": 1.0, "steps": 7, "robust": True, "space": "ipt"})


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("alpha-min=1.1", "from 0 to 1, not '1.1'"),
        ("alpha-min=nan", "from 0 to 1"),
        ("alpha-min=", "from 0 to 1"),
        ("steps=2.5", "a whole number from 1 to 10"),
        ("robust=2", "true or false"),
        ("space=xyz", "lab or ipt"),
        ("alpha=1", "Known: alpha-min, steps, robust, space"),
        ("steps", "KEY=VALUE"),
    ],
)
def test_a_wrong_setting_says_what_is_right(typed, message):
    with pytest.raises(SettingError, match=message):
        METHOD.resolve(Settings().parse("settings", [typed]))


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_the_defaults_as_listed_can_be_typed_back(method):
    typed = {parameter.name: as_text(parameter.default) for parameter in method.parameters}
    assert method.resolve(typed) == method.resolve({})
