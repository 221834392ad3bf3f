"""The Jacobian in the plane, whose terms share the vector unit, against central differences."""

import numpy as np
import pytest

from kscap import Equation
from kscap.search.solver import jacobian, velocity

ADVECTION = "w_t = lap(w) - (psi_y*w_x - psi_x*w_y); -lap(psi) = w"
MANY_TERMS = "u_t = -lap^2 u + u*u_x + u_y^2 + (u*u_xy)_y + u_xx*u_yy + cos(x)*u_y + (u^2)_xy"
SYSTEM = "u_t = lap(u) + u_x*v_x + u*v; v_t = lap(v) + u_y*v_y - u^2"


@pytest.mark.parametrize(
    ("text", "boundary", "symmetries"),
    [
        (ADVECTION, "periodic", []),
        (ADVECTION, "periodic", ["w(-x, -y) = w", "w(y, -x) = w"]),
        (MANY_TERMS, "periodic", []),
        (SYSTEM, "neumann", []),
    ],
)
def test_the_jacobian_of_a_quadratic_field_is_its_central_difference(text, boundary, symmetries):
    equation = Equation.parse(text, boundary=boundary, length="2*pi, 2*pi", symmetries=symmetries)
    state = np.random.default_rng(0).normal(size=equation.space.size(5))
    differences = [
        (velocity(equation, state + step) - velocity(equation, state - step)) / 2
        for step in np.eye(len(state))
    ]
    np.testing.assert_allclose(jacobian(equation, state), np.transpose(differences), atol=1e-9)
