"""The real dialog on a virtual screen, worked with keys and the pointer, and judged by what the screen shows."""

import os
import signal
import time

import numpy as np
import pytest
import tifffile
from dialog_screen import EXPORT, FILTER, IMAGE_WINDOW, LEFT, RIGHT, Screen, place_in, running_gimp, wait_for, workers

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import D65, SRGB_CURVE, SRGB_PRIMARIES, rgb_profile
from gamut_plugin.engine.plan import load_preset
from gamutmap.scene import draw_scene

DRAG = 40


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
        screen.focus("^Name the Print File$")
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
    # GIMP's sRGB profile is rounded differently from ours, which can tip a value.
    assert abs(written.astype(int) - map_image(scene, "coated", strength=20).pixels).max() <= 1
    monkeypatch.setenv("GAMUTMAP_PRESETS", str(machine.folder / ".config/gamutmap/presets"))
    assert (load_preset("soft").target, load_preset("soft").strength) == ("coated", pytest.approx(20))
