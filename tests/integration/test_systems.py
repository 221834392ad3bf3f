"""Sampled solutions of systems lie in their enclosures, however the problem is posed."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from integration.audit import Audit
from integration.draws import audit_random_run
from integration.examples import cube
from integration.ledger import Ledger
from integration.problem import Problem
from kscap import Equation, NotProved, Section, Settings, StateSet, Tail, flow
from reference.pde import Beat, Real, System, Term
from reference.random_systems import random_system

U, V, U_X, V_X, U_XX, V_XX = (0, 0), (1, 0), (0, 1), (1, 1), (0, 2), (1, 2)
HEAT = Term(0, 1, (U_XX,))
REACTION = (Term(0, 1, (U, U, V)), Term(1, -1, (U, U, V)), Term(1, 2, (U,)), Term(0, -3, (U,)))
KS = (Term(0, -1, ((0, 4),)), Term(0, -1, (U_XX,)), Term(0, -1, (U, U_X)))
CUBIC = Term(0, -1, (U, U, (0, 0, True)), "1/2")
NARROW = {"spreads": {"a": Fraction(1, 256)}}


def crossed(above, below):
    terms = Term(0, above, (V_XX,)), Term(1, below, (U_XX,)), Term(1, "1/2", (V_XX,))
    return System("rr", (HEAT, *terms, *REACTION), "neumann", Real(3))


CASES = {
    "Brusselator": (
        System(
            "rr",
            (Term(0, "1/5", (U_XX,)), Term(1, "1/10", (V_XX,)), Term(0, 1, wave=-1), *REACTION),
            "dirichlet",
            Real(1, 1),
        ),
        {},
    ),
    "two orders": (
        System("rr", (*KS, Term(0, 1, (V_X,)), Term(1, 1, (V_XX,)), Term(1, 1, (U, U_X)))),
        {},
    ),
    "dispersion": (System("r", (*KS, Term(0, "1/2", ((0, 3),))), length=Real(5, root=2)), {}),
    "Ginzburg-Landau": (System("c", (Term(0, 1, (U_XX,), 2), Term(0, 1, (U,)), CUBIC)), {}),
    "real eigenvalues": (crossed("1/2", "1/3"), {}),
    "complex eigenvalues": (crossed(2, -1), {}),
    "x and t": (
        System(
            "r",
            (
                HEAT,
                Term(0, 1, (U, U), wave=-3, beat=Beat("sin", Real(2, 1))),
                Term(0, "1/2", (U_X,), wave=2),
                Term(0, 1, wave=1, beat=Beat("cos", Real(30))),
            ),
        ),
        {"epoch": Fraction(7, 10)},
    ),
    "fixed mean": (
        System("r", (*KS[:2], Term(0, 1, (U, U, U), outer=2)), "neumann", Real(4)),
        {"means": {"u": "1/3"}},
    ),
    "glide": (System("r", KS, length=Real(9)), {"symmetries": ("u(L/2 - x) = -u",)}),
    "exchange": (
        System("rr", (HEAT, Term(1, 1, (V_XX,)), Term(0, 1, (V, U_X)), Term(1, -1, (U, V_X)))),
        {"symmetries": ("u(-x) = v; v(-x) = u",)},
    ),
    "range in two terms": (
        System("c", (Term(0, 1, (U_XX,), 1, power=1), Term(0, 1, (U, U), power=2)), "neumann"),
        NARROW,
    ),
    "range of the length": (System("r", KS, "dirichlet", Real(4), stretch=1), NARROW),
}


def problem_of(name, wide, settings):
    system, options = CASES[name]
    equation = Problem(system, None, **options).equation
    k, rng = equation.space.wavenumbers(equation.space.size(2) + 1), np.random.default_rng(0)
    centre, frame = rng.normal(size=len(k)) / 4 ** (k + 0.5), rng.normal(size=(len(k), 2))
    tail = Tail(1e-4, 1.5, equation.tail_power)
    start = StateSet(centre, frame, cube(2, 1e-4), tail) if wide else StateSet(centre)
    return Problem(system, start, frame, settings, **options)


@pytest.mark.parametrize("name", CASES)
def test_a_set_with_few_modes_and_a_low_order(name):
    problem = problem_of(name, True, None)
    settings = Settings(modes=problem.equation.space.size(7) - 1, order=3, tolerance=1e-4)
    audit = Audit(replace(problem, settings=settings), rows=1, modes=12)
    audit.flow("1/8")
    audit.steps(1, 2.0**-7)


@pytest.mark.parametrize("name", CASES)
def test_a_point_at_the_defaults_stays_narrow(name):
    problem = problem_of(name, False, None)
    image = Audit(problem, rows=1, modes=18).flow("1/32")
    assert image.offset.radius.max() < (1e-4 if problem.spreads else 1e-10)
    assert image.derivative.xx.radius.max() < (0.1 if problem.spreads else 1e-6)


@pytest.mark.parametrize("name", ["Brusselator", "Ginzburg-Landau", "complex eigenvalues", "glide"])
def test_a_poincare_map(name):
    problem = problem_of(name, True, Settings(order=4, tolerance=1e-6))
    start, size = problem.start.centre, len(problem.start.centre)
    before, on = (flow(problem.equation, start, t).state.modes[:size] for t in ("0.09", "0.1"))
    section = Section.normal_to(on.midpoint, (on - before).midpoint)
    image = Audit(problem, rows=1, modes=10).poincare_map(section)
    assert image.time.contains(0.1)
    assert image.time.width < 0.02


def test_random_systems_sets_and_settings():
    """The short version of scripts/containment.py."""
    ledger, proved = Ledger(), 0
    for seed in range(8):
        try:
            audit_random_run(seed, ledger, longest=0.0625, rows=1, draw=random_system)
            proved += 1
        except NotProved:
            pass
    assert proved >= 5
    assert ledger.derivatives >= 15


def value_of(text, state, point, time="1/2", start=0, **space):
    equation = Equation.parse(text, **space)
    image = flow(equation, equation.space.state(state).modes, time, start=start)
    return list(equation.space.values(image.state.modes, image.state.tail, point).values())


BURGERS, ODD = "u_t = u_xx/2 - u*u_x + cos(t)*sin(x)", "u = sin(x) - sin(2*x)/3"


@pytest.mark.parametrize(
    "posed",
    [
        (BURGERS, ODD, 1, {"boundary": "periodic"}),
        (BURGERS, ODD, 1, {"boundary": "periodic", "symmetries": ["u(-x) = -u"]}),
        (BURGERS, ODD, 1, {"boundary": "periodic", "means": {"u": 0}}),
        (BURGERS, ODD, 1, {"boundary": "dirichlet", "length": "3*pi"}),
        (
            "u_t = u_xx - sqrt(2)*u*u_x + cos(t)*sin(x/sqrt(2))",
            "u = sin(x/sqrt(2)) - sin(sqrt(2)*x)/3",
            "sqrt(2)",
            {"boundary": "dirichlet", "length": "sqrt(2)*pi"},
        ),
        (
            "u_t = u_xx/2 - u*u_x + cos(t)*cos(x)",
            "u = cos(x) + sin(2*x)/3",
            "1 - pi/2",
            {"boundary": "periodic"},
        ),
        (
            "u_t = u_xx/2 - u*u_x + cos(t - 2)*sin(x)",
            ODD,
            1,
            {"boundary": "dirichlet", "start": 2},
        ),
        (
            "u_t = u_xx/2 - u*v + cos(t)*sin(x); v_t = v_xx/2 - (u*v)_x + cos(t)*cos(x)",
            f"{ODD}; v = cos(x) - 2*cos(2*x)/3",
            1,
            {"boundary": "periodic"},
        ),
    ],
    ids=["periodic", "odd", "mean", "longer", "rescaled", "shifted", "later", "with its slope"],
)
def test_one_solution_posed_in_two_ways(posed):
    *given, space = posed
    first, second = value_of(BURGERS, ODD, 1, boundary="dirichlet")[0], value_of(*given, **space)[0]
    assert first.overlaps(second)
    assert max(first.width, second.width) < 1e-9
