"""Spatial gamut mapping for people who print photographs.

The names in `__all__` are the public interface, with those of `framework` and `metrics`.
They load on first use, because GIMP's own Python imports this package and has no numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import GamutmapError, PictureError, PrinterError, ProfileError, SettingError

if TYPE_CHECKING:
    from .api import check, compare, map_files, map_image, print_files, proof, strip
    from .batch.one_file import FileResult
    from .preflight.report import GamutCheck
    from .print_queue.jobs import PrintJob
    from .proofs.comparison import Comparison
    from .results import MappedImage, Proof

__version__ = "0.2.0"
__all__ = [
    "Comparison",
    "FileResult",
    "GamutCheck",
    "GamutmapError",
    "MappedImage",
    "PictureError",
    "PrintJob",
    "PrinterError",
    "ProfileError",
    "Proof",
    "SettingError",
    "check",
    "compare",
    "map_files",
    "map_image",
    "print_files",
    "proof",
    "strip",
]

_HOMES = {
    **dict.fromkeys(("check", "compare", "map_files", "map_image", "print_files", "proof", "strip"), ".api"),
    **dict.fromkeys(("MappedImage", "Proof"), ".results"),
    "Comparison": ".proofs.comparison",
    "FileResult": ".batch.one_file",
    "PrintJob": ".print_queue.jobs",
    "GamutCheck": ".preflight.report",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
