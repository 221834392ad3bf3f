"""The text of an equation."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kscap
from kscap import BadInput, Equation
from kscap.trusted.equations.evaluation import Evaluator
from kscap.trusted.syntax.reading import parse_system


@pytest.mark.parametrize(
    "text",
    [
        "u_t = -0.1212*u_xxxx - u_xx + (u^2)_x",
        "u_t=2*u*u_x-u_xx-303/2500*u_xxxx",
        "u_t + 1212e-4*u_{xxxx} + u_xx = (u**2)_x",
        "u_t = −(0.1212·u_xxx + u_x − u²)_x",
        "2*u_t = (-0.1212*u_xx - u)_xx/2^-1 + (sin(x)^2 + cos(x)^2)*4*u_x*u",
    ],
)
def test_spellings_of_kuramoto_sivashinsky(text):
    assert Equation.parse(text, "sine") == kscap.kuramoto_sivashinsky("0.1212")


@pytest.mark.parametrize(
    ("right_side", "canonical"),
    [
        ("-u^2 + 2^3*u/4/2", "u - u^2"),
        ("- -u - 3*-u", "4*u"),
        ("u_x^2", "u_x^2"),
        ("(1 - u)^3", "-3*u + 3*u^2 - u^3 + 1"),
        ("u*u_xx + u_x^2", "0.5*(u^2)_xx"),
        ("u*u_xx + 2*u_x^2", "u*u_xx + 2*u_x^2"),
        ("u_xx*u_xxx*u_x", "u_x*u_xx*u_xxx"),
        ("[1, 2]*(u^2)_xx", "[2, 4]*u*u_xx + [2, 4]*u_x^2"),
        ("[1, 2]*u - [1, 2]*u", "[-1, 1]*u"),
        ("u/[-4, -2] + [-1, 2]*[-3, 1]", "[-0.5, -0.25]*u + [-6, 3]"),
        ("sin(2x)*sin(3*x) + sin(0*x) + cos(0x)/3", "1/3 + 0.5*cos(x) - 0.5*cos(5*x)"),
    ],
)
def test_canonical_text(right_side, canonical):
    equation = Equation.parse(f"u_t = {right_side} - u_xxxx", "cosine")
    assert equation.text == f"u_t = -u_xxxx + {canonical}".replace("+ -", "- ")
    assert Equation.parse(equation.text, "cosine") == equation


def test_parameters():
    equation = Equation.parse("u_t = d_1*u_xx + λ^2*u", "sine", {"d_1": "1:2", "λ": Fraction(1, 3)})
    assert equation.text == "u_t = [1, 2]*u_xx + 1/9*u"
    with pytest.raises(BadInput, match="no parameter 'nu'"):
        Equation.parse("u_t = u_xx", "sine", {"nu": 1})
    with pytest.raises(BadInput, match="not exactly that decimal"):
        Equation.parse("u_t = nu*u_xx", "sine", {"nu": 0.1})


REFUSED = [
    ("", "expected a number"),
    ("u_xx + u", "expected an operator or '='"),
    ("u = u_xx", "needs u_t"),
    ("[-1, 1]*u_t = u_xx", "needs u_t"),
    ("u*u_t = u_xx", "multiplies u_t"),
    ("u_tt = u_xx", "only derivative in time"),
    ("u_t = u_xx + (u_t)_xx", "only derivative in time"),
    ("u_t = u_xx + a*u", "column 14.*'a' has no value"),
    ("u_t = u_yy", "two dimensions"),
    ("u_t = u_xx + x*u", "'x' is not supported"),
    ("u_t = u_xx + exp(u)", "'exp' is not supported"),
    ("u_t = u_xx + sin(u)", r"sin\(k\*x\)"),
    ("u_t = u_xx + sin(0.5*x)", "whole number"),
    ("u_t = u_xx + u^0.5", "whole number"),
    ("u_t = u_xx + u^2_x", "ambiguous"),
    ("u_t = u_xx + 2^3^2*u", "ambiguous"),
    ("u_t = u_xx + 1/u", "divisor must not depend"),
    ("u_t = u_xx + u^-1", "divisor must not depend"),
    ("u_t = u_xx + u/[-1, 1]", "can be zero"),
    ("u_t = [2, 1]*u_xx", "runs backwards"),
    ("u_t = 0,2*u_xx", "found ','"),
    ("u_t = (u_xx", r"expected an operator or '\)'"),
    ("u_t = u_xx \x1b", r"found '\\x1b'"),
    ("u_t = print(u)", "'print' is not supported"),
    ("u_t = u_xx + u^9", "degree in u exceeds"),
    ("u_t = u_xx + (9^999)^999*u", "too many digits"),
    ("u_t = u_xx + 1e99999*u", "exponent beyond"),
    ("u_t = u_xx + (sin(x) + sin(50x) + cos(999x))^999", "operations"),
    ("u_t = (u^8)_" + "x" * 5_000, "operations"),
    ("u_t = " + "(" * 5_000, "nested deeper"),
    ("u_t = u_xx" + "+u" * 10_000, "longer than"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[text[:30] for text, _ in REFUSED])
def test_bad_text_names_the_cause(text, message):
    with pytest.raises(BadInput, match=message):
        Equation.parse(text, "sine")


# The reference evaluates an expression on a grid, and differentiates by FFT.
GRID = np.arange(128) * 2 * np.pi / 128
U = 0.3 + 0.5 * np.sin(GRID) - 0.25 * np.cos(2 * GRID)


def differentiated(values, order=1):
    modes = np.fft.rfft(values)
    modes[np.abs(modes) < 1e-12 * np.abs(modes).max()] = 0
    return np.fft.irfft(modes * (1j * np.arange(len(modes))) ** order)


LEAVES = st.sampled_from(
    [
        ("u", U),
        ("u_x", differentiated(U)),
        ("3", 3 + 0 * U),
        ("-0.5", -0.5 + 0 * U),
        *((f"sin({k}*x)", np.sin(k * GRID)) for k in (1, 2, 3)),
        *((f"cos({k}*x)", np.cos(k * GRID)) for k in (1, 2, 3)),
    ]
)


def combined(parts):
    return st.one_of(
        st.builds(lambda a, b: (f"({a[0]} - {b[0]})", a[1] - b[1]), parts, parts),
        st.builds(lambda a, b: (f"({a[0]} * {b[0]})", a[1] * b[1]), parts, parts),
        st.builds(lambda a: (f"(({a[0]})_x)", differentiated(a[1])), parts),
    )


@given(st.lists(st.recursive(LEAVES, combined, max_leaves=6), min_size=3, max_size=6))
def test_the_expanded_polynomial_has_the_values_of_the_text(expressions):
    for text, expected in expressions:
        total = 0 * U
        tree = parse_system(f"u_t = {text}").statements[0].right
        for (factors, wave, *_), value in Evaluator(["u"], {}).polynomial(tree, "it").items():
            values = [(np.sin if wave.sine else np.cos)(float(wave.frequency) * GRID)]
            values += [differentiated(U, order) for order, *_ in factors]
            total += float(value.rational) * np.prod(values, 0)
        assert np.allclose(total, expected, rtol=0, atol=1e-8 * (1 + np.abs(expected).max()))
