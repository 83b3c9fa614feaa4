"""Who will print it. The answer chooses a printer to start with, and the kind of file that they take."""

from dataclasses import dataclass

from ..options import DECLARED, Options
from ..options.built_in_presets import BUILT_IN_PRESETS

ANY_LAB = "sRGB"
"""The target for a lab that publishes no profile."""


@dataclass(frozen=True)
class Service:
    label: str
    explanation: str
    generic_target: str
    options: Options
    profile_advice: str
    """Where a real profile comes from, in place of the generic one."""


SERVICES = {
    "own": Service(
        "My own printer",
        "An inkjet printer at home or in a studio",
        "inkjet",
        Options(),
        "For true colours, open your paper's ICC profile with the button above. The paper's maker has one.",
    ),
    "lab": Service(
        "A photo lab",
        "Prints, canvases or photo books that you order as JPEG files",
        ANY_LAB,
        BUILT_IN_PRESETS["photo-lab"].options,
        "If the lab publishes an ICC profile, open it with the button above. The proof then shows its print.",
    ),
    "shop": Service(
        "A print shop",
        "Flyers, cards or posters, sent as a PDF with 3 mm of bleed",
        "coated",
        BUILT_IN_PRESETS["print-shop"].options,
        "Ask the shop for its ICC profile, ink limit and bleed. Open the profile with the button above.",
    ),
    "book": Service(
        "A book printer",
        "Print on demand, such as Amazon KDP or IngramSpark",
        "uncoated",
        BUILT_IN_PRESETS["print-on-demand"].options,
        "The ink limit and the bleed are the usual ones. Check them against the printer's guide.",
    ),
}

SET_BY_SERVICE = [
    option
    for keyword, option in DECLARED.items()
    if keyword != "target" and any(getattr(each.options, keyword) != option.default for each in SERVICES.values())
]
"""A change of service sets these, and leaves alone any size, crop or tones that the user has just chosen."""
