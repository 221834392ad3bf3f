"""Symmetries worth trying, what a text leaves unsaid of one, and the term that breaks one."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from kscap.errors import BadInput
from kscap.trusted.equations.invariance import defect
from kscap.trusted.equations.system import System
from kscap.trusted.spaces.layout import owners
from kscap.trusted.spaces.motions import Motion
from kscap.trusted.spaces.space import Space

MOST_OPEN_SIGNS = 6


def obvious_motions(space: Space) -> Iterator[Motion]:
    """Half shifts, reflections, quarter turns and the identity, each with changes of sign."""
    owner = owners(space.is_complex)
    choices: list[Sequence[int]] = list(product((1, -1), repeat=min(len(owner), MOST_OPEN_SIGNS)))
    if len(owner) > MOST_OPEN_SIGNS:  # then all real parts change together, as do the others
        imaginary = [owner.index(unknown) < c for c, unknown in enumerate(owner)]
        choices = [[pair[part] for part in imaginary] for pair in product((1, -1), repeat=2)]
    half, none = Fraction(1, 2), Fraction(0)
    in_x = [(1, half), (1, none), (-1, none), (-1, half)]
    in_y = [(1, none), (1, half), (-1, none), (-1, half)][: space.dimension**2]
    for swaps, second, first, signs in product({False, space.square}, in_y, in_x, choices):
        yield Motion(*first, tuple(enumerate(signs)), *second, swaps)


def completion(
    point: Motion, relations: dict[int, tuple[int, int]], system: System, space: Space
) -> dict[int, tuple[int, int]]:
    """The relations with each open chain closed, and the one choice of signs for the rest."""
    images, sides = dict(relations), system.components(space.is_complex)
    for start in relations.keys() - {target for target, _ in relations.values()}:
        end, sign = start, 1
        while end in relations:
            end, sign = relations[end][0], sign * relations[end][1]
        images[end] = start, sign

    def fits(choice: dict[int, tuple[int, int]]) -> bool:
        motion = point._replace(images=tuple(image for _, image in sorted(choice.items())))
        return not any(defect(sides, motion, space))

    rest = [component for component in range(len(sides)) if component not in images]
    if len(rest) <= MOST_OPEN_SIGNS:
        choices = [
            images | {c: (c, sign) for c, sign in zip(rest, signs, strict=True)}
            for signs in product((1, -1), repeat=len(rest))
        ]
        if len(fitting := list(filter(fits, choices))) <= 1:
            return (fitting or choices)[0]
    name = space.unknowns[owners(space.is_complex)[rest[0]]]
    raise BadInput(f"the symmetry must also say what becomes of {name}; separate its parts by ';'")


def breaking_term(system: System, space: Space, motion: Motion) -> str:
    """Names a term that adds to the defect of a motion that is no symmetry."""
    faults = list(defect(system.components(space.is_complex), motion, space))
    count = len(system.unknowns)
    for target, monomial, coefficient in (term for term in system.terms() if term[0] < count):
        alone = [{monomial: coefficient} if j == target else {} for j in range(count)]
        sides = system._replace(sides=(*alone, *system.sides[count:])).components(space.is_complex)
        own = defect(sides, motion, space)
        if any(mine.keys() & fault.keys() for mine, fault in zip(own, faults, strict=True)):
            break
    return system.term_text(target, monomial)
