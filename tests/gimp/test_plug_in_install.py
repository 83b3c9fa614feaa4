import json
import os
import plistlib
import subprocess
import sys
from pathlib import Path

import pytest

import gamut_plugin
from gamut_plugin.editor import finding
from gamut_plugin.errors import GamutmapError
from gamut_plugin.gimp import typelibs
from gamut_plugin.gimp.install import diagnosis
from gamut_plugin.gimp.install.installer import install, uninstall
from gamut_plugin.gimp.install.launcher import read_engine
from gamutmap.cli import main

PLUG_IN = "plug-ins/gamutmap/gamutmap.py"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(finding, "ROOT", tmp_path / "root")
    monkeypatch.setenv("PATH", str(tmp_path / "usr/bin"))
    windows = ("APPDATA", "LOCALAPPDATA", "PROGRAMFILES")
    for name in ("GIMP3_DIRECTORY", "GIMP2_DIRECTORY", "XDG_CONFIG_HOME", "XDG_DATA_HOME", *windows):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("gamutmap.gimp_command._compile_ahead", lambda: None)
    return tmp_path


def put(path, content=b""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    path.chmod(0o755)


def is_for_2_10(plug_in):
    return "import gimpfu" in plug_in.read_text()


def test_it_writes_an_executable_plug_in_that_knows_this_python(home):
    (plug_in,) = install(home / 'it\'s "é"')
    assert plug_in == home / 'it\'s "é"' / PLUG_IN
    assert os.access(plug_in, os.X_OK)
    engine = json.loads(plug_in.with_name("engine.json").read_text())
    assert engine == {"format": 1, "python": sys.executable, "package": str(Path(gamut_plugin.__file__).parent)}


def test_a_second_install_replaces_the_first(home):
    (plug_in,) = install(home)
    fresh = plug_in.read_bytes()
    plug_in.write_text("old")
    install(home)
    assert plug_in.read_bytes() == fresh
    assert sorted(path.name for path in plug_in.parent.iterdir()) == ["engine.json", "gamutmap.py"]


def test_every_gimp_gets_its_own_plug_in(home):
    wanted = [".config/GIMP/2.10", ".config/GIMP/3.0", ".config/GIMP/3.2", ".var/app/org.gimp.GIMP/config/GIMP/3.0"]
    for folder in [*wanted, ".config/GIMP/2.8", ".config/GIMP/3.0.backup"]:
        (home / folder).mkdir(parents=True)
    assert install(None) == [home / folder / PLUG_IN for folder in wanted]
    assert [is_for_2_10(home / folder / PLUG_IN) for folder in wanted] == [True, False, False, False]


@pytest.mark.parametrize("absolute", [True, False])
def test_gimp3_directory_wins(home, monkeypatch, absolute):
    (home / ".config/GIMP/3.0").mkdir(parents=True)
    monkeypatch.setenv("GIMP3_DIRECTORY", str(home / "mine") if absolute else "mine")
    assert install(None) == [home / "mine" / PLUG_IN]


@pytest.mark.parametrize(
    ("platform", "parent"),
    [("linux", ".config"), ("darwin", "Library/Application Support"), ("win32", "AppData/Roaming")],
)
def test_before_gimp_has_run_it_goes_to_the_usual_place(home, monkeypatch, platform, parent):
    monkeypatch.setattr(sys, "platform", platform)
    assert install(None) == [home / parent / "GIMP/3.0" / PLUG_IN]


def test_a_folder_that_cannot_be_written_is_named(home):
    (home / "file").touch()
    with pytest.raises(GamutmapError, match=r"cannot be written in .*file.*--dir"):
        install(home / "file")


def test_a_folder_for_2_10_is_known_by_its_name_or_its_variable(home, monkeypatch):
    assert is_for_2_10(*install(home / "portable/2.10"))
    monkeypatch.setenv("GIMP2_DIRECTORY", "old")
    assert install(None) == [home / "old" / PLUG_IN]
    assert is_for_2_10(home / "old" / PLUG_IN)


FLATPAK = "root/var/lib/flatpak/app/org.gimp.GIMP/current/active/files/bin/gimp-3.2"


@pytest.mark.parametrize(
    ("platform", "program", "folder"),
    [
        ("linux", "usr/bin/gimp-3.2", ".config/GIMP/3.2"),
        ("linux", FLATPAK, ".config/GIMP/3.2"),
        ("darwin", "root/Applications/GIMP.app/Contents/Info.plist", "Library/Application Support/GIMP/3.2"),
        ("win32", "root/Program Files/GIMP 2/bin/gimp-2.10.exe", "AppData/Roaming/GIMP/2.10"),
        ("win32", "AppData/Local/Programs/GIMP 3/bin/gimp-3.2.exe", "AppData/Roaming/GIMP/3.2"),
    ],
)
def test_the_program_tells_the_version_before_it_has_run(home, monkeypatch, platform, program, folder):
    put(home / program, plistlib.dumps({"CFBundleShortVersionString": "3.2.0"}))
    monkeypatch.setattr(sys, "platform", platform)
    assert install(None) == [home / folder / PLUG_IN]


def test_a_new_gimp_is_left_to_take_over_the_old_settings(home, capsys):
    (home / ".config/GIMP/3.0").mkdir(parents=True)
    put(home / "usr/bin/gimp-3.2")
    assert main(["gimp", "install"]) == 0
    assert not (home / ".config/GIMP/3.2").exists()
    assert "GIMP 3.2 has no settings folder yet. Start it once" in capsys.readouterr().err


def test_uninstall_removes_only_what_install_wrote(home, capsys):
    for version in ("2.10", "3.0"):
        put(home / ".config/GIMP" / version / "plug-ins/other/other.py")
    old, new = install(None)
    put(new.with_name("my notes.txt"))
    assert uninstall(None) == [old, new]
    assert not old.parent.exists()
    assert sorted(path.name for path in home.rglob("*.*") if path.is_file()) == ["my notes.txt", "other.py", "other.py"]
    assert main(["gimp", "uninstall"]) == 0
    assert "not found" in capsys.readouterr().err


def test_uninstall_keeps_to_the_folder_that_is_named(home):
    (usual,), (named,) = install(None), install(home / "mine")
    assert main(["gimp", "uninstall", "--dir", str(home / "mine")]) == 0
    assert (usual.exists(), named.exists()) == (True, False)


def doctor(capsys):
    return main(["doctor"]), capsys.readouterr().out


def test_having_no_gimp_or_no_plug_in_is_not_broken(home, capsys):
    status, said = doctor(capsys)
    assert status == 0
    assert "GIMP was not found" in said
    (home / ".config/GIMP/3.0").mkdir(parents=True)
    status, said = doctor(capsys)
    assert status == 0
    assert "not installed" in said
    assert "gamutmap gimp install" in said


def point_at(plug_in, python):
    path = plug_in.with_name("engine.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"python": str(python)}))


def point_at_a_bare_python(plug_in):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", plug_in.parents[2] / "bare"], check=True)
    point_at(plug_in, plug_in.parents[2] / "bare/bin/python")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda plug_in: plug_in.chmod(0o644), "is not executable"),
        (lambda plug_in: plug_in.unlink(), "gamutmap.py is missing"),
        (lambda plug_in: plug_in.write_bytes(plug_in.read_bytes()[:900]), "gamutmap.py is missing or damaged"),
        (lambda plug_in: plug_in.with_name("engine.json").write_text("[]"), "engine.json is missing or damaged"),
        (lambda plug_in: point_at(plug_in, "/nowhere/python"), "/nowhere/python, which is gone"),
        (point_at_a_bare_python, "No module named"),
    ],
)
def test_doctor_names_the_damage_and_its_cure_works(home, capsys, monkeypatch, damage, cause):
    monkeypatch.chdir(home)
    damage(*install(None))
    status, said = doctor(capsys)
    assert status == 1
    assert cause in said
    assert "gamutmap gimp install" in said
    install(None)
    status, said = doctor(capsys)
    assert status == 0
    assert "its engine answers" in said


def test_doctor_knows_a_2_10_with_no_python(home, capsys):
    put(home / "usr/bin/gimp-2.10")
    install(None)
    status, said = doctor(capsys)
    assert status == 1
    assert "has no Python support" in said
    put(home / "usr/lib/gimp/2.0/python/gimpfu.py")
    assert doctor(capsys)[0] == 0


@pytest.mark.parametrize(
    ("on_path", "system", "status", "words"),
    [(0, 1, 0, "Nothing is broken"), (1, 0, 0, "deactivate the environment"), (1, 1, 1, "python3-gi")],
)
def test_doctor_knows_which_python_gimp_would_take(home, capsys, monkeypatch, on_path, system, status, words):
    put(home / "usr/bin/gimp-3.0")
    put(home / "usr/bin/python3", b"#!/bin/sh\nexit %d" % on_path)
    put(home / "system-python", b"#!/bin/sh\nexit %d" % system)
    monkeypatch.setattr("gamut_plugin.gimp.install.diagnosis.SYSTEM_PYTHON", str(home / "system-python"))
    install(None)
    found, said = doctor(capsys)
    assert found == status
    assert words in said


def test_doctor_names_what_the_python_of_gimp_lacks(home, capsys):
    put(home / "usr/bin/gimp-3.0")
    put(home / "usr/bin/python3", b"#!/bin/sh\necho GimpUi-3.0")
    install(None)
    status, said = doctor(capsys)
    assert status == 1
    assert "lacks GimpUi-3.0, which the dialog needs" in said


@pytest.mark.parametrize(
    ("platform", "program", "libraries"),
    [
        ("win32", "root/Program Files/GIMP 3/bin/gimp-3.2.exe", "../lib"),
        ("darwin", "root/Applications/GIMP.app/Contents/Info.plist", "Resources/lib"),
    ],
)
def test_the_typelibs_of_gimps_own_builds_are_checked(home, monkeypatch, platform, program, libraries):
    put(home / program, plistlib.dumps({"CFBundleShortVersionString": "3.2.0"}))
    folder = (home / program).parent / libraries / "girepository-1.0"
    for name, version in (typelibs.FOR_PROCEDURES | typelibs.FOR_DIALOG).items():
        put(folder / f"{name}-{version}.typelib")
    monkeypatch.setattr(sys, "platform", platform)
    settings = finding.SettingsFolder.at(home / "3.2")
    assert not list(diagnosis.obstacles(settings))
    (folder / "Pango-1.0.typelib").unlink()
    (found,) = diagnosis.obstacles(settings)
    assert "lacks the typelibs Pango-1.0" in found.fact


SNAP = "root/snap/gimp/current/usr/bin/gimp-3.2"


@pytest.mark.parametrize(
    ("program", "python", "package", "is_hidden"),
    [
        (FLATPAK, "/usr/bin/python3", "site", True),
        (FLATPAK, "venv/python", "site", True),
        (FLATPAK, "own/python", "/usr/local/lib/site", True),
        (FLATPAK, ".local/python", "/opt/site", False),
        (SNAP, ".local/python", "site", True),
        (SNAP, "own/python", "/opt/site", True),
        (SNAP, "venv/python", "site", True),
        (SNAP, "own/python", ".config/GIMP/site", False),
    ],
)
def test_install_fails_for_an_engine_that_a_confined_gimp_cannot_see(
    home, capsys, monkeypatch, program, python, package, is_hidden
):
    put(home / program)
    (home / "venv").mkdir()
    (home / "venv/python").symlink_to("/usr/bin/python3")
    monkeypatch.setattr(sys, "executable", str(home / python))
    monkeypatch.setattr("gamut_plugin.gimp.install.installer.PACKAGE", home / package)
    monkeypatch.setattr("gamut_plugin.gimp.install.installer.plug_in_source", lambda _: b"")
    assert main(["gimp", "install"]) == is_hidden
    said = capsys.readouterr().err
    assert ("cannot see" in said and "bundle" in said) == is_hidden
    assert ("is installed" in said) != is_hidden


def test_a_bundle_that_installs_itself_still_survives_a_move(home, capsys, monkeypatch):
    bundle = (home / "3.2" / PLUG_IN).parent
    put(bundle / "engine/gamut_plugin/gimp/install/launcher.py")
    monkeypatch.setattr(sys, "executable", str(bundle / "engine/python"))
    monkeypatch.setattr("gamut_plugin.gimp.install.installer.PACKAGE", bundle / "engine/gamut_plugin")
    install(home / "3.2")
    moved = (home / "3.2").rename(home / "moved")
    bundle = (moved / PLUG_IN).parent
    assert read_engine(bundle) == (str(bundle / "engine/python"), bundle / "engine/gamut_plugin")
    main(["gimp", "uninstall", "--dir", str(moved)])
    assert f"delete {bundle}" in capsys.readouterr().err


@pytest.mark.parametrize("folder", ["gamutmap-1.0-windows-x86_64/gamutmap", "gamutmap/gamutmap", "gamutmap 2"])
def test_doctor_finds_a_bundle_that_gimp_would_not(home, folder):
    bundle = home / ".config/GIMP/3.2/plug-ins" / folder
    put(bundle / "gamutmap.py")
    (bundle / "engine").mkdir()
    (found,) = diagnosis.examine()
    assert found.level == "broken"
    assert str(bundle) in found.fact


def test_doctor_runs_when_a_library_does_not(home):
    put(home / "broken/numpy.py", b"raise ImportError('built for another Python')")
    variables = os.environ | {"PYTHONPATH": str(home / "broken"), "HOME": str(home)}
    ended = subprocess.run([sys.executable, "-m", "gamutmap", "doctor"], env=variables, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (1, "")
    assert "numpy cannot be loaded: built for another Python" in ended.stdout
