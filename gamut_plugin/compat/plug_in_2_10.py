#!/usr/bin/env python
"""The filter for GIMP 2.10. `gamutmap gimp install` copies it to the plug-ins folder, with `engine.json` beside it.

GIMP runs it in Python 2.7, which cannot import the rest of gamutmap, and the tests run it in Python 3.
"""

# Python 2.7 has no pathlib, annotations, f-strings or "raise from", and linters cannot see into comments.
# ruff: noqa: F401, PTH100, PTH107, PTH118, PTH120, PTH123, RET503, SIM105, UP024, UP031
# mypy: disable-error-code="import-not-found"

import json
import os
import subprocess
import sys
import tempfile

import gimpfu
from gimpfu import gimp, pdb

MYPY = False
if MYPY:
    from typing import IO, Any

RECORD_PARASITE = "gamutmap-mapping"
PRINTERS = ("coated", "uncoated", "newsprint", "inkjet")
# A bundled GIMP points these at its own Python and libraries, which would break ours.
GIMPS_VARIABLES = ("PYTHON", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_", "__PYVENV_LAUNCHER__")
CURE = "Install gamutmap again, run 'gamutmap gimp install', and restart GIMP."
FLATTEN_FIRST = "Flatten a copy before you export a TIFF, or GIMP can write the unmapped picture as a page of it."
CREATE_NO_WINDOW = 0x08000000
ENGINE_FILE = os.path.join(os.path.dirname(os.path.abspath(__file__)), "engine.json")


def gamut_map(image, drawable, target, profile="", method="auto", strength=100, settings="", ink_limit=400):
    # type: (Any, Any, str, str, str, float, str, float) -> Any
    """Works first and changes the image last, so that a failure leaves it as it was."""
    if image.base_type == gimpfu.INDEXED:
        gimpfu.fail("An indexed image cannot hold the mapped colours. Choose Image > Mode > RGB first.")
    if not (target or profile):
        gimpfu.fail("No printer is chosen. Choose its profile's file, or a generic printer.")
    job = {"method": method, "strength": strength, "settings": settings or "", "ink-limit": ink_limit}
    visible = [layer for layer in image.layers if layer.visible]
    earlier = [layer for layer in visible if layer.parasite_find(RECORD_PARASITE)]
    if len(earlier) == len(visible):
        gimpfu.fail("No unmapped layer is visible. Show the original, so that nothing is mapped twice.")
    path = pdb.gimp_temp_name("tif")
    gimp.progress_init("Mapping for print")
    try:
        source_profile = save_visible(image, path)
        answer = ask_worker(dict(job, target=target or profile, file=path), source_profile)
        result = pdb.file_tiff_load(path, path)
    finally:
        try:
            os.remove(path.decode("utf-8") if isinstance(path, bytes) else path)
        except OSError:
            pass
    layer = pdb.gimp_layer_new_from_drawable(result.layers[0], image)
    pdb.gimp_image_delete(result)
    add_layer(image, layer, answer, earlier)
    gimp.message(native("\n\n".join(answer["notes"] + [answer["advice"], FLATTEN_FIRST])))
    return layer


def save_visible(image, path):
    # type: (Any, str) -> bytes
    """Writes the picture without our earlier results, and gives its profile. Pixel regions would hold only 8 bits."""
    copy = pdb.gimp_image_duplicate(image)
    try:
        copy.disable_undo()
        for layer in copy.layers:
            if layer.parasite_find(RECORD_PARASITE):
                layer.visible = False
        merged = pdb.gimp_layer_new_from_visible(copy, copy, "Visible")
        pdb.gimp_image_insert_layer(copy, merged, None, 0)
        for layer in copy.layers[1:]:
            copy.remove_layer(layer)
        if pdb.gimp_image_get_precision(copy) != gimpfu.PRECISION_U16_GAMMA:
            pdb.gimp_image_convert_precision(copy, gimpfu.PRECISION_U16_GAMMA)
        pdb.file_tiff_save(copy, merged, path, path, 0)
        return bytes(bytearray(pdb.gimp_image_get_effective_color_profile(copy)[1]))
    finally:
        pdb.gimp_image_delete(copy)


def add_layer(image, layer, answer, earlier):
    # type: (Any, Any, Any, Any) -> None
    image.undo_group_start()
    try:
        pdb.gimp_image_insert_layer(image, layer, None, 0)
        layer.name = native("Mapped for " + answer["target"])
        flags = gimpfu.PARASITE_PERSISTENT | gimpfu.PARASITE_UNDOABLE
        layer.attach_new_parasite(RECORD_PARASITE, flags, native(answer["record"]))
        if answer["translucent"]:
            # Otherwise the unmapped layers would show through, and soft edges would be twice as dense.
            pdb.gimp_layer_set_composite_mode(layer, gimpfu.LAYER_COMPOSITE_CLIP_TO_LAYER)
        for other in earlier:
            other.visible = False
    finally:
        image.undo_group_end()


def ask_worker(fields, profile):
    # type: (Any, bytes) -> Any
    """Speaks the messages of `gamut_plugin.editor.wire`. If Cancel kills us, the worker ends when it next reports."""
    with tempfile.TemporaryFile() as log:
        worker = start_worker(log)
        try:
            header = {"kind": "map-file", "fields": fields, "blocks": [["profile", len(profile)]]}
            worker.stdin.write(json.dumps(header).encode("ascii") + b"\n" + profile)
            worker.stdin.flush()
            for line in iter(worker.stdout.readline, b""):
                reply = json.loads(line.decode("ascii"))
                if reply["kind"] == "done":
                    return reply["fields"]
                if reply["kind"] == "error":
                    gimpfu.fail(native(reply["fields"]["message"]))
                gimp.progress_update(reply["fields"]["done"])
        except (EnvironmentError, ValueError):
            pass  # The worker's own last words say more.
        finally:
            stop(worker)
        log.seek(0)
        said = log.read().decode("utf-8", "replace").strip().splitlines() or ["it stopped without a word"]
        gimpfu.fail(native("gamutmap's engine does not run: %s. %s" % (said[-1].rstrip("."), CURE)))


def start_worker(log):
    # type: (IO[bytes]) -> Any
    python = ENGINE_FILE
    try:
        with open(ENGINE_FILE) as file:
            python = native(json.load(file)["python"], "mbcs" if os.name == "nt" else "utf-8")
        return subprocess.Popen(
            [python, "-E", "-P", "-m", "gamut_plugin.compat.tiff_relay"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env={name: value for name, value in os.environ.items() if not name.startswith(GIMPS_VARIABLES)},
            close_fds=os.name != "nt",
            creationflags=CREATE_NO_WINDOW if os.name == "nt" else 0,
        )
    except (EnvironmentError, KeyError, TypeError, ValueError):
        gimpfu.fail("gamutmap cannot be started, because %s is missing or damaged. %s" % (python, CURE))


def stop(worker):
    # type: (Any) -> None
    for step in (worker.kill, worker.stdin.close, worker.stdout.close, worker.wait):
        try:
            step()
        except EnvironmentError:
            continue


def native(text, encoding="utf-8"):
    # type: (Any, str) -> str
    """Python 2's `str` is bytes, and GIMP takes nothing else."""
    return text.encode(encoding) if sys.version_info[0] == 2 else text


def register(name, label, parameters):
    # type: (str, str, Any) -> None
    gimpfu.register(
        name,
        "Fit the picture's colours to a printer, keeping their texture",
        "Maps what is visible to a new layer on top, whichever drawable is given.",
        "gamutmap",
        "gamutmap",
        "2026",
        label,
        "*",
        [(gimpfu.PF_IMAGE, "image", "Image", None), (gimpfu.PF_DRAWABLE, "drawable", "Layer", None)] + parameters,  # noqa: RUF005
        [(gimpfu.PF_LAYER, "layer", "The new layer")],
        gamut_map,
        menu="<Image>/Colors" if label else None,
    )


# GIMP 2.10 has no optional arguments, so the short call that scripts make is a procedure of its own.
register("python-fu-gamut-map", "", [(gimpfu.PF_STRING, "target", "A profile's file, or a name", "")])
CHOICES = [("The profile below", "")] + [("Generic " + name, name) for name in PRINTERS]
register(
    "python-fu-gamut-map-full",
    "_Gamut Map for Print...",
    [
        (gimpfu.PF_RADIO, "target", "Printer", "", CHOICES),
        (gimpfu.PF_FILE, "profile", "Printer's _profile", ""),
        (gimpfu.PF_STRING, "method", "_Method", "auto"),
        (gimpfu.PF_SLIDER, "strength", "S_trength", 100, (0, 200, 1)),
        (gimpfu.PF_STRING, "settings", "Method s_ettings (KEY=VALUE)", ""),
        (gimpfu.PF_SLIDER, "ink-limit", "_Ink limit", 400, (100, 400, 1)),
    ],
)

if __name__ == "__main__":
    gimpfu.main()
