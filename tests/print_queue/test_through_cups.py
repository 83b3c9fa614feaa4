"""`gamutmap print`, through a real CUPS server and its filters, as far as the raster that a driver is given."""

import socket

import numpy as np
import pytest
from cups_server import DPI, MARGIN, running_cups
from drawn_pdfs import draw_pdf
from PIL import Image

from gamut_plugin import PictureError, PrinterError, SettingError, map_files, map_image, print_files
from gamut_plugin.print_queue import cups as adapter
from gamut_plugin.print_queue.jobs import FinishedFiles
from gamut_plugin.print_queue.ticket import Ticket
from gamutmap.cli import main

PRESS = "-o&$(press)"
NOISE = np.random.default_rng(0).integers(0, 256, (100, 150, 3), "u1")
PAGE = {"size": "4x6in", "border": "0.5in", "dpi": DPI}


@pytest.fixture(scope="module")
def server():
    with running_cups() as running:
        yield running


@pytest.fixture(autouse=True)
def only_that_server(server, monkeypatch, tmp_path):
    for name, value in server.variables.items():
        monkeypatch.setenv(name, value)
    for name in ("PRINTER", "LPDEST"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)


def on_paper(pixels):
    """Upright, and without the margins, which the raster leaves out."""
    return (np.rot90(pixels, -1) if pixels.shape[1] > pixels.shape[0] else pixels)[MARGIN:-MARGIN, MARGIN:-MARGIN]


def test_each_picture_arrives_unchanged_on_paper_of_its_size(server, capsys):
    names = ["wide $(true); 'é'.png", "tall.png"]
    for name, pixels in zip(names, (NOISE, NOISE.transpose(1, 0, 2)), strict=True):
        Image.fromarray(pixels).save(name)
    flags = ["--to", "inkjet", "--size", "4x6in", "--border", "0.5in", "--dpi", "144"]
    assert main(["print", *names, *flags, "-O", "mediatype=Glossy Paper"]) == 0
    job, said = capsys.readouterr()
    for name, (pixels, *settings) in zip(names, server.printed(), strict=True):
        np.testing.assert_array_equal(pixels, on_paper(map_image(name, "inkjet", **PAGE).pixels))
        assert settings == ["Glossy", "U"]
    assert any(line.startswith(job.strip() + " ") for line in server.jobs())
    assert "Media Type is Glossy Paper (-O MediaType=Glossy)" in said
    assert "cannot reach" not in said


@pytest.mark.parametrize("target", ["coated", "AdobeRGB"])
def test_values_arrive_unchanged_whatever_the_queues_own_defaults(server, target):
    job = print_files(NOISE, target, "relative", printer=PRESS, copies=2, **PAGE)
    expected = on_paper(map_image(NOISE, target, "relative", **PAGE).pixels)
    assert [np.array_equal(pixels, expected) for pixels, *_ in server.printed()] == [True, True]
    assert (job.printer, job.paper, job.pages) == (PRESS, "4x6", 1)


def test_a_small_picture_keeps_its_size_in_the_middle_of_the_usual_paper(server):
    Image.fromarray(NOISE).save("small.tif", dpi=(DPI, DPI))
    assert print_files("small.tif", "inkjet", "relative", printer="photo printer (attic)").paper == "5x7"
    expected = np.full((7 * DPI, 5 * DPI, 3), 255, "u1")
    expected[429:579, 310:410] = np.rot90(map_image("small.tif", "inkjet", "relative").pixels, -1)
    np.testing.assert_array_equal(server.printed()[0][0], on_paper(expected))


def test_sheets_and_finished_files_arrive_as_the_same_raster(server, tmp_path):
    Image.fromarray(NOISE).save("a.png")
    sheet = {"size": "1x1.5in", "dpi": DPI, "sheet": "4x6in", "copies": 10, "gap": "0.25in"}
    assert print_files("a.png", "inkjet", "relative", **sheet).pages == 2
    direct = [pixels for pixels, *_ in server.printed()]
    piece = map_image("a.png", "inkjet", "relative", size="1x1.5in", dpi=DPI).pixels
    assert {*map(bytes, direct[0].reshape(-1, 3))} == {*map(bytes, piece.reshape(-1, 3)), b"\xff\xff\xff"}

    map_files("a.png", "inkjet", "relative", output="sheets.pdf", **sheet)
    page = map_image(NOISE, "inkjet", "relative", **PAGE)
    page.save("page.tif")
    FinishedFiles([tmp_path / "sheets.pdf", tmp_path / "page.tif"]).send(Ticket.of(None, "rgb", None))
    as_they_are = server.printed()
    job = print_files(["sheets.pdf", "page.tif"], "inkjet")
    assert not any("cannot reach" in note for note in job.notes)
    for (pixels, *_), expected in zip(
        as_they_are + server.printed(), [*direct, on_paper(page.pixels)] * 2, strict=True
    ):
        np.testing.assert_array_equal(pixels, expected)


def test_chosen_pages_of_another_programs_pdf_keep_their_black_and_their_size(server, tmp_path):
    draw_pdf(tmp_path / "other.pdf", "1 0 0 rg 0 0 72 72 re f", "0 0 0 1 k 0 18 72 36 re f")
    print_files("other.pdf", "coated", printer=PRESS, pages=2, driver_options={"media": "iso_a4_210x297mm"})
    ((pixels, *_),) = server.printed()
    assert not pixels[..., :3].any()
    assert abs((pixels[..., 3] == 255).sum() / (DPI * DPI / 2) - 1) < 0.03  # An edge may touch one more pixel.


def test_a_picture_that_runs_into_the_margins_is_told_how_to_keep_it(server):
    job = print_files(NOISE, "inkjet", "relative", size="4x6in")
    assert any("3.2 mm" in note and "--border of 4mm" in note and "media=4x6.FullBleed" in note for note in job.notes)
    server.printed()


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ({"printer": "foto"}, PrinterError, "no printer 'foto'.*photo"),
        ({"size": "6x8in"}, PrinterError, r"203 x 152 mm, and does not fit 5x7.*--size 127x178mm.*media=A4"),
        ({"size": "A4", "bleed": "3mm"}, PrinterError, "does not fit"),
        ({"size": "5x7in", "marks": True}, PrinterError, "does not fit"),
        ({"size": "1x1in", "sheet": "A3"}, PrinterError, "the sheet is 297 x 420 mm"),
        ({"size": "5x7in", "driver_options": ["media=4x6in"]}, PrinterError, "does not fit 4x6 "),
        ({"driver_options": "media=A3"}, SettingError, "no paper 'A3'"),
        ({"driver_options": {"MediaTyp": "Glossy"}}, SettingError, "Did you mean 'MediaType'"),
        ({"driver_options": {"MediaType": "Plain scaling=50"}}, SettingError, r"It takes Plain \(Plain Paper\)"),
        ({"driver_options": {"fit-to-page": True}}, SettingError, "would scale"),
        ({"driver_options": {"ColorModel": "Gray"}}, SettingError, "would convert"),
        ({"driver_options": ["-d other"]}, SettingError, "KEY=VALUE"),
        ({"target": "coated"}, PrinterError, "takes no CMYK"),
        ({"result": "rgb"}, SettingError, "for a lab"),
    ],
)
def test_what_cannot_print_right_is_refused_before_any_mapping(server, given, error, words):
    before = server.jobs()
    with pytest.raises(error, match=words):
        print_files(NOISE, **{"target": "inkjet"} | given, progress=lambda stage, _: pytest.fail(stage))
    assert server.jobs() == before


def test_one_bad_picture_stops_the_whole_job(server):
    Image.fromarray(NOISE).save("good.png")
    Image.new("CMYK", (9, 9)).save("untagged.tif")
    before = server.jobs()
    with pytest.raises(Exception, match=r"untagged\.tif.*Nothing was printed"):
        print_files(["good.png", "untagged.tif"], "inkjet", "relative")
    with pytest.raises(PictureError, match=r"missing\.png does not exist"):
        print_files(["good.png", "missing.png"], "inkjet")
    assert server.jobs() == before


def test_a_service_that_is_stopped_or_missing_is_named(gamutmap, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("CUPS_SERVER", f"127.0.0.1:{closed.getsockname()[1]}")
        status, _, said = gamutmap("print a.png --to inkjet")
    assert (status, "CUPS, does not answer at 127.0.0.1" in said) == (1, True)
    monkeypatch.setattr(adapter, "_LIBRARY", "libcups-absent.so")
    adapter._library.cache_clear()
    assert "CUPS, which is not installed" in gamutmap("print a.png --to inkjet")[2]
