"""Files with faults, and a way to try the cures that a check names."""

import numpy as np
import tifffile
from PIL import Image, ImageDraw, ImageFont
from printing import profile_path

from gamut_plugin import check, map_files

COATED, NEWSPRINT = (profile_path(name).read_bytes() for name in ("coated", "newsprint"))


def save_inks(recipe, profile=COATED, alpha=None, name="theirs.tif", dpi=300, append=False):
    """`recipe` is in per cent: one colour, or a whole picture."""
    inks = np.broadcast_to(np.rint(np.multiply(recipe, 2.55)), (120, 160, 4) if np.ndim(recipe) == 1 else recipe.shape)
    extra = {} if alpha is None else {"extrasamples": [2]}
    inks = inks if alpha is None else np.dstack([inks, np.full(inks.shape[:2], alpha)])
    tags = {"photometric": "separated", "iccprofile": profile, "resolution": (dpi, dpi), "metadata": None}
    tifffile.imwrite(name, inks.astype("u1"), append=append, **tags, **extra)
    return name


def lettering(recipe, ground=(0, 0, 0, 0), at=(60, 50), size=(600, 300)):
    """Two lines of 9-point text at 300 dpi, which are about 400 by 80 pixels."""
    page = Image.new("L", size)
    ImageDraw.Draw(page).text(at, "Sphinx of black quartz,\njudge my vow", 255, ImageFont.load_default(37))
    return ground + np.asarray(page)[..., None] / 255 * np.subtract(recipe, ground)


def kinds(*arguments, **options):
    return [each.kind for each in check(*arguments, **options).objections]


def warned(*arguments, **options):
    return [each.kind for each in check(*arguments, **options).warnings]


def cured(name, target="coated", **options):
    """The check of what `map` makes of the file, given the check's options and those of each cure."""
    faults = check(name, target, **options).objections
    cures = {key: value for each in faults for key, value in (each.options or {}).items()}
    (result,) = map_files(name, target, "relative", force=True, **options | cures)
    assert result.status == "mapped", result.error
    return check(result.output, target, **options)
