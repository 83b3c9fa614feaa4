"""Windows' errors, raised here as Windows raises them."""

import subprocess
from pathlib import Path

import pytest

from gamut_plugin import PictureError
from gamut_plugin.editor.client import EngineError, Worker
from gamut_plugin.files import write_file
from gamut_plugin.runtime import atomic


def windows_error(number):
    error = PermissionError(13, "Zugriff verweigert")
    error.winerror = number
    return error


def hold_open(monkeypatch, refusals):
    rename, left = Path.replace, iter(refusals)

    def refusing(source, destination):
        if next(left, False):
            raise windows_error(32)
        return rename(source, destination)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))


def test_a_result_that_a_viewer_holds_is_refused_before_the_work(tmp_path, monkeypatch):
    (path := tmp_path / "a.tif").write_text("earlier")
    hold_open(monkeypatch, [True] * 9)
    with pytest.raises(PictureError, match=r"a\.tif is open in another program"):
        write_file(path, lambda _: pytest.fail("the work began"), replace=True)
    assert path.read_text() == "earlier"


def test_a_virus_scanners_glance_is_waited_out(tmp_path, monkeypatch):
    hold_open(monkeypatch, [True, True])
    write_file(tmp_path / "a.tif", lambda file: file.write(b"new"), replace=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


def test_smart_app_control_is_named(monkeypatch):
    def blocked(*_, **__):
        raise windows_error(4551)

    monkeypatch.setattr(subprocess, "Popen", blocked)
    with pytest.raises(EngineError, match="Smart App Control blocked it"):
        Worker("python.exe")
