"""The dialog's soft proof, from the real worker, judged by lcms2 itself."""

import os
import signal
import sys
import time
from dataclasses import replace
from queue import SimpleQueue

import numpy as np
import pytest
from printing import SRGB, convert, de2000, lab_of, profile_path

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.editor.client import Worker
from gamut_plugin.editor.previewer import Previewer
from gamut_plugin.editor.protocol import Hold, Look, MapLayer, Preview
from gamut_plugin.errors import GamutmapError, ProfileError
from gamutmap.scene import draw_scene

COATED = profile_path("coated").read_bytes()
WINDOW = np.s_[200:400, 250:550]


@pytest.fixture(scope="module")
def scene():
    return draw_scene(900, 600)


@pytest.fixture(scope="module")
def worker():
    with Worker(sys.executable) as worker:
        yield worker


def hold(rgb, alpha=255, **blocks):
    fields = {"width": rgb.shape[1], "height": rgb.shape[0], "model": "rgb", "type": "uint8"}
    rgba = np.dstack((rgb, np.broadcast_to(alpha, rgb.shape[:2]))).astype(np.uint8)
    return Hold(**fields, original=rgba.tobytes(), **blocks)


def wish(target="coated", options=None, screen=None, **look):
    return Preview(
        options=(options or {}) | {"target": target}, look=Look(**{"width": 300, "height": 200} | look), screen=screen
    )


def side(reply, name="after"):
    return np.frombuffer(getattr(reply, name), np.uint8).reshape(*reply.size[::-1], 3)


def patches(*colours):
    return np.array([colours], np.uint8).repeat(40, 0).repeat(40, 1)


def difference(first, second):
    return de2000(lab_of(first), lab_of(second)).mean()


@pytest.mark.parametrize("result", ["device", "rgb"])
def test_the_full_size_view_is_the_proof_of_the_print_file_and_of_the_layer(worker, scene, result):
    worker.ask(hold(scene))
    reply = worker.ask(wish(corner=[250, 200], exact=True, options={"strength": 130}))
    final = map_image(scene, "coated", strength=130, result=result).pixels[WINDOW]
    inks = final if result == "device" else convert(final, SRGB, COATED, bpc=True)
    found = difference(side(reply), convert(inks, COATED, SRGB, bpc=True))
    print(f"{result}: mean dE2000 {found:.2f}")
    assert reply.window == [250, 200, 300, 200]
    assert not reply.is_draft
    assert found < 1


def test_the_fitted_view_looks_like_the_print_made_small(worker, scene):
    worker.ask(hold(scene))
    proof = convert(map_image(scene, "coated").pixels, COATED, SRGB, bpc=True)
    assert difference(side(worker.ask(wish())), proof.reshape(200, 3, 300, 3, 3).mean((1, 3))) < 1


def test_the_other_side_is_the_original_or_plain_clipping(worker, scene):
    worker.ask(hold(scene))
    original, clipping, nothing = (
        worker.ask(wish(corner=[250, 200], compare=name)) for name in ("original", "clipping", "nothing")
    )
    clipped = map_image(scene[WINDOW], "coated", "hpminde").pixels
    assert difference(side(original, "before"), scene[WINDOW]) < 0.2
    assert difference(side(clipping, "before"), convert(clipped, COATED, SRGB, bpc=True)) < 0.5
    assert nothing.before is None


def test_a_view_beyond_the_edge_is_brought_back(worker, scene):
    worker.ask(hold(scene))
    assert worker.ask(wish(corner=[5000, -7])).window == [600, 0, 300, 200]
    worker.ask(hold(scene[:1, :1]))
    assert worker.ask(wish(corner=[3, 3])).size == worker.ask(wish()).size == [1, 1]


def test_paper_colour_and_ink_black(worker):
    worker.ask(hold(patches((255, 255, 255), (0, 0, 0))))
    plain, inked, papered = (
        lab_of(side(worker.ask(wish(**look)))[20, [5, 75]])[:, 0] for look in ({}, {"ink_black": True}, {"paper": True})
    )
    assert plain[0] == inked[0] == pytest.approx(100, abs=0.1)
    assert inked[1] > plain[1] + 4
    assert papered[0] < 98


def test_it_is_right_for_the_monitors_profile(worker, scene):
    worker.ask(hold(scene))
    wide = named_profile("AdobeRGB").data
    shown = side(worker.ask(wish(corner=[250, 200], exact=True, ink_black=True, screen=wide)))
    prints_as = lab_of(map_image(scene, "coated").pixels[WINDOW], COATED)
    assert de2000(lab_of(shown, wide), prints_as).mean() < 0.5
    assert de2000(lab_of(shown), prints_as).mean() > 2


def test_the_warning_is_graded_and_counts_only_what_can_be_seen(worker):
    grey, green = (128, 128, 128), (0, 255, 0)
    picture = patches(grey, grey, grey, green, green)
    worker.ask(hold(picture, np.repeat([255, 255, 255, 255, 0], 40)))
    reply = worker.ask(wish(warn=True))
    assert {word: share for word, _, share in reply.grades} == {"slightly": 0, "clearly": 0, "far": 25}
    fits, far, clear = side(reply)[20, [20, 140, 180]].astype(float)
    key = np.array(reply.grades[2][1])
    assert np.ptp(fits) == 0
    assert far / far.max() == pytest.approx(key / key.max(), abs=0.02)
    assert clear.tolist() == [255, 255, 255]


def test_what_is_not_selected_is_veiled(worker):
    picture = patches((255, 0, 0), (255, 0, 0))
    worker.ask(hold(picture))
    whole = side(worker.ask(wish()))
    worker.ask(hold(picture, selection=patches((255,), (0,)).tobytes()))
    selected = side(worker.ask(wish()))
    assert np.array_equal(selected[:, :40], whole[:, :40])
    assert difference(selected[:, 40:], whole[:, 40:]) > 10


def test_a_box_is_shown_as_the_pictures_own_values(worker):
    worker.ask(hold(patches((255, 255, 255), (0, 0, 0))))
    reply = worker.ask(wish("box:40-100", {"method": "minde"}))
    assert side(reply)[20, [5, 75], 1] == pytest.approx([100, 40], abs=1)
    assert reply.grades is None


def test_measurements_have_no_proof_and_no_layer_and_say_so(worker, tmp_path):
    values = np.indices((5, 5, 5)).reshape(3, -1).T / 4
    rows = [" ".join(map(str, row)) for row in np.hstack((100 * values, lab_of(values))).round(2)]
    header = "CGATS.17", "BEGIN_DATA_FORMAT", "RGB_R RGB_G RGB_B LAB_L LAB_A LAB_B", "END_DATA_FORMAT", "BEGIN_DATA"
    (chart := tmp_path / "chart.txt").write_text("\n".join([*header, *rows, "END_DATA"]))
    picture = hold(patches((255, 0, 0)))
    worker.ask(picture)
    assert "ICC profile" in worker.ask(wish(str(chart))).no_proof
    with pytest.raises(GamutmapError, match="Export for Print"):
        worker.ask(
            MapLayer(
                width=40, height=40, model="rgb", type="uint8", pixels=picture.original, options={"target": str(chart)}
            )
        )


@pytest.fixture
def following(scene):
    """A previewer that has shown its first frame, and a way to wait for its next answer."""
    answers = SimpleQueue()

    def next_answer():
        request, answer = answers.get(timeout=200)
        return request.ticket, answer

    with Previewer(sys.executable) as previewer:
        previewer.start(hold(scene), lambda *both: answers.put(both), lambda stage, done: None, lambda _: None)
        previewer.want(wish())
        next_answer()
        yield previewer, next_answer
    assert previewer._worker._process.poll() is not None


def test_a_dragged_slider_skips_ahead_in_order_and_a_draft_is_made_exact(following, worker, scene):
    previewer, next_answer = following
    tickets = [previewer.want(wish(options={"strength": strength}, corner=[250, 200])) for strength in range(40)]
    seen = [next_answer()]
    while seen[-1][0] != tickets[-1] or seen[-1][1].is_draft:
        seen.append(next_answer())
    order = [ticket for ticket, _ in seen]
    assert order == sorted(order)
    assert len(order) < 20
    assert seen[-2][1].is_draft
    worker.ask(hold(scene))
    assert seen[-1][1].after == worker.ask(wish(options={"strength": 39}, corner=[250, 200], exact=True)).after

    ticket = previewer.want(wish("nowhere.icc"))
    assert next_answer()[0] == ticket


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="It needs a way to hold a process still.")
def test_work_that_will_not_stop_does_not_hold_up_another_method(following):
    previewer, next_answer = following
    previewer.want(wish("nowhere.icc"))
    assert isinstance(next_answer()[1], ProfileError)
    stuck = previewer._worker._process
    os.kill(stuck.pid, signal.SIGSTOP)
    previewer.want(wish(options={"strength": 5}))
    while not previewer._running:
        time.sleep(0.01)
    ticket = previewer.want(wish(options={"method": "hpminde"}))
    found, answer = next_answer()
    assert found == ticket
    assert side(answer).shape == (200, 300, 3)
    assert stuck.poll() is not None


def test_a_stopped_preview_gives_up_and_the_next_one_runs(worker, scene):
    worker.ask(hold(scene))
    request = wish(corner=[0, 0], exact=True)
    worker.stop(7)
    with pytest.raises(GamutmapError, match="stopped"):
        worker.ask(replace(request, ticket=7))
    assert worker.ask(replace(request, ticket=8)).kind == "done"
