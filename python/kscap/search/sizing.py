"""Sizes of the sets about a fixed point. They are proposals, which the proofs then check."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from kscap.aids.decay import steepest_decay
from kscap.errors import NotProved
from kscap.search.modes import envelope, resized
from kscap.search.tails import TailMethod, tail_method
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.domains import (
    Values,
    block_slices,
    newton_values,
    require_contraction,
)
from kscap.trusted.fixed_points.local_maps import LocalMap
from kscap.trusted.fixed_points.neighbourhoods import Map, Neighbourhood
from kscap.trusted.integration.sets import Tail

if TYPE_CHECKING:
    from kscap.trusted.fixed_points.slices import Sliced
    from kscap.trusted.spaces.space import Space
    from kscap.trusted.spaces.symmetry import Symmetry

RUNS = 4
"""The budget of C¹ runs for one set."""

MARGIN = 3.0
"""How much more room a set gets than its last image needed."""

HEADROOM = 1.3
"""By how much the integrator's errors may grow, on another machine, before a proof fails."""

STEEPEST = 1.5
"""The largest decay of a tail."""

GENTLE = 1.125
"""The decay of the tail for a wide or a costly set. A steeper one needs more modes."""

SPECK = 1e-16
"""The least radius."""

Transform = Callable[[Values], Values]


def core_about(map: Map, decay: float = STEEPEST) -> Neighbourhood[Map]:
    """A set little larger than the integrator's error, which the Newton map takes into itself.

    Its tail decays by at most `decay` from mode to mode.
    """
    return _grown(_probed(map, newton_values, decay), newton_values)


def sole_basin(map: Map, derivative: Floats, radius: float) -> Neighbourhood[Map]:
    """A set that the map contracts, sized in floating point so that one run usually suffices.

    `derivative` approximates the map's, in modes. The integrator's error must be below a tenth of
    `radius`.
    """
    unit = replace(empty_tail(map.equation, map.frame.centre, GENTLE), constant=1.0)
    radii, tail = _tapered(map, radius, unit)
    values = Values(Interval(-radii, radii) / 100, _in_frame(map, derivative), tail)
    return _grown(Neighbourhood(map, _radii(map, values, radii), tail), _unchanged)


def measured_basin(map: Map, derivative: Floats) -> Neighbourhood[Map]:
    """The same, as small as the error of a first run allows."""
    linear = _in_frame(map, derivative)
    return _grown(_probed(map, lambda values: replace(values, linear=linear)), _unchanged)


def _in_frame(map: LocalMap, derivative: Floats) -> Interval:
    shape, size = map.frame.shape, len(map.frame.shape)
    return Interval(np.linalg.solve(shape, resized(resized(derivative, size).T, size).T @ shape))


def mirrored_core(map: Sliced, mirror: Symmetry) -> Neighbourhood[Sliced]:
    """As `core_about`, with room for the mirror image of its fixed point."""
    from kscap.trusted.fixed_points.slices import mirrored

    core = core_about(map)
    for _ in range(RUNS):
        domain, image = core.domain, mirrored(map, core.isolate(), mirror)
        reach = domain.reach(Values.constant(image, domain.tail))
        if (HEADROOM * reach < domain.radii).all():
            break
        radii = np.maximum(domain.radii, [short(MARGIN * one) for one in reach])
        core = _grown(Neighbourhood(map, radii, domain.tail), newton_values)
    return core


def drifting_basin(map: Map) -> Neighbourhood[Map]:
    """A set little wider than the bend of the branch, which the map takes into itself."""
    costly = len(map.frame.centre) > 24 and not map.equation.released
    return _grown(_probed(map, _unchanged, GENTLE if costly else STEEPEST), _unchanged)


def basin_about(core: Neighbourhood[Map]) -> Neighbourhood[Map]:
    """A wide set about `core` that the map contracts into itself."""
    radius = tail_method(core.map.equation).widest_basin
    while True:
        try:
            basin = _grown(_widened(core, radius), _unchanged)
            basin.require_attracted()
        except NotProved:
            radius /= 8
            if radius < core.domain.radii[0] * _unit(core.map):
                raise
        else:
            return basin


def widened_about(
    core: Neighbourhood[Map], transform: Transform, wanted: Floats, tail: Tail
) -> Neighbourhood[Map]:
    """A set about `core`, with at least these radii and this tail, that holds its `transform`."""
    radii = _radii(core.map, transform(core.values), np.maximum(wanted, 4 * core.domain.radii))
    first = core.domain.tail_start
    least = core.domain.tail.bound(first) / replace(tail, constant=1.0).bound(first)
    constant = short(max(tail.constant, 4 * float(least.upper)))
    return _grown(Neighbourhood(core.map, radii, replace(tail, constant=constant)), transform)


def _unchanged(values: Values) -> Values:
    return values


def _probed(map: Map, transform: Transform, decay: float = STEEPEST) -> Neighbourhood[Map]:
    """The set that a C⁰ run from the centre asks for."""
    speck = np.full(len(map.frame.shape), SPECK / _unit(map))
    values = map.values(
        map.image(
            map.states(Interval(-speck, speck), empty_tail(map.equation, map.frame.centre, decay))
        )
    )
    if map.equation.space.dimension > 1:  # more room is cheaper than a further run
        values = replace(values, offset=values.offset * tail_method(map.equation).plane_room)
    return Neighbourhood(map, _radii(map, transform(values), speck), _roomier(values.tail))


def _widened(core: Neighbourhood[Map], radius: float) -> Neighbourhood[Map]:
    domain = core.domain
    wanted, tail = _tapered(core.map, radius, domain.tail)
    radii = _radii(core.map, core.values, np.maximum(wanted, 4 * domain.radii))
    constant = short(max(tail.constant, 4 * domain.tail.constant))
    return Neighbourhood(core.map, radii, replace(tail, constant=constant))


def _tapered(map: LocalMap, radius: float, tail: Tail) -> tuple[Floats, Tail]:
    """The other radii leave room for terms of second order, and decay as the tail does."""
    space = map.equation.space
    radii = falling(space, 0.2 * radius, tail, len(map.frame.shape))
    radii = tail_method(map.equation).tapered(radii, space.wavenumbers(len(radii)))
    first = replace(tail, constant=1.0).bound(space.wavenumber(len(map.frame.centre))).lower
    constant = short(max(radii[-1], 10 * TailMethod.negligible) / first)
    radii[: map.frame.blocks[0]] = radius
    return radii / _unit(map), replace(tail, constant=constant)


def falling(space: Space, first: float, tail: Tail, modes: int) -> Floats:
    """Sizes from `first` down, which a tail of that kind can continue.

    In the plane, large ones fall by its power too, or its constant would swamp the damping.
    """
    wavenumbers = space.wavenumbers(modes)
    sizes = np.full(modes, first)
    if space.dimension > 1:
        ratios = np.maximum(wavenumbers / max(wavenumbers[0], 1), 1)
        sizes = np.maximum(first * ratios**-tail.power, min(first, 2e-8))
    falls: Floats = sizes * tail.decay ** (wavenumbers[0] - wavenumbers)
    return falls


def _unit(map: LocalMap) -> float:
    """The length of the frame's first column, as a power of two."""
    return float(2.0 ** np.round(np.log2(np.linalg.norm(map.frame.shape[:, 0]))))


def _grown(near: Neighbourhood[Map], transform: Transform) -> Neighbourhood[Map]:
    """Enlarges `near` until it holds its image with room to spare, or the budget ends."""
    for run in range(1, RUNS + 1):
        if transform is _unchanged:
            least = float(np.linalg.norm(near.values.linear.midpoint, 2))
            require_contraction(
                least + HEADROOM * (near.norm - least), "the map, with a margin for other machines,"
            )
        values = transform(near.values)
        if run == RUNS or _has_room(near, values):
            break
        radii = np.maximum(_radii(near.map, values, SPECK), near.domain.radii)
        tail = max(near.domain.tail, _roomier(values.tail), key=lambda one: one.constant)
        near = Neighbourhood(near.map, radii, tail)
    return near


def _has_room(near: Neighbourhood[Map], values: Values) -> bool:
    tail = replace(values.tail, constant=HEADROOM * values.tail.constant)
    try:
        near.domain.require_inside(Values(values.offset * HEADROOM, values.linear, tail), "it")
    except NotProved:
        return False
    return True


def _radii(map: LocalMap, values: Values, wanted: Floats | float) -> Floats:
    """Radii of at least `wanted`, which `values` would shrink even with a larger offset."""
    gains, errors = np.array(values.linear.magnitude), envelope(values.offset.magnitude)
    blocks = block_slices(map.frame.blocks)
    for block in blocks:
        modulus = np.linalg.norm(gains[block.start, block])
        gains[block], errors[block] = gains[block].sum(axis=0), np.hypot.reduce(errors[block])
        gains[block, block] = modulus * np.eye(block.stop - block.start)
    if map.equation.space.dimension > 1:  # past its dense block, a frame leaves linear couplings
        gains += (gains - np.diag(np.diag(gains))) / 8
    loss = np.eye(len(errors)) - gains
    radii = np.linalg.lstsq(loss, MARGIN * errors + np.diag(loss) * wanted, rcond=None)[0]
    if not (np.diag(loss) > 0).all() or not radii.min() > -1e-9 * radii.max():
        raise NotProved("no set about the approximate fixed point is mapped into itself")
    radii = np.maximum(radii, MARGIN * errors + wanted)
    for block in blocks:
        radii[block] = radii[block].max()
    return np.array([short(radius) for radius in radii])


def short(size: float) -> float:
    """A number of three digits near `size`, to keep certificates small."""
    return float(f"{size:.2e}")


def _roomier(tail: Tail) -> Tail:
    return replace(tail, constant=short(2 * MARGIN * tail.constant + SPECK**2))


def empty_tail(equation: Equation, centre: Floats, most: float = STEEPEST) -> Tail:
    """Its decay is well below that of the centre."""
    sizes = envelope(centre) + 1e-14
    rate = math.log(sizes[0] / sizes[-1]) / (np.ptp(equation.space.wavenumbers(len(sizes))) + 1)
    wanted = min(max(math.exp(0.4 * rate), 1.03), most, steepest_decay(equation))
    decay = round(64 * wanted) / 64  # so that it prints exactly
    return Tail(0.0, decay, equation.tail_power)
