"""Has the installed GIMP 3 read XCF files. It is started once, with no window, and ends when this program does.

The two talk through files in a private folder, which works through a sandbox and on every system. That folder also
gets a copy of the code that GIMP runs, `gimp/xcf_job.py`, so the plug-in need not be installed.
"""

import atexit
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..errors import GamutmapError
from ..runtime.folders import home
from ..runtime.progress import report
from . import finding
from .client import environment_for_a_child
from .finding import Program

REQUEST, ANSWER, READY, HEARTBEAT = ".request", ".answer", "ready", "heartbeat"
POLL_SECONDS = 0.03
VARIABLE = "GAMUTMAP_GIMP"

_CODE = "__init__.py", "errors.py", "editor", "gimp", "options", "runtime"
_SANDBOX_FOLDERS = {"Flatpak": f".var/app/{finding.FLATPAK}/cache", "Snap": "snap/gimp/common"}
"""Within the home folder. A sandbox has a /tmp of its own."""
_MESSAGE = re.compile(r"^GIMP-(?:Error|Warning): (.*?)(?:\n\n|\Z)", re.MULTILINE | re.DOTALL)
_EXPORT_IT = "or export a TIFF or a PNG from GIMP"


class NoGimp(GamutmapError):
    """Its text is the rest of a sentence that starts with the file's name."""


def installed_gimp() -> Program:
    """The one that the user names, or the AppImage that runs us, or else the newest."""
    if named := os.environ.get(VARIABLE):
        if not (path := shutil.which(named) or (named.rstrip("/").endswith(".app") and named)):
            raise NoGimp(f"needs GIMP, but {VARIABLE} names {named}, which is not a program.")
        return Program(Path(path), "3")
    if "gimp" in Path(image := os.environ.get("APPIMAGE", "")).name.lower():
        return Program(Path(image), "3")
    found = finding.programs()
    if usable := [each for each in found if each.version != finding.OLD_VERSION]:
        return max(usable, key=lambda each: int(each.version.partition(".")[2]))
    fault = "only GIMP 2.10 was found" if found else "none was found"
    raise NoGimp(
        f"is a GIMP document, which is read through GIMP 3, and {fault}. Install it from gimp.org, "
        f"name its program in the variable {VARIABLE}, {_EXPORT_IT}."
    )


class HeadlessGimp:
    """It serves one thread at a time."""

    def __init__(self, program: Program) -> None:
        self.program, self._owner, self._numbers = program, os.getpid(), count()
        parent = home() / _SANDBOX_FOLDERS[program.sandbox] if program.sandbox else None
        if parent:
            parent.mkdir(parents=True, exist_ok=True)
        self.folder = Path(tempfile.mkdtemp(prefix="gamutmap-xcf-", dir=parent))
        self._log, self._closed = self.folder / "log", threading.Event()
        try:
            self._process = self._start()
        except OSError as error:
            shutil.rmtree(self.folder, ignore_errors=True)
            raise NoGimp(f"needs GIMP, but {program.path} cannot be started: {error.strerror}.") from error
        threading.Thread(target=self._beat, daemon=True).start()
        atexit.register(self.close)

    @property
    def is_ours(self) -> bool:
        """A forked process must start its own."""
        return self._owner == os.getpid()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    @property
    def has_started(self) -> bool:
        return (self.folder / READY).exists()

    def read(self, path: Path) -> tuple[Path, list[str]]:
        """The file that holds GIMP's answer, and the warnings that GIMP gave meanwhile."""
        if not self._wait("Opening the XCF", lambda: self.has_started):
            raise NoGimp(
                f"needs GIMP's Python, which {self.program.path} could not run ({self._last_words()}). "
                f"Install GIMP 3 with Python support, {_EXPORT_IT}."
            )
        start, answer = self._log.stat().st_size, self.folder / f"{next(self._numbers)}{ANSWER}"
        (draft := answer.with_suffix(".draft")).write_text(path.absolute().as_uri(), encoding="ascii")
        draft.replace(answer.with_suffix(REQUEST))
        if not self._wait("Reading in GIMP", answer.exists):
            raise NoGimp(f"made GIMP stop ({self._last_words()}). Open it in GIMP, and export a TIFF or a PNG.")
        return answer, [" ".join(each.split()) for each in _MESSAGE.findall(self._said(start))]

    def close(self) -> None:
        if not self.is_ours:
            return
        self._closed.set()
        (self.folder / HEARTBEAT).unlink(missing_ok=True)
        try:
            self._process.wait(timeout=3)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)
        atexit.unregister(self.close)

    def _start(self) -> "subprocess.Popen[bytes]":
        package, copy = Path(__file__).parents[1], self.folder / "gamut_plugin"
        for part in map(package.joinpath, _CODE):
            for source in [part] if part.is_file() else part.rglob("*.py"):
                (target := copy / source.relative_to(package)).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
        (self.folder / HEARTBEAT).touch()
        (self.folder / "gimprc").write_text("(check-updates no)\n")
        script = (
            f"import pathlib, sys; sys.path.insert(0, {str(self.folder)!a}); "
            "from gamut_plugin.gimp.xcf_job import serve; serve(pathlib.Path(sys.path[0]))"
        )
        # Its messages must be in English to be recognised, and the user's own gimprc may name another language.
        flags = "--no-interface", "--new-instance", "--no-data", "--console-messages", f"--gimprc={self.folder}/gimprc"
        with self._log.open("wb") as log:
            return subprocess.Popen(
                [*_command(self.program), *flags, "--batch-interpreter=python-fu-eval", "-b", script, "--quit"],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment_for_a_child() | {"LANGUAGE": "en", "PATH": _path_without_our_python()},
                start_new_session=True,  # Ctrl-C is for this program, which then ends GIMP in good order.
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    def _beat(self) -> None:
        with suppress(OSError):
            while not self._closed.wait(2):
                os.utime(self.folder / HEARTBEAT)

    def _wait(self, stage: str, is_done: Callable[[], bool]) -> bool:
        """False if GIMP ends first."""
        for polls in count():
            if not self.is_running or is_done():
                break
            if polls % 10 == 0:
                report(stage)
            time.sleep(POLL_SECONDS)
        return is_done()

    def _said(self, start: int = 0) -> str:
        with suppress(OSError):
            return self._log.read_bytes()[start:].decode(errors="replace").replace("\r", "")
        return ""

    def _last_words(self) -> str:
        lines = [line for line in self._said().splitlines() if line.strip()]
        telling = [line for line in lines if re.search("Error|interpreter|[Uu]nknown option|fatal", line)]
        return (telling or lines)[-1].strip(" .") if lines else f"exit status {self._process.poll()}"


def _command(program: Program) -> list[str]:
    """GIMP's console program where there is one, as it needs no screen."""
    if program.sandbox == "Flatpak":
        return ["flatpak", "run", f"--command=gimp-console-{program.version}", finding.FLATPAK]
    if program.sandbox == "Snap":
        return ["snap", "run", "gimp"]
    path = program.path / "Contents/MacOS/gimp" if program.path.suffix == ".app" else program.path
    console = path.with_name(path.name.replace("gimp", "gimp-console", 1))
    return [str(console if console.exists() else path)]


def _path_without_our_python() -> str:
    """GIMP runs the first python3 on PATH, and that of a virtual or conda environment has no bindings for GIMP."""
    folders = os.get_exec_path()
    own = [
        each
        for each in folders
        if any(Path(each).parent.joinpath(mark).exists() for mark in ("pyvenv.cfg", "conda-meta"))
    ]
    system = ["/usr/bin"] * (sys.platform == "linux")
    return os.pathsep.join([*system, *(each for each in folders if each not in own)])
