"""The last result of each step of a preview, so that a change redoes only the steps that depend on it."""

from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


class KeptSteps:
    """A key is any value that can be compared, and names all that the step depends on."""

    def __init__(self) -> None:
        self._steps: dict[str, tuple[object, Any]] = {}

    def has(self, step: str, key: object) -> bool:
        return step in self._steps and self._steps[step][0] == key

    def get(self, step: str, key: object, make: Callable[[], Result]) -> Result:
        if not self.has(step, key):
            self._steps.pop(step, None)  # A result can hold a whole picture, so two must not be alive at once.
            self._steps[step] = key, make()
        return self._steps[step][1]
