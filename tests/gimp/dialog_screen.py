"""Works a real GIMP's windows on a virtual screen, with keys and the pointer, and looks at them."""

import os
import re
import signal
import struct
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from PIL import Image

from gamut_plugin.editor.recent import RecentPrinters
from gamut_plugin.editor.services import SERVICES

FILTER, EXPORT, IMAGE_WINDOW = "^Gamut Map for Print$", "^Export for Print$", "dahlias.*GIMP$"
PREPARE, FINISHED, NAMING = "^Prepare Files for Print$", "^Finished$", "^Name the Print File$"
# Parts of the dialog's window that show the left and the right side of the proof.
LEFT, RIGHT = np.s_[120:480, 80:400], np.s_[120:480, 480:800]
TABS = np.s_[190:520, 980:1270]
# GIMP's own builds for Windows and macOS have only these, by their recipes for 3.2.
BUNDLED_TYPELIBS = (
    *("Atk", "Babl", "GExiv2", "GLib", "GLibUnix", "GModule", "GObject", "Gdk", "GdkPixbuf", "Gegl", "Gimp", "GimpUi"),
    *("Gio", "GioUnix", "Gtk", "HarfBuzz", "Pango", "cairo", "freetype2", "xlib"),
)
_NOISE = re.compile(r"^$|script-?fu|dconf|gtk_tree_model_get_iter_first")


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "GIMP did not get that far"
        time.sleep(0.1)
    return found


class Screen:
    def __init__(self, machine, display):
        self.machine, self.display = machine, display
        self.left = self.top = 0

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

    def answer(self, service):
        """The question that a first dialog opens with."""
        self.xdotool("key", *["Down"] * list(SERVICES).index(service), "Return", "sleep", 0.5)

    def tab(self, letter):
        """A tab's own access keys work only once it is drawn."""
        before = self.look()
        self.xdotool("key", f"alt+{letter}")
        wait_for(lambda: abs(self.look() - before)[TABS].max() > 0, 60)

    def name_file(self, chooser, path):
        self.focus(chooser)
        self.xdotool("key", "ctrl+l", "sleep", 0.3, "key", "ctrl+a", "type", "--delay", 40, path)
        self.xdotool("sleep", 0.5, "key", "Return")
        wait_for(lambda: not self.find(chooser), 40)

    def drag(self, start, end):
        move = "mousemove", "--window", self.window
        self.xdotool(*move, *start, "mousedown", 1, *move, *end, "sleep", 0.2, "mouseup", 1, *move, 0, 0)

    def drag_and_drop(self, start, end):
        """Between points of the screen. GTK begins a drag, and finds its target, only if the pointer moves in steps."""
        steps = (word for x, y in np.linspace(start, end, 9).astype(int) for word in ("mousemove", x, y, "sleep", 0.2))
        self.xdotool("mousemove", *start, "sleep", 0.3, "mousedown", 1, *steps, "sleep", 0.5, "mouseup", 1)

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
        """Waits until the workers rest and the proof stays as it is."""
        while True:
            before, work = self.look(), self._work_done()
            time.sleep(0.7)
            if np.array_equal(before[RIGHT], (now := self.look())[RIGHT]) and work == self._work_done():
                return now

    def _work_done(self):
        """Each worker's processor time."""
        times, python = {}, os.fsencode(self.machine.inside(self.machine.python))
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if (folder / "cmdline").read_bytes().startswith(python):
                    times[folder.name] = (folder / "stat").read_text().rpartition(")")[2].split()[11:13]
        return times

    def changed_by(self, *keys, part=RIGHT, least=1):
        before = self.look()
        self.xdotool("key", *keys)
        wait_for(lambda: abs(self.look() - before)[part].mean() > least)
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
def running_gimp(machine, display, job, picture, preferences="", printer=None, **more):
    """With only the typelibs of GIMP's own builds. Each other one is hidden behind an empty file of its name.

    With a `printer`, the user has printed on that before, and is not asked who prints.
    """
    settings, hiding = machine.new_settings(f"{job} settings"), machine.folder / "hidden typelibs"
    hiding.mkdir(exist_ok=True)
    if printer:
        RecentPrinters(settings / "gamutmap/printers.json").note_used(printer, "own")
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
        try:
            yield gimp
        except BaseException:
            Image.fromarray(Screen(machine, display).look().astype(np.uint8)).save(
                shot := Path(tempfile.gettempdir(), f"gamutmap-{job}.png")
            )
            os.killpg(gimp.pid, signal.SIGKILL)
            print(
                f"The screen at the failure is in {shot}. GIMP said:",
                *(line for line in gimp.stdout if not _NOISE.search(line)),
            )
            raise
        finally:
            machine.share_tables()
