"""Decides exactly whether a system has a symmetry."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from kscap.errors import BadInput
from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.calculus import cos_sin
from kscap.trusted.equations.numbers import ONE, PI, Number
from kscap.trusted.equations.polynomial import FLAT, Factor, Operator, Polynomial, Wave
from kscap.trusted.equations.system import System
from kscap.trusted.spaces.layout import wavenumber_of
from kscap.trusted.spaces.motions import Motion
from kscap.trusted.spaces.space import Space
from kscap.trusted.spaces.wording import motion_text


def defect(sides: Sequence[Polynomial], motion: Motion, space: Space) -> Iterator[Polynomial]:
    """F(gu) - gF(u) for each component of a real system, with x and y moved back."""
    space.check_fits(motion)
    sources = {target: (source, sign) for source, (target, sign) in enumerate(motion.images)}
    for target, side in enumerate(sides):
        terms = []
        for monomial, coefficient in side.items():
            sign, factors = 1, []
            for factor in map(_transposed, monomial.factors) if motion.swaps else monomial.factors:
                (source, own), (jx, jy) = sources[factor.function], factor.counts
                sign *= own * motion.direction**jx * motion.direction_y**jy
                factors.append(factor._replace(function=source))
            terms.append((monomial._replace(factors=tuple(sorted(factors))), coefficient * sign))
        source, sign = sources[target]
        for monomial, coefficient in sides[source].items():
            parts = map(_moved, monomial.waves, motion.axes, [space.period, space.periods[-1]])
            for (first, one), (second, other) in product(*parts):
                wave, wave_y = (second, first) if motion.swaps else (first, second)
                moved = monomial._replace(wave=wave, wave_y=wave_y)
                terms.append((moved, coefficient * one * other * -sign))
        yield algebra.collect(terms)


def check_symmetry(system: System, space: Space, motion: Motion) -> None:
    """Raises `BadInput`, naming a term, unless the motion maps solutions to solutions."""
    if any(defect(system.components(space.is_complex), motion, space)):
        from kscap.aids.symmetries import breaking_term

        raise BadInput(
            f"the equation does not have the symmetry {motion_text(motion, space)}: "
            f"{breaking_term(system, space, motion)} breaks it"
        )


def _transposed(factor: Factor) -> Factor:
    """The factor with x and y exchanged."""
    inverse = factor.inverse
    if inverse.terms:
        inverse = Operator.of((jy, jx, value) for jx, jy, value in inverse.terms)
    return factor._replace(across=factor.counts[0], inverse=inverse)


def _moved(wave: Wave, axis: tuple[int, Fraction], period: Number) -> list[tuple[Wave, Number]]:
    """The wave at ±x + s, as a sum of waves at x."""
    direction, shift = axis
    if wave == FLAT:
        return [(wave, ONE)]
    wavenumber = wavenumber_of(wave.frequency, period)
    assert wavenumber is not None
    cosine, sine = cos_sin(PI * (2 * wavenumber * shift))
    even, odd = (sine, cosine) if wave.sine else (cosine, -sine)
    return [(Wave(wave.frequency), even), (Wave(wave.frequency, True), odd * direction)]
