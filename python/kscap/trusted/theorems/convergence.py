"""Convergence to a stable equilibrium, from a box that may be cut (docs/method/equilibria.md)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import ClassVar, cast

from kscap.errors import NotProved
from kscap.limits import MAX_EQUATION_LENGTH, MAX_INITIAL_PARTS, MAX_MODES
from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.batches import run_all
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.local_maps import TimeMap
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.frozen import Value, certified, members
from kscap.trusted.integration.boxes import UNCUT, each_part, parts_of
from kscap.trusted.integration.noise import folded
from kscap.trusted.integration.sets import Tail, as_state_set
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Table
from kscap.trusted.storage.deferred import exhaust
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import read_settings, settings_record
from kscap.trusted.theorems.equilibrium import Equilibrium, equilibrium
from kscap.trusted.theorems.wording import modes_table


class Arrival(Value):
    """The solutions from `part` are in `basin` at `time`. The constructor proves it or raises."""

    basin: Neighbourhood[TimeMap]
    part: Interval
    time: Fraction
    settings: Settings | None = None

    def __post_init__(self) -> None:
        map = self.basin.map
        states = as_state_set(folded(map.equation, self.part, self.basin.domain.tail))
        image = map.passage(states, self.time, settings=self.settings)
        arrival = image.coordinates(target_drift=map.frame.drift)
        what = f"the solution at time {exact_text(self.time)}"
        self.basin.require_contains(arrival, image.tail, what)


def initial_set(equation: Equation, initial: Interval | str) -> tuple[Interval, str | None]:
    """The modes, and the canonical text of a state that is given as text."""
    if not isinstance(initial, str):
        return initial, None
    state = equation.space.state(initial)
    return state.modes, state.text


def convergence(
    core: Neighbourhood[TimeMap],
    initial: Interval | str,
    cuts: Sequence[int],
    arrivals: Sequence[Arrival],
) -> Convergence:
    """Proves that every part of `initial` enters one set, which contracts to the fixed point."""
    initial, text = initial_set(core.map.equation, initial)
    parts = parts_of(initial, cuts)
    if len(arrivals) != len(parts):
        raise NotProved(f"{len(parts)} parts of the initial set have {len(arrivals)} arrivals")
    basin = arrivals[0].basin
    for part, arrival in zip(parts, arrivals, strict=True):
        if arrival.part != part or arrival.basin != basin:
            raise NotProved("an arrival is about another part of the initial set, or another basin")
    limit = equilibrium(core)
    basin.require_attracted()
    basin.require_holds_fixed_point(core, "the equilibrium")
    return certified(
        Convergence,
        **members(limit),
        initial=initial,
        _text=text,
        time=max(arrival.time for arrival in arrivals),
        _cuts=tuple(cuts),
        _arrivals=tuple(arrivals),
    )


class Convergence(Equilibrium):
    """A stable equilibrium, and the limit of every solution whose modes start in `initial`.

    By `time` each solution has entered a set that the flow contracts.
    """

    kind: ClassVar[str] = "convergence"

    initial: Interval
    time: Fraction
    _text: str | None
    _cuts: tuple[int, ...]
    _arrivals: tuple[Arrival, ...]

    @property
    def statement(self) -> str:
        label = self.equation.space.label
        modes = [
            f"{label(j)} = {lower!r}" if lower == upper else f"{label(j)} in [{lower!r}, {upper!r}]"
            for j, (lower, upper) in enumerate(self.initial.tolist())
            if lower or upper
        ]
        plain, others = self.equation.space.plain, " other" * bool(modes)
        start = f"all{others} {'modes' if plain else 'coordinates of that space'} 0"
        start = f"{', '.join(modes)} (as doubles) and {start}" if modes else start
        start = self._text or (f"{self.equation.unknowns[0]} = 0" if plain and not modes else start)
        return (
            f"{super().statement}\nEvery solution that starts at t = 0 with {start} exists for all "
            "t ≥ 0, and converges exponentially to this equilibrium as t → ∞, in every Sobolev "
            f"norm. By the time {exact_text(self.time)} it has entered a set that the flow over "
            f"the time {exact_text(self.core.map.duration)} takes into itself and contracts, in "
            "the norm max(‖r‖₂, ‖y‖∞) of the coordinates r in its frame and the later modes y."
        )

    def _tables(self) -> list[Table]:
        # A hypothesis must not be shown as larger than it is without saying so.
        title = "Enclosure of the given initial condition"
        start = modes_table(title, self.equation, self.initial, Tail(), len(self.initial))
        return [*super()._tables(), start]

    def bounds(self) -> Record:
        return super().bounds() | {"initial": self.initial.tolist(), "time": exact_text(self.time)}

    def data(self) -> Record:
        first = self._arrivals[0]
        start = {"state": self._text} if self._text else {"initial": self.initial.tolist()}
        own: Record = {"basin": first.basin.record(), **start}
        if len(self._arrivals) == 1 and first.settings is None:
            return super().data() | own | {"time": exact_text(self.time)}
        parts = [
            {"time": exact_text(one.time)}
            | ({"settings": settings_record(one.settings)} if one.settings else {})
            for one in self._arrivals
        ]
        return super().data() | own | {"cuts": list(self._cuts), "parts": parts}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[Convergence]:
        map, state = TimeMap.read(equation, data["map"]), data.get("state")
        initial = state.text(MAX_EQUATION_LENGTH) if state else data["initial"].intervals(None)
        cuts, nodes = [UNCUT], cast(Sequence[Node], [data])
        if listed := data.get("cuts"):
            cuts = [cut.integer(UNCUT, MAX_MODES) for cut in listed.entries(2 * MAX_INITIAL_PARTS)]
            nodes = data["parts"].entries(cuts.count(UNCUT), least=cuts.count(UNCUT))
        box = initial_set(equation, initial)[0]
        exhaust(zip(each_part(box, cuts), (_read_run(node) for node in nodes), strict=True))
        sets = Neighbourhood.read_core(map, data["core"]), Neighbourhood.read(map, data["basin"])

        def prove() -> Convergence:
            core, basin = (one() for one in sets)
            basin.require_attracted()  # before the longer work on the parts
            basin.require_holds_fixed_point(core, "the equilibrium")
            parts = zip(each_part(box, cuts), nodes, strict=True)
            arrivals = run_all(workers, "Parts", partial(_arrive, basin), parts, len(nodes))
            return convergence(core, initial, cuts, arrivals)

        return prove


def _arrive(basin: Neighbourhood[TimeMap], task: tuple[Interval, Node]) -> Arrival:
    return Arrival(basin, task[0], *_read_run(task[1]))


def _read_run(node: Node) -> tuple[Fraction, Settings | None]:
    settings = node.get("settings")
    return node["time"].exact(), read_settings(settings) if settings else None
