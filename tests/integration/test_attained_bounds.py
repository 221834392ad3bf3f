"""Problems whose bounds are nearly attained, so that no error term can go missing unnoticed.

On the cosine basis with positive coefficients and data, every product of modes adds with the same
sign. The corner at which all modes are largest then solves the differential inequalities that bound
the set. Each set below leaves one source of error, and each setting makes one kind of term large.
"""

import numpy as np
import pytest

from integration.audit import Audit
from integration.examples import cube, tail_from
from integration.problem import Problem
from kscap import Interval, Settings, StateSet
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


@pytest.mark.parametrize("kind", sets(EQUATIONS["square"]))
@pytest.mark.parametrize("name", EQUATIONS)
def test_few_modes(name, kind):
    equation = EQUATIONS[name]
    audit = Audit(Problem(equation, sets(equation)[kind], np.eye(3, 1), FEW), rows=2)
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


@pytest.mark.parametrize("growth", [-30, 0, 3])
@pytest.mark.parametrize("spreads", [{}, {(0,): "1/8"}, {(2,): "1/8", (0,): "1/16"}, {1: "1/8"}])
def test_a_linear_equation(growth, spreads):
    equation = Pde("cosine", {(2,): "1/4", (0,): growth}, {1: 1, 7: "1/2"})
    start = StateSet([1, 0.5], box=cube(2, 0.01), tail=tail_from(equation, 2, 0.1))
    audit = Audit(Problem(equation, start, np.eye(2), FEW, spreads=spreads), rows=1)
    audit.flow("0.25")
    assert audit.ledger.reach["state"] > 0.8


@pytest.mark.parametrize("spreads", [{}, {(0,): "1/16"}, {(0, 0): "1/16"}])
@pytest.mark.parametrize("radius", [0, 0.1])
def test_one_wide_mode(radius, spreads):
    equation = Pde("cosine", {(2,): 1, (0,): "1/2", (0, 0): 1})
    start = StateSet([0.25], box=Interval([-radius], [radius]))
    Audit(Problem(equation, start, np.eye(1), spreads=spreads), rows=1, modes=4).flow("0.5")
