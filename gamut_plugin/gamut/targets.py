"""Finds the target or the profile that a name or a path means."""

import os
import re
import sys
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path

from ..colour.icc import Profile
from ..colour.published import published_profile, published_spaces
from ..colour.rgb_spaces import RGB_SPACES, named_profile
from ..errors import ProfileError
from ..options.declared import BUILT_IN_TARGETS
from ..runtime.folders import home, shared_data_folders, user_folder
from .box import Box
from .measurements import holds_measurements, read_measurements
from .target import MeasuredTarget, ProfileTarget, Target

_BUILT_IN_FOLDER = Path(__file__).parent.parent / "profiles"
_SUFFIXES = (".icc", ".icm")


def find_target(name: str | os.PathLike[str]) -> Target:
    target = _find(name)
    if target.profile and not target.profile.is_invertible:
        cause = (
            "describes a camera or a scanner. Use the printer's profile"
            if target.profile.is_camera_or_scanner
            else "has no table from colours to device values, so it cannot be a target. Ask its maker for a whole one"
        )
        raise ProfileError(f"{target.profile.label} {cause}.")
    return target


def find_profile(name: str | os.PathLike[str]) -> Profile:
    if (profile := _find(name).profile) is None:
        raise ProfileError(f"{name} can be only a target. Here an ICC profile is needed.")
    return profile


def installed_profiles() -> Iterator[tuple[Path, Profile]]:
    """The usable profiles in the system's and the user's profile folders."""
    for folder in profile_folders():
        for path in sorted(folder.rglob("*")):
            if path.suffix.lower() in _SUFFIXES and path.is_file():
                try:
                    yield path, Profile.open(path)
                except ProfileError:
                    continue


def profile_folders() -> list[Path]:
    if sys.platform == "win32":
        return [Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32/spool/drivers/color")]
    if sys.platform == "darwin":
        roots = home(), Path("/"), Path("/System")
        return [*(root / "Library/ColorSync/Profiles" for root in roots), Path("/Library/Printers")]
    own = user_folder("data")
    return [
        own / "icc",
        own / "color/icc",
        home() / ".color/icc",
        *(folder / "color/icc" for folder in shared_data_folders()),
        Path("/var/lib/colord/icc"),
    ]


def _find(name: str | os.PathLike[str]) -> Target:
    """Our own names come first, so that a stray file called `coated` cannot change a print. `./coated` is a file."""
    text = os.fspath(name)
    if box := Box.named(text):
        return box
    is_path = not isinstance(name, str) or "/" in text or os.sep in text
    has_suffix = text.lower().endswith(_SUFFIXES)
    if not is_path and not has_suffix and (own := _find_own(text)):
        return own
    path = Path(os.path.expanduser(text))  # noqa: PTH111
    if is_path or os.path.isfile(path):  # noqa: PTH113, as pathlib's raises for a name that is too long
        if holds_measurements(path):
            return MeasuredTarget(_short_name(path), read_measurements(path))
        return ProfileTarget(_short_name(path), Profile.open(path))
    known = [*BUILT_IN_TARGETS, *RGB_SPACES]
    for path, profile in installed_profiles():
        if _plain(text) and _plain(text) in map(_plain, (path.name, path.stem, profile.description)):
            return ProfileTarget(_short_name(path), profile)
        known.append(path.stem)
    for space in [] if has_suffix else published_spaces():
        if _plain(text) in (_plain(space), _plain(space).removesuffix("rgb"), _plain(space.removeprefix("ITU-R"))):
            return ProfileTarget(_safe(space), published_profile(space))
        known.append(space)
    by_letters = {name.casefold(): name for name in reversed(known)}
    close = [by_letters[name] for name in get_close_matches(text.casefold(), by_letters, 1)]
    raise ProfileError(
        f"'{text}' is neither a file nor the name of a profile. "
        + (
            f"Did you mean '{close[0]}'?"
            if close
            else f"Give a profile's path, or one of {', '.join(BUILT_IN_TARGETS)}."
        )
        + " `gamutmap profiles` lists the names."
    )


def _find_own(text: str) -> Target | None:
    if (name := _plain(text)) in BUILT_IN_TARGETS:
        return ProfileTarget(name, Profile((_BUILT_IN_FOLDER / f"{name}.icc").read_bytes(), name), is_generic=True)
    for space in RGB_SPACES:
        if name in (_plain(space) + ending for ending in ("", "rgb", "1998")):
            return ProfileTarget(space, named_profile(space))
    return None


def _short_name(path: Path) -> str:
    return _safe(path.stem)


def _safe(name: str) -> str:
    return re.sub(r"[^\w.+-]+", "_", name)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()
