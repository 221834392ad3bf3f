"""Sizes of the sets about a fixed point. They are proposals, which the proofs then check."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kscap.arithmetic.interval import Floats, Interval
from kscap.errors import NotProved
from kscap.integration.sets import Tail
from kscap.proofs.local_maps import LocalMap
from kscap.proofs.neighbourhoods import Map, Neighbourhood
from kscap.search.modes import envelope
from kscap.topology.fixed_points import Values, block_slices, newton_values, require_contraction

RUNS = 4
"""The budget of C¹ runs for one set."""

MARGIN = 2.0
"""How much more room a set gets than its last image needed."""

BASIN_RADII = tuple(2.5e-4 / 8**step for step in range(8))
"""The leading half-widths that are tried for an attracted set."""


def core_about(map: Map) -> Neighbourhood[Map]:
    """A set little larger than the integrator's error, which the Newton map takes into itself."""
    return _fitted(map, np.zeros(len(map.frame.shape)), newton_values)


def drifting_basin(map: Map) -> Neighbourhood[Map]:
    """A set little wider than the bend of the branch, which the map takes into itself."""
    return _fitted(map, np.zeros(len(map.frame.shape)), None)


def basin_about(core: Neighbourhood[Map], widest: float = BASIN_RADII[0]) -> Neighbourhood[Map]:
    """A wide set about `core` that the map contracts into itself."""
    map, radius = core.map, widest
    while True:
        wanted, tail = _basin_size(core, radius)
        try:
            basin = _grown(Neighbourhood(map, wanted, tail), wanted, None)
            basin.require_attracted()
        except NotProved:
            radius /= 8
            if radius < core.domain.radii[0]:
                raise
        else:
            return basin


def _basin_size(core: Neighbourhood[Map], radius: float) -> tuple[Floats, Tail]:
    map, domain = core.map, core.domain
    size = len(domain.radii)
    wanted = 0.1 * radius * domain.tail.decay ** -np.arange(size)
    wanted[: domain.blocks[0]] = radius
    wanted = np.maximum(wanted, 4 * domain.radii)
    constant = max(
        wanted[-1] / replace(domain.tail, constant=1.0).bound(domain.tail_start).lower,
        4 * domain.tail.constant,
    )
    return _radii(map, core.values, wanted), replace(domain.tail, constant=constant)


def _fitted(
    map: Map, wanted: Floats, transform: Callable[[Values], Values] | None
) -> Neighbourhood[Map]:
    """Sizes the set by a C⁰ run from its centre."""
    speck = Interval.around(np.zeros(len(wanted)), 1e-18)
    values = map.values(map.image(map.states(speck, _empty_tail(map))))
    radii = _radii(map, transform(values) if transform else values, wanted)
    return _grown(Neighbourhood(map, radii, _roomier(values.tail)), wanted, transform)


def _grown(
    near: Neighbourhood[Map], wanted: Floats, transform: Callable[[Values], Values] | None
) -> Neighbourhood[Map]:
    """Enlarges `near` until it holds its image, or the budget ends."""
    for _ in range(RUNS - 1):
        if not transform:
            require_contraction(near.derivative, "the map")
        values = transform(near.values) if transform else near.values
        try:
            near.domain.require_inside(values, "the image")
        except NotProved:
            radii = np.maximum(_radii(near.map, values, wanted), near.domain.radii)
            near = Neighbourhood(near.map, radii, _roomier(values.tail))
        else:
            break
    return near


def _radii(map: LocalMap, values: Values, wanted: Floats) -> Floats:
    """Radii of at least `wanted`, which `values` would shrink even with a larger offset."""
    gains, errors = np.array(values.linear.magnitude), np.array(values.offset.magnitude)
    for block in block_slices(map.frame.blocks):
        modulus = np.linalg.norm(gains[block.start, block])
        gains[block], errors[block] = (
            np.linalg.norm(gains[block], axis=0),
            np.hypot.reduce(errors[block]),
        )
        gains[block, block] = modulus * np.eye(block.stop - block.start)
    loss = np.eye(len(errors)) - gains
    radii = np.linalg.lstsq(loss, MARGIN * errors + np.diag(loss) * wanted + 1e-30, rcond=None)[0]
    if not (radii > 0).all():
        raise NotProved(
            "no set about the approximate fixed point is mapped into itself: it does not attract",
            "Try to prove it without attraction.",
        )
    for block in block_slices(map.frame.blocks):
        radii[block] = radii[block].max()
    return np.array([float(f"{radius:.2e}") for radius in radii * 1.005])


def _roomier(tail: Tail) -> Tail:
    return replace(tail, constant=float(f"{2 * MARGIN * tail.constant + 1e-100:.2e}"))


def _empty_tail(map: LocalMap) -> Tail:
    """Its decay is well below that of the centre."""
    sizes = envelope(map.frame.centre) + 1e-14
    rate = math.log(sizes[0] / sizes[-1]) / len(sizes)
    return Tail(0.0, round(min(max(math.exp(0.4 * rate), 1.03), 1.5), 2), map.equation.tail_power)
