"""The printer and the settings that an image already has."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...colour.icc import Profile
from ...editor.recent import RecentPrinters
from ...editor.services import ANY_LAB
from ...errors import GamutmapError, ProfileError
from ...options import BUILT_IN_TARGETS
from ...options.record import Record
from ...runtime.atomic import replacing
from ..libgimp import Gimp

_BUILT_IN_FOLDER = Path(__file__).parents[2] / "profiles"


def own_printer(image: Any, record: Record | None, likely: str = "") -> str | None:
    """The image's soft-proof profile as a target: a built-in's name or `likely` if it is that, or else a copy.

    The copy stays in GIMP's settings folder, as a preset or the remembered settings may name it.
    """
    if not (proof := image.get_simulation_profile()):
        return None
    try:
        profile = Profile(bytes(proof.get_icc_profile()), "Soft proof")
    except ProfileError:
        return None
    for target in (*BUILT_IN_TARGETS, likely):
        if (known := _open(target)) and known.digest == profile.digest:
            return target
    name = record.target if record and record.target_digest == profile.digest else profile.description
    path = Path(Gimp.directory(), "gamutmap", profile.digest[:16], re.sub(r"[^\w+-]+", "_", name)[:80] + ".icc")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(profile.data)
    except OSError as error:
        raise ProfileError(f"the image's soft-proof profile cannot be copied to {path}: {error.strerror}.") from error
    return str(path)


def label_of(target: str) -> str:
    if target in BUILT_IN_TARGETS:
        return f"{BUILT_IN_TARGETS[target]} (generic)"
    if target == ANY_LAB:
        return "Any photo lab (sRGB)"
    return profile.description if (profile := _open(target)) else Path(target).name


def is_press(target: str) -> bool:
    return bool((profile := _open(target)) and profile.model == "cmyk")


def is_profile(target: str) -> bool:
    return _open(target) is not None


def recent() -> RecentPrinters:
    return RecentPrinters(Path(Gimp.directory(), "gamutmap", "printers.json"))


def is_recorded(target: str, record: Record) -> bool:
    """Whether `record` is of a mapping for this target."""
    profile = _open(target)
    return record.target_digest == profile.digest if profile else record.target == short_name(target)


def short_name(target: str) -> str:
    """Safe in a file's name."""
    return Path(target.replace(":", "-")).stem


def _open(target: str) -> Profile | None:
    with suppress(GamutmapError, ValueError):
        return Profile.open(_BUILT_IN_FOLDER / f"{target}.icc" if target in BUILT_IN_TARGETS else Path(target))
    return None
