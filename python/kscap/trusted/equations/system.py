"""The right sides of a system, and the forms in which its ranges are kept."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.calculus import quotient, replaced
from kscap.trusted.equations.numbers import Atom, Number, range_text, ranging
from kscap.trusted.equations.polynomial import FLAT, Monomial, Operator, Polynomial, Wave
from kscap.trusted.equations.terms import Term, monomial_text, sum_text, terms_of

Lengths = tuple[Number, ...]
"""One for each dimension."""


class System(NamedTuple):
    """u_t = `sides[j]` for unknown number j. The first of the `named` ranges is carried.

    The `auxiliary` functions are numbered after the unknowns. Each makes its own side vanish.
    """

    unknowns: tuple[str, ...]
    sides: tuple[Polynomial, ...]
    named: tuple[Atom, ...] = ()
    auxiliary: tuple[str, ...] = ()

    @property
    def functions(self) -> tuple[str, ...]:
        return self.unknowns + self.auxiliary

    @property
    def text(self) -> str:
        ranges = (f"{atom.name} = {range_text(atom.ends)}" for atom in self.named)
        return "; ".join([*map(self.equation_text, range(len(self.sides))), *ranges])

    @property
    def released(self) -> bool:
        """Whether the constructor of `Equation` can give this system, with no range named."""
        return self.functions == ("u",) and all(
            monomial.beat == FLAT
            and (monomial.flat or not monomial.factors)
            and not any(factor.function for factor in monomial.factors)
            and all(atom.kind in ("range", "group") for atom in coefficient.atoms())
            for _, monomial, coefficient in self.terms()
        )

    def equation_text(self, target: int) -> str:
        if target < len(self.unknowns):
            right = sum_text(terms_of(self.sides[target]), self.functions)
            return f"{self.unknowns[target]}_t = {right}"
        return " = ".join(sum_text(terms_of(p), self.functions) for p in self.definition(target))

    def definition(self, target: int) -> tuple[Polynomial, Polynomial]:
        """The sides of P·ψ = source, for the auxiliary function with this number."""
        side = self.sides[target]
        own = {m: -c for m, c in side.items() if any(f.function // 2 == target for f in m.factors)}
        return own, {m: c for m, c in side.items() if m not in own}

    def operator(self, target: int) -> tuple[Operator, Number]:
        """P as a multiple of an operator that starts like ∂x² or -∂x⁴, and that multiple."""
        own = {m.factors[0].counts: c for m, c in self.definition(target)[0].items()}
        lead = own[max(own)] * (1 if max(own)[0] % 4 else -1)
        return Operator.of((*counts, quotient(c, lead)) for counts, c in own.items()), lead

    def solved(self) -> System:
        """The system of the unknowns alone, with P⁻¹·source for each auxiliary function."""
        if not self.auxiliary:
            return self
        images = [algebra.function(index) for index in range(2 * len(self.unknowns))]
        for target in range(len(self.unknowns), len(self.sides)):
            operator, lead = self.operator(target)
            source = algebra.mapped(self.definition(target)[1], partial(quotient, divisor=lead))
            images += [algebra.solved(one, operator) for one in (source, algebra.conjugate(source))]
        sides = self.sides[: len(self.unknowns)]
        changed = (algebra.substituted(side, images, algebra.Budget()) for side in sides)
        return System(self.unknowns, tuple(changed), self.named)

    def terms(self) -> Iterator[tuple[int, Monomial, Number]]:
        """Each monomial, after the number of its equation and before its coefficient."""
        for target, side in enumerate(self.sides):
            for monomial, coefficient in side.items():
                yield target, monomial, coefficient

    def term_text(self, target: int, monomial: Monomial) -> str:
        """How an error names a term."""
        text = sum_text([Term(self.sides[target][monomial], monomial)], self.functions)
        return f"the term {text:.200}{self._where(target)}"

    def coefficient_name(self, target: int, monomial: Monomial) -> str:
        return f"coefficient of {monomial_text(monomial, self.functions)}{self._where(target)}"

    def complex_unknowns(self, given: Sequence[bool]) -> tuple[bool, ...]:
        """Those that are `given` as complex or are conjugated, and those that then become so."""
        if self.auxiliary:
            return self.solved().complex_unknowns(given)
        present = {factor.function for _, m, _ in self.terms() for factor in m.factors}
        found = [one or 2 * index + 1 in present for index, one in enumerate(given)]
        if not any(found) and not any(coefficient.imag for *_, coefficient in self.terms()):
            return tuple(found)
        while True:
            pairs = zip(found, self.sides, strict=True)
            before, found = (
                found,
                [one or bool(algebra.split(side, found)[1]) for one, side in pairs],
            )
            if found == before:
                return tuple(found)

    def components(self, is_complex: Sequence[bool]) -> tuple[Polynomial, ...]:
        """The real system, for the real unknowns and both parts of the complex ones."""
        if len(self.sides) == 1 and not any(is_complex):
            return self.sides
        pairs = zip(self.solved().sides, is_complex, strict=True)
        return tuple(
            part for side, two in pairs for part in algebra.split(side, is_complex)[: 1 + two]
        )

    def with_values(self, values: Mapping[Atom, Number]) -> System:
        """The system with numbers or other ranges put in for some ranges."""
        sides = tuple(
            algebra.collect(
                (Monomial(m.factors, wave, wave_y, m.beat), replaced(c, values))
                for m, c in side.items()
                for wave, wave_y in [[Wave(replaced(rate, values), sine) for rate, sine in m.waves]]
            )
            for side in self.sides
        )
        kept = (values[atom].ranges() if atom in values else {atom} for atom in self.named)
        return self._replace(sides=sides, named=tuple(atom for atoms in kept for atom in atoms))

    def uses(self, *others: Number) -> Counter[Atom]:
        """For each range, how many terms and `others` it enters."""
        terms = (
            c.ranges() | m.wave.frequency.ranges() | m.wave_y.frequency.ranges()
            for _, m, c in self.terms()
        )
        return Counter(atom for atoms in (*terms, *map(Number.ranges, others)) for atom in atoms)

    def tidied(self, lengths: Lengths, taken: set[str]) -> tuple[System, Lengths]:
        """The system and its lengths, with each inline range a whole coefficient or else named."""
        uses, sides = self.uses(*lengths), [dict(side) for side in self.sides]
        for target, monomial, value in self.terms():
            atoms = set(value.atoms())
            if atoms and all(atom.inline and uses[atom] == 1 for atom in atoms):
                name = self.coefficient_name(target, monomial)
                sides[target][monomial] = ranging(name, value.bounds())
                uses -= Counter(atoms)
        free = (name for serial in count(1) if (name := f"p_{serial}") not in taken)
        loose = sorted((a for a in uses if a.inline), key=lambda a: (len(a.name), a.name))
        names = {atom: ranging(next(free), atom.ends) for atom in loose}
        system = self._replace(sides=tuple(sides), named=())
        lengths = tuple(replaced(length, names) for length in lengths)
        return system.with_values(names) if names else system, lengths

    def _where(self, target: int) -> str:
        if target >= len(self.unknowns):
            return f" in the equation for {self.functions[target]}"
        return f" in {self.unknowns[target]}_t" if len(self.unknowns) > 1 else ""
