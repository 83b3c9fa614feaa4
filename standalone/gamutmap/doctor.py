"""`gamutmap doctor`. It must run when the engine's libraries do not, so it imports them only as it checks them."""

import platform
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from importlib import import_module
from importlib.metadata import version
from itertools import chain

from gamut_plugin import __version__
from gamut_plugin.gimp.install.diagnosis import Finding, examine
from gamut_plugin.runtime.app_control import cure_if_blocked

from .terminal import ProgressLine

_LIBRARIES = {
    **{name: name for name in ("numpy", "scipy", "numba", "imagecodecs", "tifffile", "pikepdf", "pyvips")},
    "pillow": "PIL.Image",
    "pillow-heif": "pillow_heif",
    "psd-tools": "psd_tools",
    "colour-science": "colour",
    "pypdfium2": "pypdfium2",
    "scikit-image": "skimage.feature",
    "openexr": "OpenEXR",
    "chardet": "chardet",
    "tqdm": "tqdm",
}
"""Each package, and the module that shows whether it works."""


def run(_: Namespace) -> int:
    broken = 0
    for finding in chain(_examine_engine(), examine()):
        broken += finding.level == "broken"
        print(f"{finding.level:8}{finding.fact}", flush=True)
        if finding.cure:
            print(f"{'':8}{finding.cure}")
    print(f"\n{broken} {'thing is' if broken == 1 else 'things are'} broken." if broken else "\nNothing is broken.")
    return 1 if broken else 0


def _examine_engine() -> Iterator[Finding]:
    yield Finding("ok", f"gamutmap {__version__} runs on Python {platform.python_version()}, at {sys.executable}.")
    versions = []
    for package, module in _LIBRARIES.items():
        try:
            with warnings.catch_warnings(action="ignore"):  # Some tell of extras that we have no use for.
                import_module(module)
            versions.append(f"{package} {version(package)}")
        except Exception as error:  # A library that was built for another numpy can raise anything.
            cure = f"Install gamutmap again. In a pip environment, 'pip install --force-reinstall {package}' may do."
            yield Finding("broken", f"{package} cannot be loaded: {error}", cure_if_blocked(error) or cure)
    if len(versions) == len(_LIBRARIES):
        yield Finding("ok", f"Its libraries load: {', '.join(versions)}.")
        yield _try_mapping()
        yield _try_cache()


def _try_mapping() -> Finding:
    import numpy as np

    try:
        from gamut_plugin import map_image

        with ProgressLine() as progress:
            white, red = map_image(np.array([[(1.0, 1, 1), (1, 0, 0)]]), "coated", depth=8, progress=progress).pixels[0]
    except Exception as error:
        cure = cure_if_blocked(error) or "Install gamutmap again."
        return Finding("broken", f"The engine cannot map a test picture: {error}", cure)
    cyan, magenta, yellow, _ = red
    if white.any() or not cyan < 128 < min(magenta, yellow):
        fact = f"The engine gives wrong inks: {white.tolist()} for white and {red.tolist()} for red."
        return Finding("broken", fact, "Delete the folder of baked tables, and install gamutmap again.")
    return Finding("ok", "The engine maps a test picture.")


def _try_cache() -> Finding:
    from gamut_plugin.runtime import cache

    if reason := cache.why_unwritable():
        fact = f"Nothing can be kept in {cache.folder()} ({reason}), so every run compiles and bakes again."
        return Finding("note", fact, "Name a folder that you can write to in GAMUTMAP_CACHE.")
    return Finding("ok", f"Baked tables are kept in {cache.folder()}.")
