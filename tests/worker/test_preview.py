"""The dialog's soft proof, from the real worker, judged by lcms2 itself."""

import os
import re
import signal
import sys
import time
from dataclasses import replace
from queue import SimpleQueue

import numpy as np
import pytest
from PIL import Image
from printing import SRGB, convert, de2000, lab_of, profile_path

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.editor import legends
from gamut_plugin.editor.client import Worker
from gamut_plugin.editor.previewer import Previewer
from gamut_plugin.editor.protocol.images import Hold, MapLayer
from gamut_plugin.editor.protocol.proofs import PLATES, Look, Preview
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
    found = difference(side(reply), convert(inks, COATED, SRGB))
    print(f"{result}: mean dE2000 {found:.2f}")
    assert reply.window == [250, 200, 300, 200]
    assert not reply.is_draft
    assert found < 1


def test_the_fitted_view_looks_like_the_print_made_small(worker, scene):
    worker.ask(hold(scene))
    proof = convert(map_image(scene, "coated").pixels, COATED, SRGB)
    assert difference(side(worker.ask(wish())), proof.reshape(200, 3, 300, 3, 3).mean((1, 3))) < 1


def test_the_other_side_is_the_original_the_ordinary_conversion_or_another_printer(worker, scene):
    worker.ask(hold(scene))
    original, ordinary, other, nothing = (
        worker.ask(wish(corner=[250, 200], compare=name, other_target="inkjet", exact=True))
        for name in ("original", "relative", "printer", "nothing")
    )
    converted, inkjet = convert(scene[WINDOW], SRGB, COATED, bpc=True), profile_path("inkjet").read_bytes()
    assert difference(side(original, "before"), scene[WINDOW]) < 0.2
    assert difference(side(ordinary, "before"), convert(converted, COATED, SRGB)) < 0.5
    assert difference(side(other, "before"), convert(map_image(scene, "inkjet").pixels[WINDOW], inkjet, SRGB)) < 0.5
    assert nothing.before is None
    assert original.after == ordinary.after == other.after == nothing.after


def test_at_full_size_the_plates_and_the_inks_under_the_pointer_are_the_files(worker, scene):
    lettered, options = scene.copy(), {"ink_limit": 240, "pin": {"#0047FF": [100, 65, 0, 0]}}
    lettered[220:223, 260:400], lettered[300:340, 300:340] = 0, (0, 0x47, 0xFF)
    worker.ask(hold(lettered))
    inks = map_image(lettered, "coated", **options).pixels[WINDOW]
    for index, name in enumerate(PLATES):
        reply = worker.ask(wish(options=options, corner=[250, 200], show=name, exact=True))
        assert np.array_equal(side(reply)[..., 0], 255 - inks[..., index])
    c, m, y, k = inks[120, 70] / 2.55
    assert re.findall("[0-9]+", legends.inks_at(reply, (320.5, 320.5))) == [
        f"{n:.0f}" for n in (c, m, y, k, c + m + y + k)
    ]
    assert legends.inks_at(reply, (249.5, 320)) == ""


def test_a_fitted_view_of_the_inks_is_a_draft_until_it_is_made_of_the_files_own_values(worker, scene):
    worker.ask(hold(scene))
    proof, draft, exact = (
        worker.ask(wish(**look)) for look in ({}, {"show": "black"}, {"show": "black", "exact": True})
    )
    assert (proof.is_draft, draft.is_draft, exact.is_draft) == (False, True, False)
    assert legends.inks_at(proof, (9, 9)).startswith("About")
    inks = map_image(scene, "coated").pixels
    assert np.array_equal(np.frombuffer(exact.inks, np.uint16).reshape(200, 300, 4) // 257, inks[1::3, 1::3])
    assert abs(255 - side(exact)[..., 0] - inks[..., 3].reshape(200, 3, 300, 3).mean((1, 3))).max() < 0.51


def test_only_a_press_has_inks_and_its_limit_is_the_profiles_own(worker):
    worker.ask(hold(patches((255, 255, 255), (20, 0, 0))))
    press, inkjet = worker.ask(wish(options={"ink_limit": 200}, show="ink-map")), worker.ask(wish("inkjet"))
    darks = convert(np.indices((9, 9, 9)).reshape(3, -1).T / 40, SRGB, COATED, bpc=True)
    assert press.ink_limit == pytest.approx(100 * darks.sum(-1).max(), abs=5)
    assert side(press)[20, [5, 75]].tolist() == [[255, 255, 255], press.ink_key[0][1]]
    assert "200" in legends.key(press, "ink-map")
    assert inkjet.ink_limit is inkjet.inks is None


@pytest.mark.parametrize(
    ("zoom", "window", "size"), [(0.5, [100, 50, 601, 401], [300, 200]), (4, [100, 50, 76, 51], [76, 51])]
)
def test_a_zoomed_frame_covers_the_view_and_is_never_enlarged(worker, scene, zoom, window, size):
    worker.ask(hold(scene))
    reply = worker.ask(wish(corner=[100, 50], zoom=zoom, compare="original"))
    assert (reply.window, reply.size) == (window, size)
    wanted = Image.fromarray(scene[50:, 100:][: window[3], : window[2]]).resize(size, Image.Resampling.BOX)
    assert difference(side(reply, "before"), np.asarray(wanted)) < 0.3


def test_a_view_beyond_the_edge_is_brought_back(worker, scene):
    worker.ask(hold(scene))
    assert worker.ask(wish(corner=[5000, -7])).window == [600, 0, 300, 200]
    worker.ask(hold(scene[:1, :1]))
    assert worker.ask(wish(corner=[3, 3])).size == worker.ask(wish()).size == [1, 1]


def test_black_is_as_pale_as_it_prints_unless_it_is_stretched(worker):
    worker.ask(hold(patches((255, 255, 255), (0, 0, 0))))
    plain, stretched, papered = (
        lab_of(side(worker.ask(wish(**look)))[20, [5, 75]])[:, 0]
        for look in ({}, {"screen_black": True}, {"paper": True})
    )
    assert plain[0] == stretched[0] == pytest.approx(100, abs=0.1)
    assert plain[1] > stretched[1] + 4
    assert papered[0] < 98


def test_it_is_right_for_the_monitors_profile(worker, scene):
    worker.ask(hold(scene))
    wide = named_profile("AdobeRGB").data
    shown = side(worker.ask(wish(corner=[250, 200], exact=True, screen=wide)))
    prints_as = lab_of(map_image(scene, "coated").pixels[WINDOW], COATED)
    assert de2000(lab_of(shown, wide), prints_as).mean() < 0.5
    assert de2000(lab_of(shown), prints_as).mean() > 2


def test_the_warning_tells_vivid_from_dark_and_counts_only_what_can_be_seen(worker):
    grey, green = (128, 128, 128), (0, 255, 0)
    picture = patches(grey, grey, (0, 0, 0), green, green)
    worker.ask(hold(picture, np.repeat([255, 255, 255, 255, 0], 40)))
    reply = worker.ask(wish("newsprint", show="warning"))
    assert {(cause, grade): share for cause, grade, _, share in reply.grades if share} == {
        ("too vivid", "far"): 25,
        ("too dark", "far"): 25,
    }
    assert "<b>25 %</b> is too vivid and <b>25 %</b> is too dark" in legends.key(reply, "print")
    fits, far, clear = side(reply)[20, [20, 140, 180]].astype(float)
    key = np.array(reply.grades[2][2])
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
