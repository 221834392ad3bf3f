"""The energy estimate, against quadratic forms and solutions in many modes, and its derivation."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import expm

from engine import derived_plane
from engine.parts import assert_at_least, assert_is, ball, lohner_set
from engine.planes import BIHARMONIC, U_X, U_Y, Plane, U, drawn, square
from kscap import Equation, Inconsistency, NotProved
from reference.pde import MINUS_LAPLACIAN, Beat, Factor, Real, Term, navier_stokes

CLASS = "u(-x, -y) = u", "u(pi - x, y + pi) = -u"
MIXED = (
    Term(0, 1, (U, U), outer=(1, 0), power=1),
    Term(0, 1, (U,), power=1),
    Term(0, 2, (U_X,), wave=(0, 1), beat=Beat("cos", Real(3))),
    Term(0, "1/2", (U, U_X), outer=(0, 2)),
    Term(0, 1, (U, Factor(0, inverse=MINUS_LAPLACIAN))),
)
PLANES = {
    "Navier-Stokes": lambda: Plane(navier_stokes(1), symmetries=CLASS),
    "a quarter turn": lambda: Plane(navier_stokes(1, 0), symmetries=("u(y + pi, -x) = u",)),
    "mixed": lambda: square(
        *MIXED, boundary="periodic", linear=BIHARMONIC, last=9, spreads={"a": Fraction(1, 4)}
    ),
    "shear": lambda: square(
        Term(0, 1, (U_Y,), wave=(0, -1)), Term(0, 1, (U,), wave=(2, 0)), Term(0, 2, (U,))
    ),
}


@pytest.fixture(scope="module", params=PLANES)
def plane(request):
    return PLANES[request.param]()


def squares_of(plane, rng, rise):
    weights = np.exp(rise * plane.k[: plane.modes + 1] + rng.random(plane.modes + 1) / 8)
    return np.r_[plane.mass[: plane.modes], 1] * weights**2


def all_squares(plane, squares, growth):
    tail = squares[-1] * plane.mass * np.maximum(plane.k / plane.start, 1) ** (2 * growth)
    return np.r_[squares[:-1], tail[plane.modes :]]


def multipliers(plane, rng, scale=1.0, tail=1.0):
    """Arguments of the probe, and two signed sequences that attain them."""
    state = 1.5, plane.equation.tail_power
    size = scale * rng.random(plane.modes) / 3.0 ** plane.k[: plane.modes]
    deviation = np.r_[size, tail * scale] / 16
    given = {"size": size, "deviation": deviation, "state": state, "column": state}
    signs = rng.choice([-1, 1], (2, len(plane.k)))
    return given, *(signs * [plane.largest(one, state) for one in (np.r_[size, 0], deviation)])


def assert_exchange_holds(plane, rng, rise, growth):
    given, a, w = multipliers(plane, rng)
    squares, modes, k = squares_of(plane, rng, rise), plane.modes, plane.k
    found = plane.probe("coupling", squares=squares, growth=growth, **given)
    choice, roots = (
        (int(rng.choice([-1, 1])), rng.random()),
        np.sqrt(all_squares(plane, squares, growth)),
    )
    base, whole = (roots[:, None] * plane.coupling(point, *choice) for point in (a, a + w))
    form, brackets = whole / roots, np.maximum(k / plane.start, 1)
    form[:modes, :modes] = 0
    orders = np.array(plane.equation.orders)[plane.space.components(len(k))]
    allowed = found["rates"][k.clip(max=plane.start), 0] * brackets**orders
    assert np.linalg.eigvalsh((form + form.T) / 2 - np.diag(allowed)).max() <= 1e-9
    for name, matrix in (("base", base), ("excess", (whole - base) / brackets[:, None])):
        for ring in set(k[:modes]):
            block = matrix[modes:, k == ring] / np.sqrt(plane.mass[k == ring])
            assert_at_least(found[f"{name}_spill"][ring], np.linalg.norm(block, 2) - 1e-9)


@pytest.mark.parametrize(("rise", "growth"), [(0, 0), (0.5, 3), (-0.5, -2)])
def test_the_exchange_bounds_the_quadratic_form_and_the_spill(plane, rise, growth):
    assert_exchange_holds(plane, np.random.default_rng(0), rise, growth)


@pytest.mark.parametrize("seed", range(8))
def test_it_does_for_any_advective_system(seed):
    plane, rng = drawn(seed, lambda equation: equation.native().is_advective)
    assert_exchange_holds(plane, rng, rng.uniform(-0.5, 0.5), int(rng.integers(-2, 4)))


def test_level_weights_see_only_the_gradient_of_a_flow():
    plane = square(
        Term(0, 100, (U_X,)), Term(0, 1, (U_Y,), wave=(0, -1)), boundary="periodic", last=6
    )
    squares, (given, *_) = (
        np.r_[plane.mass[: plane.modes], 1],
        multipliers(plane, np.random.default_rng(0)),
    )
    rates = plane.probe("coupling", squares=squares, growth=0, **given)["rates"]
    assert_is(rates[-1], 0.5 * 17 / 16)


@pytest.mark.parametrize(("rise", "growth"), [(0, 0), (0.5, 3), (-0.5, -2), (1, -2), (-1, 1)])
def test_the_exchange_is_the_derived_one(plane, rise, growth):
    rng = np.random.default_rng(1)
    (given, *_), squares = multipliers(plane, rng), squares_of(plane, rng, rise)
    found = plane.probe("coupling", squares=squares, growth=growth, **given)
    derived = derived_plane.exchange(plane, found, 1.5, squares, growth)
    for name, formula in zip(["rates", "base_spill", "excess_spill"], derived, strict=True):
        assert_is(found[name], formula)
    state, order = given["state"], max(plane.equation.orders)
    _, rows = derived_plane.tail_coupling(plane, found, order - 1, state, state)
    assert_is(found["base"][-1], rows[0, plane.k[: plane.modes + 1]])


def balance(plane, seed, rise, change, *, far=False, length=1 / 64, **sizes):
    """One column through a step, in which the weights are multiplied by e^{change·κ}."""
    rng, modes = np.random.default_rng(seed), plane.modes
    given, a, w = multipliers(plane, rng, 1 / 32, 1e-4)
    first = squares_of(plane, rng, rise)
    drawn = {name: sizes.get(name, 1) * rng.random(modes + 1) for name in ("box", "total", "reach")}
    given |= drawn | {"first": first, "squares": first * np.exp(2 * change * plane.k[: modes + 1])}
    given["squares"][:-1] *= sizes.get("explicit", 1)
    given |= {
        "curve": ball(a[:modes] * 0.9, given["size"] * 0.1),
        "now": [0, length],
        "length": length,
    }
    given |= {
        "sizes": [sizes.get("energy", 1)],
        "is_state": [not far],
        "growth": -2 if far else given["state"][1],
    }
    given |= {"column": (1, 0) if far else given["state"]}
    given["reach"][-1] = 0
    scalars = {name: [given[name]] for name in ("length", "growth")}
    found = plane.probe("coupling", **(given | scalars))
    waved = any(len(term.factors) == 1 and term.wave for term in plane.system.terms)
    return given | {"degree": 2 - waved, "is_state": not far}, found, a + w


@pytest.mark.parametrize("far", [False, True], ids=["state", "far"])
@pytest.mark.parametrize(("rise", "change"), [(0, 0), (-0.25, 0.004), (0.125, -0.02)])
def test_the_balance_is_the_derived_one(plane, rise, change, far):
    only_tail = np.eye(plane.modes + 1)[-1] * 1e9
    for sizes in [
        {},
        {"explicit": 2 / 3},
        {"box": 1e9},
        {"total": only_tail},
        {"energy": 0, "total": 0, "box": 0},
    ]:
        given, found, _ = balance(plane, 2, rise, change, far=far, **sizes)
        for name, formula in zip(
            ["during", "end", "sizes"], derived_plane.balance(plane, given, found), strict=True
        ):
            np.testing.assert_allclose(np.squeeze(found[name]), formula, rtol=1e-7)


@pytest.mark.parametrize("far", [False, True], ids=["state", "far"])
@pytest.mark.parametrize(("rise", "change"), [(0, 0), (-0.25, 0.004)])
def test_the_balance_bounds_the_norm_of_the_solution_operator(plane, rise, change, far):
    given, found, point = balance(plane, 3, rise, change, far=far, total=0, reach=0)
    before, after = (
        np.sqrt(all_squares(plane, given[name], given["growth"])) for name in ("first", "squares")
    )
    operator = after[:, None] * expm(given["length"] * plane.jacobian(point, 1)) / before
    assert_at_least(found["sizes"], np.linalg.norm(operator, 2))
    if far:
        assert found["sizes"] < 1.1 * np.linalg.norm(operator, 2)


def test_weights_that_rise_faster_than_the_tail_is_damped_are_refused():
    with pytest.raises(NotProved, match="does not absorb"):
        balance(PLANES["shear"](), 0, 0, 0.06)


def test_an_equation_without_advection_has_no_balance():
    with pytest.raises(Inconsistency, match="no energy estimate"):
        balance(square(Term(0, 1, (U, U)), last=5), 0, 0, 0)


@pytest.mark.parametrize(
    ("text", "length", "advective"),
    [
        ("u_t = lap(u) + u*u_x", "1, 1", True),
        ("u_t = u_xx + u*u_x", "1", False),
        ("u_t = lap(u) + u*v_x; v_t = lap(v)", "1, 1", False),
        ("u_t = lap(u) + u_xy/8 + u*u_x", "1, 1", False),
        ("u_t = (1 + i)*lap(u) + u*u_x", "1, 1", False),
        ("u_t = lap(lap(lap(u))) + v_xxxx + u*u_x; v_t = lap(v)", "1, 1", True),
        ("u_t = lap(lap(lap(u))) + v_xxxxx + u*u_x; v_t = lap(v)", "1, 1", False),
    ],
)
def test_the_estimate_is_kept_to_the_equations_that_it_is_derived_for(text, length, advective):
    assert (
        Equation.parse(text, boundary="periodic", length=length).native().is_advective == advective
    )


@pytest.mark.parametrize(("shape", "growth"), [((1.25, 4), 4), ((1.25, 4), 2), ((1, 0), -2)])
def test_the_norms_of_profiles_and_of_longer_vectors(plane, shape, growth):
    rng, modes, longer = np.random.default_rng(0), plane.modes, plane.space.size(plane.start + 1)
    squares, profile = squares_of(plane, rng, 0.25), np.r_[rng.random(modes) / 1e3, 1]
    given = {"profiles": profile, "shape": shape, "longer": [longer], "growth": [growth]}
    found, whole = (
        plane.probe("norms", squares=squares, **given),
        all_squares(plane, squares, growth),
    )
    assert_is(found["of_modes"], np.sqrt(squares[:-1] @ profile[:-1] ** 2))
    assert_at_least(found["of_profiles"], np.sqrt(whole @ plane.largest(profile, shape) ** 2))
    tails = derived_plane.PlaneTails(plane.start, shape[0] ** 2)
    tail = tails.sum_from((plane.start ** (-2.0 * shape[1]), 2 * (growth - shape[1])), plane.start)
    channels = len({tuple(entry[1:3]) for entry in plane.space.table(longer).entries})
    assert_is(found["of_profiles"] ** 2, found["of_modes"] ** 2 + squares[-1] * channels * tail)
    assert_is(found["longer"], np.r_[whole[:longer], whole[longer] / plane.mass[longer]])


def test_a_set_adds_to_its_energy_what_it_adds_to_its_profile():
    plane, rng = square(Term(0, 1, (U_Y,), wave=(0, -1)), start=2, last=5), np.random.default_rng(0)
    centre, basis, squares = rng.random(3), rng.random((3, 2)), rng.random(4)
    given = lohner_set(centre, basis, lambda _, shape: rng.random(shape))
    for bundle in ("state", "near", "far"):
        given[bundle]["sizes"] = rng.random((1, given[bundle]["box"].shape[1]))
    moved = {"centre": ball(centre + 0.5, 0.25), "basis": ball(basis + 0.5, 0.25)}
    found = plane.probe(
        "sets", set=given, rotation=rng.random((2, 2)), squares=squares, growth=[1], **moved
    )
    for bundle in ("state", "near", "far"):
        old = given[bundle]
        for name in ("rebased", "absorbed"):
            added = (found[f"{name}.{bundle}.box"] - old["box"])[:-1]
            assert (added > 0).all()
            assert_is(
                found[f"{name}.{bundle}.sizes"], old["sizes"] + np.sqrt(squares[:-1] @ added**2)
            )
        assert len(found[f"longer.{bundle}.squares"]) == len(found[f"longer.{bundle}.box"]) == 6
