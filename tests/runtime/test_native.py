"""Kernels run from machine code that an earlier process kept, and behave as numba's own functions do."""

import json
import os
import pickle
import re
import signal
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest
import tifffile
from PIL import Image

from gamut_plugin import map_image
from gamut_plugin.runtime.kernels import inline, kernel
from gamut_plugin.runtime.native import functions, loading
from gamut_plugin.runtime.native.arguments import flatten
from gamut_plugin.runtime.native.fingerprint import describe
from gamut_plugin.runtime.vectors import mix_fours
from gamutmap.scene import draw_scene

pytestmark = pytest.mark.skipif(not loading.is_supported(), reason="numba runs every kernel on this system")

PROGRAM = """
import json, sys
import numpy as np
from gamut_plugin.runtime.kernels import inline, kernel

{before}
GAIN = {gain}

@inline
def scaled(value):
    return value * GAIN {operator} 1

@kernel
def fill(out):
    scratch = np.arange(out.size)
    for n in range(out.size):
        out.ravel()[n] = scaled(scratch[n])

out = np.zeros((1, 3))
fill(out)
report = [out[0].tolist(), "numba" in sys.modules]
{afterwards}
print(json.dumps(report))
"""


@pytest.fixture
def run(tmp_path):
    """Gives a new process's result, and whether it imported numba."""

    def run(gain=2, operator="+", afterwards="", before="", **environment):
        (tmp_path / "program.py").write_text(
            PROGRAM.format(gain=gain, operator=operator, afterwards=afterwards, before=before)
        )
        environment = os.environ | {"GAMUTMAP_CACHE": str(tmp_path / "cache")} | environment
        return json.loads(subprocess.check_output([sys.executable, tmp_path / "program.py"], env=environment))

    return run


def test_only_a_change_of_code_or_of_settings_brings_numba_back(run):
    assert run() == [[1, 3, 5], True]
    assert run() == [[1, 3, 5], False]
    assert run(NUMBA_NUM_THREADS="1") == [[1, 3, 5], False]
    assert run(gain=3) == [[1, 4, 7], True]
    assert run(operator="-") == [[-1, 1, 3], True]
    assert run(NUMBA_CPU_NAME="generic") == [[1, 3, 5], True]
    assert run(NUMBA_DISABLE_JIT="1") == [[1, 3, 5], True]


def test_numba_still_works_in_a_process_that_began_without_it(run):
    run()
    afterwards = "out = np.zeros((1, 2), 'i4'); fill(out); import numba; numba._helperlib; report += out.tolist()"
    assert run(afterwards=afterwards) == [[1, 3, 5], False, [1, 3]]


def test_numbas_own_cache_serves_where_ours_cannot_be_written(run, tmp_path):
    (tmp_path / "cache").write_text("A file in the folder's place stops even root.")
    assert run(NUMBA_CACHE_DIR=str(tmp_path / "numba")) == [[1, 3, 5], True]
    assert list((tmp_path / "numba").rglob("*.nbc"))


def test_damaged_code_is_compiled_again(run, tmp_path):
    run()
    (path,) = (tmp_path / "cache").iterdir()
    data = bytearray(path.read_bytes())
    data[data.index(b"\x7fELF") + 100] ^= 1
    path.write_bytes(data)
    assert run() == [[1, 3, 5], True]
    assert run() == [[1, 3, 5], False]


def test_a_changed_shape_in_a_kernels_file_is_noticed(run, tmp_path):
    run()
    (path,) = (tmp_path / "cache").iterdir()
    path.write_bytes(re.sub(rb"(\|u1.{10,40}'shape': \()\d", rb"\g<1> ", data := path.read_bytes()))
    assert path.read_bytes() != data
    assert run() == [[1, 3, 5], True]


def test_code_that_needs_a_missing_symbol_is_not_linked():
    assert loading.link({"needs": np.array(["not_in_any_library"])}) == 0


def test_the_switch_leaves_every_kernel_to_numba(run, tmp_path):
    for _ in range(2):
        assert run(GAMUTMAP_NATIVE="0") == [[1, 3, 5], True]
    assert not (tmp_path / "cache").exists()


def test_a_picture_prints_the_same_through_numba_alone(tmp_path):
    Image.fromarray(scene := draw_scene(240, 160)).save(tmp_path / "scene.png")
    expected = map_image(scene, "coated").pixels
    command = [sys.executable, "-m", "gamutmap", "map", "scene.png", "--to", "coated"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"GAMUTMAP_NATIVE": "0"}, check=True)
    assert abs(tifffile.imread(tmp_path / "scene-coated.tif").astype(int) - expected).max() <= 1


@pytest.mark.parametrize("native", ["1", "0"])
def test_ctrl_c_within_the_compiler_is_not_lost_and_spoils_nothing(run, native, tmp_path):
    interrupt = """if True:
        import signal
        from numba.core.codegen import CPUCodeLibrary as Library
        Library._object_compiled_hook = classmethod(lambda *_: signal.raise_signal(signal.SIGINT))
    """
    with pytest.raises(subprocess.CalledProcessError) as stopped:
        run(before=interrupt, GAMUTMAP_NATIVE=native)
    assert stopped.value.returncode == -signal.SIGINT
    assert [run(), run()] == [[[1, 3, 5], True], [[1, 3, 5], False]]


class Pair(NamedTuple):
    first: np.float32
    rest: tuple[int, bool]


@kernel
def list_numbers(pair, small, large, wide, arrays, out, last=7.5):
    out[0], out[1], out[2], out[3], out[4], out[5] = pair.first, pair.rest[0], pair.rest[1], small, large, wide
    out[6], out[7] = arrays[0][1] + arrays[1][0, 1], last


@kernel
def copy_plane(plane, out):
    for i in range(plane.shape[0]):
        for j in range(plane.shape[1]):
            out[i, j] = plane[i, j]


@kernel
def total(values, extra=None):
    return values.sum() if extra is None else values.sum() + extra


@kernel
def allocate(count, out):
    out[0] = np.ones(count)[-1]


@inline
def doubled(value):
    return 2 * value


@pytest.fixture
def no_fallback(monkeypatch):
    monkeypatch.setattr(functions.Kernel, "_ordinary", property(lambda _: pytest.fail("numba ran the kernel")))


def test_every_kind_of_argument_arrives(no_fallback):
    out, pair = np.zeros(8), Pair(np.float32(0.25), (-(2**40), True))
    list_numbers(pair, np.uint8(200), np.uint64(2**63), 0.1, (np.arange(3), np.full((1, 2), 0.5, "f4")), out=out)
    assert out.tolist() == [0.25, -(2**40), 1, 200, 2**63, 0.1, 1.5, 7.5]


def test_every_layout_of_an_array_arrives(no_fallback):
    plane = np.arange(20.0).reshape(4, 5)
    for view in (plane, plane.T, plane[::-1, ::2], plane[:0], np.broadcast_to(plane[0], (3, 5)), plane.astype("u2")):
        out = np.zeros(view.shape)
        copy_plane(view, out)
        np.testing.assert_array_equal(out, view)


def test_equal_types_share_their_kept_code():
    named = np.dtype("u2").newbyteorder("<" if sys.byteorder == "little" else ">")
    assert repr(flatten([np.zeros(3, named)], [])) == repr(flatten([np.zeros(3, "u2")], []))


def test_results_and_unusual_arguments_go_through_numba():
    assert total(np.arange(4), 1) == 7
    assert total(np.arange(4)) == 6
    assert doubled(4) == 8


def test_a_kernel_raises_what_numba_would():
    with pytest.raises(ValueError, match="negative dimensions"):
        allocate(-1, np.zeros(1))
    with pytest.raises(MemoryError):
        allocate(2**55, np.zeros(1))


@pytest.mark.parametrize(
    ("name", "stand_in"),
    [("loading.is_supported", lambda: False), ("functions.llvm_types", lambda kinds: ["i64"])],
    ids=["another system", "another way of passing arguments"],
)
def test_numba_takes_over(name, stand_in, monkeypatch, tmp_path):
    monkeypatch.setenv("GAMUTMAP_CACHE", str(tmp_path))
    monkeypatch.setattr(f"gamut_plugin.runtime.native.{name}", stand_in)
    out = np.zeros((2, 2))
    kernel(copy_plane.__wrapped__)(np.eye(2), out)
    np.testing.assert_array_equal(out, np.eye(2))


def test_the_vector_instructions_do_what_their_python_does():
    def mix(table, out):
        mix_fours(table, (np.uint32(5), np.uint32(0)), (np.float32(0.5), np.float32(-2)), out, 1)

    table, (plain, compiled) = np.arange(9, dtype="f4") ** 2, np.ones((2, 6), "f4")
    mix(table, plain)
    kernel(mix)(table, compiled)
    assert compiled.tolist() == plain.tolist() == [1, 12.5, 16, 16.5, 14, 1]


def test_a_kernel_is_pickled_by_its_name():
    assert pickle.loads(pickle.dumps(copy_plane)) is copy_plane


def test_every_kernel_is_described_alike_in_any_process():
    from gamut_plugin.mappers import find_mapper
    from gamut_plugin.options import METHODS

    for method in METHODS:
        find_mapper(method)
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("gamut_plugin.")]
    kernels = [each for module in modules for each in vars(module).values() if isinstance(each, functions.Kernel)]
    assert len(kernels) > 10
    assert [each.__name__ for each in kernels if " at 0x" in repr(describe(each))] == []
