"""Periodic orbits that differ up to symmetry (docs/method/periodic-orbits.md)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import ClassVar

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_CYCLES, MAX_TIME
from kscap.trusted.batches import run_all
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Cell, Table
from kscap.trusted.storage.deferred import exhaust
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.periodic_orbit import PeriodicOrbit
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.wording import counted, space_sentence


def differ(one: PeriodicOrbit, other: PeriodicOrbit) -> bool:
    """Whether two orbits of one equation are proved to differ in what every symmetry keeps."""
    return (
        not one.period.overlaps(other.period)
        or one.unstable_directions != other.unstable_directions
        or not one.multiplier_modulus.overlaps(other.multiplier_modulus)
    )


def distinct_cycles(
    orbits: Sequence[PeriodicOrbit], unproved: Sequence[tuple[float, str]] = ()
) -> Cycles:
    """Proves that no two of `orbits` are one up to symmetry. `unproved` is only passed on."""
    if not orbits or any(one.equation != orbits[0].equation for one in orbits):
        raise BadInput("cycles are one or more periodic orbits of one equation")
    for (i, one), (j, other) in combinations(enumerate(orbits, 1), 2):
        if not differ(one, other):
            raise NotProved(
                f"orbits {i} and {j} are not shown to differ up to symmetry: their periods "
                f"{one.period} and {other.period} overlap, and their multipliers agree"
            )
    return certified(Cycles, orbits[0].equation, tuple(orbits), tuple(unproved))


class Cycles(Proof):
    """Periodic `orbits` of which no symmetry maps one to another. There may be more.

    `unproved` is no part of the theorem. It has the approximate period of each further orbit that
    the search found, and the reason why that is left out.
    """

    kind: ClassVar[str] = "cycles"

    orbits: tuple[PeriodicOrbit, ...]
    unproved: tuple[tuple[float, str], ...]

    @property
    def statement(self) -> str:
        equation = self.equation
        period = "The periods are the least ones."
        if not equation.autonomous:
            period = "Each period is the least multiple of the equation's that the solution has."
        neutral = ["shifts in t"] * equation.autonomous
        neutral += ["shifts in x"] * (equation.autonomous and equation.translation_invariant)
        apart = f", apart from those that {' and '.join(neutral)} give" * bool(neutral)
        return (
            f"{for_every_choice(equation)} a list of {counted(len(self.orbits), 'periodic orbit')} "
            f"with the bounds below. {period} No Floquet multiplier is on the unit circle{apart}. "
            "No shift in t, and no symmetry of the equation that keeps its space, maps one of "
            "these orbits to another.\n"
            f"It is not claimed that the list is complete. {space_sentence(equation)}"
        )

    def _tables(self) -> list[Table]:
        rows: list[list[Cell]] = [
            [str(number), one.period, one.unstable_directions, one.multiplier_modulus]
            for number, one in enumerate(self.orbits, 1)
        ]
        header = ["Orbit", "Period", "Unstable directions", "Largest multiplier, modulus"]
        others = [[f"period about {period:.7g}", reason] for period, reason in self.unproved]
        title = "Found in floating point, and not proved"
        return [Table("Orbits", rows, header)] + [Table(title, others)] * bool(others)

    def summary(self) -> Record:
        return super().summary() | {
            "theorems": [one.summary() for one in self.orbits],
            "unproved": [{"period": period, "reason": reason} for period, reason in self.unproved],
        }

    def bounds(self) -> Record:
        return {"theorems": [one.bounds() for one in self.orbits]}

    def data(self) -> Record:
        periods = [period for period, _ in self.unproved]
        return {"orbits": [one.data() for one in self.orbits], "unproved": periods}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[Cycles]:
        periods = [one.number(0, 2 * MAX_TIME) for one in data["unproved"].entries(4 * MAX_CYCLES)]
        nodes = data["orbits"].entries(MAX_CYCLES, least=1)
        exhaust(PeriodicOrbit.prepare(equation, node, workers) for node in nodes)
        noted, prove = (
            [(one, "noted in the certificate") for one in periods],
            partial(_orbit, equation),
        )
        return lambda: distinct_cycles(run_all(workers, "orbits", prove, nodes), noted)


def _orbit(equation: Equation, node: Node) -> PeriodicOrbit:
    return PeriodicOrbit.prepare(equation, node, Workers(1))()
