import zlib

import numpy as np
import pikepdf
import pytest
from converted_pdfs import convert, edited, ghostscript, needs_judges, refusal
from drawn_pdfs import draw_pdf
from pikepdf import Dictionary, Name
from random_pages import garbled_page

from gamut_plugin import map_files
from gamut_plugin.pdf import limits

WORD = "BT /F 40 Tf 5 20 Td (Hi) Tj ET"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "given.pdf"


def with_font(path, content, name, **more):
    def add(pdf, page):
        page.Resources.Font.F = Dictionary(Type=Name.Font, Subtype=Name.TrueType, BaseFont=Name(name), **more)

    return edited(draw_pdf(path, content), add)


def with_forms(path, count, content):
    """Each form's /Next is the one after it, and the last one's is the first."""

    def add(pdf, page):
        forms = [pdf.make_stream(content(n), Subtype=Name.Form, BBox=[0, 0, 72, 72]) for n in range(count)]
        for form, following in zip(forms, [*forms[1:], forms[0]], strict=True):
            form.Resources = Dictionary(XObject=Dictionary(Next=following))
        page.Resources.XObject.Next = forms[0]

    return edited(draw_pdf(path, "/Next Do"), add)


@pytest.mark.parametrize(
    ("name", "standard", "width"),
    [
        ("/Arial,Bold", "Helvetica-Bold", 1000),
        ("/TimesNewRomanPSMT", "Times-Roman", 1000),
        ("/Courier", "Courier", 1200),
    ],
)
def test_a_standard_font_or_its_twin_is_embedded_with_a_note(path, name, standard, width):
    result = convert(with_font(path, WORD, name))
    assert f"The font {name[1:]} is not embedded" in result.notes
    with pikepdf.open(result.path) as pdf:
        (font,) = pdf.pages[0].Resources.Font.values()
        assert (font.BaseFont, font.FontDescriptor.FontFile3.Subtype) == (f"/{standard}", Name.Type1C)
        assert font.Widths[ord("H")] + font.Widths[ord("i")] == width  # As Adobe's metrics have them.
    assert (result.inks()[..., 3] == 100).sum() > 50


@needs_judges
@pytest.mark.parametrize("name", ["/Symbol", "/ZapfDingbats"])
def test_every_sign_of_a_symbol_font_prints_in_another_reader(path, name):
    codes = [*range(33, 127), *range(161, 240), *range(241, 255)]
    signs = (f"BT /F 8 Tf {4 + 16 * place} 8 Td <{code:02x}> Tj ET" for place, code in enumerate(codes))

    def add(pdf, page):
        page.Resources.Font.F = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name(name))

    result = convert(edited(draw_pdf(path, " ".join(signs), size=(16 * len(codes), 24)), add))
    theirs, ours = (
        (ghostscript(each, 216)[0].max(-1) > 127).reshape(72, len(codes), 48).sum((0, 2))
        for each in (path, result.path)
    )
    assert ours.all()
    assert np.corrcoef(theirs, ours)[0, 1] > 0.9  # The two faces are drawn differently, but are the same signs.


@pytest.mark.parametrize("name", ["/ABCDEF+Papyrus", "/ArialNarrow", "/Arial-Black"])
def test_any_other_missing_font_is_refused_by_name(path, name):
    assert f"font {name.split('+')[-1].lstrip('/')}, which is not embedded" in refusal(with_font(path, WORD, name))


def test_a_letter_that_the_stand_in_lacks_is_refused(path):
    encoding = Dictionary(Differences=[ord("H"), Name.afii10017])
    assert "rare letters of the font Arial" in refusal(with_font(path, WORD, "/Arial", Encoding=encoding))


def test_a_missing_font_that_prints_nothing_does_not_matter(path):
    content = f"3 Tr {WORD} 0 Tr BT /F 9 Tf ( ) Tj 900 0 Td (off the page) Tj ET 0 0 9 9 re f"
    assert convert(with_font(path, content, "/Papyrus")).kinds() == ["path"]


@pytest.mark.parametrize("password", ["", "secret"])
def test_only_a_password_for_opening_is_needed(path, password):
    with pikepdf.open(draw_pdf(path, "0 0 9 9 re f"), allow_overwriting_input=True) as pdf:
        pdf.save(path, encryption=pikepdf.Encryption(owner="owner", user=password))
    assert "needs a password" in refusal(path) if password else convert(path).kinds() == ["path"]


def test_a_damaged_file_is_repaired_or_refused(path):
    data = draw_pdf(path, "0 0 9 9 re f").read_bytes()
    path.write_bytes(data[:60])
    assert "cannot be repaired" in refusal(path)
    path.write_bytes(data[: data.rindex(b"startxref")])
    result = convert(path)
    assert "was repaired" in result.notes and result.kinds() == ["path"]


def test_a_page_that_cannot_be_read_to_its_end_is_not_cut_short_in_silence(path):
    assert "damaged" in refusal(draw_pdf(path, ") " * 40 + "0 0 9 9 re f"))
    assert "was repaired" in convert(draw_pdf(path, "0 0 9 9 re f (unclosed")).notes


def test_a_damaged_picture_is_named(path):
    def cut(pdf, page):
        page.Resources.XObject.Rgb.write(b"\xff\0\0" * 30)

    assert "picture on page 1 is damaged" in convert(edited(draw_pdf(path, "72 0 0 72 0 0 cm /Rgb Do"), cut)).notes


def test_a_form_that_draws_itself_is_refused(path):
    assert "contains itself" in refusal(with_forms(path, 2, lambda n: b"/Next Do"))


def test_forms_that_multiply_each_other_are_refused_before_they_are_drawn(path):
    assert "million drawing steps" in refusal(with_forms(path, 30, lambda n: b"/Next Do " * 9 * (n < 29)))


def test_a_pattern_that_fills_with_itself_is_refused(path):
    def loop(pdf, page):
        page.Resources.Pattern.Tiled.write(b"/Pattern cs /Tiled scn 0 0 8 8 re f")
        page.Resources.Pattern.Tiled.Resources.Pattern = Dictionary(Tiled=page.Resources.Pattern.Tiled)

    assert "contains itself" in refusal(edited(draw_pdf(path, "/Pattern cs /Tiled scn 0 0 72 72 re f"), loop))


def test_too_many_pages_or_states_are_refused(path, monkeypatch):
    assert "nests over 4096" in refusal(draw_pdf(path, "q " * 5000))
    monkeypatch.setattr(limits, "MOST_PAGES", 2)
    assert "has 3 pages, and the limit is 2" in refusal(draw_pdf(path, "", "", ""))


@pytest.mark.parametrize("is_image", [False, True])
def test_a_stream_that_inflates_past_its_limit_is_refused(path, monkeypatch, is_image):
    def swell(pdf, page):
        stream = page.Resources.XObject.Rgb if is_image else page.Contents
        stream.write(zlib.compress(zlib.compress(b" " * 2**23)), filter=[Name.FlateDecode] * 2)
        pdf.save(path.with_suffix(".tmp"), compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)

    edited(draw_pdf(path, "/Rgb Do"), swell).with_suffix(".tmp").replace(path)
    monkeypatch.setattr(limits, "MOST_STREAM_BYTES", 2**22)
    assert "inflates to over" in refusal(path)


def test_a_later_page_that_fails_is_named_and_leaves_no_file(path):
    assert "page 2 of 2" in refusal(draw_pdf(path, "0 0 9 9 re f", "q " * 5000))


def test_a_garbled_page_is_converted_or_called_damaged(path):
    for seed in range(12):
        (result,) = map_files(draw_pdf(path, garbled_page(seed)), "coated", force=True)
        assert result.status == "mapped" or "damaged" in result.error, seed
