import gc
import json
import subprocess
import sys
import threading
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

from gamut_plugin import PictureError, SettingError, map_files, map_image
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.framework import build_method
from gamut_plugin.mappers.auto import table_fitting
from gamut_plugin.runtime.progress import report


def pixels_of(name):
    return np.random.default_rng(list(name.encode())).integers(0, 256, (12, 16, 3), "u1")


def make(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(pixels_of(name)).save(name)


def outcomes(results):
    return {result.input.as_posix(): result.status for result in results}


def listing(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_subfolders_are_mirrored_and_what_is_not_a_photograph_is_passed_over():
    make("in/a.png", "in/trip/B.PNG", "in/.hidden.png", "in/.trash/c.png", "in/@eaDir/thumb.png")
    for sidecar in ("a.xmp", "a.png.pp3", "Thumbs.db", "a.cr2"):
        Path("in", sidecar).write_text("settings")
    Path("in/loop").symlink_to(".")
    assert outcomes(map_files("in", "coated", output="flat")) == {"in/a.png": "mapped"}
    map_files("in", "coated", output="out", recursive=True, jobs=2)
    assert listing("out") == ["a-coated.tif", "trip/B-coated.tif"]
    assert (tifffile.imread("out/trip/B-coated.tif") == map_image(pixels_of("in/trip/B.PNG"), "coated").pixels).all()


def test_no_two_pictures_share_a_result():
    names = "one/a.png", "one/a.tif", "two/a.png", "two/A.png", "two/b.png"
    make(*names)
    results = map_files([*names, "two/../two/b.png"], "coated", output="out", force=True)
    assert len({str(result.output).casefold() for result in results}) == len(results) == 5
    for name, result in zip(names, results, strict=True):
        assert (tifffile.imread(result.output) == map_image(pixels_of(name), "coated").pixels).all()


def test_an_interrupted_batch_goes_on_where_it_stopped():
    make(*(f"in/{n:02}.png" for n in range(40)))

    def interrupt(stage, done):
        if "40 pictures" in stage and done > 0.05:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        map_files("in", "coated", output="out", jobs=1, progress=interrupt)
    finished = {path: path.stat().st_mtime_ns for path in Path("out").iterdir()}
    assert 3 <= len(finished) < 40
    statuses = list(outcomes(map_files("in", "coated", output="out")).values())
    assert statuses == ["kept"] * len(finished) + ["mapped"] * (40 - len(finished))
    assert all(path.stat().st_mtime_ns == written for path, written in finished.items())


def test_a_result_is_kept_only_for_the_same_picture_and_settings():
    make("a.png", "b.png")
    map_files(".", "coated", output="out")
    Image.fromarray(pixels_of("edited")).save("b.png")
    assert outcomes(results := map_files(".", "coated", output="out")) == {"a.png": "kept", "b.png": "failed"}
    assert "--force" in results[1].error
    assert set(outcomes(map_files(".", "coated", output="out", strength=50)).values()) == {"failed"}
    assert set(outcomes(map_files(".", "coated", output="out", force=True)).values()) == {"mapped"}


def test_our_own_results_are_skipped_and_a_photograph_with_a_results_name_is_safe():
    make("a.png", "b.png", "b-coated.tif")
    map_files("a.png", "inkjet", output="renamed.png")
    expected = {"a.png": "mapped", "b.png": "failed", "b-coated.tif": "mapped", "renamed.png": "skipped"}
    assert outcomes(map_files(".", "coated", force=True)) == expected
    assert outcomes(map_files(".", "coated")).items() >= {"a.png": "kept", "a-coated.tif": "skipped"}.items()
    assert (tifffile.imread("b-coated.tif") == pixels_of("b-coated.tif")).all()


def test_a_pattern_that_names_our_results_too_can_be_run_again():
    make("a.png", "b.png")
    Path("empty").mkdir()
    map_files(Path().glob("*"), "coated")
    again = outcomes(map_files(Path().glob("*"), "coated"))
    assert again == {"a.png": "kept", "b.png": "kept", "a-coated.tif": "skipped", "b-coated.tif": "skipped"}


def test_names_do_not_depend_on_the_order_of_the_inputs():
    make("one/a.png", "two/a.png")
    map_files(["one", "two"], "coated", output="out")
    assert set(outcomes(map_files(["two", "one"], "coated", output="out")).values()) == {"kept"}


def test_a_result_is_not_kept_when_its_rgb_spaces_file_has_changed():
    make("a.png")
    for name, status in (("sRGB", "mapped"), ("sRGB", "kept"), ("AdobeRGB", "failed")):
        Path("lab.icc").write_bytes(named_profile(name).data)
        assert outcomes(map_files(".", "coated", output="out", result="rgb", rgb_space="lab.icc")) == {"a.png": status}


def test_stopping_a_batch_stops_the_pictures_in_hand():
    make("a.png", "b.png")
    started, stopped = threading.Event(), []

    class Endless:
        def prepare(self, job):
            if job.shape == (1, 1):
                return job.original
            started.set()
            try:
                for _ in range(3000):
                    report("Working")
                    time.sleep(0.01)
            except Exception:
                stopped.append(job)
                raise

    def interrupt(stage, done):
        if "2 pictures" in stage and started.wait(30):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        map_files(".", "coated", Endless(), output="out", progress=interrupt)
    assert stopped
    assert listing("out") == []


def test_the_command_names_each_outcome_in_json(gamutmap):
    make("a.png")
    Path("bad.jpg").write_text("not a picture")
    status, out, _ = gamutmap("map . --to coated --json --jobs 2")
    good, bad = map(json.loads, out.splitlines())
    assert "At 300 dpi it would print at" in good.pop("printed_size")
    assert (status, good) == (
        1,
        {
            "input": "a.png",
            "output": "a-coated.tif",
            "status": "mapped",
            "error": None,
            "notes": [],
            "more_outputs": [],
        },
    )
    assert (bad["status"], bad["output"], bad["error"][:7]) == ("failed", None, "bad.jpg")


def test_mistakes_about_the_whole_batch_are_raised():
    with pytest.raises(PictureError, match=r"no pictures.*--recursive"):
        map_files(".", "coated")
    make("a.png")
    with pytest.raises(SettingError, match="jobs must be"):
        map_files(".", "coated", jobs=0)
    with pytest.raises(TypeError, match="strenght"):
        map_files(".", "coated", strenght=50)
    assert map_files([], "coated", output="a.tif") == []


@pytest.mark.parametrize("method", ["auto", "kimmel", "scaclip"])
def test_no_picture_waits_for_the_garbage_collector(method):
    for name in ("a.jpg", "b.png", "c.tif", "d.webp"):
        Image.fromarray(np.tile(pixels_of(name), (40, 40, 1))).save(name)
    map_files(".", "coated", method, output="first")
    gc.disable()
    tracemalloc.start()
    try:
        map_files(".", "coated", method, output="second")
        assert tracemalloc.get_traced_memory()[0] < 480 * 640 * 3
    finally:
        tracemalloc.stop()
        gc.enable()


def test_the_profile_is_baked_once(monkeypatch):
    make(*(f"{n}.png" for n in range(6)))
    bakes, bake = [], table_fitting._bake
    monkeypatch.setenv("GAMUTMAP_CACHE", "tables")
    monkeypatch.setattr(table_fitting, "_bake", lambda *arguments: bakes.append(1) or bake(*arguments))
    assert set(outcomes(map_files(".", "newsprint", ink_limit=231, jobs=3)).values()) == {"mapped"}
    assert len(bakes) == 1


DASK_JOB = """
import os
from distributed import Client, LocalCluster
import gamut_plugin

if __name__ == "__main__":
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        with Client(cluster) as client:
            os.chdir("in")
            results = gamut_plugin.map_files(".", "coated", output="../out", executor=client.get_executor())
            used = client.run(lambda: "gamut_plugin.engine.pipeline" in __import__("sys").modules)
            print([(str(result.input), result.status) for result in results], any(used.values()))
"""


def test_a_batch_runs_on_a_real_dask_cluster():
    make("in/a.png", "in/b.png")
    Path("in/c.png").write_text("not a picture")
    Path("job.py").write_text(DASK_JOB)
    ended = subprocess.run([sys.executable, "job.py"], capture_output=True, text=True, timeout=300)
    assert ended.stdout == "[('a.png', 'mapped'), ('b.png', 'mapped'), ('c.png', 'failed')] True\n", ended.stderr
    assert (tifffile.imread("out/b-coated.tif") == map_image(pixels_of("in/b.png"), "coated").pixels).all()


def test_a_programs_own_method_sees_only_its_pictures():
    make("a.png", "b.png")
    shapes = []
    method = build_method(g=lambda low, destination: shapes.append(low.shape[:2]) or low)
    assert {result.status for result in map_files(".", "coated", method)} == {"mapped"}
    assert shapes == [Image.open("a.png").size[::-1]] * 2
