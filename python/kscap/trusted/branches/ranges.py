"""Theorems for every parameter of a range, from pieces (docs/method/branches.md, "Ranges")."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.batches import run_all
from kscap.trusted.branches.attraction import FINE, attraction
from kscap.trusted.branches.joins import require_joined
from kscap.trusted.branches.models import Cell, Model
from kscap.trusted.branches.multipliers import in_eigenframe
from kscap.trusted.branches.periods import misses
from kscap.trusted.branches.pieces import Piece, on_cells, piece
from kscap.trusted.branches.runs import Run
from kscap.trusted.branches.tubes import Tube, read_tubes
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import parameter_ends, parameter_name
from kscap.trusted.fixed_points.spectrum import Spectrum
from kscap.trusted.frozen import certified
from kscap.trusted.integration.sets import Enclosure, common_enclosure
from kscap.trusted.parallel import Workers
from kscap.trusted.spaces.symmetry import Symmetry
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.attracting_orbit import AttractingOrbit
from kscap.trusted.theorems.equilibrium import Equilibrium


def attracting_curve(run: Run) -> AttractingCurve:
    """Proves an attracting orbit for every parameter in the range of the tube's equation."""
    tube = run.tube
    pinned = tube.section is not None and not tube.centre[1:, tube.section].any()
    if not tube.orbit or tube.subspace or tube.constant or pinned != tube.equation.autonomous:
        raise BadInput("an attracting orbit needs a tube of the whole space, with a fixed section")
    _require_tiled([tube])
    proved = piece(run)
    require_index(proved, 0)
    if not proved.least_period and (tube.equation.autonomous or tube.duration > 1):
        raise NotProved("the period is not shown to be the least")
    if tube.section is not None and not run.velocity[tube.section].tight_hull().lower > 0:
        raise NotProved("the orbit is not shown to cross its section upward")
    found, whole = on_cells(tube, partial(attraction, run, proved.error)), proved.whole
    assert whole.period is not None
    return certified(
        AttractingCurve,
        equation=tube.equation,
        point=whole.point,
        tail=whole.tail,
        period=whole.period,
        least_period=proved.least_period,
        symmetric=_half_shifted(run, proved),
        unstable_directions=0,
        multiplier_modulus=reduce(Interval.hull, (one.modulus for one in found)) ** tube.laps,
        core=proved,
        contraction=max(one.contraction for one in found),
        basin_radius=min(one.radius for one in found),
        basin=proved,
    )


def require_index(proved: Piece, count: int | None = None) -> int:
    """The one number of unstable directions of a hyperbolic piece, which must be `count`."""
    name = parameter_name(proved.tube.equation)
    for found in proved.bifurcations:
        raise NotProved(f"there is a bifurcation ({found.kind}) with {name} in {found.parameter}")
    for *_, parameter, own in proved.stretches:
        if own is None or count not in (None, own):
            fault = "hyperbolic" if own is None else f"of index {count}: it has the index {own}"
            raise NotProved(f"for {name} in {parameter} the solution is not shown to be {fault}")
    return proved.stretches[0].unstable_directions or 0


class AttractingCurve(AttractingOrbit):
    """An `AttractingOrbit` for a range, from one piece of a branch."""

    core: Piece  # type: ignore[assignment]
    basin: Piece  # type: ignore[assignment]

    @property
    def section(self) -> str:
        if (index := self.core.tube.section) is None:
            return "t = 0"
        mode, level = self.equation.space.label(index), self.core.tube.centre[0, index]
        return f"{mode} = {exact_text(Fraction(level))}, {mode}' > 0"

    @property
    def basin_contraction(self) -> float:
        return self.contraction

    @property
    def _closing(self) -> tuple[Symmetry | None, int]:
        return self.core.tube.symmetry, int(self.core.tube.duration)

    def data(self) -> Record:
        return {"tube": self.core.tube.record()}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[AttractingCurve]:
        tube = Tube.read(equation, data["tube"])
        return lambda: attracting_curve(Run(tube))


class RestingPiece(NamedTuple):
    """Hyperbolic equilibria of one index, with the largest real part of their eigenvalues."""

    piece: Piece
    growth_rate: Interval


def resting_piece(run: Run) -> RestingPiece:
    """Proves a piece of equilibria that are all hyperbolic."""

    def radius(cell: Cell) -> Interval:
        modulus = Spectrum.of(*in_eigenframe(run, cell)).radius()
        if not modulus.lower > (0.97 * modulus.upper if cell[1] - cell[0] > FINE else 0):
            raise NotProved(f"the time map's leading eigenvalue has its modulus in {modulus}")
        return modulus

    if run.tube.orbit:
        raise BadInput("the tube is one of orbits, not of equilibria")
    require_index(proved := piece(run))
    modulus = reduce(Interval.hull, on_cells(run.tube, radius))
    return RestingPiece(proved, modulus.log() / run.tube.duration)


def equilibrium_curve(parts: Sequence[RestingPiece]) -> EquilibriumCurve:
    """Proves that the pieces, in increasing order, cover their equation's range and join."""
    pieces = tuple(part.piece for part in parts)
    _require_tiled([one.tube for one in pieces])
    count, equation = require_index(pieces[0]), pieces[0].tube.equation
    for first, second in pairwise(pieces):
        require_joined(first, second)
        require_index(second, count)
    wholes = [one.whole for one in pieces]
    states = common_enclosure(equation.space, [Enclosure(one.point, one.tail) for one in wholes])
    rate = reduce(Interval.hull, (part.growth_rate for part in parts))
    return certified(EquilibriumCurve, equation, states.modes, states.tail, pieces, count, rate)


class EquilibriumCurve(Equilibrium):
    """An `Equilibrium` for a range, from joined pieces of a branch."""

    core: tuple[Piece, ...]  # type: ignore[assignment]

    @property
    def statement(self) -> str:
        return f"{super().statement} It depends continuously on {parameter_name(self.equation)}."

    def data(self) -> Record:
        return {"tubes": [one.tube.record() for one in self.core]}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[EquilibriumCurve]:
        _require_tiled(tubes := read_tubes(equation, data["tubes"]))
        return lambda: equilibrium_curve(run_all(workers, "Pieces", _resting, tubes, len(tubes)))


def _resting(tube: Tube) -> RestingPiece:
    return resting_piece(Run(tube))


def _require_tiled(tubes: Sequence[Tube]) -> None:
    """Proves that the tubes are graphs over consecutive parts of their equation's whole range."""
    reached, upper = parameter_ends(tubes[0].equation)
    for tube in tubes:
        if tube.equation != tubes[0].equation or tube.leeway or len(tube.parameter) != 2:
            raise BadInput("the tubes of a range must be straight graphs over its parameter")
        if not reached == tube.end(-1) < tube.end(1):
            raise NotProved(f"no piece starts at the parameter {exact_text(reached)}")
        reached = tube.end(1)
    if reached != upper:
        raise NotProved(f"the pieces end at {exact_text(reached)}, not at {exact_text(upper)}")


def _half_shifted(run: Run, proved: Piece) -> bool | None:
    """Whether half the least period shifts each orbit by half the period in x, if that is known."""
    tube, half = run.tube, Fraction(1, 2)
    if not tube.equation.autonomous or tube.equation.space.dimension > 1:
        return None
    if tube.laps == 2 and tube.symmetry == tube.equation.half_shift:
        return True
    signs = np.where(tube.equation.space.wavenumbers(tube.modes) % 2, -1.0, 1.0)
    shifted = (Model.of(tube.centre) + proved.error[: tube.modes]) * signs
    return False if misses(run, shifted, half, half) else None
