"""The inequalities of a covering relation ("The inequalities" in docs/method/covering.md)."""

from collections.abc import Iterator

import numpy as np

from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.integration.checks import checked_doubles
from kscap.trusted.integration.inclusion import Inequality, inclusion
from kscap.trusted.integration.results import Image


def inequalities(
    image: Image, source: HSet, target: HSet, first: int, alignment: Floats
) -> list[Inequality]:
    """All that must hold on one part of the source.

    `first` is the first wavenumber of the target's tail. `alignment` is the matrix B: any will do,
    if it is the same on all parts.
    """
    rows = checked_doubles(alignment, "the matrix B", source.exits, source.exits)
    reach = image.coordinates().magnitude
    return [
        *inclusion(reach, image.tail, target.radii, target.tail, first, target.exits),
        *_exits(image, source, target, rows),
    ]


def _exits(image: Image, source: HSet, target: HSet, rows: Floats) -> Iterator[Inequality]:
    """±b_j·y > |b_j|·R on the face r_j = ±ρ_j, with y the exit coordinates and b_j a row of B."""
    exits, box = source.exits, image.box
    shifts = Interval(rows) @ offset(image)[:exits]
    for index, row in enumerate(rows):
        reach = Interval(abs(row)) @ target.radii[:exits]
        slope = Interval(row) @ image.linear[:exits]
        for sign, end in ((-1.0, box.lower[index]), (1.0, box.upper[index])):
            if sign * end < source.radii[index]:
                continue  # this part of the source does not touch that face
            side = np.arange(len(box)) == index
            face = Interval(np.where(side, end, box.lower), np.where(side, end, box.upper))
            value = shifts[index] + slope @ (face - box.midpoint)
            text = f"the exit inequality on the face r[{index}] = {end:.6g}"
            yield Inequality("exit", index, text, (value * sign / reach - 1.0).lower)


def offset(image: Image) -> Interval:
    """Encloses the image's distance from its linear part, for every value of the parameter."""
    return image.coordinates(image.box.midpoint)
