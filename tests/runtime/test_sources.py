"""The cache's names cover all the code that can change a kernel or a table, and little else."""

import ast
from functools import partial
from importlib.util import resolve_name
from pathlib import Path

import gamut_plugin
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.colour.spaces import Space
from gamut_plugin.gamut.device import profile_device
from gamut_plugin.mappers import kasson
from gamut_plugin.runtime.sources import imports_of, modules_behind

ROOT = Path(gamut_plugin.__file__).parents[1]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "gamut_plugin").rglob("*.py")
}


def parsed_imports(module):
    package = module if FILES[module].stem == "__init__" else module.rpartition(".")[0]
    tree = ast.parse(FILES[module].read_bytes())
    tree.body = [node for node in tree.body if getattr(getattr(node, "test", None), "id", "") != "TYPE_CHECKING"]
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield from (name if (name := f"{origin}.{each.name}") in FILES else origin for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def test_the_quick_search_finds_every_import_that_a_parser_finds():
    # The front ends that GIMP loads import by absolute names. They hold no kernels or tables.
    engine = [module for module in FILES if not module.startswith(("gamut_plugin.gimp", "gamut_plugin.compat"))]
    assert len(engine) > 100
    for module in engine:
        assert imports_of(module) == set(parsed_imports(module)) & FILES.keys(), module


def test_code_that_is_handed_to_a_baker_counts():
    device, space = profile_device(named_profile("sRGB")), Space("handed", partial(kasson.toward_cusp), abs)
    assert modules_behind(lambda: device.a2b) == {
        "gamut_plugin.gamut.device",
        "gamut_plugin.colour.icc",
    }
    assert modules_behind(lambda: space) == {"gamut_plugin.colour.spaces", "gamut_plugin.mappers.kasson"}
