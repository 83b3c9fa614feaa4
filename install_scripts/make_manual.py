"""Makes the parts of the manual that come from the product: what is between `made` marks, and the pictures."""

import argparse
import inspect
import re
from pathlib import Path

import job_pictures
import numpy as np
from auto_steps import auto_steps
from PIL import Image

import gamut_plugin
from gamut_plugin import proof
from gamut_plugin.options import DECLARED, METHODS
from gamut_plugin.options.built_in_presets import BUILT_IN_PRESETS
from gamut_plugin.options.declared import EXPORT_ARGUMENTS, FILTER_ARGUMENTS, PREPARE_ARGUMENTS
from gamut_plugin.options.parameters import GAMUT_PARAMETERS, Parameter, as_text
from gamutmap.demo import TARGET, side_by_side
from gamutmap.flags import default_of, flag_of
from gamutmap.scene import draw_scene

DOCS = Path(__file__).parents[1] / "docs"


def page_as_it_should_be(page: Path) -> str:
    parts = {
        "methods": _methods,
        "options": _options,
        "gimp arguments": _gimp_arguments,
        "functions": _functions,
        "presets": _presets,
    }
    made = re.compile(r"(<!-- made: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)
    return made.sub(lambda found: found[1] + parts[found[2]]() + found[3], page.read_text(encoding="utf-8"))


def _options() -> str:
    rows = ["| Option | Flag | Default | Meaning |\n| --- | --- | --- | --- |\n"]
    for option in DECLARED.values():
        kind = option.kind
        value = kind.metavar.replace("|", "\\|")
        meaning = option.help + f" ({kind.allowed})" * bool(kind.allowed)
        flag = f"{flag_of(option)} {value}".rstrip()
        rows.append(f"| `{option.name}` | `{flag}` | {default_of(option)} | {meaning} |\n")
    return "".join(rows)


def _presets() -> str:
    rows = [f"| `{name}` | {preset.summary} |\n" for name, preset in BUILT_IN_PRESETS.items()]
    return "".join(["| Preset | Job |\n| --- | --- |\n", *rows])


def _gimp_arguments() -> str:
    procedures = {
        "python-fu-gamut-map": FILTER_ARGUMENTS,
        "python-fu-gamut-export": EXPORT_ARGUMENTS,
        "python-fu-gamut-prepare": PREPARE_ARGUMENTS,
    }
    rows = [f"| `{name}` | {', '.join(f'`{each}`' for each in names)} |\n" for name, names in procedures.items()]
    return "".join(["| Procedure | Arguments |\n| --- | --- |\n", *rows])


def _functions() -> str:
    rows = ["| Call | Gives | What it does |\n| --- | --- | --- |\n"]
    for name in ("map_image", "map_files", "print_files", "proof", "check", "compare", "strip"):
        function = getattr(gamut_plugin, name)
        signature = inspect.signature(function)
        bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
        result = re.sub(r"[\w.]+\.|'", "", inspect.formatannotation(signature.return_annotation))
        rows.append(
            f"| `{function.__name__}{inspect.Signature(bare)}` | `{result}` | {function.__doc__.splitlines()[0]} |\n"
        )
    return "".join(rows)


def _methods() -> str:
    parts = ["Every published method takes these:\n", _table(GAMUT_PARAMETERS)]
    for method in METHODS.values():
        parts += [
            f"### `{method.name}`\n",
            f"{method.summary}.\n",
            f"![{method.name}](pictures/methods/{method.name}.jpg)\n",
        ]
        if own := tuple(parameter for parameter in method.parameters if parameter not in GAMUT_PARAMETERS):
            parts.append(_table(own))
    return "\n".join(parts)


def _table(parameters: tuple[Parameter, ...]) -> str:
    rows = [f"| `{each.name}` | {as_text(each.default)} | {each.allowed} | {each.help} |\n" for each in parameters]
    return "".join(["| Setting | Default | Range | Meaning |\n| --- | --- | --- | --- |\n", *rows])


def make_pictures() -> None:
    scene = draw_scene()
    proofs = {method: proof(scene, TARGET, method).pixels for method in METHODS}
    (DOCS / "pictures/methods").mkdir(parents=True, exist_ok=True)
    for method, pixels in {"original": scene, **proofs}.items():
        _save(pixels, f"methods/{method}.jpg", 540)
    panels = {
        "Original": scene,
        "An ordinary conversion": proofs["relative"],
        "Printed with gamutmap": proofs["auto"],
    }
    _save(side_by_side(panels), "before-and-after.jpg", 1800)
    _save(auto_steps(scene), "auto-steps.jpg", 1500)


def _save(pixels: np.ndarray, name: str, width: int) -> None:
    picture = Image.fromarray(pixels)
    picture.thumbnail((width, width), Image.Resampling.LANCZOS)
    picture.save(DOCS / "pictures" / name, quality=85, subsampling=0, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", action="store_true")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a page is out of date")
    arguments = parser.parse_args()
    for page in DOCS.glob("*.md"):
        if (text := page_as_it_should_be(page)) != page.read_text(encoding="utf-8"):
            if arguments.check:
                parser.exit(1, f"docs/{page.name} is out of date. Run install_scripts/make_manual.py.\n")
            page.write_text(text, encoding="utf-8")
    if arguments.pictures:
        make_pictures()
        job_pictures.main()


if __name__ == "__main__":
    main()
