import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kscap
from coverings.linear_model import EQUATION, WINDOW, factor, hset
from kscap import BadInput, Budget, ConeCondition, Cones, Covering, Derivative, Interval, NotProved
from kscap.trusted.coverings.cone_lemma import ConeBounds, _least_value, cone_bounds
from kscap.trusted.frozen import certified
from reference.pde import kuramoto_sivashinsky
from reference.solver import Crossing, solve

RADII = [1e-2] * 4


@pytest.fixture(scope="module")
def relation():
    return Covering(EQUATION, hset("N", 1, RADII), hset("M", 2, RADII), WINDOW)


def test_the_constants_are_those_of_the_lemma():
    derivative = certified(
        Derivative, Interval([[2, 0], [0, 0.5]]), np.array([1, 2]) / 8, np.array([3, 4]) / 32, 0.25
    )
    bounds = cone_bounds(derivative, np.array([1.0, -2]), np.array([3.0, -4]))
    assert bounds.a == pytest.approx(1 - 25 / 1024)
    assert bounds.c == pytest.approx(3 * 2 / 8 + 4 * 0.5 / 4 + 5 / 128)
    assert bounds.d == pytest.approx(1 - 3 / 64 - 4 / 16 - 1 / 16)


@given(st.integers(0, 10**6))
def test_the_constants_bound_the_gain_of_sampled_maps(seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(5, 5))
    source, target = random.normal(size=(2, 3))
    derivative = certified(
        Derivative,
        Interval.around(matrix[:3, :3] + random.uniform(-0.01, 0.01, (3, 3)), 0.01),
        abs(matrix[:3, 3:]).sum(axis=1),
        abs(matrix[3:, :3]).max(axis=0),
        abs(matrix[3:, 3:]).sum(axis=1).max(),
    )
    bounds = cone_bounds(derivative, source, target)
    vectors = random.normal(size=(5, 500)) * 10 ** random.uniform(-2, 0, (5, 500))

    def form(coefficients, points):
        return coefficients @ points[:3] ** 2 - abs(points[3:]).max(axis=0) ** 2

    x, y = np.linalg.norm(vectors[:3], axis=0), abs(vectors[3:]).max(axis=0)
    gain = form(target, matrix @ vectors) - form(source, vectors)
    assert (gain >= bounds.a * x**2 - 2 * bounds.c * x * y + bounds.d * y**2).all()


@pytest.mark.parametrize(
    ("a", "c", "d", "failing"),
    [
        (1, 1.999, 4, None),
        (1, 2, 4, "ad > c²"),
        (1, 0, -1, "ad > c²"),
        (0, 0, 1, "a > 0"),
        (-1, 0, -1, "a > 0"),
    ],
)
def test_only_a_definite_gain_passes(a, c, d, failing):
    obstacle = ConeBounds(a, c, d, a).obstacle
    assert obstacle is None if failing is None else failing in obstacle


def test_the_gain_of_a_linear_map_is_the_true_one(relation):
    source, target = Cones(np.eye(4), [1, 1, -1, -1]), Cones(np.eye(5), [1, 1, -1, -1, -1])
    condition = ConeCondition(relation, source, target)
    assert factor(3) ** 2 - 1 - 1e-3 < condition.a < factor(3) ** 2 - 1
    assert 0.9 < condition.d < 1 - factor(6) ** 2


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ([1, -1, -1, -1], [1, -1, -1, -1]),
        ([1, 1, 1, -1], [1, 1, 1, -1]),
        ([1, 1.17, -1, -1], [1, 1, -1, -1]),
        ([1, 1, -1, -1], [1, 1, -2.53, -1]),
    ],
)
def test_false_forms_fail_at_once(relation, source, target):
    with pytest.raises(NotProved, match=r"N → M: the inequality a > 0 fails, with a ≤ -"):
        ConeCondition(
            relation, Cones(np.eye(4), source), Cones(np.eye(4), target), budget=Budget(1)
        )


def test_a_form_that_overweights_the_sources_tail_is_not_proved(relation):
    heavy = Cones(np.eye(5), [1, 1, -1, -1, -1.01 / factor(6) ** 2])
    with pytest.raises(NotProved, match="ad > c²"):
        ConeCondition(relation, Cones(np.eye(4), [1, 1, -1, -1]), heavy, budget=Budget(4, 20))


def test_bad_input_names_the_cause(relation):
    cones = Cones(np.eye(4), [1, 1, -1, -1])
    with pytest.raises(BadInput, match=r"N → M: .* size 4 or more"):
        ConeCondition(relation, cones, Cones(np.eye(2), [1, 1]))
    with pytest.raises(BadInput, match="needs a Covering"):
        ConeCondition(("N", "M"), cones, cones)
    with pytest.raises(BadInput, match="must form a loop"):
        kscap.prove_cones([relation])


def test_the_hull_over_pieces_holds_the_derivative_at_both_ends(ks, around):
    large = around(0, "N", 8e-5)
    covering = kscap.prove_covering(ks, large, large)
    (condition,) = kscap.prove_cones([covering])
    assert condition.integrations > 1
    shape, section = condition.source_cones.shape, large.section
    ends = large.centre.midpoint + np.outer([-1, 1], large.directions.midpoint[:, 0]) * 7.99e-5
    crossing = Crossing(section.normal.midpoint, section.origin, 0, after=covering.window[0])
    directions = section.directions(shape).midpoint.T[:3]
    solution = solve(
        kuramoto_sivashinsky("0.1212"),
        ends,
        covering.window[1],
        directions,
        crossing=crossing,
        modes=24,
        tolerance=1e-8,
    )
    chart = section.chart(shape).matrix.midpoint
    for tangents in solution.tangents.value.astype(float):
        assert condition.derivative.xx[:, :3].contains(chart @ tangents[:, : chart.shape[1]].T)


def test_an_attracting_orbit_has_cones_with_no_expanding_direction():
    equation = kscap.kuramoto_sivashinsky("0.127")
    orbit = kscap.find_periodic_orbit(equation)
    section = kscap.Section.of_mode(0, orbit.point)
    box = kscap.HSet("N", section, orbit.shape, [1e-6] * len(orbit.shape), 0, kscap.Tail(1e-4, 1.5))
    graph = kscap.Graph(kscap.prove_cones([kscap.prove_covering(equation, box, box)]))
    assert graph.hyperbolic_orbit(["N"]).unstable_directions == 0
    assert graph.hyperbolic_orbit(["N"]).time.contains(2.2443336)


def test_the_radii_of_the_gain_count_in_every_row():
    """The block is within 0.1 of diag(3, 0) in one entry, and the worst such matrix is known."""
    block = Interval.around([[3.0, 0], [0, 0]], [[0, 0.1], [0, 0]])
    form = np.array([1.0, -1])
    worst = np.array([[3, 0.1], [0, 0]])
    truth = np.linalg.eigvalsh(worst.T @ np.diag(form) @ worst - np.diag(form))[0]
    found = cone_bounds(certified(Derivative, block, np.zeros(2), np.zeros(2), 0.0), form, form).a
    assert 0.65 < found < truth


def test_a_radius_off_the_diagonal_is_charged_in_full():
    """The matrix with 1/2 off the diagonal has the eigenvalue 1/2."""
    least = _least_value(Interval.around(np.eye(2), [[0, 0.5], [0.5, 0]]))
    assert 0.49 < least.lower <= 0.5
