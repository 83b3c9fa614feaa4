"""The real dialog on a virtual screen, worked with keys and the pointer, and judged by what the screen shows."""

import os
import signal
import time
import zlib
from contextlib import suppress

import numpy as np
import pikepdf
import pytest
import tifffile
from dialog_screen import (
    EXPORT,
    FILTER,
    FINISHED,
    IMAGE_WINDOW,
    LEFT,
    NAMING,
    PREPARE,
    RIGHT,
    Screen,
    place_in,
    running_gimp,
    wait_for,
    workers,
)
from PIL import Image

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import D65, SRGB_CURVE, SRGB_PRIMARIES, rgb_profile
from gamut_plugin.engine.plan import load_preset
from gamut_plugin.pdf.writer import record_in
from gamutmap.cli import main
from gamutmap.scene import draw_scene

DRAG, CROP_DRAG = 40, 20
SLIDERS = np.s_[210:420, 910:1130]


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
    with running_gimp(machine, display, "interactive", machine.folder / "dahlias.tif", preferences, "coated") as gimp:
        screen.focus(FILTER)
        first = screen.proof()
        monitor.unlink()
        red, _, blue = first[250:300, 300:350].mean((0, 1))
        assert blue > red + 100, "the red dahlia is not shown through the monitor's profile"
        assert np.array_equal(screen.changed_by("alt+v", "Down")[LEFT], first[LEFT])
        assert np.array_equal(screen.changed_by("Up")[RIGHT], first[RIGHT])
        screen.xdotool("key", "alt+m", "Down", "alt+1")
        row, column = wait_for(lambda: place_in(scene[..., ::-1], screen.look()))
        screen.drag((300, 300), (300 + DRAG, 300))
        wait_for(lambda: place_in(scene[..., ::-1], screen.look()) == (row, column - DRAG), 60)
        screen.xdotool("key", "Escape")
        reached("cancelled")

        screen.focus(FILTER)
        first = screen.proof()
        weaker = screen.changed_by("alt+x", "ctrl+a", "2", "0", "Tab")
        assert np.array_equal(weaker[LEFT], first[LEFT])
        screen.xdotool("key", "ctrl+s")
        screen.focus("^Save Preset$")
        screen.xdotool("key", "s", "o", "f", "t", "Return")
        screen.focus(FILTER)
        screen.xdotool("key", "alt+o")

        screen.focus(EXPORT)
        assert np.array_equal(screen.proof()[RIGHT], weaker[RIGHT])
        screen.xdotool("key", "alt+e")
        screen.focus(NAMING)
        screen.xdotool("key", "Return")
        screen.focus(FINISHED)
        screen.xdotool("key", "Return")
        reached("mapped")

        screen.focus(IMAGE_WINDOW)
        screen.xdotool("key", "ctrl+z")
        reached("undone")
        screen.focus(FILTER)
        assert np.array_equal(screen.proof()[RIGHT], weaker[RIGHT]), "the last settings are not remembered"
        screen.changed_by("alt+r")
        assert np.array_equal(screen.changed_by("alt+s", "Down")[RIGHT], weaker[RIGHT]), "the preset is not loaded"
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


def inks_in(path):
    with pikepdf.open(path) as pdf:
        ((_, image),) = pdf.pages[0].Resources.XObject.items()
        return np.frombuffer(image.read_bytes(), np.uint8).reshape(image.Height, image.Width, 4)


def dashed_rows(window):
    """Those of the proof in which black and white take turns."""
    steps = abs(np.diff(window[50:550, 200:600], axis=1)).min(-1)
    return np.flatnonzero((steps > 100).sum(1) > 70)


def test_a_first_dialog_shows_the_picture_and_takes_settings_while_it_compiles(machine, display):
    tifffile.imwrite(picture := machine.folder / "first.tif", draw_scene(600, 400))
    screen, empty = Screen(machine, display), machine.inside(machine.folder / "empty cache")
    with running_gimp(machine, display, "first_dialog", picture, printer="coated", GAMUTMAP_CACHE=empty) as gimp:
        screen.focus(FILTER)
        wait_for(lambda: len(workers(gimp)) == 2, 60)
        for worker in workers(gimp):  # So no proof can come.
            os.kill(worker, signal.SIGSTOP)
        screen.proof()
        screen.changed_by("alt+x", "ctrl+a", "2", "0", "Tab", part=SLIDERS, least=0.1)
        screen.xdotool("key", "Escape")
        wait_for(lambda: not workers(gimp), 60)


def contents_of(path):
    """All of a PDF that prints: each page's boxes, drawing and resources, and the output intent."""

    def plain(item):
        if isinstance(item, pikepdf.Stream | pikepdf.Dictionary):
            entries = {key: plain(value) for key, value in item.items() if key != "/Parent"}
            return entries, zlib.crc32(item.read_raw_bytes()) if isinstance(item, pikepdf.Stream) else None
        return [plain(each) for each in item] if isinstance(item, pikepdf.Array) else str(item)

    with pikepdf.open(path) as pdf:
        return [plain(page.obj) for page in pdf.pages], plain(pdf.Root.OutputIntents)


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    """Gives the command line's PDF."""

    def run(source, flags):
        output = tmp_path_factory.mktemp("command") / "wanted.pdf"
        assert main(["map", str(source), "-o", str(output), *flags.split()]) == 0
        return output

    return run


def test_pdfs_from_the_dialogs_are_the_command_lines(machine, display, mapped):
    folder, scene = machine.folder, draw_scene(1200, 800)
    for name in ("poster.tif", "foreign.tif"):
        tifffile.imwrite(folder / name, scene, resolution=(300, 300), resolutionunit="inch")
    (folder / "pages").mkdir()
    for name, left in (("1.png", 0), ("2.png", 200), ("10.png", 400)):
        Image.fromarray(scene[100:700, left : left + 800]).save(folder / "pages" / name, dpi=(300, 300))
    shop = "--preset print-shop --to newsprint"
    flags = f"{shop} --size 4x3in --border 2mm --dpi 240 --sharpen matte"
    inks = inks_in(mapped(folder / "poster.tif", flags))

    screen = Screen(machine, display)
    with running_gimp(machine, display, "interactive_pdf", folder / "poster.tif") as gimp:
        proofs = choose_a_printer(screen, gimp)
        export_a_cropped_page(screen, proofs, 255 - inks[..., [3, 3, 3]].astype(int))
        prepare_a_pdf(screen)
        wait_for((folder / "flyer.json").exists)
        prepare_a_book(screen)
        export_again(screen)
        wait_for((folder / "interactive_pdf.json").exists)

    assert (folder / "foreign.tif").read_bytes() == (folder / "poster.tif").read_bytes()
    anchor = record_in(folder / "to the shop.pdf").options.anchor
    # The picture is about 650 pixels wide on the screen, and was dragged to the right.
    assert [float(each) for each in anchor.split(",")] == pytest.approx([50 - 100 * CROP_DRAG / 650, 50], abs=0.3)
    cropped = mapped(folder / "poster.tif", f"{flags} --fit fill --anchor {anchor}")
    assert contents_of(folder / "to the shop.pdf") == contents_of(cropped)
    assert contents_of(folder / "again.pdf") == contents_of(cropped), "the image's own last export is forgotten"
    assert contents_of(folder / "flyer-newsprint.pdf") == contents_of(
        mapped(folder / "flyer.pdf", f"{shop} --brightness 4")
    )
    book = mapped(folder / "pages", "--preset print-on-demand --to uncoated")
    assert contents_of(folder / "pages-uncoated.pdf") == contents_of(book)
    report = machine.report("interactive_pdf")
    assert report["flyer"]["ready"]
    assert report["book"]["verdict"].startswith("The file")


def choose_a_printer(screen, gimp):
    """In the filter. Gives the proofs for the first printer and for the chosen one."""
    screen.focus(FILTER)
    screen.answer("shop")
    coated = screen.proof()
    stopped = list(workers(gimp))
    for worker in stopped:
        os.kill(worker, signal.SIGSTOP)
    screen.xdotool("key", "alt+p", "Down")
    wait_for(lambda: np.ptp(screen.look()[RIGHT], axis=-1).max() < 20, 30)  # The old printer's proof has gone.
    screen.xdotool("key", "Down")
    for worker in stopped:
        with suppress(ProcessLookupError):
            os.kill(worker, signal.SIGCONT)
    newsprint = screen.proof()
    assert abs(newsprint - coated)[RIGHT].mean() > 5
    screen.xdotool("key", "alt+o")
    return coated, newsprint


def export_a_cropped_page(screen, proofs, black_plate):
    screen.focus(EXPORT)
    coated, newsprint, shown = (np.ptp(each[RIGHT], axis=-1).mean() for each in (*proofs, screen.proof()))
    assert shown < newsprint + (coated - newsprint) / 4, "the filter's printer is forgotten"
    assert dashed_rows(screen.look()).size == 2, "a shop's page has no bleed"
    screen.xdotool("key", "alt+z", "End", "sleep", 1, "type", "\t4in\t3")
    screen.xdotool("key", "alt+o", "type", "2")  # With no unit.
    screen.tab("l")
    screen.xdotool("key", "alt+i", "ctrl+a", "type", "240")
    screen.tab("u")
    screen.xdotool("key", "alt+x", "Tab", "End", "alt+m", "Down", "Down", "alt+v", "End", "alt+1")

    def shows_the_black_plate():
        window = screen.look()
        place = place_in(black_plate, window)
        return place and np.array_equal(window[300:400, 60:800], black_plate[place[0] :, place[1] :][:100, 60:800])

    wait_for(shows_the_black_plate)
    screen.xdotool(
        "mousemove", "--window", screen.window, 300, 70, "mousemove_relative", 0, 20, "click", "--repeat", 2, 4
    )
    wait_for(lambda: 0.2 < np.diff(screen.look()[RIGHT], axis=1).any((0, 2)).mean() < 0.51)  # Each pixel is two.

    screen.tab("g")
    screen.xdotool("key", "alt+v", "Home", "alt+f")
    screen.proof()
    screen.changed_by("alt+i", "Right")
    screen.drag((300, 300), (300 + CROP_DRAG, 300))
    screen.xdotool("key", "alt+e")
    screen.name_file(NAMING, "foreign.tif")
    wait_for(lambda: screen.find(NAMING) or screen.xdotool("key", "space", "sleep", 1))  # It closes the refusal.
    screen.name_file(NAMING, "to the shop")
    screen.focus(FINISHED)
    screen.xdotool("key", "Return")


def export_again(screen):
    screen.focus(EXPORT)
    screen.proof()
    screen.xdotool("key", "alt+e")
    screen.name_file(NAMING, "again")
    screen.focus(FINISHED)
    screen.xdotool("key", "Return")


def prepare_a_pdf(screen):
    screen.focus(PREPARE)
    screen.xdotool("key", "ctrl+o")
    screen.name_file("^Add Files$", "flyer.pdf")
    screen.focus(PREPARE)
    screen.tab("u")
    screen.xdotool("key", "alt+i", "ctrl+a", "4", "Tab")  # The book, which is for another printer, must not keep it.
    make_the_files(screen)


def prepare_a_book(screen):
    screen.focus(PREPARE)
    screen.xdotool("key", "alt+w", "End", "ctrl+shift+o")
    screen.name_file("^Add a Folder$", "pages")
    screen.focus(PREPARE)
    first = screen.proof()
    assert abs(screen.changed_by("Next") - first)[RIGHT].mean() > 10, "it does not step to the next page"
    make_the_files(screen)


def make_the_files(screen):
    screen.focus(PREPARE)
    screen.proof()
    screen.xdotool("key", "alt+k")
    screen.focus(NAMING)
    screen.xdotool("key", "Return")
    screen.focus(FINISHED)
    screen.xdotool("key", "Return")
