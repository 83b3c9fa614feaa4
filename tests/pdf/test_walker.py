import io

import numpy as np
import pikepdf
import pytest
from converted_pdfs import edited
from drawn_pdfs import draw_pdf
from pikepdf import Array, Dictionary, Name
from random_pages import garbled_page, random_page

from gamut_plugin.errors import PictureError
from gamut_plugin.pdf.opening import opened
from gamut_plugin.pdf.redrawing import Redrawer
from gamut_plugin.pdf.rendering import rendering
from gamut_plugin.pdf.walker import marks_of

PAGE = 0, 0, 72, 72
TEXT = (
    "BT /Helvetica 9 Tf 11 TL 2 Tc 3 60 Td (one ) Tj (two) Tj T* 80 Tz [(th) 200 (ree)] TJ 4 1 (a b) \" 3 Ts (c) ' ET",
    "BT /Helvetica 60 Tf 7 Tr 5 10 Td (A) Tj (B) Tj ET 1 0 0 rg 0 0 72 30 re f BT /Helvetica 9 Tf 0 Tr (C) Tj ET",
    "q 40 0 0 40 9 9 cm BI /W 2 /H 1 /BPC 8 /CS [/I /RGB 1 <ff000000ff00>] /F /AHx ID 0001> EI Q",
)


def drawn(pdf_bytes, index):
    with rendering(pdf_bytes) as renderer:
        return renderer.draw(index, (144, 144)).astype(int)


def redrawn(*pages):
    with pikepdf.new() as pdf:
        for marks in pages:
            Redrawer(pdf).page(marks, PAGE)
        pdf.save(data := io.BytesIO())
    return data.getvalue()


def test_marks_that_are_drawn_again_give_the_same_page(tmp_path):
    path = draw_pdf(tmp_path / "a.pdf", *TEXT, *(random_page(seed, inks=seed % 2) for seed in range(20)))
    with opened(path) as file:
        again = redrawn(*(marks_of(file, index) for index in range(len(file.pages))))
        for index in range(len(file.pages)):
            is_different = np.abs(drawn(again, index) - drawn(path.read_bytes(), index)).max(2) > 30
            assert is_different.mean() < 0.01, index  # pdfium rounds an upright clip to whole pixels.


def test_no_mark_paints_outside_its_box(tmp_path):
    with opened(draw_pdf(tmp_path / "a.pdf", *TEXT, *(random_page(seed) for seed in range(5)))) as file:
        marks = [mark for index in range(len(file.pages)) for mark in marks_of(file, index)]
        pages = redrawn(*([mark] for mark in marks))
    for index, mark in enumerate(marks):
        rows, columns = np.nonzero(drawn(pages, index)[::-1].min(2) < 255)
        if len(rows):
            assert np.all(np.array([columns.min(), rows.min()]) / 2 >= np.array(mark.box[:2]) - 1)
            assert np.all(np.array([columns.max(), rows.max()]) / 2 <= np.array(mark.box[2:]) + 1)


def test_a_garbled_page_gives_sound_marks_or_a_refusal(tmp_path):
    count, read = 150, 0
    with opened(draw_pdf(tmp_path / "a.pdf", *map(garbled_page, range(count)))) as file:
        for index in range(count):
            try:
                marks = marks_of(file, index)
            except PictureError as error:
                assert "damaged" in str(error), index
                continue
            read += 1
            assert all(np.isfinite([*mark.box, *mark.state.matrix]).all() for mark in marks)
            with pikepdf.open(io.BytesIO(redrawn(marks))) as again:
                steps = [
                    str(each.operator) for each in pikepdf.parse_content_stream(again.pages[0].Resources.XObject.Page)
                ]
                assert (steps.count("q"), steps.count("BT")) == (steps.count("Q"), steps.count("ET"))
    assert read > 0.8 * count


def test_a_run_of_text_starts_where_the_last_one_ended(tmp_path):
    with opened(draw_pdf(tmp_path / "a.pdf", "BT /Squares 10 Tf 2 Tc 50 Tz [(aa) -500] TJ (a) Tj ET")) as file:
        assert marks_of(file, 0)[1].run.matrix[4] == pytest.approx((2 * (10 + 2) + 5) / 2)


@pytest.mark.parametrize(
    ("is_on", "usage", "prints"),
    [
        (True, {}, True),
        (False, {}, False),
        (True, {"/Print": {"/PrintState": Name.OFF}}, False),
        (False, {"/Print": {"/PrintState": Name.ON}}, False),
        (False, {"/Print": {"/PrintState": Name.ON}, "/View": {"/ViewState": Name.OFF}}, True),
    ],
)
def test_a_layer_prints_as_it_says(tmp_path, is_on, usage, prints):
    def add_layer(pdf, page):
        layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="a", Usage=usage))
        pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(OFF=[] if is_on else [layer]))
        page.Resources.Properties = Dictionary(L=layer, Not=Dictionary(Type=Name.OCMD, VE=Array([Name.Not, layer])))

    path = draw_pdf(tmp_path / "a.pdf", "/OC /L BDC /P BMC EMC /Even sh EMC /OC /Not BDC 0 0 9 9 re f EMC")
    with opened(edited(path, add_layer)) as file:
        assert [mark.kind for mark in marks_of(file, 0)] == ["shading" if prints else "path"]
