"""What a failed check does next: bisect the set or raise the number of modes, within a budget.

`PiecewiseMap` checks that the parts make up the set.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from kscap.errors import NotProved
from kscap.limits import MAX_INTEGRATIONS
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.coverings.parts import Part
from kscap.trusted.coverings.plan import Budget, checked_budget
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.boxes import halves
from kscap.trusted.integration.checks import checked_type
from kscap.trusted.integration.results import Image
from kscap.trusted.integration.settings import Lean, Settings


def lean(settings: Settings | None, source: HSet) -> Settings | None:
    """The settings of a relation's first try. They save modes, unless the caller has chosen."""
    chosen = settings or Settings()
    if source.moves or chosen.modes or chosen.tolerance:
        return settings
    return Lean(order=chosen.order, max_step=chosen.max_step)


class Refiner:
    """Chooses parts of `source` for the check called `label`, and counts the cost."""

    def __init__(
        self,
        label: str,
        equation: Equation,
        source: HSet,
        image: Callable[[Part], Image],
        settings: Settings | None,
        budget: Budget | None,
    ) -> None:
        checked_type(settings, "the settings", Settings, Settings())
        self.image, self.integrations = image, 0
        self._label, self._equation, self._source = label, equation, source
        self._settings, self._budget = settings, checked_budget(budget)
        self._centre: Image | None = None
        self._obstacle = ""

    def lean_part(self) -> Part | None:
        """The whole source in few modes, if that has an image. It is not charged to the budget."""
        part = Part(self._source.box, lean(self._settings, self._source))
        with suppress(NotProved):
            if isinstance(part.settings, Lean):
                self.image(part)
                return part
        return None

    def parts(self, box: Interval) -> list[Part]:
        """Parts of `box` that have images: one, unless the integrator fails on the whole."""
        parts, boxes = [], [box]
        while boxes:
            part = Part(boxes.pop(), self._settings)
            if self._attempt(part):
                parts.append(part)
            else:
                self._centre_image()
                boxes += self._halves(part.box)
        return parts

    def refined(
        self, part: Part, obstacle: str, error: Callable[[Image], float], remedy: str
    ) -> list[Part]:
        """Parts with tighter images, in place of one on which `obstacle` stopped the check.

        `error` measures what was too large. Bisection cannot remove the share of it that a single
        point has too, so that calls for more modes, and at last for the user's `remedy`.
        """
        self._obstacle, image = obstacle, self.image(part)
        if 4 * error(self._centre_image()) <= error(image):
            return [new for half in self._halves(part.box) for new in self.parts(half)]
        modes, limit = image.statistics.modes, self._equation.space.limit
        if modes >= min(self._budget.modes, limit):
            remedy += ", or a narrower range" if self._equation.ranges else ""
            remedy += f", or a Budget with over {modes} modes" if modes < limit else ""
            raise self.failure(
                f"{obstacle}, with {modes} modes",
                f"A single point has much the same error. Use {remedy}.",
            )
        self._use_modes(min(self._budget.modes, limit, modes * 3 // 2 + 1))
        return self.parts(part.box)

    def failure(self, obstacle: str, advice: str) -> NotProved:
        """The error for this check."""
        return NotProved(f"{self._label}: {obstacle}", advice)

    def _attempt(self, part: Part) -> Image | None:
        if self.integrations == self._budget.integrations:
            more = self.integrations < MAX_INTEGRATIONS
            raise self.failure(
                f"{self._obstacle}, and the budget of {self.integrations} integrations is spent",
                "Use a smaller source, or sets in between"
                + (", or a Budget with more integrations." if more else "."),
            )
        self.integrations += 1
        try:
            return self.image(part)
        except NotProved as error:
            self._obstacle = error.reason
            return None

    def _centre_image(self) -> Image:
        while not self._centre:
            self._centre = self._attempt(Part(Interval(self._source.box.midpoint), self._settings))
            if self._centre:
                break
            if not (self._settings and self._settings.modes):
                raise self.failure(
                    f"the map is not established even at the centre: {self._obstacle}",
                    "Choose a window of time in which the set crosses the target's section once, "
                    "or without a section a shorter time.",
                )
            self._use_modes(None)
        return self._centre

    def _use_modes(self, modes: int | None) -> None:
        """More modes gain nothing under a loose tolerance, so that is left to the integrator."""
        self._settings = replace(self._settings or Settings(), modes=modes, tolerance=None)
        self._centre = None

    def _halves(self, box: Interval) -> tuple[Interval, Interval]:
        """Splits the longest side. Exit directions count fourfold, as the flow stretches them."""
        lengths = np.linalg.norm(self._source.directions.midpoint, axis=0) * box.width
        lengths[: self._source.exits] *= 4
        return halves(box, int(np.argmax(lengths)))
