import os
import subprocess
import sys
import threading

import pytest

from gamut_plugin.runtime import atomic
from gamut_plugin.runtime.atomic import replacing


@pytest.fixture(autouse=True, params=["nameless", "hidden"])
def unfinished_file(request, monkeypatch):
    if request.param == "hidden":
        monkeypatch.setattr(atomic, "_nameless_file", lambda _: None)


def test_the_earlier_file_stands_until_the_end(tmp_path):
    path = tmp_path / ("x" * 255)
    path.write_bytes(b"earlier")
    with replacing(path) as first, replacing(path) as second:
        first.write(b"first")
        second.write(b"second")
        first.flush()
        assert path.read_bytes() == b"earlier"
    assert path.read_bytes() == b"first"
    assert list(tmp_path.iterdir()) == [path]


def test_an_interrupt_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "out") as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())


def test_a_failure_that_the_disk_reports_once_meanwhile_is_not_lost(tmp_path, monkeypatch):
    reported = threading.Event()

    def fail_once(_):
        if not reported.is_set():
            reported.set()
            raise OSError("No space left")

    monkeypatch.setattr(os, "fsync", fail_once)
    with pytest.raises(OSError, match="No space"), replacing(tmp_path / "out"):
        assert reported.wait(30)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not hasattr(os, "O_TMPFILE"), reason="only Linux has nameless files")
def test_not_even_a_sudden_end_leaves_anything(tmp_path):
    script = "import os, sys; from gamut_plugin.runtime.atomic import *\nwith replacing(Path(sys.argv[1])): os._exit(9)"
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "out"]).returncode == 9
    assert not list(tmp_path.iterdir())


def test_permissions_follow_the_umask(tmp_path):
    before = os.umask(0o027)
    try:
        with replacing(tmp_path / "out"):
            pass
    finally:
        os.umask(before)
    assert (tmp_path / "out").stat().st_mode & 0o777 == 0o640


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("real")
    with replacing(tmp_path / "link") as file:
        file.write(b"new")
    assert (tmp_path / "real").read_bytes() == b"new"
