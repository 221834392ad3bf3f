"""In the plane, the field, its derivative and the spectrum, against the reference's grid."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from engine.parts import assert_at_least, assert_is, ball, probe, proposal
from engine.planes import BIHARMONIC, U_X, U_Y, U, drawn, square
from kscap import BadInput, Equation, _core
from reference.pde import MINUS_LAPLACIAN, Factor, Term, laplacian

NOW = 0.3125


@pytest.fixture(scope="module", params=[*range(10), "turns", "inverse of itself"])
def case(request):
    if request.param == "turns":
        terms = Term(0, 0, ((0, (0, 2)),), 3), Term(0, 1, (U, U_X, Factor(0, (0, 1), True)), 2)
        plane = square(*terms, boundary="periodic", kinds="c", last=6)
    elif request.param == "inverse of itself":
        plane = square(Term(0, 3, (Factor(0, (2, 0), inverse=MINUS_LAPLACIAN),)), last=6)
    else:
        return drawn(request.param)
    return plane, np.random.default_rng(0)


def test_the_field_at_a_point_is_tight(case):
    plane, rng = case
    a = rng.normal(size=plane.modes)
    found = plane.probe("field", modes=ball(a), tail=0, shape=(2, 8), now=[NOW, NOW])
    centre, moved = (plane.field(a, theta, NOW)[: plane.modes] for theta in (0, 1))
    np.testing.assert_allclose(found["centred.mid"][:, 0], centre, atol=1e-8)
    np.testing.assert_allclose(found["modes.rad"][:, 0], abs(moved - centre), atol=1e-7)


def test_the_jacobian_has_every_sign(case):
    plane, rng = case
    a, modes = rng.normal(size=plane.modes), plane.modes
    found = plane.probe("jacobian", curve=ball(a), now=[NOW, NOW], relative=2.0**-44)
    exact = (plane.jacobian(a, 0, NOW) - np.diag(plane.rates()))[:modes, :modes]
    np.testing.assert_allclose(found["jacobian.mid"], exact, atol=1e-8)
    assert found["jacobian.rad"].max() < 1e-6


def test_the_velocity_holds_on_a_set(case):
    plane, rng = case
    modes, shape = plane.modes, (1.5, max(plane.equation.tail_power, 1))
    a, profile = rng.normal(size=modes) / 8, np.r_[np.full(modes, 0.01), 1]
    found = plane.probe("field", modes=ball(a, 0.01), tail=1, shape=shape, now=[0, NOW])
    for time in np.linspace(0, NOW, 3):
        point = rng.choice([-1, 1], len(plane.k)) * plane.largest(profile, shape)
        point[:modes] += a
        field = plane.field(point, int(rng.choice([-1, 1])), time)
        assert_at_least(found["modes.rad"][:, 0], abs(field[:modes] - found["modes.mid"][:, 0]))
        assert_at_least(found["tail"], abs(field[modes:]))


def test_positive_operands_attain_the_radius_of_a_product():
    plane = square(Term(0, 1, (U, U, U)), Term(0, 2, (U, U), wave=(1, 2)), last=9)
    mid, rad = np.random.default_rng(0).random((2, plane.modes))
    found = plane.probe("field", modes=ball(mid, rad), tail=0, shape=(2, 3))
    largest, centre = (plane.field(a)[: plane.modes] for a in (mid + rad, mid))
    linear = plane.rates()[: plane.modes] * rad
    assert_is(found["centred.rad"], largest - centre - 2 * linear)


def with_inverse(constant, factors, laplacian=-1):
    """u_t = lap(u) + Π factors, on cosines, with the inverse of constant + laplacian·lap."""
    space = Equation.parse("u_t = lap(u)", boundary="neumann", length="pi, pi").space
    terms = [[(0, 2, 0, -1)], [(0, 0, 2, -1)], factors]
    terms = [_core.Term(0, [1, 1], [0, 0], (0, 0), one, (0, 0), -1) for one in terms]
    operator = [(0, 0, constant), (2, 0, [-laplacian] * 2), (0, 2, [-laplacian] * 2)]
    return _core.Equation(space.native(), terms, [], [], [operator]), space


def test_an_operator_with_a_range_is_enclosed_wherever_it_acts():
    native, space = with_inverse([-3, -1], [(0, 0, 0, 0)])
    k2 = (space.wavevectors(space.size(2)) ** 2).sum(1)
    ones, least, most = np.ones(len(k2)), 1 / (k2 + 3), 1 / (k2 + 1)
    found = probe("field", native, modes=ball(ones), tail=0, shape=(2, 0))
    assert_is(found["centred.mid"] - found["centred.rad"], -k2 - most)
    assert_is(found["centred.mid"] + found["centred.rad"], -k2 - least)
    found = probe("jacobian", native, curve=ball(ones), relative=0)
    assert_is(np.diag(found["jacobian.mid"]), -(least + most) / 2)
    assert_is(np.diag(found["jacobian.rad"]), most / 2)  # the mean has the largest relative radius
    assert found["roundings"] == 1 * 2 + 2 * 2 + 16 + (2 + 1)
    shapes = {"state": (2, 0), "column": (2, 0)}
    found = probe("coupling", native, size=ones, deviation=np.r_[ones, 0], **shapes)
    assert_is(np.diag(found["base"])[:-1], most)


def test_an_operator_that_may_vanish_is_refused():
    with pytest.raises(BadInput, match="may vanish on a mode of wavenumber 3"):
        with_inverse([4.5, 5.5], [(0, 0, 0, 0)])


@pytest.mark.parametrize(("last", "passive"), [(2, False), (3, True)])
def test_a_passive_tail_is_past_the_zeros_of_an_operator(last, passive):
    native, space = with_inverse([6, 7], [(0, 0, 0, 0)])
    assert probe("spectrum", native, modes=space.size(last))["passive"] == passive


@pytest.mark.parametrize(("wave", "passive"), [((2, 2), True), ((3, 1), False), ((0, 4), False)])
def test_a_passive_tail_is_past_the_forcing(wave, passive):
    plane = square(Term(0, 1, wave=wave), last=5)
    assert plane.probe("spectrum", modes=plane.modes)["passive"] == passive


@pytest.mark.parametrize(("mixed", "along_y"), list(product(["-3/2", 0, 2, 9], [1, "1/3"])))
@pytest.mark.parametrize("start", [4, 8])
def test_the_damping_and_the_stiffness_hold_in_every_direction(mixed, along_y, start):
    mixed, along_y = Fraction(mixed) * Fraction(along_y), Fraction(along_y)
    linear = BIHARMONIC[0], Term(0, -mixed, ((0, (2, 2)),)), Term(0, -along_y, ((0, (0, 4)),))
    plane = square(linear=(*linear, *laplacian(0, "-1/4")), start=start, last=start + 1)
    found = plane.probe("spectrum", modes=plane.modes)
    x, y = np.mgrid[:60, :60].reshape(2, -1) ** 2
    k = np.ceil(np.sqrt(x + y))
    rates = x * x + float(mixed) * x * y + float(along_y) * y * y - (x + y) / 4
    relative = rates[k >= start] / (k[k >= start] / start) ** 4
    assert relative.min() / 5 < found["damping"] <= relative.min()
    assert relative.max() <= found["stiffness"] < 1.2 * relative.max()
    assert_is(found["rate"], plane.rates()[: plane.modes])


def test_the_frame_meets_the_true_jacobian_in_a_class():
    """The proposal is constant, so its defect is DF·Y."""
    psi_x, psi_y = (Factor(0, j, inverse=MINUS_LAPLACIAN) for j in ((1, 0), (0, 1)))
    terms = Term(0, 1, (psi_x, U_Y)), Term(0, -1, (psi_y, U_X))
    plane = square(*terms, boundary="periodic", symmetries=("u(y + pi, -x) = u",), last=6)
    rng, modes = np.random.default_rng(0), plane.modes
    a, columns = rng.normal(size=modes), rng.normal(size=(modes, 3))
    proposed = proposal(2.0**-60, np.array([a, 0 * a]), np.array([columns, 0 * columns]), np.eye(3))
    found = plane.probe("defects", **proposed)["frame.mid"][:-1]
    exact = abs(plane.jacobian(a)[:modes, :modes] @ columns)
    np.testing.assert_allclose(
        found, probe("nodes", count=3, degree=1)["lebesgue"] * exact, atol=1e-9
    )
