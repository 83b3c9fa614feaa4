"""The methods' names and settings, by family. Each one's code is the module of the same name in `mappers`."""

from ..parameters import GAMUT_PARAMETERS, Method, unknown
from . import bands, optimising, pointwise

_AUTO = Method("auto", "Keeps texture and colour, and leaves alone what already fits")
METHODS = {method.name: method for method in (_AUTO, *optimising.METHODS, *bands.METHODS, *pointwise.METHODS)}
CUSTOM = Method("custom", "One that a program has built from the framework's parts", GAMUT_PARAMETERS)
DEFAULT_METHOD = "auto"
COMPARED_METHODS = ("auto", "hpminde", "sgck", "scaclip")
"""By default: ours, plain clipping, the standard compression, and the winner of Bonnier's experiment."""


def find_method(name: object) -> Method:
    if (key := str(name).strip().lower()) not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[key]
