"""Works a real GIMP's windows on a virtual screen, with keys and the pointer, and looks at them."""

import struct
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

FILTER, EXPORT, IMAGE_WINDOW = "^Gamut Map for Print$", "^Export for Print$", "dahlias.*GIMP$"
# Parts of the dialog's window that show the left and the right side of the proof.
LEFT, RIGHT = np.s_[120:480, 60:380], np.s_[120:480, 480:800]
# GIMP's own builds for Windows and macOS have only these, by their recipes for 3.2.
BUNDLED_TYPELIBS = (
    *("Atk", "Babl", "GExiv2", "GLib", "GLibUnix", "GModule", "GObject", "Gdk", "GdkPixbuf", "Gegl", "Gimp", "GimpUi"),
    *("Gio", "GioUnix", "Gtk", "HarfBuzz", "Pango", "cairo", "freetype2", "xlib"),
)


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


@contextmanager
def running_gimp(machine, display, job, picture, preferences="", **more):
    """With only the typelibs of GIMP's own builds. Each other one is hidden behind an empty file of its name."""
    settings, hiding = machine.new_settings(f"{job} settings"), machine.folder / "hidden typelibs"
    hiding.mkdir(exist_ok=True)
    for pattern in ("usr/lib*/girepository-1.0/*.typelib", "usr/lib/*/girepository-1.0/*.typelib"):
        for typelib in machine.root.glob(pattern):
            if typelib.name.partition("-")[0] not in BUNDLED_TYPELIBS:
                (hiding / typelib.name).touch()
    # Without the running version here, a welcome window opens and takes the keyboard.
    version = machine.run("gimp-console", "--version").split()[-1]
    (settings / "gimprc").write_text(
        f'(config-version "{version}")\n(show-welcome-dialog no)\n(check-updates no)\n{preferences}\n'
    )
    command, variables = machine.job(job, settings, ("gimp", "--no-splash", "--new-instance", "--console-messages"))
    machine.share_tables()
    with machine.start(
        *command, picture, **variables, **display, **more, GI_TYPELIB_PATH=machine.inside(hiding)
    ) as gimp:
        yield gimp
    machine.share_tables()
