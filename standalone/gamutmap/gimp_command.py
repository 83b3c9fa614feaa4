"""`gamutmap gimp`."""

import sys
from argparse import Namespace

from gamut_plugin.editor import finding
from gamut_plugin.gimp.install import diagnosis, launcher
from gamut_plugin.gimp.install import installer as installer

from .terminal import ProgressLine, say


def install(arguments: Namespace) -> int:
    is_found = arguments.dir or finding.settings_folders() or finding.programs()
    for path in installer.install(arguments.dir):
        print(path)
    folders = [finding.SettingsFolder.at(arguments.dir)] if arguments.dir else finding.settings_folders()
    python, package = sys.executable, installer.PACKAGE
    hidden = [remark for folder in folders for remark in diagnosis.out_of_reach(folder, python, package)]
    if not hidden:
        _compile_ahead()
    if hidden:
        for remark in hidden:
            say(f"gamutmap: the filter will not work: {remark.fact} {remark.cure}")
    elif is_found:
        say("The filter is installed. Restart GIMP to find it in the Colors menu.")
    else:
        say("GIMP was not found. The filter is ready for GIMP 3.0; for another, start it once and do this again.")
    remarks = [] if arguments.dir else list(diagnosis.never_started(folders))
    remarks += [remark for folder in folders for remark in diagnosis.obstacles(folder)]
    for remark in dict.fromkeys(remarks):
        say(f"Note: {remark.fact} {remark.cure}")
    return 1 if hidden else 0


def _compile_ahead() -> None:
    from gamut_plugin.worker.warm_up import warm_up  # Uninstalling must work even if the engine cannot be loaded.

    with ProgressLine() as progress:
        warm_up(progress)


def uninstall(arguments: Namespace) -> None:
    removed = installer.uninstall(arguments.dir)
    for path in removed:
        print(path)
    if removed:
        say("The filter is removed. It leaves the menu when GIMP restarts.")
        for folder in filter(launcher.is_bundle, (path.parent for path in removed)):
            say(f"The bundle's engine is still there. To remove that too, delete {folder}.")
    elif arguments.dir:
        say(f"The filter is not installed in {arguments.dir}.")
    else:
        say("The filter was not found. If it was installed with --dir, give the same here.")
