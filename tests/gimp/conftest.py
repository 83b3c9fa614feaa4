"""A real GIMP 3 with this checkout's code in an environment of its own."""

import json
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
# Every path that the plug-in meets has these in it.
AWKWARD = """it's "é" $HOME """


class GimpMachine:
    """Runs programs where GIMP is: on this machine, or in a tree. Paths are always as the tests see them."""

    def __init__(self, root, folder):
        self.root, self.folder = root, folder
        self.python = folder / "venv/bin/python"
        self.has_compiled = False

    def inside(self, path):
        return str("/" / Path(path).relative_to(self.root))

    @contextmanager
    def start(self, *command, **variables):
        """Starts a program, and ends it and its children afterwards."""
        words = [self.inside(word) if isinstance(word, Path) else word for word in command]
        if self.root != Path("/"):
            words = [shutil.which("chroot", path="/usr/sbin:/usr/bin:/sbin"), self.root, *words]
        environment = {"PATH": "/usr/local/bin:/usr/bin:/bin", "LANG": "C.UTF-8", "HOME": self.inside(self.folder)}
        with subprocess.Popen(
            words,
            env=environment | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",  # Under Wine a program writes in its own code page.
            start_new_session=True,
        ) as process:
            try:
                yield process
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    def run(self, *command, **variables):
        with self.start(*command, **variables) as process:
            output = process.communicate(timeout=600)[0]
        assert process.returncode == 0, output
        return output

    def install_product(self):
        """Copies the code afresh, so that neither old code nor kernels compiled from it can be tested."""
        if self.root == Path("/"):
            interpreter, libraries = sys.executable, sysconfig.get_path("purelib")
        else:
            interpreter, libraries = "python3", "/opt/gamutmap-libraries"
        self.run(interpreter, "-m", "venv", "--without-pip", self.folder / "venv")
        (self.site_packages,) = self.folder.glob("venv/lib/python*/site-packages")
        (self.site_packages / "libraries.pth").write_text(libraries)
        for package in (CHECKOUT / "gamut_plugin", CHECKOUT / "standalone/gamutmap"):
            shutil.copytree(package, self.site_packages / package.name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(Path(__file__).with_name("jobs_in_gimp.py"), self.folder)

    def share_tables(self):
        """A table or a kernel that either side has made in this run is not made again by the other."""
        folders = Path(os.environ["GAMUTMAP_CACHE"]), self.folder / ".cache/gamutmap"
        for source, destination in (folders, folders[::-1]):
            destination.mkdir(parents=True, exist_ok=True)
            for table in source.glob("*-*.n??"):
                with suppress(OSError):
                    os.link(table, destination / table.name)

    def new_settings(self, name):
        """A settings folder with the plug-in installed in it."""
        settings = self.folder / name
        self.share_tables()
        if self.has_compiled:  # The command would only run its warm-up again.
            code = "import pathlib, sys, gamut_plugin.gimp.install.installer as i; i.install(pathlib.Path(sys.argv[1]))"
            self.run(self.python, "-I", "-c", code, settings)
        else:
            self.run(self.python, "-I", "-m", "gamutmap", "gimp", "install", "--dir", settings)
            self.has_compiled = True
        return settings

    def job(self, name, settings, program=("gimp-console", "-i")):
        """The command and variables that run a function of `jobs_in_gimp` on a settings folder."""
        script = "import os, runpy; runpy.run_path(os.environ['HOME'] + '/jobs_in_gimp.py', run_name='__main__')"
        batch = ("--no-data", "--batch-interpreter", "python-fu-eval", "-b", script)
        return (*program, *batch), {"GIMP3_DIRECTORY": self.inside(settings), "JOB": name}

    def run_job(self, name, settings, **variables):
        command, job_variables = self.job(name, settings)
        self.share_tables()
        output = self.run(*command, "--quit", **job_variables, **variables)
        self.share_tables()
        return self.report(name) | {"output": output}

    def report(self, name):
        return json.loads((self.folder / f"{name}.json").read_text())


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


@pytest.fixture
def display(machine):
    """The variables for a virtual screen that has a window manager."""
    if missing := [name for name in ("Xvfb", "openbox", "xdotool") if not (machine.root / "usr/bin" / name).exists()]:
        unavailable(f"The dialog's tests need {', '.join(missing)}.")
    with machine.start(
        "Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "1366x768x24", "-fbdir", machine.folder
    ) as server:
        number = next(line.strip() for line in server.stdout if line.strip().isdigit())
        with machine.start("openbox", DISPLAY=f":{number}"):
            yield {"DISPLAY": f":{number}"}


@pytest.fixture(scope="session")
def machine():
    if sys.platform != "linux":
        pytest.skip("The tests drive GIMP only on Linux.")
    found = subprocess.run(["bash", CHECKOUT / "install_scripts/real_gimp.sh", "find"], capture_output=True, text=True)
    if found.returncode:
        unavailable(found.stderr.strip())
    root = Path(found.stdout.rstrip("\n"))
    with tempfile.TemporaryDirectory(prefix=AWKWARD, dir=root / "tmp") as folder:
        machine = GimpMachine(root, Path(folder))
        machine.install_product()
        yield machine
