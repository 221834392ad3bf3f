"""Sets of Fourier sequences. The equation's `space` says what each entry of a vector is."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from kscap import _core
from kscap.errors import BadInput
from kscap.trusted.arithmetic.exact import lower_text, upper_text
from kscap.trusted.arithmetic.interval import Interval, IntervalLike, adopted, native_ends
from kscap.trusted.frozen import Value
from kscap.trusted.integration.checks import checked, checked_float, checked_integer, checked_type

if TYPE_CHECKING:
    from kscap.trusted.spaces.space import Space


class Tail(Value):
    """|a_k| ≤ `constant` · k^-`power` · `decay`^-k for every k past the explicit modes.

    The default is the tail that is zero.
    """

    constant: float = 0.0
    decay: float = 1.125
    power: int = 0

    def __post_init__(self) -> None:
        self.constant = checked_float(self.constant, "the tail's constant", 0, sys.float_info.max)
        self.decay = checked_float(self.decay, "the tail's decay", 1.01, 2)
        self.power = checked_integer(self.power, "the tail's power", 0, 16)

    def bound(self, wavenumbers: IntervalLike) -> Interval:
        """Encloses the tail's bound at the given wavenumbers k. The power counts 0 as 1."""
        if type(wavenumbers) is int:
            return _weight(self.decay, self.power, wavenumbers) * self.constant
        k = Interval(wavenumbers)
        if np.any((k.lower != k.upper) | (k.lower % 1 != 0) | (k.lower < 0) | (k.lower >= 2**30)):
            raise BadInput("a tail's bound is for whole wavenumbers from 0 to below 2**30")
        decayed = Interval(self.decay) ** -np.asarray(k.lower).astype(np.int64)
        return decayed * Interval(np.maximum(k.lower, 1.0)) ** -self.power * self.constant

    def holding(self, modes: Interval, wavenumbers: IntervalLike) -> Tail:
        """A tail of the same shape that also bounds these modes, at these wavenumbers."""
        shares = modes / Tail(1.0, self.decay, self.power).bound(wavenumbers)
        return Tail(float(shares.magnitude.max(initial=self.constant)), self.decay, self.power)

    def __str__(self) -> str:
        polynomial = f"·k^-{self.power}" if self.power else ""
        return f"{upper_text(self.constant, 3)}{polynomial}·{lower_text(self.decay, 8)}^-k"


@lru_cache(maxsize=64)
def _weight(decay: float, power: int, wavenumber: int) -> Interval:
    return Tail(1.0, decay, power).bound(Interval(wavenumber))


class Enclosure(Value):
    """The sequences whose explicit modes lie in `modes` and whose later ones obey `tail`."""

    modes: Interval
    tail: Tail

    def __post_init__(self) -> None:
        self.modes = Interval(self.modes)
        if len(self.modes.shape) != 1 or not isinstance(self.tail, Tail):
            raise BadInput("an enclosure consists of a vector of modes and a Tail")

    @classmethod
    def from_native(cls, native: _core._Enclosure) -> Enclosure:
        modes, tail = native
        return cls(adopted(modes), Tail(*tail))

    def __str__(self) -> str:
        return f"{self.modes} and a tail within {self.tail}"


def common_enclosure(space: Space, parts: Sequence[Enclosure]) -> Enclosure:
    """Holds all the parts, with the modes that all of them list."""
    size, tails = min(len(part.modes) for part in parts), [part.tail for part in parts]
    shape = min(tail.decay for tail in tails), min(tail.power for tail in tails)
    tail = Tail(max(tail.constant for tail in tails), *shape)
    for part in parts:
        tail = tail.holding(part.modes[size:], space.wavenumbers(len(part.modes))[size:])
    return Enclosure(reduce(Interval.hull, (part.modes[:size] for part in parts)), tail)


class StateSet(Value):
    """The initial conditions `centre + frame @ r + θ·drift` with r in `box`, continued by `tail`.

    Without a frame, `box` is added to the modes themselves. θ is the position in [-1, 1] of the
    equation's parameter in its range, so `drift` lets a set move with the parameter. Interval
    entries stand for any one value inside them.
    """

    centre: Interval
    frame: Interval
    box: Interval
    tail: Tail
    drift: Interval

    def __init__(
        self,
        centre: IntervalLike,
        frame: IntervalLike | None = None,
        box: IntervalLike | None = None,
        tail: Tail | None = None,
        drift: IntervalLike | None = None,
    ) -> None:
        self.centre = checked(centre, "the centre", None)
        size = len(self.centre)
        if not size:
            raise BadInput("the centre has no modes")
        if frame is not None and box is None:
            raise BadInput("a frame needs a box of coordinates")
        if frame is None:
            frame = np.eye(size, 0 if box is None else size)
        self.frame = checked(frame, "the frame", size, None)
        self.box = checked([] if box is None else box, "the box", self.frame.shape[1])
        self.tail = checked_type(tail, "the tail", Tail, Tail())
        self.drift = checked(np.zeros(size) if drift is None else drift, "the drift", size)

    def __repr__(self) -> str:
        return (
            f"<StateSet of {len(self.centre)} modes and {len(self.box)} directions, "
            f"tail {self.tail}>"
        )

    def native(self) -> _core.InitialSet:
        """The set with its box centred: the engine's coordinates are r - box.midpoint."""
        return _core.InitialSet(
            native_ends(self.centre + self.frame @ self.box.midpoint),
            native_ends(self.frame),
            self.box.radius,
            native_ends(self.drift),
            (self.tail.constant, self.tail.decay, self.tail.power),
        )


Initial: TypeAlias = "StateSet | Enclosure | IntervalLike | str"
"""A set, an earlier result, a list of modes, or text such as "u = 0.5 + cos(x); v = 0"."""


def as_state_set(initial: StateSet | Enclosure | IntervalLike) -> StateSet:
    """A set from a set, from an earlier result, or from a list of modes."""
    if isinstance(initial, StateSet):
        return initial
    given, tail = (
        (initial.modes, initial.tail) if isinstance(initial, Enclosure) else (initial, None)
    )
    modes = checked(given, "the initial condition", None)
    if (modes.radius <= np.spacing(modes.magnitude) * 2).all():
        return StateSet(modes, tail=tail)
    return StateSet(modes.midpoint, box=modes - modes.midpoint, tail=tail)
