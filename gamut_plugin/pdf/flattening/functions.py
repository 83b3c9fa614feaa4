"""Evaluates and writes PDF functions (ISO 32000-1, clause 7.10), which gradients and spot colours are made of."""

import math
import operator
import re
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
from pikepdf import Array, Pdf, Stream

from ...colour.spaces import Floats
from ..limits import MOST_NESTING
from ..objects import entry, items, number, numbers

_MOST_INPUTS = 8
"""Of a sampled function, whose interpolation doubles in cost with each."""

_UNARY: dict[str, Callable[[Any], Any]] = {
    "abs": abs,
    "neg": operator.neg,
    "ceiling": math.ceil,
    "floor": math.floor,
    "round": lambda x: math.floor(x + 0.5),
    "truncate": math.trunc,
    "cvi": math.trunc,
    "cvr": float,
    "sqrt": math.sqrt,
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "ln": math.log,
    "log": math.log10,
    "not": lambda x: not x if isinstance(x, bool) else ~int(x),
}
_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    **{each: getattr(operator, each) for each in ("add", "sub", "eq", "ne", "gt", "ge", "lt", "le", "xor")},
    "mul": lambda x, y: float(x) * y,
    "div": lambda x, y: x / y if y else math.copysign(1e30, x),
    "idiv": lambda x, y: math.trunc(x / y),
    "mod": math.fmod,
    "exp": math.pow,
    "atan": lambda y, x: math.degrees(math.atan2(y, x)) % 360,
    "and": operator.and_,
    "or": operator.or_,
    "bitshift": lambda x, by: (int(x) << min(int(by), 32) if by > 0 else int(x) >> -int(by)) & 0xFFFFFFFF,
}


class BadFunction(ValueError):
    """It breaks the standard's rules."""


def evaluate(function: Any, inputs: Floats, depth: int = 0) -> Floats:
    """From (count, inputs) to (count, outputs). An array of functions gives one output for each."""
    if depth > MOST_NESTING:
        raise BadFunction("It contains itself.")
    try:
        if isinstance(function, Array):
            return np.hstack([evaluate(each, inputs, depth + 1) for each in function])
        domain, limits = _pairs(function, "/Domain"), _pairs(function, "/Range")
        inputs, kind = np.clip(inputs, domain[:, 0], domain[:, 1]), number(entry(function, "/FunctionType"), -1)
        with np.errstate(all="ignore"):
            outputs = _stitched(function, inputs, depth) if kind == 3 else _KINDS[kind](function, inputs)
        outputs = np.nan_to_num(outputs)
        return np.clip(outputs, limits[:, 0], limits[:, 1]) if len(limits) else outputs
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise BadFunction(error) from error


def sampled_function(pdf: Pdf, domain: list[float], outputs: Floats) -> Stream:
    """Of one input. `outputs` is (count, channels) from 0 to 1, at even steps."""
    count, channels = outputs.shape
    data = np.rint(outputs.clip(0, 1) * 65535).astype(">u2").tobytes()
    return pdf.make_stream(data, FunctionType=0, Domain=domain, Range=[0, 1] * channels, Size=[count], BitsPerSample=16)


def _pairs(function: Any, key: str) -> Floats:
    return np.array(numbers(entry(function, key)), float).reshape(-1, 2)


def _rescaled(values: Floats, source: Floats, target: Floats) -> Floats:
    span = source[..., 1] - source[..., 0]
    return target[..., 0] + (values - source[..., 0]) * (target[..., 1] - target[..., 0]) / np.where(span, span, 1)


def _exponential(function: Any, inputs: Floats) -> Floats:
    start, end = np.array(numbers(entry(function, "/C0")) or [0]), np.array(numbers(entry(function, "/C1")) or [1])
    return start + inputs ** number(entry(function, "/N"), 1) * (end - start)


def _stitched(function: Any, inputs: Floats, depth: int) -> Floats:
    parts, domain = items(entry(function, "/Functions")), _pairs(function, "/Domain")[0]
    bounds, encode = np.array([domain[0], *numbers(entry(function, "/Bounds")), domain[1]]), _pairs(function, "/Encode")
    chosen, outputs = np.searchsorted(bounds[1:-1], inputs[:, 0], "right"), None
    for place in np.unique(chosen):
        within = _rescaled(inputs[chosen == place], bounds[place : place + 2], encode[place])
        found = evaluate(parts[place], within, depth + 1)
        outputs = np.empty((len(inputs), found.shape[1])) if outputs is None else outputs
        outputs[chosen == place] = found
    assert outputs is not None
    return outputs


def _sampled(function: Any, inputs: Floats) -> Floats:
    sizes, limits = np.array(numbers(entry(function, "/Size")), int), _pairs(function, "/Range")
    bits, count = int(number(entry(function, "/BitsPerSample"))), math.prod(sizes.tolist()) * len(limits)
    data = np.frombuffer(function.read_bytes(), np.uint8)
    if len(sizes) > _MOST_INPUTS or not 0 < bits <= 32 or not 0 < count * bits <= 8 * len(data):
        raise ValueError("Its table is not the size that it states.")
    digits = data[: count * bits // 8].reshape(count, -1) if bits % 8 == 0 else np.unpackbits(data)[: count * bits]
    digits = digits.reshape(count, -1)
    table = digits @ (256.0 if bits % 8 == 0 else 2.0) ** np.arange(digits.shape[1])[::-1] / (2**bits - 1)
    table = table.reshape(*sizes[::-1], len(limits))
    encode, decode = _pairs(function, "/Encode"), _pairs(function, "/Decode")
    encode = encode if len(encode) else np.column_stack([0 * sizes, sizes - 1])
    places = _rescaled(inputs, _pairs(function, "/Domain"), encode).clip(0, sizes - 1)
    lower = places.astype(int)
    shares, outputs = places - lower, np.zeros((len(inputs), len(limits)))
    for corner in product((0, 1), repeat=len(sizes)):
        weights = np.where(corner, shares, 1 - shares).prod(1, keepdims=True)
        outputs += weights * table[tuple(np.minimum(lower + corner, sizes - 1).T[::-1])]
    return _rescaled(outputs, np.array([0.0, 1.0]), decode if len(decode) else limits)


def _calculated(function: Any, inputs: Floats) -> Floats:
    text = re.sub(r"%[^\r\n]*", "", function.read_bytes().decode("latin-1"))
    program, count = _procedure(iter(re.findall(r"[{}]|[^\s{}]+", text)))[0], len(_pairs(function, "/Range"))
    outputs = np.empty((len(inputs), count))
    for row, stack in enumerate(inputs.tolist()):
        _run(program, stack)
        outputs[row] = stack[-count:]
    return outputs


def _procedure(tokens: Iterator[str]) -> list[Any]:
    steps: list[Any] = []
    for token in tokens:
        if token == "}":
            break
        if token[0].isalpha():
            steps.append({"true": True, "false": False}.get(token, token))
        else:
            steps.append(_procedure(tokens) if token == "{" else int(token) if token.isdigit() else float(token))
    return steps


def _run(program: list[Any], stack: list[Any]) -> None:
    for step in program:
        if not isinstance(step, str):
            stack.append(step)
        elif step in _UNARY:
            stack.append(_UNARY[step](stack.pop()))
        elif step in _BINARY:
            stack.append(_BINARY[step](stack.pop(-2), stack.pop()))
        elif step in ("if", "ifelse"):
            otherwise, then = stack.pop() if step == "ifelse" else [], stack.pop()
            _run(then if stack.pop() else otherwise, stack)
        else:
            _shuffle(step, stack)


def _shuffle(step: str, stack: list[Any]) -> None:
    if step == "dup":
        stack.append(stack[-1])
    elif step == "exch":
        stack.append(stack.pop(-2))
    elif step == "pop":
        stack.pop()
    elif step == "index":
        stack.append(stack[-1 - int(stack.pop())])
    elif step == "copy" and len(stack) < 1000:
        count = int(stack.pop())
        stack += stack[len(stack) - count :]
    elif step == "roll":
        by, count = int(stack.pop()), int(stack.pop())
        if count > 0 and (by := by % count):
            stack[-count:] = stack[-by:] + stack[-count:-by]
    else:
        raise ValueError(step)


_KINDS: dict[float, Callable[[Any, Floats], Floats]] = {0: _sampled, 2: _exponential, 4: _calculated}
