"""One real function of a solution: its values over a stretch of time, or its profile."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from kscap.plots.style import FAINT, LOOP_COLOURS, caption, pretty
from kscap.search.solver import solve
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.spaces.space import Space

POINTS, TIMES = 241, 301


def grid(space: Space) -> Floats:
    """The domain, and for the sine and the cosine basis a whole period."""
    return np.linspace(-np.pi if space.plain else 0, float(space.length), POINTS)


def profiles(space: Space, modes: Floats) -> dict[str, Floats]:
    """Each real function on the grid, for one state or for rows of states."""
    return space.sample(modes, grid(space))


def history(equation: Equation, point: Floats, duration: float) -> dict[str, Floats]:
    """The same at evenly spaced times from t = 0."""
    run = solve(equation, point, duration, sample_times=np.linspace(0, duration, TIMES)[1:-1])
    return profiles(equation.space, np.vstack([point, run.samples, run.state]))


def palette(values: Floats) -> tuple[Sequence[float], str]:
    """Levels and a colour map. A function of both signs gets colours that part at zero."""
    lowest, highest = values.min(), values.max()
    if highest - lowest <= 1e-9 * max(abs(highest), 1e-3):  # a constant, up to rounding
        lowest, highest = lowest - 0.5, highest + 0.5
    signed = min(-lowest, highest) > 0.1 * (highest - lowest)
    levels = MaxNLocator(28, symmetric=signed).tick_values(lowest, highest)
    return levels, "RdBu_r" if signed else "viridis"


def draw_history(
    equation: Equation, name: str, values: Floats, duration: float, title: str, axes: Axes
) -> None:
    """The values at evenly spaced times, in colours."""
    times, (levels, colours) = np.linspace(0, duration, TIMES), palette(values)
    bands = axes.contourf(times, grid(equation.space), values.T, levels, cmap=colours)
    label = f"{pretty(name)}(t, x)"
    axes.figure.colorbar(bands, ax=axes, label=label, ticks=MaxNLocator(5), pad=0.02)
    axes.set(title=heading(title, equation), xlabel="t", ylabel="x")
    axes.set_yticks(*ticks(equation.space))


def draw_profile(
    equation: Equation, name: str, states: Mapping[str, Floats], title: str, axes: Axes
) -> None:
    """The first of the labelled states is the result, and any other is where it came from."""
    space = equation.space
    for index, (label, modes) in enumerate(states.items()):
        line, colour = ("--", FAINT) if index else ("-", LOOP_COLOURS[1])
        axes.plot(grid(space), profiles(space, modes)[name], line, color=colour, label=label)
    if len(states) > 1:
        axes.legend()
    axes.set(title=heading(title, equation), xlabel="x", ylabel=f"{pretty(name)}(x)")
    axes.set_xticks(*ticks(space))


def heading(title: str, equation: Equation) -> str:
    text = caption(equation)
    return f"{title}: {text}" if len(title) + len(text) < 56 else f"{title}\n{text}"


def ticks(space: Space, axis: int = 0) -> tuple[Floats, list[str]]:
    """The ends and the middle of the domain along x, or along y."""
    length = space.lengths[axis]
    places = np.linspace(grid(space)[0], float(length), 3)
    if space.plain:
        return places, ["−π", "0", "π"]
    names = [pretty(str(length / parts)) for parts in (2, 1)]
    names = [re.sub(r"^(?:1|(\d+))/(\d+)π$", r"\1π/\2", name) for name in names]
    if max(map(len, names)) > 8 or length.ranges():
        names = [f"{place:.4g}" for place in places[1:]]
    return places, ["0", *names]
