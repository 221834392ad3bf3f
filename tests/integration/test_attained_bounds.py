"""Problems whose bounds are nearly attained, so that no error term can go missing unnoticed.

On the cosine basis with positive coefficients and data, every product of modes adds with the same
sign. The corner at which all modes are largest then solves the differential inequalities that bound
the set. Each set below leaves one source of error, and each setting makes one kind of term large.
"""

from fractions import Fraction

import numpy as np
import pytest

from integration.audit import Audit
from integration.examples import cube, tail_from
from integration.problem import Problem
from kscap import Interval, Section, Settings, StateSet, Tail, flow
from reference.pde import Pde

EQUATIONS = {
    "square": Pde("cosine", {(2,): 1, (0, 0): 1}),
    "cube": Pde("cosine", {(2,): 1, (0,): 1, (0, 0, 0): 1}),
    "fifth": Pde("cosine", {(2,): 1, (0,) * 5: 1}),
    "curvature": Pde("cosine", {(4,): "-1/4", (0, 2): "-1/8"}),
    "conservative": Pde("cosine", {(4,): "-1/4", (0, 2): "-1/4", (1, 1): "-1/4"}),
    "sine": Pde("sine", {(4,): "-1/4", (0, 1): 2}),
}
FEW = Settings(modes=4, tolerance=1e-6)


def sets(equation):
    centre, tail = np.array([0.125, 0.0625, 0.03125]), tail_from(equation, 3, 0.002, 1.5)
    small = tail_from(equation, 3, 1e-4, 1.5)
    return {
        "point": StateSet(centre),
        "box at zero": StateSet(np.zeros(3), box=cube(3, 0.03)),
        "tail at zero": StateSet(np.zeros(3), tail=tail),
        "tail": StateSet(centre, tail=small),
        "everything": StateSet(centre, box=cube(3, 0.01), tail=small),
    }


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *(("square", kind) for kind in ("point", "box at zero", "tail at zero", "everything")),
        *(("cube", kind) for kind in ("box at zero", "tail at zero", "tail")),
        *(("curvature", kind) for kind in ("point", "tail at zero", "tail")),
        ("fifth", "box at zero"),
        ("conservative", "tail"),
        ("sine", "everything"),
    ],
)
def test_few_modes(name, kind):
    equation = EQUATIONS[name]
    audit = Audit(Problem(equation, sets(equation)[kind], np.eye(3, 1), FEW), rows=2, modes=12)
    audit.flow("0.125")
    audit.steps(1, 2.0**-8)


@pytest.mark.parametrize("order", [2, 3, 5])
@pytest.mark.parametrize("start", [0.5, -0.5])
def test_the_error_of_a_low_order_in_time(start, order):
    problem = Problem(
        EQUATIONS["square"], StateSet([start]), np.eye(1), Settings(order=order, tolerance=0.1)
    )
    Audit(problem, modes=6).flow(1)
    Audit(problem, modes=6).steps(2, 0.5)


@pytest.mark.parametrize(
    ("growth", "spreads"),
    [(-30, {}), (0, {(0,): "1/8"}), (3, {(2,): "1/8", (0,): "1/16"}), (0, {1: "1/8"}), (3, {})],
)
def test_a_linear_equation(growth, spreads):
    equation = Pde("cosine", {(2,): "1/4", (0,): growth}, {1: 1, 7: "1/2"})
    start = StateSet([1, 0.5], box=cube(2, 0.01), tail=tail_from(equation, 2, 0.1))
    audit = Audit(Problem(equation, start, np.eye(2), FEW, spreads=spreads), rows=1, modes=12)
    audit.steps(1)
    audit.flow("0.25")
    assert audit.ledger.reach["state"] > 0.8


@pytest.mark.parametrize("spreads", [{}, {(0,): "1/16"}, {(0, 0): "1/16"}])
@pytest.mark.parametrize("radius", [0, 0.1])
def test_one_wide_mode(radius, spreads):
    equation = Pde("cosine", {(2,): 1, (0,): "1/2", (0, 0): 1})
    start = StateSet([0.25], box=Interval([-radius], [radius]))
    Audit(Problem(equation, start, np.eye(1), spreads=spreads), rows=1, modes=4).flow("0.5")


@pytest.mark.parametrize("name", ["square", "curvature", "conservative"])
def test_one_mode_that_feeds_one_mode_of_the_tail(name):
    """a_2 drives a_4, which a long step lets settle at the bound that isolation gives."""
    start, settings = StateSet([0, 0, 2.0**-10, 0]), Settings(modes=4, tolerance=1e-10)
    terms = EQUATIONS[name].terms
    (order,) = min(terms, key=len)
    neutral = Pde("cosine", {**terms, (0,): abs(Fraction(terms[order,])) * 2**order})
    audit = Audit(Problem(neutral, start, np.eye(4)[:, 2:3], settings), rows=1, modes=10)
    audit.flow("0.5")
    assert min(audit.ledger.reach["state tail"], audit.ledger.reach["yx"]) > 0.5


@pytest.mark.parametrize("name", ["square", "cube"])
@pytest.mark.parametrize("centre", [[2.0**-5, 0, 0, 0], [0, 2.0**-12, 0, 0]])
def test_a_tail_that_feeds_itself_through_one_mode(centre, name):
    start = StateSet(centre, tail=tail_from(EQUATIONS[name], 4, 1e-9, 2))
    Audit(Problem(EQUATIONS[name], start, np.eye(4, 1), FEW), rows=2, modes=10).steps(1, 2.0**-4)


@pytest.mark.parametrize("orders", [(0, 0), (1, 1), (0, 0, 0)])
def test_a_tail_that_hardly_decays_feeds_the_explicit_modes(orders):
    equation = Pde("cosine", {(4,): "-1e-4", orders: 1})
    start = StateSet([0, 0], tail=tail_from(equation, 2, 1e-15, 1.01))
    problem = Problem(equation, start, np.eye(2, 1), Settings(modes=2))
    Audit(problem, rows=1, modes=40).flow("1e-3")


@pytest.mark.parametrize(
    ("terms", "start", "spreads"),
    [
        ({}, StateSet([0, 0], tail=Tail(1e-3, 2)), {}),
        ({}, StateSet([0, 0], box=Interval([0, -0.1], [0, 0.1])), {}),
        ({}, StateSet([0, 0.5]), {(2,): "1/8"}),
        ({(0, 0): 1}, StateSet([0, 0.125]), {}),
        ({(0,): 1, (0, 0): 1}, StateSet([-0.0625, 0], box=Interval([0, -0.01], [0, 0.01])), {}),
    ],
    ids=["tail", "box", "range", "square of the centre", "square of the box"],
)
def test_the_velocity_at_a_crossing(terms, start, spreads):
    """a_0 is a fast clock, so the map's derivative along it is the velocity of the other modes."""
    equation = Pde("cosine", {(2,): 1, **terms}, {0: 64})
    settings = Settings(modes=2, max_step=2.0**-15)
    problem = Problem(equation, start, np.eye(2, 1), settings, spreads=spreads)
    Audit(problem, rows=2, modes=8).poincare_map(
        Section.of_mode(0, start.centre[:1].lower + 2.0**-10)
    )


@pytest.mark.parametrize("size", [1, 2])
def test_a_crossing_over_many_steps_during_which_every_bound_grows(size):
    """a_0 is a slow clock, and the forced a_1 drives the tail."""
    equation = Pde("cosine", {(2,): 1, (0, 0): "1/1024"}, {0: 1, 1: 2})
    start = StateSet(np.zeros(size), box=Interval.around(0, [0.25, 0][:size]))
    problem = Problem(equation, start, np.eye(2), Settings(modes=2, max_step=2.0**-4))
    Audit(problem, rows=2, modes=8).poincare_map(Section.of_mode(0, [0.3125]))


@pytest.mark.parametrize("growth", [-4, 4])
def test_a_poor_polynomial_and_a_poor_frame_over_long_steps(growth):
    equation = Pde("cosine", {(2,): 1, (0,): growth, (0, 0): "1/4"}, {1: 1})
    start = StateSet([0.25, 0.125, 0], box=cube(3, 1e-3))
    problem = Problem(equation, start, np.eye(3), Settings(modes=6, order=2, tolerance=0.05))
    Audit(problem, rows=2, modes=12).steps(3, 0.125)


def test_rounding_errors_of_an_equation_that_polynomials_solve_exactly():
    """a_0' = 1/3 has no error of approximation."""
    start = StateSet([1 / 7], [[1 / 3]], Interval([-0.1], [0.1]))
    equation = Pde("cosine", {(2,): 1}, {0: "1/3"})
    problem = Problem(equation, start, np.array([[1 / 3]]), Settings(max_step=2.0**-5))
    image = flow(problem.equation, start, 3, **problem.options)
    for r in (-0.1, 0.1):
        exact = Fraction(1 / 7) + Fraction(1 / 3) * Fraction(r) + 1
        assert image.coordinates(Interval([r])).contains(exact)
    assert image.derivative.xx.contains(1 / 3)


@pytest.mark.parametrize("start", [StateSet([1, 1e-3]), StateSet([1, 0], box=cube(2, 1e-3))])
def test_a_step_that_jumps_over_an_initial_layer(start):
    problem = Problem(Pde("cosine", {(2,): 1000}), start, settings=Settings(order=2, tolerance=1))
    (step,) = Audit(problem, rows=2, modes=4).steps(1)
    assert step.length > 0.01


def test_an_error_that_passes_from_mode_to_mode_within_one_step():
    equation = Pde("cosine", {(2,): "1/16", (0, 0): 1}, {5: 0})
    problem = Problem(equation, StateSet([0, 2.0**-8]), spreads={5: "1e-6"})
    Audit(problem, rows=1, modes=12).steps(1)


@pytest.mark.parametrize("rate", [-1, 2])
def test_the_curvature_of_the_solutions_while_a_wide_set_crosses(rate):
    equation = Pde("cosine", {(2,): 1, (0,): 1 + rate}, {0: 1})
    start = StateSet([0, 1024], [[1], [0]], cube(1, 0.01))
    Audit(Problem(equation, start, np.eye(2)), modes=4).poincare_map(Section.of_mode(0, [0.0625]))
