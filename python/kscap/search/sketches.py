"""Short periodic orbits from distant near returns, with no section. Nothing here is rigorous."""

from typing import NamedTuple

import numpy as np

from kscap.search.cuts import Cut, closing_symmetries, halfway_cut, moved, usual_cut
from kscap.search.modes import resized
from kscap.search.returns import CloseReturn, orbit_behind, unrolled
from kscap.search.shooting import ApproximateOrbit
from kscap.search.solver import solve, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.parallel import heartbeat
from kscap.trusted.spaces.symmetry import Symmetry

TOLERANCE = 1e-4
"""The solver's, for a sketch."""

STEPS = 30


class Sketch(NamedTuple):
    """A state that is nearly back after `time`, once `symmetry` is applied."""

    state: Floats
    time: float
    symmetry: Symmetry | None

    @property
    def period(self) -> float:
        """About the period of the orbit behind it."""
        return self.time * (self.symmetry.order if self.symmetry else 1)

    def resized(self, modes: int) -> "Sketch":
        """The same in that many modes."""
        return self._replace(state=resized(self.state, modes))


def descended(equation: Equation, sketch: Sketch) -> Sketch | None:
    """Closes the gap by the Levenberg-Marquardt method in the state and the time.

    It converges from much further away than Newton's method on a section. It gives up if it stalls,
    or if the loop shrinks, as it does towards an equilibrium.
    """
    state, time, symmetry = sketch
    unit, size = np.eye(len(state)), np.linalg.norm(state)
    closing, damping, gaps = moved(symmetry, unit).T, 1.0, []
    end = solve(equation, state, time, tolerance=TOLERANCE).state
    for _ in range(STEPS):
        heartbeat()
        miss, field = closing @ end - state, closing @ velocity(equation, end)
        gap, speed = np.linalg.norm(miss), np.linalg.norm(field)
        if speed * time < size / 4:
            return None
        if gap < 1e-3 * min(size, speed * time):
            return Sketch(state, time, symmetry)
        gaps.append(gap / time)
        if len(gaps) > 4 and gaps[-1] > 0.9 * gaps[-4]:
            return None
        columns = solve(equation, state, time, directions=unit, tolerance=30 * TOLERANCE).columns
        matrix = np.column_stack([closing @ columns - unit, field / speed])
        normal, slope = matrix.T @ matrix, matrix.T @ miss
        for _ in range(6):
            step = np.linalg.solve(normal + damping * np.eye(len(normal)), slope)
            start, taken = state - step[:-1], float(time - step[-1] / speed)
            if 0.5 < taken / sketch.time < 2:
                end = solve(equation, start, taken, tolerance=TOLERANCE).state
                if np.linalg.norm(closing @ end - start) < gap:
                    break
            damping *= 4
        else:
            return None
        state, time, damping = start, taken, damping / 4
    return None


def well_cut(equation: Equation, sketch: Sketch) -> tuple[Cut, CloseReturn] | None:
    """A section that the closed `sketch` neither grazes nor nearly touches, and its crossings.

    The usual one is taken unless another is much better.
    """
    state, time, symmetry = sketch
    times = np.linspace(0, time, 128)
    path = solve(equation, state, time, sample_times=times, tolerance=TOLERANCE).samples
    rates = np.gradient(path, axis=0)
    slopes = rates / np.linalg.norm(rates, axis=1, keepdims=True)
    swings, usual = np.ptp(path, axis=0), usual_cut(equation)

    def clearance(cut: Cut) -> float:
        heights = (path[:, cut.index] - cut.level) / swings.max()
        count = int((np.diff(heights > 0)).sum())
        kept = closing_symmetries(equation, cut, (-1) ** count)
        if not count or (symmetry not in kept if symmetry else count % 2):
            return 0.0
        least = np.hypot(heights, slopes[:, cut.index]).min()
        return float(least / count * (8 if cut == usual else 1))

    widest = np.argsort(-swings)[:8].tolist()
    cut = max([usual, *map(Cut, widest), *(halfway_cut(path, i) for i in widest)], key=clearance)
    run = solve(equation, state, time, plane=cut.plane(len(state), 0), tolerance=TOLERANCE)
    if not clearance(cut) or not (count := len(run.crossings)):
        return None
    first = int(velocity(equation, run.crossings[0])[cut.index] < 0)
    nodes = unrolled(run.crossings, symmetry, 2)[first : first + count]
    return cut, CloseReturn(nodes, time, 0.0, symmetry)


def recut(equation: Equation, orbit: ApproximateOrbit) -> ApproximateOrbit | None:
    """`orbit` on another section, if it has one and another is better."""
    if orbit.cut.timed:
        return None
    start = solve(equation, orbit.point, orbit.time / 300).state  # off every likely section
    crossed = well_cut(equation, Sketch(start, orbit.time, orbit.symmetry))
    return orbit_behind(equation, *crossed) if crossed and crossed[0] != orbit.cut else None
