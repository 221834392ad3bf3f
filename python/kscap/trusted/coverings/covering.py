"""Covering relations between h-sets (docs/method/covering.md)."""

from __future__ import annotations

from dataclasses import field
from functools import partial, reduce
from typing import cast

from kscap.aids.coverings import propose_covering
from kscap.aids.refinement import Refiner
from kscap.errors import BadInput, Inconsistency
from kscap.trusted.arithmetic.exact import Exact, lower_text
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.coverings.inequalities import inequalities
from kscap.trusted.coverings.parts import Part, PiecewiseMap
from kscap.trusted.coverings.plan import Arrow, Budget, Timing, checked_timing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Number
from kscap.trusted.frozen import Value
from kscap.trusted.integration.maps import flow, poincare_map
from kscap.trusted.integration.results import Image
from kscap.trusted.integration.sections import Chart
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import heartbeat

RECORDED = 8, 4096
"""The modes and steps of its path that an image keeps, so that a passage need not run again."""


class Trial(Value):
    """The image of all of `source` at the place of `target`. The constructor encloses it.

    A search sizes the target by it, and the relation then need not integrate again.
    """

    equation: Equation
    source: HSet
    target: HSet
    window: Timing
    settings: Settings | None
    image: Image = field(init=False, compare=False)

    def __post_init__(self) -> None:
        ends = self.source, self.source.box, self.target
        self.image = arrival(self.equation, *ends, self.window, self.settings)

    def images_for(self, relation: Covering) -> dict[Part, Image]:
        """The image, if it is one of that relation's map in its target's coordinates."""
        new = relation.target
        target = self.target.replace(radii=new.radii, tail=new.tail, speed=new.speed)
        own = self.equation, self.source, target, self.window
        if own != (relation.equation, relation.source, new, relation.window):
            raise Inconsistency("a trial belongs to another relation")
        return {Part(self.source.box, self.settings): self.image}


class Covering(Value):
    """The proved fact that `source` covers `target`. The constructor proves it or raises.

    The map takes each point to its only crossing of the target's section at a time in `window`.
    For a target without a section, `window` is an exact time, and the map is the flow over that
    time from t = 0. The time lies in `return_time`. Every inequality holds with at least `margin`
    to spare, as a share of the target's size. `images` are those of parts that cover the source.
    """

    equation: Equation
    source: HSet
    target: HSet
    window: Timing
    return_time: Interval
    margin: float
    images: tuple[Image, ...]
    integrations: int

    def __init__(
        self,
        equation: Equation,
        source: HSet,
        target: HSet,
        window: Timing | Exact,
        *,
        settings: Settings | None = None,
        budget: Budget | None = None,
        _trial: Trial | None = None,
    ) -> None:
        check_compatible(equation, source, target)
        self.equation, self.source, self.target = equation, source, target
        self.window = checked_timing(equation, target, window)
        first = equation.space.wavenumber(target.modes)
        known = _trial.images_for(self) if isinstance(_trial, Trial) else {}
        pieces = PiecewiseMap(source.box, self.enclose, known)
        label = f"the relation {source.name} → {target.name}"
        refiner = Refiner(label, equation, source, pieces.image, settings, budget)
        parts, alignment = propose_covering(refiner, equation, source, target)

        self.images = pieces.images(parts)
        self.margin = min(
            inequality.margin
            for image in self.images
            for inequality in inequalities(image, source, target, first, alignment)
        )
        if not self.margin > 0:
            raise refiner.failure("an inequality fails", "Change the sets or the window.")
        self.return_time = reduce(Interval.hull, (image.time for image in self.images))
        ends = None if source.moves else self.window  # a moving set's image has shown this
        if isinstance(ends, tuple) and not Interval(*ends).contains_in_interior(self.return_time):
            raise refiner.failure(
                f"the return time {self.return_time} is not strictly inside the window",
                "Choose a window about a later crossing, or a wider one.",
            )
        self.integrations = refiner.integrations

    @property
    def arrow(self) -> Arrow:
        """The names of the source and the target."""
        return self.source.name, self.target.name

    def enclose(
        self,
        part: Interval,
        settings: Settings | None,
        chart: Chart | None = None,
        derivative: Interval | None = None,
    ) -> Image:
        """Encloses the relation's map on `part` of the source, by default in the target's chart."""
        ends = self.source, part, self.target
        return arrival(self.equation, *ends, self.window, settings, chart, derivative)

    def __repr__(self) -> str:
        return (
            f"<Covering {self.source.name} → {self.target.name}: return time {self.return_time}, "
            f"margin ≥ {lower_text(self.margin, 3)}>"
        )


def arrival(
    equation: Equation,
    source: HSet,
    part: Interval,
    target: HSet,
    timing: Timing,
    settings: Settings | None,
    chart: Chart | None = None,
    derivative: Interval | None = None,
) -> Image:
    """Encloses the map of a relation on `part` of `source`, by default in the target's chart."""
    chart = chart or target.chart
    if source.moves:
        from kscap.trusted.coverings.moving import Flight

        return Flight(equation, source, part, timing).image(target, chart, derivative, settings)
    start, recorded = source.states(part), RECORDED if derivative is None else None
    run = (
        partial(
            poincare_map,
            equation,
            start,
            target.section,
            direction=0,
            window=timing,
            _recorded=recorded,
        )
        if target.section and isinstance(timing, tuple)
        else partial(flow, equation, start, cast(Number, timing))
    )
    directions = False if derivative is None else derivative
    return run(derivative=directions, chart=chart, settings=settings, progress=heartbeat)


def check_compatible(equation: Equation, source: HSet, target: HSet) -> None:
    """Raises `BadInput` unless a relation between the two sets can be checked."""
    if not (
        isinstance(equation, Equation) and isinstance(source, HSet) and isinstance(target, HSet)
    ):
        raise BadInput("a relation needs an Equation and two HSets")
    if not equation.autonomous and (source.section or target.section or not equation.period):
        raise BadInput(
            "a covering relation needs an equation without t, since each relation starts at time "
            "0, or else one that is periodic in t and h-sets without a section"
        )
    if source.moves != target.moves or (source.moves and not equation.parameter):
        raise BadInput("either both h-sets move, with the equation's range, or neither does")
    if not target.section and source.speed.tolist() != [1]:
        raise BadInput(f"{target.name} has no section, so the speed of {source.name} must be 1")
    if source.exits != target.exits:
        raise BadInput(
            f"{source.name} has {source.exits} exit directions and {target.name} has "
            f"{target.exits}; a covering relation needs equally many"
        )
    if not target.tail.bound(equation.space.wavenumber(target.modes)).lower > 0:
        raise BadInput(
            f"the tail of {target.name} is zero, or too small for an image to lie inside it"
        )
