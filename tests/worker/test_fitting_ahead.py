import threading

import numpy as np

from gamut_plugin.engine.pipeline import Print
from gamut_plugin.engine.plan import Plan
from gamut_plugin.mappers.auto import table_fitting
from gamut_plugin.options import Options
from gamut_plugin.picture.picture import Picture
from gamut_plugin.worker.fitting_ahead import FittingAhead


def test_after_a_proof_vividness_has_nothing_left_to_fit(monkeypatch):
    def print_with(vividness):
        options = Options().changed(target="box:30-220", vividness=vividness)
        return Print(Plan.of(options), Picture(np.zeros((1, 1, 3), np.uint8), "rgb"))

    earlier = set(threading.enumerate())
    FittingAhead().begin(print_with(100))
    for thread in set(threading.enumerate()) - earlier:
        thread.join()
    monkeypatch.delattr(table_fitting, "TableFitter")
    for vividness in (30, 170):
        assert print_with(vividness).render().loaded().pixels.shape == (1, 1, 3)
