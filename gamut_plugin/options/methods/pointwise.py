"""The methods that take each pixel alone."""

from ..parameters import GAMUT_PARAMETERS, Method, Parameter

_KNEE = Parameter("knee", 0.9, "The share of the gamut's depth that is not compressed", high=1)
_FOCUS = Parameter(
    "toward",
    "own",
    "Scale toward the grey of the colour's own lightness (LLIN) or the middle grey (SLIN)",
    choices=("own", "middle"),
)

ORDINARY = (
    Method("relative", "An ordinary conversion: relative colorimetric, with black point compensation"),
    Method("perceptual", "An ordinary conversion, by the profile's own perceptual table"),
)
METHODS = (
    Method("hpminde", "Plain clipping: each pixel goes to the nearest printable colour of its hue", GAMUT_PARAMETERS),
    Method("minde", "Clips to the nearest printable colour of any hue", GAMUT_PARAMETERS),
    Method("sclip", "Clips toward the middle grey", GAMUT_PARAMETERS),
    Method("cusp", "Clips toward the grey that is as light as the hue's most vivid colour", GAMUT_PARAMETERS),
    Method(
        "sgck", "Compresses lightness by an S-curve, and the outermost colours by a knee", (_KNEE, *GAMUT_PARAMETERS)
    ),
    Method("linear", "Shrinks the picture's whole colour space evenly into the printer's", (_FOCUS, *GAMUT_PARAMETERS)),
)
