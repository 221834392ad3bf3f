"""Motions, and the real coordinates that they fix (docs/method/spaces.md, "Symmetries")."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from math import lcm
from operator import itemgetter
from typing import NamedTuple

from kscap.errors import BadInput
from kscap.trusted.spaces.matrices import Matrix, inverted, reduced

Entry = tuple[int, int, int, int, int]
"""(component, part, kx, ky, sign). The part is px + 2·py, where 0 is a cosine and 1 a sine."""

Coordinate = tuple[Entry, ...]
"""The entries that equal sign·(the coordinate), by ky, component and part. The first has +1."""

_Mode = tuple[int, int, int]
"""A component and a wavevector, of which (kx, ky) ≥ (0, 0) in the order of tuples."""

_Link = tuple[Fraction, bool]
"""The map from z to e^{2πiφ}·z, or to e^{2πiφ}·conj(z)."""


class Motion(NamedTuple):
    """(gu)_b(x, y) = sign·u_a(X, Y), where `images[a]` is (b, sign).

    X = direction·x + shift·period, and Y is the same of y. If it `swaps`, X has y and Y has x.
    """

    direction: int
    shift: Fraction
    images: tuple[tuple[int, int], ...]
    direction_y: int = 1
    shift_y: Fraction = Fraction(0)
    swaps: bool = False

    @property
    def axes(self) -> tuple[tuple[int, Fraction], ...]:
        """The direction and the shift of X and of Y."""
        return (self.direction, self.shift), (self.direction_y, self.shift_y)

    @property
    def cycle(self) -> int:
        """It acts alike on wavenumbers that differ by this."""
        return lcm(self.shift.denominator, self.shift_y.denominator)

    def after(self, other: Motion) -> Motion:
        """The motion that applies `other` first."""
        images = tuple((self.images[b][0], self.images[b][1] * sign) for b, sign in other.images)
        pairs = zip(other.axes, self.axes[:: -1 if other.swaps else 1], strict=True)
        first, second = ((outer * inner, (outer * s + t) % 1) for (outer, t), (inner, s) in pairs)
        return Motion(*first, images, *second, self.swaps != other.swaps)

    def inverse(self) -> Motion:
        images = sorted((b, (a, sign)) for a, (b, sign) in enumerate(self.images))
        axes = self.axes[:: -1 if self.swaps else 1]
        first, second = ((direction, -direction * shift % 1) for direction, shift in axes)
        return Motion(*first, tuple(image for _, image in images), *second, self.swaps)

    def link(self, mode: _Mode) -> tuple[_Mode, _Link]:
        """Where a complex mode goes, and how."""
        (target, sign), kx, ky = self.images[mode[0]], *mode[1:]
        phase = kx * self.shift + ky * self.shift_y + Fraction(sign < 0, 2)
        a, b = (self.direction * kx, self.direction_y * ky)[:: -1 if self.swaps else 1]
        if (a, b) < (0, 0):
            return (target, -a, -b), (-phase % 1, True)
        return (target, a, b), (phase % 1, False)

    def moved(self, coordinate: Coordinate) -> tuple[Coordinate, int] | None:
        """The image of a coordinate's unit vector as entries and a sign, if it is such."""
        entries = []
        for component, part, kx, ky, sign in coordinate:
            target, own = self.images[component]
            waves = []
            for (direction, shift), k, sine in zip(
                self.axes, (kx, ky), (part % 2, part // 2), strict=True
            ):
                quarters, rest = divmod(4 * k * shift.numerator, shift.denominator)
                if rest:
                    return None
                sine, own = _turned(direction * (sine + quarters), own)
                waves.append((sine, k))
            (px, a), (py, b) = waves[::-1] if self.swaps else waves
            entries.append((target, px + 2 * py, a, b, sign * own))
        entries.sort(key=itemgetter(3, 0, 1))
        first = entries[0][4]
        return tuple((*entry[:4], entry[4] * first) for entry in entries), first

    def in_variables(self, change: Matrix) -> Motion:
        """The same motion of w, where u = `change`·w."""
        if not change:
            return self
        span, back = range(len(change)), inverted(change)
        images = []
        for a in span:
            column = [
                sum(back[b][t] * sign * change[c][a] for c, (t, sign) in enumerate(self.images))
                for b in span
            ]
            if [entry for entry in column if entry] not in ([1], [-1]):
                raise BadInput(
                    "the symmetry mixes the variables that uncouple the highest derivatives"
                )
            images += [(b, int(entry)) for b, entry in enumerate(column) if entry]
        return self._replace(images=tuple(images))


def fixed_coordinates(
    components: int, motions: Sequence[Motion], wavevectors: Sequence[tuple[int, int]]
) -> tuple[Coordinate, ...]:
    """A basis of what the motions fix at these wavevectors, which are closed under their swaps."""
    places = [(c, part, *k) for k in wavevectors for c in range(components) for part in range(4)]
    roots = {(c, kx, side * ky if kx else ky) for c, _, kx, ky in places for side in (1, -1)}
    vectors = []
    while roots:
        links, lines = _orbit(min(roots), motions)
        roots -= links.keys()
        for line in lines:
            vector = dict.fromkeys(places, 0)
            for (mode, (phase, reflects)), (part, sign) in product(links.items(), line):
                image = _turned(int(4 * phase) + (-part if reflects else part), sign)
                for place, weight in _real_entries(mode, *image):
                    vector[place] += weight
            vectors.append(list(vector.values()))
    rows = reduced(vectors)
    if any(sum(map(abs, column)) != any(column) for column in zip(*rows, strict=True)) or any(
        entry not in (0, 1, -1) for row in rows for entry in row
    ):
        raise BadInput("these symmetries tie modes together with factors other than ±1")
    return tuple(
        tuple((*place, int(sign)) for place, sign in zip(places, row, strict=True) if sign)
        for row in rows
    )


def _orbit(
    root: _Mode, motions: Sequence[Motion]
) -> tuple[dict[_Mode, _Link], list[list[tuple[int, int]]]]:
    """How each mode in the orbit follows from the root's z, and a basis of the z that are allowed.

    Each such z is the sum of sign·i^part over its (part, sign).
    """
    links, pending = {root: (Fraction(0), False)}, [root]
    mirrors, vanishes = set() if any(root[1:]) else {Fraction(0)}, False
    for source in pending:
        for motion in motions:
            target, (phase, reflects) = motion.link(source)
            before, reflected = links[source]
            phase = (phase - before if reflects else phase + before) % 1
            if target not in links:
                links[target] = phase, reflects != reflected
                pending.append(target)
                continue
            known, conjugated = links[target]
            loop = (known - phase if conjugated else phase - known) % 1
            if reflects ^ reflected ^ conjugated:
                mirrors.add(loop)
            elif loop:
                vanishes = True
    if len(mirrors) > 1 or vanishes:
        return links, []
    if any((4 * phase).denominator > 1 for phase in [*mirrors, *(p for p, _ in links.values())]):
        raise BadInput(
            "these symmetries tie modes together with phases other than ±1 and ±i. A mirror "
            "must lie at a multiple of period/8, and a shift that exchanges unknowns must be "
            "a multiple of period/4"
        )
    # z = e^{2πiφ}·conj(z) is the line through e^{πiφ}.
    lines = [[(0, 1)], [(0, 1), (1, 1)], [(1, 1)], [(0, 1), (1, -1)]]
    return links, [lines[int(4 * min(mirrors))]] if mirrors else lines[::2]


def _real_entries(
    mode: _Mode, part: int, sign: int
) -> Iterable[tuple[tuple[int, int, int, int], int]]:
    """The complex mode sign·i^part as products of waves. Off the axes the weights are doubled."""
    component, kx, ky = mode
    if not (kx and ky):
        return [((component, part * (2 if ky else 1), kx, ky), sign)]
    side = sign if ky > 0 else -sign
    pairs = [(1, sign), (2, side)] if part else [(0, sign), (3, -side)]
    return [((component, one, kx, abs(ky)), weight) for one, weight in pairs]


def _turned(quarters: int, sign: int) -> tuple[int, int]:
    """sign·i^quarters as the (part, sign) of sign·i^part, with the part 0 or 1."""
    return quarters % 2, sign if quarters % 4 < 2 else -sign
