"""The coupling matrices, against their derivation and against long convolutions."""

from functools import reduce

import numpy as np
import pytest

from engine import derived
from engine.parts import assert_at_least, assert_is, convolve, coupling, equation, probe, term
from kscap import BadInput

SYMBOL, ORDER = (0, 0, -1), 4
CASES = {
    "square": (False, 0, [((0.5, 2), 0, [0, 0])]),
    "two squares": (False, 0, [(1, 0, [0, 0]), (-2, 0, [0, 0])]),
    "cube": (False, 0, [(3, 0, [0, 0, 0])]),
    "advection": (True, 0, [(1, 1, [0, 0]), (-2, 0, [0, 1])]),
    "conservative cube": (True, 2, [(1, 2, [0, 0, 0])]),
    "slopes": (False, 3, [(1, 0, [0, 0, 1, 1])]),
    "curvature": (False, 4, [(1, 0, [2, 2]), (1, 0, [0, 1, 1])]),
}


@pytest.fixture(params=CASES)
def case(request):
    return CASES[request.param]


@pytest.fixture(params=["near", "far"])
def shapes(request, case):
    state = (1.25, case[1])
    return state, state if request.param == "near" else (1, 0)


def test_the_matrices_are_the_derived_ones(case, shapes):
    sine, _, terms = case
    size, deviation = np.array([0.5, 0.25, 0.375]), np.array([0.125, 0.75, 0.25, 1.5])
    found = coupling(equation(SYMBOL, terms, sine=sine), size, deviation, *shapes)
    assert_is(found, derived.coupling(terms, ORDER, int(sine), size, deviation, *shapes))


@pytest.mark.parametrize("source", range(4))
def test_they_bound_the_product_of_the_largest_sequences(case, shapes, source):
    (sine, _, terms), (state, column), k = case, shapes, np.arange(160)
    first, start = int(sine), 3 + sine

    def sequence(profile, shape):
        tail = profile[-1] * shape[0] ** (-1.0 * k[start:]) / k[start:] ** shape[1]
        return np.concatenate([np.zeros(first), profile[:-1], tail])

    def derivative(u, v):
        return sum(
            c * k**outer * reduce(convolve, [u * k**j for j in others], v * k**inner)[: len(k)]
            for c, outer, inner, others in derived.linearised(terms)
        )

    size, deviation, unit = (
        np.array([0.5, 0.25, 0.375, 0]),
        np.eye(4)[3 - source],
        np.eye(4)[source],
    )
    matrices = coupling(equation(SYMBOL, terms, sine=sine), size[:-1], deviation, *shapes)
    a, w, v = sequence(size, state), sequence(deviation, state), sequence(unit, column)
    for matrix, u in ((matrices[0], a), (sum(matrices), a + w)):
        bound = sequence(matrix @ unit, column) * np.maximum(1, k / start) ** ORDER
        assert_at_least(bound[first:60], derivative(u, v)[first:60])


@pytest.mark.parametrize("order", [1, -1])
def test_a_sum_of_multipliers_keeps_the_low_entries_of_either_tail(order):
    terms = [(1, 0, [0, 0]), (1, 0, [0, 0, 0])][::order]
    data = np.array([0.5, 0.25, 0.375]), np.array([0, 0, 0, 1.5]), (1.25, 0), (1.25, 0)
    found = coupling(equation(SYMBOL, terms), *data)
    assert_at_least(np.array(found), derived.coupling(terms, ORDER, 0, *data))


def test_a_multiplier_that_grows_too_fast_is_refused_for_the_far_columns_too():
    with pytest.raises(BadInput, match="do not close"):
        coupling(equation(terms=[(1, 0, [1] * 4)]), [1, 1], [1, 1, 1], (1.5, 0), (1, 0))


def test_a_tail_that_grows_one_power_too_fast_is_refused():
    with pytest.raises(BadInput, match="do not close"):
        coupling(equation(terms=[(1, 0, [1, 1])]), [1, 1], [1, 1, 1], (1.5, 0))


def test_an_interval_slope_spreads_by_its_largest_value():
    def spread(slope):
        pde = equation(more=[term(1, [0, 0], slope=slope)])
        data = {"size": [1, 0.5, 0.25], "deviation": np.zeros(4), "state": (2, 0), "column": (2, 0)}
        return probe("coupling", pde, **data)["spread"]

    assert spread(3).any()
    assert_is(spread((-1, 3)), spread(3))
