"""`--grey black` for a CMYK picture: a grey that was separated into four inks goes back onto one plate."""

import numpy as np

from ..colour.decoding import Decoder, to_uint16
from ..colour.spaces import SPACES, lab_to_xyz
from ..picture.windows import Window, strip
from ..runtime.kernels import stream_strips
from .rule import InkJob, InkRule, Prepared, Separation, Values
from .tone_scale import black_tints

NOT_GREY = "It has colour, so --grey black has no effect on it."
_MOST_CAST = 10.0
"""In C*. Presses balance their greys differently, so one press's grey has a cast under another's profile."""


def prepare(job: InkJob, earlier: Separation) -> Prepared:
    if job.source.model != "cmyk" or job.options.grey != "black" or not job.has_black_ink:
        return Prepared()
    decoder = Decoder(job.source, SPACES["lab"])

    def survey(rows: slice) -> tuple[float, float]:
        lab = decoder(strip(job.original, rows))
        return np.hypot(lab[..., 1], lab[..., 2]).max(), lab[..., 0].min()

    casts, darkest = zip(*stream_strips(survey, job.original.shape), strict=True)
    if max(casts) > _MOST_CAST:
        return Prepared(notes=(NOT_GREY,))
    # The picture's darkest grey becomes solid black only if it is at least as dark as that.
    solid = decoder(np.array([[0, 0, 0, 255]], np.uint8))[0, 0]
    return Prepared(_onto_black(job, decoder, min(*darkest, solid)))


def _onto_black(job: InkJob, decoder: Decoder, black: float) -> InkRule:
    lightness = np.linspace(black, 100, 1025)
    light = lab_to_xyz(lightness[:, None] * [1, 0, 0])[:, 1]
    tints = black_tints(job.device, (light - light[0]) / (light[-1] - light[0]))

    def rule(window: Window, values: Values) -> None:
        inks = to_uint16(job.original[window])
        # Black that stood alone, as text does, keeps its value.
        is_alone = ~inks[..., :3].any(-1)
        tint = np.rint(job.full * np.interp(decoder(inks)[..., 0], lightness, tints))
        values[..., 3] = np.where(is_alone, values[..., 3], tint)
        values[..., :3] = 0

    return rule
