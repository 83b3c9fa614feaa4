import contextlib

import numpy as np
import pytest
from printing import SRGB, profile_path

from gamut_plugin import ProfileError
from gamut_plugin.colour import lcms
from gamut_plugin.colour.icc import LARGEST_PROFILE, Profile

COATED = profile_path("coated").read_bytes()


def changed(data, start, new):
    return data[:start] + new + data[start + len(new) :]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not an ICC profile"),
        (b"Some notes on the printer.\n" * 20, "not an ICC profile"),
        (COATED[:100], "cut off"),
        (COATED[: len(COATED) // 2], "cut off"),
        (changed(COATED, 128, b"\xff\xff\xff\xff"), "cut off"),
        (changed(COATED, 8, b"\5"), "iccMAX"),
        (changed(COATED, 12, b"link"), "device link"),
        (changed(COATED, 16, b"6CLR"), "6CLR"),
        (SRGB.replace(b"rXYZ", b"none"), "does not say what colours"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_profile_is_refused_by_name_and_cause(data, cause):
    with pytest.raises(ProfileError, match=f"^mine.icc .*{cause}"):
        Profile(data, "mine.icc")


def test_names_are_read_from_both_versions():
    assert Profile(SRGB, "").description == "sRGB built-in"
    assert "generic coated" in Profile(COATED, "").description


def test_the_digest_follows_the_colours_and_not_the_date():
    assert Profile(changed(SRGB, 24, b"\x07\xcf"), "").digest == Profile(SRGB, "").digest
    assert Profile(changed(SRGB, len(SRGB) - 3, b"\x55"), "").digest != Profile(SRGB, "").digest


def test_the_size_limit_holds_for_files_and_for_bytes(tmp_path):
    with (path := tmp_path / "vast.icc").open("wb") as file:
        file.write(SRGB)
        file.truncate(LARGEST_PROFILE + 1)
    for attempt in (lambda: Profile.open(path), lambda: Profile(path.read_bytes(), "vast.icc")):
        with pytest.raises(ProfileError, match=r"vast\.icc is larger than 64 MB"):
            attempt()


@pytest.mark.parametrize(
    "data",
    [SRGB + b"\0\r\n", changed(SRGB, 0, b"\0\0\0\x90"), changed(SRGB, 0, b"\1")],
    ids=["longer", "says less", "says more"],
)
def test_added_bytes_and_a_wrong_size_are_put_right(data):
    profile = Profile(data, "")
    assert (profile.data, profile.digest) == (SRGB, Profile(SRGB, "").digest)


def test_damage_gives_a_profile_error_or_finite_colours():
    rng, refused = np.random.default_rng(0), 0
    for _ in range(300):
        data = bytearray(SRGB)
        for place in rng.integers(0, len(data), 4):
            data[place] = rng.integers(256)
        refused += 1
        with contextlib.suppress(ProfileError):
            profile = Profile(bytes(data), "damaged")
            assert profile.description
            assert np.isfinite(lcms.to_lab(np.full((2, profile.channels), 0.5), profile)).all()
            refused -= 1
    assert 0 < refused < 300
