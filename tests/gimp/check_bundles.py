"""The bundles, as an ordinary user with no network meets them. `install_scripts/check_platforms.sh` runs this."""

import ast
import json
import os
import re
import subprocess
import tarfile
import tempfile
import zipfile
from pathlib import Path

import imagecodecs
import numpy as np
import pikepdf
import pytest
import tifffile
from dialog_screen import FILTER, Screen, wait_for

from gamut_plugin import map_image
from gamut_plugin.colour import lcms
from gamut_plugin.gamut.targets import find_profile
from gamut_plugin.metrics import de2000
from gamutmap.scene import draw_scene

NOBODY = 65534
AS_NOBODY = "unshare", "--net", "setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"
SCENE = draw_scene(900, 600)
SUFFIXES = ("png", "jpg", "tif", "jxl")
# Wine's own C library lacks functions that numpy calls. The other two would ask to be downloaded.
WINE = {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml="}


def archive_for(platform):
    (archive,) = Path(os.environ["GAMUTMAP_BUNDLES"]).absolute().glob(f"gamutmap-*-{platform}*")
    return archive


@pytest.fixture(scope="module")
def user(machine):
    """A home of their own, in a system that has GIMP and nothing of ours that they can read."""

    class User(type(machine)):
        def start(self, *command, **variables):
            return super().start(*AS_NOBODY, "env", "--chdir", self.folder, *command, **variables)

        def unpack(self, platform, folder):
            archive = archive_for(platform)
            if zipfile.is_zipfile(archive):
                zipfile.ZipFile(archive).extractall(folder)
            else:
                folder.mkdir(parents=True)
                subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
            subprocess.run(["chown", "-R", f"{NOBODY}:{NOBODY}", self.folder], check=True)

    with tempfile.TemporaryDirectory(dir=machine.root / "tmp") as home:
        user = User(machine.root, Path(home))
        (user.folder / "jobs_in_gimp.py").write_text(Path(__file__).with_name("jobs_in_gimp.py").read_text())
        for suffix in SUFFIXES:
            imagecodecs.imwrite(user.folder / f"scène-{suffix}.{suffix}", SCENE)
        os.chown(home, NOBODY, NOBODY)
        user.run("test", "!", "-r", machine.site_packages)
        yield user


@pytest.fixture(scope="module")
def linux(user):
    """Its settings folder, which has moved since the bundle was first run."""
    first, moved = user.folder / "first", user.folder / "Mes réglages"
    user.unpack("linux-x86_64", first / "plug-ins")
    assert "Nothing is broken" in user.run(first / "plug-ins/gamutmap/bin/gamutmap", "doctor", GIMP3_DIRECTORY="first")
    return first.rename(moved)


@pytest.fixture(scope="module")
def windows(user):
    """Runs a program of the bundle."""
    user.unpack("windows-x86_64", user.folder / "Windows é/plug-ins")

    def run(program, *words):
        path = user.folder / "Windows é/plug-ins/gamutmap" / program
        return user.run("wine", path, *words, **WINE)

    return run


def differences(one, other):
    """In dE2000, between the colours that two CMYK files print."""
    labs = (
        lcms.to_lab(inks.reshape(-1, 4) / np.iinfo(inks.dtype).max, find_profile("coated")) for inks in (one, other)
    )
    found = de2000(*labs)
    print(f"dE2000: mean {found.mean():.4f}, most {found.max():.4f}")
    return found


def in_gimp(user, settings, code, *program):
    job = "import os, runpy; globals().update(runpy.run_path(os.environ['HOME'] + '/jobs_in_gimp.py')); Gegl.init(None)"
    batch = "--no-data", "--batch-interpreter", "python-fu-eval", "-b", f"{job}; {code}"
    return ("env", f"GIMP3_DIRECTORY={user.inside(settings)}", *program, *batch)


def test_linux_maps_and_exports_in_gimp_after_a_move(user, linux):
    code = "image = load('scène-png.png'); save_report('seen', [export(image, 'print.tif'), apply(image)])"
    said = user.run(*in_gimp(user, linux, code, "gimp-console", "-i", "--verbose"), "--quit")
    assert [seen["status"] for seen in user.report("seen")] == ["success", "success"]
    assert differences(tifffile.imread(user.folder / "print.tif"), map_image(SCENE, "coated").pixels).mean() < 0.1
    assert set(re.findall(r"plug-ins/gamutmap/[\w./]+", said)) == {"plug-ins/gamutmap/gamutmap.py"}


def test_linux_opens_the_dialog_and_maps(user, linux, machine, display):
    version = user.run("gimp-console", "--version").split()[-1]
    (linux / "gimprc").write_text(f'(config-version "{version}")\n(show-welcome-dialog no)\n(check-updates no)\n')
    code = "save_report('asked', apply(load('scène-png.png'), run_mode=Gimp.RunMode.INTERACTIVE))"
    with user.start(*in_gimp(user, linux, code, "gimp", "--no-splash", "--new-instance"), **display):
        screen = Screen(machine, display)
        screen.focus(FILTER)
        screen.answer("shop")
        screen.proof()
        screen.xdotool("key", "alt+o")
        wait_for((user.folder / "asked.json").exists)
    assert user.report("asked")["status"] == "success"


def test_linux_takes_no_package_from_another_python(user, linux):
    for folder in (".local/lib/python3.13/site-packages", "mine"):
        (user.folder / folder).mkdir(parents=True)
        (user.folder / folder / "usercustomize.py").write_text("print('foreign')")
        (user.folder / folder / "argparse.py").write_text("print('foreign')")
    (user.folder / "link").symlink_to(user.inside(linux / "plug-ins/gamutmap/bin/gamutmap"))
    said = user.run(user.folder / "link", "--version", PYTHONPATH=user.inside(user.folder / "mine"), PYTHONHOME="/usr")
    assert re.fullmatch(r"gamutmap \S+\n", said)


@pytest.mark.parametrize("system", ["linux", "windows"])
def test_all_that_the_engine_imports_was_kept(user, machine, system, request):
    statements = {
        ast.unparse(node)
        for source in machine.site_packages.rglob("*.py")
        for node in ast.walk(ast.parse(source.read_bytes()))
        if isinstance(node, ast.Import) or (isinstance(node, ast.ImportFrom) and not node.level)
    }
    kept = [
        line
        for line in sorted(statements)
        if not re.search(r"\b(gi|cairo|gimpfu|gimp|__future__|_typeshed|pylibjxl|resource)\b", line)
    ]
    codecs = {
        name
        for source in machine.site_packages.rglob("*.py")
        for name in re.findall(r"imagecodecs\.(\w+)_(?:de|en)code", source.read_text())
    }
    codecs |= {"cms", "deflate", "jpeg2k", "lerc", "lzma", "lzw", "packbits", "zstd"}  # What TIFFs are packed with.
    kept += [f"import imagecodecs; assert imagecodecs.{name.upper()}.available, {name!r}" for name in sorted(codecs)]
    (user.folder / "imports.py").write_text("\n".join(kept))
    bundle = request.getfixturevalue(system)
    if system == "linux":
        user.run(next(bundle.glob("plug-ins/gamutmap/engine/bin/python*[0-9]")), "imports.py")
    else:
        bundle("engine/python.exe", "imports.py")


def test_the_command_on_windows_expands_wildcards_and_prints_as_linux_does(user, linux, windows):
    asked = "--to", "coated", "--depth", "16", "-o"
    said = windows("bin/gamutmap.exe", "map", "scène-*", *asked, "windows")
    assert "windows\\scène-png-coated.tif" in said
    assert "\x1b" not in said
    names = [path.name for path in user.folder.glob("scène-*")]
    user.run(linux / "plug-ins/gamutmap/bin/gamutmap", "map", *names, *asked, "linux")
    for suffix in SUFFIXES:
        prints = (tifffile.imread(user.folder / each / f"scène-{suffix}-coated.tif") for each in ("windows", "linux"))
        assert differences(*prints).max() < 0.1
    assert f"{len(SUFFIXES)} done before" in windows("bin/gamutmap.exe", "map", "scène-*", *asked, "windows")


def test_windows_writes_a_pdf(user, windows):
    windows("bin/gamutmap.exe", "map", "scène-*g", "--to", "coated", "--size", "A6", "-o", "book.pdf")
    with pikepdf.open(user.folder / "book.pdf") as book:
        assert len(book.pages) == 2


def test_windows_crops_by_saliency_captions_a_sheet_and_converts_and_checks_a_pdf(user, windows):
    layout = "--size", "2x2in", "--fit", "fill", "--anchor", "auto", "--sheet", "A6", "--captions"
    windows("bin/gamutmap.exe", "map", "scène-*g", "--to", "sRGB", *layout, "-o", "sheet.pdf")
    windows("bin/gamutmap.exe", "map", "sheet.pdf", "--to", "coated", "-o", "press.pdf")
    assert "ready to send" in windows("bin/gamutmap.exe", "check", "press.pdf", "--to", "coated")


def test_the_worker_on_windows_prints_as_linux_does(user, windows):
    (user.folder / "scene.raw").write_bytes(np.dstack([SCENE, np.full(SCENE.shape[:2], 255, np.uint8)]).tobytes())
    (user.folder / "ask.py").write_text(
        "import sys, pathlib\n"
        "from gamut_plugin.editor.client import Worker\n"
        "from gamut_plugin.editor.protocol.images import Export, Hold\n"
        "from gamut_plugin.gimp.install.launcher import read_engine\n"
        "python, _ = read_engine(pathlib.Path(sys.prefix).parent)\n"
        "pixels, options = pathlib.Path('scene.raw').read_bytes(), {'target': 'coated', 'depth': 16}\n"
        "with Worker(python) as worker:\n"
        "    worker.ask(Hold(width=900, height=600, model='rgb', type='uint8', original=pixels))\n"
        "    worker.ask(Export(path='worker.tif', options=options))\n"
    )
    windows("engine/python.exe", "ask.py")
    wanted = map_image(SCENE, "coated", depth=16).pixels
    assert differences(tifffile.imread(user.folder / "worker.tif"), wanted).max() < 0.1


def members(platform):
    """Each file's name and bytes."""
    if zipfile.is_zipfile(path := archive_for(platform)):
        with zipfile.ZipFile(path) as archive:
            yield from ((name, archive.read(name)) for name in archive.namelist() if not name.endswith("/"))
    else:
        with tarfile.open(path) as archive:
            for member in archive:
                assert not member.linkname.startswith("/")
                if member.isfile():
                    yield member.name, archive.extractfile(member).read()


@pytest.mark.parametrize(
    ("platform", "magic"),
    [("linux-x86_64", b"\x7fELF"), ("windows-x86_64", b"MZ"), ("macos-arm64", b"\xcf\xfa\xed\xfe")],
)
def test_each_is_one_folder_with_licences_and_no_path_of_ours(platform, magic):
    starts = {}
    for name, data in members(platform):
        assert b"gamutmap-bundle-" not in data, name
        starts[Path(name).relative_to("gamutmap").as_posix()] = data[:1000]
    assert {name for name in starts if "/" not in name} == {"gamutmap.py", "engine.json", "README.txt"}
    assert starts[json.loads(starts["engine.json"])["python"]].startswith(magic)
    assert all(data.startswith((magic, b"\xca\xfe")) for name, data in starts.items() if name.endswith((".so", ".pyd")))
    assert (b"UNTRIED" in starts["README.txt"]) == (platform == "macos-arm64")

    def packages(pattern):
        return {re.sub(r"\W", "_", found[1].lower()) for name in starts if (found := re.search(pattern, name))}

    assert packages(r"site-packages/([^/]+?)-\d[^/]*info/") - packages(r"^licences/([^/]+?)-\d") == {"gamutmap"}
    assert max(map(len, starts)) < 150  # Windows allows 260 letters, and GIMP's own folder takes up to 90.
