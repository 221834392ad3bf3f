"""From the unstable manifold of one fixed point to the stable one of another.

The checks are derived in docs/method/heteroclinic.md.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_HSETS, MAX_TIME
from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.arithmetic.linalg import extended, inverse
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Number, number
from kscap.trusted.fixed_points.local_maps import LocalMap
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.return_maps import ReturnMap, forcing_period
from kscap.trusted.fixed_points.saddles import require_saddle
from kscap.trusted.frozen import Value
from kscap.trusted.integration.maps import flow
from kscap.trusted.integration.results import Image
from kscap.trusted.integration.sections import Chart
from kscap.trusted.integration.sets import StateSet
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import heartbeat
from kscap.trusted.storage.deferred import Records
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import read_settings, settings_record


class Station(Value):
    """The points `centre + shape @ r` after a leg of `time`. `radii` bound the first r, its exits.

    Here and in a `Route`, the times of an equation with t count its periods.
    """

    time: Fraction
    centre: Floats
    shape: Floats
    radii: Floats

    def record(self) -> Record:
        arrays = {"centre": self.centre, "shape": self.shape, "radii": self.radii}
        return {"time": exact_text(self.time)} | {key: one.tolist() for key, one in arrays.items()}

    @classmethod
    def read(cls, node: Node) -> Later[Station]:
        centre, time = node["centre"].floats(None), node["time"].exact()
        shape, radii = node["shape"].matrix(len(centre), len(centre)), node["radii"].floats(None)
        return lambda: cls(time, centre, shape(), np.abs(radii))


class Route(Value):
    """A proposal: from the exits `departure` of the set `source`, by `stations`, into `target`.

    The last leg takes `time`, or ends on the target's section within `slack` of that time.
    """

    source: Neighbourhood[LocalMap]
    departure: Interval
    stations: Sequence[Station]
    time: Fraction
    slack: float
    target: Neighbourhood[LocalMap]
    settings: Settings | None

    def follow(self, leaving: int, arriving: int) -> Interval:
        """Proves a solution from one fixed point to the other, with these numbers of exits.

        Encloses the time from the one set to the other.
        """
        source, equation, departure = self.source, self.source.map.equation, self.departure
        if departure.shape != (leaving,) or self.target.map.equation != equation:
            raise NotProved("the route does not start on the source's unstable directions")
        require_saddle(source, leaving, "the source")
        require_saddle(self.target, arriving, "the target")
        box, tail = source.domain.box, source.domain.tail
        flat = extended(departure, len(box))
        source.require_contains(flat, replace(tail, constant=0.0), "the departure")
        states = source.map.states(Interval.concatenate([departure, box[leaving:]]), tail)
        exits, total = leaving, Interval(0)
        for count, station in enumerate(self.stations, 1):
            chart, time = Chart.of_frame(station.centre, station.shape), station.time
            options = {"chart": chart, "settings": self.settings, "progress": heartbeat}
            image = flow(equation, states, _duration(equation, time), **options)  # type: ignore[arg-type]
            wanted = Interval(-station.radii, station.radii)
            entries = _entries(image, exits, wanted, 0, f"station {count}")
            box = Interval.concatenate([wanted, entries])
            states = StateSet(station.centre, station.shape, box, image.tail)
            exits, total = len(wanted), total + image.time
        image, target = self._arrival(states), self.target
        wanted = target.domain.box[:arriving]
        entries = _entries(image, exits, wanted, target.map.frame.drift, "the target")
        landing = Interval.concatenate([np.zeros(arriving), entries])
        target.require_contains(landing, image.tail, "the arrival at the target")
        return total + image.time

    def _arrival(self, states: StateSet) -> Image:
        map, time = self.target.map, _duration(self.target.map.equation, self.time)
        if isinstance(map, ReturnMap):
            window = float(time) - self.slack, float(time) + self.slack
            return map.entry(states, window, self.settings)
        return map.passage(states, time, settings=self.settings)

    def record(self) -> Record:
        return {
            "leaves": self.source.record(),
            "departure": self.departure.tolist(),
            "stations": [station.record() for station in self.stations],
            "time": exact_text(self.time),
            "slack": self.slack,
            "enters": self.target.record(),
            "settings": settings_record(self.settings),
        }

    @classmethod
    def read(cls, source: LocalMap, target: LocalMap, node: Node) -> Later[Route]:
        stations = Records(Station.read, node["stations"].entries(MAX_HSETS))
        departure, settings = node["departure"].intervals(None), read_settings(node["settings"])
        time, slack = node["time"].exact(), node["slack"].number(0, MAX_TIME)
        first = Neighbourhood.read(source, node["leaves"])
        last = Neighbourhood.read(target, node["enters"])
        return lambda: cls(first(), departure, stations, time, slack, last(), settings)


def _duration(equation: Equation, time: Fraction) -> Number:
    if not time > 0 or not (equation.autonomous or time.denominator == 1):
        raise BadInput("a leg takes a positive time, or with t a whole number of periods")
    return number(time) if equation.autonomous else forcing_period(equation) * number(time)


def _entries(
    image: Image, exits: int, wanted: Interval, drift: Floats | int, place: str
) -> Interval:
    """Proves that the first of `exits` can be solved for every value in `wanted` of the next ones.

    Encloses the image's other coordinates.
    """
    count, box = len(wanted), image.box
    if count > min(exits, len(image.offset)):
        raise NotProved(f"{place} has {count} exit directions, more than the set before it")
    if count:
        others = Interval.concatenate([box.midpoint[:count], box[count:]])
        missing = wanted - image.coordinates(others, drift)[:count]
        needed = inverse(image.linear[:count, :count]) @ missing + box.midpoint[:count]
        if not box[:count].contains_in_interior(needed):
            raise NotProved(
                f"the image does not cover the exits of {place}: that needs {needed} of the "
                f"exits before it, which are {box[:count]}"
            )
    return image.coordinates(target_drift=drift)[count:]
