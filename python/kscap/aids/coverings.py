"""Proposes the parts, and the matrix B, on which a relation or a cone condition is then checked.

A certificate does not store them, so a verification asks for them again.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from kscap.aids.refinement import Refiner
from kscap.trusted.arithmetic.exact import lower_text, upper_text
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.coverings.cone_lemma import ConeBounds, derivative_of, hull
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.coverings.inequalities import inequalities, offset
from kscap.trusted.coverings.parts import Part
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.inclusion import Inequality, tail_inclusion
from kscap.trusted.integration.results import Derivative, Image


def propose_covering(
    refiner: Refiner, equation: Equation, source: HSet, target: HSet
) -> tuple[list[Part], Floats]:
    """Refines until the inequalities hold on every part, or raises `NotProved` with the cause."""
    first = equation.space.wavenumber(target.modes)
    if whole := refiner.lean_part():
        image = refiner.image(whole)
        alignment = _alignment(image, source.exits)
        if all(one.margin > 0 for one in inequalities(image, source, target, first, alignment)):
            refiner.integrations += 1
            return [whole], alignment
    done, pending = [], refiner.parts(source.box)
    alignment = _alignment(refiner.image(pending[0]), source.exits)
    error = partial(_error, target, alignment)
    while pending:
        part = pending.pop()
        image = refiner.image(part)
        hopes = {
            one: one.margin + _doubt(one, image, equation, target, error(one, image))
            for one in inequalities(image, source, target, first, alignment)
            if not one.margin > 0
        }
        if not hopes:
            done.append(part)
            continue
        worst = min(hopes, key=hopes.__getitem__)
        if worst.kind == "decay":
            raise refiner.failure(worst.text, "Give all sets the same decay and power.")
        obstacle = f"{worst.text} fails, with margin {lower_text(worst.margin, 3)}"
        if hopes[worst] < 0:
            raise refiner.failure(
                obstacle, "The image itself violates it. Change the sets or the window."
            )
        pending += refiner.refined(part, obstacle, partial(error, worst), "sets with more room")
    return done, alignment


def propose_cone_parts(
    refiner: Refiner, source: HSet, bounds: Callable[[Derivative], ConeBounds]
) -> list[Part]:
    """Refines all parts until their hull satisfies the lemma, or raises `NotProved`."""
    parts = refiner.parts(source.box)
    while True:
        derivatives = [derivative_of(refiner.image(part)) for part in parts]
        obstacle = bounds(hull(derivatives)).obstacle
        if obstacle is None:
            return parts
        if (best := min(bounds(one).best_a for one in derivatives)) < 0:
            raise refiner.failure(
                f"the inequality a > 0 fails, with a ≤ {upper_text(best, 3)}",
                "The derivative itself violates it. Choose other forms or frames.",
            )
        remedy = "cones with other forms or more coordinates"
        parts = [new for old in parts for new in refiner.refined(old, obstacle, _width, remedy)]


def _alignment(image: Image, exits: int) -> Floats:
    """The matrix B that undoes the map's action on the exit coordinates."""
    with np.errstate(all="ignore"):
        rows: Floats = np.linalg.pinv(image.linear[:exits, :exits]).astype(np.float64)
        rows /= abs(rows).max(axis=1, keepdims=True, initial=0)
    return rows if np.isfinite(rows).all() else np.eye(exits)


def _error(target: HSet, alignment: Floats, inequality: Inequality, image: Image) -> float:
    """What the width of `image` costs the inequality, in the units of its margin."""
    index, exits = inequality.place, target.exits
    if inequality.kind == "entry":
        return float(offset(image)[index].width / target.radii[index])
    if inequality.kind == "exit":
        reach = Interval(abs(alignment[index])) @ target.radii[:exits]
        return float((alignment[index] @ offset(image)[:exits]).width / reach.upper)
    return max(-tail_inclusion(image.tail, target.tail, index).margin, 0.0)


def _doubt(
    inequality: Inequality, image: Image, equation: Equation, target: HSet, error: float
) -> float:
    """No tighter enclosure could add more than this to the margin."""
    if inequality.kind != "tail":
        return 0.0 if inequality.kind == "decay" else error
    known = image.state.modes[target.modes :]
    room = target.tail.bound(equation.space.wavenumbers(len(image.state.modes))[target.modes :])
    return 0.0 if (abs(known).lower > room.upper).any() else np.inf


def _width(image: Image) -> float:
    return float(derivative_of(image).xx.width.max())
