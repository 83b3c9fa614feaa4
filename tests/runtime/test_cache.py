import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from gamut_plugin.runtime import cache


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Asks for a table as a new process would, and says whether it had to be baked."""
    monkeypatch.setenv("GAMUTMAP_CACHE", str(tmp_path / "cache"))

    def fetch(key="key"):
        baked = []
        cache._in_memory.cache_clear()
        arrays = cache.cached("test", key, lambda: baked.append(1) or {"values": np.arange(1000)})
        assert (arrays["values"] == np.arange(1000)).all()
        return bool(baked)

    return fetch


@pytest.mark.skipif(not hasattr(os, "geteuid"), reason="code is kept only where files have owners")
def test_code_is_not_taken_from_another_user(monkeypatch):
    cache.kept_code("shared", lambda: {"made": np.array(1)})
    assert cache.kept_code("shared", lambda: {"made": np.array(2)})["made"] == 1
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    assert cache.kept_code("shared", lambda: {"made": np.array(3)}) is None


def test_a_table_is_baked_once_for_each_key_and_version_of_the_code(fetch, monkeypatch):
    assert [fetch(), fetch(), fetch("other")] == [True, False, True]
    monkeypatch.setattr(cache, "BAKING_CODE", "other")
    assert fetch()


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:3000],
        lambda data: data[:3000] + b"\xff" + data[3001:],
        lambda data: data.replace(b"(1000,)", b"(100 ,)"),
        lambda data: data.replace(b"<i8", b"<i4"),
    ],
)
def test_a_damaged_table_is_baked_again(fetch, damage):
    fetch()
    (path,) = cache.folder().iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [fetch(), fetch()] == [True, False]


def test_a_cache_that_cannot_be_written_is_no_error(fetch):
    cache.folder().write_text("a file in the folder's place")
    assert [fetch(), fetch()] == [True, True]


def test_the_least_used_tables_make_room_and_other_files_are_left(fetch, monkeypatch):
    monkeypatch.setattr(cache, "LARGEST_BYTES", 20000)
    fetch("old"), fetch("used")
    (mine := cache.folder() / "my-data.npz").write_bytes(bytes(50000))
    for path in cache.folder().iterdir():
        os.utime(path, (1, 1))
    assert [fetch("used"), fetch("new"), fetch("used"), fetch("old")] == [False, True, False, True]
    assert mine.exists()


def test_a_table_under_anothers_name_is_not_used(fetch):
    fetch(), fetch("other")
    first, second = cache.folder().iterdir()
    shutil.copy(first, second)
    assert sorted([fetch(), fetch("other")]) == [False, True]


def test_a_change_in_any_code_that_bakes_changes_every_key(tmp_path):
    package = Path(cache.__file__).parents[1]
    bakers = {
        path.relative_to(package).parts[0]
        for path in package.rglob("*.py")
        if re.search(r"\b(cached|Decoder|Space)\(|gamut\.(table|clip)\(", path.read_text(encoding="utf-8"))
    }
    assert {"gamut", "mappers"} <= bakers <= set(cache.BAKERS)
    shutil.copytree(package, tmp_path / "gamut_plugin", ignore=shutil.ignore_patterns("*.icc", "__pycache__"))
    command = [sys.executable, "-c", "from gamut_plugin.runtime import cache; print(cache.BAKING_CODE, end='')"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == cache.BAKING_CODE
    with (tmp_path / "gamut_plugin/gamut/nearest.py").open("a") as file:
        file.write("_STRIDE = 4\n")
    assert subprocess.check_output(command, cwd=tmp_path, text=True) != cache.BAKING_CODE
