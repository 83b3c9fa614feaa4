"""What `map` writes passes `check --strict` with the same options, or `map` said why not."""

import json
import os

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from printing import grain

CASES = range(*map(int, os.environ.get("GAMUTMAP_TEST_SEEDS", "0 30").split()))
REASONS = {"mixed-sizes": "not the size of the first", "transparency": "transparency", "profile": "no profile"}
"""The objections that a result may bring, and the words by which `map` must then have said so."""
REFUSALS = "leaves no room", "does not fit on a sheet", "is a spread"


def random_picture(rng, name):
    height, width = rng.integers(40, 260, 2)
    shades = rng.uniform(0, 200, 3) + rng.uniform(0, 150) * grain(height, width, rng.uniform(1, 9), rng.integers(99))
    picture = Image.fromarray(shades.clip(0, 255).astype("u1"))
    if rng.random() < 0.5:
        picture.paste(("white", "#ffd28c", "#40a0ff", "black")[rng.integers(4)], (0, 0, width, height))
        words = "\n".join(["Five dozen liquor jugs"] * 4)
        ink = ("black", "#333333", "#c00000")[rng.integers(3)]
        ImageDraw.Draw(picture).text(rng.integers(0, 20, 2).tolist(), words, ink, ImageFont.load_default(28))
    if (kind := rng.random()) < 0.15:
        picture = picture.convert("L")
    elif kind < 0.3:
        picture.putalpha(Image.linear_gradient("L").resize(picture.size))
    picture.save(name, **({"dpi": (int(rng.choice([72, 150, 300])),) * 2} if rng.random() < 0.8 else {}))
    return name


def random_flags(rng, is_for_a_press):
    choices = {
        "--size": ["1x1.5in", "30x20mm", "A8", "0.7x0.7in"],
        "--fit": ["fill"],
        "--bleed": ["3mm", "0.125in", "1mm"],
        "--border": ["2mm", "0mm,1mm,4mm,1mm"],
        "--edge": ["stretch", "blur"],
        "--orientation": ["portrait", "landscape"],
        "--binding": ["left", "right"],
        "--dpi": [100, 300, 350],
        "--sharpen": ["matte"],
        "--metadata": ["none"],
        "--method": ["relative"],
    }
    if is_for_a_press:
        choices |= {"--ink-limit": [240], "--black-text": ["on"], "--grey": ["black"]}
    flags = {flag: rng.choice(values) for flag, values in choices.items() if rng.random() < 0.35}
    if "--size" in flags and rng.random() < 0.5:
        flags |= [{"--spine": "4mm"}, {"--sheet": "A6"}, {"--marks": ""}][rng.integers(3)]
    return " ".join(f"{flag} {value}" for flag, value in flags.items())


@pytest.mark.parametrize("seed", CASES)
def test_a_result_passes_its_own_strict_check(gamutmap, tmp_path, monkeypatch, seed):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(seed)
    target = rng.choice(["coated", "coated", "newsprint", "inkjet", "inkjet --result rgb"])
    is_for_a_press = "inkjet" not in target
    suffix = rng.choice(["tif", "jpg", "pdf", "pdf" if is_for_a_press else "png"])
    pictures = [random_picture(rng, f"{number}.png") for number in range(rng.integers(1, 4) if suffix == "pdf" else 1)]
    flags = f"--to {target} {random_flags(rng, is_for_a_press)}"
    status, out, said = gamutmap(f"map {' '.join(pictures)} {flags} -o out.{suffix}")
    if status:
        assert any(cause in said for cause in REFUSALS), said
        return
    status, checked, errors = gamutmap(f"check {' '.join(out.split())} {flags} --strict --json")
    faults = [each for line in checked.splitlines() for each in json.loads(line)["objections"]]
    assert checked, errors
    assert status == bool(faults)
    assert [each for each in faults if REASONS.get(each["kind"], "\0") not in said] == [], flags
