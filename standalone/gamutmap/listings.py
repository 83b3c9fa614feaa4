"""`gamutmap methods` and `gamutmap profiles`."""

import textwrap
from argparse import Namespace

from gamut_plugin.options import BUILT_IN_TARGETS, DEFAULT_METHOD, METHODS
from gamut_plugin.options.parameters import GAMUT_PARAMETERS, Parameter, as_text


def methods(_: Namespace) -> None:
    width = max(map(len, METHODS)) + 2
    for method in METHODS.values():
        print(f"{method.name:{width}}{method.summary}{' (the default)' * (method.name == DEFAULT_METHOD)}")
        for parameter in method.parameters:
            if parameter not in GAMUT_PARAMETERS:
                print(_setting_line(parameter, width))
    print("\nEvery published method also takes:")
    print(*(_setting_line(parameter, width) for parameter in GAMUT_PARAMETERS), sep="\n")


def _setting_line(parameter: Parameter, indent: int) -> str:
    setting = f"--set {parameter.name}={as_text(parameter.default)} "
    return f"{'':{indent}}  {setting:28}{parameter.help} ({parameter.allowed})"


def profiles(_: Namespace) -> None:
    from gamut_plugin.colour.icc import MODEL_NAMES
    from gamut_plugin.colour.published import published_spaces
    from gamut_plugin.colour.rgb_spaces import RGB_SPACES
    from gamut_plugin.gamut.targets import installed_profiles, profile_folders

    installed = {
        path.stem: f"{profile.description} ({MODEL_NAMES[profile.model]}{' printer' * profile.is_printer})"
        for path, profile in installed_profiles()
    }
    sections = {
        "Generic printers, until you have your printer's own profile:": BUILT_IN_TARGETS,
        "RGB spaces:": {name: description for name, (description, *_) in RGB_SPACES.items()},
        "Installed:" if installed else f"None is installed. They go in {profile_folders()[0]}.": installed,
    }
    for title, rows in sections.items():
        print(title)
        width = max(map(len, rows), default=0) + 2
        for name, description in rows.items():
            print(f"  {name:{width}}{description}")
    print("More RGB spaces, from colour-science:")
    more = ", ".join(name for name in published_spaces() if name not in RGB_SPACES)
    print(textwrap.fill(more, 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False))
