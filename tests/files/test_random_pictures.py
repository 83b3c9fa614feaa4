"""Properties that hold for any picture, tried on seeded random ones."""

import itertools

import numpy as np
import pytest
from picture_makers import read, tiff_bytes

from gamut_plugin.files import FORMATS, write_picture

PHOTOMETRICS = {1: "minisblack", 3: "rgb", 4: "separated"}
# What each orientation asks for, by TIFF 6.0: quarter turns to the left, and then whether to mirror.
TURNS = dict(zip((1, 2, 8, 7, 3, 4, 6, 5), itertools.product(range(4), (False, True)), strict=True))


@pytest.mark.parametrize("seed", range(60))
def test_any_tiff_is_read_exactly_and_survives_being_written(tmp_path, seed):
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    channels, has_alpha, dtype, orientation = pick(1, 3, 4), pick(0, 1), pick("u1", "u2"), pick(*TURNS)
    shape = pick(1, 2, 17, 40), pick(1, 3, 16, 33), channels + has_alpha
    samples = random.integers(0, np.iinfo(dtype).max, shape, dtype, endpoint=True)
    planar = pick("contig", "separate") if shape[2] > 1 else None
    data = tiff_bytes(
        np.moveaxis(samples, -1, 0) if planar == "separate" else samples if planar else samples[..., 0],
        PHOTOMETRICS[channels],
        planarconfig=planar,
        extrasamples=["unassalpha"] * has_alpha or None,
        byteorder=pick("<", ">"),
        bigtiff=pick(False, True),
        compression=pick(None, "lzw", "zlib", "packbits"),
        extratags=[(274, "H", 1, orientation)],
        **pick({}, {"rowsperstrip": 3}, {"tile": (16, 16)}),
    )
    turns, is_mirrored = TURNS[orientation]
    upright = np.rot90(samples, turns)[:, :: -1 if is_mirrored else 1]
    first = read(tmp_path, data)
    write_picture(first, tmp_path / "again", FORMATS["tiff" if channels == 4 else pick("tiff", "png")], replace=False)
    again = read(tmp_path, (tmp_path / "again").read_bytes())
    for picture in [first] if channels == 4 and has_alpha else [first, again]:  # CMYK is multiplied by its alpha.
        np.testing.assert_array_equal(picture.pixels, upright[..., :channels], strict=True)
        np.testing.assert_array_equal(picture.alpha, upright[..., -1] if has_alpha else None)
