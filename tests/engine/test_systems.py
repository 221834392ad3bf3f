"""The field of a system and its derivative, against whole complex convolutions."""

import numpy as np
import pytest

from engine.parts import assert_at_least, assert_is, ball, probe, proposal
from engine.systems import BOTH_PARTS, COSINES, SPACES, System, damping, drawn, part
from kscap import BadInput

NOW = 0.3125
ODD_SINES = [], [[], [[(0, 1, 1)]]]


@pytest.fixture(params=[*SPACES, "turning", "odd sines"])
def system(request, rng):
    if request.param == "odd sines":
        return System(*ODD_SINES, [damping(0)], [part(1, [(0, 0), (0, 1), (0, 1)], slope=2)])
    if request.param == "turning":
        return drawn("periodic", rng, [(1, 0, 3, 0.5)])
    return drawn(request.param, rng)


@pytest.fixture(params=range(3))
def rng(request):
    return np.random.default_rng(request.param)


def test_the_field_at_a_point_is_tight(system, rng):
    a = rng.normal(size=system.size(4))
    found = probe("field", system.native(), modes=ball(a), tail=0, shape=(2, 4), now=[NOW, NOW])
    centre, change = system.field(a, 0, NOW), system.field(a, 1, NOW) - system.field(a, 0, NOW)
    np.testing.assert_allclose(found["centred.mid"][:, 0], centre, atol=1e-8)
    np.testing.assert_allclose(found["modes.rad"][:, 0], abs(change), atol=1e-8)
    assert found["centred.rad"].max() < 1e-8


def test_the_frame_meets_the_true_jacobian(system, rng):
    """The proposal is constant, and the step so short that the beats are too."""
    modes = system.size(4)
    a, columns = rng.normal(size=modes), rng.normal(size=(modes, 3))
    proposed = proposal(2.0**-60, np.array([a, 0 * a]), np.array([columns, 0 * columns]), np.eye(2))
    found = probe("defects", system.native(), now=[NOW, NOW], **proposed)
    exact = system.jacobian(a, 0, NOW) @ columns
    exact[:, -1] += system.field(a, 1, NOW) - system.field(a, 0, NOW)
    lebesgue = 1 + 0.6367 * np.log(16 if system.beats else 4)
    np.testing.assert_allclose(found["frame.mid"][:-1], lebesgue * abs(exact), atol=1e-7)


def test_the_velocity_holds_on_a_set(system, rng):
    modes, shape = system.size(4), (1.5, 4)
    a, k = rng.normal(size=modes) / 8, system.wavenumbers(system.size(24))[modes:]
    found = probe("field", system.native(), modes=ball(a, 0.01), tail=1, shape=shape, now=[0, NOW])
    reach = np.r_[np.full(modes, 0.01), 1.5 ** (-1.0 * k) / k**4]
    for time in np.linspace(0, NOW, 6):
        point = np.pad(a, (0, len(k))) + rng.choice([-1, 1], len(reach)) * reach
        field = system.field(point, rng.choice([-1, 1]), time)
        assert_at_least(found["modes.rad"][:, 0], abs(field[:modes] - found["modes.mid"][:, 0]))
        assert_at_least(found["tail"], abs(field[modes:]))


@pytest.mark.parametrize("target", [0, 1])
def test_a_wave_carries_a_linear_term_into_the_tail(target):
    terms = [part(2, [(0, 0)], wave=2, target=target)]
    system = System(COSINES, [COSINES], [damping(0), damping(1, 8)], terms)
    a = np.eye(10)[2]
    found = probe("field", system.native(), modes=ball(a[:6]), tail=0, shape=(2, 0))
    assert_is(found["tail"], abs(system.field(a)[6:]).max() * [8, 1][target])


@pytest.mark.parametrize("linear", [[(8, 2), (1, 2)], [(1, 2), (8, 2)], [(1, 4), (1, 2)]])
def test_the_tail_takes_the_extremes_of_all_components(linear):
    system = System(COSINES, [COSINES], [damping(c, *one) for c, one in enumerate(linear)], [])
    rates = [c * 2**order for c, order in linear]
    split = probe("spectrum", system.native(), modes=4)
    assert (split["damping"], split["stiffness"]) == (min(rates), max(rates))
    found = probe("field", system.native(), modes=ball(np.zeros(4)), tail=1, shape=(1.125, 0))
    assert found["tail"] >= abs(system.field(1.125 ** (-1.0 * system.wavenumbers(200)))).max()


@pytest.mark.parametrize(
    ("modes", "waves", "passive"),
    [(6, [1, -1], True), (7, [], False), (6, [-2], False), (6, [2, 1], False), (1, [], False)],
)
def test_a_passive_tail_starts_at_a_whole_wavenumber_past_the_forcing(modes, waves, passive):
    terms = [part(1, [], wave=wave) for wave in waves]
    system = System(COSINES, [BOTH_PARTS], [damping(0), damping(1)], terms)
    assert probe("spectrum", system.native(), modes=modes)["passive"] == passive


@pytest.mark.parametrize(
    ("orders", "terms", "turns", "cause"),
    [
        ((2, 2), [part(1, [(0, 0), (1, 2)])], [], "lower order"),
        ((2, 2), [part(1, [(1, 2)], wave=1)], [], "lower order"),
        ((2, 4), [part(1, [(1, 2)])], [], "lower order"),
        ((2, 2), [part(1, [(1, 1)])], [], "keep the space"),
        ((2, 4), [], [(0, 1, 1, 0)], "differ in order"),
        ((2, 2, 2), [], [(0, 1, 1, 0), (2, 0, 1, 0)], "one other only"),
    ],
)
def test_a_system_outside_the_class_is_refused(orders, terms, turns, cause):
    linear = [damping(c, 1, order) for c, order in enumerate(orders)]
    with pytest.raises(BadInput, match=cause):
        System(COSINES, [COSINES], linear, terms, turns=turns).native()


def test_each_entry_of_a_coordinate_counts_as_a_rounding():
    tied = [[(0, 0, 1), (1, 0, 1)]]
    system = System(tied, [tied], [damping(0), damping(1)], [part(1, [(0, 0)] * 2)])
    frame = np.array([0.0, 1]).reshape(2, 1, 1)
    found = probe("defects", system.native(), **proposal(2, np.zeros((2, 1)), frame, np.eye(1)))
    table = probe("nodes", count=3, degree=1)
    relative = 2 * ((1 + 1 + 2 + 2 * 2 + 16) * 2.0**-52 + table["error"])
    assert_is(found["frame.rad"][0], table["lebesgue"] * relative)
