"""The methods that search for the best printable picture as a whole."""

from ..parameters import GAMUT_PARAMETERS, Method, Parameter


def _working_size(default: int) -> Parameter:
    return Parameter(
        "working-size", default, "The diagonal, in pixels, of the picture for which the other sizes hold", 64, 4000
    )


_KIMMEL = (
    Parameter("alpha", 10.0, "How much gradients count beside colours", high=1000),
    Parameter("sigma", 1.1, "The blur through which differences are seen, in pixels", 0.1, 10),
    Parameter("levels", 2, "Levels of the pyramid; more keep coarser texture, with wider halos", 1, 8),
    Parameter("iterations", 4, "Steps of descent at each level", high=1000),
    Parameter("dt", 0.0011, "The length of a step; one too long to be safe is shortened", high=1),
    Parameter("converge", False, "Descend all the way to the optimum, whatever iterations and dt are"),
    Parameter(
        "penalty",
        "squared",
        "The robust one trades colour for shallower halos; it shows with converge or a longer dt",
        choices=("squared", "robust"),
    ),
    Parameter("blend", False, "In place of alpha, use alpha-small at strong edges and alpha-high elsewhere"),
    Parameter("alpha-small", 1.0, "The blend's alpha at strong edges", high=1000),
    Parameter("alpha-high", 40.0, "The blend's alpha in smooth areas", high=1000),
    Parameter("beta", 0.005, "How readily the blend takes a gradient for a strong edge", high=1),
    _working_size(462),
)
_ALSAM_FARUP = (
    Parameter("iterations", 100, "Steps of diffusion; 0 is clipping toward grey", high=2000),
    Parameter("alpha-min", 0.8, "The least share of its clipped distance from grey that a colour keeps", high=1),
    Parameter("kappa", 2.0, "The difference between neighbours that counts as an edge; 1000 is isotropic", 0.1, 1000),
    _working_size(640),
)
_NAKAUCHI = (
    Parameter(
        "filter",
        "dog",
        "The eye's filter: a difference of Gaussians, or a delta, which is plain clipping",
        choices=("dog", "delta"),
    ),
    Parameter("resolution", 0.0, "The print's pixels per inch; 0 treats pictures of every size alike", high=4800),
    Parameter("distance", 75.0, "The viewing distance, in centimetres", 10, 2000),
    Parameter("lightness-peak", 11.0, "Where the eye sees lightness best, in cycles a degree", 0.5, 30),
    Parameter("colour-peak", 6.0, "Where the eye sees colour best, in cycles a degree", 0.5, 30),
    Parameter("surround", 0.85, "The weight of the filter's surround; more keeps texture, with wider halos", 0.2, 0.99),
    Parameter("iterations", 20, "The most steps of descent", high=2000),
)

METHODS = (
    Method("kimmel", "Keeps gradients as well as colours, by descent on a pyramid", (*_KIMMEL, *GAMUT_PARAMETERS)),
    Method(
        "alsam-farup",
        "Clips toward grey, then diffuses the loss within edges to bring texture back",
        (*_ALSAM_FARUP, *GAMUT_PARAMETERS),
    ),
    Method("nakauchi", "Finds the print that a model of the eye tells least apart", (*_NAKAUCHI, *GAMUT_PARAMETERS)),
)
