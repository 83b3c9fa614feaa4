"""The real dialog on a virtual screen, worked with keys and the pointer, and judged by what the screen shows."""

import os
import signal
import struct
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import tifffile

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import D65, SRGB_CURVE, SRGB_PRIMARIES, rgb_profile
from gamut_plugin.engine.plan import load_preset
from gamutmap.scene import draw_scene

FILTER, EXPORT, IMAGE_WINDOW = "^Gamut Map for Print$", "^Export for Print$", "dahlias.*GIMP$"
# Parts of the dialog's window that show the left and the right side of the proof.
LEFT, RIGHT = np.s_[120:480, 60:380], np.s_[120:480, 480:800]
DRAG = 40


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "GIMP did not get that far"
        time.sleep(0.1)
    return found


class Screen:
    def __init__(self, machine, display):
        self.machine, self.display = machine, display

    def xdotool(self, *words):
        return self.machine.run("timeout", "120", "xdotool", *map(str, words), **self.display)

    def find(self, title):
        """A search fails if nothing matches, and also if any window closes while it runs."""
        with self.machine.start("xdotool", "search", "--onlyvisible", "--name", title, **self.display) as search:
            found = search.communicate(timeout=60)[0].split()
        return found[0] if search.returncode == 0 and found else None

    def focus(self, title):
        self.window = wait_for(lambda: self.find(title), 120)
        self.xdotool("windowactivate", "--sync", self.window, "sleep", 0.5)
        # The pointer is left in the window's corner, out of the proof.
        place = self.xdotool("mousemove", "--window", self.window, 0, 0, "getmouselocation").split()
        self.left, self.top = (int(word[2:]) for word in place[:2])

    def drag(self, start, end):
        move = "mousemove", "--window", self.window
        self.xdotool(*move, *start, "mousedown", 1, *move, *end, "sleep", 0.2, "mouseup", 1, *move, 0, 0)

    def look(self):
        """The focused window's pixels, from Xvfb's XWD file."""
        data = (self.machine.folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack_from(">25I", data)
        pixels = np.frombuffer(data, np.uint8, header[5] * header[12], header[0] + 12 * header[19])
        return pixels.reshape(header[5], -1, 4)[self.top :, self.left :, 2::-1].astype(int)

    def proof(self):
        """Waits for the picture to take the place of the grey."""
        wait_for(lambda: np.ptp(self.look()[RIGHT], axis=-1).mean() > 20)
        return self.settled()

    def settled(self):
        while True:
            before = self.look()
            time.sleep(0.7)
            if np.array_equal(before[RIGHT], (now := self.look())[RIGHT]):
                return now

    def changed_by(self, *keys, part=RIGHT):
        before = self.look()
        self.xdotool("key", *keys)
        wait_for(lambda: abs(self.look() - before)[part].mean() > 1)
        return self.settled()


def place_in(picture, window):
    """Where in the picture a line of the proof's left side comes from, if it is shown pixel for pixel."""
    columns = range(60, 380, 16)
    room = picture.shape[1] - columns.stop
    errors = sum(abs(picture[:, x : x + room] - window[300, x]).mean(-1) for x in columns) / len(columns)
    return np.unravel_index(errors.argmin(), errors.shape) if errors.min() < 0.5 else None


def processes_in(leader):
    """The id of each process in a program's session, with its parent's and its command line."""
    everyone = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            _, parent, _, session = (folder / "stat").read_text().rpartition(")")[2].split()[:4]
            if int(session) == leader:
                everyone[int(folder.name)] = int(parent), (folder / "cmdline").read_bytes()
    return everyone


def workers(gimp):
    return {pid: parent for pid, (parent, line) in processes_in(gimp.pid).items() if b"gamut_plugin.worker" in line}


def test_a_session_in_the_dialogs(machine, display, monkeypatch, request):
    def reached(step):
        wait_for((machine.folder / f"{step}.json").exists)

    scene = draw_scene(1200, 800)
    tifffile.imwrite(machine.folder / "dahlias.tif", scene)
    # On this monitor, red and blue have changed places.
    monitor = machine.root / "tmp" / f"monitor-{os.getpid()}.icc"
    monitor.write_bytes(rgb_profile("Swapped", SRGB_PRIMARIES[::-1], D65, SRGB_CURVE))
    request.addfinalizer(lambda: monitor.unlink(missing_ok=True))
    settings = machine.new_settings("dialog settings")
    # Without the running version here, a welcome window opens and takes the keyboard.
    version = machine.run("gimp-console", "--version").split()[-1]
    (settings / "gimprc").write_text(
        f'(config-version "{version}")\n(show-welcome-dialog no)\n(check-updates no)\n'
        f'(color-management (display-profile "{machine.inside(monitor)}") (display-profile-from-gdk no))\n'
    )
    command, variables = machine.job(
        "interactive", settings, ("gimp", "--no-splash", "--new-instance", "--console-messages")
    )
    screen = Screen(machine, display)
    machine.share_tables()
    with machine.start(*command, machine.folder / "dahlias.tif", **variables, **display) as gimp:
        screen.focus(FILTER)
        first = screen.proof()
        monitor.unlink()
        red, _, blue = first[250:300, 300:350].mean((0, 1))
        assert blue > red + 100, "the red dahlia is not shown through the monitor's profile"
        assert np.array_equal(screen.changed_by("alt+g")[LEFT], first[LEFT])
        assert np.array_equal(screen.changed_by("alt+g")[RIGHT], first[RIGHT])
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
    machine.share_tables()
    written = tifffile.imread(machine.folder / "dahlias-coated.tif")
    # GIMP's sRGB profile is rounded differently from ours, which can tip a value.
    assert abs(written.astype(int) - map_image(scene, "coated", strength=20).pixels).max() <= 1
    monkeypatch.setenv("GAMUTMAP_PRESETS", str(machine.folder / ".config/gamutmap/presets"))
    assert (load_preset("soft").target, load_preset("soft").strength) == ("coated", pytest.approx(20))
