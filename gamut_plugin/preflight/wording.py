"""Figures as a check says them."""


def share(percent: float) -> str:
    if percent < 0.1:
        return "under 0.1%"
    return f"{percent:.1f}%" if percent < 10 or 99 < percent < 99.95 else f"{percent:.0f}%"
