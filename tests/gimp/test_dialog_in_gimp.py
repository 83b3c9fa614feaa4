"""The real dialog on a virtual screen, worked with keys and the pointer, and judged by what the screen shows."""

import os
import signal
import time
from contextlib import suppress

import numpy as np
import pikepdf
import pytest
import tifffile
from dialog_screen import EXPORT, FILTER, IMAGE_WINDOW, LEFT, RIGHT, Screen, place_in, running_gimp, wait_for, workers

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import D65, SRGB_CURVE, SRGB_PRIMARIES, rgb_profile
from gamut_plugin.engine.plan import load_preset
from gamutmap.cli import main
from gamutmap.scene import draw_scene

DRAG = 40
STRENGTH = np.s_[108:134, 1074:1116]  # Its number, before the row of the ink limit appears.
NAMING = "^Name the Print File$"


def test_a_session_in_the_dialogs(machine, display, monkeypatch, request):
    def reached(step):
        wait_for((machine.folder / f"{step}.json").exists)

    scene = draw_scene(1200, 800)
    tifffile.imwrite(machine.folder / "dahlias.tif", scene)
    # On this monitor, red and blue have changed places.
    monitor = machine.root / "tmp" / f"monitor-{os.getpid()}.icc"
    monitor.write_bytes(rgb_profile("Swapped", SRGB_PRIMARIES[::-1], D65, SRGB_CURVE))
    request.addfinalizer(lambda: monitor.unlink(missing_ok=True))
    preferences = f'(color-management (display-profile "{machine.inside(monitor)}") (display-profile-from-gdk no))'
    screen = Screen(machine, display)
    with running_gimp(machine, display, "interactive", machine.folder / "dahlias.tif", preferences) as gimp:
        screen.focus(FILTER)
        first = screen.proof()
        monitor.unlink()
        red, _, blue = first[250:300, 300:350].mean((0, 1))
        assert blue > red + 100, "the red dahlia is not shown through the monitor's profile"
        assert np.array_equal(screen.changed_by("alt+h", "Down")[LEFT], first[LEFT])
        assert np.array_equal(screen.changed_by("Up")[RIGHT], first[RIGHT])
        screen.xdotool("key", "alt+1")
        row, column = wait_for(lambda: place_in(scene[..., ::-1], screen.look()))
        screen.drag((300, 300), (300 + DRAG, 300))
        wait_for(lambda: place_in(scene[..., ::-1], screen.look()) == (row, column - DRAG), 60)
        screen.xdotool("key", "Escape")
        reached("cancelled")

        screen.focus(FILTER)
        first = screen.proof()
        weaker = screen.changed_by("alt+t", "ctrl+a", "2", "0", "Tab")
        assert np.array_equal(weaker[LEFT], first[LEFT])
        screen.xdotool("key", "alt+s")
        screen.focus("^Save Preset$")
        screen.xdotool("key", "s", "o", "f", "t", "Return")
        screen.focus(FILTER)
        screen.xdotool("key", "alt+o")

        screen.focus(EXPORT)
        assert np.array_equal(screen.proof()[RIGHT], weaker[RIGHT])
        screen.xdotool("key", "alt+x")
        screen.focus(NAMING)
        screen.xdotool("key", "Return")
        screen.focus("^Ready to Print$")
        screen.xdotool("key", "Return")
        reached("mapped")

        screen.focus(IMAGE_WINDOW)
        screen.xdotool("key", "ctrl+z")
        reached("undone")
        screen.focus(FILTER)
        assert np.array_equal(screen.proof()[RIGHT], weaker[RIGHT]), "the last settings are not remembered"
        screen.changed_by("alt+r")
        assert np.array_equal(screen.changed_by("alt+e", "Down")[RIGHT], weaker[RIGHT]), "the preset is not loaded"
        screen.xdotool("key", "alt+o")
        reached("remembered")

        # This is what the Cancel button of GIMP's progress bar does.
        (plug_in,) = wait_for(lambda: workers(gimp)).values()
        time.sleep(0.5)
        os.kill(plug_in, signal.SIGKILL)
        reached("interactive")
        wait_for(lambda: not workers(gimp), 30)

    report = machine.report("interactive")
    assert not report["has PangoCairo"]
    cancelled, mapped, killed = report["cancelled"], report["mapped"], report["killed"]
    assert cancelled["status"] == "cancel"
    assert cancelled["after"] == cancelled["before"]
    assert [layer[0] for layer in mapped["after"]["layers"]] == ["Mapped for coated", "dahlias.tif"]
    assert mapped["record"]["strength"] == report["remembered"]["record"]["strength"] == 20
    assert report["undone"]["layers"] == mapped["before"]["layers"]
    assert report["undone"]["proof"] == mapped["before"]["proof"] != mapped["after"]["proof"]
    assert not report["undone"]["marks"]
    assert killed["status"] != "success"
    assert killed["after"] == killed["before"]
    written = tifffile.imread(machine.folder / "dahlias-coated.tif")
    assert np.array_equal(written, map_image(scene, "coated", strength=20).pixels)
    monkeypatch.setenv("GAMUTMAP_PRESETS", str(machine.folder / ".config/gamutmap/presets"))
    assert (load_preset("soft").target, load_preset("soft").strength) == ("coated", pytest.approx(20))


def page_in(path):
    """Its boxes, its output intent and its inks."""
    with pikepdf.open(path) as pdf:
        (page,) = pdf.pages
        ((_, image),) = page.Resources.XObject.items()
        boxes = [list(page[box]) for box in ("/MediaBox", "/TrimBox", "/BleedBox")]
        inks = np.frombuffer(image.read_bytes(), np.uint8).reshape(image.Height, image.Width, 4)
        return boxes, pdf.Root.OutputIntents[0].DestOutputProfile.read_bytes(), inks


def dashed_rows(window):
    """Those of the proof in which black and white take turns."""
    steps = abs(np.diff(window[:600, 200:600].mean(-1)))
    return np.flatnonzero((steps > 100).sum(1) > 70)


def test_a_first_dialog_shows_the_picture_and_takes_settings_while_it_compiles(machine, display):
    tifffile.imwrite(picture := machine.folder / "first.tif", draw_scene(600, 400))
    screen, empty = Screen(machine, display), machine.inside(machine.folder / "empty cache")
    with running_gimp(machine, display, "first_dialog", picture, GAMUTMAP_CACHE=empty) as gimp:
        screen.focus(FILTER)
        wait_for(lambda: len(workers(gimp)) == 2, 60)
        for worker in workers(gimp):  # So no proof can come.
            os.kill(worker, signal.SIGSTOP)
        screen.proof()
        screen.changed_by("alt+t", "ctrl+a", "2", "0", "Tab", part=STRENGTH)
        screen.xdotool("key", "Escape")
        wait_for(lambda: not workers(gimp), 60)


def test_a_pdf_from_the_dialog_is_the_command_lines(machine, display, tmp_path):
    picture, foreign = machine.folder / "poster.tif", machine.folder / "foreign.tif"
    for path in (picture, foreign):
        tifffile.imwrite(path, draw_scene(1200, 800), resolution=(300, 300), resolutionunit="inch")
    flags = "--to newsprint --size 4x3in --border 2mm --bleed 3mm --dpi 240 --sharpen matte"
    assert main(["map", str(picture), "-o", str(tmp_path / "wanted.pdf"), *flags.split()]) == 0
    *wanted, inks = page_in(tmp_path / "wanted.pdf")
    black_plate = 255 - inks[..., [3, 3, 3]].astype(int)

    screen = Screen(machine, display)
    with running_gimp(machine, display, "interactive_pdf", picture) as gimp:
        screen.focus(FILTER)
        coated = screen.proof()
        (worker,) = workers(gimp)
        os.kill(worker, signal.SIGSTOP)
        screen.xdotool("key", "alt+p", "Down")
        wait_for(lambda: np.ptp(screen.look()[RIGHT], axis=-1).max() < 20, 30)  # The old printer's proof has gone.
        screen.xdotool("key", "Down")
        with suppress(ProcessLookupError):
            os.kill(worker, signal.SIGCONT)
        newsprint = screen.proof()
        assert abs(newsprint - coated)[RIGHT].mean() > 5
        screen.xdotool("key", "alt+o")

        screen.focus(EXPORT)
        assert np.array_equal(screen.proof()[RIGHT], newsprint[RIGHT]), "the filter's printer is forgotten"
        assert not dashed_rows(screen.look()).size
        screen.xdotool("key", "alt+y", "End", "alt+b", "sleep", 0.5, "key", "alt+z")
        screen.xdotool("type", "4 x 3 in\t\t\t\t2mm\t3mm\t240\t")
        screen.xdotool("key", "End")
        wait_for(lambda: dashed_rows(screen.look()).size == 2)

        screen.xdotool("key", "alt+w", "Down", "Down", "alt+h", "End", "alt+1")

        def shows_the_black_plate():
            window = screen.look()
            place = place_in(black_plate, window)
            return place and np.array_equal(window[300:400, 60:800], black_plate[place[0] :, place[1] :][:100, 60:800])

        wait_for(shows_the_black_plate)
        screen.xdotool(
            "mousemove", "--window", screen.window, 300, 50, "mousemove_relative", 0, 20, "click", "--repeat", 2, 4
        )
        wait_for(lambda: 0.2 < np.diff(screen.look()[RIGHT], axis=1).any((0, 2)).mean() < 0.51)  # Each pixel is two.

        def name_it(name):
            screen.focus(NAMING)
            screen.xdotool("key", "ctrl+a", "type", name)
            screen.xdotool("sleep", 0.5, "key", "Return")
            wait_for(lambda: not screen.find(NAMING))

        screen.xdotool("key", "alt+x")
        name_it("foreign.tif")
        wait_for(lambda: screen.find(NAMING) or screen.xdotool("key", "space", "sleep", 1))  # It closes the refusal.
        name_it("to the shop")
        screen.focus("^Ready to Print$")
        screen.xdotool("key", "Return")
        wait_for((machine.folder / "interactive_pdf.json").exists)

    assert foreign.read_bytes() == picture.read_bytes()
    *written, written_inks = page_in(machine.folder / "to the shop.pdf")
    assert written == wanted
    assert np.array_equal(written_inks, inks)
