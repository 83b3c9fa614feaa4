"""Opaque objects: their inks, and that they stay what they are."""

import io

import imagecodecs
import numpy as np
import pikepdf
import pytest
from converted_pdfs import convert, edited
from drawn_pdfs import draw_pdf
from pikepdf import Array, Dictionary, Name
from PIL import Image
from printing import grain, profile_path

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.engine.flat_colours import convert_colours
from gamut_plugin.engine.plan import Plan, asked_options

ALL, PICTURE = "0 0 72 72 re f", "72 0 0 72 0 0 cm"
LETTER = "BT /Squares 10 Tf 30 30 Td (a) Tj ET"
ORANGE = 204, 102, 51


@pytest.fixture
def path(tmp_path):
    return tmp_path / "given.pdf"


def flat_inks(colour, source=None):
    plan = Plan.of(asked_options(None, {"target": "coated"}))
    return pytest.approx(100 * convert_colours(plan, [np.divide(colour, 255)], source)[0], abs=1)


def with_image(path, make, content=f"{PICTURE} /Own Do"):
    """`make` takes the PDF, and gives the image's data and its own keys."""

    def add(pdf, page):
        data, keys = make(pdf)
        usual = {"Width": 8, "Height": 8, "BitsPerComponent": 8, "ColorSpace": Name.DeviceRGB}
        keys = {key: value for key, value in (usual | keys).items() if value is not None}
        page.Resources.XObject.Own = pdf.make_stream(data, Subtype=Name.Image, **keys)

    return edited(draw_pdf(path, content), add)


def tagged(pdf, name):
    return Array([Name.ICCBased, pdf.make_stream(named_profile(name).data, N=3)])


@pytest.mark.parametrize(
    ("drawing", "least", "most"),
    [
        (f"0 0 0 rg {LETTER}", 100, 100),
        (f".2 .2 .2 rg {LETTER}", 85, 99),
        (f".5 g {LETTER}", 45, 75),
        (f".13 .145 .16 rg {LETTER}", 90, 100),
        ("0 G 2 w 0 35 m 72 35 l S", 100, 100),
        ("0 g 0 33 72 4 re f", 100, 100),
        ("0 g 33 3 36 66 re 36 6 30 60 re f*", 100, 100),
        (f"{PICTURE} BI /W 1 /H 1 /IM true /F /AHx ID 00> EI", 100, 100),
        (f"{PICTURE} BI /W 2 /H 1 /BPC 1 /CS /G /F /AHx ID 40> EI", 100, 100),
    ],
)
def test_neutral_text_and_rules_are_black_ink_alone(path, drawing, least, most):
    inks = convert(draw_pdf(path, drawing)).inks()
    assert inks[..., :3].max() == 0
    assert least <= inks[35, 34, 3] <= most


def test_broad_black_is_rich_unless_the_file_was_made_for_a_press(path):
    assert convert(draw_pdf(path, f"0 g {ALL}")).inks()[9, 9] == flat_inks((0, 0, 0))
    assert convert(draw_pdf(path, f"0 g {ALL} 1 0 0 0 k {LETTER}")).inks()[9, 9].tolist() == [0, 0, 0, 100]
    assert convert(draw_pdf(path, f"0 g {ALL}"), black_text="on").inks()[9, 9].tolist() == [0, 0, 0, 100]


def test_black_text_obeys_its_option(path):
    assert convert(draw_pdf(path, f"0 g {LETTER}"), black_text="off").inks()[35, 35] == flat_inks((0, 0, 0))
    rich = draw_pdf(path, f".6 .5 .5 1 k {LETTER}")
    assert convert(rich).inks()[35, 35] == pytest.approx([60, 50, 50, 100], abs=0.5)
    assert convert(rich, black_text="on").inks()[35, 35].tolist() == [0, 0, 0, 100]


@pytest.mark.parametrize(
    ("ground", "expected"),
    [
        (f".2 .4 .6 0 k {ALL}", [20, 40, 60, 100]),
        (f".8 .8 .6 0 k {ALL}", [0, 0, 0, 100]),
        (f".8 .8 .6 0 k {ALL} .2 0 0 0 k 5 5 60 60 re f", [20, 0, 0, 100]),
        (f"q {PICTURE} BI /W 1 /H 1 /BPC 8 /CS /CMYK /F /AHx ID CCCC9900> EI Q", [0, 0, 0, 100]),
    ],
)
def test_small_black_text_overprints_where_the_limit_allows(path, ground, expected):
    inks = convert(draw_pdf(path, f"{ground} 0 0 0 rg {LETTER}"), ink_limit=260).inks()
    assert inks[35, 35] == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize(
    "drawing",
    [
        f"1 1 1 1 k {ALL}",
        f"/All cs 1 scn {ALL}",
        f"{PICTURE} BI /W 1 /H 1 /BPC 8 /CS /CMYK /F /AHx ID FFFFFFFF> EI",
        f"1 0 1 .3 k {ALL} /Over gs /Magenta cs 1 scn 9 9 50 50 re f",
        f"1 1 0 0 k {ALL} /Multiply gs 0 0 1 1 k 9 9 50 50 re f",
        f".9 .9 .5 0 k {ALL} /Multiply gs .1 .1 .1 rg 9 9 50 50 re f",
    ],
)
def test_the_ink_limit_holds_on_the_final_plates(path, drawing):
    assert 225 < convert(draw_pdf(path, drawing), ink_limit=240).inks()[..., :4].sum(2).max() <= 240.01


@pytest.mark.parametrize(
    ("drawing", "kinds", "expected"),
    [
        (f".2 .4 .6 .8 k {ALL}", ["path"], [20, 40, 60, 80]),
        (f"/Gold cs .6 scn {ALL}", ["path"], [0, 0, 0, 0, 60]),
        (f"/Duo cs .2 .8 scn {ALL}", ["path"], [20, 0, 0, 0, 80]),
        (f"1 0 0 0 k {ALL} /Over gs /Gold cs 1 scn {ALL}", ["path"] * 2, [100, 0, 0, 0, 100]),
        (f"1 0 0 0 k {ALL} /Over gs 0 0 0 0 k {ALL}", ["path"] * 2, [0, 0, 0, 0]),
        (f"1 0 0 0 k {ALL} /Nothing cs 1 scn {ALL}", ["path"], [100, 0, 0, 0]),
        *((f"{PICTURE} /{name} Do", ["image"], [20, 40, 60, 80]) for name in ("Inks", "Deep", "Jpeg", "Indexed")),
        ("/Even sh", ["shading"], [20, 40, 60, 80]),
        *((f"/Pattern cs /{name} scn {ALL}", ["path"], [20, 40, 60, 80]) for name in ("Shaded", "Tiled")),
        (f"/Tiles cs .2 .4 .6 .8 /Stencil scn {ALL}", ["path"], [20, 40, 60, 80]),
    ],
)
def test_inks_keep_their_values_and_their_kind_of_object(path, drawing, kinds, expected):
    result = convert(draw_pdf(path, drawing))
    assert result.inks()[34, 34] == pytest.approx(expected, abs=0.5)
    assert result.kinds() == kinds


def test_cmyk_for_another_press_is_converted_and_pure_inks_stay_pure(path):
    content = f".5 .4 .3 0 k {ALL} 0 0 0 1 k {LETTER} 0 1 0 0 k 0 0 9 9 re f"
    result = convert(draw_pdf(path, content, intent=profile_path("newsprint").read_bytes()))
    inks = result.inks()
    alone = map_image(np.full((8, 8, 4), (0.5, 0.4, 0.3, 0)), "coated", source="newsprint").pixels[4, 4] / 655.35
    assert inks[60, 60] == pytest.approx(alone, abs=1) and inks[60, 60] != pytest.approx([50, 40, 30, 0], abs=2)
    assert inks[4, 4].tolist() == [0, 100, 0, 0] and inks[35, 35, 3] == 100
    assert "were made for" in result.notes


def test_a_spot_with_a_lab_look_gets_one_in_cmyk(path):
    def in_lab(pdf, page):
        lab = Array([Name.Lab, Dictionary(WhitePoint=[0.9642, 1, 0.8249], Range=[-128, 127] * 2)])
        tint = Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=[100, 0, 0], C1=[88, -5, 90])
        page.Resources.ColorSpace.Gold = Array([Name.Separation, Name("/Gelb ä"), lab, tint])

    result = convert(edited(draw_pdf(path, f"/Gold cs 1 scn {ALL}"), in_lab))
    assert result.inks()[9, 9].tolist() == [0, 0, 0, 0, 100]
    assert result.marks()[0].state.fill.space.inks == ("Gelb ä",)


def jpeg(pixels):
    Image.fromarray(pixels).save(data := io.BytesIO(), "JPEG", quality=100, subsampling=0)
    return data.getvalue()


PIXELS = np.full((8, 8, 3), ORANGE, np.uint8)
IMAGES = {
    "plain": lambda pdf: (PIXELS.tobytes(), {}),
    "16 bits": lambda pdf: ((PIXELS * np.uint16(257)).astype(">u2").tobytes(), {"BitsPerComponent": 16}),
    "4 bits": lambda pdf: (b"\xc6\x3c\x63" * 32, {"BitsPerComponent": 4}),
    "inverted": lambda pdf: ((255 - PIXELS).tobytes(), {"Decode": [1, 0] * 3}),
    "palette": lambda pdf: (b"\1" * 64, {"ColorSpace": [Name.Indexed, Name.DeviceRGB, 1, bytes([0, 0, 0, *ORANGE])]}),
    "tagged": lambda pdf: (PIXELS.tobytes(), {"ColorSpace": tagged(pdf, "sRGB")}),
    "JPEG": lambda pdf: (jpeg(PIXELS), {"Filter": Name.DCTDecode}),
    "JPEG 2000": lambda pdf: (imagecodecs.jpeg2k_encode(PIXELS), {"Filter": Name.JPXDecode, "ColorSpace": None}),
    "Lab": lambda pdf: (
        bytes([140, 128 + 39, 128 + 47]) * 64,
        {"ColorSpace": [Name.Lab, Dictionary(WhitePoint=[0.9642, 1, 0.8249], Range=[-128, 127] * 2)]},
    ),
}


@pytest.mark.parametrize("kind", IMAGES)
def test_one_colour_prints_alike_as_a_fill_and_in_any_image(path, kind):
    result = convert(with_image(path, IMAGES[kind], f".8 .4 .2 rg {ALL} 36 0 0 72 0 0 cm /Own Do"))
    inks = result.inks()
    assert inks[30, 60] == flat_inks(ORANGE)
    assert inks[30, 9] == pytest.approx(inks[30, 60], abs=2.5 if kind in ("Lab", "JPEG") else 0.5)
    assert result.kinds() == ["path", "image"]


def test_a_photograph_is_mapped_at_its_own_resolution_and_from_its_own_profile(path):
    photo = (np.array([30, 200, 60]) + 25 * grain(72, 72) * [0, 1, 0]).clip(0, 255).astype(np.uint8)
    keys = {"Width": 72, "Height": 72}
    result = convert(with_image(path, lambda pdf: (photo.tobytes(), {**keys, "ColorSpace": tagged(pdf, "AdobeRGB")})))
    alone = map_image(photo, "coated", source="AdobeRGB", dpi=72, bleed="0.25in").pixels[18:-18, 18:-18]
    assert np.abs(result.inks()[::-1] - alone / 2.55).mean() < 0.5


def test_a_default_space_and_calrgb_say_what_a_fill_means(path):
    def add(pdf, page):
        matrix = [0.5767, 0.2974, 0.0270, 0.1856, 0.6273, 0.0707, 0.1882, 0.0753, 0.9911]
        calibrated = Dictionary(WhitePoint=[0.9505, 1, 1.089], Gamma=[2.2] * 3, Matrix=matrix)
        page.Resources.ColorSpace.DefaultRGB = tagged(pdf, "AdobeRGB")
        page.Resources.ColorSpace.Cal = Array([Name.CalRGB, calibrated])

    inks = convert(edited(draw_pdf(path, f".8 .4 .2 rg {ALL} /Cal cs .8 .4 .2 sc 0 0 9 9 re f"), add)).inks()
    assert inks[30, 30] == flat_inks(ORANGE, named_profile("AdobeRGB"))
    assert inks[4, 4] == pytest.approx(inks[30, 30], abs=1)


def test_a_gradient_stays_one_and_prints_as_its_colours_do(path):
    def add(pdf, page):
        ramps = [Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=[1, 0, 0], C1=end) for end in ([0, 0, 1], [1, 1, 0])]
        stops = Dictionary(FunctionType=3, Domain=[0, 1], Bounds=[0.5], Encode=[0, 1] * 2, Functions=ramps)
        page.Resources.Shading.Even = Dictionary(
            ShadingType=2, ColorSpace=Name.DeviceRGB, Coords=[0, 0, 72, 0], Function=stops
        )

    result = convert(edited(draw_pdf(path, "/Even sh"), add))
    inks = result.inks()
    assert result.kinds() == ["shading"]
    for x, colour in ((18, (127.5, 0, 127.5)), (54, (255, 127.5, 0))):
        assert inks[9, x] == pytest.approx(flat_inks(colour).expected, abs=3)  # Half a pixel's change.


def test_a_transfer_function_is_applied(path):
    def add(pdf, page):
        page.Resources.ExtGState.Negative = Dictionary(
            TR=Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=[1], C1=[0])
        )

    inks = convert(edited(draw_pdf(path, f"/Negative gs .2 .6 .8 rg {ALL} 9 0 0 9 0 0 cm /Rgb Do"), add)).inks()
    assert inks[30, 30] == flat_inks(ORANGE) and inks[4, 4] == flat_inks((0, 255, 255))


def test_pins_apply_to_fills_and_to_grey_text(path):
    pins = {"#CC6633": [10, 20, 30, 40], "#333333": [40, 0, 0, 80]}
    inks = convert(draw_pdf(path, f".8 .4 .2 rg {ALL} .2 g {LETTER}"), pin=pins).inks()
    assert [inks[9, 9], inks[35, 35]] == [pytest.approx(recipe, abs=0.5) for recipe in pins.values()]


def test_an_rgb_printer_gets_x_4_with_its_own_values(path):
    content = f".8 .4 .2 rg {ALL} {LETTER} /Gold cs 1 scn 0 0 9 9 re f /Half gs 30 0 0 30 0 0 cm /Inks Do"
    result = convert(draw_pdf(path, content), "inkjet")
    marks = result.marks()
    assert {(mark.space or mark.state.fill.space).family for mark in marks} == {"DeviceRGB"}
    assert np.array(marks[0].state.fill.values) == pytest.approx(
        map_image(PIXELS, "inkjet").pixels[4, 4] / 255, abs=0.03
    )
    assert "no plates for spot colours" in result.notes and "Gold" in result.notes
    with pikepdf.open(result.path) as pdf:
        assert pdf.docinfo.GTS_PDFXVersion == "PDF/X-4"


def test_an_rgb_result_is_tagged(path):
    result = convert(draw_pdf(path, f".8 .4 .2 rg {ALL} 9 0 0 9 0 0 cm /Rgb Do"), result="rgb")
    assert {(mark.space or mark.state.fill.space).family for mark in result.marks()} == {"ICCBased"}


def test_brightness_changes_a_cmyk_fill_as_it_does_a_cmyk_picture(path):
    inks = convert(draw_pdf(path, f".4 .4 .2 .2 k {ALL}"), brightness=10).inks()[36, 36]
    picture = map_image(np.full((40, 40, 4), (102, 102, 51, 51), "u1"), "coated", source="coated", brightness=10)
    assert inks == pytest.approx(picture.pixels[20, 20] / 2.55, abs=0.8)
    assert inks[0] < 36


def test_a_photograph_with_too_few_pixels_for_its_printed_size_is_named(path):
    def add(pdf, page):
        keys = {"Width": 240, "Height": 240, "BitsPerComponent": 8, "ColorSpace": Name.DeviceRGB}
        page.Resources.XObject.Photo = pdf.make_stream(bytes(ORANGE) * 240**2, Subtype=Name.Image, **keys)

    edited(draw_pdf(path, f"{PICTURE} /Photo Do", ALL), add)
    assert "too few" not in convert(path).notes
    assert "Page 1: A picture has too few pixels: 120 dpi" in convert(path, size="2x2in").notes
