"""The data that a search proposes for one piece of a branch (docs/method/branches.md, "Tubes")."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import field
from fractions import Fraction

import numpy as np

from kscap.errors import BadInput
from kscap.limits import (
    MAX_CURVE_DEGREE,
    MAX_EQUATION_LENGTH,
    MAX_MAGNITUDE,
    MAX_MODES,
    MAX_PIECES,
    MAX_SYMMETRIES,
    MAX_TIME,
)
from kscap.trusted.arithmetic.exact import exact, exact_text
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.branches.models import Cell, Model
from kscap.trusted.equations.calculus import replaced
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Number, number, ranging
from kscap.trusted.equations.wording import parameter_ends
from kscap.trusted.fixed_points.local_maps import require_autonomous
from kscap.trusted.fixed_points.return_maps import forcing_period
from kscap.trusted.frozen import Value, cached
from kscap.trusted.integration.checks import checked_doubles, checked_float, checked_integer
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings
from kscap.trusted.spaces.symmetry import Symmetry
from kscap.trusted.storage.deferred import Records
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import read_settings, read_tail, settings_record, tail_record


class Tube(Value):
    """For each s in [-1, 1], the states within `radius` of `centre` in each mode, with `tail`.

    `parameter`, `centre` and `speed` are Chebyshev series in s. The parameter is within `leeway`
    of its series. The map is the flow for a time within `slack` of `duration`/`speed`, and then
    the `symmetry`. If the equation depends on t, `duration` counts its periods.

    A fixed point is sought among the functions with the symmetries of `subspace` that are
    `constant` in space if so set. On an autonomous orbit, mode `section` is that of the centre.
    """

    equation: Equation
    orbit: bool
    parameter: tuple[Fraction, ...]
    centre: Floats
    radius: float
    tail: Tail
    duration: Fraction
    speed: Floats = field(default_factory=lambda: np.ones(1))
    slack: float = 0.0
    leeway: float = 0.0
    symmetry: Symmetry | None = None
    subspace: tuple[str, ...] = ()
    constant: bool = False
    section: int | None = None
    settings: Settings | None = None

    def __post_init__(self) -> None:
        equation = self.equation
        if equation.parameter is None:
            raise BadInput('a branch needs a range of a parameter, such as ν = "0.125:0.129"')
        self.orbit, self.constant = bool(self.orbit), bool(self.constant)
        self.parameter = tuple(_rational(term, "the parameter") for term in self.parameter)
        self.duration = _rational(self.duration, "the duration")
        self.centre = checked_doubles(self.centre, "the centre", None, None)
        self.speed = checked_doubles(self.speed, "the speed", None)
        for series in self.parameter, self.centre, self.speed:
            checked_integer(len(series) - 1, "the degree of a series", 0, MAX_CURVE_DEGREE)
        if not self.modes or equation.space.whole(self.modes) != self.modes:
            raise BadInput("the centre's modes must end with a whole wavenumber")
        self.radius = checked_float(self.radius, "the radius", 1e-100, MAX_MAGNITUDE)
        self.leeway = checked_float(self.leeway, "the leeway", 0, MAX_MAGNITUDE)
        self.slack = checked_float(self.slack, "the slack", 0, MAX_TIME)
        lower, upper = parameter_ends(equation)
        allowed = Interval.around(Interval(lower, upper), (upper - lower) / 4)
        if not allowed.contains(reach := Interval.around(self.curve.tight_hull(), self.leeway)):
            raise BadInput("the tube's parameter leaves the equation's range")
        assert equation.carried is not None
        atom, ends = equation.carried.atom, (Fraction(reach.lower), Fraction(reach.upper))
        for length in equation.space.lengths:
            if not replaced(length, {atom: ranging(atom.name, ends)}).bounds()[0] > 0:
                raise BadInput("the length must be positive on the whole tube")
        restricted = self._restricted
        if self.symmetry is not None:
            self.symmetry = equation.symmetry(self.symmetry)
            restricted.symmetry(Symmetry(restricted.space, self.symmetry.motion))
            self.symmetry.permutation(self.modes)  # any other would not keep the tail
        if self.subspace and any(one.name.startswith("mean of") for one in equation.ranges):
            raise BadInput("a symmetry is not known to keep means that are given as ranges")
        if self.section is not None:
            self.section = checked_integer(self.section, "the section's mode", 0, self.modes - 1)
        self._check_time()
        if self.constant and not self.zero and not _keeps_constants(equation):
            names = equation.space.variable_names
            raise BadInput(f"the equation does not keep the functions that are constant in {names}")

    @property
    def modes(self) -> int:
        """The number of explicit modes."""
        return int(self.centre.shape[1])

    @property
    def laps(self) -> int:
        """How often the map is applied in a period."""
        return self.symmetry.order if self.symmetry else 1

    @property
    def zero(self) -> bool:
        """Whether the subspace shrinks to 0: the centre is that constant, and it is a solution."""
        unforced = all(term.factors for term in self.equation.enclosed.terms)
        return self.constant and unforced and not self.centre.any()

    @property
    def curve(self) -> Model:
        """p(s)."""
        return Model(Interval(self.parameter))

    @property
    def length(self) -> Number:
        """The time that the map takes at the speed 1."""
        unit = number(1) if self.equation.autonomous else forcing_period(self.equation)
        return unit * self.duration

    def end(self, side: int) -> Fraction:
        """p(s) at s = `side`, which is ±1."""
        return sum((term * side**i for i, term in enumerate(self.parameter)), Fraction(0))

    def time(self, cell: Cell) -> Interval:
        """Encloses the time that the map takes on a cell, without the slack."""
        return self.length.interval() / Model.of(self.speed).on(cell).hull()

    @cached
    def symmetries(self) -> tuple[str, ...]:
        """What `subspace` adds to the space, in full: its texts may leave out unknowns."""
        space, small = self.equation.space, self._restricted.space
        return tuple(text for text in small.symmetries if text not in space.symmetries)

    @cached
    def projection(self) -> Floats:
        """Projects onto the subspace. Each row has at most one entry, ±1, at its own wavenumber."""
        space, small = self.equation.space, self._restricted.space
        places = {one[0][:4]: j for j, one in enumerate(space.table(self.modes).coordinates())}
        matrix = np.zeros((self.modes, self.modes))
        last = -1 if self.zero else 0 if self.constant else space.wavenumber(self.modes - 1)
        for entries in small.table(small.size(last)).coordinates():
            rows = [(places[entry[:4]], entry[4]) for entry in entries if entry[:4] in places]
            for row, sign in rows:
                matrix[row, rows[0][0]] = sign * rows[0][1]
        return matrix

    def record(self) -> Record:
        options = {
            "speed": self.slack and self.speed.tolist(),
            "slack": self.slack,
            "leeway": self.leeway,
            "symmetry": self.symmetry and self.symmetry.text,
            "subspace": list(self.subspace),
        }
        return {
            "solutions": _KINDS[self.orbit],
            "parameter": [*map(exact_text, self.parameter)],
            "centre": self.centre.tolist(),
            "radius": self.radius,
            "tail": tail_record(self.tail),
            "duration": exact_text(self.duration),
            **{key: value for key, value in options.items() if value},
            "functions": _FUNCTIONS[self.constant],
            "section": self.section,
            "settings": settings_record(self.settings),
        }

    @classmethod
    def read(cls, equation: Equation, node: Node) -> Tube:
        keys = "speed", "slack", "leeway", "symmetry", "subspace", "section"
        speed, slack, leeway, symmetry, subspace, section = map(node.get, keys)
        texts = subspace.entries(MAX_SYMMETRIES) if subspace else []
        node["centre"].entries(MAX_CURVE_DEGREE + 1)
        with node.blamed():
            return cls(
                equation,
                node["solutions"].choice(_KINDS) == _KINDS[True],
                tuple(term.exact() for term in node["parameter"].entries(MAX_CURVE_DEGREE + 1)),
                node["centre"].floats(None, None),
                node["radius"].number(),
                read_tail(node["tail"]),
                node["duration"].exact(),
                speed.floats(None) if speed else np.ones(1),
                slack.number() if slack else 0.0,
                leeway.number() if leeway else 0.0,
                equation.symmetry(symmetry.text(MAX_EQUATION_LENGTH)) if symmetry else None,
                tuple(text.text(MAX_EQUATION_LENGTH) for text in texts),
                node["functions"].choice(_FUNCTIONS) == _FUNCTIONS[True],
                section.integer(0, MAX_MODES) if section else None,
                read_settings(node["settings"]),
            )

    @cached
    def _restricted(self) -> Equation:
        return self.equation.restricted(*self.subspace)

    def _check_time(self) -> None:
        if not self.orbit:
            require_autonomous(self.equation, "an equilibrium")
        if not (self.orbit and self.equation.autonomous):
            if self.slack or self.symmetry or self.section is not None or [*self.speed] != [1]:
                raise BadInput("only an autonomous orbit has a slack, speed, symmetry or section")
        elif not self.slack:
            raise BadInput("the period of an autonomous orbit is unknown, so it needs a slack")
        if not self.equation.autonomous and (self.duration % 1 or self.length.ranges()):
            raise BadInput("a forced orbit needs a whole number of periods, which have no range")
        if not (0 < self.duration <= MAX_TIME and Model.of(self.speed).hull().lower > 0):
            raise BadInput(f"the duration and the speed must be positive, and at most {MAX_TIME}")


def read_tubes(equation: Equation, node: Node, share: float = 1) -> Sequence[Tube]:
    def read(one: Node) -> Later[Tube]:
        tube = Tube.read(equation, one)
        return lambda: tube

    return Records(read, node.entries(MAX_PIECES, least=1), share)


_KINDS = "equilibria", "periodic-orbits"
_FUNCTIONS = "all", "constant"


def _rational(value: object, name: str) -> Fraction:
    """A double stands for its binary value."""
    if isinstance(value, float):
        return Fraction(checked_float(value, name, -MAX_MAGNITUDE, MAX_MAGNITUDE))
    return exact(value, name)  # type: ignore[arg-type]


def _keeps_constants(equation: Equation) -> bool:
    """Whether each term with a wave has a factor that is zero on the constant functions."""
    present = {entry[0] for entries in equation.space.layout.origin for entry in entries}
    return all(
        not any(term.wave) or any(jx or jy or c not in present for c, jx, jy, _ in term.factors)
        for term in equation.enclosed.terms
    )
