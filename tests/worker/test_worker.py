"""The worker, as a real process, through the client that GIMP uses."""

import io
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from printing import print_of

from gamut_plugin.editor.client import EngineError, Worker
from gamut_plugin.editor.protocol import encode
from gamut_plugin.editor.protocol.images import Export, Hold, MapLayer
from gamut_plugin.editor.protocol.installation import ListPrinters, LoadPreset
from gamut_plugin.editor.wire import Message, receive, send
from gamut_plugin.errors import GamutmapError, ProfileError, SettingError
from gamut_plugin.gamut.targets import find_target
from gamut_plugin.runtime.progress import MAPPING
from gamut_plugin.worker.conversation import Session

WORKER = [sys.executable, "-m", "gamut_plugin.worker"]


def noise(height=20, width=30):
    samples = np.random.default_rng(0).integers(0, 256, (height, width, 4), np.uint8)
    samples[..., 3] = 255
    return samples


def request(samples, target="coated", **options):
    height, width, _ = samples.shape
    layout = {"width": width, "height": height, "model": "rgb", "type": samples.dtype.name}
    return MapLayer(**layout, pixels=samples.tobytes(), options=options | {"target": target})


class Paint(ListPrinters):
    kind = "paint"


def pixels_of(reply):
    return np.frombuffer(reply.pixels, np.uint16).reshape(20, 30, 4)


@pytest.fixture(scope="module")
def worker():
    with Worker(sys.executable) as worker:
        yield worker


def test_it_gives_what_the_pipeline_gives(worker):
    progress = []
    reply = worker.ask(request(noise(), strength=70), lambda stage, done: progress.append(done))
    wanted = print_of(noise()[..., :3], "coated", strength=70, result="rgb", depth=16).render().loaded()
    assert np.array_equal(pixels_of(reply)[..., :3], wanted.pixels)
    assert json.loads(reply.record) == json.loads(wanted.record.text)
    assert reply.target_profile == find_target("coated").profile.data
    assert not reply.translucent
    assert progress
    assert all(0 <= done <= 1 for done in progress)


def test_alpha_comes_back_as_it_went(worker):
    samples = noise()
    samples[..., 3] = samples[..., 0]
    reply = worker.ask(request(samples))
    assert np.array_equal(pixels_of(reply)[..., 3], samples[..., 3].astype(int) * 257)
    assert reply.translucent


def test_floats_out_of_range_are_clipped_with_a_note(worker):
    tame = (noise() / 255).astype(np.float32)
    tame[0, 0, :3], tame[0, 1, :3] = (1, 0, 0), (1, 0, 0.5)
    wild = tame.copy()
    wild[0, 0, :3], wild[0, 1, :3] = (np.inf, np.nan, -np.inf), (3, -1, 0.5)
    clipped, plain = worker.ask(request(wild)), worker.ask(request(tame))
    assert np.array_equal(pixels_of(clipped), pixels_of(plain))
    (note,) = set(clipped.notes) - set(plain.notes)
    assert "clipped" in note


@pytest.mark.parametrize(
    ("bad", "error", "words"),
    [
        (request(noise(), target="nowhere.icc"), ProfileError, "nowhere.icc"),
        (request(noise(), strength=900), SettingError, "strength"),
        (LoadPreset(name="none such"), SettingError, "unknown preset"),
        (Paint(), GamutmapError, "no 'paint' request"),
        (replace(request(noise()), width=7), GamutmapError, "engine failed"),
    ],
)
def test_it_serves_on_after_an_error(worker, bad, error, words):
    with pytest.raises(error, match=words):
        worker.ask(bad)
    assert worker.ask(request(noise())).kind == "done"


def test_it_exits_in_mid_job_when_its_input_closes():
    with subprocess.Popen(WORKER, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        send(process.stdin, encode(request(noise(2000, 2000))))
        assert receive(process.stdout).kind == "progress"
        process.stdin.close()
        # A finished job would block for ever on writing its answer, which is not read.
        assert process.wait(timeout=20) == 0
        assert b'"done", "fields"' not in process.stdout.read()


def test_an_export_that_is_cancelled_while_it_writes_leaves_nothing(tmp_path):
    picture = request(noise(3000, 3000))
    options = {"target": "box:40-100", "method": "minde", "depth": 16}
    with subprocess.Popen(WORKER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        send(process.stdin, encode(Hold(width=3000, height=3000, model="rgb", type="uint8", original=picture.pixels)))
        send(process.stdin, encode(Export(options=options, path=str(tmp_path / "print.png"))))
        assert receive(process.stdout).kind == "done"
        # The unfinished file may have no name, so only the progress shows that strips are being written.
        while (report := receive(process.stdout).fields)["stage"] != MAPPING or not report["done"]:
            pass
        process.stdin.close()
        process.wait(timeout=60)
    assert not any(tmp_path.iterdir())


def test_it_lists_each_installed_printer_once(monkeypatch, tmp_path):
    (tmp_path / "icc").mkdir()
    for name, target in (("a.icc", "coated"), ("copy.icc", "coated"), ("screen.icc", "sRGB")):
        (tmp_path / "icc" / name).write_bytes(find_target(target).profile.data)
    monkeypatch.setattr("gamut_plugin.gamut.targets.profile_folders", lambda: [tmp_path])
    ((path, name),) = Session().answer(encode(ListPrinters()), None).printers
    assert (path, name) == (str(tmp_path / "icc/copy.icc"), find_target("coated").profile.description)


def test_it_exits_on_nonsense():
    ended = subprocess.run(WORKER, input=b"hello\n", capture_output=True, timeout=60)
    assert ended.returncode == 1
    assert b"not a message" in ended.stderr


def test_gimps_own_python_settings_do_not_reach_it(monkeypatch, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit")
    monkeypatch.setenv("PYTHONHOME", "/nowhere")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    with Worker(sys.executable) as worker, pytest.raises(GamutmapError, match="no 'paint' request"):
        worker.ask(Paint())


def test_a_killed_worker_is_an_error_and_no_hang():
    with Worker(sys.executable) as worker, pytest.raises(EngineError, match="signal 9"):
        worker.ask(request(noise(2000, 2000)), lambda stage, done: worker._process.kill())


def test_a_message_survives_the_wire_and_a_cut_one_is_noticed():
    message, stream = Message("map", {"target": 'é\n"'}, {"a": b"\n\0", "b": b"", "c": b"xyz"}), io.BytesIO()
    send(stream, message)
    assert receive(io.BytesIO(stream.getvalue())) == message
    for length in range(len(stream.getvalue())):
        with pytest.raises(EOFError):
            receive(io.BytesIO(stream.getvalue()[:length]))
