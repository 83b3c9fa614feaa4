"""A real CUPS server of the tests' own, on the loopback address. Its queues write their driver's raster to a file."""

import os
import shutil
import socket
import struct
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

DPI, MARGIN = 144, 18
"""The drivers' resolution, and their margin of 9 points in pixels."""
_TOOLS = f"{os.defpath}:/usr/sbin"
_HEADER = 1796
_PAPERS = {"4x6.FullBleed": (288, 432, 0), "4x6": (288, 432, 9), "5x7": (360, 504, 9), "A4": (595, 842, 9)}
_SPACE = '"<</cupsColorSpace {}/cupsColorOrder 0/cupsBitsPerColor 8>>setpagedevice"'


def option(name, label, choices):
    """The first choice is the default."""
    lines = [f"*{name} {choice}: {code}" for choice, code in choices.items()]
    default = next(iter(choices)).partition("/")[0]
    return [f"*OpenUI *{name}/{label}: PickOne", f"*Default{name}: {default}", *lines, f"*CloseUI: *{name}"]


def ppd(spaces):
    """A driver whose defaults would all spoil a print: grey, on 5 x 7 in, with its own colour correction."""
    papers = {"5x7": _PAPERS["5x7"]} | _PAPERS
    sizes = {name: f'"<</PageSize[{w} {h}]/ImagingBBox null>>setpagedevice"' for name, (w, h, _) in papers.items()}
    lines = [
        *('*PPD-Adobe: "4.3"', '*ModelName: "Photo printer"', '*NickName: "Photo printer"', "*ColorDevice: True"),
        *('*cupsFilter: "application/vnd.cups-raster 0 -"', "*cupsManualCopies: True"),
        *option("PageSize", "Media Size", sizes),
        *option("PageRegion", "Media Size", sizes),
        *(f'*ImageableArea {name}: "{m} {m} {w - m} {h - m}"' for name, (w, h, m) in papers.items()),
        *(f'*PaperDimension {name}: "{w} {h}"' for name, (w, h, _) in papers.items()),
        *option("ColorModel", "Color Model", {name: _SPACE.format(n) for name, n in ({"Gray": 0} | spaces).items()}),
        *option("Resolution", "Resolution", {f"{DPI}dpi": f'"<</HWResolution[{DPI} {DPI}]>>setpagedevice"'}),
        *option(
            "MediaType",
            "Media Type",
            {f"{n}/{n} Paper": f'"<</MediaType({n})>>setpagedevice"' for n in ("Plain", "Glossy")},
        ),
        *option(
            "Correction",
            "Color Correction",
            {f"{n}": f'"<</OutputType({n[0]})>>setpagedevice"' for n in ("None/Default", "Unc/Uncorrected")},
        ),
    ]
    return "\n".join([*lines, ""])


class CupsServer:
    def __init__(self, folder, address):
        self.folder = folder
        self.variables = {
            "CUPS_SERVER": address,
            # Clients would otherwise ask the system's bus for the network's printers, and read the user's defaults.
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus",
            "CUPS_SERVERROOT": str(folder),
        }

    def run(self, program, *words):
        command = [shutil.which(program, path=_TOOLS), *words]
        return subprocess.run(command, env=self.variables, capture_output=True, text=True, timeout=60).stdout

    def add_queue(self, name, driver, *more):
        (self.folder / "new.ppd").write_text(driver)
        self.run(
            "lpadmin", "-p", name, "-E", "-v", f"file://{self.folder}/raster", "-P", self.folder / "new.ppd", *more
        )

    def jobs(self):
        return self.run("lpstat", "-W", "all", "-o").splitlines()

    def printed(self):
        """Once the queues are empty: each page of the last job, with its media type and its correction's initial."""
        _wait(lambda: not self.run("lpstat", "-o"), self.folder)
        data, at, pages = (self.folder / "raster").read_bytes(), 4, []
        (self.folder / "raster").write_bytes(b"")
        while at < len(data):
            (width, height), (row,) = (
                struct.unpack_from("=II", data, at + 372),
                struct.unpack_from("=I", data, at + 392),
            )
            media, correction = (data[at + start :].partition(b"\0")[0].decode() for start in (128, 192))
            pixels = np.frombuffer(data, "u1", height * row, at + _HEADER).reshape(height, width, -1)
            pages.append((pixels, media, correction))
            at += _HEADER + height * row
        return pages


@contextmanager
def running_cups():
    """It has an RGB queue, `photo`, and one that also takes CMYK, whose saved options would shrink every page."""
    if not shutil.which("cupsd", path=_TOOLS):
        (pytest.fail if os.environ.get("CI") == "true" and os.name != "nt" else pytest.skip)(
            "needs cups and cups-filters"
        )
    with tempfile.TemporaryDirectory(prefix="cups-") as name, socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        folder, address = Path(name), f"127.0.0.1:{probe.getsockname()[1]}"
        probe.close()
        server = CupsServer(folder, address)
        _configure(folder, address)
        command = [shutil.which("cupsd", path=_TOOLS), "-f", "-c", folder / "cupsd.conf", "-s", folder / "files.conf"]
        with subprocess.Popen(command, env=server.variables) as process:
            try:
                _wait(lambda: "is running" in server.run("lpstat", "-r"), folder)
                server.add_queue("photo", ppd({"RGB": 1}), "-D", "Photo Printer (attic)")
                spoiling = "number-up-default=2", "print-scaling-default=fit", "fit-to-page-default=true"
                server.add_queue("-o&$(press)", ppd({"RGB": 1, "CMYK": 6}), *(f"-o{each}" for each in spoiling))
                server.run("lpadmin", "-d", "photo")
                yield server
            finally:
                process.terminate()


def _configure(folder, address):
    folder.chmod(0o755)  # Under root, the filters run as another user.
    for part in ("spool", "tmp", "cache", "state"):
        (folder / part).mkdir()
    (folder / "tmp").chmod(0o1777)
    (folder / "cupsd.conf").write_text(
        f"Listen {address}\nBrowsing No\nWebInterface No\nDefaultAuthType None\nDefaultShared No\nLogLevel warn\n"
        "<Location />\nOrder allow,deny\nAllow localhost\n</Location>\n"
        "<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
    )
    places = {"ServerRoot": "", "RequestRoot": "spool", "TempDir": "tmp", "CacheDir": "cache", "StateDir": "state"}
    places |= {"AccessLog": "access", "ErrorLog": "errors", "PageLog": "pages", "Printcap": "printcap"}
    lines = [f"{key} {folder / part}" for key, part in places.items()]
    bus = f"SetEnv DBUS_SYSTEM_BUS_ADDRESS unix:path={folder}/no-bus"
    (folder / "files.conf").write_text("\n".join([*lines, bus, "FileDevice Yes", ""]))


def _wait(condition, folder):
    deadline = time.monotonic() + 120
    while not condition():
        log = (folder / "errors").read_text() if (folder / "errors").exists() else ""
        assert time.monotonic() < deadline and "stopped with status" not in log, log
        time.sleep(0.1)
