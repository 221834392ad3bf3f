"""The functions among which an equation is solved, and what the entries of their vectors mean."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kscap import _core
from kscap.errors import BadInput
from kscap.limits import MAX_LINE_MODES, MAX_MODES
from kscap.trusted.arithmetic.interval import Floats, Interval, IntervalLike, circle
from kscap.trusted.equations.calculus import replaced
from kscap.trusted.equations.numbers import PI, UNIT, ZERO, Atom, Number, symbol
from kscap.trusted.frozen import Value, cached
from kscap.trusted.integration.checks import checked_integer
from kscap.trusted.spaces import functions, wording
from kscap.trusted.spaces.layout import Layout, Table, layout_of, owners, period_of
from kscap.trusted.spaces.matrices import Matrix
from kscap.trusted.spaces.motions import Motion

if TYPE_CHECKING:
    from kscap.trusted.equations.evaluation import Evaluator
    from kscap.trusted.integration.sets import Tail
    from kscap.trusted.spaces.states import State
    from kscap.trusted.syntax.reading import Statement

LENGTH_NAMES = ("L",), ("Lx", "Ly")
"""What a text calls the lengths, in one dimension and in two."""

_MOST_ENTRIES = 1_000_000
_SPARE = 1, 6  # the wavenumbers past the limit that the engine needs, by dimension


class Space(Value):
    """Components × wavevectors, modulo the group of the boundary condition and the symmetries.

    Each equation has one, as `space`. A vector of modes lists the coordinates by wavenumber.
    `motions` are the imposed symmetries, `fixed` has each component's fixed mean or None, and
    `variables` is the S of u = S·w + those means. `auxiliary` names each auxiliary function, and
    says whether its operator is singular. The members in docs/equations.md are public.
    """

    unknowns: tuple[str, ...]
    is_complex: tuple[bool, ...]
    boundary: str
    lengths: tuple[Number, ...]
    motions: tuple[Motion, ...] = ()
    fixed: tuple[Number | None, ...] = ()
    variables: Matrix = ()
    auxiliary: tuple[tuple[str, bool], ...] = ()

    def __post_init__(self) -> None:
        for motion in self.motions:
            self.check_fits(motion)
            self._check_means(motion, imposed=True)

    @property
    def dimension(self) -> int:
        """1 on an interval, and 2 on a rectangle."""
        return len(self.lengths)

    @property
    def limit(self) -> int:
        """The most explicit modes that a vector may have."""
        return MAX_MODES if self.dimension > 1 else MAX_LINE_MODES

    @property
    def length(self) -> Number:
        """The L of the domain (0, L), or the Lx of a rectangle."""
        return self.lengths[0]

    @property
    def length_text(self) -> str:
        return ", ".join(map(str, self.lengths))

    @property
    def variable_names(self) -> str:
        return "x and y" if self.dimension > 1 else "x"

    @cached
    def periods(self) -> tuple[Number, ...]:
        """The period in each variable: its length, or twice that for odd and even extensions."""
        return tuple(period_of(self.boundary, length) for length in self.lengths)

    @property
    def period(self) -> Number:
        """The period in x."""
        return self.periods[0]

    @property
    def square(self) -> bool:
        return self.lengths[1:] == self.lengths[:1]

    @property
    def symmetries(self) -> tuple[str, ...]:
        """The symmetries to which the functions are restricted, beyond the boundary's."""
        return tuple(wording.motion_text(motion, self) for motion in self.motions)

    @property
    def means(self) -> dict[str, Number]:
        """The means that are fixed."""
        return self._joined(self.fixed)

    @cached
    def plain(self) -> bool:
        """Whether this is the sine or the cosine basis of one real unknown."""
        whole = self.is_complex == (False,) and not (self.motions or self.fixed or self.variables)
        basis = self.boundary != "periodic" and self.lengths == (PI,)
        return whole and basis and not self.auxiliary

    @property
    def shiftable(self) -> bool:
        """Whether the space has one dimension, and every shift keeps it."""
        return self.dimension == 1 and all(motion.direction > 0 for motion in self._group)

    @property
    def description(self) -> str:
        """The functions, in words for a statement."""
        return wording.description(self)

    @property
    def formula(self) -> str:
        """The functions in terms of their modes."""
        return wording.formula(self)

    def wavenumbers(self, count: int) -> NDArray[np.int64]:
        """The wavenumber of each of the first entries: the length of its wavevector, rounded up."""
        return self.table(count).wavenumbers.copy()

    def wavevectors(self, count: int) -> NDArray[np.int64]:
        """Their numbers of waves per period, with one column for each dimension."""
        return self.table(count).firsts[:, 3 : 3 + self.dimension].copy()

    def wavenumber(self, index: int) -> int:
        """The wavenumber of one entry."""
        return int(self._up_to(index).wavenumbers[-1])

    def components(self, count: int) -> NDArray[np.int64]:
        """The first real component that each entry belongs to."""
        return self.table(count).firsts[:, 1].copy()

    def size(self, wavenumber: int) -> int:
        """The number of entries up to and with that wavenumber."""
        return self.layout.size(checked_integer(wavenumber, "a wavenumber", -1, _MOST_ENTRIES))

    def whole(self, count: int) -> int:
        """The least length from `count` on that splits no wavenumber."""
        return self.size(self.wavenumber(count - 1)) if count else 0

    def label(self, index: int) -> str:
        """The name of an entry, as `formula` has it."""
        return wording.label(self, *self._up_to(index).firsts[-1, 1:5].tolist())

    def number(self, value: object, role: str = "the number") -> Number:
        """An exact number, or the value of text such as "L/3"."""
        return self.scope().constant(value, role)

    def point(self, value: object, role: str = "the point") -> tuple[Number, ...]:
        """The exact coordinates of a point. On a rectangle it is a pair, or text like "0, pi"."""
        from kscap.trusted.equations.evaluation import listed

        parts = listed(value) if self.dimension > 1 else [value]
        if len(parts) != self.dimension:
            raise BadInput(f"{role} needs two coordinates X,Y on a rectangle, not {value!r:.40}")
        return tuple(self.number(part, role) for part in parts)

    def state(self, text: object, parameters: Mapping[str, object] | None = None) -> State:
        """The state that text such as "u = 0.5 + cos(x); v = 0" spells, with these parameters."""
        from kscap.trusted.spaces.states import read_state  # the parser is slow to import

        return read_state(self, text, parameters)

    def means_of(self, modes: Interval) -> dict[str, Number]:
        """The mean of each unknown of a vector, or a narrow range about it."""
        return self._joined(functions.means_of(self, modes))

    def values(self, modes: IntervalLike, tail: Tail | None, x: object) -> dict[str, Interval]:
        """Encloses each real unknown, and "Re u" and "Im u" of the others, at an exact point."""
        return functions.values(self, Interval(modes), tail, self.point(x))

    def distance(self, modes: IntervalLike, tail: Tail | None, target: Any) -> dict[str, float]:
        """Bounds sup |u - p| for each unknown, where p is text or a vector of modes."""
        return functions.distance(self, Interval(modes), tail, target)

    def sample(
        self, modes: ArrayLike, x: ArrayLike, y: ArrayLike | None = None
    ) -> dict[str, Floats]:
        """Approximates the functions of vectors along the last axis on a grid. Not rigorous.

        On a rectangle the last two axes of a result are those of `x` and `y`.
        """
        from kscap.aids.approximations import sample

        return sample(self, modes, x, y)

    def convert(self, modes: Any, other: Space) -> Any:
        """The same function's vector in another space. What that space lacks is dropped."""
        return functions.converted(self, modes, other)

    def generator(self, count: int) -> Interval:
        """Encloses the matrix of ∂/∂x on the first entries."""
        rates = (PI * 2 / self.period).interval() * self.wavenumbers(count)
        return rates * functions.quarter_turn(self, count)

    def shift(self, distance: object, count: int) -> Interval:
        """Encloses the matrix of u → u(· + distance) on the first entries."""
        if isinstance(distance, Interval):
            return self.rotation(distance / self.period.interval(), count)
        return self.rotation((self.number(distance, "a shift") / self.period).interval(), count)

    def rotation(self, turns: IntervalLike, count: int) -> Interval:
        """The same for a shift by that fraction of the period."""
        cosines, sines = circle(Interval(turns) * self.wavenumbers(count))
        return cosines * np.eye(count) + sines * functions.quarter_turn(self, count)

    def same_entries(self, other: Space) -> bool:
        """Whether vectors mean the same in both, up to the length and the fixed means."""
        mine, theirs = ((s.is_complex, s.layout, s.variables) for s in (self, other))
        return mine == theirs

    def restricted(self, motions: Sequence[Motion]) -> Space:
        """The subspace that the motions fix. It keeps those that say something new."""
        space = self.unrestricted()
        for motion in sorted({*self.motions, *motions}):
            smaller = replace(space, motions=(*space.motions, motion))
            space = smaller if smaller._free_layout != space._free_layout else space
        return space

    def unrestricted(self) -> Space:
        return replace(self, motions=())

    def with_means(self, means: tuple[Number | None, ...]) -> Space:
        return replace(self, fixed=means)

    def with_values(self, values: Mapping[Atom, Number]) -> Space:
        """The space with numbers or other ranges put in for some ranges."""
        means = tuple(mean and replaced(mean, values) for mean in self.fixed)
        return replace(
            self, lengths=tuple(replaced(one, values) for one in self.lengths), fixed=means
        )

    def __repr__(self) -> str:
        return f"<Space of {self.description}>"

    @cached
    def _group(self) -> tuple[Motion, ...]:
        """Generators of the group, acting on the space's variables."""
        sign = {"dirichlet": -1, "neumann": 1}.get(self.boundary)
        images = tuple((c, sign or 1) for c in range(len(owners(self.is_complex))))
        mirrors = [Motion(-1, Fraction(0), images), Motion(1, Fraction(0), images, -1)]
        return (
            *mirrors[: self.dimension if sign else 0],
            *(motion.in_variables(self.variables) for motion in self.motions),
        )

    @cached
    def _free_layout(self) -> Layout:
        return layout_of(len(owners(self.is_complex)), self._group, self.dimension)

    @cached
    def layout(self) -> Layout:
        fixed = {c for c, mean in enumerate(self.fixed) if mean is not None}
        origin = [entries for entries in self._free_layout.origin if entries[0][0] not in fixed]
        return self._free_layout._replace(origin=tuple(origin))

    def check_fits(self, motion: Motion) -> None:
        """Raises `BadInput` if the motion exchanges x and y, and the domain is no square."""
        if motion.swaps and not self.square:
            text = wording.motion_text(motion, self)
            raise BadInput(f"the symmetry {text} exchanges x and y, so it needs a square")

    def _check_means(self, motion: Motion, imposed: bool = False) -> None:
        """Under a symmetry that is imposed, two inline ranges with equal ends are one mean."""
        for source, (target, sign) in enumerate(motion.images if self.fixed else ()):
            mean, image = self.fixed[source], self.fixed[target]
            mean = mean and mean * sign
            if mean != image and not (imposed and source != target and str(mean) == str(image)):
                text = wording.motion_text(motion, self)
                raise BadInput(f"the symmetry {text} changes the fixed means")

    def table(self, count: int) -> Table:
        return self.layout.table(checked_integer(count, "the number of modes", 0, _MOST_ENTRIES))

    def _up_to(self, index: int) -> Table:
        return self.table(checked_integer(index, "an entry's index", 0, _MOST_ENTRIES) + 1)

    def _joined(self, parts: Sequence[Number | None]) -> dict[str, Number]:
        """Numbers for the unknowns, from those for their components."""
        found: dict[str, Number] = {}
        for unknown, part in zip(owners(self.is_complex), parts, strict=False):
            if part is not None:
                name = self.unknowns[unknown]
                found[name] = found.get(name, ZERO) + (UNIT * part if name in found else part)
        return found

    def scope(self, parameters: Mapping[str, object] | None = None) -> Evaluator:
        """An evaluator that knows the unknowns, the lengths, their ranges, and the parameters."""
        from kscap.trusted.equations.evaluation import Evaluator, node_of
        from kscap.trusted.syntax.tree import Sum

        lengths = dict(zip(LENGTH_NAMES[self.dimension - 1], self.lengths, strict=True))
        lengths |= {"L": self.length} if self.square else {}
        ranges = {atom.name: symbol(atom) for one in self.lengths for atom in one.ranges()}
        given = parameters or {}
        nodes = {  # as a sum, a range gets no name, which only the equation could define
            name: Sum((node_of(value, name, {*given, *lengths}),)) for name, value in given.items()
        }
        return Evaluator(self.unknowns, {**lengths, **nodes, **ranges}, dimension=self.dimension)

    def statements(self, text: object, scope: Evaluator, role: str) -> tuple[Statement, ...]:
        """The statements of a text that speaks of the unknowns."""
        from kscap.trusted.syntax.reading import parse_system
        from kscap.trusted.syntax.tree import walk

        others = [name for name, _ in self.auxiliary]
        found = parse_system(text, {*scope.names, "L"}, [*self.unknowns, *others], role).statements
        for node in walk(*(side for statement in found for side in statement[:2])):
            if (name := getattr(node, "name", "")) in others:
                raise BadInput(f"{name} follows from the unknowns, so leave it out of {role}")
        return found

    def native(self) -> _core.Space:
        count = self.whole(self.limit)
        for _ in range(_SPARE[self.dimension - 1]):
            count = self.whole(count + 1)
        return _core.Space(self.dimension, self.limit, self.table(count).entries.astype(np.int32))
