"""Bad input, kills, full disks and crowds, met by real processes."""

import os
import resource
import signal
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from printing import profile_path

from gamut_plugin import map_image

PIXELS = np.random.default_rng(0).integers(0, 256, (200, 300, 3), np.uint8)
EARLIER = b"An earlier print"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # It reserves memory for each core.
    Image.fromarray(PIXELS).save("photo.png")
    Path("print.tif").write_bytes(EARLIER)


def run_map(line, *limits):
    def confine():
        for kind, most in limits:
            resource.setrlimit(kind, (most, most))

    command = [sys.executable, "-B", "-m", "gamutmap", "map", *line.split(), "-o", "print.tif", "--force"]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=confine, timeout=120)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("cut.png --to coated", "cut.png is cut off"),
        ("photo.png --to cut.icc", "cut.icc is cut off"),
        ("vast.png --to coated", "vast.png is 200000 x 200000 pixels"),
    ],
)
def test_a_refusal_needs_little_time_or_memory_and_keeps_the_earlier_print(line, words):
    photo = Path("photo.png").read_bytes()
    header = b"IHDR" + struct.pack(">II", 200_000, 200_000) + photo[24:29]
    Path("vast.png").write_bytes(photo[:12] + header + zlib.crc32(header).to_bytes(4) + photo[33:])
    Path("cut.png").write_bytes(photo[:90_000])
    Path("cut.icc").write_bytes(profile_path("coated").read_bytes()[:90_000])
    # Seconds of processor time, which a busy machine does not stretch.
    done = run_map(line, (resource.RLIMIT_AS, 2**30), (resource.RLIMIT_CPU, 5))
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert words in done.stderr
    assert Path("print.tif").read_bytes() == EARLIER


def test_a_full_disk_keeps_the_earlier_print_and_leaves_nothing():
    map_image(PIXELS, "coated")  # The tables and the compiled code are in place, so only the print meets the limit.
    done = run_map("photo.png --to coated", (resource.RLIMIT_FSIZE, 100_000))
    assert done.returncode == 1
    assert "print.tif cannot be written" in done.stderr
    assert Path("print.tif").read_bytes() == EARLIER
    assert sorted(path.name for path in Path().iterdir()) == ["photo.png", "print.tif"]


def test_a_kill_in_mid_write_keeps_the_earlier_print():
    # Python ignores this signal. At its default, the system ends the process as the file passes the limit.
    code = """if True:
        import pathlib, resource, signal
        from gamut_plugin import files
        picture = files.read_picture(pathlib.Path("photo.png"))
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        files.write_picture(picture, pathlib.Path("print.tif"), files.FORMATS["tiff"], replace=True)
    """
    assert subprocess.run([sys.executable, "-B", "-c", code]).returncode == -signal.SIGXFSZ
    assert Path("print.tif").read_bytes() == EARLIER
    assert len(list(Path().glob(".gamutmap-*.part"))) <= 1  # None where a file can be nameless.
    map_image(PIXELS, "coated").save("print.tif", force=True)
    assert tifffile.imread("print.tif").shape == (200, 300, 4)


def test_many_processes_share_one_cache_while_it_fills_and_empties():
    code = """if True:
        import sys, numpy as np
        from gamut_plugin.runtime import cache
        cache.LARGEST_BYTES = 2_000_000
        print(flush=True)
        sys.stdin.read()
        for key in np.random.default_rng(int(sys.argv[1])).integers(40, size=150).tolist():
            table = cache.cached("test", key, lambda: {"nodes": np.arange(10_000) * key})
            assert np.array_equal(table["nodes"], np.arange(10_000) * key)
    """
    options = {"env": os.environ | {"GAMUTMAP_CACHE": "cache"}, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    crowd = [subprocess.Popen([sys.executable, "-c", code, str(seed)], **options) for seed in range(6)]
    for process in crowd:
        process.stdout.readline()
    for process in crowd:
        process.stdin.close()
    assert [process.wait(120) for process in crowd] == [0] * 6
    sizes = [path.stat().st_size for path in Path("cache").iterdir()]
    assert len(set(sizes)) == 1
    assert 10 < len(sizes) < 40
