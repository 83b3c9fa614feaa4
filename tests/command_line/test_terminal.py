"""Real processes, with the streams that schedulers, pipes and terminals give them."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import sys
import termios
from contextlib import suppress
from pathlib import Path

import pytest
from PIL import Image

from gamutmap.cli import with_wildcards_expanded

COMMAND = [sys.executable, "-m", "gamutmap", "map", "--to", "coated", "--method", "hpminde"]


@pytest.fixture(autouse=True)
def pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "abc":
        Image.new("RGB", (8, 8), "red").save(f"{name}.png")


@pytest.mark.parametrize("redirection", ["2>&-", "<&- >&- 2>&-", "2>/dev/full"])
def test_prints_are_written_whatever_became_of_the_streams(redirection):
    done = subprocess.run(["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, "."], stdout=subprocess.PIPE, text=True)
    assert done.returncode == 0
    prints = [f"{name}-coated.tif" for name in "abc"]
    assert done.stdout.split() == ([] if " >&-" in redirection else prints)
    for name in prints:
        with Image.open(name) as made:
            assert made.getpixel((0, 0))[1] > 200


def test_a_batch_outlives_the_reader_of_its_output_and_says_so():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "."], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 0
    assert done.stderr.count("no longer listed") == 1
    assert "3 mapped" in done.stderr


@pytest.mark.parametrize("variables", [{"LC_ALL": "C.UTF-8"}, {"PYTHONIOENCODING": "ascii"}])
def test_every_printed_path_can_be_opened(variables):
    names = [b"caf\xe9.png", "バラ.png".encode()]
    for old, new in zip("ab", names, strict=True):
        Path(f"{old}.png").rename(os.fsdecode(new))
    done = subprocess.run([*COMMAND, *names], capture_output=True, env=os.environ | variables, check=True)
    assert [Path(os.fsdecode(line)).is_file() for line in done.stdout.splitlines()] == [True, True]


@pytest.mark.parametrize(("rows", "columns"), [(24, 40), (0, 0)])
def test_on_a_terminal_the_bar_fits_and_leaves_only_the_results(rows, columns):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))
    written = b""
    with subprocess.Popen([*COMMAND, "."], stdout=terminal, stderr=terminal), suppress(OSError):
        os.close(terminal)
        while chunk := os.read(screen, 4096):
            written += chunk
    os.close(screen)
    text = written.decode()
    assert "\x1b" not in text  # Windows' older consoles would show these as they are.
    bars = re.findall(r"[ \d]{3}%\|[^\r]*", text)
    assert bars
    assert max(map(len, bars)) < (columns or 80)
    left = []
    for line in text.split("\r\n"):
        shown = ""
        for stroke in line.split("\r"):
            shown = stroke + shown[len(stroke) :]
        left.append(shown.rstrip())
    assert {f"{name}-coated.tif" for name in "abc"} <= set(left)
    assert not any("%|" in line for line in left)


def test_wildcards_are_expanded_as_a_shell_would_but_brackets_are_letters():
    Path("shoot [2]").mkdir()
    for name in ("shoot [2]/B.jpg", "shoot [2]/a.jpg"):
        Path(name).touch()
    words = ["map", "?.png", "shoot [2]/*.jpg", "[a].png", "*.none", "--to", "coated"]
    found = ["a.png", "b.png", "c.png", "shoot [2]/a.jpg", "shoot [2]/B.jpg"]
    assert with_wildcards_expanded(words) == ["map", *found, *words[3:]]
