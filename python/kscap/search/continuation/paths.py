"""A branch in floating point, with its special places. Nothing here is rigorous."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from kscap.search.continuation.courses import Course
from kscap.search.modes import resized
from kscap.search.sizing import GENTLE, STEEPEST, empty_tail
from kscap.trusted.arithmetic.interval import Floats


class Event(NamedTuple):
    """A place on a path. At a "crossing" it meets another branch, so no tube can hold it."""

    position: float
    kind: Literal["bifurcation", "fold", "crossing"]
    point: Floats
    slope: float = 0.0  # of the critical eigenvalue's growth, against the position


@dataclass(frozen=True)
class Path:
    """Rows of `points` and unit `tangents`, at `positions` that measure the length along it.

    `losses` says why it stops at each end, unless the range or the branch ends there. The tails of
    all its pieces have one `decay`, since else they might not join.
    """

    course: Course
    positions: Floats
    points: Floats
    tangents: Floats
    events: tuple[Event, ...] = ()
    losses: tuple[str, str] = ("", "")
    decay: float = 1.0

    @classmethod
    def through(
        cls, course: Course, positions: list[float], points: list[Floats], tangents: list[Floats]
    ) -> Path:
        rows = stacked([*points, *tangents])
        return cls(course, np.array(positions), rows[: len(points)], rows[len(points) :])

    def at(self, position: float) -> Floats:
        """The point there, by Hermite's cubic."""
        pair, t, length = self._segment(position)
        (first, last), (leaving, arriving) = self.points[pair], self.tangents[pair] * length
        bend = (1 - t) * (leaving - last + first) - t * (arriving - last + first)
        return first + t * (last - first) + t * (1 - t) * bend  # type: ignore[no-any-return]

    def tangent(self, position: float) -> Floats:
        pair, t, _ = self._segment(position)
        tangent: Floats = np.array([1 - t, t]) @ self.tangents[pair]
        return tangent

    def solution(self, position: float, accuracy: float) -> Floats:
        """The point of the branch near `at`."""
        guess = self.at(position)
        across = self.tangent(position) * self.course.weights(guess) ** 2
        rows = np.array([across, self.course.phase(guess)])
        return self.course.resolved(self.trimmed(guess), rows, accuracy)

    def trimmed(self, point: Floats) -> Floats:
        """Without the zeros that only pad it."""
        modes = len(np.trim_zeros(point[2:], "b"))
        return self.course.padded(point[: 2 + modes])

    def between(self, lower: float, upper: float) -> list[Event]:
        return [event for event in self.events if lower <= event.position <= upper]

    def part(self, lower: float, upper: float) -> Path:
        """The rows and events that a task about those positions needs."""
        rows = slice(self._segment(lower)[0].start, self._segment(upper)[0].stop)
        arrays = self.positions[rows], self.points[rows], self.tangents[rows]
        return Path(self.course, *arrays, self.events, decay=self.decay)

    def with_decay(self) -> Path:
        """With the decay that suits its roughest solution."""
        roughest = max(map(self.trimmed, self.points), key=len)
        states = np.abs(self.course.samples(roughest, 8)).max(axis=0)
        most = STEEPEST if self.course.equation.space.dimension == 1 else GENTLE
        return replace(self, decay=empty_tail(self.course.equation, states, most).decay)

    def after(self, other: Path) -> Path:
        """`other` backwards, and then this path. Both start at position 0, in the same point."""
        events = [event._replace(position=-event.position) for event in other.events[::-1]]
        return Path(
            self.course,
            np.concatenate([-other.positions[:0:-1], self.positions]),
            stacked([*other.points[:0:-1], *self.points]),
            stacked([*-other.tangents[:0:-1], *self.tangents]),
            (*events, *self.events),
            (other.losses[1], self.losses[1]),
        )

    def _segment(self, position: float) -> tuple[slice, float, float]:
        index = int(np.clip(np.searchsorted(self.positions, position), 1, len(self.positions) - 1))
        start, end = self.positions[index - 1 : index + 1]
        return slice(index - 1, index + 1), (position - start) / (end - start), end - start


def stacked(points: list[Floats]) -> Floats:
    """Rows of one length."""
    return np.array([resized(point, max(map(len, points))) for point in points])
