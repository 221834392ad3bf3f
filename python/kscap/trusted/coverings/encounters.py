"""Which sets a solution may meet between its visits ("Encounters" in symbolic-dynamics.md)."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from kscap import _core
from kscap.errors import NotProved
from kscap.trusted.arithmetic.interval import Interval, native_ends
from kscap.trusted.coverings.graph import Graph
from kscap.trusted.coverings.plan import Arrow, Timing, closing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Number
from kscap.trusted.frozen import read_only
from kscap.trusted.integration.maps import flow
from kscap.trusted.integration.results import Image
from kscap.trusted.integration.sets import StateSet
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import heartbeat

if TYPE_CHECKING:
    from kscap.trusted.coverings.moving import Flight

MAX_RECORDED = 1_000_000  # steps times modes
TOLERANCE = 1e-11  # a looser one lets long passages grow wider than the gaps between boxes


@dataclass(frozen=True)
class Passage:
    """The coded solutions on their way along one relation, and the boxes that they are to avoid.

    Each row of `obstacles` is a box of leading modes. A box marked `at_source` is ignored up to the
    time `guard`, and one marked `at_target` during `window`: then the solution meets that set's
    section only at its own visit. If `window` is an exact time, the equation is periodic in t, and
    only the whole periods before that time count. For sets that move, all times and boxes count.

    `paths` are images of sets that cover `start`. If their paths are clear, nothing is integrated.
    """

    equation: Equation
    start: StateSet | Flight
    duration: float
    obstacles: Interval
    at_source: NDArray[np.bool_]
    at_target: NDArray[np.bool_]
    guard: float
    window: Timing
    settings: Settings
    paths: tuple[Image, ...] = ()

    def is_clear(self) -> bool:
        """True if every box is avoided. False decides nothing."""
        if not isinstance(self.start, StateSet):
            return self.start.misses(self.obstacles, self.settings)
        if isinstance(self.window, Number):
            return self._is_clear_at_periods(self.start, self.window)
        if self.paths and all(self._misses(image, self.window) for image in self.paths):
            return True
        modes = self.obstacles.shape[1]
        try:
            image = flow(
                self.equation,
                self.start,
                Fraction(self.duration * (1 + 1e-9)),
                settings=self.settings,
                progress=heartbeat,
                _recorded=(modes, MAX_RECORDED // modes),
            )
        except NotProved:
            return False
        return self._misses(image, self.window)

    def _misses(self, image: Image, window: tuple[float, float]) -> bool:
        guards = np.where(self.at_source, self.guard, -1.0)
        excused = np.column_stack([guards, np.where(self.at_target[:, None], window, (1.0, 0.0))])
        boxes, path = native_ends(self.obstacles), image._path
        return path is not None and _core.misses(path, self.duration, boxes, excused)

    def _is_clear_at_periods(self, start: StateSet, time: Number) -> bool:
        period, (lower, upper) = self.equation.period, native_ends(self.obstacles)
        if period is None:
            return False
        run = partial(flow, self.equation, start, settings=self.settings, progress=heartbeat)
        state = start.centre + start.frame @ start.box
        for count in range(round(float(time) / float(period))):
            try:
                state = run(period * count).state.modes if count else state
            except NotProved:
                return False
            seen = state[: lower.shape[1]]
            apart = ((seen.upper < lower) | (seen.lower > upper)).any(axis=1)
            if not (apart | (self.at_source & (count == 0))).all():
                return False
        return True


class Passages:
    """Makes the passages of a graph in which every set has a relation into it."""

    def __init__(self, graph: Graph, settings: Settings | None) -> None:
        self._graph, self._settings = graph, settings or Settings()
        if self._settings.tolerance is None:
            self._settings = replace(self._settings, tolerance=TOLERANCE)
        modes = min(hset.modes for hset in graph.hsets.values())
        self.sources = read_only(np.array([source for source, _ in graph.departures]))
        self.boxes = Interval(
            [
                graph.hsets[source].enclosure(box)[:modes]
                for (source, _), box in graph.departures.items()
            ]
        )

    def along(self, arrow: Arrow, avoided: Collection[str]) -> Passage:
        """The passage along `arrow`, which is to avoid the departure boxes of the named sets."""
        relation = self._graph.coverings[arrow]
        chosen = np.isin(self.sources, list(avoided))
        guard = min(
            (closing(earlier.window) - earlier.return_time).lower
            for earlier in self._graph.coverings.values()
            if earlier.target.name == arrow[0]
        )
        source, part = relation.source, self._graph.departures[arrow]
        start: StateSet | Flight = source.states(part)
        if source.moves:
            from kscap.trusted.coverings import moving

            start = moving.Flight(relation.equation, source, part, relation.window)
        return Passage(
            equation=relation.equation,
            start=start,
            duration=relation.return_time.upper,
            obstacles=self.boxes[chosen],
            at_source=self.sources[chosen] == arrow[0],
            at_target=self.sources[chosen] == arrow[1],
            guard=guard,
            window=relation.window,
            settings=self._settings,
            paths=relation.images,
        )
