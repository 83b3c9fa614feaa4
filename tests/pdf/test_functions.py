"""The expected values are worked out by hand from ISO 32000-1, clause 7.10."""

import numpy as np
import pikepdf
import pytest
from pikepdf import Array, Dictionary

from gamut_plugin.pdf.flattening.functions import BadFunction, evaluate, sampled_function

PDF = pikepdf.new()
RISING = Dictionary(FunctionType=2, Domain=[0, 1], N=1)
SQUARE = Dictionary(FunctionType=2, Domain=[0, 1], N=2, C0=[1], C1=[0.2])


def program(text, inputs=1, outputs=1):
    return PDF.make_stream(text.encode(), FunctionType=4, Domain=[-9, 9] * inputs, Range=[-99, 99] * outputs)


def table(data, size, bits, **more):
    return PDF.make_stream(
        data, FunctionType=0, Domain=[0, 1] * len(size), Range=[0, 1], Size=size, BitsPerSample=bits, **more
    )


@pytest.mark.parametrize(
    ("function", "inputs", "outputs"),
    [
        (SQUARE, [0.5], [0.8]),
        (SQUARE, [7], [0.2]),
        (Array([RISING, SQUARE]), [0.5], [0.5, 0.8]),
        (
            Dictionary(FunctionType=3, Domain=[0, 1], Bounds=[0.2], Encode=[0, 1, 1, 0], Functions=[RISING] * 2),
            [0.4],
            [0.75],
        ),
        (table(b"\x00\xff\x33", [3], 8), [0.75], [0.6]),
        (table(b"\x0f\x30", [3], 4, Encode=[2, 0], Decode=[1, 0]), [0.25], [0.4]),
        (table(b"\x00\xff\x00\x00", [2, 2], 8), [0.5, 0.25], [0.375]),
        (sampled_function(PDF, [2, 4], np.array([[0, 1], [1, 0.5]])), [3], [0.5, 0.75]),
        (program("{ 360 mul sin 2 div exch 360 mul sin 2 div add }", 2), [0.25, 0.25], [1]),
        (program("{ dup 0 lt { neg } { 2 exp % a comment\n } ifelse }"), [3], [9]),
        (program("{ 3 1 roll 2 copy sub 3 index }", 3, 5), [1, 2, 3], [3, 1, 2, -1, 3]),
        (program("{ pop 7 2 idiv -7 3 mod 1 1 atan }", 1, 3), [0], [3, -1, 45]),
    ],
)
def test_each_kind_of_function_gives_its_values(function, inputs, outputs):
    assert evaluate(function, np.array([inputs], float))[0] == pytest.approx(outputs, abs=1e-4)


@pytest.mark.parametrize(
    "function",
    [Dictionary(), program("{ pop pop }"), program("{ exec }"), table(b"\0", [10**9], 8), pikepdf.Name.Identity],
)
def test_a_function_that_breaks_the_rules_is_refused(function):
    with pytest.raises(BadFunction):
        evaluate(function, np.zeros((1, 1)))
