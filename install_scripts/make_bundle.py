"""Makes the archive that a user unpacks into GIMP's plug-ins folder: the plug-in, with its own Python and engine.

Every platform's is built on Debian or Ubuntu, with micromamba and strip on PATH. Python comes from conda-forge, and
what pyproject.toml depends on from PyPI.
"""

import argparse
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

CHECKOUT = Path(__file__).absolute().parents[1]
PYTHON = "3.13"
MACOS = "14.0"
"""The oldest for which every dependency has a wheel."""
_TOOLS = ("micromamba", "strip")
_COMMON_LICENCES = Path("/usr/share/common-licenses")


@dataclass(frozen=True)
class Platform:
    conda: str
    uv: str
    needs: str
    is_tried: bool = True

    @property
    def is_windows(self) -> bool:
        return self.conda.startswith("win")

    @property
    def python(self) -> str:
        return "python.exe" if self.is_windows else f"bin/python{PYTHON}"

    @property
    def standard_library(self) -> str:
        return "Lib" if self.is_windows else f"lib/python{PYTHON}"


PLATFORMS = {
    "linux-x86_64": Platform("linux-64", "x86_64-manylinux_2_28", "Linux on x86-64, with glibc 2.28 or later"),
    "windows-x86_64": Platform("win-64", "x86_64-pc-windows-msvc", "Windows 10 or later, on x86-64"),
    "macos-arm64": Platform("osx-arm64", "aarch64-apple-darwin", f"macOS {MACOS} or later, on Apple silicon", False),
}

_UNUSED_CONDA_PACKAGES = """
    _openmp_mutex ca-certificates ld_impl_linux-64 libgcc libgomp libpython libsqlite ncurses pip python_abi readline
    tk tzdata vc vcomp14 zstd
"""
_UNUSED_IN_THE_STANDARD_LIBRARY = """
    config-* curses ensurepip idlelib pydoc_data site-packages sqlite3 test tkinter turtle* venv
"""
_UNUSED_EXTENSIONS = "_ctypes_test* _curses* _sqlite3* _test* _tkinter* _xxtest* readline* xx* *.ico"
# uv's scripts and notes hold this machine's paths. The rest is for developers, or parts that the engine never loads.
# scikit-image reads its own .pyi files when it is imported, so they stay.
_UNUSED_IN_WHEELS = """
    bin .lock *.dist-info/direct_url.json *.dist-info/uv_*.json *.dist-info/RECORD
    **/__pycache__ */**/tests numpy/**/*.pyi imagecodecs/*.pyi **/*.pxd **/*.pyx **/*.h **/*.c **/*.cpp **/*.a **/*.lib
    colour/htmlcov colour/examples numpy/f2py/src numpy/random/_examples
    scipy/cluster scipy/datasets scipy/integrate scipy/io scipy/odr scipy/signal scipy/stats
    imageio networkx skimage/data/*.png skimage/data/*.jpg skimage/data/*.np? skimage/data/*.tif
"""
_UNUSED_CODECS = """
    aec bcn bitshuffle blosc cfitsio cpcodec czi lzfse lzham lzo meshopt pcodec pglz quantize snappy sperr SPERR sz3
    SZ3 szip wavpack zfp zopfli
"""
_WITH_SYMBOLS = f"engine/bin/python{PYTHON} **/lib-dynload/*.so **/imagecodecs/*.so **/libllvmlite.so"

_SHELL_COMMAND = f"""#!/bin/sh
exec "$(dirname "$(readlink -f "$0")")/../engine/bin/python{PYTHON}" -m gamutmap "$@"
"""
_README = """gamutmap {version}, for {needs}
{warning}
Put this folder, under the name gamutmap, in GIMP 3's own plug-ins folder, and restart GIMP. It is the first folder
that GIMP lists under Edit > Preferences > Folders > Plug-ins. The filter is Colors > Gamut Map for Print.
To remove it, delete this folder.

The command line is {command}. If the filter is missing, run it with the word: doctor

The licences of Python and its libraries are in the folder licences.
"""
_UNTRIED = """
UNTRIED: this bundle was built, but has never been run. macOS will not start its Python until you have run, in Terminal:
    xattr -dr com.apple.quarantine THIS_FOLDER
"""


def make_bundle(name: str, output: Path) -> Path:
    platform = PLATFORMS[name]
    with tempfile.TemporaryDirectory(prefix="gamutmap-bundle-") as scratch:
        # GIMP looks no deeper than this folder, and takes any file in it that has its name for the plug-in.
        bundle = Path(scratch, "gamutmap")
        tools = _fetch_tools(Path(scratch, "tools"))
        _add_python(bundle, platform, Path(scratch, "conda"))
        version = _add_engine(bundle, platform, tools, Path(scratch, "source"))
        if platform.conda.startswith("linux"):
            _run("strip", "--strip-unneeded", *(path for each in _WITH_SYMBOLS.split() for path in bundle.glob(each)))
        _add_plug_in(bundle, platform)
        command = _add_command(bundle, platform, tools)
        warning = "" if platform.is_tried else _UNTRIED
        readme = _README.format(version=version, needs=platform.needs, warning=warning, command=command)
        (bundle / "README.txt").write_text(readme, encoding="utf-8")
        stem = f"gamutmap-{version}-{name}{'' if platform.is_tried else '-untried'}"
        archive = _pack(bundle, Path(scratch, stem), platform)
        return Path(shutil.move(archive, output / archive.name))


def _fetch_tools(folder: Path) -> Path:
    """pip would judge a dependency's markers by this machine, and uv judges them by the bundle's."""
    _run(sys.executable, "-m", "pip", "install", "--target", folder, "uv", "distlib")
    return folder


def _add_python(bundle: Path, platform: Platform, root: Path) -> None:
    """Copies from the packages as they come. Installing them would write a path in each, and break macOS's seals."""
    _run(
        *("micromamba", "create", "--yes", "--download-only", "--root-prefix", root, "--prefix", root / "unused"),
        *("--platform", platform.conda, "--override-channels", "--channel", "conda-forge", f"python={PYTHON}"),
        CONDA_PKGS_DIRS=str(root / "packages"),
        CONDA_OVERRIDE_OSX=MACOS,
    )
    engine, library = bundle / "engine", platform.standard_library
    if platform.is_windows:
        places = {"python.exe": "", "*.dll": "", "Library/bin/*.dll": "", "DLLs": "", library: ""}
    else:
        places = {platform.python: "bin", "lib/*.so.*": "lib", "lib/*.dylib": "lib", library: "lib"}
    for index in sorted(root.glob("packages/**/info/index.json")):
        package, name = index.parents[1], json.loads(index.read_bytes())["name"]
        if name not in _UNUSED_CONDA_PACKAGES.split():
            _copy(package / "info/licenses", bundle / "licences" / package.name)
            for pattern, folder in places.items():
                for path in package.glob(pattern):
                    _copy(path, engine / folder / path.name)
    extensions = "DLLs" if platform.is_windows else f"{library}/lib-dynload"
    _delete(engine, "**/__pycache__ api-ms-win-*.dll vcamp*.dll vccorlib*.dll lib/libpython*")
    _delete(engine / library, _UNUSED_IN_THE_STANDARD_LIBRARY)
    _delete(engine / extensions, _UNUSED_EXTENSIONS)
    # With this file Python reads no variables, and none of the packages that the user keeps for another Python.
    python = engine / platform.python
    folders = library, extensions, f"{library}/site-packages"
    paths = [os.path.relpath(engine / folder, python.parent) for folder in folders]
    python.with_name(python.name.removesuffix(".exe") + "._pth").write_text("\n".join(paths) + "\n")


def _add_engine(bundle: Path, platform: Platform, tools: Path, source: Path) -> str:
    """Gives gamutmap's version."""
    # A build in the checkout would leave a folder there, whose stale modules go into the next one.
    for name in ("gamut_plugin", "standalone", "pyproject.toml", "README.md"):
        _copy(CHECKOUT / name, source / name)
    packages = bundle / "engine" / platform.standard_library / "site-packages"
    _run(
        *(tools / "bin/uv", "pip", "install", source, "--target", packages, "--link-mode", "copy"),
        *("--python", sys.executable, "--python-version", PYTHON, "--python-platform", platform.uv),
        *("--only-binary", ":all:", "--no-binary", "gamutmap", "--no-binary", "pyvips"),
        MACOSX_DEPLOYMENT_TARGET=MACOS,
        PKG_CONFIG_LIBDIR=str(source),  # pyvips is plain Python, unless it finds this machine's libvips to link with.
    )
    _gather_licences(packages, bundle / "licences")
    _delete(packages, _UNUSED_IN_WHEELS)
    for codec in _UNUSED_CODECS.split():
        _delete(packages, f"imagecodecs/_{codec}* imagecodecs.libs/lib{codec}* imagecodecs/.dylibs/lib{codec}*")
    return next(iter(metadata.distributions(name="gamutmap", path=[str(packages)]))).version


def _gather_licences(packages: Path, licences: Path) -> None:
    """A wheel's METADATA says which licence holds and where the source is. Some name the GNU's without their text."""
    for installed in metadata.distributions(path=[str(packages)]):
        for file in installed.files or ():
            if installed.name != "gamutmap" and re.search(r"(?i)licen|copying|METADATA$", str(file)):
                within = (part for part in file.parts[1:] if part != "licenses")
                _copy(packages / file, licences.joinpath(f"{installed.name}-{installed.version}", *within))
    for name in ("GPL-2", "GPL-3", "LGPL-2.1", "LGPL-3"):
        _copy(_COMMON_LICENCES / name, licences / "GNU" / name)


def _add_plug_in(bundle: Path, platform: Platform) -> None:
    _copy(CHECKOUT / "gamut_plugin/gimp/install/launcher.py", bundle / "gamutmap.py")
    (bundle / "gamutmap.py").chmod(0o755)
    package = f"engine/{platform.standard_library}/site-packages/gamut_plugin"
    engine = {"format": 1, "python": f"engine/{platform.python}", "package": package}
    (bundle / "engine.json").write_text(json.dumps(engine, indent=2) + "\n")


def _add_command(bundle: Path, platform: Platform, tools: Path) -> str:
    """Gives its name, as a user would type it."""
    (bundle / "bin").mkdir()
    if not platform.is_windows:
        (bundle / "bin/gamutmap").write_text(_SHELL_COMMAND)
        (bundle / "bin/gamutmap").chmod(0o755)
        return "bin/gamutmap"
    # A batch file would mangle names with % or ^. This is the launcher that pip gives every command.
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", "from gamutmap.cli import run\n\nrun()\n")
    launcher = (tools / "distlib/t64.exe").read_bytes() + b"#!<launcher_dir>\\..\\engine\\python.exe\n"
    (bundle / "bin/gamutmap.exe").write_bytes(launcher + script.getvalue())
    (distlib,) = tools.glob("distlib-*.dist-info")
    _copy(distlib / "licenses", bundle / "licences" / distlib.stem)
    return r"bin\gamutmap.exe"


def _pack(bundle: Path, stem: Path, platform: Platform) -> Path:
    if platform.is_windows:
        return Path(shutil.make_archive(str(stem), "zip", bundle.parent, bundle.name))

    def ownerless(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        member.mode = 0o755 if member.mode & 0o100 else 0o644
        return member

    path = stem.with_name(f"{stem.name}.tar.xz")
    with tarfile.open(path, "w:xz") as archive:
        archive.add(bundle, bundle.name, filter=ownerless)
    return path


def _copy(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, destination, symlinks=True, dirs_exist_ok=True)
    else:
        shutil.copy(source, destination, follow_symlinks=False)


def _delete(folder: Path, patterns: str) -> None:
    for pattern in patterns.split():
        for path in list(folder.glob(pattern)):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)


def _run(*command: str | Path, **variables: str) -> None:
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\n{Path(command[0]).name} failed, so no bundle was made.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", required=True, choices=PLATFORMS)
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="FOLDER", help="where the archive goes")
    arguments = parser.parse_args()
    if missing := [tool for tool in _TOOLS if not shutil.which(tool)]:
        parser.error(f"{' and '.join(missing)} must be on PATH")
    if not _COMMON_LICENCES.is_dir():
        parser.error(f"build on Debian or Ubuntu: a bundle needs the licences in {_COMMON_LICENCES}")
    try:
        arguments.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"the folder {arguments.output} cannot be made: {error.strerror}")
    print("Fetching and packing takes a few minutes.", file=sys.stderr)
    print(make_bundle(arguments.platform, arguments.output))


if __name__ == "__main__":
    main()
