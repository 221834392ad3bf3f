"""Every kernel's matrix product, against exact integers and against the Boost.Interval twin."""

import itertools
import os
import subprocess
import sys

import numpy as np
import pytest

from arithmetic.exactness import TINY, scattered
from kscap import BadInput, Interval, NotProved, _core

SHIFT = 1074
SHAPES = [
    *itertools.product((1, 2, 3, 4, 5, 7), (1, 2, 5), (1, 2, 3, 4, 5, 7, 8, 9, 12, 13, 17)),
    *((rows, 3, 25) for rows in (6, 8, 9, 12, 13)),
    (2, 300, 3),
]


@np.vectorize(otypes=[object])
def units(x):
    """A double as a multiple of the least subnormal."""
    numerator, denominator = float(x).as_integer_ratio()
    return (numerator << SHIFT) // denominator


def assert_encloses_the_exact_range(left, right):
    corners = np.array(
        [
            units(x)[:, :, None] * units(y)
            for x in (left.lower, left.upper)
            for y in (right.lower, right.upper)
        ]
    )
    product = left @ right
    assert (units(product.lower) << SHIFT <= corners.min(0).sum(1)).all()
    assert (units(product.upper) << SHIFT >= corners.max(0).sum(1)).all()


def matrix(rng, shape, exponents, spread, positive=False):
    centre = scattered(rng, shape, *exponents)
    centre = np.abs(centre) if positive else centre
    return Interval(centre, centre + np.abs(centre) * spread * rng.random(shape))


def test_every_small_shape(kernel):
    rng = np.random.default_rng(1)
    for rows, inner, columns in SHAPES:
        left, right = (
            matrix(rng, shape, (-3, 3), rng.choice([0, 1e-15, 1e-6, 3]))
            for shape in ((rows, inner), (inner, columns))
        )
        assert_encloses_the_exact_range(left, right)


@pytest.mark.parametrize("spreads", [(0, 0), (0, 1e-15), (1e-15, 0), (1, 1)])
@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize(
    "exponents", [[(0, 0)] * 2, [(-545, -530)] * 2, [(-700, -600)] * 2, [(-1074, -1060), (-3, 300)]]
)
def test_rounding_and_underflow(kernel, exponents, positive, spreads):
    rng = np.random.default_rng(2)
    for inner in (1, 6):
        left = matrix(rng, (5, inner), exponents[0], spreads[0], positive)
        right = matrix(rng, (inner, 9), exponents[1], spreads[1], positive)
        assert_encloses_the_exact_range(left, right)
        assert_encloses_the_exact_range(right.T, left.T)


@pytest.mark.parametrize("small", [2.0**-200, 0.499 * 2.0**-52, 0.999 * 2.0**-52])
@pytest.mark.parametrize(("first", "rest"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_sums_whose_rounding_errors_all_point_one_way(kernel, small, first, rest):
    for length in (2, 3, 64):
        row = Interval([[first, *[rest * small] * (length - 1)]])
        assert_encloses_the_exact_range(row, Interval(np.ones((length, 1))))


def test_width_is_near_that_of_the_twin(kernel):
    rng = np.random.default_rng(3)
    for spread in (0, 1e-9, 1):
        left, right = matrix(rng, (11, 14), (-3, 3), spread), matrix(rng, (14, 19), (-3, 3), spread)
        found = left @ right
        _core.select_kernel("boost")
        twin = left @ right
        _core.select_kernel(kernel)
        rounding = 40 * 2.0**-52 * (left.magnitude @ right.magnitude)
        assert found.overlaps(twin)
        assert (found.width <= 1.5 * twin.width + rounding).all()


def test_vectors_transposes_and_empty_factors(kernel):
    square = Interval(np.arange(9.0).reshape(3, 3))
    assert (square.T @ [1, 0, 0]).contains([0, 1, 2])
    assert (np.array([0.0, 1, 0]) @ square[:, ::2]).contains([3, 5])
    assert (square[:, :0] @ np.zeros(0)).magnitude.max() < 1e-100
    assert (Interval([1e-200]) @ [1e-200]).upper >= TINY


@pytest.mark.parametrize("row", [[1e200, 0], [1e200, -1e200], Interval([-1e200, 0], [1e200, 0])])
def test_overflow_is_not_proved(kernel, row):
    with pytest.raises(NotProved):
        Interval(row) @ [1e200, 1e200]


def test_the_portable_kernel_and_the_twin_are_always_there():
    assert {"portable", "boost"} <= set(_core.kernels())
    with pytest.raises(BadInput, match="kernel"):
        _core.select_kernel("abacus")


def test_the_environment_selects_a_kernel():
    script = "from kscap import Interval, _core; print(_core.kernel())"
    environment = {**os.environ, "KSCAP_KERNEL": "boost"}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert output.strip() == "boost"
