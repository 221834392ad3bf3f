"""The bifurcation diagram of proved branches. Its curves are those of floating point."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.polynomial.chebyshev import chebval

from kscap.plots.style import INK, pretty
from kscap.search.continuation.tubes import course_of, point_of
from kscap.search.cuts import moved
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.branches.branch import Branch
from kscap.trusted.branches.tubes import Tube
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import parameter_ends, parameter_name
from kscap.trusted.spaces.space import LENGTH_NAMES
from kscap.trusted.spaces.wording import component_names

Window = tuple[float, float]

_COLOURS = "#1565b0", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7a7f87"
_GAP = "#c8401e"
_MOST_LABELS = 12  # with more bifurcations, only the legend tells their marks apart
_MARKS = {
    "fold": ("o", "F"),
    "branch-point": ("s", "BP"),
    "hopf": ("^", "H"),
    "symmetry-breaking": ("D", "SB"),
    "period-doubling": ("v", "PD"),
    "torus": ("p", "T"),
}


def crowded_window(branches: Sequence[Branch]) -> Window | None:
    """A short part of the range that holds most of the bifurcations, and at least three."""
    lower, upper = map(float, parameter_ends(branches[0].equation))
    places = sorted(found.parameter.midpoint for one in branches for found in one.bifurcations)
    groups = ([p for p in places if 0 <= p - first < (upper - lower) / 12] for first in places)
    group = max(groups, key=len, default=[])
    if len(group) < max(3, len(places) / 2):
        return None
    margin = (group[-1] - group[0]) / 6 + (upper - lower) * 1e-9
    return max(group[0] - margin, lower), min(group[-1] + margin, upper)


def draw_diagram(branches: Sequence[Branch], window: Window | None, axes: Axes) -> None:
    """With a window, it is a close-up of the branches that bifurcate or end there."""
    equation = branches[0].equation
    lower, upper = window or map(float, parameter_ends(equation))
    crowded = None if window else crowded_window(branches)
    labelled = sum(len(one.bifurcations) for one in branches) <= _MOST_LABELS
    keys: dict[tuple[int, Any], Line2D] = {}
    for one in branches:
        places = (place.parameter.midpoint for place in (*one.bifurcations, *one.ends))
        if window and not any(lower + 1e-12 < place < upper - 1e-12 for place in places):
            continue
        _draw_stretches(one, (lower, upper), axes, keys)
        _draw_gaps(one, (lower, upper), axes, keys)
        for found in one.bifurcations:
            place, (marker, letters) = found.parameter.midpoint, _MARKS[found.kind]
            if not lower <= place <= upper:
                continue
            height = _heights(found.tube, np.array(found.position[:1]))[0]
            style: dict[str, Any] = {"marker": marker, "ms": 5, "color": INK, "mfc": "w", "ls": ""}
            label = f"{letters}: {found.kind.replace('-', ' ').replace('hopf', 'Hopf')}"
            (keys[2, letters],) = axes.plot(place, height, **style, zorder=4, label=label)
            if labelled and not (crowded and crowded[0] <= place <= crowded[1]):
                offset: dict[str, Any] = {"xytext": (3, 5), "textcoords": "offset points"}
                axes.annotate(letters, (place, height), **offset, fontsize=7, color=INK)
    name, where = component_names(equation.space)[0], _place(equation)[1]
    orbits = any(one.pieces[0].tube.orbit for one in branches)
    axes.xaxis.set_major_locator(MaxNLocator(5 if window else 8, steps=[1, 2, 5, 10]))
    axes.set(
        title="Close-up" if window else "Proved branches" + ": orbits are the thick lines" * orbits,
        xlabel=pretty(parameter_name(equation)),
        ylabel=f"largest {name}(t, {where})" if orbits else f"{name}({where})",
        xlim=(lower, upper),
    )
    if not window:
        handles = [keys[key] for key in sorted(keys)]
        axes.figure.legend(handles=handles, loc="outside lower center", ncols=4, fontsize=8)


def _draw_stretches(one: Branch, window: Window, axes: Axes, keys: dict[Any, Line2D]) -> None:
    """Neighbours with one index form one line, so that its dashes are even."""
    lines: list[tuple[int | None, Floats]] = []
    for piece in one.pieces:
        for first, last, parameter, count in piece.stretches:
            if parameter.upper < window[0] or parameter.lower > window[1]:
                continue
            grid = np.linspace(first, last, 1025)
            seen = grid[
                np.abs(_parameters(piece.tube, grid) - np.mean(window)) < 0.51 * np.ptp(window)
            ]
            s = np.linspace(seen[0], seen[-1], 25) if len(seen) else seen
            points = np.array([_parameters(piece.tube, s), _heights(piece.tube, s)])
            if lines and lines[-1][0] == count and _follows(lines[-1][1], points):
                points = np.hstack([lines.pop()[1], points])
            lines.append((count, points))
    width = 2.4 if one.pieces[0].tube.orbit else 1.3
    for count, points in lines:
        if count is not None:
            index = min(count, len(_COLOURS) - 1)
            more = " or more" * (index == len(_COLOURS) - 1)
            label = f"{index}{more} unstable direction{'s' * (index > 1)}" if index else "stable"
            style = (0, (4 / width, 2 / width)) if index else "-"
            axes.plot(*points, color=_COLOURS[index], lw=width, ls=style, label=label)
            dashes = "--" if index else "-"
            keys[0, index] = Line2D([], [], color=_COLOURS[index], ls=dashes, label=label)


def _draw_gaps(one: Branch, window: Window, axes: Axes, keys: dict[Any, Line2D]) -> None:
    """A cross marks each end of a piece at a gap, and each stretch that has no index."""
    marks = []
    for number, piece in enumerate(one.pieces):
        marks += [(piece.tube, s) for s in (-1.0, 1.0) if number + (s > 0) in one.breaks]
        known = [found.position for found in piece.bifurcations]
        for first, last, _, count in piece.stretches:
            if count is None and (first, last) not in known:
                marks += [(piece.tube, s) for s in np.linspace(first, last, 5)]
    for tube, s in marks:
        place = _parameters(tube, np.array([s]))[0]
        if window[0] <= place <= window[1]:
            height = _heights(tube, np.array([s]))[0]
            (keys[3, 0],) = axes.plot(place, height, "x", ms=6, color=_GAP, zorder=5, label="gap")
    for gap in one.gaps:
        axes.axvspan(float(gap.lower), float(gap.upper), color=_GAP, alpha=0.12, lw=0)


def _follows(earlier: Floats, points: Floats) -> bool:
    return bool(
        earlier.size and points.size and np.allclose(earlier[:, -1], points[:, 0], 1e-4, 1e-6)
    )


def _place(equation: Equation) -> tuple[list[list[float]], str]:
    """Where to look, as a grid and in words. The functions may all vanish at the origin."""
    space = equation.space
    if space.boundary == "neumann":
        return [[0.0]] * space.dimension, ", ".join("0" * space.dimension)
    sides = list(zip(space.lengths, LENGTH_NAMES[space.dimension - 1], (10, 7), strict=False))
    words = ", ".join(f"{name}/{parts}" for _, name, parts in sides)
    return [[float(length) / parts] for length, _, parts in sides], words


def _parameters(tube: Tube, s: Floats) -> Floats:
    return chebval(s, np.array(tube.parameter, dtype=float))  # type: ignore[no-any-return]


def _heights(tube: Tube, s: Floats) -> Floats:
    """The first unknown at a point that tells mirror images apart; on an orbit, its maximum."""
    course, space = course_of(tube), tube.equation.space
    name, grid = component_names(space)[0], _place(tube.equation)[0]
    heights = []
    for place in s:
        laps = [course.samples(point_of(tube, place), 512)]
        for _ in range(1, tube.laps):
            laps.append(moved(tube.symmetry, laps[-1]))
        heights.append(space.sample(np.vstack(laps), *grid)[name].max())
    return np.array(heights)
