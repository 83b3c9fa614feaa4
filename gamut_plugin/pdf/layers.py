"""Which optional content prints (ISO 32000-1, clause 8.11)."""

from typing import Any

from pikepdf import Array, Dictionary

from .limits import MOST_NESTING, too_deep
from .objects import entry, identity, items, name


class Layers:
    def __init__(self, properties: Any) -> None:
        setup = entry(properties, "/D")
        self._is_on_by_default = name(entry(setup, "/BaseState")) != "OFF"
        self._stated = {
            identity(layer): is_on
            for key, is_on in (("/ON", True), ("/OFF", False))
            for layer in items(entry(setup, key))
            if isinstance(layer, Dictionary)
        }

    def prints(self, content: Any) -> bool:
        """`content` is a layer, a membership dictionary, or None for what is on no layer."""
        if not isinstance(content, Dictionary):
            return True
        if name(entry(content, "/Type")) != "OCMD":
            return self._is_on(content)
        if isinstance(expression := entry(content, "/VE"), Array):
            return self._holds(expression, 0)
        states = [self._is_on(layer) for layer in items(entry(content, "/OCGs")) if isinstance(layer, Dictionary)]
        policies = {"AllOn": all(states), "AnyOff": not all(states), "AllOff": not any(states)}
        return not states or policies.get(name(entry(content, "/P")), any(states))

    def _is_on(self, layer: Any) -> bool:
        """A layer that says whether it prints, such as a watermark or a guide, is taken at its word."""
        is_shown = self._stated.get(identity(layer), self._is_on_by_default)
        printing = name(entry(layer, "/Usage", "/Print", "/PrintState"))
        is_for_print_only = name(entry(layer, "/Usage", "/View", "/ViewState")) == "OFF"
        return printing != "OFF" and (is_shown or (printing == "ON" and is_for_print_only))

    def _holds(self, expression: Any, depth: int) -> bool:
        if not isinstance(expression, Array) or len(expression) < 2:
            return not isinstance(expression, Dictionary) or self._is_on(expression)
        if depth > MOST_NESTING:
            raise too_deep()
        operator, *terms = items(expression)
        states = (self._holds(term, depth + 1) for term in terms)
        return {"And": all, "Or": any}.get(name(operator), lambda each: not any(each))(states)
