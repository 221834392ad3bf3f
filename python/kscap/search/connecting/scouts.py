"""Solutions from the unstable space of the source, in search of one that comes near the target."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kscap.errors import NotProved
from kscap.limits import MAX_TIME
from kscap.search.connecting.ends import Anchor
from kscap.search.modes import ROUGH, attainable, envelope, fewest_modes, resized
from kscap.search.solver import solve, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.parallel import heartbeat

STEERED = 3
CORRECTIONS = 24
STRETCHES = 6
"""The budgets: scouts of a round that are corrected, their corrections, and a scout's stretches."""

TOLERANCE = 1e-8

START = 0.01
CLOSE = 0.02
PROMISING = 0.15
"""Shares of the scale: where scouts start, where they stop, and from where Newton is tried."""


@dataclass(frozen=True, order=True)
class Scout:
    """From these `exits`, the solution is within `miss` of the target at `time`."""

    miss: float
    time: float
    exits: tuple[float, ...]


class Scouting:
    """The search between two ends. `scale` is a typical distance, and `step` a typical time."""

    def __init__(self, source: Anchor, target: Anchor) -> None:
        self.source, self.target, self.equation = source, target, source.equation
        sizes = (envelope(end.samples) for end in (source, target))
        needed = max(int((one > attainable(self.equation, ROUGH) * one[0]).sum()) for one in sizes)
        self.modes = fewest_modes(self.equation, max(needed + 4, (target.index or 0) + 1))
        # A flow passes through every distance from the source, and a map only through some.
        self._stepped = source.index is not None or not self.equation.autonomous
        first, last = resized(source.point, self.modes), resized(target.point, self.modes)
        # An orbit may be its own target. An equilibrium may be far nearer to the target than to 0.
        least = np.linalg.norm(first) / 4 * self._stepped
        self.scale = float(max(np.linalg.norm(first - last), least))
        fastest = max(source.rates[0], np.abs(target.rates[0]))
        self.step = float(self.equation.period or 2.0 ** -np.ceil(np.log2(fastest)))
        slowest = min(source.rates[source.unstable - 1], -target.rates[target.unstable])
        stretch = min(4 / slowest + 2 * target.time, MAX_TIME / (2 * STRETCHES))
        self._sample = self.step if self.equation.period else max(self.step / 8, stretch / 2000)
        self._times = self._sample * np.arange(1, np.ceil(stretch / self._sample) + 1)
        self.nearest = np.inf

    def promising(self, seed: int) -> Iterator[Scout]:
        """The scouts that come near, from the eigenvectors first and then from random starts."""
        for starts in self._starts(np.random.default_rng(seed)):
            for first in sorted(map(self._run, starts))[:STEERED]:
                scout = self._steered(first)
                self.nearest = min(self.nearest, scout.miss)
                if scout.miss < PROMISING * self.scale:
                    yield scout

    def _starts(self, random: np.random.Generator) -> Iterator[Floats]:
        source, count = self.source, self.source.unstable
        radius = START * self.scale / np.linalg.norm(source.directions[:, 0])
        yield radius * np.vstack([np.eye(count), -np.eye(count)])
        if count > 1 or self._stepped:
            starts = random.normal(size=(12 * count, count))
            spread = min(source.rates[0] * source.time, 12) * self._stepped
            lengths = radius * np.exp(-spread * random.random((len(starts), 1)))
            yield starts * lengths / np.linalg.norm(starts, axis=1, keepdims=True)

    def _steered(self, scout: Scout) -> Scout:
        """Gauss-Newton steps on the distance at the nearest approach."""
        reach = 0.3 * self.scale
        for _ in range(CORRECTIONS):
            if not CLOSE * self.scale < scout.miss < np.inf or reach < scout.miss / 30:
                break
            if (exits := self._corrected(scout, reach)) is None:
                break
            if (better := self._run(exits)).miss < 0.98 * scout.miss:
                scout = better
            else:
                reach = min(reach, scout.miss) / 3
        return scout

    def _corrected(self, scout: Scout, reach: float) -> Floats | None:
        """Exits that move the nearest approach towards the target, by at most `reach`."""
        exits = np.array(scout.exits)
        free = np.eye(len(exits)) if self._stepped else np.linalg.svd(exits[None])[2][1:].T
        if not free.size:
            return None
        start, directions = self.source.state(exits, self.modes), self.source.exits(self.modes)
        run = solve(
            self.equation, start, scout.time, directions=directions @ free, tolerance=TOLERANCE
        )
        columns, gap = run.columns, resized(self.target.point, self.modes) - run.state
        if self.equation.autonomous:  # the time is free too
            field = velocity(self.equation, run.state)
            columns = columns - np.outer(field, field @ columns) / (field @ field + 1e-300)
        # Damping that keeps the step short in the exits, and in what it does to the state.
        size = np.linalg.norm(exits) / 2
        damped = np.vstack([columns, np.eye(free.shape[1]) * scout.miss**2 / (8 * reach * size)])
        step = np.linalg.lstsq(damped, resized(gap, len(damped)), rcond=None)[0]
        excess = max(1.0, np.linalg.norm(columns @ step) / reach, np.linalg.norm(step) / size)
        corrected: Floats = exits + free @ step / excess
        return corrected

    def _run(self, exits: Floats) -> Scout:
        heartbeat()
        state, plane = self.source.state(exits, self.modes), self.target.plane(self.modes)
        goal, length = resized(self.target.point, self.modes), float(self._times[-1])
        best, left = (np.inf, 0.0), False
        for number in range(STRETCHES):
            try:
                run = solve(
                    self.equation,
                    state,
                    length,
                    plane=plane,
                    sample_times=self._times[:-1],
                    tolerance=TOLERANCE,
                )
            except NotProved:
                break
            states, times = np.vstack([run.samples, run.state]), self._times
            if not left:  # a solution that is still near the source has not arrived
                away = (self.source.distance(one) > 10 * START * self.scale for one in states[::4])
                since = next((4 * index for index, far in enumerate(away) if far), None)
                left, opens = since is not None, np.inf if since is None else times[since]
            if plane:
                states, times = run.crossings.reshape(-1, self.modes), run.crossing_times
            misses = np.maximum(np.linalg.norm(states - goal, axis=1), CLOSE * self.scale)
            for miss, time in zip(misses[times >= opens], times[times >= opens], strict=True):
                best = min(best, (float(miss), float(time) + number * length))
            settled = left and np.linalg.norm(run.state - state) < 1e-3 * self.scale
            if best[0] <= CLOSE * self.scale or settled:
                break
            state, opens = run.state, 0.0
        return Scout(*best, tuple(exits.tolist()))
