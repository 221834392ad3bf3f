"""Bounds do not depend on the caller's floating-point controls, and leave them unchanged."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest

from arithmetic.environment import MODES, controls, disturbed, switch_to
from arithmetic.exactness import TINY, encloses
from kscap import (
    Inconsistency,
    Interval,
    NotProved,
    Section,
    Settings,
    StateSet,
    Stepper,
    flow,
    inverse,
    kuramoto_sivashinsky,
    least_eigenvalue,
    norm,
    poincare_map,
)

EQUATION = kuramoto_sivashinsky("0.127")
START = StateSet([0.5, 1, 1e-300])
MATRIX = Interval([["0.3", "0.1"], ["-0.7", "1.1"]])
SMALL, SUBNORMAL = Interval(1e-200), Interval(3 * TINY)
PLANE = Section.of_mode(0, [0.5625])


def computations():
    return [
        Interval(1) / 3,
        SMALL * SMALL,
        SUBNORMAL * 1e300,
        SUBNORMAL + SUBNORMAL,
        MATRIX.exp(),
        abs(MATRIX).log(),
        abs(MATRIX).sqrt(),
        MATRIX**-3,
        MATRIX @ MATRIX,
        SMALL.reshape(1) @ SMALL.reshape(1),
        flow(EQUATION, START, "1/64", derivative=True).derivative.xx,
        poincare_map(EQUATION, START, PLANE, direction=0).time,
        Stepper(EQUATION, START).step().end.state.modes,
    ]


def test_the_disturbances_take_effect():
    one, small, results = 1.0, 2.0**-530, set()
    for mode in MODES:
        with disturbed(mode):
            results.add((one + small, one - small, -one - small, small * small > 0))
    assert len(results) == len(MODES)


@pytest.mark.parametrize("mode", MODES)
def test_results_are_the_same_in_every_mode(kernel, mode):
    with disturbed(mode):
        found = computations()
    assert found == computations()
    assert found[1].upper > 0


@pytest.mark.parametrize("mode", MODES)
def test_linear_algebra_in_every_mode(mode):
    """Its guesses come from LAPACK in the caller's mode, so the last digits may differ."""
    matrix = Interval([[2, 1], [1, 2]])
    with disturbed(mode):
        inverted, largest, least = inverse(matrix), norm(matrix), least_eigenvalue(matrix)
    assert inverted.contains([["2/3", "-1/3"], ["-1/3", "2/3"]])
    assert Interval([largest, least]).contains([3, 1])


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("text", ["0.1", "-1e-310", "1e-310", "1e-400", "-1e-400"])
def test_reading_and_printing_in_every_mode(mode, text):
    """They may refuse to work, but not round inward."""
    number, read, printed = Fraction(text), Interval(text), None
    with disturbed(mode), suppress(Inconsistency):
        printed = read.text(17)
        read = Interval(text)
    assert encloses(read, number)
    assert printed is None or Interval(*printed[1:-1].split(",")).contains(text)


@pytest.mark.parametrize("mode", MODES)
def test_subnormal_numbers_are_not_taken_for_zero(mode):
    """Under flushing the processor compares them as zero. An operation may refuse to work."""
    zero, claims = Interval(0), []
    with disturbed(mode):
        for claim in (
            lambda: zero.contains(SUBNORMAL),
            lambda: zero >= SUBNORMAL,
            lambda: not (zero.hull(SUBNORMAL) * 1e300).upper > 0,
            lambda: not (SUBNORMAL.hull(zero) * 1e300).upper > 0,
            lambda: not (abs(-SUBNORMAL.hull(zero)) * 1e300).upper > 0,
        ):
            with suppress(Inconsistency):
                claims.append(claim())
    assert not any(claims)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "failing",
    [
        lambda: Interval(1) / 0,
        lambda: Interval(1e3).exp(),
        lambda: Interval([1e200]) @ [1e200],
        lambda: inverse(np.ones((2, 2))),
        lambda: flow(EQUATION, [1e30], 1),
        lambda: poincare_map(EQUATION, START, Section.of_mode(), max_time=0.01),
    ],
)
def test_the_controls_are_restored_after_an_exception(mode, failing):
    with disturbed(mode), pytest.raises(NotProved):
        failing()


def watched_flow(progress):
    """A run that is long enough to call `progress` before it ends."""
    calls, steps = [], 2**8
    while not calls:
        steps *= 2
        settings = Settings(max_step=1 / steps)
        image = flow(
            EQUATION, START, 1, settings=settings, progress=lambda _: calls.append(progress())
        )
    return image, settings, calls


@pytest.mark.parametrize("mode", ["nearest", "down"])
def test_a_callback_rounds_to_nearest(mode):
    default = controls()
    with disturbed(mode):
        assert set(watched_flow(controls)[2]) == {default}
        with pytest.raises(ValueError, match="domain"):
            watched_flow(lambda: math.sqrt(-1))


@pytest.mark.parametrize("mode", ["down", "flush"])
def test_a_callback_that_changes_the_controls_changes_no_bound(mode):
    try:
        image, settings, _ = watched_flow(lambda: switch_to(mode))
    finally:
        switch_to("nearest")
    assert image.state == flow(EQUATION, START, 1, settings=settings).state


def test_threads_in_different_modes_agree():
    def work(mode):
        with disturbed(mode):
            return computations()

    expected = computations()
    with ThreadPoolExecutor(4) as pool:
        assert all(found == expected for found in pool.map(work, MODES * 2))
