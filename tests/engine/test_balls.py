"""Balls and sequences of balls, against fractions at the corners, which attain their bounds."""

from itertools import product

import numpy as np
import pytest

from arithmetic.exactness import fractions, scattered
from engine.parts import assert_inside, ball, convolve, probe
from kscap import NotProved


@pytest.mark.parametrize(("x_width", "y_width"), list(product([0, 0.5], repeat=2)))
@pytest.mark.parametrize("sign", [1, -1])
def test_every_operation_holds_its_corners(x_width, y_width, sign):
    rng = np.random.default_rng(1)
    for _ in range(12):
        x_mid, y_mid = sign * abs(scattered(rng, (2, 2, 2), -3, 3))
        x, y = ball(x_mid, x_width * abs(x_mid)), ball(y_mid, y_width * abs(y_mid))
        size = rng.uniform(1, 2)
        factor = sorted([sign * size, sign * size * (1e-3 if y_width else 1)])
        found = probe("balls", x=x, y=y, factor=factor)
        for x_side, y_side, c in product([-1, 1], [-1, 1], fractions(factor)):
            a = fractions(x["mid"]) + x_side * fractions(x["rad"])
            b = fractions(y["mid"]) + y_side * fractions(y["rad"])
            exact = {"sum": a + b, "difference": a - b, "multiple": c * a, "product": a @ b}
            exact |= {"factor": c, "convolution": convolve(a[:, 0], b[:, 0])}
            exact |= {"derivative": a[:, 0] * [0, 1], "scaled": c * a[:, 0]}
            exact["square"] = convolve(a[:, 0], a[:, 0])
            exact["series_difference"] = (a - b)[:, 0]
            for name, value in [*exact.items(), ("hull", a), ("hull", b)]:
                assert_inside(found, name, value)
            assert np.all(abs(a) <= fractions(found["magnitude"]))
            assert found["corner"][0, 0] <= a[0, 0] <= found["corner"][1, 0]


def test_the_midpoint_and_radius_of_a_lopsided_interval_cover_it():
    rng, one = np.random.default_rng(2), ball([[1.0]])
    for factor in np.sort(scattered(rng, (100, 2), -4, 4)):
        found = probe("balls", x=one, y=one, factor=factor)
        for end in fractions(factor):
            assert_inside(found, "factor", end)


def test_a_nan_that_arises_without_an_overflow_is_refused():
    x = ball([[1, 1], [1, np.inf]])
    with pytest.raises(NotProved, match="range of doubles"):
        probe("balls", x=x, y=x, factor=[1, 1])
