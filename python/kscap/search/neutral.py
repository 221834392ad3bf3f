"""Directions that neither grow nor decay, which explain a failure. Nothing here is rigorous.

Each function gives sentences of advice, or nothing if it finds no such direction.
"""

import re

import numpy as np
from numpy.typing import NDArray

from kscap.search.shooting import ApproximateOrbit
from kscap.search.solver import jacobian, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.spaces.wording import component_names

NEARLY = 1e-3
"""A real part, or the logarithm of a multiplier's modulus, below this may explain a failure."""

EXACTLY = 1e-7
"""Below this, the cause may be a symmetry."""

_BIFURCATION = "No setting changes that: try a parameter further from the bifurcation."


def continuous_symmetry(equation: Equation, direction: NDArray[np.inexact] | None = None) -> str:
    """What makes solutions come in families. `direction` is a neutral one, if that is known."""
    space = equation.space
    state = np.cos(np.arange(1.0, space.whole(space.size(2) + 12) + 1))  # in no special position
    state /= 2.0 ** space.wavenumbers(len(state))
    matrix = jacobian(equation, state, 0.61803)
    if conserved := _conserved(equation, matrix, velocity(equation, state, 0.61803)):
        return conserved
    for index in range(space.size(0)):
        if np.abs(matrix[:, index]).max() < 1e-12:
            return (
                f"The mean {space.label(index)} does not enter the right side, so it is a neutral "
                "direction. Write the equation for the derivative in x instead."
            )
    if direction is not None and np.abs(direction[space.size(0) :]).max() < 1e-6:
        shifts = False
    else:
        shifts = equation.translation_invariant
        if free := _free_shifts(equation):
            return (
                f"Shifts in {free} map solutions to solutions, so one that depends on it is not "
                "isolated, and such families are not supported in two dimensions. Restrict the "
                'space by reflections, such as "u(-x, y) = u" and "u(x, -y) = u".'
            )
    turns = any(space.is_complex) and _turns(equation)
    advice = [
        "Shifts in x map solutions to solutions, so one that depends on x is not isolated. Prove a "
        "travelling wave or a relative orbit, or restrict the space by a reflection, such as "
        '"u(-x) = u" or "u(-x) = -u".' * shifts,
        "Rotations of the phase map solutions to solutions, so only 0 and a rotating wave can be "
        'isolated. Restrict the space by a symmetry that fixes the phase, such as "u = conj(u)" '
        'or "u(-x) = conj(u)".' * turns,
    ]
    return " ".join(filter(None, advice))


def neutral_eigenvalue(equation: Equation, point: Floats, within: float = NEARLY) -> str:
    """The eigenvalue of the linearised equation at `point` that is nearest the imaginary axis."""
    values, vectors = np.linalg.eig(jacobian(equation, point))
    index = int(np.argmin(np.abs(values.real)))
    if abs(values[index].real) >= within:
        return ""
    exact = abs(values[index].real) < EXACTLY and np.abs(point).max() > EXACTLY
    return _family(equation, vectors[:, index], exact) or (
        f"In floating point an eigenvalue has the real part {values[index].real:.2g}, so its "
        f"direction, mainly {_main(equation, vectors[:, index])}, is neutral or nearly so. "
        + _BIFURCATION
    )


def neutral_multiplier(equation: Equation, orbit: ApproximateOrbit, within: float = NEARLY) -> str:
    """The non-trivial multiplier of `orbit` that is nearest the unit circle."""
    values, vectors = np.linalg.eig(orbit.derivative)
    moduli = np.abs(values) ** orbit.laps
    index = int(np.argmin(np.abs(moduli - 1)))
    if abs(moduli[index] - 1) >= within:
        return ""
    direction = np.zeros(len(orbit.point), complex)
    direction[orbit.cut.free(len(direction))] = vectors[:, index]
    return _family(equation, direction, abs(moduli[index] - 1) < 100 * EXACTLY) or (
        f"In floating point a multiplier has the modulus {moduli[index]:.9g}, so its direction, "
        f"mainly {_main(equation, direction)}, is neutral or nearly so. {_BIFURCATION}"
    )


def _family(equation: Equation, direction: NDArray[np.inexact], exact: bool) -> str:
    found = continuous_symmetry(equation, direction)
    return found if exact or found.startswith("The mean") else ""


def _conserved(equation: Equation, matrix: Floats, field: Floats) -> str:
    """Names a sum of means that never changes, from the field and its derivative at one state."""
    space, count = equation.space, equation.space.size(0)
    rows = np.column_stack([matrix, field])[:count]
    left, sizes, _ = np.linalg.svd(rows)
    if not count or sizes[-1] > 1e-13 * np.abs(matrix).max():
        return ""
    constants = space.sample(np.eye(count + 1, count), *[[0.0]] * space.dimension)
    means = np.array([(values[:-1] - values[-1]).ravel() for values in constants.values()])
    weights = np.linalg.lstsq(means.T, left[:, -1], rcond=None)[0]
    pairs = zip(weights, component_names(space), strict=True)
    terms = [(weight, name) for weight, name in pairs if abs(weight) > 1e-9 * abs(weights).max()]
    text = " + ".join(f"{weight / terms[0][0]:.6g}*{name}" for weight, name in terms)
    text = re.sub(r"(?<![\d.])1\*", "", text).replace("+ -", "- ")
    return (
        f"The mean of {text} is conserved, so solutions come in families. A mean can be fixed only "
        "if it is that of one unknown, which the highest derivatives do not couple to one whose "
        "mean changes."
    )


def _free_shifts(equation: Equation) -> str:
    """The variables of a periodic rectangle that no wave depends on and no symmetry reverses."""
    space, terms = equation.space, equation.enclosed.terms
    if space.dimension == 1 or space.boundary != "periodic":
        return ""
    return " or ".join(
        name
        for axis, name in enumerate("xy")
        if not any(term.wave[axis] for term in terms)
        and all(one.axes[axis][0] > 0 and not one.swaps for one in space.motions)
    )


def _turns(equation: Equation) -> bool:
    """Whether the quarter turn of the phase is a symmetry, which suggests that all turns are."""
    pairs = zip(equation.unknowns, equation.space.is_complex, strict=True)
    return equation.has_symmetry("; ".join(f"{u} = {'i*' * two}{u}" for u, two in pairs))


def _main(equation: Equation, direction: NDArray[np.inexact]) -> str:
    return equation.space.label(int(np.argmax(np.abs(direction))))
