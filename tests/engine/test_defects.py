"""The defects of proposals that solve nothing."""

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebder, chebval

from engine.derived import explicit_block
from engine.parts import assert_at_least, assert_is, convolve, equation, probe, proposal

MODES, DEGREE, LENGTH, FLOOR = 3, 2, 0.25, 2.0**-300
K, COUNT = np.arange(MODES), 2 * DEGREE + 1
NODES = np.cos(np.pi * (np.arange(COUNT) + 0.5) / COUNT)


def draw(seed):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(DEGREE + 1, MODES)), rng.normal(size=(DEGREE + 1, MODES, 2))


def bounds(curve, frame, square=1, viscosity=1, slope=0.5):
    """For u_t = viscosity·u_xx + θ·slope·u + square·u²."""
    pde = equation((0, -viscosity), [(square, 0, [0, 0])], slope=[slope])
    found = probe("defects", pde, **proposal(LENGTH, curve, frame, np.eye(1)))
    return {name: value[:-1] for name, value in found.items()}


def largest_defects(curve, frame, times):
    def at(tau):
        a, columns = chebval(tau, curve), chebval(tau, frame)
        jacobian = np.diag(-(K**2)) + 2 * explicit_block(a, 0, 0, K, K)
        of_curve = -(K**2) * a + convolve(a, a)[:MODES] - chebval(tau, chebder(curve)) * 2 / LENGTH
        of_frame = jacobian @ columns - chebval(tau, chebder(frame)) * 2 / LENGTH
        return abs(np.column_stack([of_curve, of_frame + np.outer(a, [0, 0.5])]))

    return np.max([at(tau) for tau in times], axis=0)


@pytest.mark.parametrize("seed", range(4))
def test_the_nodes_bound_the_whole_step(seed):
    curve, frame = draw(seed)
    found = bounds(curve, frame)
    measured = np.hstack([found["curve.mid"], found["frame.mid"]])
    lebesgue = 1 + 0.6367 * np.log(COUNT)
    assert_is(measured, lebesgue * largest_defects(curve, frame, NODES))
    assert_at_least(measured, largest_defects(curve, frame, np.linspace(-1, 1, 21)))


def test_an_interval_coefficient_counts_towards_the_curve():
    curve = np.outer(np.eye(DEGREE + 1)[0], [0.5, 0.25, 0.125])
    found = bounds(curve, draw(0)[1], square=(-1, 1))
    assert_is(found["curve.rad"], (1 + 0.6367 * np.log(COUNT)) * convolve(*curve[[0, 0]])[:MODES])


@pytest.mark.parametrize(
    ("curve_size", "frame_size", "square", "viscosity"),
    [
        (0, 1, 1, 1),  # the frame's slope and the rates
        (1, 1, 2**20, 1),  # the rounding of the multiplier
        (1, 1, (-1, 3), 1),  # its radius
        ([0, 1, 0], 0, 1, 1),  # the drift
        (0, 0, 1, 2**60),  # the floors of the total and of the frame
        (0, [1, 0, 0], 1, 1),  # the floor of the multiplier
    ],
)
def test_the_rounding_of_the_frame_is_the_derived_one(curve_size, frame_size, square, viscosity):
    curve, frame = draw(5)
    curve, frame = (
        np.sign(curve) * np.reshape(curve_size, (-1, 1)),
        frame * np.reshape(frame_size, (-1, 1, 1)),
    )
    table = probe("nodes", count=COUNT, degree=DEGREE)
    relative = 2 * ((MODES + DEGREE + 1 + 2 * 2 + 16) * 2.0**-52 + table["error"].item())
    size, error = abs(table["values.mid"] @ curve), table["values.rad"] @ abs(curve)
    multiplier = (np.ptp(square) + 2 * relative * np.mean(square)) * size.max(axis=0)
    multiplier = np.maximum(np.pad(multiplier, (0, MODES)), FLOOR)
    jacobian = explicit_block(multiplier, 0, 0, K, K) + np.diag(relative * viscosity * K**2)
    formula = jacobian @ (abs(frame).sum(axis=0) + FLOOR) + FLOOR
    formula += relative * 2 / LENGTH * np.tensordot(np.arange(DEGREE + 1) ** 2, abs(frame), 1)
    formula[:, -1] += 0.5 * (error + relative * size).max(axis=0)
    found = bounds(curve, frame, square, viscosity)["frame.rad"] / table["lebesgue"]
    assert_at_least(found, formula)
    assert np.all(found <= 1.25 * formula)
