"""Frames and counts of modes, on data that are known exactly."""

import numpy as np
import pytest

from kscap import Equation, NotProved
from kscap.aids.eigenframes import eigenframe
from kscap.search.frames import spread_apart
from kscap.search.modes import modes_needed

HEAT = Equation.parse("u_t = u_xx", "sine")


def test_the_frame_splits_off_real_and_complex_eigenvalues():
    normal = np.diag([0.3, 0.3, -0.4, 1e-4, 0, 0, 0])
    normal[0, 1], normal[1, 0] = 0.8, -0.8
    mixing = np.eye(7) + np.random.default_rng(0).uniform(-0.4, 0.4, (7, 7))
    matrix = mixing @ normal @ np.linalg.inv(mixing)
    frame, blocks = eigenframe(matrix)
    assert blocks == (2, 1)
    assert np.allclose(np.abs(np.linalg.solve(frame, matrix @ frame)), np.abs(normal), atol=1e-3)
    assert np.allclose(frame[:, 3:].T @ frame[:, 3:], np.eye(4))
    assert np.linalg.norm(frame[:, 0]) == pytest.approx(1)


@pytest.mark.parametrize("split", [1e-10, -1e-10])
def test_colliding_eigenvalues_get_a_frame_that_is_far_from_singular(split):
    matrix = np.array([[0.25, 2, 0], [split, 0.25, 0], [0, 0, 0]])
    frame, blocks = spread_apart(matrix, *eigenframe(matrix))
    assert blocks == (1, 1)
    assert np.linalg.cond(frame) < 20
    assert np.linalg.norm(np.linalg.solve(frame, matrix @ frame), 2) < 0.35


def test_the_modes_follow_the_decay_even_where_every_other_one_is_zero():
    state = 0.5 ** np.arange(60.0) * np.resize([1, 0], 60)
    assert 34 <= modes_needed(HEAT, state, 1e-10) <= 38
    assert 32 <= modes_needed(HEAT, state[:20], 1e-10) <= 40


def test_a_state_that_does_not_decay_ends_the_search():
    with pytest.raises(NotProved, match="256 modes"):
        modes_needed(HEAT, np.ones(200), 1e-10)
