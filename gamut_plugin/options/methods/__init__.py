"""The methods' names and settings, by family. Each one's code is the module of the same name in `mappers`."""

from ..parameters import GAMUT_PARAMETERS, Method, unknown
from . import in_bands, optimising, pointwise

_AUTO = Method("auto", "Keeps texture and colour, and leaves alone what already fits")
_ALL = _AUTO, *pointwise.ORDINARY, *optimising.METHODS, *in_bands.METHODS, *pointwise.METHODS
METHODS = {method.name: method for method in _ALL}
CUSTOM = Method("custom", "One that a program has built from the framework's parts", GAMUT_PARAMETERS)
DEFAULT_METHOD = "auto"
COMPARED_METHODS = ("auto", "relative", "perceptual", "scaclip")
"""By default: ours, the two ordinary conversions, and the winner of Bonnier's experiment."""


def find_method(name: object) -> Method:
    if (key := str(name).strip().lower()) not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[key]
