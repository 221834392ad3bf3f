"""Wide sets that a map takes, one after another, into a small one.

See "A wider attracted set" in docs/method/periodic-orbits.md.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import field, replace
from functools import partial

import numpy as np

from kscap.errors import NotProved
from kscap.limits import MAX_INITIAL_PARTS, MAX_MODES, MAX_STAGES
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.arithmetic.linalg import norm
from kscap.trusted.batches import run_all
from kscap.trusted.fixed_points.domains import Domain, Values, block_slices
from kscap.trusted.fixed_points.local_maps import LocalMap
from kscap.trusted.frozen import Value
from kscap.trusted.integration.boxes import UNCUT, each_part
from kscap.trusted.integration.sets import Tail
from kscap.trusted.parallel import Workers
from kscap.trusted.storage.deferred import exhaust
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import tail_record


class Descent(Value):
    """The image of the points with coordinates in `part` and this tail, which it encloses itself.

    `error` is the share of `values` that is not explained by the map's linear part.
    """

    map: LocalMap
    part: Interval
    tail: Tail
    values: Values = field(init=False)
    error: Interval = field(init=False)

    def __post_init__(self) -> None:
        image = self.map.image(self.map.states(self.part, self.tail))
        drift = self.map.frame.drift
        self.values = Values.constant(image.coordinates(target_drift=drift), image.tail)
        middle = image.coordinates(self.part.midpoint, drift)
        self.error = middle - middle.midpoint


class Stage(Value):
    """A set of `map`, and the image of each part of it that `cuts` make. It checks that."""

    map: LocalMap
    domain: Domain
    cuts: tuple[int, ...]
    descents: tuple[Descent, ...]

    def __post_init__(self) -> None:
        domain = self.domain
        wanted = [(self.map, part, domain.tail) for part in _parts(domain, self.cuts)]
        if domain != self.map.domain(domain.radii, domain.tail) or wanted != [
            (one.map, one.part, one.tail) for one in self.descents
        ]:
            raise NotProved("the images are not those of the parts of their set")

    def record(self) -> Record:
        size = {"radii": self.domain.radii.tolist(), "tail": tail_record(self.domain.tail)}
        return size | {"cuts": list(self.cuts)}


def misses(domain: Domain, part: Interval) -> bool:
    """True only if a part of the domain's box lies outside one of its discs."""
    return any(
        norm(np.asarray(abs(part[block]).lower)).lower > domain.radii[block.start]
        for block in block_slices(domain.blocks)
    )


def require_funnel(map: LocalMap, stages: Sequence[Stage], last: Domain) -> None:
    """Proves that `map` takes each stage into the next and the final one into `last`.

    It proves too that the first holds `last`. The stages may have their own settings.
    """
    domains = [*(stage.domain for stage in stages), last]
    for number, (stage, following) in enumerate(zip(stages, domains[1:], strict=True), 1):
        if replace(stage.map, settings=map.settings) != map:
            raise NotProved(f"stage {number} of the attracted set belongs to another map")
        for descent in stage.descents:
            following.require_inside(descent.values, f"the image of a part of stage {number}")
    if not ((last.radii <= domains[0].radii).all() and last.tail == domains[0].tail):
        raise NotProved("the attracted set does not hold the contracted one")


def read_stages(map: LocalMap, node: Node, last: Node, workers: Workers) -> Later[list[Stage]]:
    """Integrates the parts of the stored stages, up to the first that misses the next set."""
    nodes = [*(one.as_object() for one in node.entries(MAX_STAGES)), last]

    def read(one: Node) -> tuple[Domain, list[int]]:
        listed = one["cuts"].entries(2 * MAX_INITIAL_PARTS)
        return map.read_domain(one), [cut.integer(UNCUT, MAX_MODES) for cut in listed]

    def stage(number: int) -> Stage:
        domain, cuts = read(nodes[number - 1])
        descend = partial(_descent, map, domain.tail, map.read_domain(nodes[number]), number)
        descents = run_all(workers, "Parts", descend, _parts(domain, cuts), cuts.count(UNCUT))
        return Stage(map, domain, tuple(cuts), tuple(descents))

    for one in nodes[:-1]:
        domain, cuts = read(one)
        with one.blamed():
            exhaust(each_part(domain.box, cuts))
    return lambda: [stage(number) for number in range(1, len(nodes))]


def _descent(map: LocalMap, tail: Tail, following: Domain, number: int, part: Interval) -> Descent:
    descent = Descent(map, part, tail)
    following.require_inside(descent.values, f"the image of a part of stage {number}")
    return descent


def _parts(domain: Domain, cuts: Sequence[int]) -> Iterator[Interval]:
    return (part for part in each_part(domain.box, cuts) if not misses(domain, part))
