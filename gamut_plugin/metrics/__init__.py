"""Measures of how far a print is from its original. Each takes CIELAB, channels last, and gives 0 for no difference."""

from .ciede2000 import de2000
from .image_difference import icid_style
from .spatial_cielab import scielab
from .texture_error import texture_error

__all__ = ["de2000", "icid_style", "scielab", "texture_error"]
