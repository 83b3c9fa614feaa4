"""Every option and method, declared once, with presets and the record that a result carries.

GIMP's own Python imports this package, so it uses only the standard library.
"""

from .declared import BUILT_IN_TARGETS, DECLARED, Options, defaults_for, keywords_of
from .methods import COMPARED_METHODS, DEFAULT_METHOD, METHODS, find_method

__all__ = [
    "BUILT_IN_TARGETS",
    "COMPARED_METHODS",
    "DECLARED",
    "DEFAULT_METHOD",
    "METHODS",
    "Options",
    "defaults_for",
    "find_method",
    "keywords_of",
]
