"""Drivers as their makers write them, and the geometry of a page on its paper."""

import numpy as np
import pytest

from gamut_plugin import PrinterError
from gamut_plugin.picture.geometry import Sides
from gamut_plugin.print_queue.cups import Queue
from gamut_plugin.print_queue.driver import Driver, Paper
from gamut_plugin.print_queue.papers import Footprint, PlaceOnPaper, choose_paper
from gamut_plugin.print_queue.ticket import Ticket

# It has tabs, old Macs' line ends, Latin-1, a translation, code over two lines, and the colour space under "Ink".
PPD = """*PPD-Adobe: "4.3"
*%PageSize Comment: "no"
*OpenUI *PageSize: PickOne
*DefaultPageSize: A4
*PageSize TA4/A4 (sans marge, \xe9tendu):\t"<</PageSize[595.20 841.80]>>
setpagedevice"
*PageSize A4/A4<3A> plain:\t"x"
*de.PageSize A4/A4 Papier: ""
*PaperDimension TA4/x: "595.20 841.80"
*PaperDimension A4/x: "595.20 841.80"
*ImageableArea TA4/x: "0 0 595.20 841.80"
*ImageableArea A4/x: "9 36 586.20 832.80"
*HWMargins:      9 9 9 9
*ParamCustomPageSize Width:        1 points 144 936
*ParamCustomPageSize Height:       2 points 144 8640
*OpenUI *Ink/Grayscale: PickOne
*DefaultInk: MONO
*Ink MONO/On: "<</cupsColorSpace 0>>setpagedevice"
*Ink COLOR/Off: "<</cupsColorSpace 1>>setpagedevice"
*OpenUI *StpiShrinkOutput/Shrink Page If Necessary to Fit Borders: PickOne
*StpiShrinkOutput Shrink/Shrink: ""
*StpiShrinkOutput Crop/Crop: ""
*OpenUI *StpColorCorrection/Color Correction: PickOne
*DefaultStpColorCorrection: None
*StpColorCorrection None/Default: ""
*StpColorCorrection Uncorrected/Uncorrected: ""
*StpColorCorrection Raw/Raw: ""
*OpenUI *MediaColor/Paper Color: PickOne
*MediaColor None/None: ""
"""
DRIVER = Driver.parse(PPD.replace("\n", "\r").encode("latin-1"))


def job_options(saved=None, asked=None):
    return Ticket(Queue("q", True, saved or {}), DRIVER, "rgb", asked or {}).options_for(DRIVER.papers[1])


def test_papers_are_read_with_their_labels_and_margins():
    assert [each.label for each in DRIVER.papers] == ["A4 (sans marge, \xe9tendu)", "A4: plain"]
    assert DRIVER.papers[1].margins == (0.125, 0.125, 0.5, 0.125)


def test_the_drivers_own_changes_are_turned_off_unless_the_user_has_chosen():
    options = job_options({"scaling": "50", "PageSize": "Letter", "print-color-mode": "monochrome"})
    wanted = {"Ink": "COLOR", "StpiShrinkOutput": "Crop", "StpColorCorrection": "Uncorrected", "PageSize": "A4"}
    assert options.items() >= (wanted | {"print-color-mode": "color", "cm-calibration": "true"}).items()
    assert not {"scaling", "MediaColor"} & options.keys()
    assert job_options(saved={"StpColorCorrection": "Raw"})["StpColorCorrection"] == "Raw"
    assert job_options(asked={"StpColorCorrection": "None"})["StpColorCorrection"] == "None"


def test_a_panorama_is_offered_a_custom_size_that_can_be_typed_back():
    panorama = [Footprint("it", (36, 12))]
    with pytest.raises(PrinterError, match="media=Custom") as refusal:
        choose_paper(DRIVER, panorama, None, "A4")
    assert choose_paper(DRIVER, panorama, str(refusal.value).rpartition("=")[2][:-1], "A4").size == (12, 36)


def test_a_queue_with_no_driver_is_told_the_size_that_holds_every_page():
    assert choose_paper(Driver(), [Footprint("", (6, 4)), Footprint("", (3, 9))], None, "").size == (4, 9)


def test_a_page_that_fits_between_the_margins_loses_nothing_and_keeps_its_size():
    random = np.random.default_rng(1)
    for _ in range(200):
        margins, room = Sides(*random.uniform(0, 0.6, 4)), (random.uniform(3, 4), random.uniform(6, 9))
        paper, size = Paper("", "", margins.around(room), margins), np.sort(room * random.uniform(0.3, 1, 2))
        place = PlaceOnPaper.of(Footprint("", tuple(random.permutation(size))), paper)
        assert place.lost == 0
        assert place.around.within(paper.size) == pytest.approx(size)
