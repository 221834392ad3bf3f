"""Chebyshev polynomials in time, against numpy's and against Arb."""

import numpy as np
import pytest
from flint import arb, ctx
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebvander

from engine.parts import assert_at_least, polynomial, probe
from kscap import Inconsistency


def basis(degree):
    return polynomial(np.eye(8)[degree].reshape(8, 1, 1))


@pytest.mark.parametrize("degree", [1, 2, 7])
@pytest.mark.parametrize("time", [(1 - 2**-8, 1), (-1, -1 + 2**-8), (-0.25, 0.5)])
def test_markovs_bounds_are_attained_at_the_ends(degree, time):
    found = probe("polynomials", polynomial=basis(degree), time=time)
    exact, middle = Chebyshev.basis(degree), np.mean(time)
    for tau in time:
        slope = (exact(tau) - exact(middle)) / (tau - middle)
        for name, value in (("at", exact(tau)), ("mean_slope", slope)):
            assert abs(value - found[f"{name}.mid"]) <= found[f"{name}.rad"] + 1e-10
    assert_at_least(found["size"], exact(1))
    assert_at_least(found["slope_size"], exact.deriv()(1))


def test_the_sizes_add_absolute_values():
    coefficients = np.random.default_rng(0).integers(-9, 10, (8, 3, 5)).astype(float)
    found = probe("polynomials", polynomial=polynomial(coefficients), time=(0, 0))
    assert np.array_equal(found["size"], abs(coefficients).sum(axis=0))
    assert np.array_equal(
        found["slope_size"], np.tensordot(np.arange(8) ** 2, abs(coefficients), 1)
    )


def test_no_value_is_taken_outside_the_step():
    with pytest.raises(Inconsistency, match="outside"):
        probe("polynomials", polynomial=basis(0), time=(0, 1.5))


@pytest.mark.parametrize(("count", "degree"), [(2, 1), (3, 2), (5, 2), (8, 7), (23, 11), (57, 7)])
def test_the_tables_at_the_nodes(count, degree):
    found = probe("nodes", count=count, degree=degree)
    with ctx.workprec(200):
        for node, i in np.ndindex(count, degree + 1):
            angle = arb.pi() * (2 * node + 1) / (2 * count)
            exact = {"values": (i * angle).cos(), "slopes": i * (i * angle).sin() / angle.sin()}
            for name, value in exact.items():
                mid, rad = (found[f"{name}.{part}"][node, i] for part in ("mid", "rad"))
                assert abs(value - mid) <= arb(rad) + 1e-50
    assert np.all(found["values.rad"] <= found["error"])
    assert_at_least(found["error"] * np.arange(degree + 1) ** 2, found["slopes.rad"])
    assert found["error"] < 1e-14


@pytest.mark.parametrize("count", [1, 2, 5, 23])
def test_the_lebesgue_constant_is_attained_at_the_ends(count):
    nodes = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    at_one = np.linalg.inv(chebvander(nodes, count - 1)).sum(axis=0)
    assert_at_least(probe("nodes", count=count, degree=1)["lebesgue"], abs(at_one).sum())
