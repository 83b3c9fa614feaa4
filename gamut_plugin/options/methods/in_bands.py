"""The methods that treat a picture's local mean and its detail apart."""

from ..parameters import GAMUT_PARAMETERS, Method, Parameter


def _width(default: float, what: str) -> Parameter:
    return Parameter("width", default, f"{what}, in per cent of the picture's diagonal", 0.1, 10)


def _bilateral(width: float, colour_width: float) -> tuple[Parameter, Parameter]:
    return (
        _width(width, "How far away a neighbour still counts: the bilateral filter's sigma"),
        Parameter("colour-width", colour_width, "How unlike a neighbour may be: the filter's sigma in dE", 5, 100),
    )


BONNIER_WIDTH, BONNIER_COLOUR_WIDTH = 1.0, 25.0
_BONNIER = _bilateral(BONNIER_WIDTH, BONNIER_COLOUR_WIDTH)
_GAIN = Parameter("gain", 1.0, "How much of the lost detail is put back", high=4)
_SCAN = Parameter("scan", False, "Choose pixel by pixel in reading order, as published; only for small pictures")
_KNEE = Parameter("knee", 0.9, "The share of the printer's chroma that is not compressed", high=1)
_ITERATIONS = Parameter("iterations", 4, "Rounds of comparison with the eight neighbours, at each scale", 1, 32)


def _method(name: str, summary: str, *parameters: Parameter) -> Method:
    return Method(name, summary, (*parameters, *GAMUT_PARAMETERS))


METHODS = (
    _method("scacomp", "Compresses toward grey, only as far as each neighbourhood needs (Bonnier)", *_BONNIER),
    _method("scaclip", "Clips in the direction that best keeps the local detail (Bonnier)", *_BONNIER, _SCAN),
    _method("zolliker", "Clips, then puts back the lost detail without halos", *_bilateral(4.0, 20.0), _GAIN),
    _method("xsgm", "Clips, then puts back the lost detail of lightness", _width(1.0, "The side of the box"), _GAIN),
    _method("msgm", "Maps four bands of detail in turn, coarse to fine", _width(4.0, "The side of the widest box")),
    _method(
        "meyer-barth",
        "Compresses broad changes of lightness and keeps the fine ones",
        _width(2.0, "The sigma of the blur that finds the broad changes"),
        _KNEE,
    ),
    _method(
        "kasson",
        "Lightens or darkens vivid areas so that they keep more chroma",
        _width(1.0, "The sigma of the blur that hides the change"),
    ),
    _method("mccann", "Keeps the ratios between neighbours at every scale, by a retinex", _ITERATIONS),
)
