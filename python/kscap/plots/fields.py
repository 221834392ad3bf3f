"""One real function on a rectangle: a single field, or a row of frames with one colour scale."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from kscap.plots.solution import heading, palette, ticks
from kscap.plots.style import INK, pretty
from kscap.search.modes import modes_driven, resized
from kscap.search.solver import solve
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.spaces.space import Space

POINTS, FRAMES = 97, 6

_GAP = 0.08  # between two frames, as a share of their width
_MOST_ASPECT = 3.0  # a rectangle that is more oblong is stretched


def fields(space: Space, modes: Floats) -> dict[str, Floats]:
    """Each real function on a grid of the rectangle, with x along the last axis but one."""
    return space.sample(modes, *(np.linspace(0, float(one), POINTS) for one in space.lengths))


def timed_frames(
    equation: Equation, state: Floats, times: Floats, start: float = 0.0
) -> dict[str, Floats]:
    """The solution in floating point at `start` plus each of `times`, which begin with 0."""
    first = state = resized(state, equation.space.whole(max(len(state), 32)))
    rows = np.tile(state, (len(times), 1))
    while times[-1] > 0:
        run = solve(equation, state, times[-1], sample_times=times, tolerance=1e-6, start=start)
        rows, needed = run.samples, modes_driven(equation, run.samples[1:], 1e-4)
        if needed <= len(state):
            break
        state = resized(first, needed)
    return {f"t = {start + time:.4g}": row for time, row in zip(times, rows, strict=True)}


def spaced_frames(times: Floats, states: Floats) -> dict[str, Floats]:
    """A few of the rows of `states`, about equally far apart along their path."""
    lengths = np.cumsum([0, *np.linalg.norm(np.diff(states, axis=0), axis=1)])
    chosen = np.searchsorted(lengths, np.linspace(0, lengths[-1], FRAMES)[:-1])
    return {f"t = {times[index]:.3g}": states[index] for index in (*chosen, -1)}


@dataclass(frozen=True, eq=False)
class Frames:
    """Draws the function `name` of each labelled state."""

    equation: Equation
    name: str
    states: Mapping[str, Floats]
    title: str

    @property
    def aspect(self) -> float:
        """The height of a frame over its width."""
        width, height = map(float, self.equation.space.lengths)
        return float(np.clip(height / width, 1 / _MOST_ASPECT, _MOST_ASPECT))

    def __call__(self, axes: Axes) -> None:
        space, several = self.equation.space, len(self.states) > 1
        values = np.array([fields(space, one)[self.name] for one in self.states.values()])
        levels, colours = palette(values)
        across, up = np.linspace(0, 1, POINTS), np.linspace(0, self.aspect, POINTS)
        for number, (label, field) in enumerate(zip(self.states, values, strict=True)):
            left = number * (1 + _GAP)
            bands = axes.contourf(left + across, up, field.T, levels, cmap=colours)
            if several:
                place = {"xytext": (0, 3), "textcoords": "offset points", "annotation_clip": False}
                axes.annotate(label, (left + 0.5, self.aspect), **place, ha="center", color=INK)  # type: ignore[arg-type]
        bar = axes.inset_axes((left + 1 + _GAP, 0, 0.06, self.aspect), transform=axes.transData)
        axes.figure.colorbar(bands, cax=bar, label=pretty(self.name), ticks=MaxNLocator(5))
        axes.set_title(heading(self.title, self.equation), pad=20 if several else 6)
        axes.set(aspect="equal", xlim=(0, left + 1), ylim=(0, self.aspect), ylabel="y")
        axes.set_xlabel("x", x=0.5 / (left + 1))
        axes.set_xticks([0, 0.5, 1], ticks(space, 0)[1])
        axes.set_yticks(up[[0, POINTS // 2, -1]], ticks(space, 1)[1])
        axes.spines["bottom"].set_bounds(0, 1)
