"""The product, installed outside the checkout in the two ways that users install it."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]


def run(*command, cwd=None):
    # A hook's GIT_DIR would turn git on the real repository, and PYTHONPATH could lend the checkout's code.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("GIT_", "PYTHONPATH"))}
    ended = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=900)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The checkout as it is now, committed or not, without what git ignores."""
    copy = tmp_path_factory.mktemp("repository")
    run("git", "init", "--quiet", copy)
    files = run("git", f"--git-dir={copy}/.git", "ls-files", "-z", "--others", "--exclude-standard", cwd=CHECKOUT)
    for name in filter(None, files.split("\0")):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(CHECKOUT / name, copy / name)
    run("git", "add", "--all", cwd=copy)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    run("git", *author, "commit", "--quiet", "--no-verify", "--message=Copy", cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    """Built by way of the source distribution, so that one is tested too."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, repository)
    (wheel,) = folder.glob("*.whl")
    return wheel


def test_the_wheel_holds_our_two_packages_whole_and_nothing_else(wheel, repository):
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert {name.split("/")[0] for name in packed} == {"gamut_plugin", "gamutmap"}
    needed = {
        path.relative_to(package.parent).as_posix()
        for package in (repository / "gamut_plugin", repository / "standalone/gamutmap")
        for path in package.rglob("*")
        if path.suffix in (".py", ".icc", ".html", ".css", ".js")
    }
    assert needed <= packed


def test_pip_makes_the_same_wheel_from_a_git_address(wheel, repository, tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, f"git+{repository.as_uri()}")
    with zipfile.ZipFile(wheel) as built, zipfile.ZipFile(tmp_path / wheel.name) as fetched:
        assert {each.filename: each.CRC for each in fetched.filelist} == {
            each.filename: each.CRC for each in built.filelist
        }


def test_the_demo_runs_when_the_wheel_is_installed(wheel, tmp_path):
    environment = tmp_path / "my é env"
    scripts, suffix = ("Scripts", ".exe") if os.name == "nt" else ("bin", "")
    python, gamutmap = (environment / scripts / f"{name}{suffix}" for name in ("python", "gamutmap"))
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    # Only what the product declares is installed here, so a dependency that it forgot to declare shows.
    run(sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-compile", wheel)

    run(gamutmap, "demo", cwd=tmp_path)
    assert {".tif", ".png"} <= {path.suffix for path in (tmp_path / "gamutmap-demo").iterdir()}
    run(gamutmap, "gimp", "install", "--dir", "settings", cwd=tmp_path)
    assert (tmp_path / "settings/plug-ins/gamutmap/gamutmap.py").is_file()
    shutil.rmtree(environment)
