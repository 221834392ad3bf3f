"""Branches, diagrams and ranges from closed forms: what they state, and their certificates."""

import json
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import kscap
from branches.proposals import CUBIC, ROTOR, circles, graph, proved, ranged, tube
from kscap import BadInput, Interval, NotProved, Tail
from kscap.trusted.arithmetic.interval import PI
from kscap.trusted.branches.branch import branch
from kscap.trusted.branches.diagram import diagram
from kscap.trusted.branches.ranges import attracting_curve, equilibrium_curve, resting_piece
from kscap.trusted.branches.runs import Run

SAMPLES = Path(__file__).parents[1] / "data" / "certificates" / "v2"


def through_a_fold():
    """Each piece has its own modes, tail and time, and the middle one has a leeway."""
    equation = ranged("u_t = u_xx + a - u^2", "0:0.05")
    lower = graph(equation, lambda a: [-(a**0.5)], "0.05", "0.04", constant=True)
    fold = tube(equation, (0.02, 0, 0.02), lambda s: [s / 5], 8, 6, leeway=1e-9)
    options = {"duration": 1, "tail": Tail(1e-9, 1.5, 2), "radius": 1e-8}
    upper = graph(equation, lambda a: [a**0.5], "0.04", "0.05", **options)
    return branch([proved(one) for one in (lower, fold, upper)])


def pitchfork():
    equation = ranged(CUBIC, "-0.1:0.25")
    zero = graph(equation, lambda a: [0], constant=True)
    middle, half = Fraction(501, 2000), Fraction(499, 2000)  # u from 0.001 to 0.5
    square = (middle**2 + half**2 / 2, 2 * middle * half, half**2 / 2)
    child = tube(equation, square, lambda s: [float(middle + half * s)], radius=1e-8)
    return diagram([branch([proved(zero)]), branch([proved(child)])], [(1, 0, 0, 0)])


def again(proof, tmp_path):
    proof.save(tmp_path / "proof.json")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        (found,) = kscap.verify(tmp_path / "proof.json", workers=kscap.Workers(jobs=2))
    assert found.summary() == proof.summary()
    assert "Proved" in str(found)
    assert "tabular" in found.latex()


def test_a_branch_through_a_fold(tmp_path):
    found = through_a_fold()
    before, after = found.stretches
    assert (before.unstable_directions, after.unstable_directions) == (1, 0)
    assert before.start.contains("0.05")
    assert after.end.contains("0.05")
    assert max(before.end.magnitude, after.start.magnitude) < 1e-8
    assert not found.gaps
    assert [one["unstable_directions"] for one in found.summary()["pieces"]] == [1, None, 0]
    assert "There is 1 continuous curve of equilibria" in found.statement
    (fold,) = found.summary()["bifurcations"]
    assert fold["kind"] == "fold"
    assert fold["parameter"][0] <= 0 <= fold["parameter"][1]
    again(found, tmp_path)


def test_orbits_join_across_sections_and_a_small_difference_of_phase(tmp_path):
    equation = ranged(ROTOR, "1:1.1")
    first = circles(equation, "1", "1.05", degree=6, section=1)
    second = circles(equation, "1.05", "1.1", degree=6, angle=2e-10, wavenumbers=3)
    found = branch([proved(first), proved(second)])
    assert [arc.unstable_directions for arc in found.stretches] == [0]
    assert "least on every piece" in found.statement
    again(found, tmp_path)


def test_a_branch_has_one_kind_of_solution_and_counts_its_least_periods():
    equation = ranged(ROTOR, "1:1.01")
    twice = proved(circles(equation, turns=2, degree=4))
    assert "least on no pieces" in branch([twice]).statement
    rest = proved(graph(equation, lambda a: [0, 0], degree=4, constant=True))
    with pytest.raises(BadInput, match="one kind of solution"):
        branch([twice, rest], {1: "a jump"})


def test_what_is_undecided_or_unfinished_is_a_gap(tmp_path):
    equation = ranged("u_t = u_xx - a^2*u", "-0.1:0.15")
    found = branch([proved(graph(equation, lambda a: [0], constant=True))], {1: "tired\x1b[2J"})
    undecided, end = found.gaps
    assert undecided.lower < 0 < undecided.upper
    assert end.lower <= Fraction("0.15") <= end.upper
    assert "\x1b" not in end.reason
    assert len(found.stretches) == len(found.summary()["gaps"]) == 2
    again(found, tmp_path)


def test_a_diagram_bounds_how_far_a_child_ends_from_its_bifurcation(tmp_path):
    found = pitchfork()
    (link,) = found.links
    assert 1e-6 <= link.parameter_distance < 1.01e-6
    assert 1e-3 <= link.distance < 1.01e-3
    assert diagram(found.branches, [(1, 1, 0, 0)]).links[0].distance >= 0.5
    with pytest.raises(BadInput, match="no bifurcations"):
        diagram(found.branches, [(0, 0, 1, 0)])
    with pytest.raises(BadInput, match="one equation"):
        diagram([*found.branches, through_a_fold()])
    again(found, tmp_path)


def test_a_link_adds_both_tails_to_the_distance_of_the_modes():
    parent, child = pitchfork().branches
    end, (point,) = child.ends[0], parent.bifurcations
    space, zero = parent.equation.space, np.zeros(len(point.point))
    apart = space.distance(end.point, end.tail, point.point)["u"]
    rest = space.distance(zero, point.tail, zero)["u"]
    assert min(end.tail.constant, rest) > 0
    (link,) = diagram([parent, child], [(1, 0, 0, 0)]).links
    assert Fraction(link.distance) >= Fraction(apart) + Fraction(rest)
    (link,) = diagram([parent], [(0, 0, 0, 0)]).links  # this end lies below the bifurcation
    assert 0.1 <= link.parameter_distance < 0.1001


@pytest.mark.parametrize("turns", [1, 0.5])
def test_an_attracting_orbit_on_a_range(turns, tmp_path):
    equation = ranged(ROTOR, "0.3:0.33")
    closing = equation.symmetry("u = -u; v = -v") if turns < 1 else None
    found = attracting_curve(Run(circles(equation, section=1, turns=turns, symmetry=closing)))
    for a in map(Interval, ("0.3", "0.33")):
        assert found.period.contains(2 * PI / (3 + a))
        assert found.multiplier_modulus.contains((-4 * PI * a / (3 + a)).exp())
    assert found.multiplier_modulus.width < 0.1
    assert np.exp(-4 * np.pi * turns * 0.3 / 3.3) <= found.contraction < 0.7
    assert 1e-11 < found.basin_radius <= 1e-9 * 2**0.5
    assert found.symmetric is False
    again(found, tmp_path)


def test_equilibria_on_a_range(tmp_path):
    equation = ranged(CUBIC, "1:1.4")
    tubes = (graph(equation, lambda a: [a**0.5], *ends) for ends in (("1", "1.2"), ("1.2", "1.4")))
    found = equilibrium_curve([resting_piece(Run(one)) for one in tubes])
    assert found.growth_rate.contains(Interval("-2.8", "-2"))
    assert found.growth_rate.width < 1
    assert found.point[0].contains(Interval(1, "1.4").sqrt())
    again(found, tmp_path)


def test_the_samples_verify():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        (fold,), (fork,) = (kscap.verify(SAMPLES / f"{k}.json") for k in ("branch", "diagram"))
        orbits, equilibria = kscap.verify(SAMPLES / "curved-ranges.json")
    assert orbits.joined
    assert equilibria.unstable_directions == 0
    assert [one.kind for one in fold.bifurcations] == ["fold"]
    assert [one.kind for one in fork.branches[0].bifurcations] == ["branch-point"]


@pytest.fixture
def edited(tmp_path):
    def verify(change):
        document = json.loads((SAMPLES / "branch.json").read_text())
        change(document["proofs"][0])
        (tmp_path / "proof.json").write_text(json.dumps(document))
        return kscap.verify(tmp_path / "proof.json")[0]

    return verify


@pytest.mark.parametrize(("key", "value"), [("kind", "hopf"), ("parameter", [1e-6, 2e-6])])
def test_a_stored_bifurcation_decides_nothing(edited, key, value):
    with pytest.warns(kscap.CertificateWarning, match=key):
        found = edited(lambda entry: entry["bounds"]["bifurcations"][0].update({key: value}))
    assert found.bifurcations[0].kind == "fold"


def test_a_certificate_with_a_piece_missing_or_malformed(edited):
    with pytest.raises(NotProved, match="not shown to join"):
        edited(lambda entry: entry["data"]["pieces"].pop(1))
    with pytest.raises(BadInput, match=r"pieces\[1\]: the leeway"):
        edited(lambda entry: entry["data"]["pieces"][1].update(leeway=-1.0))
    with pytest.raises(BadInput, match="before"):
        edited(lambda entry: entry["data"].update(breaks=[{"before": 4, "reason": ""}]))
