"""The members of `Equation` and `Space` that are not rigorous. They serve searches and pictures."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kscap.errors import BadInput
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import PI
from kscap.trusted.spaces.functions import spectrum, wavevectors_of, weights_of
from kscap.trusted.spaces.space import Space
from kscap.trusted.spaces.wording import component_names


def symbol(equation: Equation, k: ArrayLike) -> Any:
    """What `Equation.symbol` says."""
    angles = np.linspace(0, np.pi / 2, 33 if equation.space.dimension > 1 else 1)
    waves = np.asarray(k, dtype=np.float64)[..., None]
    return _symbols(equation, waves * np.cos(angles), waves * np.sin(angles)).max(axis=(0, -1))


def rates(equation: Equation, count: int) -> Floats:
    """What `Equation.rates` says."""
    found = _symbols(equation, *equation.space.wavevectors(count).T.astype(np.float64))
    return found[equation.space.components(count), np.arange(count)]


def sample(space: Space, vectors: ArrayLike, *axes: ArrayLike | None) -> dict[str, Floats]:
    """What `Space.sample` says."""
    modes = np.asarray(vectors, dtype=float)
    grid = [np.asarray(one, dtype=float).ravel() for one in axes if one is not None]
    if len(grid) != space.dimension:
        raise BadInput(f"the grid needs just {space.variable_names} here")
    wavevectors, bases, waves = wavevectors_of(space, modes), [], []
    for axis, (x, period) in enumerate(zip(grid, space.periods, strict=True)):
        wavenumbers = sorted({k[axis] for k in wavevectors})
        angles = np.outer(wavenumbers, x) * float(PI * 2 / period)
        weights = weights_of(wavenumbers)[:, None]
        waves.append(np.concatenate([weights * np.cos(angles), -weights * np.sin(angles)]))
        bases.append([(part, k) for part in (0, 1) for k in wavenumbers])
    in_x, in_y = [*bases, [(0, 0)]][:2]
    found = spectrum(space, modes, [(px + 2 * py, kx, ky) for px, kx in in_x for py, ky in in_y])
    if space.dimension == 1:
        found = found @ waves[0]
    else:
        found = waves[0].T @ found.reshape(*found.shape[:-1], len(in_x), len(in_y)) @ waves[1]
    return dict(zip(component_names(space), np.moveaxis(found, -1 - len(grid), 0), strict=True))


def _symbols(equation: Equation, kx: Floats, ky: Floats | float = 0.0) -> Floats:
    rates = np.zeros((len(equation.orders), *kx.shape))
    for target, ends, _, _, factors, wave, beat in equation.enclosed.terms:
        if len(factors) == 1 and not any(wave) and beat < 0:
            component, jx, jy, inverse = factors[0]
            if component == target and inverse < 0 and jx % 2 == jy % 2 == 0:
                symbol = (-kx * kx) ** (jx // 2) * (-ky * ky) ** (jy // 2)
                rates[target] += sum(ends) / 2 * symbol
    return rates
