"""Page numbers as messages give them."""

from collections.abc import Sequence
from itertools import groupby


def page_ranges(numbers: Sequence[int]) -> str:
    """As "2-5, 9", which `--pages` takes. They are in order."""
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
