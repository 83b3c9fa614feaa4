import re

import numpy as np
import pytest
from charts import chart, grid, press
from printing import colour, profile_path

from gamut_plugin import ProfileError
from gamut_plugin.gamut.targets import find_target

VALUES = grid(4)
LAB = press(VALUES, "RGB")
TEXT = chart(VALUES, "RGB")
LINES = TEXT.splitlines()


@pytest.fixture
def read(tmp_path):
    def read(content, name="chart.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return (target := find_target(tmp_path / name)).profile or target.measurements

    return read


def with_line(number, line):
    return "\n".join([*LINES[: number - 1], line, *LINES[number:]])


SAVED = {
    "plain": TEXT,
    "tabs": TEXT.replace(" ", "\t"),
    "aligned": TEXT.replace(" ", " \t  "),
    "commas": TEXT.replace(" ", ","),
    "commas and spaces": TEXT.replace(" ", ", "),
    "decimal commas": TEXT.replace(".", ","),
    "semicolons, decimal commas and padding": TEXT.replace(" ", ";").replace(".", ",").replace("\n", ";;\n;;;\n"),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', TEXT.replace(" ", ",")),
    "a cell to a line": "\n".join(f'"{line}"' for line in LINES),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "lower case": TEXT.lower(),
    "title, comments and empty rows": "My printer\n\n" + TEXT.replace("\n5 ", " # smudged\n\n# again\n5 "),
    "fields on two lines": TEXT.replace(" LAB_L", "\nLAB_L"),
    "names with spaces": re.sub(r"(?m)^(\d+) ", r'"Patch \1" ', TEXT),
    "a second table": TEXT + "CAL\nBEGIN_DATA_FORMAT\nRGB_I RGB_R\nEND_DATA_FORMAT\nBEGIN_DATA\n0 0\nEND_DATA\n",
    "a bare table": "\n".join(["My printer", LINES[3], *LINES[7:-1]]).replace(" ", ","),
    "a bare table with words for names": "\n".join(LINES[3:4] + LINES[7:-1]).replace(" ", ";").replace("_", " "),
    "0 to 255": chart(VALUES, "RGB", full=255),
    "0 to 1": chart(VALUES, "RGB", full=1),
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1")},
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_is_read_however_it_was_saved(read, way):
    measurements = read(SAVED[way])
    assert measurements.model == "rgb"
    np.testing.assert_allclose(measurements.values, VALUES, atol=1e-4)
    np.testing.assert_allclose(measurements.lab, LAB, atol=0.05)


@pytest.mark.parametrize("full", [1, 100])
def test_xyz_is_made_relative_to_the_paper(read, full):
    on_cream = colour.Lab_to_XYZ(LAB, colour.XYZ_to_xy([0.9642, 1, 0.8249])) * [0.86, 0.85, 0.75] * full
    np.testing.assert_allclose(read(chart(VALUES, "RGB", on_cream, fields="XYZ_X XYZ_Y XYZ_Z")).lab, LAB, atol=0.3)


def test_the_digest_is_of_the_measurements_and_not_of_the_file(read):
    assert read(TEXT).digest == read(SAVED["commas"]).digest != read(with_line(9, "2 0 0 33.3333 20 5 -20")).digest


def test_four_inks_with_no_black_are_three(read):
    assert read(chart(np.pad(VALUES, ((0, 0), (0, 1))), "CMYK")).digest == read(chart(VALUES, "CMY")).digest


def test_a_profile_that_carries_its_measurements_is_still_a_profile(read):
    assert read(profile_path("inkjet").read_bytes() + TEXT.encode(), "printer.ti3").is_printer


WRONG = {
    "line 9: LAB_A is 'n/a', which is not a number": with_line(9, "2 0 0 33 20 n/a -20"),
    "line 9: LAB_A is 'nan', which is not a number": with_line(9, "2 0 0 33 20 nan -20"),
    "line 9: the file names 7 fields, but this line has 6": with_line(9, "2 0 0 33 20 -20"),
    "line 9: the file names 7 fields, but this line has 8": with_line(9, "2,0,0,33,20,5,4,-20"),
    "line 9: RGB_B is 133, but must be from 0 to 100": with_line(9, "2 0 0 133 20 5 -20"),
    "line 9: LAB_L is 2000": with_line(9, "2 0 0 33 2000 5 -20"),
    "no END_DATA after line 7": TEXT[:900],
    "no measured colours": TEXT.replace("LAB_", "SPECTRAL_"),
    "no device values": TEXT.replace("RGB_", "6CLR_"),
    "more than one LAB_L": TEXT.replace("SAMPLE_ID", "LAB_L"),
    "27 different patches": chart(grid(3), "RGB"),
    "0 different patches": "\n".join([*LINES[:7], "END_DATA"]),
    "no patch of bare paper": with_line(71, ""),
    "line 8: this patch is bare paper": TEXT.replace("RGB_R RGB_G RGB_B", "CMY_C CMY_M CMY_Y"),
    "not a CGATS file": "",
}


@pytest.mark.parametrize("cause", WRONG)
def test_a_wrong_file_is_named_with_its_cause(read, cause):
    with pytest.raises(ProfileError, match=f"chart.ti3.*{cause}"):
        read(WRONG[cause], "chart.ti3")
