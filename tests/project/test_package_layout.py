import re
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
PACKAGE = CHECKOUT / "gamut_plugin"


def test_few_modules_lie_at_the_top():
    assert len(list(PACKAGE.glob("*.py"))) <= 8


def test_the_architecture_page_names_every_package_and_nothing_that_is_gone():
    page = (CHECKOUT / "docs/architecture.md").read_text(encoding="utf-8")
    packages = {f"{path.parent.relative_to(PACKAGE).as_posix()}/" for path in PACKAGE.glob("*/**/__init__.py")}
    named = set(re.findall(r"`([\w/]+(?:/|\.py))`", page))
    assert packages <= named
    assert [name for name in named if not ((PACKAGE / name).exists() or (CHECKOUT / name).exists())] == []


def test_no_folder_has_over_28_modules():
    folders = [path.parent for path in PACKAGE.rglob("__init__.py")]
    assert [folder.name for folder in folders if len(list(folder.glob("*.py"))) > 28] == []
