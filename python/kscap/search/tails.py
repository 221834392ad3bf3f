"""The proposals that depend on how the integrator bounds the tail. Nothing here is rigorous."""

import numpy as np
from numpy.typing import NDArray

from kscap.search.modes import resized
from kscap.search.solver import jacobian
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation

SMOOTHED = 8.5
"""The logarithm of the factor by which an energy estimate must discount a frame's tail."""


class TailMethod:
    """The usual choices, for a tail that is isolated mode by mode."""

    negligible = 1e-13
    """The size of the modes that the frame of a proof leaves to the tail."""

    widest_basin = 4e-4
    """The first leading half-width that is tried for an attracted set."""

    plane_room = 8.0
    """By this factor the first set in the plane exceeds what a run of its centre asks for."""

    delay = 1
    """The factor on the duration of the map about an equilibrium."""

    tight = False
    """Whether the sets about an orbit must be as small as the integrator's error allows."""

    def frame_modes(self, equation: Equation, state: Floats) -> int:
        """The modes that a frame about `state` must have, however small they are."""
        return 0

    def column_lengths(self, wavenumbers: NDArray[np.int64], dense: int) -> Floats:
        """Relative ones, for a frame whose columns past the first `dense` are single modes."""
        return np.ones(len(wavenumbers))

    def tapered(self, radii: Floats, wavenumbers: NDArray[np.int64]) -> Floats:
        """The radii of a wide set, made to fall as fast as the tail needs."""
        return radii


class EnergyEstimate(TailMethod):
    """The estimate spreads its error over the tail, and needs time and modes to show smoothing."""

    negligible = 1e-11
    widest_basin = TailMethod.widest_basin / 64
    plane_room = 1.5
    delay = 2
    tight = True

    def frame_modes(self, equation: Equation, state: Floats) -> int:
        """The slope of the weights, as in cpp/search/weights.cpp, must add up to `SMOOTHED`."""
        space, ring = equation.space, 6
        matrix = np.abs(jacobian(equation, resized(state, space.size(2 * ring))))
        sums = (matrix.sum(axis=1) - np.diag(matrix))[space.size(ring - 1) : space.size(ring)]
        wavenumbers = np.arange(1, space.wavenumber(space.limit // 2))
        damping = np.maximum(-equation.symbol(wavenumbers), 0) / wavenumbers
        slopes = np.arcsinh(1.6 * damping * ring / (sums.max(initial=0) + 1e-9)) / 1.5
        rises = np.cumsum(np.minimum(np.minimum(slopes, 0.2 * damping), 1))
        return space.size(int((rises < SMOOTHED).sum()) + 1)

    def column_lengths(self, wavenumbers: NDArray[np.int64], dense: int) -> Floats:
        """The last columns leak into the tail, so they are short."""
        lengths = np.full(len(wavenumbers), 4.0)
        lengths[dense:] = 2.0 ** np.minimum(wavenumbers[-1] - wavenumbers[dense:] - 2, 2)
        return lengths

    def tapered(self, radii: Floats, wavenumbers: NDArray[np.int64]) -> Floats:
        """It bears only a small tail."""
        fall = min(self.negligible / radii[0], 1)
        falling: Floats = radii[0] * fall ** (wavenumbers / wavenumbers[-1])
        return falling


def tail_method(equation: Equation) -> TailMethod:
    """The choices that suit the equation."""
    return EnergyEstimate() if equation.native().is_advective else TailMethod()
