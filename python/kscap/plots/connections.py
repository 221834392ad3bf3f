"""A connecting solution along its route, and a graph of states by their unstable directions."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes

from kscap.plots.fields import fields
from kscap.plots.solution import TIMES, palette, profiles
from kscap.plots.style import FAINT, INK, LOOP_COLOURS, caption
from kscap.search.solver import solve
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.theorems.connection_graph import ConnectionGraph
from kscap.trusted.theorems.heteroclinic import Heteroclinic
from kscap.trusted.theorems.wording import counted

_HEIGHT = 0.42
"""Of the box of a state, where the rows are 1 apart."""


def route_history(connection: Heteroclinic) -> tuple[Floats, float]:
    """The states at evenly spaced times, and the last of those. Each leg starts anew."""
    equation, route = connection.equation, connection.route
    frame, exits = route.source.map, route.departure.midpoint
    start = frame.frame.centre + frame.directions.midpoint[:, : len(exits)] @ exits
    starts = [start, *(station.centre for station in route.stations)]
    lengths = [float(station.time) for station in route.stations] + [float(route.time)]
    ends = np.cumsum([0, *lengths]) * float(equation.period or 1)
    times, rows = (np.arange(TIMES) + 0.5) * ends[-1] / TIMES, []
    modes = max(map(len, starts))
    for state, opens, closes in zip(starts, ends, ends[1:], strict=False):
        own = times[(opens < times) & (times <= closes)] - opens
        padded = np.pad(state, (0, modes - len(state)))
        rows += list(solve(equation, padded, 1.001 * (closes - opens), sample_times=own).samples)
    return np.array(rows), float(ends[-1])


def draw_connections(graph: ConnectionGraph, axes: Axes) -> None:
    """Each state is a box with its first real function, at its point if it is periodic."""
    states, space = graph.states, graph.equation.space
    sampled = fields if space.dimension > 1 else profiles
    curves = [next(iter(sampled(space, one.point.midpoint).values())) for one in states]
    if space.plain:  # the other half is its mirror image
        curves = [curve[len(curve) // 2 :] for curve in curves]
    tallest = max(np.abs(curve).max() for curve in curves) or 1.0
    order = sorted(range(len(states)), key=lambda number: states[number].unstable_directions)
    rows = {key: list(row) for key, row in groupby(order, lambda n: states[n].unstable_directions)}
    width = 0.4 / max(3, *map(len, rows.values()))
    places = {
        number: (0.1 + 0.8 * (place + 0.5) / len(row), float(level))
        for level, row in enumerate(rows.values())
        for place, number in enumerate(row)
    }
    boxes = {}
    for number, (x, y) in places.items():
        xs, ys = (
            x + width * np.array([-1, 1, 1, -1]) / 2,
            y + _HEIGHT * np.array([-1, -1, 1, 1]) / 2,
        )
        (boxes[number],) = axes.fill(xs, ys, facecolor="white", edgecolor=FAINT, zorder=4)
        along = x + 0.44 * width * np.linspace(-1, 1, len(curves[number]))
        colour = LOOP_COLOURS[states[number].kind == "equilibrium"]
        if space.dimension > 1:
            up = y + 0.44 * _HEIGHT * np.linspace(-1, 1, len(along))
            levels, colours = palette(np.array(curves))
            axes.contourf(along, up, curves[number].T, levels, cmap=colours, zorder=5)
            boxes[number].set_edgecolor(colour)
        else:
            axes.plot(along, y + 0.42 * _HEIGHT * curves[number] / tallest, color=colour, zorder=5)
        axes.text(x - 0.55 * width, y, str(number), ha="right", va="center", color=INK, zorder=5)
    for first, last in graph.connections:
        look = {"arrowstyle": "-|>", "color": INK, "patchA": boxes[first], "patchB": boxes[last]}
        (x, y), (to_x, to_y) = places[first], places[last]
        bend = 0.0 if y - to_y == 1 else 0.12 if to_x > x else -0.12
        look["connectionstyle"] = f"arc3,rad={bend}"
        axes.annotate("", (to_x, to_y), (x, y), arrowprops=look)
    axes.use_sticky_edges = False
    axes.set_yticks(range(len(rows)), list(map(str, rows)))
    title = f"{counted(len(graph.connections), 'connection')}: {caption(graph.equation)}"
    axes.set(title=title, ylabel="unstable directions", xticks=[], xlim=(0.05, 0.95))
    axes.spines["bottom"].set_visible(False)
