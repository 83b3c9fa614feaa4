"""After `demo` or `gimp install`, everyday jobs compile nothing."""

import json
import subprocess
import sys

import numpy as np
import tifffile
from PIL import Image, ImageDraw, ImageFont

from gamut_plugin.worker.warm_up import warm_up
from gamutmap.scene import draw_scene

# Every kernel is first looked for in the cache, so this works whatever kernels are there already. Those that only bake
# are left out, since the installation does not reach them if it finds its tables there.
PROGRAM = """
import json, sys
from gamut_plugin.runtime import cache
from gamutmap.cli import main

asked, baking = [], []
load_code, load_table, store_table = cache.load_code, cache._load_table, cache._store_table
cache._load_table = lambda name: load_table(name) or baking.append(name)
cache._store_table = lambda name, arrays: baking.remove(name) or store_table(name, arrays)
cache.load_code = lambda key: asked.extend([] if baking else [repr(key[:2])]) or load_code(key)
assert main("gimp install --dir 3.0".split()) == 0
ahead = len(asked)
assert not any(main(line.split()) for line in sys.argv[1:])
print(json.dumps([ahead, asked[ahead:]]))
"""
JOBS = (
    "map poster.jpg --to coated -o poster.pdf --size 3x2in --bleed 3mm --dpi 240 --sharpen glossy",
    "map poster.jpg --to coated -o print.jpg",
    "map deep.tif --to inkjet",
    "map cut-out.png --to coated",
    "proof poster.jpg --to coated --warn",
    "proof poster.pdf --to coated --plates",
    "check deep.tif poster.pdf --to coated",
)


def test_everyday_jobs_need_no_kernel_that_the_installation_did_not_compile(tmp_path):
    poster = Image.fromarray(scene := draw_scene(900, 600))
    ImageDraw.Draw(poster).rectangle((0, 480, 900, 600), "#ffe070")
    ImageDraw.Draw(poster).text((40, 500), "Dahlia show, Sunday", "black", ImageFont.load_default(64))
    poster.save(tmp_path / "poster.jpg", quality=95)
    poster.convert("RGBA").rotate(10).save(tmp_path / "cut-out.png")
    tifffile.imwrite(tmp_path / "deep.tif", scene * np.uint16(257), photometric="rgb")
    output = subprocess.check_output([sys.executable, "-c", PROGRAM, *JOBS], cwd=tmp_path, text=True)
    ahead, later = json.loads(output.splitlines()[-1])
    assert ahead > 10
    assert later == []


def test_nothing_is_compiled_ahead_where_it_cannot_be_kept(tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("A file in the folder's place.")
    monkeypatch.setenv("GAMUTMAP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("gamut_plugin.api.map_image", None)
    reports = []
    warm_up(lambda *report: reports.append(report))
    assert reports == []
