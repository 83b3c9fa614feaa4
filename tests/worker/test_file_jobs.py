"""Prepare Files, the crop and the test strip, through the worker's own requests, against the command line."""

import os
import re
import sys
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pikepdf
import pytest
import tifffile
from PIL import Image
from printing import de2000, lab_of

from gamut_plugin import map_image, proof
from gamut_plugin.editor.client import EngineError, Worker
from gamut_plugin.editor.protocol import Failure, decode, encode
from gamut_plugin.editor.protocol.images import Export, Hold
from gamut_plugin.editor.protocol.jobs import CheckPrepare, FileJob, ListFolder, MakeStrip, Prepare
from gamut_plugin.editor.protocol.proofs import Look, Preview
from gamut_plugin.errors import GamutmapError
from gamut_plugin.worker.conversation import Session
from gamutmap.scene import draw_scene

SCENE = draw_scene(600, 400)
SQUARE = {"target": "coated", "size": "1x1in", "fit": "fill"}
VIEW = Look(width=300, height=200)


@pytest.fixture
def ask():
    session = Session()

    def answer(request):
        reply = session.answer(encode(request), lambda *_: None)
        if isinstance(reply, Failure):
            raise GamutmapError(reply.message)
        return decode(request.reply, encode(reply))

    return answer


@pytest.fixture
def pages(tmp_path):
    paths = [tmp_path / name for name in ("p1.png", "p2.png", "p10.png")]
    for path, pixels in zip(paths, (SCENE, SCENE[::-1], SCENE[:, ::-1]), strict=True):
        Image.fromarray(pixels).save(path, dpi=(300, 300))
    return list(map(str, paths))


def hold(rgb):
    rgba = np.dstack((rgb, np.full_like(rgb[..., 0], 255)))
    return Hold(width=rgb.shape[1], height=len(rgb), model="rgb", type="uint8", original=rgba.tobytes(), dpi=[300, 300])


def pixels_of(frame, side="after"):
    return np.frombuffer(getattr(frame, side), np.uint8).reshape(*frame.size[::-1], 3)


def difference(frame, full):
    """From a picture of the whole page, in dE2000. Both are blurred, as a draft is placed to the nearest pixel."""
    size = [side // 5 for side in frame.size]
    small = (
        np.asarray(Image.fromarray(each).resize(size, Image.Resampling.BICUBIC)) for each in (pixels_of(frame), full)
    )
    return de2000(*map(lab_of, small)).mean()


@pytest.mark.parametrize("page", [{}, {"border": "2mm,1mm,4mm,3mm"}, {"bleed": "2mm"}, {"size": "2x1in", "dpi": 240}])
@pytest.mark.parametrize("shift", [-1000, -23, 31])
def test_the_anchor_of_a_drag_puts_the_picture_where_it_was_dragged(ask, page, shift):
    ask(hold(SCENE))
    crop = ask(Preview(options=SQUARE | page, look=VIEW)).crop
    corner = crop.clamped([at + shift for at in crop.corner])
    assert corner != tuple(crop.corner)
    moved = ask(Preview(options=SQUARE | page | {"anchor": crop.anchor_for(corner)}, look=VIEW)).crop
    assert moved.corner == pytest.approx(corner, abs=1)


def test_a_picture_that_cannot_move_has_no_crop(ask):
    ask(hold(SCENE))
    assert ask(Preview(options=SQUARE | {"fit": "whole"}, look=VIEW)).crop is None
    assert ask(Preview(options=SQUARE | {"size": "3x2in"}, look=VIEW)).crop is None


@pytest.mark.parametrize(
    "page", [{"anchor": "40,50", "border": "1mm,1mm,5mm,1mm"}, {"anchor": "left", "dpi": 500, "brightness": 8}]
)
def test_a_draft_of_a_page_looks_like_the_proof_of_its_print(ask, page):
    ask(hold(SCENE))
    options = SQUARE | page
    frame = ask(Preview(options=options, look=replace(VIEW, width=150, height=100)))
    assert difference(frame, proof(SCENE, **options).pixels) < 1.5
    assert difference(frame, proof(SCENE, **options | {"anchor": "right"}).pixels) > 10


def test_the_ordinary_conversion_has_the_same_crop_and_none_of_the_tones(ask):
    ask(hold(SCENE))
    plain, bright, moved = (
        ask(Preview(options=SQUARE | more, look=replace(VIEW, compare="relative")))
        for more in ({}, {"brightness": 10}, {"anchor": "left"})
    )
    assert plain.before == bright.before != moved.before
    assert bright.grades != plain.grades


def test_a_layer_is_not_warned_of_a_printed_size(ask):
    for is_for_layer in (False, True):
        ask(replace(hold(SCENE), dpi=[40, 40], is_for_layer=is_for_layer))
        notes = ask(Preview(options={"target": "coated"}, look=VIEW)).notes
        assert any("too few pixels" in note for note in notes) != is_for_layer


def test_a_folder_gives_its_pages_in_order_and_names_what_it_leaves_out(ask, pages, tmp_path):
    (tmp_path / "cover.docx").touch()
    found = ask(ListFolder(path=str(tmp_path)))
    assert found.paths == pages
    assert [note.partition(":")[0] for note in found.notes] == ["cover.docx"]


def test_a_book_is_stepped_through_as_it_will_be_bound(ask, pages):
    Image.fromarray(SCENE[:, :300]).save(pages[0], dpi=(300, 300))
    options = {"target": "coated", "format": "pdf", "binding": "left", "bleed": "1mm", "size": "3x4cm", "pages": "1-4"}
    job = FileJob(files=pages, is_one_document=True)
    frames = [ask(Preview(options=options, look=VIEW, job=job, file=f, page=p)) for f, p in ((0, 0), (1, 0), (2, -1))]
    assert [each.job_page.label for each in frames] == ["Page 1 of 5", "Page 2 of 5", "Page 5 of 5"]
    assert [each.folds[0] == 0 for each in frames] == [True, False, True]
    assert [any("left out" in note for note in each.notes) for each in frames] == [False, False, True]


def test_a_picture_that_is_saved_again_is_read_again(ask, pages):
    request = Preview(options={"target": "coated"}, look=VIEW, job=FileJob(files=pages[:1]))
    before = ask(request)
    Path(pages[1]).replace(pages[0])
    os.utime(pages[0], (1, 1))
    assert ask(request).after != before.after


def test_the_sheet_is_shown_as_it_is_written_with_each_pictures_own_crop(ask, pages, tmp_path):
    job = FileJob(files=pages, anchors={pages[1]: {"1": "left"}}, is_one_document=True)
    options, sheet = SQUARE | {"sheet": "7x7cm"}, tmp_path / "sheet.tif"
    frame = ask(Preview(options=options, look=replace(VIEW, show="sheet"), job=job, file=2))
    ask(Prepare(job=job, options=options, output=str(sheet)))
    ask(Prepare(job=replace(job, anchors={}), options=options, output=str(tmp_path / "centred.tif")))
    assert frame.sheets == "One sheet of 7x7cm holds 3 pieces."
    assert difference(frame, proof(sheet, "coated").pixels) < 2
    assert difference(frame, proof(tmp_path / "centred.tif", "coated").pixels) > 3


def test_a_pdf_is_drafted_and_then_shown_as_it_is_converted(ask, tmp_path):
    with pikepdf.new() as pdf:
        pdf.add_blank_page(page_size=(72, 48)).Contents = pdf.make_stream(
            b"0 0 1 rg 0 0 36 48 re f 0 0 0 1 k 40 10 20 20 re f"
        )
        pdf.save(path := tmp_path / "art.pdf")
    request = Preview(options={"target": "coated", "format": "pdf"}, look=VIEW, job=FileJob(files=[str(path)]))
    draft, exact = ask(request), ask(replace(request, look=replace(VIEW, exact=True)))
    assert (draft.is_draft, exact.is_draft) == (True, False)
    assert np.frombuffer(exact.inks, np.uint16).reshape(200, 300, 4)[120, 210].tolist() == [0, 0, 0, 65535]
    assert difference(exact, proof(path, "coated").pixels) < 0.5


def test_separate_files_have_their_own_crops_and_one_bad_file_spoils_no_other(ask, pages, tmp_path):
    (tmp_path / "torn.png").write_bytes(Path(pages[0]).read_bytes()[:200])
    job = FileJob(files=[*pages[:2], str(tmp_path / "torn.png")], anchors={pages[0]: {"1": "12.5,50"}})
    done = ask(Prepare(job=job, options=SQUARE, output=str(tmp_path / "out")))
    for output, page, anchor in zip(done.outputs, pages[:2], ("12.5,50", None), strict=True):
        assert np.array_equal(tifffile.imread(output), map_image(page, **SQUARE, anchor=anchor).pixels)
    assert not done.is_ready
    assert done.verdict == "Some of the files could not be prepared."
    assert ["torn.png" in failure for failure in done.failures] == [True]


def test_the_verdict_gives_the_preflights_warnings(ask, pages, tmp_path):
    options = {"target": "coated", "size": "A4"}
    done = ask(Prepare(job=FileJob(files=pages[:1]), options=options, output=str(tmp_path / "a.pdf")))
    assert done.is_ready
    assert done.verdict == "The file is ready, but read this first."
    assert ["too few pixels" in each for each in (*done.findings, *done.details)].count(True) == 1
    assert "too few pixels" in done.findings[0]


@pytest.mark.parametrize(("spine", "has_doubts"), [("0.5in", False), ("1mm", True)])
def test_an_export_says_whether_it_needs_a_second_look(ask, tmp_path, spine, has_doubts):
    ask(hold(SCENE))
    options = {"target": "coated", "size": "0.5x1in", "spine": spine}
    assert ask(Export(path=str(tmp_path / "cover.tif"), options=options)).has_doubts == has_doubts


def test_an_objection_names_the_setting_that_mends_it(ask, pages, tmp_path):
    Image.fromarray(SCENE[:, :300]).save(narrow := tmp_path / "narrow.png")
    request = Prepare(
        job=FileJob(files=[*pages[:2], str(narrow)]), options={"target": "coated"}, output=str(tmp_path / "a.pdf")
    )
    done = ask(request)
    assert (done.is_ready, done.verdict) == (False, "The file is not ready to send.")
    assert done.findings[0].endswith("Go back, and set --size.")
    assert ask(replace(request, options={"target": "coated", "size": "1x1in"}, force=True)).is_ready


def test_only_earlier_print_files_may_be_replaced(ask, pages, tmp_path):
    job = FileJob(files=pages[:2])
    check = CheckPrepare(job=job, options=SQUARE, output=str(tmp_path))
    assert ask(check).paths == []
    outputs = ask(Prepare(job=job, options=SQUARE, output=str(tmp_path))).outputs
    assert ask(check).paths == outputs
    tifffile.imwrite(outputs[1], SCENE)
    with pytest.raises(GamutmapError, match="may be an original"):
        ask(check)
    with pytest.raises(GamutmapError, match="is an input"):
        ask(CheckPrepare(job=FileJob(files=outputs[:1]), options=SQUARE, output=outputs[0]))


@pytest.mark.parametrize("is_held", [True, False])
def test_a_strip_is_the_command_lines_but_for_its_captions(ask, pages, tmp_path, gamutmap, is_held):
    ask(hold(SCENE))
    job = None if is_held else FileJob(files=pages[::-1])
    path, options = tmp_path / "strip.tif", {"target": "coated", "sheet": "A3"}
    ask(MakeStrip(path=str(path), options=options, sheet="9x6cm", vary={"brightness": ["0", "9"]}, job=job, file=2))
    assert gamutmap(f"strip {pages[0]} --to coated --sheet 9x6cm --vary brightness=0,9 -o {tmp_path}/own.tif")[0] == 0
    ours, theirs = tifffile.imread(path), tifffile.imread(tmp_path / "own.tif")
    differs = (ours != theirs).any(-1)
    assert differs.any()
    assert not (ours | theirs)[differs][:, :3].any(), "they differ in more than black lettering on bare paper"


def test_a_dragged_crop_does_not_choose_the_strips_part(ask, tmp_path):
    ask(hold(SCENE))
    options = {"target": "coated", "size": "8x8in", "fit": "fill", "anchor": "20,50"}
    request = MakeStrip(path=str(tmp_path / "a.tif"), options=options, sheet="9x6cm", vary={"brightness": ["0", "9"]})

    def across(**changes):
        return int(re.search(r"around (\d+)% across", " ".join(ask(replace(request, **changes)).notes))[1])

    assert across(part="right") > 80
    assert across(part="20,50") == pytest.approx(20, abs=2)
    assert across() != across(part="20,50")


def test_cancel_leaves_no_part_of_a_book(pages, tmp_path):
    request = Prepare(job=FileJob(files=pages * 40), options={"target": "coated"}, output=str(tmp_path / "out/a.pdf"))
    (tmp_path / "out").mkdir()
    with Worker(sys.executable) as worker, pytest.raises(EngineError):
        worker.ask(
            request, lambda stage, _: stage.startswith("Mapping") and threading.Thread(target=worker.cancel).start()
        )
    assert not list((tmp_path / "out").iterdir())
