"""Exact views of intervals, and seeded doubles of every size."""

import math
from fractions import Fraction

import numpy as np
from flint import arb
from hypothesis import strategies as st

from kscap import Interval

TINY = math.ulp(0.0)

doubles = st.floats(-1e150, 1e150)
intervals = st.tuples(doubles, doubles).map(lambda ends: Interval(*sorted(ends)))


def fractions(array):
    """The doubles of an array, as an array of fractions."""
    return np.vectorize(Fraction, otypes=[object])(array)


def encloses(interval, lower, upper=None):
    """Whether the intervals reach from the exact numbers `lower` to `upper`."""
    upper = lower if upper is None else upper
    return bool(np.all((fractions(interval.lower) <= lower) & (upper <= fractions(interval.upper))))


def is_tightest(interval, lower, upper):
    """Whether neither end could move inward by one double."""
    inner_lower = fractions(np.nextafter(interval.lower, np.inf))
    inner_upper = fractions(np.nextafter(interval.upper, -np.inf))
    tight = np.all((inner_lower > lower) & (inner_upper < upper))
    return encloses(interval, lower, upper) and bool(tight)


def encloses_ball(interval, ball):
    return arb(interval.lower) <= ball and ball <= arb(interval.upper)


def ulps(first, second):
    return abs(first - second) / math.ulp(max(abs(first), abs(second)))


def scattered(rng, shape, least, most):
    """Doubles of either sign, with binary exponents from `least` to `most`."""
    mantissas = rng.uniform(1, 2, shape) * rng.choice([-1, 1], shape)
    return np.ldexp(mantissas, rng.integers(least, most + 1, shape))
