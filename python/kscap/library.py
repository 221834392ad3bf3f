"""Ready-made equations. Each parameter is an exact number or a range."""

from collections.abc import Mapping

from kscap.errors import BadInput
from kscap.trusted.arithmetic.exact import ExactRange, exact_range, exact_text
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Range


def kuramoto_sivashinsky(nu: ExactRange) -> Equation:
    """u_t = -ν u_xxxx - u_xx + (u²)_x on the sine basis."""
    lower, upper = _positive(nu, "ν")
    return Equation("sine", {4: (-upper, -lower), 2: -1}, {(0, 1): 2})


def burgers(viscosity: ExactRange, forcing: Mapping[int, ExactRange] | None = None) -> Equation:
    """u_t = viscosity·u_xx - u u_x + Σ forcing[k]·sin kx on the sine basis."""
    return Equation("sine", {2: _positive(viscosity, "the viscosity")}, {(0, 1): -1}, forcing)


def chafee_infante(growth: ExactRange) -> Equation:
    """u_t = u_xx + growth·u - u³ on the sine basis."""
    return Equation("sine", {2: 1, 0: exact_range(growth, "the growth rate")}, {(0, 0, 0): -1})


def swift_hohenberg(growth: ExactRange) -> Equation:
    """u_t = growth·u - (1 + ∂²)²u - u³ on the cosine basis."""
    lower, upper = exact_range(growth, "the growth rate")
    return Equation("cosine", {4: -1, 2: -2, 0: (lower - 1, upper - 1)}, {(0, 0, 0): -1})


def fisher_kpp(diffusion: ExactRange = 1) -> Equation:
    """u_t = diffusion·u_xx + u(1 - u) on the cosine basis."""
    return Equation("cosine", {2: _positive(diffusion, "the diffusion"), 0: 1}, {(0, 0): -1})


def _positive(value: ExactRange, name: str) -> Range:
    lower, upper = exact_range(value, name)
    if lower <= 0:
        raise BadInput(f"{name} must be positive, not {exact_text(lower):.40}")
    return lower, upper
