"""The linear part and the vector field."""

from itertools import product

import numpy as np
import pytest

from arithmetic.exactness import fractions
from engine.derived import Tails
from engine.parts import assert_inside, assert_is, ball, convolve, coupling, equation, probe
from kscap import BadInput


@pytest.mark.parametrize("middle", [(1, 2), (-2, -1)])
def test_the_spectrum_holds_every_choice_of_coefficients(middle):
    symbol, slope = [(0.25, 1), middle, (-1.25, -1)], [(0.25, 0.5), 0, 0.125]
    found = probe("spectrum", equation(symbol, slope=slope), modes=3)
    k = np.arange(3000)[:, None]
    for *choice, change, theta in product(*symbol, slope[0], [-1, 1]):
        coefficients = np.array(choice) + theta * np.array([change, *slope[1:]])
        rates = k ** np.array([0.0, 2, 4]) @ coefficients[:, None]
        offset = rates[:3] - found["rate"]
        assert np.all(abs(offset - theta * found["slope"]) <= found["error"])
        assert np.all(abs(offset) <= found["spread"])
        relative = -rates[3:] / (k[3:] / 3) ** 4
        assert found["damping"] <= relative.min() * (1 + 1e-12)
        assert relative.max() <= found["stiffness"]


@pytest.mark.parametrize(
    ("growth", "forcing", "passive"), [(3.5, [1, 1], True), (4, [], False), (0, [0, 0, 1], False)]
)
def test_a_passive_tail_is_damped_and_unforced(growth, forcing, passive):
    assert probe("spectrum", equation((growth, -1), forcing=forcing), modes=2)["passive"] == passive


@pytest.mark.parametrize(
    "arguments",
    [
        {"symbol": (0, (-1, 0.25))},
        {"symbol": (0, -1), "slope": (0, 1)},
        {"terms": [(1, 0, [0, 2])]},
        {"terms": [(1, 0, [0, 1])]},
    ],
)
def test_the_engine_itself_refuses_an_equation_outside_its_class(arguments):
    with pytest.raises(BadInput):
        equation(**arguments)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("wide", ["nothing", "rate", "forcing", "term"])
@pytest.mark.parametrize("width", [0, 2])
def test_the_centred_field_holds_its_corners(sign, wide, width):
    rng, k = np.random.default_rng(3), np.arange(3)
    choices = {"rate": (7, 7), "forcing": (0, 0), "term": (0, 0)} | {wide: (6, 14)}
    rate, forcing, term = (choices[name] for name in ("rate", "forcing", "term"))
    pde = equation((rate, -2), [(term, 0, [0, 0])], forcing=[forcing] * 3)
    for mid in sign * rng.uniform(1, 2, (6, 3)):
        found = probe("field", pde, modes=ball(mid, width), tail=0, shape=(2, 0))
        for g, f, c, side in product({*rate}, {*forcing}, {*term}, {-width, width}):
            a = fractions(mid) + side
            assert_inside(found, "centred", (g - 2 * k**2) * a + f + c * convolve(a, a)[:3])


def test_the_velocity_is_the_derived_one():
    pde = equation(((0.5, 1), -1), [(1, 0, [0, 0])], slope=[0.25])
    mid, profile, shape = np.array([0.5, -0.25, 0.125]), np.array([0.25, 0.5, 0.125, 0.75]), (2, 0)
    found = probe("field", pde, modes=ball(mid, profile[:-1]), tail=profile[-1], shape=shape)
    centre = probe("field", pde, modes=ball(mid), tail=0, shape=shape)
    split = {name: value[:, 0] for name, value in probe("spectrum", pde, modes=3).items()}
    base, excess = coupling(pde, abs(mid), profile, shape)
    nonlinear = (base + excess) @ profile
    linear = abs(split["slope"] * mid) + (abs(split["rate"]) + split["spread"]) * profile[:-1]
    assert_is(found["modes.mid"], centre["centred.mid"])
    assert_is(found["modes.rad"], centre["centred.rad"][:, 0] + linear + nonlinear[:-1])
    constant = split["stiffness"] * profile[-1] + nonlinear[-1] + base[-1, :-1] @ abs(mid) / 2
    assert_is(found["tail"], Tails(3, 2).at((constant, 2), 3))


def test_the_velocity_bounds_a_tail_whose_largest_rate_is_far_out():
    found = probe("field", modes=ball([0.0]), tail=1, shape=(1.125, 0))
    assert found["tail"] >= max(k**2 / 1.125**k for k in range(1, 100))
