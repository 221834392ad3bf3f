"""On rectangles, sampled solutions and closed forms lie in their enclosures, which are narrow."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from integration.audit import Audit
from integration.draws import audit_random_family, audit_random_run
from integration.examples import cube
from integration.ledger import Ledger
from integration.problem import Problem
from kscap import BadInput, Equation, NotProved, Section, Settings, StateSet, Tail, flow
from reference import closed_forms
from reference.pde import (
    MINUS_LAPLACIAN,
    Beat,
    Factor,
    Real,
    System,
    Term,
    laplacian,
    navier_stokes,
)
from reference.random_planes import random_plane
from reference.solver import Estimate

PI, TORUS = Real(1, 1), {"boundary": "periodic", "length": "2*pi, 2*pi"}
U, V, U_X, U_Y = Factor(0), Factor(1), Factor(0, (1, 0)), Factor(0, (0, 1))
PSI = Factor(0, inverse=MINUS_LAPLACIAN)
HEAT, CUBE = laplacian(0, 1), Term(0, -1, (U, U, U))
BIHARMONIC = tuple(Term(0, -c, ((0, j),)) for c, j in ((1, (4, 0)), (2, (2, 2)), (1, (0, 4))))
VORTICITY = "w_t = lap(w)/2 - (psi_y*w_x - psi_x*w_y){}; -lap(psi) = w"
CLASS = "u(-x, -y) = u", "u(pi - x, y + pi) = -u"

CASES = {
    "Allen-Cahn": (
        System("r", (*HEAT, Term(0, 3, (U,)), CUBE), "dirichlet", PI, height=Real(2)),
        {},
    ),
    "Swift-Hohenberg": (
        System("r", (*BIHARMONIC, *laplacian(0, -2), CUBE), "neumann", PI, height=Real("10/11", 1)),
        {},
    ),
    "Ohta-Kawasaki": (
        System(
            "r",
            (
                *BIHARMONIC,
                *(Term(0, 1, (U, U, U), outer=j) for j in ((2, 0), (0, 2))),
                Term(0, -1, (PSI,)),
            ),
            "neumann",
            PI,
            height=PI,
        ),
        {"means": {"u": "1/10"}},
    ),
    "Navier-Stokes": (navier_stokes(1, "1/4"), {"means": {"u": 0}}),
    "its class": (navier_stokes(1, "1/4"), {"symmetries": CLASS}),
    "a quarter turn": (navier_stokes(1, 0), {"symmetries": ("u(y + pi, -x) = u",)}),
    "Ginzburg-Landau": (
        System(
            "c",
            (
                *laplacian(0, 1, 2),
                Term(0, 0, ((0, (0, 2)),), -3),
                Term(0, -1, (U, U, (0, 0, True)), "1/2"),
            ),
            "neumann",
            PI,
            height=Real(2, root=2),
        ),
        {},
    ),
    "x, y, t and u_xy": (
        System(
            "r",
            (
                *HEAT,
                Term(0, "1/8", ((0, (1, 1)),)),
                Term(0, "1/2", (U, U), wave=(-1, 1), beat=Beat("sin", Real(2, 1))),
                Term(0, "1/8", (U_Y,), wave=(1, 0)),
                Term(0, "1/8", wave=(0, -1), beat=Beat("cos", Real(30))),
            ),
            height=Real(5),
        ),
        {"epoch": Fraction(7, 10)},
    ),
    "an exchange": (
        System(
            "rr",
            (
                *HEAT,
                *laplacian(1, 1),
                Term(0, 1, (V, U_X, U_X)),
                Term(1, 1, (U, (1, (0, 1)), (1, (0, 1)))),
            ),
            "neumann",
            PI,
            height=PI,
        ),
        {"symmetries": ("u(y, x) = v; v(y, x) = u",)},
    ),
    "coupled diffusion": (
        System(
            "rr",
            (
                *HEAT,
                *laplacian(1, "1/2"),
                *laplacian(0, 2, source=1),
                *laplacian(1, -1, source=0),
                Term(1, 1, (U, V)),
            ),
            "neumann",
            Real(3),
            height=Real(2),
        ),
        {},
    ),
    "range of the lengths": (
        System("r", (*HEAT, Term(0, 1, (PSI, U))), "neumann", Real(3), stretch=1, height=Real(2)),
        {"spreads": {"a": Fraction(1, 256)}},
    ),
    "the Laplacian of an inverse's square": (
        System(
            "r",
            (*HEAT, *(Term(0, 3, (PSI, PSI), outer=j) for j in ((2, 0), (0, 2)))),
            "neumann",
            PI,
            height=PI,
        ),
        {},
    ),
    "an inverse on a line": (
        System(
            "r", (Term(0, 1, ((0, 2),)), Term(0, 2, (U, Factor(0, 1, inverse=((0, 1), (2, -1))))))
        ),
        {},
    ),
}


def problem_of(name, wide, last, **settings):
    """`last` is the last explicit wavenumber."""
    system, options = CASES[name]
    equation = Problem(system, None, **options).equation
    space, rng = equation.space, np.random.default_rng(0)
    k = space.wavenumbers(space.size(2) + 1)
    centre, frame = rng.normal(size=len(k)) / 8 ** (k + 0.7), rng.normal(size=(len(k), 2))
    tail = Tail(1e-5, 1.5, equation.tail_power)
    start = StateSet(centre, frame, cube(2, 2e-6), tail) if wide else StateSet(centre)
    return Problem(system, start, frame, Settings(modes=space.size(last), **settings), **options)


@pytest.mark.parametrize("name", CASES)
def test_a_set_with_few_modes_and_a_low_order(name):
    last = 7 if "u_xy" in name else 5
    audit = Audit(problem_of(name, True, last, order=3, tolerance=1e-4), rows=1, modes=last + 3)
    assert audit.flow("1/16").offset.radius.max() < 1e-3
    audit.steps(1, 2.0**-9)
    assert audit.ledger.resolved["state tail"]


@pytest.mark.parametrize("name", ["Allen-Cahn", "Ohta-Kawasaki", "its class", "Ginzburg-Landau"])
def test_a_point_stays_narrow(name):
    image = Audit(problem_of(name, False, 8, order=4, tolerance=1e-10), rows=1, modes=12).flow(
        "1/64"
    )
    assert image.offset.radius.max() < 1e-9
    assert image.derivative.xx.radius.max() < 1e-5


@pytest.mark.parametrize("name", ["Allen-Cahn", "its class", "coupled diffusion"])
def test_a_poincare_map(name):
    problem = problem_of(name, True, 6, order=4, tolerance=1e-6)
    start, size = problem.start.centre, len(problem.start.centre)
    given = {"settings": problem.settings}
    before, on = (
        flow(problem.equation, start, t, **given).state.modes[:size] for t in ("0.09", "0.1")
    )
    section = Section.normal_to(on.midpoint, (on - before).midpoint)
    image = Audit(problem, rows=1, modes=9).poincare_map(section)
    assert image.time.contains(0.1)
    assert image.time.width < 0.02


def test_random_systems_sets_and_settings():
    """The short version of scripts/containment.py."""
    ledger, proved = Ledger(), 0
    for seed in range(2, 7):
        try:
            if seed == 4:
                audit_random_family(seed, ledger, 1 / 32, 1, [(1, -1)], random_plane)
            else:
                audit_random_run(seed, ledger, longest=1 / 16, rows=1, draw=random_plane)
            proved += 1
        except NotProved:
            pass
    assert proved >= 4
    assert ledger.derivatives >= 10


@pytest.mark.parametrize("fault", ["coefficient", "mixed derivative", "operator", "axes"])
def test_the_audit_rejects_the_enclosure_of_a_nearby_equation(fault):
    problem = problem_of("its class" if fault == "operator" else "x, y, t and u_xy", False, 6)
    system, terms = problem.pde, list(problem.pde.terms)
    if fault == "operator":
        other = ((2, 0), -1), ((0, 2), "-1.01")
        terms[2] = replace(terms[2], factors=(terms[2].factors[0]._replace(inverse=other), U_X))
    elif fault == "axes":
        terms[4] = replace(terms[4], factors=(U_X,))
    else:
        at = 3 if fault == "coefficient" else 2
        terms[at] = replace(terms[at], real=Fraction(terms[at].real) * Fraction(101, 100))
    wrong = replace(problem, pde=replace(system, terms=tuple(terms)), directions=None)
    vars(wrong)["equation"] = problem.equation
    with pytest.raises(AssertionError, match=r"state at .* outside"):
        Audit(wrong, rows=1, modes=9).flow("1/32")


def image_of(text, state, time, last=None, **space):
    equation = Equation.parse(text, **space)
    start = equation.space.state(state).modes
    settings = Settings(modes=last and equation.space.size(last))
    return equation.space, flow(equation, start, time, settings=settings).state


def value_of(text, state, time, point, **space):
    space, end = image_of(text, state, time, **space)
    return next(iter(space.values(end.modes, end.tail, point).values()))


@pytest.mark.parametrize("symmetries", [(), ("w(-x, y) = -w", "w(y + pi, -x) = w")])
def test_the_taylor_green_vortex_decays_as_its_closed_form(symmetries):
    vortex = "w = sin(x)*sin(y)/4"
    space, end = image_of(VORTICITY.format(""), vortex, "1/2", 6, symmetries=symmetries, **TORUS)
    start, ledger = space.state(vortex).modes.midpoint, Ledger()
    decay = closed_forms.exponential([[-1]], "1/2")[0]
    ledger.in_enclosure("state", decay @ np.pad(start, (0, 600))[None], end, space)
    value = space.values(end.modes, end.tail, "pi/2, pi/6")["w"] * 8
    ledger.inside("value", decay, value)
    assert value.width < 1e-11
    with pytest.raises(AssertionError, match="outside"):
        ledger.inside("value", Estimate(decay.value + 1e-10, decay.error), value)


def test_mixed_derivatives_match_cole_hopf():
    text = "u_t = (u_xx + u_x^2)/2 + (u_xy + u_x*u_y)/16 + 3*(u_yy + u_y^2)/4"
    state, waves = "u = cos(x + 3*y/2)/32 + cos(3*y/2)/16", [("1/32", 1, 1, 0), ("1/16", 0, 1, 0)]
    matrix = [["1/2", "1/32"], ["1/32", "3/4"]]
    exact, _ = closed_forms.hamilton_jacobi(matrix, [1, "3/2"], waves, "1/8", [(0.25, 1)])
    space = {"boundary": "periodic", "length": "2*pi, 4*pi/3", "symmetries": ["u(-x, -y) = u"]}
    value = value_of(text, state, "1/8", "1/4, 1", last=12, **space)
    Ledger().inside("value", exact, value)
    assert value.width < 1e-9


@pytest.mark.parametrize("axis", "xy")
@pytest.mark.parametrize(
    ("line", "plane", "state", "boundary"),
    [
        ("u_t = u_xx + u - u^3", "u_t = lap(u) + u - u^3", "u = 1/4 + cos({})/2", "neumann"),
        ("u_t = u_xx - u*u_x", "u_t = lap(u) - u*u_x - u*u_y", "u = 1/4 + sin(2*{})/4", "periodic"),
        (
            "u_t = (1 + i)*u_xx + u*p; p - p_xx = u",
            "u_t = (1 + i)*lap(u) + u*p; p - lap(p) = u",
            "u = i/4 + cos({})/4",
            "neumann",
        ),
    ],
    ids=["Allen-Cahn", "Burgers", "complex with an inverse"],
)
def test_data_in_one_variable_give_the_enclosures_of_the_line(line, plane, state, boundary, axis):
    space, end = image_of(line, state.format("x"), "1/16", boundary=boundary, length="pi")
    lengths = "pi, 1" if axis == "x" else "1, pi"
    wide, found = image_of(plane, state.format(axis), "1/16", boundary=boundary, length=lengths)
    along = wide.wavevectors(len(found.modes))[:, "yx".index(axis)] == 0
    assert found.modes[~along].contains(0)
    count = min(along.sum(), len(end.modes))
    assert count >= space.size(5)
    assert found.modes[along][:count].overlaps(end.modes[:count])
    assert max(found.modes.width.max(), end.modes.width.max()) < 1e-10


ALLEN_CAHN = "u_t = lap(u) + 2*u - u^3"


@pytest.mark.parametrize(
    ("text", "state", "symmetries"),
    [
        (
            VORTICITY.format(" + sin(x)*sin(y)"),
            "w = cos(x)/4 + sin(x)*sin(y)/4",
            [s.replace("u", "w") for s in CLASS],
        ),
        (
            VORTICITY.format(""),
            "w = (cos(x) + cos(y))/8 + (sin(2*x)*sin(y) - sin(x)*sin(2*y))/16",
            ["w(y, -x) = w"],
        ),
        (ALLEN_CAHN, "u = cos(x)*sin(y)/4 + sin(y)/8", ["u(-x, y) = u", "u(x, -y) = -u"]),
        (ALLEN_CAHN, "u = (cos(x) + sin(y))/8", ["u(x + pi, y + pi) = -u"]),
        (ALLEN_CAHN, "u = (sin(x) - sin(y))/8", ["u(y, x) = -u", "u(pi - y, x) = -u"]),
    ],
    ids=["a half turn and a glide", "a quarter turn", "reflections", "a half shift", "a diagonal"],
)
def test_a_run_in_a_class_agrees_with_the_run_without_it(text, state, symmetries):
    whole, free = image_of(text, state, "1/32", **TORUS)
    space, tied = image_of(text, state, "1/32", symmetries=symmetries, **TORUS)
    assert space.size(8) < 0.6 * whole.size(8)
    modes = space.convert(tied.modes, whole)
    count = min(len(modes), len(free.modes))
    assert count >= whole.size(6)
    assert modes[:count].overlaps(free.modes[:count])
    assert max(modes.width.max(), free.modes.width.max()) < 1e-10


@pytest.mark.parametrize(
    "symmetry", ["w(-x, y) = w", "w(y, x) = w", "w(x + pi, y) = w", "w(y, -x) = w"]
)
def test_a_symmetry_that_the_equation_lacks_is_refused_by_name(symmetry):
    with pytest.raises(BadInput, match="does not have the symmetry") as refusal:
        Equation.parse(VORTICITY.format(" + sin(x)*sin(y)"), symmetries=[symmetry], **TORUS)
    assert symmetry in str(refusal.value)
