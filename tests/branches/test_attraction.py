"""The bounds on an attracted set, for return maps that are known matrices."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

from kscap import Interval, NotProved
from kscap.trusted.branches.attraction import attraction
from kscap.trusted.branches.models import Model
from kscap.trusted.branches.runs import Run

CELL = (0.75, 1.0)


def run_of(matrix, velocity, drift=0.0, section=1, slack=1.0):
    """DG is `matrix` and the velocity is `velocity + s·drift`. The last entry plays the tail."""
    matrix, velocity, size = np.array(matrix, float), np.array(velocity, float), len(matrix) - 1
    columns = np.insert(matrix, size, 7.0, axis=1)  # the column of the time must not count
    run = SimpleNamespace(
        tube=SimpleNamespace(modes=size, section=section, radius=0.5, slack=slack),
        frame=Interval(np.eye(size)),
        columns=Model.of(np.vstack([columns[:-1]] * 2)[None]),
        beyond=abs(columns[-1]),
        velocity=Model.of([velocity[:-1], np.zeros(size) + drift]),
        velocity_beyond=abs(velocity[-1]),
    )
    run.product = partial(Run.product, run)
    return run


def return_map(matrix, velocity):
    """Its derivative on the section of mode 1."""
    matrix = np.array(matrix)
    whole = matrix - np.outer(velocity, matrix[1]) / velocity[1]
    return whole[np.ix_([0, 2], [0, 2])]


def error(*sizes):
    return Interval(-np.array(sizes), 0)


@pytest.mark.parametrize(
    ("matrix", "velocity", "drift"),
    [
        ([[0.5, 0.3, 0.2], [0, 1, 0], [0, 0, 0]], [0, 2, 0], 0),
        ([[0.1, 0.3, 0], [0, 1, 0], [0.3, 0, 0.4]], [0, 2, 0], 0),
        ([[0.1, 0, 0], [0.4, 1, 0.2], [0.1, 0, 0.1]], [0, 2, -1], 0),  # the delay moves the tail
        ([[0.3, 0, 0.1], [0.4, 1, 0.2], [0, 0, 0]], [-1, 2, 0], 0),
        ([[0.3, 0, 0.1], [0.4, 1, 0.2], [0, 0, 0]], [0, 2, 0], [-1, 0]),
    ],
)
def test_the_contraction_is_attained(matrix, velocity, drift):
    found = attraction(run_of(matrix, velocity, drift), error(0, 0, 0), CELL)
    maps = [
        return_map(matrix, np.add(velocity, np.append(s * (np.zeros(2) + drift), 0))) for s in CELL
    ]
    largest = max(np.linalg.norm(one, np.inf) for one in maps)
    assert found.contraction == pytest.approx(largest, abs=1e-12)
    assert found.modulus.upper <= found.contraction
    for one in maps:
        assert Interval.around(found.modulus, 1e-12).contains(abs(np.linalg.eigvals(one)).max())


@pytest.mark.parametrize(
    ("row", "errors", "slack", "radius"),
    [
        ([0, 1, 0], (0.125, 0.4, 0.25), 1.0, 0.375),  # the wall of the tube
        ([0.4, 1, 0], (0, 0, 0.125), 0.04, 0.15),  # 3/4 of the slack, at the delay 0.2 per unit
        ([0.4, 1, -0.2], (0, 0, 0.125), 0.04, 0.1),
    ],
)
def test_the_ball_just_fits_into_the_tube_and_the_slack(row, errors, slack, radius):
    run = run_of([[0.5, 0, 0], row, [0, 0, 0]], [0, 2, 0], slack=slack)
    assert attraction(run, error(*errors), CELL).radius == pytest.approx(radius, abs=1e-12)


def test_a_ball_in_a_skew_frame_just_fits():
    """The unit eigenvectors (1, 0) and (0.6, 0.8) together reach √1.36 along the first mode."""
    run = run_of([[0.5, -0.15, 0], [0, 0.3, 0], [0, 0, 0]], [0, 0, 0], section=None)
    found = attraction(run, error(0.1, 0), CELL)
    assert found.radius == pytest.approx(0.4 / 1.36**0.5, abs=1e-12)
    assert found.contraction == pytest.approx(0.5, abs=1e-12)


@pytest.mark.parametrize(
    ("first", "drift", "errors", "cause"),
    [
        ([1.01, 0, 0], 0, (0, 0, 0), "the map"),
        ([0.5, 0, 0.51], 0, (0, 0, 0), "the map"),
        ([0.5, 0, 0], [0, -2.5], (0, 0, 0), "cross its section"),
        ([0.5, 0, 0], 0, (0.5, 0, 0), "no room"),
        ([0.5, 0, 0], 0, (0, 0, 0.5), "no room"),
    ],
)
def test_no_set_is_attracted(first, drift, errors, cause):
    with pytest.raises(NotProved, match=cause):
        attraction(run_of([first, [0, 1, 0], [0, 0, 0]], [0, 2, 0], drift), error(*errors), CELL)
