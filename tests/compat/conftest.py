import textwrap
from pathlib import Path

import numpy as np
import pytest
import tifffile

from gamutmap.cli import main


@pytest.fixture
def pixels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pixels = np.random.default_rng(0).integers(0, 256, (24, 32, 3), np.uint8)
    tifffile.imwrite("in.tif", pixels)
    return pixels


@pytest.fixture
def script(capsys, pixels):
    def run(source, *arguments, status=0):
        Path("job.py").write_text("from gimpfu import *\n" + textwrap.dedent(source))
        found = main(["script", "job.py", *arguments])
        said = capsys.readouterr()
        assert found == status, said.err
        return said

    return run
