"""Runs inside GIMP. It prints finished files through GTK to PDFs, and then opens the window that follows an export."""

import json
import os
import runpy
from pathlib import Path

FOLDER = Path(os.environ["HOME"])
(PACKAGE,) = FOLDER.glob("venv/lib/python*/site-packages/gamut_plugin")
PYTHON = str(FOLDER / "venv/bin/python")
runpy.run_path(str(PACKAGE / "gimp/install/launcher.py"))["load_package"](PACKAGE)

from gamut_plugin.editor.client import Worker  # noqa: E402
from gamut_plugin.editor.protocol.printing import MeasureFiles  # noqa: E402
from gamut_plugin.errors import GamutmapError  # noqa: E402
from gamut_plugin.gimp.dialog import background_worker, finished, gtk_printing  # noqa: E402
from gamut_plugin.gimp.libgtk import GimpUi  # noqa: E402

GimpUi.init("printing")
report = {}
with Worker(PYTHON) as worker:
    engine = background_worker.BackgroundWorker(worker)
    for name in ("page.tif", "page.pdf", "press.tif"):
        try:
            measured = engine.answer_to(MeasureFiles(paths=[str(FOLDER / name)]))
            report[name] = gtk_printing.print_with_gtk(
                None, engine, measured, name, to_file=str(FOLDER / f"{name}.gtk")
            )
        except GamutmapError as error:
            report[name] = str(error)
(FOLDER / "printing.json").write_text(json.dumps(report))
told = ["It prints at 152 x 102 mm (6 x 4 in), at 144 dpi."]
finished.show(PYTHON, None, [FOLDER / "page.tif"], "page.tif is ready to print", told, {})
