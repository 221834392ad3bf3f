"""Systems of real components, evaluated again by convolutions of whole complex sequences.

Nothing here knows a channel or a parity, so it shares no sign with the engine.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import count, islice

import numpy as np

from engine.parts import patterned, term
from kscap import _core

COSINES = [[(0, 0, 1)], [(1, 0, 1)]]
BOTH_PARTS = [[(c, part, 1)] for c in (0, 1) for part in (0, 1)]


def part(coefficient, factors, **options):
    """The arguments of `term`, kept for both evaluations."""
    defaults = {"target": 0, "outer": 0, "slope": 0, "wave": 0, "beat": -1}
    return defaults | options | {"coefficient": coefficient, "factors": factors}


def damping(component, coefficient=1, order=2):
    return part(-coefficient * (-1) ** (order // 2), [(component, order)], target=component)


@dataclass
class System:
    """`linear` has one `damping` for each component. A turn is (first, second, c, slope)."""

    origin: list
    pattern: list
    linear: list
    terms: list
    beats: tuple = ()
    turns: tuple = ()

    def native(self):
        terms = [term(**one) for one in self.linear + self.terms]
        beats = [(np.broadcast_to(frequency, 2), sine) for frequency, sine in self.beats]
        turns = [
            (first, second, [c, c], [slope, slope], 0) for first, second, c, slope in self.turns
        ]
        return _core.Equation(patterned(self.origin, self.pattern), terms, beats, turns, [])

    def order(self, component):
        return self.linear[component]["factors"][0][1]

    def rows(self, modes):
        """The wavenumber and the entries of each coordinate."""
        at = lambda k: self.pattern[k % len(self.pattern)] if k else self.origin  # noqa: E731
        return list(islice(((k, entries) for k in count() for entries in at(k)), modes))

    def wavenumbers(self, modes):
        return np.array([k for k, _ in self.rows(modes)])

    def size(self, wavenumber):
        """The number of coordinates below a wavenumber."""
        return int(np.sum(self.wavenumbers(4 * wavenumber) < wavenumber))

    def turning(self):
        return [
            part(sign * c, [(source, self.order(source))], target=target, slope=sign * slope)
            for first, second, c, slope in self.turns
            for sign, target, source in ((-1, first, second), (1, second, first))
        ]

    def field(self, a, theta=0, time=0):
        return self.coordinates(
            self.spectra(self.linear + self.terms + self.turning(), a, theta, time), len(a)
        )

    def jacobian(self, a, theta=0, time=0):
        terms = self.linear + self.terms + self.turning()
        columns = (self.spectra(terms, a, theta, time, v) for v in np.eye(len(a)))
        return np.transpose([self.coordinates(column, len(a)) for column in columns])

    def spectra(self, terms, a, theta=0, time=0, along=None):
        """The modes k ≥ 0 of each component's sum of `terms` at a, or of its derivative."""
        u, v = self._functions(a), None if along is None else self._functions(along)
        total = np.zeros((len(u), u.shape[1] // 2 + 1), complex)
        for one in terms:
            weight = one["coefficient"] + theta * one["slope"]
            if one["beat"] >= 0:
                frequency, sine = self.beats[one["beat"]]
                weight *= (np.sin if sine else np.cos)(2 * np.pi * frequency * time)
            factors = list(enumerate(one["factors"]))
            for varied in [None] if v is None else range(len(factors)):
                derivatives = [
                    _derivative((v if at == varied else u)[c], j) for at, (c, j) in factors
                ]
                whole = _derivative(
                    reduce(np.convolve, derivatives, _wave(one["wave"])), one["outer"]
                )
                half = whole[len(whole) // 2 :][: total.shape[1]]
                total[one["target"], : len(half)] += weight * half
        return total

    def coordinates(self, spectra, modes):
        first = ((k, *entries[0]) for k, entries in self.rows(modes))
        return np.array([(spectra[c, k] / 1j**p).real for k, c, p, _ in first])

    def _functions(self, a):
        rows = self.rows(len(a))
        half = np.zeros((len(self.linear), rows[-1][0] + 1), complex)
        for value, (k, entries) in zip(a, rows, strict=True):
            for c, p, sign in entries:
                half[c, k] += sign * 1j**p * value
        return np.hstack([half[:, :0:-1].conj(), half])


def _derivative(sequence, order):
    return sequence * (1j * (np.arange(len(sequence)) - len(sequence) // 2)) ** order


def _wave(n):
    up = np.eye(2 * abs(n) + 1)[-1]  # e^{i|n|x}
    return (up + up[::-1]) / 2 if n >= 0 else (up - up[::-1]) / 2j


# Spaces of two components. No equation need keep them: a row is that of its first entry.
SPACES = {
    "periodic": (COSINES, [BOTH_PARTS]),
    "no means": ([], [BOTH_PARTS]),
    "mirrored": ([[(0, 0, 1), (1, 0, 1)]], [[[(0, 0, 1), (1, 0, 1)], [(1, 1, 1), (0, 1, -1)]]]),
    "alternating": (
        [[(1, 0, 1)]],
        [[[(1, 0, 1), (0, 1, -1)]], [], [[(0, 0, 1)], [(1, 1, 1), (1, 0, -1), (0, 1, 1)]]],
    ),
}


def drawn(space, rng, turns=()):
    """A system with terms of every degree to 4, and with waves, beats and slopes."""
    terms = []
    for degree in (0, 1, 1, 1, 2, 2, 2, 3, 3, 4):
        target, outer = (int(one) for one in rng.integers(2, size=2))
        factors = [(int(rng.integers(2)), int(rng.integers(3))) for _ in range(degree)]
        options = {"target": target, "outer": outer, "slope": rng.normal()}
        options |= {"wave": int(rng.choice([0, 0, 1, -1, 2, -3])), "beat": int(rng.integers(-1, 2))}
        terms.append(part(rng.normal(), factors, **options))
    terms += [part(1, [(0, 0)], wave=2), part(1, [(1, 2)], target=1, beat=0)]
    terms += [part(0.5, [(0, 1)] * 2, slope=1), part(0.25, [(1, 4)])]
    linear = [damping(0, 1, 4), damping(1, 2, 4)]
    return System(*SPACES[space], linear, terms, [(0.75, False), (1.25, True)], turns)
