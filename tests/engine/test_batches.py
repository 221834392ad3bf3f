"""States that share the vector unit, against exact sums and against each state alone."""

from fractions import Fraction

import numpy as np
import pytest

from engine.parts import ball, equation, probe
from kscap import Equation

LANES = 4
RELATIVE = 2.0**-40
EQUATIONS = [
    ("u_t = -u_xxxx/8 - u_xx + (u^2)_x", "dirichlet", []),
    ("u_t = u_xx + u_x^2 - u^3*cos(3*x) + cos(t)*u^2 + sin(2*t)*cos(x)", "neumann", []),
    ("u_t = u_xx + u*v_x + sin(x)*v; v_t = v_xx - (u^2*v)_x + cos(t)*u", "periodic", []),
    ("u_t = u_xx + u*u_x + u*v; v_t = v_xx + v*v_x - u*v", "periodic", ["u(-x) = -v"]),
    ("u_t = u_xx - (u*p_x)_x; p - p_xx = u", "neumann", []),
]


@pytest.mark.parametrize("modes", [1, 2, 11, 12, 13, 25, 40])
def test_each_lane_of_a_product_holds_the_exact_sum(kernel, modes):
    states = np.random.default_rng(modes).normal(size=(6, modes))
    pde = equation((0, -(2.0**-60)), [(1, 0, [0, 0])])
    found = probe("batches", pde, states=ball(states), times=np.zeros(6), relative=[RELATIVE])
    for state, mids, radii in zip(states, found["field.mid"], found["field.rad"], strict=True):
        a = {k: Fraction(state[abs(k)]) for k in range(1 - modes, modes)}
        for k, (mid, radius) in enumerate(zip(mids, radii, strict=True)):
            exact = sum(a[i] * a.get(k - i, 0) for i in a) - a[k] * k**2 / 2**60
            assert abs(exact - Fraction(mid)) <= radius < 1e-12


@pytest.mark.parametrize(("text", "boundary", "symmetries"), EQUATIONS)
@pytest.mark.parametrize(("count", "wavenumber"), [(2, 3), (7, 14), (8, 27)])
def test_a_lane_is_its_state_alone(kernel, text, boundary, symmetries, count, wavenumber):
    length = "2*pi" if boundary == "periodic" else "pi"
    pde = Equation.parse(text, boundary=boundary, length=length, symmetries=symmetries)
    modes, rng = pde.space.size(wavenumber), np.random.default_rng(count)
    states, times = rng.normal(size=(count, modes)), rng.uniform(0, 6, count)
    radii = rng.uniform(0, 0.01, states.shape)

    def at(rows):
        data = {"states": ball(states[rows], radii[rows]), "times": times[rows]}
        return probe("batches", pde.native(), relative=[RELATIVE], **data)

    together, alone = at(slice(None)), [at([row]) for row in range(count)]
    for part in ("field.mid", "field.rad"):
        expected = np.vstack([one[part] for one in alone])
        np.testing.assert_allclose(together[part], expected, rtol=1e-11, atol=1e-11)
    for row, one in enumerate(alone):
        first, lane = row - row % LANES, row % LANES
        jacobian = together[f"jacobians{first}"][:, lane::LANES]
        np.testing.assert_allclose(jacobian, one["jacobians0"], rtol=1e-11, atol=1e-11)
        errors = together[f"errors{first}"]
        assert (one["errors0"] <= errors * (1 + 1e-11)).all()
        assert (errors <= (1 + 1e-11) * sum(other["errors0"] for other in alone)).all()
