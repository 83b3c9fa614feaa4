"""What real GIMP does when the installation changes or breaks under it."""

import json
import shutil

import pytest


@pytest.fixture(scope="module")
def broken(machine):
    bare = machine.folder / "bare"
    machine.run(machine.python, "-m", "venv", "--without-pip", bare)
    engines = {
        "no python": {"python": "/nowhere/python"},
        "no packages": {"python": machine.inside(bare / "bin/python")},
    }
    (machine.folder / "engines.json").write_text(json.dumps(engines))
    return machine.run_job("broken_engines", machine.new_settings("broken settings"))


@pytest.mark.parametrize(("name", "cause"), [("no python", "/nowhere/python"), ("no packages", "No module named")])
def test_a_missing_engine_gives_the_cause_and_the_cure(broken, name, cause):
    seen = broken[name]
    assert seen["status"] == "execution-error"
    assert cause in seen["error"]
    assert "gamutmap gimp install" in seen["error"]
    assert seen["after"] == seen["before"]


def test_gimp_follows_an_upgrade_and_explains_a_removal(machine):
    settings = machine.new_settings("changing settings")
    package = shutil.copytree(machine.site_packages / "gamut_plugin", machine.folder / "site/gamut_plugin")
    # If the package's folder were on GIMP's path, this neighbour would take the place of the standard library's.
    (package.parent / "difflib.py").write_text("raise SystemExit")
    engine = {"python": machine.inside(machine.python), "package": machine.inside(package)}
    (settings / "plug-ins/gamutmap/engine.json").write_text(json.dumps(engine))
    assert "Fit the picture" in machine.run_job("registration", settings)["blurb"]

    source = package / "gimp/procedures/map_procedure.py"
    source.write_text(source.read_text().replace("Fit the picture", "Newly fit the picture"))
    assert "Newly fit" in machine.run_job("registration", settings)["blurb"]

    shutil.rmtree(package)
    seen = machine.run_job("registration", settings)
    assert seen["menu"] == ["<Image>/Colors"]
    assert seen["call"]["status"] == "execution-error"
    assert "gamutmap is missing" in seen["call"]["error"]
    assert "gamutmap gimp install" in seen["call"]["error"]


def test_the_filter_survives_an_active_environment(machine):
    """GIMP's own Python plug-ins do not, so Script-Fu has to ask."""
    settings = machine.new_settings("active settings")
    output = machine.run(
        *("gimp-console", "-i", "--no-data", "--no-fonts", "--batch-interpreter", "plug-in-script-fu-eval"),
        *("-b", """(gimp-message (if (defined? 'python-fu-gamut-map) "filter found" "filter lost"))""", "--quit"),
        GIMP3_DIRECTORY=machine.inside(settings),
        PATH=machine.inside(machine.python.parent) + ":/usr/local/bin:/usr/bin:/bin",
    )
    assert "filter found" in output
