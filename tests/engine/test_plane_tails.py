"""In the plane, the lemmas on tails and the coupling matrices, against sums over the lattice."""

from itertools import product

import numpy as np
import pytest
from scipy.signal import convolve2d

from engine.derived_plane import PlaneTails, tail_coupling
from engine.parts import assert_at_least, assert_is
from engine.planes import BIHARMONIC, U_X, U_Y, U, drawn, square
from kscap import BadInput, Inconsistency
from reference.pde import MINUS_LAPLACIAN, Factor, Term, wavenumber

HEAD = np.array([[0.5, 0, 1], [0.25, 2, 0.125]])
PSI = Factor(0, inverse=MINUS_LAPLACIAN)


@pytest.fixture(scope="module")
def heat():
    return square(last=5)


def test_a_ring_has_at_most_sixteen_points_for_each_unit_of_its_wavenumber():
    sizes = np.bincount(wavenumber(*np.mgrid[-300:301, -300:301]).ravel())[1:301]
    assert (sizes <= 16 * np.arange(1, 301)).all()


@pytest.mark.parametrize(("start", "decay"), [(1, 2), (3, 1.25), (6, 1 + 1 / 64)])
@pytest.mark.parametrize("decays", [True, False])
def test_sums_and_products(heat, start, decay, decays):
    own, other = PlaneTails(start, decay), PlaneTails(start, decay if decays else 1)
    k, head = wavenumber(*np.mgrid[-24:25, -24:25]), np.pad(HEAD, [(1, 0), (2, 0)], "reflect")
    for g, h in product([-5, -3, -2, -1, 0, 1], [-4, -3, 0, 2]):
        x, y = (3, g), (5, h)
        given = {"x": [*x, decay, start], "y": [*y, other.decay, start], "head": HEAD}
        if decays and (max(g, h) > 0 or min(g, h) > -3):
            with pytest.raises(Inconsistency, match="does not converge"):
                heat.probe("tails", **given)
            continue
        found, left, right = heat.probe("tails", **given), own.at(x, k), other.at(y, k)
        assert_is(found["sum_from"], own.sum_from(x, 2 * start))
        assert_is(found["with_head"], other.lemma_2(HEAD, y))
        assert_is(found["product"], own.lemma_3(x, y, decays))
        assert_at_least(found["sum_from"], left[k >= 2 * start].sum())
        assert_at_least(found["supremum"], left[k >= start].max())
        for name, factor in (("with_head", head), ("product", left[12:-12, 12:-12])):
            assert_at_least(other.at(found[name][:, 0], k), convolve2d(right, factor, "same"))


def least_bounds(plane, a, shape, theta=0, time=0):
    """What a coupling matrix must exceed: its explicit rows, and its last row for each ring.

    The tail's unit is the damping of each mode over d, which is what isolation relies on.
    """
    modes, k, weights = plane.modes, plane.k, plane.largest(np.r_[np.zeros(plane.modes), 1], shape)
    sizes = abs(plane.coupling(a, theta, time))
    explicit = np.column_stack([sizes[:modes, :modes], sizes[:modes] @ weights])
    sources = np.column_stack([k[:, None] == np.arange(plane.start), weights])
    units = -plane.rates() / plane.probe("spectrum", modes=modes)["damping"].item() * weights
    return explicit, ((sizes @ sources)[modes:] / units[modes:, None]).max(0)


def assert_bounds(plane, matrix, least):
    explicit, rings = least
    assert_at_least(matrix[:-1], explicit - 1e-11)
    assert_at_least(matrix[-1], rings[plane.k[: plane.modes + 1].clip(max=plane.start)] - 1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_the_matrices_bound_the_jacobian_of_any_system(seed):
    plane, rng = drawn(seed)
    modes, state = plane.modes, (1.5, plane.equation.tail_power)
    size, deviation = np.r_[rng.random(modes) / 4, 0], np.r_[rng.random(modes) / 16, 1]
    a, w = (
        rng.choice([-1, 1], len(plane.k)) * plane.largest(one, state) for one in (size, deviation)
    )
    choice = int(rng.choice([-1, 1])), rng.random()
    for column in (state, (1, 0)):
        found = plane.probe(
            "coupling", size=size[:-1], deviation=deviation, state=state, column=column
        )
        assert_bounds(plane, found["base"], least_bounds(plane, a, column, *choice))
        assert_bounds(
            plane, found["base"] + found["excess"], least_bounds(plane, a + w, column, *choice)
        )
    if found["spread"].size:
        change = plane.coupling(a, 1, choice[1]) - plane.coupling(a, 0, choice[1])
        assert_at_least(found["spread"][:-1, :-1], abs(change[:modes, :modes]) - 1e-11)


CASES = {
    "square": [Term(0, 1, (U, U))],
    "conservative cube": [Term(0, -1, (U, U, U), outer=(0, 2))],
    "inverse": [Term(0, 1, (U, PSI)), Term(0, 1, (U,), wave=(3, 1))],
    "slopes": [Term(0, 1, (U_X, U_X)), Term(0, 1, (U, U_Y), outer=(0, 1))],
}


@pytest.fixture(scope="module", params=CASES)
def cosines(request):
    return square(*CASES[request.param], linear=BIHARMONIC, last=13), request.param


@pytest.mark.parametrize("far", [False, True], ids=["near", "far"])
def test_the_tail_has_the_derived_row_and_column(cosines, far):
    plane, rng = cosines[0], np.random.default_rng(0)
    state = 1.25, plane.equation.tail_power
    column, deviation = (1, 0) if far else state, np.r_[rng.random(plane.modes) / 8, 0.25]
    profiles = rng.random((plane.modes + 1, 2))
    given = {"size": rng.random(plane.modes), "deviation": deviation, "profiles": profiles}
    found = plane.probe("coupling", state=state, column=column, **given)
    columns, rows = tail_coupling(plane, found, 4, state, column)
    rings = plane.k[: plane.modes + 1]
    for n, name in enumerate(["base", "excess"]):
        assert_is(found[name][:-1, -1], columns[n])
        assert_is(found[name][-1], rows[n, rings])
    largest = np.array([profiles[rings == a].max(0) for a in range(plane.start + 1)])
    assert_is(found["coupled"], np.vstack([found["base"][:-1] @ profiles, rows[0] @ largest]))


@pytest.mark.parametrize("far", [False, True], ids=["near", "far"])
@pytest.mark.parametrize("tail", [0, 1])
def test_positive_operands_attain_the_explicit_block(cosines, far, tail):
    plane, name = cosines
    modes, state = plane.modes, (1.25, plane.equation.tail_power)
    column, size = (1, 0) if far else state, np.r_[2.0 ** -plane.k[:modes], 0]
    deviation = np.r_[size[:-1] / 4 * (1 - tail), tail]
    found = plane.probe("coupling", size=size[:-1], deviation=deviation, state=state, column=column)
    a, w = plane.largest(size, state), plane.largest(deviation, state)
    for matrix, point in ((found["base"], a), (found["base"] + found["excess"], a + w)):
        least = least_bounds(plane, point, column)
        assert_bounds(plane, matrix, least)
        if name == "square" or (name == "conservative cube" and not tail):
            assert_is(matrix[:-1, :-1], least[0][:, :-1])


def test_a_wave_nearly_attains_the_row_and_the_column_of_the_tail():
    plane = square(Term(0, 1, (U,), wave=(2, 0)), start=8, last=13)
    modes, shape = plane.modes, (1.25, 1)
    zeros = {"size": np.zeros(modes), "deviation": np.zeros(modes + 1)}
    found = plane.probe("coupling", state=shape, column=shape, **zeros)["base"]
    explicit, rings = least_bounds(plane, np.zeros(modes), shape)
    assert_bounds(plane, found, (explicit, rings))
    assert found[:-1, -1].max() <= 2.01 * explicit[:, -1].max()
    assert found[-1, -2] <= 2.7 * rings[-2]
    assert found[-1, -1] <= 3 * rings[-1]


def test_a_tail_that_falls_too_slowly_for_a_product_is_refused():
    plane = square(Term(0, 1, (U, U)), last=5)
    given = {"size": np.ones(plane.modes), "deviation": np.ones(plane.modes + 1)}
    with pytest.raises(BadInput, match="give the tail the power 3"):
        plane.probe("coupling", state=(1.5, 2), column=(1.5, 2), **given)


def test_a_multiplier_lists_its_tail_up_to_where_the_rest_begins():
    plane = square(Term(0, 1, (U, U)), last=5)
    given = {"size": np.zeros(plane.modes), "deviation": np.eye(plane.modes + 1)[-1]}
    finite = plane.probe("coupling", state=(2, 3), column=(2, 3), **given)["0.finite"]
    k = wavenumber(*np.indices((8, 8)))
    assert_is(finite, 2 * ((k >= 4) & (k < 8)) / np.maximum(k, 1) ** 3 / 2.0**k)
