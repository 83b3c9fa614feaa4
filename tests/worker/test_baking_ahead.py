import threading

import numpy as np
import pytest

from gamut_plugin.colour import decoding
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.editor.protocol.images import Hold
from gamut_plugin.editor.protocol.proofs import Look
from gamut_plugin.engine.plan import Plan
from gamut_plugin.mappers.auto import table_fitting
from gamut_plugin.options import Options
from gamut_plugin.worker.baking_ahead import BakingAhead
from gamut_plugin.worker.image import EditorImage
from gamut_plugin.worker.preview import Previews


def after_a_first_proof(options, screen=None):
    """Gives a function that shows the proof of one grey pixel with changes, once the baking has ended."""
    hold = Hold(width=1, height=1, model="rgb", type="uint8", original=bytes([128, 128, 128, 255]))
    previews = Previews(EditorImage.of(hold), proofed=BakingAhead().begin)

    def proof(changes, **look):
        frame = previews.frame(Plan.of(options.changed(**changes)), Look(width=1, height=1, **look), screen)
        return np.frombuffer(frame.after, np.uint8)

    earlier = set(threading.enumerate())
    proof({})
    for thread in set(threading.enumerate()) - earlier:
        if thread.name.endswith("(bake_all)"):
            thread.join()
    return proof


def test_after_a_proof_vividness_has_nothing_left_to_fit(monkeypatch):
    proof = after_a_first_proof(Options().changed(target="box:30-220"))
    monkeypatch.delattr(table_fitting, "TableFitter")
    for vividness in (30, 170):
        assert proof({"vividness": vividness}).shape == (3,)


@pytest.mark.parametrize("view", ["paper", "screen_black"])
def test_after_a_proof_another_view_has_nothing_left_to_bake(view, monkeypatch):
    proof = after_a_first_proof(Options().changed(target="newsprint", method="relative"), named_profile("ProPhoto"))
    monkeypatch.delattr(decoding, "_bake")
    assert proof({}, **{view: True}).sum() < proof({}).sum()
