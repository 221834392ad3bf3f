"""Rectangles and auxiliary functions: what reaches the engine, and what is refused."""

import numpy as np
import pytest
import sympy

import kscap
from equations.round_trips import assert_kept
from kscap import BadInput, Equation

NS = "w_t = lap(w)/4 - (psi_y*w_x - psi_x*w_y) + 4*sin(x)*sin(y); -lap(psi) = w"
OHTA = "u_t = lap(mu); mu = u^3 - u - lap(u)/10 + 2*v; -lap(v) = u - 0.3"
SIZE = 32


def plane(text, boundary="periodic", length="2*pi, 2*pi", **options):
    return Equation.parse(text, boundary=boundary, length=length, **options)


class Torus:
    """Functions on a grid, with derivatives by the FFT."""

    def __init__(self, width, height):
        steps, waves = np.arange(SIZE) / SIZE, 2 * np.pi * np.fft.fftfreq(SIZE, 1 / SIZE)
        self.x, self.y = np.meshgrid(steps * width, steps * height, indexing="ij")
        self.kx, self.ky = np.meshgrid(waves / width, waves / height, indexing="ij")

    def d(self, u, jx, jy):
        return np.fft.ifft2(np.fft.fft2(u) * (1j * self.kx) ** jx * (1j * self.ky) ** jy)

    def lap(self, u):
        return self.d(u, 2, 0) + self.d(u, 0, 2)

    def solve(self, operator, u):
        symbol = sum(c * (1j * self.kx) ** jx * (1j * self.ky) ** jy for jx, jy, c in operator)
        return np.fft.ifft2(np.fft.fft2(u) / np.where(symbol == 0, np.inf, symbol))


MINUS_LAP = [(2, 0, -1), (0, 2, -1)]


def engine_field(equation, functions):
    """The right sides that the engine's terms spell, on the torus of period 2π."""
    g, system = Torus(2 * np.pi, 2 * np.pi), equation.enclosed
    operators = [[(jx, jy, c[0]) for jx, jy, c in one] for one in system.operators]
    sides = [0 * g.x for _ in functions]
    for term in system.terms:
        value = term.coefficient[0]
        for k, x in zip(term.wave, (g.x, g.y), strict=True):
            value = value * (np.cos(k * x) if k >= 0 else np.sin(-k * x))
        for c, jx, jy, inverse in term.factors:
            u = functions[c] if inverse < 0 else g.solve(operators[inverse], functions[c])
            value = value * g.d(u, jx, jy)
        sides[term.target] = sides[term.target] + g.d(value, *term.outer)
    for first, second, rate, _, jy in system.turns:
        counts = equation.orders[first] - jy, jy
        sides[first] = sides[first] - rate[0] * g.d(functions[second], *counts)
        sides[second] = sides[second] + rate[0] * g.d(functions[first], *counts)
    return np.array(sides)


def navier_stokes(g, w):
    psi = g.solve(MINUS_LAP, w)
    advection = g.d(psi, 0, 1) * g.d(w, 1, 0) - g.d(psi, 1, 0) * g.d(w, 0, 1)
    return [g.lap(w) / 4 - advection + 4 * np.sin(g.x) * np.sin(g.y)]


def ginzburg_landau(g, a, b):
    u = a + 1j * b
    side = (1 + 2j) * g.d(u, 2, 0) + (3 - 1j) * g.d(u, 0, 2) + g.d(u, 1, 1) - 1j * abs(u) ** 2 * u
    side += u * np.conj(g.solve([(0, 0, 2), *MINUS_LAP], 1j * u + np.sin(g.y)))
    return [side.real, side.imag]


def anisotropic(g, u, v):
    operator = [(4, 0, 3), (2, 2, 1), (0, 4, 2), (0, 0, 5)]
    p = g.solve(operator, g.d(u, 0, 1) - 2 * v + 7)
    forcing = np.cos(g.x - 2 * g.y + 1)
    return [g.lap(u) + p * g.d(p, 1, 1) * forcing, -g.lap(g.lap(v)) + g.d(u * v, 1, 2)]


FIELDS = [
    (NS, {}, navier_stokes),
    (
        "u_t = 0.3*u - (1 + lap)^2 u - u^3",
        {},
        lambda g, u: [-0.7 * u - 2 * g.lap(u) - g.lap(g.lap(u)) - u**3],
    ),
    (
        OHTA,
        {"means": {"u": "0.4"}},
        lambda g, u: [g.lap((u + 0.4) ** 3 - u - g.lap(u) / 10) - 2 * (u - u.mean())],
    ),
    (
        "u_t = (1 + 2i)*u_xx + (3 - i)*u_yy + u_xy - i*|u|^2*u + u*conj(p); "
        "(2 - lap) p = i*u + sin(y)",
        {},
        ginzburg_landau,
    ),
    (
        "u_t = lap(u) + p*p_xy*cos(x - 2y + 1); v_t = -lap^2 v + (u*v)_xyy; "
        "3*p_xxxx + p_xxyy + 2*p_yyyy + 5*p = u_y - 2*v + 7",
        {},
        anisotropic,
    ),
    (
        "u_t = lap(u) + u*v; v - v_xx - v_yy = u",
        {},
        lambda g, u: [g.lap(u) + u * g.solve([(0, 0, 1), *MINUS_LAP], u)],
    ),
    (
        "u_t = lap(u) + (u*v)_y; v - lap(v)/2 = u",
        {"means": {"u": 3}},
        lambda g, u: [g.lap(u) + g.d((u + 3) * g.solve([(0, 0, 2), *MINUS_LAP], 2 * u + 6), 0, 1)],
    ),
    (
        "u_t = lap(u) + (v^2)_xy; v - lap(v) = u",
        {},
        lambda g, u: [g.lap(u) + g.d(g.solve([(0, 0, 1), *MINUS_LAP], u) ** 2, 1, 1)],
    ),
]


@pytest.mark.parametrize(("text", "options", "field"), FIELDS)
def test_the_engine_gets_the_equation_that_was_typed(text, options, field):
    equation = plane(text, length="4*pi, 6*pi", **options)
    g, rng = Torus(4 * np.pi, 6 * np.pi), np.random.default_rng(0)
    functions = [
        sum(
            np.cos(j * g.x / 2 + k * g.y / 3 + rng.uniform(0, 7))
            for j, k in rng.integers(-3, 4, (5, 2))
        )
        for _ in equation.orders
    ]
    assert np.allclose(engine_field(equation, functions), field(g, *functions), atol=1e-9)


def test_cross_diffusion_is_uncoupled_in_every_direction():
    equation = plane("u_t = lap(u + 2*v); v_t = lap(4*v + u)", length="1, 2")
    assert equation.space.variables
    for term in equation.enclosed.terms:
        assert term.factors[0][0] == term.target or max(map(abs, term.coefficient)) < 1e-9


def test_a_laplacian_of_a_power_is_two_terms():
    equation = plane("u_t = -lap(lap(u) + u - u^3)")
    assert equation.text.endswith("- u_xx - u_yy + (u^3)_xx + (u^3)_yy")


MAKERS = {
    "class": lambda: plane(NS, symmetries=["w(-x, -y) = w", "w(pi - x, y + pi) = -w"]),
    "default square": lambda: Equation.parse(NS, boundary="periodic").fix_means(),
    "ohta-kawasaki": lambda: plane(OHTA, "neumann", ("pi", "pi/1.1"), means={"u": "0.3"}),
    "two ranges": lambda: plane("u_t = lap(u) + cos(2*pi*y/Ly)", length="1:2, [3, 4]"),
    "square range": lambda: plane(
        "u_t = lap(u) + v; lap(v) = u",
        length="a, a",
        parameters={"a": "1:2"},
        symmetries="u(y, x) = u",
    ),
    "inline": lambda: plane(
        "u_t = [1, 2]*lap(u) + v; [1, 2]*v - lap(v) = [3, 4]*u", length="1, pi*[1, 2]"
    ),
    "interval": lambda: Equation.parse("u_t = u_xx + u*v; v = u + v_xx + sin(t)", "cosine"),
}


@pytest.mark.parametrize("name", MAKERS)
def test_records_and_pickles_keep_an_equation_and_its_parts(name):
    whole = MAKERS[name]()
    assert_kept(whole)
    assert not whole.released and not whole.space.plain


def test_the_ways_to_write_navier_stokes_agree():
    x, y, t = sympy.symbols("x y t")
    w, psi = (sympy.Function(name)(x, y, t) for name in ("w", "psi"))
    advection = psi.diff(y) * w.diff(x) - psi.diff(x) * w.diff(y)
    right = (w.diff(x, 2) + w.diff(y, 2)) / 4 - advection + 4 * sympy.sin(x) * sympy.sin(y)
    for text in [
        "w_t + a*w_x + b*w_y = Δw/4 + 4 sin x sin y; a = psi_y; b = -psi_x; w = -Δpsi",
        r"\partial_t w + (\psi_y w)_x - (\psi_x w)_y = \frac14 \nabla^2 w + 4\sin x\sin y,"
        r"\Delta\psi + w = 0",
        [sympy.Eq(w.diff(t), right), psi.diff(x, 2) + psi.diff(y, 2) + w],
    ]:
        assert Equation.parse(text, boundary="periodic") == plane(NS)


def test_l_x_is_a_length_unless_l_is_a_function():
    assert plane("u_t = lap(u) + L_y", length="1, 2").text.endswith("+ 2")
    assert Equation.parse("L_t = lap(L) + L_y", boundary="periodic").text.endswith("+ L_y")
    assert Equation.parse("u_t = lap(u) + L_y; L = u", boundary="periodic").text.endswith("+ u_y")


def test_the_dimension_follows_the_lengths_or_else_the_text():
    assert Equation.parse("u_t = lap(u)", boundary="neumann").space.dimension == 1
    assert Equation.parse("y_t = lap(y)", boundary="neumann").space.dimension == 1
    square = Equation.parse("u_t = lap(u) + cos(y)", boundary="neumann")
    assert (square.space.length_text, square.basis, square.space.limit) == ("pi, pi", None, 4096)
    assert square.rates(4).tolist() == [0, -1, -1, -2]
    assert plane("u_t = u_xx + 3*u_yy").symbol(2) == -4


@pytest.mark.parametrize(
    ("terms", "conserves"),
    [
        ("psi_y*u_x - psi_x*u_y + sin(x)*sin(y)", True),
        ("(u^2)_x + (u*psi)_y + cos(y)", True),
        ("u_xx*u_yy - u_xy^2", True),
        ("u_x*cos(y) + u_y*sin(x)*cos(t)", True),
        ("psi + u_y", True),
        ("psi_y*u_x + psi_x*u_y", False),
        ("psi_y*u_x - (1 + 1e-40)*psi_x*u_y", False),
        ("u_y*cos(y)", False),
        ("psi*cos(x)", False),
        ("phi + u_y", False),
        ("psi*u_x + phi_x*u", False),
        ("psi - phi", False),
        ("(psi - phi)*cos(x)", False),
        ("u_y + 1", False),
        ("u_y + cos(t)", False),
    ],
)
def test_which_means_are_conserved(terms, conserves):
    equation = plane(f"u_t = -lap(lap(u)) + {terms}; -lap(psi) = u; phi - lap(phi) = u")
    assert equation.conserved == ("u",) * conserves


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("u_t = u_xx", {}, "in every direction"),
        ("u_t = u_xx - u_yy", {}, "in every direction"),
        ("u_t = -u_xxxx + u_yy", {}, "in every direction"),
        ("u_t = lap(u) + 2*u_xy", {}, "in every direction"),
        ("u_t = lap(u) - 2*u_xy", {}, "in every direction"),
        ("u_t = -u_xxxx + 2*u_xxyy - u_yyyy", {}, "in every direction"),
        ("u_t = lap(u) + 2*v_yy; v_t = lap(v) + 2*u_yy", {}, "in every direction"),
        ("u_t = u*u_y", {}, r"such as lap\(u\)"),
        ("u_t = lap(u) + u*u_xy", {}, "lower order"),
        ("u_t = lap(u) + u_y", {"boundary": "neumann"}, "odd order in y"),
        ("u_t = lap(u) + u_xy", {"boundary": "neumann"}, "odd order"),
        ("u_t = lap(u) + sin(x)", {"boundary": "dirichlet"}, "is even in y"),
        ("u_t = lap(u) + u*u_x", {"boundary": "dirichlet"}, "is even in y"),
        ("u_t = lap(u) + cos(y)", {"length": "2*pi, 6"}, "whole number of waves in the period 6"),
        ("u_t = lap(u) + y*u", {}, "'y' is not supported"),
        ("u_t = lap(u) + u(y, x)", {}, "only at x itself"),
        ("u_t = lap(u) + u_y", {"length": 1}, "two lengths"),
        ("u_t = lap(u)", {"length": "1, 2, 3"}, "one length, or two"),
        ("u_t = lap(u)", {"length": "1, -1"}, "length must be a positive"),
        ("u_t = lap(u) + L", {"length": "1, 2"}, "Lx and Ly"),
        ("y_t = lap(y)", {}, "y is a variable"),
        ("u_t = y*lap(u)", {"parameters": {"y": 1}}, "y is a variable"),
        ("u_t = lap(u) + p; p_xx = u", {}, "elliptic"),
        ("u_t = lap(u) + p; p_xx - p_yy = u", {}, "elliptic"),
        ("u_t = lap(u) + p; p_xx + [-1, 1]*p_yy = u", {}, "elliptic"),
        ("u_t = lap(u) + p; lap(p) + p_x = u", {}, "even orders"),
        ("u_t = lap(u) + p; lap(p) + p_xy = u", {}, "even orders"),
        ("u_t = lap(u) + p; lap(p) + i*p = u", {}, "must be real"),
        ("u_t = lap(u) + p; lap(p) - [0, 1]*p = u", {}, "constant term can be zero"),
        ("u_t = lap(u) + p; lap(p) + p = u + cos(x)", {}, "does not define p"),
        ("u_t = lap(u) + p; lap(p) + 5*p = u", {}, "may vanish on a mode of wavenumber 3"),
        ("u_t = lap(u) + p; lap(p) + p = u", {"symmetries": "u(x + pi, y + pi) = u"}, "may vanish"),
        ("u_t = lap(u); lap(p) + p = u", {}, "may vanish"),
        ("u_t = lap(u) + a*p; lap(p) + p = u", {"parameters": {"a": 0}}, "may vanish"),
        ("u_t = lap(u) + p - q; lap(p) + p = u; lap(q) + q = u", {}, "may vanish"),
        ("u_t = lap(u) + p; lap(p) = u^2", {}, r"u\^2 in the equation for p must be linear"),
        ("u_t = lap(u) + p; lap(p) = cos(x)*u", {}, "must be linear"),
        ("u_t = lap(u) + p; lap(p) = u*p", {}, "must be linear"),
        ("u_t = lap(u) + p; lap(p) = cos(x)", {}, "no unknown"),
        ("u_t = lap(u) + p; lap(p) = u_x", {"boundary": "neumann"}, "odd order"),
        ("u_t = lap(u) + p; lap(p) = u; lap(p) = 2*u", {}, "one new auxiliary function"),
        ("u_t = lap(u) + p; lap(p) = q; lap(q) = u", {}, "one new auxiliary function"),
        ("u_t = lap(u); u_x = 0", {}, "one new auxiliary function"),
        ("u_t = lap(u) + p_xxyy; lap(p) = u", {}, "p_xxyy must have derivatives of lower order"),
        ("u_t = lap(u) + u*p_xx; lap(p) = u_yy", {}, "lower order"),
        ("u_t = lap(u) + p; lap(p) = u_yyyy", {}, "lower order"),
        ("u_t = lap(lap(p)); lap(p) = u", {}, "not dissipative"),
    ],
)
def test_what_is_outside_the_class_is_named(text, options, message):
    with pytest.raises(BadInput, match=message):
        plane(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        "u_t = lap(u) + 1.9*u_xy",
        "u_t = -u_xxxx + 1.9*u_xxyy - u_yyyy",
        "u_t = -u_xxxx - u_yyyy + u_xxxy",
        "u_t = lap(u) + u*p_xxy; lap(p) = u",
        "u_t = lap(u) + p; lap(p) + 3*p = u",
    ],
)
def test_the_edge_of_the_class_is_accepted(text):
    assert plane(text).enclosed.terms


@pytest.mark.parametrize("term", ["lap(p^2)", "(p*q)_xxy"])
def test_a_product_of_auxiliary_functions_may_have_many_outer_derivatives(term):
    equation = plane(f"u_t = lap(u) + {term}; p - lap(p) = u; -lap(q) = u")
    assert equation.tail_power >= 3


@pytest.mark.parametrize("term", ["+ p", ""])
def test_nothing_is_integrated_if_an_operator_vanishes_beyond_the_limit_on_modes(term):
    equation = Equation.parse(f"u_t = u_xx {term}; p_xx + 1000^2*p = u", boundary="dirichlet")
    with pytest.raises(BadInput, match="beyond the limit"):
        kscap.flow(equation, "sin(x)", "0.01")


def test_a_parameter_drops_out_of_an_operator_if_it_can():
    text = "u_t = lap(u) + v; (1 + a)*lap(v) = u"
    scaled = plane(text, length="a, a", parameters={"a": "1:2"}).enclosed
    assert scaled.operators == (((0, 2, (1, 1)), (2, 0, (1, 1))),)
    assert scaled.with_coefficients([(1, 1)] * 3).operators == scaled.operators
    stretched = plane(text, length="a, 1", parameters={"a": "1:2"}).enclosed
    assert stretched.operators == (((0, 2, (1, 4)), (2, 0, (1, 1))),)
    with pytest.raises(BadInput, match="changes the operator"):
        stretched.with_coefficients([(1, 1)] * 3)


@pytest.mark.parametrize("prove", [kscap.prove_travelling_wave, kscap.prove_relative_orbit])
def test_continuous_shifts_are_refused_by_name(prove):
    equation = plane("u_t = lap(u) + u - u^3 + u_x")
    assert not equation.translation_invariant
    with pytest.raises(BadInput, match="not supported in two dimensions"):
        prove(equation)


def test_an_auxiliary_function_on_an_interval_loses_the_mean_of_its_source():
    equation = Equation.parse("u_t = u_xx + v; -v_xx = u + 5", boundary="neumann", length="2*pi")
    image = kscap.flow(equation, "3 + cos(x/2)", 1)
    assert image.values(0)["u"].overlaps(3 + kscap.Interval("3.75").exp())
    assert image.values(0)["u"].width < 1e-9
    assert "v has the same boundary conditions and mean 0" in " ".join(repr(image).split())


@pytest.mark.parametrize(
    "definition",
    [
        "p - [1, 2]*p_xx = u",
        "[-2, -1]*p_xx + p = u",
        "[1, 2]*p_xx - p = -u",
        "p + [1, 2]*p_xxxx = u",
        "p - [1, 2]*(p_xx - p) = u",
        "p + a*p_xx = u; a = [-2, -1]",
    ],
)
def test_a_range_that_leads_an_auxiliary_equation_reads_back(definition):
    assert_kept(Equation.parse(f"u_t = u_xx + p - u^3; {definition}", "cosine"))
