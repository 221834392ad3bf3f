"""A cheap look at many solutions, in few modes (docs/searching.md). Nothing here is rigorous."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from kscap.errors import NotProved
from kscap.search.cuts import closing_symmetries, moved, usual_cut
from kscap.search.equilibria import growth_rates
from kscap.search.modes import COARSE, fewest_modes, modes_needed, resized, time_scale
from kscap.search.shooting import ApproximateOrbit
from kscap.search.sketches import Sketch, descended, well_cut
from kscap.search.solver import jacobian, solve, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.parallel import heartbeat

if TYPE_CHECKING:
    from kscap.search.orbits import OrbitSearch

PIECE = 96
"""The time for which a solution is followed at once, in units of `time_scale`."""

PIECES = 32
"""The budget of pieces in which one solution may settle."""

SAMPLES = 4
"""The states that are compared in each unit of time."""

SHORT = 8
"""The longest time of a sketch, in the same units."""

SOLUTIONS = 32
"""The budget of solutions once an orbit is known."""

ROUND = 16
"""After that many pieces, the best `DESCENTS` sketches are tried."""

DESCENTS = 4

BUDGET = 24
"""The sketches that are tried in all, or up to four times as many if the best orbit is long."""


class Survey:
    """Looks along solutions for orbits that are shorter than those that `search` has found.

    It hands them to `search` in `modes` modes.
    """

    def __init__(self, search: "OrbitSearch", modes: int) -> None:
        self.search, self.equation, self.modes = search, search.equation, modes
        self._few = fewest_modes(self.equation)
        self._unit = time_scale(self.equation)
        self._waiting: list[tuple[float, Sketch]] = []
        self._closed: list[float] = []
        self._descents = 0

    def orbit(self, states: Iterable[Floats]) -> ApproximateOrbit | None:
        """A stable orbit or the shortest. None if a solution lasts, as it may show more."""
        pieces = 0
        for count, state in enumerate(states):
            if count >= SOLUTIONS and self.search.found:
                break
            with suppress(NotProved):
                if (path := self._transient(state)) is None:
                    return None
                for start in range(0, len(path) - SHORT * SAMPLES, PIECE * SAMPLES):
                    piece, pieces = path[start : start + (PIECE + SHORT) * SAMPLES], pieces + 1
                    self._waiting += self._near_returns(piece)
            while self._waiting and self._descents < min(pieces // ROUND * DESCENTS, BUDGET):
                self._descend()
        while self._waiting and self._descents < self._budget:
            self._descend()
        return self._best

    @property
    def _best(self) -> ApproximateOrbit | None:
        found = self.search.found
        return min(found, key=lambda one: (abs(one.multipliers[0]) >= 1, one.period), default=None)

    @property
    def _budget(self) -> float:
        """A proof costs more the longer it integrates, and then more descents pay."""
        time = self._best.time / self._unit if self._best else np.inf
        return BUDGET * min(max(1.5 * time / SHORT, 1), 2) ** 2

    def _transient(self, state: Floats) -> Floats | None:
        """Samples of the solution until its last approach to an equilibrium, if there is one."""
        equation, duration, pieces = self.equation, PIECE * self._unit, []
        times = np.linspace(0, duration, PIECE * SAMPLES, endpoint=False)
        for _ in range(PIECES):
            heartbeat()
            start = resized(state, self._few)
            run = solve(equation, start, duration, sample_times=times, tolerance=COARSE / 10)
            self._few = max(self._few, modes_needed(equation, run.samples, COARSE))
            pieces.append(run.samples)
            if _settles(equation, state := run.state):
                path = np.vstack([resized(piece, len(state)) for piece in pieces])
                # A slow spiral would return more closely than anything else.
                away = np.linalg.norm(path - state, axis=1) > np.linalg.norm(state) / 2
                return path[: np.flatnonzero(away).max(initial=0)]
        return None

    def _near_returns(self, path: Floats) -> Iterator[tuple[float, Sketch]]:
        """For each symmetry the best, whose gap is least beside the speed."""
        arc = np.cumsum(np.linalg.norm(np.diff(path, axis=0, prepend=path[:1]), axis=1))
        sizes, cut = np.linalg.norm(path, axis=1), usual_cut(self.equation)
        lags, starts = np.ogrid[2 : SHORT * SAMPLES, : len(path) - SHORT * SAMPLES]
        ends, times = starts + lags, lags * self._unit / SAMPLES
        ways, squares = arc[ends] - arc[starts], sizes[ends] ** 2 + sizes[starts] ** 2
        wide = ways > np.maximum(sizes[starts], sizes.max() / 2) / 2
        flips = (closing_symmetries(self.equation, cut, sign) for sign in (1, -1))
        for symmetry in (None, *(one for some in flips for one in some)):
            gaps = np.sqrt(np.abs(squares - 2 * (moved(symmetry, path) @ path.T)[ends, starts]))
            short = times * (symmetry.order if symmetry else 1) < 0.9 * self._shortest
            if (wanted := wide & short & (gaps < ways / 2)).any():
                scores = np.where(wanted, gaps * lags / (ways + 1e-300), np.inf)
                lag, start = np.unravel_index(scores.argmin(), scores.shape)
                yield scores[lag, start], Sketch(path[start], float(times[lag, 0]), symmetry)

    def _descend(self) -> None:
        """Tries the best sketch that is waiting, unless it is too long by now."""
        self._waiting.sort(key=lambda one: -one[0])
        _, sketch = self._waiting.pop()
        if sketch.period > 0.9 * self._shortest:
            return
        self._descents += 1
        self._waiting = [  # those that look alike tend to end alike
            (score * (1.25 if abs(other.period / sketch.period - 1) < 0.1 else 1), other)
            for score, other in self._waiting
        ]
        with suppress(NotProved, np.linalg.LinAlgError):
            closed = descended(self.equation, sketch.resized(self._few))
            if closed is None or closed.period > 0.99 * self._shortest:
                return
            if all(abs(closed.period / known - 1) > 2e-3 for known in self._closed):
                self._closed.append(closed.period)
                if crossed := well_cut(self.equation, closed.resized(self.modes)):
                    list(self.search.orbits(crossed[0], [crossed[1]]))

    @property
    def _shortest(self) -> float:
        return self._best.period if self._best else np.inf


def _settles(equation: Equation, state: Floats) -> bool:
    """Whether a step of Newton's method is short, and ends where the flow is slow and attracts."""
    step = np.linalg.lstsq(jacobian(equation, state), velocity(equation, state), rcond=None)[0]
    point, size = state - step, 1 + np.linalg.norm(state)
    drift = np.linalg.norm(velocity(equation, point)) * time_scale(equation)
    near = np.linalg.norm(step) < 0.05 * size and drift < 0.01 * size
    return bool(near and growth_rates(equation, point)[0] < 0)
