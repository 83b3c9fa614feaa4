"""The profile's own perceptual table."""

from ..colour.lcms import PERCEPTUAL
from . import DeviceValues, Job, View, ordinary


def prepare(job: Job) -> View | DeviceValues:
    return ordinary.convert(job, PERCEPTUAL)
