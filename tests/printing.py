"""Judges results as a press would see them: through lcms2 itself, and none of the engine's own colour code."""

import warnings
from pathlib import Path

import imagecodecs
import numpy as np

import gamut_plugin
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.engine.plan import Plan
from gamut_plugin.files import Picture, from_array
from gamut_plugin.mappers import DeviceValues, find_mapper
from gamut_plugin.options import Options
from gamut_plugin.picture.windows import all_of

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # It lists its missing optional packages.
    import colour

LAB = imagecodecs.cms_profile("lab4")
SRGB = imagecodecs.cms_profile("srgb")
PRINTERS = ["coated", "uncoated", "newsprint", "inkjet"]
_SPACES = {b"CMYK": ("cmyk", 100), b"RGB ": ("rgb", 1), b"GRAY": ("gray", 1), b"Lab ": ("lab", 1)}


def profile_path(name):
    return Path(gamut_plugin.__file__).parent / "profiles" / f"{name}.icc"


def unit(values):
    values = np.asarray(values)
    return values / np.iinfo(values.dtype).max if values.dtype.kind == "u" else values


def convert(values, source, target, *, intent=1, bpc=False):
    (space, scale), (out_space, out_scale) = _SPACES[source[16:20]], _SPACES[target[16:20]]
    row = (unit(values) * scale).astype("f4").reshape(1, -1, np.shape(values)[-1])
    flags = imagecodecs.CMS.FLAGS.BLACKPOINTCOMPENSATION if bpc else 0
    row = row[..., 0] if space == "gray" else row
    out = imagecodecs.cms_transform(
        row, source, target, colorspace=space, outcolorspace=out_space, planar=False, intent=intent, flags=flags
    )
    out = out.reshape(*np.shape(values)[:-1], -1).astype(float)
    return out if out_space == "lab" else np.clip(out / out_scale, 0, 1)


def lab_of(values, profile=SRGB):
    return convert(values, profile, LAB)


def printed(pixels, target, method="auto", **options):
    """The Lab that a picture prints as."""
    mapped = gamut_plugin.map_image(pixels, target, method, depth=16, **options)
    return lab_of(mapped.pixels, mapped.profile)


def ordinary(pixels, target):
    """The Lab that a picture prints as through lcms2: relative colorimetric, with black point compensation."""
    profile = profile_path(target).read_bytes()
    return lab_of(convert(pixels, SRGB, profile, bpc=True), profile)


def de2000(first, second):
    return colour.delta_E(first, second, "CIE 2000")


def chroma(lab):
    return np.hypot(lab[..., 1], lab[..., 2])


def ipt_hue(lab):
    """In degrees."""
    whites = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"]
    d50, d65 = (colour.xy_to_XYZ(whites[name]) for name in ("ICC D50", "D65"))
    xyz = colour.chromatic_adaptation(colour.Lab_to_XYZ(lab, whites["ICC D50"]), d50, d65, transform="Bradford")
    return colour.models.IPT_hue_angle(colour.XYZ_to_IPT(xyz))


def flat(rgb, height=256, width=384):
    """A float picture of one 8-bit colour."""
    return np.full((height, width, 3), np.divide(rgb, 255))


def ramp(start, end, height=256, width=384):
    return np.repeat(np.linspace(start, end, width)[None] / 255, height, 0)


def grain(height=256, width=384, size=1.5, seed=0):
    """Soft noise with a standard deviation of 1, the same in each channel."""
    from scipy.ndimage import gaussian_filter

    noise = gaussian_filter(np.random.default_rng(seed).normal(size=(height, width)), size)
    return (noise / noise.std())[..., None]


def print_of(picture, target, method="auto", **options):
    """The pipeline itself, for an array or a `Picture`."""
    picture = picture if isinstance(picture, Picture) else from_array(picture)
    return Print(Plan.of(Options().changed(target=target, method=method, **options)), picture)


def mapped_colours(print_):
    """The method's own colours, or those of its device values."""
    job = print_.job
    made = find_mapper(print_.plan.options.method)(job)
    if isinstance(made, DeviceValues):
        return job.gamut.device.a2b(made.view(all_of(job.ends.pixels), 16) / 65535)
    return job.whole(made)
