"""What Python and numpy users type at an interval gives a right answer, or raises."""

import itertools
import math
import operator
import subprocess
import sys
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from arithmetic.exactness import doubles, intervals, is_tightest
from kscap import BadInput, Interval, NotProved, Tail
from kscap.trusted.arithmetic.exact import exact
from kscap.trusted.arithmetic.interval import PI

CUBE = np.arange(-11.0, 13).reshape(2, 3, 4) % 5 - 1
AXES = [None, *range(-3, 3), (), (0, 2), (-1, 0), (2, 1, 0), np.uint8(1)]


@pytest.mark.parametrize("name", ["sum", "prod", "max", "min", "mean"])
def test_reductions_agree_with_numpy_on_every_axis(name):
    reduce = getattr(np, name)
    for axis in AXES:
        truth, found = reduce(CUBE, axis), reduce(Interval(CUBE), axis=axis)
        assert found.shape == truth.shape
        assert found.contains(truth) and np.max(found.width) < 1e-15
    for axis in (3, -4, (0, 0), 0.5):
        with pytest.raises((ValueError, TypeError)):
            reduce(Interval(CUBE), axis)


def test_sums_of_a_matrix_of_one_interval_and_of_none():
    assert Interval([[1, 2, 3], [4, 5, 6]]).sum(axis=-2) == [5, 7, 9]
    assert Interval(1, 2).sum() == Interval(1, 2)
    assert Interval(np.zeros((0, 2))).sum(0) == [0, 0]
    assert Interval([]).prod() == 1
    assert Interval([0, 1], [3, 2]).min() == Interval(0, 2)


@pytest.mark.parametrize("form", [int, float, Fraction, str, np.float64, np.uint8, sympy.Integer])
def test_equality_with_a_number_is_certain_or_raises(form):
    zero = form(0)
    for left, right in itertools.permutations([Interval(0), zero]):
        if not isinstance(left, sympy.Basic):
            assert (left == right, left != right) == (True, False)
    assert (Interval(1, 2) == zero, Interval(1, 2) != zero) == (False, True)
    for wide in (Interval(-1, 1), Interval(0, 1), Interval(-1, 0)):
        for compare in (operator.eq, operator.ne):
            with pytest.raises(NotProved, match="undecided"):
                compare(wide, zero)


def test_equality_of_arrays_and_of_sets():
    assert np.array([0, 1]) == Interval([0, 1]) != [2, 3]
    assert (Interval([0, 1]) == 0) is False
    with pytest.raises(NotProved):
        _ = Interval([0, 1]) != 0
    with pytest.raises(NotProved):
        _ = Interval("0.1") == "0.1"
    assert Interval(0, 1) == Interval(0, 1) != Interval(0, 2)
    assert Interval(0) not in (None, object())
    assert {Interval(2): "found"}[2] == {Interval(-0.0, 1): "found"}[Interval(0, 1)]


def test_membership():
    assert 1.5 in Interval(1, 2) and 3 not in Interval(1, 2)
    assert "0.1" not in Interval(0.1, 1) and Interval(1, 3) not in Interval(1, 2)
    assert [1, 5] in Interval([0, 4], [2, 6])
    with pytest.raises(BadInput, match="any entry or all"):
        _ = 1 in Interval([0, 4], [2, 6])


def test_numpy_calls_the_intervals_own_operations():
    x, plain = Interval([1, 2], [1.5, 3]), np.array([3.0, 7])
    for name in ("sqrt", "exp", "log", "sin", "cos"):
        assert getattr(np, name)(x) == getattr(x, name)()
    assert np.abs(-x) == +x == np.reshape(np.transpose(x), (2,))
    assert (plain - x, plain / x) == (Interval(plain) - x, Interval(plain) / x)
    assert np.dot(plain, x) == plain @ x
    assert np.concatenate([x, [4]])[2] == 4
    assert plain > x and not plain <= x
    assert Interval(np.array(x, dtype=object)) == x


@pytest.mark.parametrize(
    "call",
    [
        *(np.array, np.tan, np.floor, np.sort, np.cumsum, np.linalg.norm, np.add.reduce, round),
        lambda x: float(x[0]),
        lambda x: int(x[0]),
        lambda x: math.exp(x[0]),
        lambda x: np.array([x[0], x[1]]),
        lambda x: np.asarray(x, float),
        lambda x: np.where([True, False], x, 0),
        lambda x: np.sum(x, dtype=float),
        lambda x: operator.iadd(np.zeros(2), x),
        lambda x: 2**x,
        lambda x: x // 2,
        lambda x: Interval(np.ma.masked_array([1.0, 2], [True, False])),
    ],
)
def test_what_has_no_enclosure_raises(call):
    with pytest.raises((TypeError, BadInput)):
        call(Interval([1, 2], [1.5, 3]))


@given(intervals, st.sampled_from(["", ".3f", ".0f", "+.2e", "e", ".4g", ".3", ">60.2E"]))
def test_formats_round_outward(x, spec):
    lower, upper = map(Fraction, format(x, spec).strip(" []").split(","))
    assert lower <= Fraction(x.lower) and Fraction(x.upper) <= upper


def test_formats_have_the_digits_asked_for():
    assert f"{Interval('2/3'):.3f}" == "[0.666, 0.667]"
    assert f"{Interval(['-2/3']):>22.1e}" == "  [[-6.7e-1, -6.6e-1]]"
    with pytest.raises(BadInput, match="format"):
        format(Interval(1), "d")


@given(st.lists(doubles.filter(lambda x: abs(x) < 1e300), min_size=2, max_size=2))
def test_the_printed_form_reads_back(ends):
    one = Interval(*sorted(ends))
    for x in (one, Interval([one, -one]), Interval([[one, one, one]])):
        assert Interval(repr(x)).shape == x.shape
        assert Interval(repr(x)).contains(x)


def test_a_printed_interval_is_read_outward_or_refused():
    assert is_tightest(Interval(" [0.1, 1/3]"), Fraction(1, 10), Fraction(1, 3))
    for text in ("[1]", "[1, 2, 3]", "[2, 1]", "[1, 2", "[1 2]", "[[1, 2], 3]", "[" * 5000):
        with pytest.raises(BadInput):
            Interval(text)


def test_exact_numbers_of_other_libraries():
    third, large = Fraction(1, 3), 2**70 + 1
    for number in (sympy.Rational(1, 3), flint.fmpq(1, 3)):
        assert exact(number) == third
        assert is_tightest(Interval(number), third, third)
    assert exact(flint.fmpz(large)) == exact(sympy.Integer(large)) == large
    for matrix in (sympy.Matrix([[1, 2]]) / 3, flint.fmpq_mat([[1, 2]]) / 3):
        assert Interval(matrix) == Interval([["1/3", "2/3"]])
    assert exact(Fraction(np.uint8(200))) * 2 == 400
    for inexact in (sympy.pi, sympy.Float("0.1"), sympy.Symbol("x"), flint.arb(1, 1)):
        with pytest.raises(BadInput, match="integer or a rational"):
            Interval(inexact)


def test_other_libraries_are_not_imported():
    script = "import sys, kscap; kscap.Interval(['1/3', 2]) == 1; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"sympy", "flint"} & set(loaded)


@given(st.floats(-1e6, 1e6), st.floats(0, 7), st.floats(0, 1))
def test_sine_and_cosine(start, length, share):
    x = Interval(start, start + length)
    inside = min(start + share * length, x.upper)
    with flint.ctx.workprec(200):
        for name in ("sin", "cos"):
            found, truth = getattr(x, name)(), getattr(flint.arb(inside), name)()
            assert not truth < found.lower and not truth > found.upper
            assert found.width <= length + 1e-14 * (1 + abs(start))


def test_pi_is_tight():
    assert (PI.lower, PI.upper) == (math.pi, math.nextafter(math.pi, 4))
    assert Interval(1e300).sin().contains(Interval(-1, 1))


def test_a_tail_is_evaluated_at_plain_whole_numbers():
    assert Tail(1.0, 1.5, np.uint8(3)).bound(2).contains("1/18")
    assert Tail(1.0, 2, 3).bound([0, 1]) == [1, 0.5]
    for k in (2.5, -1, Interval(1, 2), 1e30):
        with pytest.raises(BadInput, match="whole wavenumbers"):
            Tail(1.0).bound(k)


def test_a_double_is_not_shown_equal_to_a_number_just_beside_it():
    for number in ("1.00000000000000000001", "0.99999999999999999999"):
        with pytest.raises(NotProved, match="undecided"):
            operator.eq(Interval(1), number)
