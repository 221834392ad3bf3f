"""Equations from sympy."""

import subprocess
import sys

import pytest
import sympy as sp

from kscap import BadInput
from kscap.trusted.syntax.reading import parse_expression, parse_system
from kscap.trusted.syntax.tree import plain

x, t, nu = sp.symbols("x t nu")
u, psi = sp.Function("u")(x, t), sp.Function("ψ")(x, t)


def test_equations_and_expressions():
    system = parse_system([sp.Eq(u.diff(t), nu * u.diff(x, 2)), psi.diff(t) - u], ["ν"])
    assert system.unknowns == ("u", "psi")
    sides = [(plain(left), plain(right)) for left, right, _ in system.statements]
    assert sides == [("u_t", "ν*u_xx"), ("(-1)*u + psi_t", "0")]


@pytest.mark.parametrize(
    "expression",
    [
        -sp.Rational(2, 3) * sp.pi / nu,
        sp.sqrt(2) * sp.cos(2 * sp.pi * t) ** 3 - 1 / sp.sqrt(nu),
        sp.E * sp.exp(sp.I * x) - sp.Abs(nu) + sp.conjugate(nu) * sp.re(nu) / sp.im(nu),
    ],
)
def test_sympy_reads_the_tree_back(expression):
    text = plain(parse_expression(expression, ["nu"]))
    assert sp.sympify(text, {"i": sp.I, "conj": sp.conjugate}) == expression


def test_a_float_must_equal_its_decimal():
    assert plain(parse_expression(0.125 * sp.pi)) == "0.125*pi"
    for inexact in (sp.Float(0.1), sp.Float("0.5000000000000000000000001", 30)):
        with pytest.raises(BadInput, match=r"not exactly that decimal|inexact Float"):
            parse_expression(inexact)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (u.diff(t) - sp.Symbol("a") * u, "'a' has no value"),
        (u.diff(t) - sp.Symbol("u"), "has no value"),
        (u.diff(t) - sp.sin(sp.Symbol("x", real=True)), "two different symbols named 'x'"),
        (u.diff(t) - sp.Integral(u, x), "Integral.*not supported"),
        (u.diff(t) - sp.Derivative(u, nu), "'nu' is no variable"),
        (u.diff(t) - sp.oo * u, "oo, which is not supported"),
        (u.diff(t) - 10**5000 * u, "more than 2000 digits"),
        (u.diff(t) < 0, "must be text or from sympy"),
        (3, "must be text or from sympy, not int"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(source, message):
    with pytest.raises(BadInput, match=message):
        parse_system(source, ["nu"])


def test_text_does_not_import_sympy():
    code = "from kscap.trusted.syntax.reading import *; parse_system('ut = uxx')\n"
    code += "import sys; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
