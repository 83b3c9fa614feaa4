"""The comparison page, opened from a file in a real Chromium with no network."""

import base64
import io

import numpy as np
import pytest
from PIL import Image
from printing import SRGB, convert, de2000, flat, grain, lab_of, print_of, printed
from scipy.ndimage import zoom

import gamut_plugin
from gamut_plugin.proofs.comparison import compare_prints
from gamut_plugin.proofs.comparison.differences import MAP_COLOURS, MAP_STEPS

TITLE = "</title></script><img src=x onerror=\"document.title='ran'\"><b>$data &amp; é\udcff.jpg"
METHODS = ["auto", "hpminde"]
PATCH = np.s_[200:290, 380:500]


@pytest.fixture(scope="module")
def picture():
    """A printable grey, with an unprintable band of blue along the top and one patch of textured green."""
    pixels = flat((140, 140, 140), 360, 540)
    pixels[:30] = 0, 0, 1
    pixels[PATCH] = flat((0, 215, 0), 90, 120) + 0.06 * grain(90, 120, 3) * [0, 1, 0]
    return (np.clip(pixels, 0, 1) * 255).round().astype(np.uint8)


@pytest.fixture(scope="module")
def proofs(picture):
    """What lcms2 makes of each print file."""
    prints = {method: gamut_plugin.map_image(picture, "coated", method) for method in METHODS}
    return {"Original": picture} | {name: 255 * convert(p.pixels, p.profile, SRGB) for name, p in prints.items()}


@pytest.fixture(scope="module")
def comparison(picture):
    plans = [print_of(picture, "coated", name) for name in METHODS]
    return compare_prints(plans, TITLE, None)


@pytest.fixture
def page(request, browser, comparison, tmp_path):
    """Every test also shows that the page raises no error and asks for nothing but itself."""
    path, complaints = tmp_path / "page.html", []
    comparison.save(path)
    options = {"viewport": {"width": 1280, "height": 600}} | getattr(request, "param", {})
    with browser.new_context(offline=True, **options) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("request", lambda sent: sent.url.startswith(("data:", path.as_uri())) or complaints.append(sent.url))
        page.goto(path.as_uri())
        yield page
    assert not complaints


def on_screen(locator):
    locator.page.evaluate("Promise.all([...document.images].map((image) => image.decode()))")
    return np.asarray(Image.open(io.BytesIO(locator.screenshot())).convert("RGB"), float)


def embedded(locator):
    data = base64.b64decode(locator.get_attribute("src").partition(",")[2])
    return np.asarray(Image.open(io.BytesIO(data)), float)


def wiped_share(page, proofs, left, right):
    """How much of the blue band on the screen is `left`'s. The rest must be `right`'s, and lie to the right."""
    band = on_screen(page.locator("#wipe"))[3]
    is_left, is_right = (abs(band - proofs[name][3, 270]).max(1) < 6 for name in (left, right))
    assert (is_left ^ is_right).mean() > 0.97
    assert np.flatnonzero(is_left).max(initial=-1) < np.flatnonzero(is_right).min(initial=len(band))
    return is_left.mean()


def test_the_wipe_follows_the_mouse_and_the_keys(page, proofs):
    def share():
        return pytest.approx(wiped_share(page, proofs, "Original", "auto"), abs=0.012)

    assert share() == 0.5
    box = page.locator("#wipe").bounding_box()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + 120)
    page.mouse.up()
    page.mouse.move(box["x"] + 0.9 * box["width"], box["y"] + 120)
    assert share() == 0.2
    for _ in range(10):
        page.keyboard.press("ArrowRight")
    assert share() == 0.3
    page.keyboard.press("End")
    assert share() == 1


def test_any_two_versions_can_be_chosen_and_swapped(page, proofs):
    page.keyboard.press("PageDown")
    page.select_option("#left", label="hpminde")
    assert wiped_share(page, proofs, "hpminde", "auto") == pytest.approx(0.4, abs=0.012)
    page.get_by_role("button", name="Swap").click()
    assert wiped_share(page, proofs, "auto", "hpminde") == pytest.approx(0.4, abs=0.012)
    page.select_option("#right", label="auto")
    assert page.locator("#wipe .tag").all_inner_texts() == ["hpminde", "auto"]
    page.get_by_role("button", name="Original against hpminde").click()
    assert page.locator("#wipe .tag").all_inner_texts() == ["Original", "hpminde"]


@pytest.mark.parametrize("page", [{"device_scale_factor": 2}], indirect=True)
def test_close_ups_show_the_print_pixel_for_pixel_where_it_differs_most(page, proofs):
    page.select_option("#right", label="hpminde")
    style = page.locator("#map-places span").first.evaluate("(box) => [box.style.left, box.style.top]")
    left, top = (round(float(share[:-1]) / 100 * side) for share, side in zip(style, (540, 360), strict=True))
    for side, name in enumerate(["Original", "hpminde"]):
        image = page.locator("#close-ups img").nth(side)
        height, width, _ = (close_up := embedded(image)).shape
        assert top <= PATCH[0].start < PATCH[0].stop <= top + height
        assert left <= PATCH[1].start < PATCH[1].stop <= left + width
        assert abs(close_up - proofs[name][top : top + height, left : left + width]).mean() < 1  # JPEG's error.
        assert image.bounding_box()["width"] == width / 2
    page.get_by_label("Enlarge").check()
    assert image.bounding_box()["width"] == width


def shows_place(page, proofs, rank, left, top):
    """Whether the close-up on the screen is that part of the print, below its tag."""
    shown = on_screen(page.locator("#close-ups figure").nth(rank).locator("div").last)[40:130, :170]
    return abs(shown - proofs["auto"][top + 40 : top + 130, left : left + 170]).mean() < 2


def test_a_close_up_can_be_moved_and_put_back(page, proofs):
    before = page.locator("#close-ups").inner_html()
    frame = page.locator("#pair-frame")
    scale = frame.bounding_box()["width"] / 540
    frame.click(position={"x": 390 * scale, "y": 267.5 * scale})
    (rank,) = page.locator("#close-ups figure").evaluate_all(
        "(all) => all.flatMap((each, rank) => each.classList.contains('moved') ? [rank] : [])"
    )
    figure = page.locator("#close-ups figure").nth(rank)
    left, top = (
        int(figure.evaluate(f"(it) => it.style.getPropertyValue('--from-{side}')")) for side in ("left", "top")
    )
    assert (left, top) == pytest.approx((300, 200), abs=1)
    assert shows_place(page, proofs, rank, left, top)
    box = figure.bounding_box()
    page.mouse.move(box["x"] + 60, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 40, box["y"] + 230)
    page.mouse.up()
    assert shows_place(page, proofs, rank, left + 20, top - 30)
    page.keyboard.press("ArrowLeft")
    assert not shows_place(page, proofs, rank, left + 20, top - 30)
    assert shows_place(page, proofs, rank, left - 25, top - 30)
    page.get_by_role("button", name="Put them back").click()
    assert page.locator("#close-ups").inner_html() == before


def test_varied_settings_open_on_their_extremes_with_the_choice_in_words(browser, picture, tmp_path):
    comparison = gamut_plugin.compare(picture[180:300, 360:520], "coated", vary="strength=0,50,100", size="2x1.5in")
    page = opened(browser, comparison, tmp_path)
    assert page.locator("#wipe .tag").all_inner_texts() == ["--strength 0", "--strength 100"]
    assert page.locator("#choice").inner_text() == comparison.choice
    assert "2 x 1.5 in" in page.locator("header").inner_text()


def test_the_difference_map_shows_each_gap_in_its_legends_colour(page, picture):
    shown, gaps = embedded(page.locator("#pair-map")), de2000(lab_of(picture), printed(picture, "coated"))
    gaps = zoom(gaps, np.divide(shown.shape[:2], gaps.shape), order=0)
    legend = np.stack([np.interp(gaps, MAP_STEPS, channel) for channel in zip(*MAP_COLOURS, strict=True)], -1)
    assert shown[60:170].max() < 70
    assert (gaps > 8).mean() > 0.05
    assert abs(shown - legend)[gaps > 8].mean() < 12  # JPEG's error.
    before = page.locator("#pair-map").get_attribute("src")
    page.select_option("#left", label="hpminde")
    assert page.locator("#pair-map").get_attribute("src") != before


def test_the_table_holds_the_scores(page, comparison):
    for row, score in zip(page.locator("#scores tbody tr").all(), comparison.scores, strict=True):
        assert row.locator("th").inner_text().startswith(score.method)
        shown = [float(cell.split()[0].rstrip("%")) for cell in row.locator("td").all_inner_texts()]
        assert shown[0] == pytest.approx(score.icid_style, abs=0.00005)
        assert shown[1:3] == pytest.approx([100 * score.texture_error, 100 * score.chroma_loss], abs=0.05)
        assert shown[3:] == pytest.approx([score.de2000, score.scielab, score.seconds], abs=0.005)


def test_plots_show_the_original_outside_the_gamut_and_the_print_inside(page):
    outside = page.locator("#plots svg").evaluate_all(
        """(plots) => plots.map((plot) => {
            const outline = plot.querySelector(".outline");
            outline.style.strokeWidth = 6;  // A colour on the boundary may be drawn a hair outside.
            const dots = [...plot.querySelectorAll("circle")]
                .map((dot) => new DOMPoint(dot.cx.baseVal.value, dot.cy.baseVal.value));
            const inside = dots.filter((dot) => outline.isPointInFill(dot) || outline.isPointInStroke(dot));
            return 1 - inside.length / dots.length;
        })"""
    )
    assert min(outside[:3]) >= 0.5  # The blue's slice holds only the blue and the grey.
    assert outside[3:] == [0, 0, 0]


def opened(browser, comparison, tmp_path):
    comparison.save(tmp_path / "other.html")
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "other.html").as_uri())
    return page


def test_the_ordinary_conversion_is_the_rival(browser, picture, tmp_path):
    comparison = gamut_plugin.compare(picture, "coated", ["auto", "relative"])
    page, (ours, rival) = opened(browser, comparison, tmp_path), comparison.scores
    assert page.locator("#wipe .tag").all_inner_texts() == ["relative", "auto"]
    ratio = page.locator("#scores td small").first.inner_text()
    assert float(ratio.split()[0]) == pytest.approx(ours.icid_style / rival.icid_style, abs=0.005)


def test_two_printers_open_side_by_side_each_with_its_own_gamut(browser, picture, tmp_path):
    def widths():
        return page.locator("#plots .outline").evaluate_all("(all) => all.map((each) => each.getBBox().width)")[::3]

    page = opened(browser, gamut_plugin.compare(picture, ["coated", "newsprint"]), tmp_path)
    assert page.locator("#wipe .tag").all_inner_texts() == ["coated", "newsprint"]
    coated, newsprint = widths()
    assert newsprint < 0.8 * coated
    page.select_option("#left", label="Original")
    assert widths() == [newsprint, newsprint]


def test_a_file_name_with_markup_stays_text(page):
    text = TITLE.replace("\udcff", "?")  # That stands for a byte that is not UTF-8.
    assert page.locator("h1").text_content() == text
    assert page.title() == f"{text} · gamutmap"
    assert page.locator("h1 *, img[src=x]").count() == 0


@pytest.mark.parametrize("page", [{"viewport": {"width": 375, "height": 700}}], indirect=True)
def test_the_page_fits_a_phone(page):
    assert page.evaluate("document.documentElement.scrollWidth") == 375
