"""Kernels are compiled once, and what is kept is never stale."""

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import gamut_plugin
from gamut_plugin.runtime import kernels
from gamut_plugin.runtime.kernels import inline, kernel
from gamut_plugin.runtime.vectors import mix_fours, transpose_fours

EXAMPLE = """
import numpy as np
from .constants import GAIN
from .runtime.cache import cached
from .runtime.kernels import kernel

@kernel
def scaled(count):
    if count < 0:
        raise ValueError("negative")
    out = np.empty(count)
    for n in range(count):
        out[n] = GAIN * n
    return out

def table():
    return cached("example", (), lambda: {"gain": np.array(GAIN)})["gain"].item()
"""
PROGRAM = """
import json
from gamut_plugin import example
from gamut_plugin.runtime.progress import reporting_to
{before}
stages = []
with reporting_to(lambda stage, done: stages.append(stage)):
    values = example.scaled(3).tolist()
try:
    example.scaled(-1)
except ValueError:
    print(json.dumps([values, example.table(), "compiled" if stages else "kept"]))
"""


@pytest.fixture
def package(tmp_path):
    """A copy of the package's lowest layer, with a kernel and a table that import a constant."""
    source, copy = Path(gamut_plugin.__file__).parent, tmp_path / "first/gamut_plugin"
    shutil.copytree(source / "runtime", copy / "runtime", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(source / "errors.py", copy)
    for name, text in {"__init__": "", "example": EXAMPLE, "constants": "GAIN = 2", "unrelated": ""}.items():
        (copy / f"{name}.py").write_text(text)
    return copy


def run(package, before=""):
    environment = os.environ | {"GAMUTMAP_CACHE": str(package.parents[1] / "cache")}
    command = [sys.executable, "-B", "-c", PROGRAM.format(before=before)]
    return json.loads(subprocess.check_output(command, cwd=package.parent, env=environment))


def test_only_a_change_in_what_a_kernel_imports_compiles_it_again(package, tmp_path):
    assert run(package) == [[0, 2, 4], 2, "compiled"]
    moved = shutil.copytree(package, tmp_path / "second/gamut_plugin", copy_function=shutil.copy)
    (moved / "unrelated.py").write_text("GAIN = 5")
    assert run(moved) == [[0, 2, 4], 2, "kept"]
    (moved / "constants.py").write_text("GAIN = 3")
    assert run(moved) == [[0, 3, 6], 3, "compiled"]


def test_a_program_that_outlives_an_upgrade_keeps_its_old_code_to_itself(package):
    upgrade = "import time; time.sleep(0.05); open('gamut_plugin/constants.py', 'w').write('GAIN = 3')"
    assert run(package, upgrade) == [[0, 2, 4], 2, "compiled"]
    assert run(package) == [[0, 3, 6], 3, "compiled"]


def test_damaged_code_is_compiled_again(package, tmp_path):
    run(package)
    (path,) = (tmp_path / "cache").glob("kernel-*")
    data = bytearray(path.read_bytes())
    data[500] ^= 1
    path.write_bytes(data)
    assert run(package) == [[0, 2, 4], 2, "compiled"]


def test_kernels_run_where_the_cache_cannot_be_written(package, tmp_path):
    (tmp_path / "cache").write_text("A file in the folder's place stops even root.")
    assert run(package) == [[0, 2, 4], 2, "compiled"]


def test_ctrl_c_within_the_compiler_is_not_lost_and_spoils_nothing(package):
    interrupt = """if True:
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
        from numba.core.codegen import CPUCodeLibrary as Library
        Library._object_compiled_hook = classmethod(lambda *_: signal.raise_signal(signal.SIGINT))
    """
    with pytest.raises(subprocess.CalledProcessError) as stopped:
        run(package, interrupt)
    assert stopped.value.returncode in (-signal.SIGINT, 0xC000013A)  # The second is Windows' status for Ctrl-C.
    assert run(package) == [[0, 2, 4], 2, "compiled"]


@inline
def doubled(value):
    return 2 * value


def test_python_can_call_a_kernels_helper():
    assert doubled(4) == 8


def test_the_vector_instructions_do_what_their_python_does():
    def mix(table, out):
        mix_fours(table, (np.uint32(5), np.uint32(0)), (np.float32(0.5), np.float32(-2)), out, 1)

    table, (plain, compiled) = np.arange(9, dtype="f4") ** 2, np.ones((2, 6), "f4")
    mix(table, plain)
    kernel(mix)(table, compiled)
    assert compiled.tolist() == plain.tolist() == [1, 12.5, 16, 16.5, 14, 1]


def test_fours_are_transposed_as_in_python():
    def transpose(values):
        transpose_fours(values, 1, 17, 5)

    plain, compiled = np.tile(np.arange(37, dtype="f4"), (2, 1))
    transpose(plain)
    kernel(transpose)(compiled)
    assert compiled.tolist() == plain.tolist()
    assert plain[17:].reshape(4, 5)[:, :4].T.ravel().tolist() == list(range(1, 17))


def test_work_stays_on_its_thread_only_while_other_pictures_fill_the_cores(monkeypatch):
    monkeypatch.setenv("GAMUTMAP_THREADS", "1")
    results = kernels.in_order(lambda item: (item, threading.get_ident()), range(6))
    with kernels.beside_others():
        first = [next(results), next(results)]
    items, threads = zip(*first, *results, strict=True)
    assert items == tuple(range(6))
    assert [each == threading.get_ident() for each in threads] == [True] * 2 + [False] * 4


def test_a_kernel_is_pickled_by_its_name():
    assert pickle.loads(pickle.dumps(doubled)) is doubled
