"""The differential inequality of a step, against the linear system that attains it."""

import numpy as np
import pytest
from flint import arb, ctx
from scipy.linalg import expm

from engine import derived
from engine.parts import assert_at_least, equation, probe
from kscap import NotProved


@pytest.mark.parametrize("rate", [-300, -7, -0.5, -(2**-11), 2**-11, 2**-9, 0.5, 3])
def test_the_response_of_one_mode(rate):
    pde = equation(((rate - 1, rate), -16))
    found = probe(
        "isolation", pde, length=1, coupling=np.zeros((2, 2)), start=[0, 0], forcing=[0, 0]
    )
    with ctx.workprec(800):
        decay = arb(rate).exp()
        once = (decay - 1) / rate
        exact = {"decay": decay, "once": once, "twice": (once - 1) / rate, "growth": decay.max(1)}
        for name, value in exact.items():
            assert value <= found[name][0, 0] <= value * 1.001 + 1e-80, name
    damping = 16 - max(rate, 0)
    for name, value in {
        "decay": np.exp(-damping),
        "once": 1 / damping,
        "twice": 1 / damping,
    }.items():
        assert_at_least(found[name][1], value)


@pytest.mark.parametrize("seed", range(8))
def test_sparse_systems(seed):
    rng, proved = np.random.default_rng(seed), 0

    def sparse(*shape):
        return 10 ** rng.uniform(-2, 0, shape) * (rng.random(shape) < 0.5)

    for _ in range(10):
        viscosity, length = rng.choice([1, 8, 64]), rng.choice([1 / 64, 1 / 4])
        growth = rng.choice([0, 3])
        matrix, start, forcing = sparse(3, 3) / length, sparse(3, 2), sparse(3, 2) / length
        system = {"length": length, "coupling": matrix, "start": start, "forcing": forcing}
        try:
            found = probe("isolation", equation((growth, -viscosity)), **system)
        except NotProved:
            continue
        proved += 1
        during, end = derived.isolation(found, length, matrix, start, forcing)
        assert_at_least(found["during"], during)
        assert_at_least(found["end"], end)
        rates = np.diag(growth - viscosity * np.arange(3) ** 2)
        generator = np.block([[rates + matrix, forcing], [np.zeros((2, 5))]])
        for share in (0, 0.25, 1):
            solution = expm(generator * length * share)[:3] @ np.vstack([start, np.eye(2)])
            assert_at_least(found["during"], solution - 1e-13)
        assert_at_least(found["end"], solution - 1e-13)
    assert proved >= 4


@pytest.mark.parametrize("row", range(3))
def test_a_row_that_feeds_itself_faster_than_it_is_damped_is_refused(row):
    start, matrix = np.outer(np.eye(3)[row], [0, 1]), np.diag(np.eye(3)[row] * 1.25 * (8 + row**2))
    with pytest.raises(NotProved, match="too strong"):
        probe(
            "isolation", equation((-8, -1)), length=1, coupling=matrix, start=start, forcing=start
        )
