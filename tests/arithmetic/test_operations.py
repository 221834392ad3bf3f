"""Interval operations against fractions and Arb."""

import math
import operator
import pickle
import sys
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from arithmetic.exactness import (
    TINY,
    encloses,
    encloses_ball,
    fractions,
    intervals,
    is_tightest,
    scattered,
    ulps,
)
from kscap import BadInput, Inconsistency, Interval, NotProved

LARGEST = sys.float_info.max


def scattered_intervals(rng, exponents, one_sign=False):
    ends = scattered(rng, (2, 300), *exponents)
    ends[1, :100] = ends[0, :100]
    if one_sign:
        ends[1] = np.copysign(ends[1], ends[0])
    return Interval(ends.min(0), ends.max(0))


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize(
    ("left_exponents", "right_exponents"),
    [((-2, 2), (-2, 2)), ((-500, 500), (-500, 500)), ((-1074, -1000), (-60, 60))],
)
def test_four_operations_are_tightest(operation, left_exponents, right_exponents):
    rng = np.random.default_rng(1)
    left = scattered_intervals(rng, left_exponents)
    right = scattered_intervals(rng, right_exponents, one_sign=operation is operator.truediv)
    corners = np.array(
        [
            operation(fractions(x), fractions(y))
            for x in (left.lower, left.upper)
            for y in (right.lower, right.upper)
        ]
    )
    assert is_tightest(operation(left, right), corners.min(0), corners.max(0))


@pytest.mark.parametrize("exponents", [(-2, 2), (-1074, 1023)])
def test_square_root_is_tightest(exponents):
    x = np.abs(scattered(np.random.default_rng(2), 300, *exponents))
    root = Interval(x).sqrt()
    assert (fractions(root.lower) ** 2 <= fractions(x)).all()
    assert (fractions(root.upper) ** 2 >= fractions(x)).all()
    assert (root.upper <= np.nextafter(root.lower, np.inf)).all()


@pytest.mark.parametrize("exponent", [-9, -2, -1, 0, 1, 2, 3, 4, 17])
def test_integer_power(exponent):
    base = scattered_intervals(np.random.default_rng(3), (-20, 20), one_sign=exponent < 0)
    nearest_zero = np.clip(0, base.lower, base.upper)
    values = fractions([base.lower, base.upper, nearest_zero]) ** exponent
    power = base**exponent
    assert encloses(power, values.min(0), values.max(0))
    assert max(map(ulps, power.lower, values.min(0).astype(float))) <= 4 * abs(exponent)
    assert max(map(ulps, power.upper, values.max(0).astype(float))) <= 4 * abs(exponent)


def function_arguments(name):
    rng = np.random.default_rng(4)
    if name == "exp":
        reduction_points = np.arange(-60, 60) * math.log(2) / 2
        special = [0, TINY, -TINY, 709.78, -745.2, -800, -1e300]
        spread = [*rng.uniform(-750, 709, 500), *scattered(rng, 1000, -60, 3)]
        return [*special, *reduction_points, *spread]
    near_one = 1 + scattered(rng, 500, -52, -2)
    return [1, TINY, LARGEST, *near_one, *np.abs(scattered(rng, 500, -1074, 1023)), 0.5, 2]


@pytest.mark.parametrize("name", ["exp", "log"])
def test_elementary_function(name):
    arguments = np.array(function_arguments(name), float)
    for x, found in zip(arguments, getattr(Interval(arguments), name)(), strict=True):
        with ctx.workprec(1200):
            assert encloses_ball(found, getattr(arb(x), name)()), x
        assert ulps(found.lower, found.upper) <= 32, x


@pytest.mark.parametrize("name", ["exp", "log", "sqrt"])
def test_monotone_function_takes_both_ends(name):
    def function(*ends):
        return getattr(Interval(*ends), name)()

    assert function(0.3, 7.0) == function(0.3).hull(function(7.0))


@given(intervals)
def test_midpoint_radius_and_width_cover(x):
    lower, upper, middle = Fraction(x.lower), Fraction(x.upper), Fraction(x.midpoint)
    assert lower <= middle <= upper
    assert Fraction(x.radius) >= max(upper - middle, middle - lower)
    assert Fraction(x.width) >= upper - lower
    assert x.magnitude == max(-lower, upper)
    assert Interval.around(x.midpoint, x.radius).contains(x)
    assert pickle.loads(pickle.dumps(x)) == x


@given(st.lists(intervals, min_size=1, max_size=9))
def test_sum(terms):
    exact_ends = fractions([[term.lower, term.upper] for term in terms]).sum(0)
    assert encloses(Interval(terms).sum(), *exact_ends)


def test_sum_along_an_axis():
    matrix = Interval([[1, 2, 3], [4, 5, 6]])
    assert matrix.sum(0).contains([5, 7, 9])
    assert matrix.sum(1).contains([6, 15])


def test_one_third_has_positive_width():
    assert is_tightest(Interval(1) / 3, Fraction(1, 3), Fraction(1, 3))


def test_a_product_and_a_sum_are_each_rounded_outward():
    x = 1 + 2.0**-30
    assert encloses(Interval(x) * x - (1 + 2.0**-29), Fraction(1, 2**60))


def test_a_subset_that_touches_an_end_is_not_interior():
    outer = Interval([0, 0], [2, 2])
    for touching in (Interval([0, 1], [1, 1]), Interval([1, 1], [1, 2]), outer):
        assert outer.contains(touching)
        assert not outer.contains_in_interior(touching)
    assert outer.contains_in_interior([TINY, math.nextafter(2, 0)])
    assert not outer.contains([1, -TINY])
    assert not outer.contains([math.nextafter(2, 3), 1])


def test_comparisons_are_certain_or_raise():
    assert Interval(0, 1) <= Interval(1, 2)
    assert not Interval([0, 3]) < 2
    for undecided in (operator.lt, operator.ge):
        with pytest.raises(NotProved, match="undecided"):
            undecided(Interval(0, 1), Interval(1, 2))
    with pytest.raises(BadInput, match="truth value"):
        bool(Interval(1))


def test_disjoint_enclosures_of_one_quantity_are_a_fault():
    assert Interval(0, 2).intersection(Interval(1, 3)) == Interval(1, 2)
    with pytest.raises(Inconsistency):
        Interval(0, 1).intersection(Interval(2, 3))


@pytest.mark.parametrize(
    "compute",
    [
        lambda: Interval(LARGEST) + 1,
        lambda: Interval(-LARGEST) - 1,
        lambda: Interval(1e200) * 1e200 * 0,
        lambda: Interval(1e200) ** 2,
        lambda: Interval(1e-200) ** -2,
        lambda: Interval(1) / TINY,
        lambda: Interval(0) / Interval(0, 1),
        lambda: Interval(-1, 1) ** -1,
        lambda: Interval(710).exp(),
        lambda: Interval(1e300).exp(),
        lambda: Interval(-TINY, 1).sqrt(),
        lambda: Interval(0, 1).log(),
    ],
)
def test_no_infinity_or_nan_comes_out(compute):
    with pytest.raises(NotProved):
        compute()


@pytest.mark.parametrize(
    ("compute", "cause"),
    [
        (lambda: Interval(math.nan), "NaN"),
        (lambda: Interval(0, math.inf), "infinite"),
        (lambda: Interval(1) < math.nan, "NaN"),
        (lambda: Interval(1).contains(math.nan), "NaN"),
        (lambda: Interval(2, 1), "exceeds"),
        (lambda: Interval(1j), "real numbers"),
        (lambda: Interval(np.longdouble(1) / 3), "double precision"),
        (lambda: Interval([[1, 2], [3]]), "differ in length"),
        (lambda: Interval([1, 2]) + Interval([1, 2, 3]), "do not match"),
        (lambda: Interval([1, 2]) @ [1, 2, 3], "cannot multiply"),
        (lambda: Interval(2) ** 0.5, "integer"),
        (lambda: Interval.around(0, -1), "negative"),
    ],
)
def test_bad_input_names_its_cause(compute, cause):
    with pytest.raises(BadInput, match=cause):
        compute()


def test_an_interval_shares_no_memory_with_its_source():
    source = np.ones(2)
    interval = Interval(source)
    source[0] = 5
    assert interval.contains([1, 1])
    with pytest.raises(ValueError, match="read-only"):
        interval.lower[0] = 5
