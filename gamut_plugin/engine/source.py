"""Settles which profile describes a picture's values."""

from itertools import product

import numpy as np

from ..colour import lcms
from ..colour.icc import MODEL_NAMES, Profile
from ..colour.rgb_spaces import SRGB_CURVE, grey_profile, named_profile
from ..errors import ProfileError
from ..picture.picture import Picture

_NAME_THE_PROFILE = "Name its real profile with --from (source= in Python)."


def source_profile(picture: Picture, named: Profile | None) -> Profile:
    """`named` takes the place of the picture's own."""
    if named is None and picture.profile is None:
        if picture.record and picture.record.result == "device":
            raise ProfileError("It is a print file made from measurements, with no profile. Use the original picture.")
        if picture.model == "cmyk":
            raise ProfileError(f"The picture is CMYK with no profile, so its colours are unknown. {_NAME_THE_PROFILE}")
        return named_profile("sRGB") if picture.model == "rgb" else Profile(grey_profile("Grey", SRGB_CURVE), "grey")
    try:
        profile = named or Profile(picture.profile or b"", "The picture's embedded profile")
    except ProfileError as error:
        raise ProfileError(f"The picture's embedded profile cannot be used. {_NAME_THE_PROFILE}") from error
    if profile.model != picture.model and (picture.model, profile.model) != ("grey", "rgb"):
        raise ProfileError(
            f"{profile.label} is for {MODEL_NAMES[profile.model]} colours, but the picture is "
            f"{MODEL_NAMES[picture.model]}. {_NAME_THE_PROFILE}"
        )
    if named is None and not _is_usable(profile):
        raise ProfileError(f"The picture's embedded profile has tables that lcms2 cannot use. {_NAME_THE_PROFILE}")
    return profile


def _is_usable(profile: Profile) -> bool:
    """Tried now, on the corners and middles of its range, while the error can still name the picture."""
    try:
        lcms.to_lab(np.array(list(product((0, 0.5, 1), repeat=profile.channels))), profile)
    except ProfileError:
        return False
    return True
