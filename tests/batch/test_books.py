"""Pictures to a PDF, read back by pikepdf, Ghostscript and poppler."""

import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pikepdf
import pytest
import tifffile
from PIL import Image, PngImagePlugin
from printing import profile_path

from gamut_plugin import PictureError, SettingError, map_files, map_image
from gamut_plugin.engine import pipeline
from gamut_plugin.framework import build_method
from gamut_plugin.pdf import image_store

PAGE = {"size": "1x1.5in", "bleed": "0.1in"}


@pytest.fixture(autouse=True)
def pages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pages").mkdir()
    for seed, name in enumerate(["page 1", "Page 2", "page 10"]):
        pixels = np.random.default_rng(seed).integers(0, 256, (6, 4, 3), "u1")
        Image.fromarray(pixels).resize((200, 300), Image.Resampling.BICUBIC).save(f"pages/{name}.png")


def book(inputs="pages", target="coated", output="book.pdf", **options):
    return map_files(inputs, target, "hpminde", output=output, **options)


def pixels_in(path):
    with pikepdf.open(path) as pdf:
        return [
            np.vstack(
                [np.asarray(pikepdf.PdfImage(image).as_pil_image()) for _, image in page.Resources.XObject.items()]
            )
            for page in pdf.pages
        ]


def test_a_folder_becomes_pdf_x_1a_in_natural_order_with_the_tiffs_pixels():
    results = book(**PAGE)
    assert [(each.input.stem, each.output.name) for each in results] == [
        (name, "book.pdf") for name in ("page 1", "Page 2", "page 10")
    ]
    for result, pixels in zip(results, pixels_in("book.pdf"), strict=True):
        np.testing.assert_array_equal(pixels, map_image(result.input, "coated", "hpminde", **PAGE).pixels)
    with pikepdf.open("book.pdf", attempt_recovery=False) as pdf:
        (intent,) = pdf.Root.OutputIntents
        assert (intent.S, intent.DestOutputProfile.N) == ("/GTS_PDFX", 4)
        assert intent.DestOutputProfile.read_bytes() == profile_path("coated").read_bytes()
        assert (pdf.pdf_version, pdf.docinfo.GTS_PDFXConformance) == ("1.3", "PDF/X-1a:2001")
        assert (pdf.docinfo.Trapped, len(pdf.trailer.ID), pdf.check_pdf_syntax()) == ("/False", 2, [])
        for page in pdf.pages:
            assert [*map(float, page.TrimBox)] == [7.2, 7.2, 79.2, 115.2]
            assert [*map(float, page.BleedBox)] == [*map(float, page.MediaBox)] == [0, 0, 86.4, 122.4]
    assert sorted(path.name for path in Path().iterdir()) == ["book.pdf", "pages"]


@pytest.mark.skipif(not (shutil.which("gs") and shutil.which("pdfimages")) and not os.environ.get("CI"), reason="no gs")
@pytest.mark.parametrize("band_bytes", [2**30, 10_000])
def test_ghostscript_and_poppler_draw_the_files_own_inks(monkeypatch, band_bytes):
    monkeypatch.setattr(image_store, "_MOST_BYTES", band_bytes)
    mapped = map_image("pages/page 1.png", "coated", "hpminde", **PAGE, dpi=400)
    mapped.save("one.pdf")
    with pikepdf.open("one.pdf") as pdf:
        assert (len(pdf.pages[0].Resources.XObject) > 1) == (band_bytes == 10_000)
    subprocess.run(["gs", "-q", "-sDEVICE=tiff32nc", "-r400", "-o", "gs.tif", "one.pdf"], check=True)
    np.testing.assert_array_equal(tifffile.imread("gs.tif"), mapped.pixels)
    subprocess.run(["pdfimages", "-tiff", "one.pdf", "poppler"], check=True)
    bands = [tifffile.imread(path) for path in sorted(Path().glob("poppler-*"))]
    np.testing.assert_array_equal(np.vstack(bands), mapped.pixels)


def test_named_pictures_keep_their_order_and_may_repeat_and_are_a_series(monkeypatch):
    find, seen = pipeline.find_mapper, []
    monkeypatch.setattr(pipeline, "find_mapper", lambda name: lambda job: seen.append(job.is_series) or find(name)(job))
    book(["pages/page 10.png", "pages/page 1.png", "pages/page 10.png"])
    first, second, third = pixels_in("book.pdf")
    assert (first == third).all() and (first != second).any()
    book("pages/page 1.png", force=True)
    assert seen == [True, True, True, False]


@pytest.mark.parametrize("asked", [{}, {"output": "out", "format": "pdf"}])
def test_a_tiff_gives_all_its_pages(asked):
    first, *others = (Image.open(f"pages/{name}.png") for name in ("page 1", "Page 2", "page 10"))
    first.save("all.tif", save_all=True, append_images=others, compression="tiff_lzw")
    (result,) = book("all.tif", **asked)
    book(output="each.pdf")
    np.testing.assert_array_equal(pixels_in(result.output), pixels_in("each.pdf"))
    assert result.notes[-1] == "Its 3 pages are all in the PDF."


def test_pages_in_a_shells_order_are_pointed_out():
    def notes(*names):
        return " ".join(book([f"pages/{name}.png" for name in names], force=True)[-1].notes)

    assert "order 1, 10, 2" in notes("page 1", "page 10", "Page 2")
    assert "order" not in notes("page 1", "Page 2", "page 10")


def test_a_finished_page_keeps_its_inks_and_its_trim():
    mapped = map_image("pages/page 1.png", "coated", "hpminde", **PAGE)
    mapped.save("finished.tif")
    book("finished.tif")
    np.testing.assert_array_equal(pixels_in("book.pdf")[0], mapped.pixels)
    with pikepdf.open("book.pdf") as pdf:
        assert [*map(float, pdf.pages[0].TrimBox)] == [7.2, 7.2, 79.2, 115.2]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a name have any bytes")
def test_names_that_are_not_utf_8_make_books_and_batches_and_a_rerun_counts_only_the_pictures(gamutmap):
    Path("pages/page 1.png").rename(os.fsdecode(b"pages/caf\xe9.png"))
    (first, *_) = book(output=os.fsdecode(b"caf\xe9 noir.pdf"))
    with pikepdf.open(io.BytesIO(first.output.read_bytes())) as pdf:
        assert str(pdf.docinfo.Title) == "caf noir"
    for format_ in ("tiff", "pdf"):
        assert book(output=None, format=format_)[0].output.is_file()
        assert {each.status for each in book(output=None, format=format_)} == {"kept", "skipped"}
    assert "Of 3 pictures: 3 done before. " in gamutmap("map pages --to coated --method hpminde --json")[2]


def test_x_4_is_chosen_where_the_profile_needs_it():
    version_4 = bytearray(profile_path("coated").read_bytes())
    version_4[8:10] = 4, 0x30
    Path("four.icc").write_bytes(version_4)
    for target, asked in [("four.icc", None), ("inkjet", None), ("coated", "4")]:
        book("pages/page 1.png", target, force=True, pdf_x=asked)
        with pikepdf.open("book.pdf") as pdf:
            xmp = pdf.open_metadata()
            assert (pdf.pdf_version, xmp.pdfx_status, xmp["pdf:Trapped"]) == ("1.6", "PDF/X-4", "False")
            assert all(xmp[f"xmpMM:{key}"] for key in ("DocumentID", "VersionID", "RenditionClass"))
            assert pikepdf.models.metadata.decode_pdf_date(pdf.docinfo.ModDate).isoformat() == xmp["xmp:ModifyDate"]
    for target, cause in [("four.icc", "ICC version 4"), ("inkjet", "RGB printer"), ("sRGB", "printer's own values")]:
        with pytest.raises(SettingError, match=cause):
            book(target=target, output="other.pdf", pdf_x="1a")


def test_an_rgb_result_is_an_ordinary_pdf_and_each_page_has_its_space():
    map_image("pages/page 1.png", "AdobeRGB", "hpminde").save("wide.png")
    results = book(["wide.png", "pages/page 1.png"], result="rgb")
    assert "ordinary PDF" in results[-1].notes[-1]
    with pikepdf.open("book.pdf") as pdf:
        assert "/GTS_PDFXVersion" not in pdf.docinfo
        spaces = [image.ColorSpace[1].read_bytes() for page in pdf.pages for _, image in page.Resources.XObject.items()]
    assert spaces[0] == Image.open("wide.png").info["icc_profile"] != spaces[1]


def test_transparency_goes_on_paper_before_the_mapping():
    Image.new("RGBA", (8, 8), (0, 0, 255, 153)).save("clear.png")
    assert "no transparency" in book("clear.png")[0].notes[0]
    expected = map_image(np.full((8, 8, 3), (102, 102, 255), "u1"), "coated", "hpminde").pixels
    np.testing.assert_array_equal(pixels_in("book.pdf")[0], expected)


@pytest.mark.parametrize("title", ["Café (draft 2) [final]", "a) b\\(c <&> 猫"])
def test_a_title_stays_text(title):
    book("pages/page 1.png", output=f"{title}.pdf")
    with pikepdf.open(f"{title}.pdf") as pdf:
        assert str(pdf.docinfo.Title) == pdf.open_metadata()["dc:title"] == title


@pytest.mark.parametrize(("metadata", "title", "author"), [(None, "Fête (1)", "Zoë"), ("none", "book", None)])
def test_one_picture_gives_the_pdf_its_title_and_author(metadata, title, author):
    text = PngImagePlugin.PngInfo()
    text.add_itxt("Title", "Fête (1)")
    text.add_itxt("Author", "Zoë")
    Image.new("RGB", (8, 8)).save("titled.png", pnginfo=text)
    book("titled.png", metadata=metadata)
    with pikepdf.open("book.pdf") as pdf:
        assert (pdf.docinfo.Title, pdf.docinfo.get("/Author")) == (title, author)


@pytest.mark.parametrize("bad", ["cut.png", "missing.png"])
def test_a_failed_page_is_named_and_leaves_the_earlier_pdf_alone(gamutmap, bad):
    Path("cut.png").write_bytes(Path("pages/page 1.png").read_bytes()[:3000])
    Path("book.pdf").write_text("earlier")
    status, output, said = gamutmap(f"map pages {bad} --to coated --method hpminde -o book.pdf --force")
    assert (status, output, said.count(f"gamutmap: {bad}")) == (1, "", 1)
    assert Path("book.pdf").read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["book.pdf", "cut.png", "pages"]


@pytest.mark.parametrize("room", [0.1, 0.95])
def test_a_full_disk_leaves_nothing_whether_the_pages_or_the_whole_meet_it(room):
    resource = pytest.importorskip("resource")
    book()
    limits, size = resource.getrlimit(resource.RLIMIT_FSIZE), Path("book.pdf").stat().st_size
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(room * size), limits[1]))
    try:
        results = book(output="second.pdf")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert all("second.pdf cannot be written: File too large" in each.error for each in results)
    assert sorted(path.name for path in Path().iterdir()) == ["book.pdf", "pages"]


def test_a_folders_finished_pages_and_pdfs_are_pages_and_whatever_is_left_out_is_named(gamutmap):
    map_image("pages/page 1.png", "coated", "hpminde").save("pages/page 3.tif")
    book("pages/Page 2.png", output="pages/page 4.pdf")
    book(["pages/page 1.png", "pages/Page 2.png"], output="pages/draft.pdf")
    Path("pages/more").mkdir()
    for name in ("page 1.kra", "page 5.svg", "page 1.png.xmp", "page 1.kra~", "Thumbs.db"):
        Path("pages", name).write_text("no picture")
    Image.open("pages/page 10.png").save("pages/page 10.jpg")
    for _ in range(2):  # The second time, the book itself is in the folder.
        results = book(output="pages/book.pdf", force=True)
        pages = ["page 1.png", "Page 2.png", "page 3.tif", "page 4.pdf", "page 10.jpg", "page 10.png"]
        assert [each.input.name for each in results if each.status == "mapped"] == pages
        assert len(pixels_in("pages/book.pdf")) == len(pages)
    said = gamutmap("map pages --to coated --method hpminde -o pages/book.pdf --force")[2]
    assert "page 1.kra: It was left out" in said
    doubts = said.partition("second look")[2]
    assert all(name in doubts for name in ("draft.pdf", "more", "page 5.svg", "page 3.tif", "page 10.jpg"))


def test_a_folder_with_no_page_is_refused():
    Path("other").mkdir()
    Path("other/1.svg").touch()
    (result,) = book("other")
    assert result.status == "failed" and "1.svg" in result.error and not Path("book.pdf").exists()


@pytest.mark.parametrize("target", ["coated", "sRGB"])
def test_black_and_white_takes_one_bit_and_reads_back(target):
    is_white = np.random.default_rng(0).random((700, 403)) > 0.1
    Image.fromarray(is_white).save("text.tif", dpi=(600, 600))
    book("text.tif", target)
    with pikepdf.open("book.pdf") as pdf:
        assert [image.BitsPerComponent for _, image in pdf.pages[0].Resources.XObject.items()] == [1]
    book("book.pdf", target, output="again.pdf")
    np.testing.assert_array_equal(pixels_in("again.pdf"), pixels_in("book.pdf"))
    if target == "coated" and shutil.which("gs"):
        subprocess.run(["gs", "-q", "-sDEVICE=tiff32nc", "-r600", "-o", "gs.tif", "book.pdf"], check=True)
        np.testing.assert_array_equal(tifffile.imread("gs.tif"), ~is_white[..., None] * [0, 0, 0, 255])


def test_one_grey_pixel_at_the_end_keeps_all_eight_bits():
    grey = (np.random.default_rng(0).random((700, 403)) > 0.1) * np.uint8(255)
    grey[-1, -1] = 128
    mapped = map_image(grey[..., None], "coated", "hpminde", grey="black")
    mapped.save("grey.pdf")
    np.testing.assert_array_equal(pixels_in("grey.pdf")[0], mapped.pixels)


@pytest.mark.parametrize(("metadata", "author"), [(None, None), ("all", "Zoë")])
def test_a_book_does_not_take_its_author_from_its_first_photograph(metadata, author):
    text = PngImagePlugin.PngInfo()
    text.add_itxt("Author", "Zoë")
    Image.open("pages/page 1.png").save("pages/page 0.png", pnginfo=text)
    book(metadata=metadata)
    with pikepdf.open("book.pdf") as pdf:
        assert pdf.docinfo.get("/Author") == author


def test_a_programs_own_method_gets_the_standard_that_it_asks_for():
    method = build_method(g=lambda low, destination: low)
    map_files("pages/page 1.png", "coated", method, output="one.pdf", pdf_x="4")
    map_image("pages/page 1.png", "coated", method, pdf_x="4").save("two.pdf")
    for name in ("one.pdf", "two.pdf"):
        with pikepdf.open(name) as pdf:
            assert pdf.docinfo.GTS_PDFXVersion == "PDF/X-4"


def test_the_command_says_the_size_once_and_leaves_out_a_folders_results(gamutmap):
    map_files("pages/page 1.png", "coated", "hpminde")
    line = "map pages --to newsprint --to coated --method hpminde --size 1x1.5in -o book.pdf"
    status, output, said = gamutmap(line)
    assert (status, output, said.count("It prints at 25 x 38 mm (1 x 1.5 in), at 200 dpi.")) == (0, "book.pdf\n", 1)
    assert "Of 3 pictures: 3 mapped. Besides, 1 skipped" in said and "Only the last --to is used: coated" in said
    assert "already exists" in gamutmap(line)[2]
    assert [json.loads(each)["status"] for each in gamutmap(f"{line} --force --json")[1].splitlines()].count(
        "mapped"
    ) == 3


def test_without_a_name_each_picture_gets_a_pdf_and_a_rerun_keeps_them():
    assert {each.status for each in book(output="out", format="pdf")} == {"mapped"}
    Path("out/page 1-coated.pdf").write_bytes(Path("out/page 1-coated.pdf").read_bytes()[:-200])
    assert [each.status for each in book(output="out", format="pdf")] == ["failed", "kept", "kept"]


def test_a_page_of_another_size_is_pointed_out_and_one_too_long_is_refused():
    Image.open("pages/page 1.png").rotate(90, expand=True).save("wide.png")
    assert "not the size of the first" in book(["pages/page 1.png", "wide.png"])[1].notes[-1]
    with pytest.raises(PictureError, match="limit is 200"):
        map_image("wide.png", "coated", "hpminde", size="6x4m").save("long.pdf")
