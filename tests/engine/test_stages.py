from dataclasses import replace

import numpy as np
import tifffile
from printing import print_of

from gamut_plugin import inks, map_files, map_image, page, proof
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.inks.rule import Prepared
from gamut_plugin.mappers import DeviceValues
from gamut_plugin.picture.windows import cropped

PIXELS = np.random.default_rng(0).integers(0, 256, (30, 40, 3), "u1")


def test_a_page_stage_may_change_the_size(monkeypatch, tmp_path):
    window = np.s_[5:25, 10:20]
    expected = map_image(PIXELS[window], "coated", "hpminde").pixels
    monkeypatch.setattr(page, "STAGES", [lambda picture, _: replace(picture, pixels=cropped(picture.pixels, window))])
    tifffile.imwrite(tmp_path / "in.tif", PIXELS)
    (result,) = map_files(tmp_path / "in.tif", "coated", "hpminde")
    np.testing.assert_array_equal(tifffile.imread(result.output), expected)
    assert proof(PIXELS, "coated", "hpminde", warn=True).pixels.shape == (20, 10, 3)


def test_a_mappers_own_device_values_go_through_the_ink_rules_in_order(monkeypatch):
    def mapper(job):
        return DeviceValues(lambda window, depth: np.full((*job.original(window).shape[:2], 4), depth, "u2"))

    def rule(change):
        return lambda job, earlier: Prepared(lambda window, values: change(values, 2, out=values))

    monkeypatch.setattr(inks, "STAGES", [rule(np.add), lambda job, earlier: Prepared(), rule(np.multiply)])
    usual = print_of(PIXELS, "coated")
    assert (Print(replace(usual.plan, custom=mapper), usual.picture).render().loaded().pixels == 20).all()
