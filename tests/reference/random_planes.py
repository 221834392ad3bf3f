"""Seeded random systems on a rectangle, with the symmetries and conserved means they have."""

from dataclasses import replace
from fractions import Fraction

from reference.pde import Factor, System, Term
from reference.random_systems import (
    Draw,
    Motion,
    fraction,
    pick,
    random_beat,
    random_length,
    signed,
)

NONE = 0, 0


def _motion(rng, kinds, boundary):
    """Reflections, half shifts, quarter turns and their products, at times with an exchange."""
    partners = tuple(range(len(kinds)))[:: -1 if kinds == "rr" and rng.random() < 0.4 else 1]
    options = [(1, 0), (-1, 2), *[(-1, 0), (1, 2)] * (boundary == "periodic")]
    moves, swap = (pick(rng, options), pick(rng, options)), bool(rng.random() < 0.5)
    if moves == ((1, 0), (1, 0)):
        swap = True
    signs = tuple(pick(rng, [-1, 1]) for _ in kinds)
    return Motion(moves, partners, signs[:1] * 2 if partners[0] else signs, swap)


def _order(rng, total):
    along_x = int(rng.integers(total + 1))
    return along_x, total - along_x


def _elliptic(rng, order, isotropic=False):
    """Pairs of an order and a positive coefficient: a power of the Laplacian, or one near it."""
    weights = {2: [1, 1], 4: [1, 2, 1]}[order]
    if rng.random() < 0.5 and not isotropic:
        weights = [weight * fraction(rng, 0.5, 1.5) for weight in weights]
    if order == 4 and rng.random() < 0.2:
        weights[1] = pick(rng, [0, Fraction(-1, 4)])
    return [((2 * n, order - 2 * n), weight) for n, weight in enumerate(weights) if weight]


def _leading(rng, kinds, orders, boundary, motion):
    """Damping, and at times a turn, a mixed derivative or a coupling of the same order."""
    terms, sizes = [], []
    for n, (kind, order) in enumerate(zip(kinds, orders, strict=True)):
        if n > motion.partners[n]:
            continue
        size = fraction(rng, 0.3, 1.5) * pick(rng, [1, 1, 1, Fraction(1, 4), 4])
        size /= 1 if order == 2 else -4
        turn, shape = signed(rng, 0.1, 2) * (kind == "c"), _elliptic(rng, order)
        for j, weight in shape:
            skew = signed(rng, 0.1, 1) if rng.random() < 0.2 else weight
            terms += motion.orbit(
                Term(n, size * weight, (Factor(n, j),), size * turn * skew, NONE, NONE)
            )
        if boundary == "periodic" and rng.random() < 0.25:
            mixed = Factor(n, pick(rng, [(1, order - 1), (order - 1, 1)]))
            terms += motion.orbit(Term(n, size * signed(rng, 0.05, 0.4), (mixed,), 0, NONE, NONE))
        sizes.append(abs(size))
    coupled = kinds == "rr" and orders[0] == orders[1] and rng.random() < 0.3
    for n in range(coupled * (1 if motion.partners[0] else pick(rng, [1, 2]))):
        size = min(sizes) * signed(rng, 0.05, 0.3)
        for j, weight in shape:
            terms += motion.orbit(Term(n, size * weight, (Factor(1 - n, j),), 0, NONE, NONE))
    return terms, coupled


def _operator(rng, with_constant, isotropic):
    order = pick(rng, [2, 2, 2, 4])
    top = [(j, (-1) ** (order // 2) * weight) for j, weight in _elliptic(rng, order, isotropic)]
    sign = pick(rng, [1, -1])
    terms = top + [(NONE, fraction(rng, 0.2, 2))] * with_constant
    return tuple(sorted((j, sign * c) for j, c in terms))


def _lower_term(rng, kinds, orders, boundary, conserved, forced, inverse):
    """A term of lower order, or None if the draw breaks the boundary condition."""
    target = int(rng.integers(len(kinds)))
    order, degree = orders[target], pick(rng, [0, 1, 1, 2, 2, 2, 2, 3, 3])
    total = int(rng.integers(1, order)) if target in conserved or rng.random() < 0.2 else 0
    outer, factors = _order(rng, total), []
    while len(factors) < degree:
        source = int(rng.integers(len(kinds)))
        operator = inverse if source == 0 and rng.random() < 0.4 else ()
        j = int(rng.integers(order - total + 2 * bool(operator)) * (rng.random() < 0.6))
        factors.append(Factor(source, _order(rng, j), False, operator))
        if kinds[source] == "c":
            conjugate = factors[-1]._replace(conjugate=True)
            factors[-1:] = (
                [factors[-1], conjugate]
                if kinds[target] == "r"
                else [pick(rng, [factors[-1], conjugate])]
            )
    waved = rng.random() < (0.3 if factors else 0.8)
    wave = tuple(rng.integers(-2, 3, 2).tolist()) if waved else NONE
    counts = [outer[axis] + sum(factor.order[axis] for factor in factors) for axis in (0, 1)]
    odd = (boundary == "dirichlet") * (len(factors) + 1)
    if boundary != "periodic" and any(
        (j + (n < 0) + odd) % 2 for j, n in zip(counts, wave, strict=True)
    ):
        return None
    if len(factors) > 3 or (total and not factors):
        return None
    real, imaginary = (signed(rng, 0.1, 1.5) / (1 + sum(counts)) for _ in range(2))
    beat = random_beat(rng) if forced else None
    return Term(target, real, tuple(factors), imaginary * (kinds[target] == "c"), outer, wave, beat)


def _advection(rng, inverse):
    """By the velocity whose stream function is an auxiliary of the first unknown."""
    size, slopes = signed(rng, 0.5, 3), [(1, 0), (0, 1)]
    return [
        Term(0, sign * size, (Factor(0, j, False, inverse), Factor(0, j[::-1])), 0, NONE, NONE)
        for sign, j in zip((1, -1), slopes, strict=True)
    ]


def _stirring(rng, target):
    """A cellular flow. Absolute values let it beat the damping of the first wavenumbers."""
    size, beat = signed(rng, 0.5, 3), random_beat(rng) if rng.random() < 0.4 else None
    return [
        Term(target, sign * size, (Factor(target, j),), 0, NONE, (-sign, sign), beat)
        for sign, j in ((1, (1, 0)), (-1, (0, 1)))
    ]


def random_plane(rng, parameter=False):
    """As `random_system`."""
    kinds = pick(rng, ["r", "r", "r", "r", "rr", "rr", "c"])
    boundary = pick(rng, ["dirichlet", "neumann", "periodic"])
    motion = identity = Motion(((1, 0), (1, 0)), tuple(range(len(kinds))), (1,) * len(kinds))
    if rng.random() < (0.6 if boundary == "periodic" else 0.25):
        motion = _motion(rng, kinds, boundary)
    orders = [pick(rng, [2, 2, 4]) for _ in kinds]
    if motion.partners[0] or rng.random() < 0.5:
        orders = orders[:1] * len(kinds)
    terms, coupled = _leading(rng, kinds, orders, boundary, motion)
    free = boundary != "dirichlet" and motion is identity and not coupled
    conserved = (0,) * (free and rng.random() < 0.3)
    inverse = ()
    if kinds != "c" and not coupled and rng.random() < 0.45:
        inverse = _operator(rng, rng.random() < 0.4, motion.swap)
    forced, leading = rng.random() < 0.3, len(terms)
    if inverse and boundary != "neumann" and rng.random() < 0.6:
        terms += [image for term in _advection(rng, inverse) for image in motion.orbit(term)]
    if rng.random() < 0.3 and not conserved:
        stirring = _stirring(rng, int(rng.integers(len(kinds))))
        terms += [image for term in stirring for image in motion.orbit(term)]
    wanted = max(leading + rng.integers(1, 4) + len(kinds), len(terms) + rng.integers(2))
    while len(terms) < wanted:
        if term := _lower_term(rng, kinds, orders, boundary, conserved, forced, inverse):
            terms += motion.orbit(replace(term, power=parameter * pick(rng, [0, 0, 1, 1, 2])))
    length = random_length(rng, boundary)
    height = length if motion.swap or rng.random() < 0.3 else random_length(rng, boundary)
    system = System(kinds, tuple(terms), boundary, length, height=height)
    if parameter:
        if not coupled and rng.random() < 0.3:
            terms[:leading] = (replace(term, power=1) for term in terms[:leading])
        stretch = int(rng.random() < 0.25 or not any(term.power for term in terms))
        if stretch and NONE in dict(inverse):  # which would change the operator
            terms, stretch = [replace(term, power=1) for term in terms], 0
        middle = fraction(rng, 0.8, 1.25)
        system = replace(system, terms=tuple(terms), parameter=middle, stretch=stretch)
    return Draw(system, () if motion is identity else (motion.text(system),), conserved)
