"""The manual's way onto paper from Linux, through CUPS's own filters. No printer or server takes part."""

import os
import shutil
import struct
import subprocess

import numpy as np
import pytest

from gamut_plugin import map_image

CUPSFILTER = shutil.which("cupsfilter", path=f"{os.defpath}:/usr/sbin")
pytestmark = pytest.mark.skipif(not (CUPSFILTER or os.environ.get("CI")), reason="needs cups and cups-filters")

HEADER, SIZE_AT = 1800, 376
"""Of a CUPS raster of version 3, which is not compressed."""
DRIVER = """*PPD-Adobe: "4.3"
*ModelName: "Photo printer"
*ColorDevice: True
*cupsFilter: "application/vnd.cups-raster 0 -"
*OpenUI *PageSize: PickOne
*DefaultPageSize: 4x6
*PageSize 4x6: "<</PageSize[288 432]/ImagingBBox null>>setpagedevice"
*CloseUI: *PageSize
*DefaultImageableArea: 4x6
*ImageableArea 4x6: "9 9 279 423"
*DefaultPaperDimension: 4x6
*PaperDimension 4x6: "288 432"
*OpenUI *ColorModel: PickOne
*DefaultColorModel: Device
*ColorModel Device: "<</cupsColorSpace {space}/cupsColorOrder 0/cupsBitsPerColor 8>>setpagedevice"
*CloseUI: *ColorModel
*OpenUI *Resolution: PickOne
*DefaultResolution: 144dpi
*Resolution 144dpi: "<</HWResolution[144 144]>>setpagedevice"
*CloseUI: *Resolution
"""
MARGIN = 18
"""The driver's 9 points, in its pixels."""


@pytest.mark.parametrize(
    ("target", "space", "size"), [("inkjet", 1, "4x6in"), ("inkjet", 1, "6x4in"), ("coated", 6, "4x6in")]
)
def test_a_pdfs_device_values_reach_the_drivers_raster_unchanged(tmp_path, target, space, size):
    picture = np.random.default_rng(0).integers(0, 256, (100, 100, 3), "u1")
    mapped = map_image(picture, target, "relative", size=size, border="0.5in", dpi=144)
    mapped.save(tmp_path / "print.pdf")
    (tmp_path / "driver.ppd").write_text(DRIVER.format(space=space))
    options = ["-o", "print-scaling=none", "-o", "cm-calibration"]
    raster = subprocess.run(
        [CUPSFILTER, "-p", "driver.ppd", "-m", "application/vnd.cups-raster", *options, "print.pdf"],
        cwd=tmp_path,
        env=os.environ
        | {"CUPS_SERVER": str(tmp_path / "none"), "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={tmp_path}/none"},
        capture_output=True,
        check=True,
    ).stdout
    width, height = struct.unpack_from("=II", raster, SIZE_AT)
    upright = mapped.pixels if size == "4x6in" else np.rot90(mapped.pixels, -1)
    printed = np.frombuffer(raster, "u1", offset=HEADER).reshape(height, width, -1)
    np.testing.assert_array_equal(printed, upright[MARGIN:-MARGIN, MARGIN:-MARGIN])
