import os
import shutil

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
def test_code_is_not_taken_from_another_user(fetch, monkeypatch):
    cache.store_code("shared", b"mine")
    assert cache.load_code("shared") == b"mine"
    monkeypatch.setattr(cache, "_USER", os.geteuid() + 1)
    cache.store_code("shared", b"planted under the other user's name")
    assert cache.load_code("shared") is None


def test_a_table_is_baked_once_for_each_key(fetch):
    assert [fetch(), fetch(), fetch("other")] == [True, False, True]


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


def test_old_kernels_make_room_too(fetch, monkeypatch):
    monkeypatch.setattr(cache, "LARGEST_BYTES", 10000)
    cache.store_code("old", bytes(5000))
    os.utime(next(cache.folder().iterdir()), (1, 1))
    fetch()
    assert cache.load_code("old") is None
