"""Prepare Files for Print, worked with the pointer: from dropped files to the folder that holds the result."""

import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pikepdf
import tifffile
from dialog_screen import FINISHED, NAMING, PREPARE, RIGHT, Screen, running_gimp, wait_for, workers
from PIL import Image

from gamutmap.scene import draw_scene

WAITING = "^Preparing the Files$"
FIRST_ROW, LAST_ROW, ONE_PDF = (80, 56), (80, 108), (60, 620)
"""In the dialog's window."""


def test_dropped_files_are_put_in_order_and_become_one_pdf(machine, display):
    folder, scene = machine.folder / "dropped", draw_scene(600, 400)
    folder.mkdir()
    for name, width in (("a.png", 500), ("b.png", 550)):
        Image.fromarray(scene[:, :width]).save(folder / name)
    tifffile.imwrite(picture := folder / "original.tif", scene)
    result = machine.folder / "dropped-inkjet.pdf"
    opened, screen = as_file_manager(machine), Screen(machine, display)
    with running_gimp(machine, display, "interactive_files", picture, printer="inkjet") as gimp:
        screen.focus(PREPARE)
        drop(screen, folder / "b.png", machine.folder / "c.xcf", folder / "a.png")
        screen.proof()
        corner = np.array([screen.left, screen.top])
        screen.drag_and_drop(corner + LAST_ROW, corner + FIRST_ROW)
        screen.xdotool("mousemove", *corner + ONE_PDF, "click", 1)
        first = screen.proof()

        screen.xdotool("key", "alt+k")
        cancel_after_naming(screen, gimp)
        assert not result.exists()
        screen.xdotool("key", "alt+k")
        screen.focus(NAMING)
        screen.xdotool("key", "Return")
        screen.focus(FINISHED)
        screen.xdotool("key", "alt+o")
        wait_for(lambda: opened.exists() and opened.read_text(), 60)
        screen.xdotool("key", "Escape")
        wait_for((machine.folder / "first job.json").exists)

        screen.focus(PREPARE)
        screen.xdotool("mousemove", *corner + FIRST_ROW, "click", 1)  # Restore the Last List is there now.
        assert np.array_equal(screen.proof()[RIGHT], first[RIGHT])
        screen.xdotool("key", "Escape")
        wait_for((machine.folder / "interactive_files.json").exists)

    assert opened.read_text() == machine.inside(machine.folder)
    with pikepdf.open(result) as pdf:
        assert [image.Width for page in pdf.pages for image in page.Resources.XObject.values()] == [550, 600, 500]
    assert machine.report("first job")["verdict"].startswith("The file is not ready"), "its pages differ in size"


def drop(screen, *paths):
    """On the list. They come in the order of their whole paths."""
    machine, target = screen.machine, (screen.left + 80, screen.top + 300)
    source = shutil.copy(Path(__file__).with_name("drag_source.py"), machine.folder)
    with machine.start("python3", Path(source), *paths, **screen.display):
        screen.focus("^Files to drag$")
        screen.drag_and_drop((screen.left + 40, screen.top + 30), target)
        screen.xdotool("sleep", 2)
    screen.focus(PREPARE)


def cancel_after_naming(screen, gimp):
    """The job's worker is held still, or so small a job would be done before its Cancel button showed."""
    screen.focus(NAMING)
    earlier = set(workers(gimp))
    screen.xdotool("key", "Return")
    (worker,) = wait_for(lambda: set(workers(gimp)) - earlier, 60)
    os.kill(worker, signal.SIGSTOP)
    screen.focus(WAITING)
    screen.xdotool("key", "Escape", "sleep", 0.5)
    os.kill(worker, signal.SIGCONT)
    wait_for(lambda: not screen.find(WAITING), 60)
    screen.focus(PREPARE)


def as_file_manager(machine):
    """Registers a program for folders. Gives the file in which it notes the one that it is given."""
    programs = machine.folder / ".local/share/applications"
    programs.mkdir(parents=True, exist_ok=True)
    command = "python3 -c \"import pathlib, sys; (pathlib.Path.home() / 'opened').write_text(sys.argv[1])\" %f"
    (programs / "folders.desktop").write_text(f"[Desktop Entry]\nType=Application\nName=Folders\nExec={command}\n")
    (programs / "mimeapps.list").write_text("[Default Applications]\ninode/directory=folders.desktop\n")
    return machine.folder / "opened"
