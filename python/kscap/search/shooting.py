"""Newton's method for periodic orbits, by multiple shooting. Nothing here is rigorous."""

from __future__ import annotations

from dataclasses import field, replace

import numpy as np
from numpy.typing import NDArray

from kscap.aids.eigenframes import eigenframe
from kscap.errors import NotProved
from kscap.search.cuts import Cut, moved
from kscap.search.modes import COARSE, SHARP, beyond, fewest_modes, modes_driven, resized
from kscap.search.solver import solve, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.return_maps import forcing_period
from kscap.trusted.frozen import Value, cached
from kscap.trusted.parallel import heartbeat
from kscap.trusted.spaces.symmetry import Symmetry

NEWTON_STEPS = 12

FLAT = 1e-5
"""A solution whose relative distance from the cut stays below this lies in it.

Its neighbours may spiral through the cut, as about a focus, so that it looks like a fixed point.
"""

MANY_MODES = 64
"""Past this number, a derivative costs so much that one in fewer modes is used again."""


class ApproximateOrbit(Value):
    """A periodic orbit in floating point. Nothing about it is proved.

    Its public parts are `point`, `period`, `symmetric`, `multipliers` and `shape`.
    """

    cut: Cut
    nodes: Floats = field(repr=False)
    """The crossings of the cut, the first one upward. `symmetry` takes the next to the first.

    If the symmetry moves the cut, as it may for a `shortened` orbit, there is one node.
    """

    time: float
    """The time that the return map takes."""

    derivative: Floats = field(repr=False)
    """The return map's derivative at `point`, in the modes other than the cut's."""

    symmetry: Symmetry | None = None
    """What the return map ends with."""

    @property
    def point(self) -> Floats:
        """The modes where the orbit crosses its section upward, or at t = 0 if it is forced."""
        point: Floats = self.nodes[0]
        return point

    @property
    def laps(self) -> int:
        """How often the return map is applied in a period."""
        return self.symmetry.order if self.symmetry else 1

    @property
    def symmetric(self) -> bool:
        """Whether half a period is seen to shift it by half the period in x."""
        if self.symmetry is None or self.symmetry.space.dimension > 1:
            return False
        entries = np.arange(1.0, len(self.point) + 1)
        signs = (-1.0) ** self.symmetry.space.wavenumbers(len(entries))
        return bool((moved(self.symmetry, entries) == signs * entries).all())

    @property
    def period(self) -> float:
        """The least period of u."""
        return self.time * self.laps

    @cached
    def multipliers(self) -> NDArray[np.complex128]:
        """The non-trivial Floquet multipliers over the full period, largest first."""
        values = np.linalg.eigvals(self.derivative).astype(np.complex128) ** self.laps
        return values[np.argsort(-np.abs(values))]

    @property
    def shape(self) -> Floats:
        """Directions in the section that nearly diagonalise the leading part of the return map."""
        return eigenframe(self.derivative)[0]

    def __repr__(self) -> str:
        return (
            f"<approximate orbit of period {self.period:.7g}, "
            f"leading multiplier {np.real_if_close(self.multipliers[0]):.4g}>"
        )


def close_up(
    equation: Equation,
    cut: Cut,
    nodes: Floats,
    time: float,
    symmetry: Symmetry | None = None,
    tolerance: float = 1e-7,
) -> ApproximateOrbit | None:
    """The orbit near consecutive crossings `nodes` that take about `time`, if there is one."""
    size, last_length = np.linalg.norm(nodes[0]) + cut.timed, np.inf  # a forced orbit may be 0
    for _ in range(NEWTON_STEPS):
        heartbeat()
        nodes = cut.pinned(nodes)
        try:
            steps, miss, derivative, taken = _newton_step(
                equation, cut, nodes, symmetry, 2 * time, tolerance
            )
        except (NotProved, np.linalg.LinAlgError):
            break
        length = np.linalg.norm(steps, axis=1).max()
        if not length < min(size, 2 * last_length):
            break
        nodes += steps / max(1.0, 10 * length / size)
        # What is left is of the order of the square. Near a tangency, steps are small anyway.
        if max(length, miss / 100) < size * tolerance**0.75:
            if not cut.timed and _swing(equation, cut, nodes[0], taken) < FLAT * (1 + size):
                break
            free = cut.free(nodes.shape[1])
            inside = derivative[free][:, free]
            return ApproximateOrbit(cut, cut.pinned(nodes), taken, inside, symmetry)
        last_length = length
    return None


def polished(equation: Equation, orbit: ApproximateOrbit, modes: int = 0) -> ApproximateOrbit:
    """`orbit` as a proof needs it, with the modes which that takes, and at least `modes`."""
    needed, plane = 0, equation.space.dimension > 1
    least = max(modes, len(orbit.point), fewest_modes(equation) if plane else 0)
    nodes = resized(orbit.nodes, equation.space.whole(least))
    times = np.linspace(0, orbit.time, 16 * len(nodes), endpoint=False)
    while not 0 < needed <= beyond(equation, nodes.shape[1], 1 if plane else 2):
        nodes = resized(nodes, needed or nodes.shape[1])
        samples = solve(equation, nodes[0], orbit.time, sample_times=times, tolerance=1e-7).samples
        needed = modes_driven(equation, samples, SHARP)
    size = int(orbit.cut.free(nodes.shape[1]).sum())
    derivative = resized(resized(orbit.derivative, size).T, size).T
    orbit = rough = replace(orbit, nodes=nodes, derivative=derivative)
    many, scale = size > MANY_MODES, np.abs(nodes).max() + orbit.cut.timed
    for step in range(1 + (8 if plane else 4) * many):
        earlier, orbit = orbit, sharpened(equation, orbit, 1e-14 if many else 1e-8)
        if orbit is earlier or np.abs(orbit.point - rough.point).max() > COARSE * scale:
            orbit = rough  # the old derivative leads astray, and only multiple shooting is left
            break
        if step and np.abs(orbit.point - earlier.point).max() < 1e-11 * np.abs(orbit.point).max():
            return orbit
    resolved = close_up(equation, orbit.cut, orbit.nodes, orbit.time, orbit.symmetry, 1e-8)
    if resolved is None:
        raise NotProved(
            f"the search found an orbit of period near {orbit.period:.6g} in a few modes, but "
            f"Newton's method loses it in the {nodes.shape[1]} modes that it needs",
            "It may be close to a bifurcation, or exist only in the truncated equation. Try "
            "another parameter.",
        )
    return sharpened(equation, sharpened(equation, resolved))


def crossing(
    equation: Equation, cut: Cut, state: Floats, direction: int, limit: float, tolerance: float
) -> tuple[Floats, Floats, float]:
    """The next crossing towards `direction`, the derivative of the map to it, and the time."""
    plane, directions = cut.plane(len(state), direction), np.eye(len(state))
    if cut.timed:
        period = float(forcing_period(equation))
        run = solve(equation, state, period, directions=directions, tolerance=tolerance)
        return run.state, run.columns, period
    run = solve(
        equation,
        state,
        limit,
        directions=directions,
        plane=plane,
        stop_after=1,
        tolerance=tolerance,
    )
    field = velocity(equation, run.state)
    if not len(run.crossings) or not field[cut.index]:
        raise NotProved("the solution does not return to the section")
    along = np.outer(field / field[cut.index], run.columns[cut.index])
    return run.state, run.columns - along, run.time


def _swing(equation: Equation, cut: Cut, state: Floats, time: float) -> float:
    """How far the solution gets from the cut in that time."""
    times = np.linspace(0, time, 32, endpoint=False)
    samples = solve(equation, state, time, sample_times=times, tolerance=1e-6).samples
    return float(np.abs(samples[:, cut.index] - cut.level).max())


def _newton_step(
    equation: Equation,
    cut: Cut,
    nodes: Floats,
    symmetry: Symmetry | None,
    limit: float,
    tolerance: float,
) -> tuple[Floats, float, Floats, float]:
    """The correction of each node, the total miss, and the return map's derivative and time."""
    modes = nodes.shape[1]
    closing = moved(symmetry, np.eye(modes)).T
    targets = [*nodes[1:], closing.T @ nodes[0]]
    # The correction of node j is matrices[j] @ (that of node 0) + shifts[j].
    matrices, shifts, miss, time = [np.eye(modes)], [np.zeros(modes)], 0.0, 0.0
    for number, (node, target) in enumerate(zip(nodes, targets, strict=True)):
        last = number + 1 == len(nodes)
        goal, direction = cut.before(symmetry) if last else (cut, 1 if number % 2 else -1)
        image, matrix, taken = crossing(equation, goal, node, direction, limit, tolerance)
        matrices.append(matrix @ matrices[-1])
        shifts.append(matrix @ shifts[-1] + image - target)
        miss, time = miss + float(np.linalg.norm(image - target)), time + taken
    derivative = closing @ matrices.pop()
    first = np.linalg.solve(np.eye(modes) - derivative, closing @ shifts.pop())
    return np.array(matrices) @ first + np.array(shifts), miss, derivative, time


def sharpened(
    equation: Equation, orbit: ApproximateOrbit, tolerance: float = 3e-15
) -> ApproximateOrbit:
    """One more Newton step, with the derivative that is known. `orbit` itself if it is lost."""
    (count, modes), cut = orbit.nodes.shape, orbit.cut
    if cut.timed:
        times = np.arange(1, count + 1) * float(forcing_period(equation))
        run = solve(equation, orbit.point, times[-1], sample_times=times, tolerance=tolerance)
    else:
        plane, limit = cut.before(orbit.symmetry)[0].plane(modes, 0), 2 * orbit.time
        run = solve(
            equation, orbit.point, limit, plane=plane, stop_after=count, tolerance=tolerance
        )
    later = run.samples if cut.timed else run.crossings
    if len(later) < count:
        return orbit
    free, miss = cut.free(modes), moved(orbit.symmetry, run.state) - orbit.point
    nodes = np.vstack([orbit.point, later[:-1]])
    nodes[0, free] += np.linalg.solve(np.eye(free.sum()) - orbit.derivative, miss[free])
    return replace(orbit, nodes=cut.pinned(nodes), time=run.time)
