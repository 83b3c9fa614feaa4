"""The operators that only change the graphics state, as functions from one state to the next."""

from collections.abc import Callable, Sequence
from typing import Any

from pikepdf import Array, Dictionary, Name, Stream

from .marks import Placed, State
from .objects import entry, items, name, number, numbers

_BLEND_MODES = {
    *("Multiply", "Screen", "Overlay", "Darken", "Lighten", "ColorDodge", "ColorBurn", "HardLight", "SoftLight"),
    *("Difference", "Exclusion", "Hue", "Saturation", "Color", "Luminosity"),
}
_OPAQUE = 0.998
"""An alpha that rounds to 255 in 8 bits."""

Setter = Callable[[State, Sequence[Any]], State]


def _line(field: str, read: Callable[[float], Any]) -> Setter:
    return lambda state, operands: state._replace(line=state.line._replace(**{field: read(number(operands[-1]))}))


def _text(field: str, read: Callable[[float], Any] = float) -> Setter:
    return lambda state, operands: state._replace(text=state.text._replace(**{field: read(number(operands[-1]))}))


def _dashes(state: State, operands: Sequence[Any]) -> State:
    dashes = tuple(map(abs, numbers(operands[0])))
    return state._replace(line=state.line._replace(dashes=dashes * any(dashes), dash_phase=number(operands[-1])))


def _style(value: float) -> int:
    return int(value) if value in (1, 2) else 0


SETTERS: dict[bytes, Setter] = {
    b"w": _line("width", abs),
    b"J": _line("cap", _style),
    b"j": _line("join", _style),
    b"M": _line("miter_limit", lambda limit: max(limit, 1.0)),
    b"d": _dashes,
    b"Tc": _text("character_spacing"),
    b"Tw": _text("word_spacing"),
    b"Tz": _text("horizontal_scale", lambda per_cent: per_cent / 100),
    b"TL": _text("leading"),
    b"Ts": _text("rise"),
    b"Tr": _text("mode", lambda mode: int(mode) if 0 <= mode < 8 else 0),
}
_AS_OPERATORS = {"/LW": b"w", "/LC": b"J", "/LJ": b"j", "/ML": b"M", "/D": b"d"}


def with_parameters(state: State, parameters: Any) -> State:
    """After `gs`, but for its font."""
    if not isinstance(parameters, Dictionary):
        return state
    given: dict[str, Any] = dict(parameters.items())
    for key, operator in _AS_OPERATORS.items():
        if operands := items(given.get(key)):
            state = SETTERS[operator](state, operands)
    fill, stroke = state.fill, state.stroke
    if "/ca" in given:
        fill = fill._replace(alpha=_alpha(given["/ca"]))
    if "/CA" in given:
        stroke = stroke._replace(alpha=_alpha(given["/CA"]))
    if "/OP" in given:
        stroke = stroke._replace(overprints=given["/OP"] is True)
    if "/op" in given or "/OP" in given:
        fill = fill._replace(overprints=given.get("/op", given.get("/OP")) is True)
    state = state._replace(fill=fill, stroke=stroke)
    if "/OPM" in given:
        state = state._replace(overprint_mode=int(number(given["/OPM"]) == 1))
    if "/BM" in given:
        modes = [name(mode) for mode in items(given["/BM"]) if name(mode) in (*_BLEND_MODES, "Normal")]
        state = state._replace(blend=modes[0] if modes else "Normal")
    if "/SMask" in given:
        has_mask = isinstance(entry(given["/SMask"], "/G"), Stream)
        state = state._replace(soft_mask=Placed(given["/SMask"], state.matrix) if has_mask else None)
    if (transfer := given.get("/TR2", given.get("/TR"))) is not None:
        is_identity = all(isinstance(each, Name) for each in items(transfer))
        state = state._replace(transfer=None if is_identity or not isinstance(transfer, _FUNCTIONS) else transfer)
    return state


_FUNCTIONS = Array, Dictionary, Stream


def _alpha(value: Any) -> float:
    alpha = max(number(value, 1), 0.0)
    return 1.0 if alpha > _OPAQUE else alpha
