import os
import sys
from pathlib import Path

import pytest

from gamut_plugin.options import presets
from gamut_plugin.runtime import cache, folders
from gamut_plugin.runtime.identity import identity


@pytest.fixture
def flatpak(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(folders, "_FLATPAK_MARK", tmp_path)
    monkeypatch.setattr(os, "environ", {"HOME": "/home/me", "XDG_DATA_DIRS": "/app/share:/usr/share"})
    for kind in ("config", "cache", "data"):
        os.environ[f"XDG_{kind.upper()}_HOME"] = f"/home/me/.var/app/org.gimp.GIMP/{kind}"


def test_under_flatpak_the_folders_are_the_users_usual_ones(flatpak):
    assert presets.folder() == Path("/home/me/.config/gamutmap/presets")
    assert cache.folder() == Path("/home/me/.cache/gamutmap")
    assert folders.user_folder("data") == Path("/home/me/.local/share")
    assert Path("/run/host/usr/share") in folders.shared_data_folders()
    os.environ["HOST_XDG_CONFIG_HOME"] = "/settings"
    assert presets.folder() == Path("/settings/gamutmap/presets")


@pytest.mark.parametrize("has_inodes", [True, False])
def test_a_file_is_itself_by_every_name_and_no_other_file(tmp_path, monkeypatch, has_inodes):
    one, other, link = (tmp_path / name for name in ("one", "other", "link"))
    one.touch()
    other.touch()
    link.symlink_to(one)
    if not has_inodes:
        monkeypatch.setattr(Path, "stat", lambda path, **_: os.stat_result((0, 0, *os.stat(path)[2:])))  # noqa: PTH116
    assert identity(one) == identity(link) == identity(tmp_path / ".." / tmp_path.name / "one")
    assert identity(one) != identity(other)
    assert identity(tmp_path / "missing") is None
