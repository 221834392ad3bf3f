"""Equations as values, their checks, and what the engine is told about them."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kscap
from kscap import BadInput, Equation
from kscap.search.solver import velocity
from reference.galerkin import Galerkin
from reference.pde import Pde

NUMBERS = st.fractions(-3, 3, max_denominator=12)
RANGES = st.one_of(NUMBERS, st.tuples(NUMBERS, NUMBERS).map(lambda ends: tuple(sorted(ends))))


@st.composite
def arguments(draw, coefficients):
    """The arguments of an admissible equation."""
    basis, order = draw(st.sampled_from(["sine", "cosine"])), draw(st.sampled_from([2, 4, 6]))
    first = int(basis == "sine")
    linear = {j: draw(coefficients) for j in range(0, order, 2)} | {order: 1 if order % 4 else -1}
    products = st.lists(st.integers(0, order - 1), min_size=2, max_size=5).map(sorted).map(tuple)
    invariant = products.filter(lambda orders: (sum(orders) + first * len(orders)) % 2 == first)
    nonlinear = draw(st.dictionaries(invariant, coefficients, max_size=4))
    return basis, linear, nonlinear, draw(st.dictionaries(st.integers(first, 4), coefficients))


@given(arguments(RANGES))
def test_text_and_pickle_keep_every_coefficient(given_arguments):
    equation = Equation(*given_arguments)
    equation.native()
    for copy in Equation.parse(equation.text, equation.basis), pickle.loads(pickle.dumps(equation)):
        assert copy._system == equation._system
        assert (copy, hash(copy)) == (equation, hash(equation))


def assert_same_field(equation, pde):
    state = np.zeros(24)
    state[pde.first : 4] = [0.3, -0.2, 0.1, 0.05][pde.first :]
    expected = Galerkin(pde, 24, np.float64).field(state)[pde.first :]
    found = velocity(equation, state[pde.first :])
    assert np.allclose(found, expected, rtol=0, atol=1e-10 * (1 + np.abs(expected).max()))


@given(arguments(NUMBERS))
def test_the_engine_has_the_reference_vector_field(given_arguments):
    basis, linear, nonlinear, forcing = given_arguments
    terms = {(j,): coefficient for j, coefficient in linear.items()} | nonlinear
    assert_same_field(Equation(*given_arguments), Pde(basis, terms, forcing))


@pytest.mark.parametrize(
    ("basis", "term", "expanded"),
    [
        ("sine", "(u^3)_xx", {(0, 0, 2): 3, (0, 1, 1): 6}),
        ("sine", "(u_x^2)_x", {(1, 2): 2}),
        ("sine", "(u^4)_x", {(0, 0, 0, 1): 4}),
        ("cosine", "(u_x^3)_x", {(1, 1, 2): 3}),
    ],
)
def test_a_derivative_of_a_power_is_one_term(basis, term, expanded):
    equation = Equation(basis, {4: -1}, expanded)
    assert equation.text == f"u_t = -u_xxxx + {term}"
    assert_same_field(equation, Pde(basis, {(4,): -1} | expanded))


def test_the_engine_gets_enclosures():
    text = "u_t = [-0.3, -0.1]*u_xxxx + [0.1, 0.2]*u + [0.1, 0.7]*u*u_x + sin(2x)/3"
    terms = Equation.parse(text, "sine").enclosed.terms
    shapes = [(0, ((0, 4),), 0), (0, ((0, 0),), 0), (1, ((0, 0), (0, 0)), 0), (0, (), -2)]
    shapes = [((n, 0), tuple((*f, 0, -1) for f in factors), (k, 0)) for n, factors, k in shapes]
    assert [(term.outer, term.factors, term.wave) for term in terms] == shapes
    expected = ["-0.2", "-0.1", "0.1:0.2", "0", "0.05:0.35", "0", "1/3", "0"]
    for (lower, upper), ends in zip(
        [ends for term in terms for ends in (term.coefficient, term.slope)], expected, strict=True
    ):
        low, high = Fraction(ends.split(":")[0]), Fraction(ends.split(":")[-1])
        assert Fraction(lower) <= low < Fraction(np.nextafter(lower, 1))
        assert Fraction(np.nextafter(upper, -1)) < high <= Fraction(upper)


def test_theta_increases_with_nu():
    equation = kscap.kuramoto_sivashinsky("0.12:0.13")
    assert equation.parameter_range == (Fraction("-0.13"), Fraction("-0.12"))
    assert equation.part(-1, 1) == equation
    assert equation.part(0, 1).nu == (Fraction("0.125"), Fraction("0.13"))
    assert equation.part(0, 1).part(-1, 0) == equation.part(0, "1/2")
    assert equation.part(0, 0) == kscap.kuramoto_sivashinsky(0.125)
    assert equation.part(0, 0).parameter_range is None
    assert equation.symbol(3) == 9 * (1 - 0.125 * 9)
    for ends in (0, 2), (-2, 0), (1, 0):
        with pytest.raises(BadInput, match="range of θ"):
            equation.part(*ends)


@pytest.mark.parametrize("ranged", [0, 2, 4, 6, 8])
def test_the_engine_and_part_agree_on_theta(ranged):
    linear = {0: 1, 2: 1, 4: -1, 6: 1, 8: -1}
    linear[ranged] = (linear[ranged], linear[ranged] + Fraction(1, 1000))
    family = Equation("sine", {j: c for j, c in linear.items() if j <= max(ranged, 2)})
    image = kscap.flow(family, [1], "0.25")
    assert abs(image.drift[0]) > 10 * image.offset[0].width
    for theta in (-1, 1):
        end = kscap.flow(family.part(theta, theta), [1], "0.25").coordinates()
        assert (image.offset + image.drift * theta).overlaps(end)


def test_only_the_widest_linear_range_is_carried():
    equation = Equation("sine", {2: "1:2", 0: "-2:2"}, {(0, 0, 0): "-9:-1"})
    assert equation.parameter_range == (-2, 2)
    assert equation.part(0, 0).text == "u_t = [1, 2]*u_xx + [-9, -1]*u^3"
    assert equation.part("1/2", 1).text == "u_t = [1, 2]*u_xx + [1, 2]*u + [-9, -1]*u^3"


def test_only_kuramoto_sivashinsky_has_nu():
    for rest in ("(u^2)_x + u", "(u^2)_x + sin(x)", "u*u_x", "[1, 2]*(u^2)_x"):
        assert Equation.parse(f"u_t = -u_xxxx - u_xx + {rest}", "sine").nu is None


def test_odd_forcing_breaks_the_half_shift():
    assert kscap.burgers(1, {2: 1}).half_shift_symmetric
    assert not kscap.burgers(1, {2: 1, 3: "0:1"}).half_shift_symmetric


def test_an_equation_is_an_immutable_value():
    equation = Equation("sine", {2: 1})
    assert equation != Equation("cosine", {2: 1})
    with pytest.raises(AttributeError):
        equation.text = "u_t = 2*u_xx"


@pytest.mark.parametrize(
    ("equation", "text", "basis"),
    [
        (kscap.burgers("0.2", {2: 3}), "u_t + u*u_x = 0.2*u_xx + 3*sin(2*x)", "sine"),
        (kscap.chafee_infante(4), "u_t = u_xx + 4*u - u^3", "sine"),
        (kscap.swift_hohenberg("2:3"), "u_t = [2, 3]*u - (u + 2*u_xx + u_xxxx) - u^3", "cosine"),
        (kscap.fisher_kpp(), "u_t = u_xx + u*(1 - u)", "cosine"),
    ],
)
def test_ready_made_equations(equation, text, basis):
    assert equation == Equation.parse(text, basis)
    assert equation.first_mode == (basis == "sine")


@pytest.mark.parametrize(
    ("right_side", "basis", "message"),
    [
        ("u - u^3", "sine", "not dissipative"),
        ("-u_xx", "sine", "term -u_xx makes the equation not dissipative"),
        ("u_xxxx + u_xx", "sine", "term u_xxxx .* must be negative"),
        ("[0, 1]*u_xx", "sine", r"term \[0, 1\]\*u_xx .* must be positive"),
        ("[-1, 0]*u_xxxx + u_xx", "sine", "must be negative"),
        ("u_xx + u^2*u_xx", "sine", r"term u\^2\*u_xx must have derivatives of lower order"),
        ("u_xx + 3*u_x", "cosine", r"term 3\*u_x has odd order"),
        ("u_xx + u^2", "sine", r"term u\^2 .* sine basis is not invariant"),
        ("u_xx + 1", "sine", "term 1 .* not invariant"),
        ("u_xx + cos(x)", "sine", r"term cos\(x\) .* not invariant"),
        ("u_xx + sin(x)", "cosine", r"term sin\(x\) .* not invariant"),
        ("u_xx + u*u_x", "cosine", r"term u\*u_x .* cosine basis is not invariant"),
        ("u_xx + sin(x)*u", "sine", r"term u\*sin\(x\) .* sine basis is not invariant"),
        ("u_xx + cos(x)*u_xx", "sine", r"term u_xx\*cos\(x\) must have derivatives of lower"),
        ("u_xx", "fourier", "basis must be"),
        ("u_" + "x" * 14, "sine", "order above the limit"),
        ("u_xx + sin(129*x)", "sine", "wavenumber above the limit"),
        ("1e31*u_xx", "sine", "coefficient of u_xx is larger"),
        ("1e-200*u_xx", "sine", "denominator beyond"),
        ("-u_xxxx + (1 + u + u_xx + u_x^2 + u_xxx^2)^4", "cosine", "more than 64"),
    ],
)
def test_an_equation_outside_the_class_names_its_fault(right_side, basis, message):
    with pytest.raises(BadInput, match=message):
        Equation.parse(f"u_t = {right_side}", basis)


@pytest.mark.parametrize(
    ("given_arguments", "message"),
    [
        (([0, 1],), "must be a dict"),
        (({2.0: 1},), "must be an integer"),
        (({2: 1, -1: 1},), "must be an integer"),
        (({2: 0.1},), "not exactly that decimal"),
        (({2: 1}, {3: -1}), "tuple of two or more orders"),
        (({2: 1}, {(0,) * 9: -1}), "degree 9"),
        (({2: 1}, None, {0: 1}), "not invariant"),
    ],
)
def test_bad_arguments(given_arguments, message):
    with pytest.raises(BadInput, match=message):
        Equation("sine", *given_arguments)


@pytest.mark.parametrize("nu", [0, "-1", "0:1", "nan", float("inf"), 0.1212, "2:1", None])
def test_bad_nu(nu):
    with pytest.raises(BadInput, match="ν"):
        kscap.kuramoto_sivashinsky(nu)


def test_a_part_lies_within_the_range():
    equation = kscap.kuramoto_sivashinsky("1:2")
    assert equation.parameter_at(1) == 2
    for ends in ("-1.001", 0), (0, "1.001"):
        with pytest.raises(BadInput, match="must lie within"):
            equation.part(*ends)
