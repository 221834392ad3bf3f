"""One long step of a linear equation against a section, compared with its exact solutions."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebfit, chebpts1

from engine.parts import ball, equation, lohner_set, probe, proposal
from kscap import NotProved

MODES, DEGREE, TOLERANCE = 3, 7, 1e-9
TIMES = np.linspace(-1, 1, 401)


@dataclass
class Crossing:
    """a_k' = (growth - viscosity·k²)·a_k + forcing_k from centre ± radii, for a unit of time."""

    growth: float
    viscosity: float
    forcing: np.ndarray
    centre: np.ndarray
    radii: np.ndarray
    normal: np.ndarray
    origin_time: float
    tail: float = 0

    @property
    def rates(self):
        return self.growth - self.viscosity * np.arange(MODES + 1) ** 2

    def linear(self, tau):
        return np.exp(np.multiply.outer((np.asarray(tau) + 1) / 2, self.rates))

    def solution(self, start, tau):
        rest = -self.forcing / self.rates[:-1]
        return rest + self.linear(tau)[..., :-1] * (start - rest)

    def height(self, start, tau):
        origin = self.solution(self.centre, self.origin_time)
        return (self.solution(start, tau) - origin) @ self.normal

    def field(self, start, tau):
        return self.rates[:-1] * self.solution(start, tau) + self.forcing

    def enclosed(self):
        nodes = chebpts1(DEGREE + 1)
        curve = chebfit(nodes, self.solution(self.centre, nodes), DEGREE)
        frame = chebfit(nodes, self.linear(nodes)[:, :-1], DEGREE)[:, :, None] * np.eye(MODES)
        start = lohner_set(self.centre, np.eye(MODES), lambda _, shape: np.zeros(shape), (2, 0))
        start["state"] |= {"shape": np.eye(MODES), "weights": self.radii}
        start["near"]["shape"] = np.eye(MODES, 2)
        start["state"]["box"][-1], start["far"]["box"][-1] = self.tail, 1
        return probe(
            "step",
            equation((self.growth, -self.viscosity), forcing=self.forcing),
            set=start,
            normal=ball([self.normal]),
            origin=self.solution(self.centre, self.origin_time),
            **proposal(1, curve, frame, np.eye(MODES)),
        )

    def check(self):
        found = self.enclosed()
        lows, highs = found["stretches"].T[:2]
        assert [-1, *highs] == [*lows, 1]
        for signs in product(*({-radius, 0, radius} for radius in self.radii)):
            start = self.centre + signs
            for index, (low, high, side, heading) in enumerate(found["stretches"]):
                times = low + (TIMES + 1) / 2 * (high - low)
                heights = self.height(start, times)
                if side:
                    assert np.all(side * heights > -TOLERANCE)
                    continue
                assert np.all(heading * self.field(start, times) @ self.normal > 0)
                if heights[0] * heights[-1] < 0:
                    for _ in range(4):
                        past = np.argmax(heading * self.height(start, times) > 0)
                        times = np.linspace(times[past - 1], times[past], len(TIMES))
                    self.check_image(found, f"image{index}", start, times[0])

    def check_image(self, found, name, start, tau):
        def assert_holds(part, values):
            mid, rad = (found[f"{name}.{part}.{x}"][:, : values.shape[1]] for x in ("mid", "rad"))
            assert np.all(abs(values - mid) <= rad + TOLERANCE), part

        earliest, latest = found[f"{name}.time"]
        assert earliest - TOLERANCE <= tau <= latest + TOLERANCE
        assert_holds("modes", self.solution(start, tau)[:, None])
        *leading, last = self.linear(tau)
        columns, field = np.diag(leading)[:, :2], self.field(start, tau)
        delay = self.normal @ columns / (self.normal @ field)
        assert_holds("columns", columns - np.outer(field, delay))
        tail_speed = self.rates[-1] * last * self.tail / 2**MODES
        assert np.all(found[f"{name}.beyond"] >= [*abs(tail_speed * delay), last])


@pytest.mark.parametrize("seed", range(6))
def test_random_sets_and_sections(seed):
    rng, proved = np.random.default_rng(seed), 0
    for _ in range(10):
        forcing, centre, normal = rng.normal(size=(3, MODES)) * (rng.random((3, MODES)) < 0.8)
        radii = 10 ** rng.uniform(-2.5, 0) * np.eye(MODES)[rng.integers(MODES)]
        growth, origin_time = rng.uniform(-2, 2), rng.uniform(-1.5, 1.5)
        try:
            Crossing(growth, 0.25, forcing, centre, radii, normal, origin_time).check()
            proved += 1
        except NotProved:
            pass
    assert proved >= 4


@pytest.mark.parametrize(
    ("centre", "radii", "normal", "tail"),
    [
        ([0, 0, 0], [0.01, 0, 0], [1, 0, 0], 1),
        ([0, 0, 0], [0, 8, 0], [1, 0, 0], 0),
        ([0, 1024, 0], [0.01, 0, 0], [1, 0, 0], 0),
    ],
    ids=["tail", "wide across the flow", "curved"],
)
def test_a_clock_that_is_fast_against_the_rates(centre, radii, normal, tail):
    clock = np.array([1.0, 0, 0])
    Crossing(-1e-3, 0.01, clock, *map(np.array, (centre, radii, normal)), 0, tail).check()


def test_a_section_that_only_the_edge_of_the_set_reaches():
    first = np.eye(MODES)[0]
    Crossing(-1e-3, 0.01, first, 0 * first, 0.3 * first, first, 1.5).check()


def test_solutions_that_turn_early_in_the_step_have_no_heading():
    """The height a_0 + a_1 has the speed 1 - 2·a_1, which changes sign for a_1(0) > 1/2."""
    first, radii = np.eye(MODES)[0], np.array([2, 0.8, 0])
    with pytest.raises(NotProved, match="may vanish where the set meets it"):
        Crossing(-1e-3, 2, first, 0 * first, radii, np.array([1, 1, 0]), 0).enclosed()
