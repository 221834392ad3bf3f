"""Runs in which advection beats the damping of the tail, so that they need the energy estimate."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from engine.parts import probe
from integration.audit import Audit
from integration.examples import cube
from integration.problem import Problem
from kscap import Section, Settings, StateSet, Stepper, Tail, flow
from reference.pde import Beat, Factor, Real, System, Term, laplacian, navier_stokes

PI, X, Y = Real(1, 1), (1, 0), (0, 1)
CLASS = "u(-x, -y) = u", "u(pi - x, y + pi) = -u"
BOX = {"boundary": "dirichlet", "length": PI, "height": PI}


def stirring(size, **options):
    return tuple(
        Term(0, sign * size, (Factor(0, j),), wave=(-sign, sign), **options)
        for sign, j in ((1, X), (-1, Y))
    )


def convection():
    *_, first, second, _ = (vorticity := navier_stokes(1, 0)).terms
    carried = (
        replace(t, target=1, factors=(t.factors[0], t.factors[1]._replace(unknown=1)))
        for t in (first, second)
    )
    exchange = Term(0, 1, (Factor(1),)), Term(1, -2, (Factor(0),), wave=(1, 0))
    return System("rr", (*vorticity.terms, *laplacian(1, "3/2"), *carried, *exchange), **BOX)


# The system, its options, and the state that the sets are about.
CASES = {
    "a box": (replace(navier_stokes(1), **BOX), {}, "u = 6*sin(x)*sin(y) + sin(x)*sin(2*y)/4"),
    "a class": (navier_stokes(1), {"symmetries": CLASS}, "u = 6*sin(x)*sin(y) + cos(x)/4"),
    "convection": (convection(), {}, "u = 6*sin(x)*sin(y); v = sin(2*x)*sin(y)/8"),
    "a wind": (
        System(
            "r", (*laplacian(0, 1), Term(0, 12, ((0, X),)), Term(0, 3, ((0, 0),))), height=Real(5)
        ),
        {"symmetries": ("u(x, -y) = u",)},
        "u = 1 + cos(x)",
    ),
    "a beat and a range": (
        System(
            "r",
            (
                *laplacian(0, 1),
                *stirring(3, beat=Beat("cos", Real(9)), power=1),
                Term(0, -1, ((0, 0),) * 3),
            ),
            "neumann",
            PI,
            height=PI,
        ),
        {"spreads": {"a": Fraction(1, 4096)}, "epoch": Fraction(1, 10)},
        "u = cos(x)/64",
    ),
}


def problem_of(name, radius, last=9, **settings):
    system, options, state = CASES[name]
    equation = Problem(system, None, **options).equation
    space, rng = equation.space, np.random.default_rng(0)
    given = space.state(state).modes.midpoint
    centre = np.pad(given, (0, space.size(3) - len(given)))
    frame, power = rng.normal(size=(len(centre), 2)), equation.tail_power
    tail = Tail(radius * 4**power, 1 + 1 / 16, power)
    start = StateSet(centre, frame, cube(2, radius), tail)
    return Problem(system, start, frame, Settings(modes=space.size(last), **settings), **options)


def gain(equation, modes, size):
    """The tail's coupling to itself, over its damping. Isolation needs it below 1."""
    native, shape = equation.native(), (1 + 1 / 64, equation.tail_power)
    given = {"size": np.pad(abs(size), (0, modes - len(size))), "deviation": np.zeros(modes + 1)}
    coupling = probe("coupling", native, state=shape, column=shape, **given)["base"][-1, -1]
    return coupling / probe("spectrum", native, modes=modes)["damping"].item()


@pytest.mark.parametrize("name", CASES)
def test_a_set_with_a_tail_and_its_derivative(name):
    problem = problem_of(name, 2.0**-26, order=4, tolerance=1e-6)
    assert gain(problem.equation, problem.settings.modes, problem.start.centre.midpoint) > 1
    audit = Audit(problem, rows=1, modes=12)
    assert audit.flow("1/64").offset.radius.max() < 1e-4
    audit.steps(2, 2.0**-9)
    assert all(
        audit.ledger.resolved[label] for label in ("state tail", "xx", "xy", "yy", "end far")
    )


def test_a_poincare_map():
    problem = problem_of("a box", 2.0**-26, order=5, tolerance=1e-8)
    start, size = problem.start.centre, len(problem.start.centre)
    before, on = (
        flow(problem.equation, start, t, settings=problem.settings).state.modes[:size]
        for t in ("0.008", "0.01")
    )
    section = Section.normal_to(on.midpoint, (on - before).midpoint)
    time = Audit(problem, rows=1, modes=12).poincare_map(section).time
    assert time.contains(0.01)
    assert time.width < 1e-4


def test_a_run_that_turns_to_the_energy_on_its_way_and_then_gains_modes():
    system = replace(navier_stokes(1, 160), **BOX)
    equation = Problem(system, None).equation
    centre = equation.space.state("u = sin(x)*sin(2*y)/8 + sin(2*x)*sin(2*y)/16").modes.midpoint
    start = StateSet(centre, tail=Tail(1e-9, 1 + 1 / 64, 4))
    problem = Problem(system, start, np.eye(len(centre), 1), Settings(order=5, tolerance=1e-9))
    stepper, course = Stepper(equation, start, **problem.options), []
    for _ in range(200):
        modes = (step := stepper.step(1 / 256)).end.state.modes.midpoint
        course.append((len(modes), gain(equation, len(modes), modes)))
        beyond = [length for length, strength in course if strength > 1]
        if len(set(beyond)) > 1:
            break
    assert course[0][1] < 0.3
    assert len(set(beyond)) > 1
    image = Audit(problem, rows=1).flow(Fraction(step.time.upper) * Fraction(17, 16))
    assert image.offset.radius.max() < 1e-5


def test_a_set_that_is_only_a_tail_is_carried_into_the_explicit_modes():
    system = System("r", (*laplacian(0, 1), *stirring(3)), **BOX)
    equation = Problem(system, None).equation
    centre = np.zeros(equation.space.size(9))
    assert gain(equation, len(centre), centre) > 0.3
    start = StateSet(centre, tail=Tail(1, 1 + 1 / 16, 0))
    audit = Audit(Problem(system, start, None, Settings(modes=len(centre))), rows=2, modes=13)
    audit.flow("1/128")
    assert audit.ledger.reach["state"] > 1e-4
