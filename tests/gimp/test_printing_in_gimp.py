"""The Print button in a real GIMP: through a real CUPS server, and through GTK's printing to a file."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from cups_server import DPI, MARGIN, running_cups
from dialog_screen import FINISHED, Screen, wait_for
from PIL import Image

from gamut_plugin import map_image

NOISE = np.random.default_rng(0).integers(0, 256, (100, 150, 3), "u1")


@pytest.mark.skipif(not (shutil.which("gs") or os.environ.get("CI")), reason="needs Ghostscript")
def test_both_ways_to_a_printer_keep_the_values_and_the_size(machine, display):
    page = map_image(NOISE, "inkjet", "relative", size="4x6in", border="0.5in", dpi=DPI)
    upright = np.rot90(page.pixels, -1)
    for name in ("page.tif", "page.pdf"):
        page.save(machine.folder / name, force=True)
    map_image(NOISE, "coated", "relative").save(machine.folder / "press.tif", force=True)
    shutil.copy(Path(__file__).with_name("printing_in_gimp.py"), machine.folder)
    script = "import os, runpy; runpy.run_path(os.environ['HOME'] + '/printing_in_gimp.py')"
    batch = "gimp-console", "-i", "--no-data", "--no-fonts", "--batch-interpreter", "python-fu-eval", "-b", script
    machine.share_tables()
    with running_cups() as cups, machine.start(*batch, "--quit", **display, **cups.variables) as gimp:
        screen = Screen(machine, display)
        wait_for(lambda: screen.find(FINISHED) or gimp.poll() is not None)
        assert gimp.poll() is None, gimp.stdout.read()
        screen.focus(FINISHED)
        screen.xdotool("key", "alt+p")
        screen.focus("^Print$")
        screen.xdotool("key", "alt+r", "Tab", "Tab", "Down", "alt+p")  # From the printer to the paper's type.
        wait_for(cups.jobs, 100)
        ((pixels, *settings),) = cups.printed()
        wait_for(lambda: not screen.find("^Print$"))
        screen.focus(FINISHED)
        screen.xdotool("key", "Escape")
        assert gimp.wait(60) == 0
    np.testing.assert_array_equal(pixels, upright[MARGIN:-MARGIN, MARGIN:-MARGIN])
    assert settings == ["Glossy", "U"]

    assert "only RGB" in machine.report("printing")["press.tif"]
    for name in ("page.tif", "page.pdf"):
        drawn = machine.folder / f"{name}.ppm"
        with (machine.folder / f"{name}.gtk").open("rb") as pdf, drawn.open("wb") as file:
            subprocess.run(
                ["gs", "-q", "-sDEVICE=ppmraw", f"-r{DPI}", "-o", "-", "-"], stdin=pdf, stdout=file, check=True
            )
        with Image.open(drawn) as image:
            np.testing.assert_array_equal(image, upright)
