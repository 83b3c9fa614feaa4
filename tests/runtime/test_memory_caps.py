"""Under `ulimit -v`, a run works or says that memory is short, and the earlier result stays."""

import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's")]


def capped(megabytes, picture, **environment):
    (result := picture.with_name("print.tif")).write_bytes(b"earlier")
    command = [sys.executable, "-m", "gamutmap", "map", picture, "--to", "coated", "-o", result, "--force"]
    shell = ["sh", "-c", f'ulimit -v {megabytes << 10} && exec "$@"', "sh"]
    environment = os.environ | {"GAMUTMAP_THREADS": "2"} | environment
    done = subprocess.run([*shell, *command], capture_output=True, text=True, timeout=300, env=environment)
    assert sorted(picture.parent.iterdir()) == [picture, result]
    assert (result.read_bytes() == b"earlier") == bool(done.returncode)
    return done.returncode, done.stderr.splitlines()[-1]


@pytest.fixture
def picture(tmp_path):
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (300, 400, 3), np.uint8)).save(tmp_path / "photo.jpg")
    return tmp_path / "photo.jpg"


@pytest.mark.parametrize("megabytes", [240, 320, 400, 480])
def test_too_little_to_compile_is_called_a_want_of_memory(picture, tmp_path_factory, megabytes):
    status, said = capped(megabytes, picture, GAMUTMAP_CACHE=str(tmp_path_factory.mktemp("cache")))
    assert (status, "free memory" in said) == (1, True)


@pytest.mark.parametrize("options", [{}, {"progressive": True}])
def test_a_cut_off_jpeg_that_claims_to_be_huge_is_refused(picture, options):
    Image.open(picture).save(picture, **options)
    data = bytearray(picture.read_bytes())
    at = data.index(b"\xff\xc2" if options else b"\xff\xc0") + 5
    data[at : at + 4] = 2 * (20_000).to_bytes(2)
    picture.write_bytes(data[: len(data) // 2])
    status, said = capped(600, picture)
    assert (status, "is cut off" in said) == (1, True)
