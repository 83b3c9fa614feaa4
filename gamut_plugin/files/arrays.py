"""Pictures from a caller's numpy arrays."""

import numpy as np
from numpy.typing import ArrayLike

from ..colour.icc import CHANNELS, MODEL_NAMES, Model
from ..picture.picture import Picture
from ..picture.samples import Samples
from .decoded_samples import unit_floats
from .header import Header
from .refusals import Refusal, check_size, naming


def from_array(array: ArrayLike, *, model: Model | None = None) -> Picture:
    """Takes (height, width) or (height, width, channels) of uint8, uint16, or floats from 0 to 1.

    Without `model`, one or two channels are grey and three or four are RGB. One channel more than the model has is
    alpha. The picture may share the array's memory.
    """
    with naming("The array"):
        try:
            samples = np.asarray(array)
        except ValueError as error:
            raise Refusal("has rows of different lengths.") from error
        return array_picture(samples, model, Header())


def array_picture(samples: Samples, model: Model | None, metadata: Header) -> Picture:
    dtype = samples.dtype.newbyteorder("=")
    if dtype.kind != "f" and dtype not in (np.uint8, np.uint16):
        raise Refusal(f"holds {dtype.name}. Convert it to uint8, uint16, or floats from 0 to 1.")
    channels = samples.shape[2] if samples.ndim == 3 else 1
    fitting = model or ("grey" if channels < 3 else "rgb")
    if samples.ndim not in (2, 3) or channels - CHANNELS[fitting] not in (0, 1):
        wanted = f"{CHANNELS[model]} for {MODEL_NAMES[model]} and one more for alpha" if model else "from 1 to 4"
        raise Refusal(f"has the shape {samples.shape}. It must be (height, width, channels), with channels {wanted}.")
    check_size(samples.shape[1], samples.shape[0])
    samples = samples.astype(dtype, copy=False)
    if dtype.kind == "f":
        samples, notes = unit_floats(samples)
        metadata.notes += notes
    return metadata.picture(samples, fitting)
