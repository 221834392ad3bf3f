"""The references agree with one another, within the errors that they report."""

import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from reference import closed_forms, pde
from reference.solver import Crossing, solve

ORBIT = [0, 1.25, -0.5, -0.375, 0.125]


def assert_agree(first, second, accuracy):
    assert (np.abs(first.value - second.value) <= first.error + second.error).all()
    assert max(first.error.max(), second.error.max()) < accuracy


@pytest.mark.parametrize(("tolerance", "accuracy"), [(1e-9, 1e-8), (1e-14, 1e-13), (1e-17, 1e-16)])
@pytest.mark.parametrize("forcing", [{}, {1: "1/4", 2: "-1/2"}])
def test_solver_matches_cole_hopf(forcing, tolerance, accuracy):
    start = [-0.125, 0.0625]
    exact = closed_forms.cole_hopf("1/5", start, "1/2", forcing, 48)
    found = solve(pde.burgers(forcing), start, "1/2", modes=48, tolerance=tolerance)
    assert_agree(found.state[0], exact, accuracy)


def test_solver_reports_the_error_of_too_few_modes():
    exact = closed_forms.cole_hopf("1/5", [-0.5], 1, {}, 4)
    found = solve(pde.burgers(), [-0.5], 1, modes=4).state[0]
    assert np.abs(found.value - exact.value).max() > 1e-11
    assert_agree(found, exact, 1)


def test_solver_matches_the_logistic_solution_and_its_derivative():
    exact = closed_forms.logistic(0.25, 2)
    found = solve(pde.fisher_kpp(), [0.25], 2, [[1]], modes=4, tolerance=1e-17)
    assert_agree(found.state[0, 0], exact[0], 1e-16)
    assert_agree(found.tangents[0, 0, 0], exact[1], 1e-16)


@pytest.mark.parametrize(("growth", "humps"), [(2, 1), (5, 2)])
def test_elliptic_equilibria_stay_put(growth, humps):
    exact = closed_forms.chafee_infante_equilibrium(growth, humps, 44)
    found = solve(pde.chafee_infante(growth), exact.value, "1/4", modes=44, tolerance=1e-17)
    assert np.abs(exact.value).max() > 0.5
    assert_agree(found.state[0], exact, 1e-16)


@pytest.mark.parametrize(
    ("equation", "crossing"),
    [
        (pde.kuramoto_sivashinsky("0.127"), Crossing(np.array([1, 0.25]), np.array([0, 1]), 0)),
        (pde.Pde("cosine", {(4,): -1, (1, 3): "1/8", (0, 0, 2): "1/4"}, {0: 1, 2: 1}), None),
    ],
)
def test_tangents_match_central_differences(equation, crossing):
    direction, step = np.array([1, -1, 0.5, 1, -2]), 2.0**-17
    points = ORBIT + step * np.outer([0, 1, -1], direction)
    found = solve(equation, points, 1, [direction], modes=24, crossing=crossing)
    difference = (found.state.value[1] - found.state.value[2]) / (2 * step)
    assert np.abs(difference).max() > 0.1
    assert np.abs(difference - found.tangents.value[0, 0]).max() < 1e-6


def test_crossing_matches_the_logistic_solution():
    level = closed_forms.logistic(0.25, Fraction(7, 10)).value[:1]
    crossing = Crossing(np.ones(1), level)
    time = solve(pde.fisher_kpp(), [0.25], 1, modes=2, tolerance=1e-17, crossing=crossing).time
    assert abs(time.value[0] - pde.extended("0.7")) <= time.error[0] < 1e-16


def test_references_share_no_code_with_the_product():
    for source in Path(__file__).parent.glob("*.py"):
        assert not re.search(r"^\s*(from|import) kscap", source.read_text(), re.MULTILINE)
