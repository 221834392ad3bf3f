"""Which panels a result has, and their arrangement in one figure."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kscap.errors import BadInput
from kscap.plots import style
from kscap.plots.branch import draw_multipliers, draw_periods
from kscap.plots.connections import draw_connections, route_history
from kscap.plots.covering import draw_covering, least_stretching
from kscap.plots.cycles import draw_loops, draw_spectrum
from kscap.plots.diagram import crowded_window, draw_diagram
from kscap.plots.fields import FRAMES, Frames, spaced_frames, timed_frames
from kscap.plots.graph import draw_graph
from kscap.plots.region import region_painters
from kscap.plots.section import draw_section
from kscap.plots.solution import draw_history, draw_profile, history, profiles
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.branches.branch import Branch
from kscap.trusted.branches.diagram import Diagram
from kscap.trusted.coverings.plan import Arrow
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.results import Image
from kscap.trusted.spaces.wording import component_names
from kscap.trusted.theorems.chaos import Chaos
from kscap.trusted.theorems.chaos_range import ChaosRange
from kscap.trusted.theorems.connection_graph import ConnectionGraph
from kscap.trusted.theorems.convergence import Convergence
from kscap.trusted.theorems.cycles import Cycles
from kscap.trusted.theorems.equilibrium import Equilibrium
from kscap.trusted.theorems.heteroclinic import Heteroclinic
from kscap.trusted.theorems.orbit_range import OrbitRange
from kscap.trusted.theorems.periodic_orbit import PeriodicOrbit
from kscap.trusted.theorems.relative_orbit import RelativeOrbit
from kscap.trusted.theorems.sweep_result import Sweep
from kscap.trusted.theorems.waves import TravellingWave
from kscap.trusted.trapping.region import TrappingRegion

Panel = tuple[str, Callable[[Axes], None]]
"""The name of a view, and what draws it."""

PANEL_INCHES = (5.6, 3.9)


class _Picture(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()


def draw(results: Sequence[object], view: str | None, relation: Arrow | None) -> Figure:
    curves = [one for result in results for one in _branches(result)]
    offered = [panel for one in results if not _branches(one) for panel in _panels(one, relation)]
    offered += _diagrams(curves)
    chosen = [(name, painter) for name, painter in offered if view in (None, name)]
    if not chosen:
        views = ", ".join(dict(offered)) or "none"
        raise BadInput(f"there is nothing to draw; the views of these results are: {views}")
    if relation is not None and "covering" not in dict(offered):
        raise BadInput("only a proof of chaos has relations to draw")
    strips = [one for _, one in chosen if isinstance(one, Frames) and len(one.states) > 1]
    narrow = [painter for name, painter in chosen if name != "graph" and painter not in strips]
    rows: list[list[Callable[[Axes], None]]] = [[strip] for strip in strips]
    rows += [narrow[start : start + 2] for start in range(0, len(narrow), 2)]
    rows += [[painter] for name, painter in chosen if name == "graph"]
    columns = 1 if len(chosen) == len(narrow) == 1 else 2
    with matplotlib.rc_context(style.SETTINGS):
        heights = [1.15 + 1.65 * PANEL_INCHES[0] * one.aspect / len(one.states) for one in strips]
        heights += [PANEL_INCHES[1]] * (len(rows) - len(strips))
        size = (PANEL_INCHES[0] * columns, sum(heights))
        if curves:  # the legend needs room
            size = (max(size[0], 1.6 * PANEL_INCHES[0]), size[1] + 1.2)
        figure = _Picture(figsize=size, layout="constrained")
        grid = figure.add_gridspec(len(rows), columns, height_ratios=heights)
        for row, painters in enumerate(rows):
            for column, painter in enumerate(painters):
                painter(figure.add_subplot(grid[row, column] if painters[1:] else grid[row, :]))
    return figure


def _panels(result: object, relation: Arrow | None) -> Iterator[Panel]:
    if isinstance(result, PeriodicOrbit):
        period = result.period.midpoint
        title = f"The orbit of period {period:.4g}"
        yield from _histories(result.equation, result.point.midpoint, period, title)
    elif isinstance(result, Cycles):
        yield "cycles", partial(draw_loops, result)
        yield "cycles", partial(draw_spectrum, result)
    elif isinstance(result, TrappingRegion):
        yield from (("section", painter) for painter in region_painters(result))
    elif isinstance(result, RelativeOrbit):
        period, shift = result.period.midpoint, result.shift.midpoint
        title = f"Two periods of {period:.4g}, each with the shift {shift:.4g}"
        yield from _histories(result.equation, result.point.midpoint, 2 * period, title)
    elif isinstance(result, TravellingWave):
        title = f"The wave of speed {result.speed.midpoint:.4g}"
        yield from _profiles(result.equation, {"wave": result.point.midpoint}, title)
    elif isinstance(result, Equilibrium):
        states = {"limit": result.point.midpoint}
        if isinstance(result, Convergence) and result.equation.space.dimension > 1:
            times = float(result.time) * np.array([0, *0.5 ** np.arange(FRAMES - 2, 0, -1)])
            states = timed_frames(result.equation, result.initial.midpoint, times) | states
        elif isinstance(result, Convergence):
            states["initial condition"] = result.initial.midpoint
        yield from _profiles(result.equation, states, "Equilibrium")
    elif isinstance(result, Heteroclinic):
        yield from _route(result)
    elif isinstance(result, ConnectionGraph):
        yield "graph", partial(draw_connections, result)
    elif isinstance(result, Image):
        start = float(result.course.start)
        end = f"t = {start + result.time.midpoint:.4g}"
        states = {end: result.state.modes.midpoint}
        initial = result.course.hull().modes.midpoint
        if result.equation.space.dimension > 1:
            times = np.linspace(0, result.time.midpoint, FRAMES)[:-1]
            states = timed_frames(result.equation, initial, times, start) | states
        else:
            states[f"from t = {start:.4g}"] = initial
        yield from _profiles(result.equation, states, f"The solution at {end}")
    elif isinstance(result, OrbitRange | Sweep):
        yield "branch", partial(draw_periods, result)
        yield "branch", partial(draw_multipliers, result)
    elif isinstance(result, ChaosRange):  # the captions name the piece
        yield from _chaos_panels(result.pieces[len(result.pieces) // 2], relation)
    elif isinstance(result, Chaos):
        yield from _chaos_panels(result, relation)
    else:
        raise BadInput(f"cannot draw a {type(result).__name__}; give a proof, sweep or image")


def _branches(result: object) -> Sequence[Branch]:
    if isinstance(result, Diagram):
        return result.branches
    return [result] if isinstance(result, Branch) else []


def _diagrams(branches: Sequence[Branch]) -> Iterator[Panel]:
    """The branches of one equation share a diagram."""
    for equation in dict.fromkeys(one.equation for one in branches):
        own = [one for one in branches if one.equation == equation]
        yield "branch", partial(draw_diagram, own, None)
        if window := crowded_window(own):
            yield "branch", partial(draw_diagram, own, window)


def _profiles(equation: Equation, states: dict[str, Floats], title: str) -> Iterator[Panel]:
    for name in component_names(equation.space):
        if equation.space.dimension > 1:
            yield "solution", Frames(equation, name, states, title)
        else:
            yield "solution", partial(draw_profile, equation, name, states, title)


def _route(connection: Heteroclinic) -> Iterator[Panel]:
    (states, time), equation = route_history(connection), connection.equation
    title = "From the source to the target"
    if equation.space.dimension > 1:
        yield from _profiles(
            equation, spaced_frames(np.linspace(0, time, len(states)), states), title
        )
        return
    for name, values in profiles(equation.space, states).items():
        yield "solution", partial(draw_history, equation, name, values, time, title)


def _histories(equation: Equation, point: Floats, duration: float, title: str) -> Iterator[Panel]:
    if equation.space.dimension > 1:
        times = np.linspace(0, duration, FRAMES, endpoint=False)
        yield from _profiles(equation, timed_frames(equation, point, times), title)
        return
    for name, values in history(equation, point, duration).items():
        yield "solution", partial(draw_history, equation, name, values, duration, title)


def _chaos_panels(chaos: Chaos, relation: Arrow | None) -> Iterator[Panel]:
    coverings = chaos.graph.coverings
    if relation is not None and relation not in list(coverings):
        known = ", ".join(map(":".join, coverings))
        raise BadInput(f"there is no relation {relation!r:.140}; the relations are {known:.600}")
    for symbol, name, loop in zip("12", style.SYMBOLS, chaos.plan.layout.loops, strict=True):
        point, period = chaos.plan.hsets[loop[0]].centre.midpoint, chaos.periodic_orbit(symbol).time
        title = f"{name} of period {period.midpoint:.4g}"
        yield from _histories(chaos.equation, point, period.midpoint, title)
    yield "section", partial(draw_section, chaos)
    shown = least_stretching(coverings.values()) if relation is None else coverings[relation]
    yield "covering", partial(draw_covering, shown)
    yield "graph", partial(draw_graph, chaos.plan.layout)
