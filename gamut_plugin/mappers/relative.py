"""Relative colorimetric, with black point compensation."""

from ..colour.lcms import RELATIVE
from . import DeviceValues, Job, View, ordinary


def prepare(job: Job) -> View | DeviceValues:
    return ordinary.convert(job, RELATIVE)
