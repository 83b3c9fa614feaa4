"""Recognises that Windows' Smart App Control has blocked a program or a library. Standard library only."""

_BLOCKED = 4551
"""Windows' ERROR_SYSTEM_INTEGRITY_POLICY_VIOLATION."""
_SIGNS = f"WinError {_BLOCKED}", "Application Control policy"
"""A library that is blocked at its import gives only Windows' words, with no number."""
_CURE = (
    "Windows' Smart App Control blocked it, because gamutmap's files are not signed. Installing it again will not "
    "help. That setting is in Windows Security, under App & browser control. On a managed computer, ask its "
    "administrator to allow gamutmap."
)


def cure_if_blocked(cause: object) -> str | None:
    """`cause` is an error, or what a failed process printed."""
    is_blocked = getattr(cause, "winerror", None) == _BLOCKED or any(sign in str(cause) for sign in _SIGNS)
    return _CURE if is_blocked else None
