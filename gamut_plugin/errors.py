"""The errors that a user can cause. Each message names the file or setting, the cause and, where known, the cure."""


class GamutmapError(Exception):
    """The base of every error that gamutmap raises on purpose."""


class SettingError(GamutmapError, ValueError):
    """An unknown method or setting, a value out of range, or options that contradict each other."""


class ProfileError(GamutmapError):
    """A target or an ICC profile that cannot be found or cannot serve."""


class PictureError(GamutmapError):
    """A picture that cannot be read or written."""


class PrinterError(GamutmapError):
    """A print queue that cannot be reached, or that cannot take the job."""
