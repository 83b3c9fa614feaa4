import os
import shutil

import pytest

# These start programs, compile, train networks or map many pictures.
SLOW = (
    "tests/batch/",
    "tests/command_line/",
    "tests/compat/",
    "tests/engine/test_file_to_print.py",
    "tests/gamut/test_neural_gamut.py",
    "tests/gimp/",
    "tests/mappers/",
    "tests/pdf_conversion/",
    "tests/preflight/",
    "tests/print_queue/test_through_cups.py",
    "tests/proofs/",
    "tests/project/test_manual.py",
    "tests/released/",
    "tests/runtime/test_kernels.py",
    "tests/test_api.py",
    "tests/worker/",
)

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

# These need what Windows lacks: resource limits and pseudo-terminals.
collect_ignore = ["command_line/test_bad_input_and_full_disks.py", "command_line/test_terminal.py"] * (os.name == "nt")


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """Tables are baked afresh by the code under test, and the user's own cache and presets are left alone."""
    with pytest.MonkeyPatch.context() as patch:
        run = tmp_path_factory.getbasetemp()
        shared = run.parent if "PYTEST_XDIST_WORKER" in os.environ else run
        patch.setenv("GAMUTMAP_CACHE", os.environ.get("GAMUTMAP_TEST_CACHE") or str(shared / "cache"))
        patch.setenv("GAMUTMAP_PRESETS", str(tmp_path_factory.mktemp("presets")))
        yield


@pytest.fixture
def gamutmap(capsys):
    """Runs a command line in this process, and gives its status, output and messages."""
    from gamutmap.cli import main

    def run(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if (chromium := shutil.which("chromium")) is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("There is no chromium on PATH. install_scripts/real_programs.sh installs it.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SLOW) or {"browser", "repository"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
