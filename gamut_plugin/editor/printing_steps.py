"""What is left to do with a print file, on each system."""

_FOR_A_LAB = (
    "To order it:\n"
    "1. Press Open Folder, and upload the result to the lab.\n"
    "2. Turn off the lab's automatic colour correction.\n"
    "3. Order the size that you exported, with no further cropping."
)
_FOR_A_PRESS = (
    "To have it printed:\n"
    "1. Press Open Folder, and send the result to the shop or the service as it is.\n"
    "2. Tell them the profile that it was made for, and ask them not to convert or scale it."
)
_ON_WINDOWS = (
    "To print it:\n"
    "1. Press Print, choose the printer, and open its preferences.\n"
    "2. Choose the paper type and the quality that your profile was made for.\n"
    "3. Turn off the driver's colour adjustment. Epson calls that No Color Adjustment, and Canon calls it Color "
    "Correction: None."
)
_THROUGH_CUPS = (
    "To print it:\n"
    "1. Load the paper, and press Print.\n"
    "2. Choose the paper type, and any quality setting, that your profile was made for."
)
_ON_MACOS = "\nFor the driver's own dialog, open the file in ColorSync Utility, and choose Print as Color Target."
_NOT_A_VIEWER = "\nDo not print it from a photo viewer, which would convert its colours again."


def steps_for(model: str | None, platform: str) -> str:
    """`model` is that of a printer's own values, or None for an RGB result. `platform` is `sys.platform`."""
    if model in (None, "cmyk"):
        return _FOR_A_PRESS if model else _FOR_A_LAB
    return (_ON_WINDOWS if platform == "win32" else _THROUGH_CUPS + _ON_MACOS * (platform == "darwin")) + _NOT_A_VIEWER
