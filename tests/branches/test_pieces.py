"""Branches, indices and bifurcations against closed forms."""

import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from branches.proposals import CUBIC, ROTOR, circles, graph, proved, ranged, tube
from kscap import Equation, Interval
from kscap.trusted.arithmetic.interval import PI
from kscap.trusted.branches import pieces

BRUSSELATOR = "u_t = u_xx + 1 - (a + 1)*u + u^2*v; v_t = v_xx + a*u - u^2*v"
TWISTED = (
    "u_t = 4*u_xx + ((a - 1) + (a + 1)*cos(2*pi*t))*u/2 + ((a + 1)*sin(2*pi*t)/2 - pi)*v;"
    "v_t = 4*v_xx + ((a - 1) - (a + 1)*cos(2*pi*t))*v/2 + ((a + 1)*sin(2*pi*t)/2 + pi)*u"
)
"""The rates a and -1, in axes that make half a turn in each period."""


def indices(found):
    return [stretch.unstable_directions for stretch in found.stretches]


def check(found, kind, parameter, before, after):
    (point,) = found.bifurcations
    assert (point.kind, point.before, point.after) == (kind, before, after)
    assert indices(found) == [before, None, after]
    assert point.parameter.contains(parameter)
    assert point.parameter.width < 1e-8
    return point


def test_a_graph_holds_its_solutions():
    found = proved(graph(ranged(CUBIC, "1:2"), lambda a: [a**0.5], "1", "1.25"))
    assert indices(found) == [0]
    assert found.period is None
    for s in (-1.0, -0.3, 0.5, 1.0):
        there = found.at(s)
        assert there.parameter.contains(Fraction(9, 8) + Fraction(s) / 8)
        assert there.point[0].contains(there.parameter.sqrt())
        assert there.point.width.max() < 1e-9
    assert pickle.loads(pickle.dumps(found)) == found


def test_the_zero_branch_passes_its_branch_points():
    found = proved(graph(ranged(CUBIC, "0.5:5", "sine"), lambda a: [0], constant=True, degree=12))
    assert indices(found) == [0, None, 1, None, 2]
    for point, square in zip(found.bifurcations, (1, 4), strict=True):
        assert point.kind == "branch-point"
        assert square in point.parameter
        assert point.parameter.width < 1e-8
        assert "lack the property of being zero" in point.statement


def test_a_branch_point_in_the_length():
    equation = Equation.parse("u_t = u_xx + 2*u - u^3", boundary="dirichlet", length="2:2.5")
    found = proved(graph(equation, lambda length: [0], constant=True, degree=12, duration=0.25))
    check(found, "branch-point", PI / Interval(2).sqrt(), 0, 1)


@pytest.mark.parametrize("constant", [False, True])
def test_a_fold(constant):
    equation = ranged("u_t = u_xx + a - u^2", "0:0.04")
    options = {"leeway": 1e-10, "radius": 1e-10, "constant": constant}
    found = proved(tube(equation, (0.02, 0, 0.02), lambda s: [s / 5], **options))
    assert 0 in check(found, "fold", 0, 1, 0).point[0]


def test_a_crossing_outside_the_subspace_is_no_fold():
    equation = ranged("u_t = u_xx + a - u^2", "0.2:0.3")
    options = {"leeway": 1e-11, "radius": 1e-11, "constant": True, "wavenumbers": 6}
    found = proved(tube(equation, (0.25125, 0.05, 0.00125), lambda s: [-0.5 - s / 20], **options))
    check(found, "branch-point", "0.25", 1, 2)


def test_the_hopf_point_of_the_brusselator():
    found = proved(graph(ranged(BRUSSELATOR, "1.9:2.15"), lambda a: [1, a], radius=1e-11))
    point = check(found, "hopf", 2, 0, 2)
    assert np.angle(point.eigenvalue) == pytest.approx(0.5)


@pytest.mark.parametrize("section", [None, 1])
def test_orbits_hold_their_periods(section):
    found = proved(circles(ranged(ROTOR, "1:1.2"), section=section))
    assert indices(found) == [0]
    assert found.least_period
    for s in (-1.0, 0.25, 1.0):
        there = found.at(s)
        assert there.period.contains(2 * PI / (3 + there.parameter))
        assert there.period.width < 1e-8


@pytest.mark.parametrize("turns", [2, 3])
def test_an_orbit_that_is_run_through_again_has_no_least_period(turns):
    assert not proved(circles(ranged(ROTOR, "1:1.01"), turns=turns, degree=4)).least_period


def test_symmetry_breaking_of_an_orbit():
    equation = ranged(f"{ROTOR}; w_t = 4*w_xx + (a - 1.03)*w", "1:1.1")
    closing = equation.symmetry("u = -u; v = -v; w = -w")
    found = proved(circles(equation, turns=0.5, symmetry=closing, radius=1e-11))
    point = check(found, "symmetry-breaking", "1.03", 0, 1)
    assert found.least_period
    assert point.period.contains(2 * PI / "4.03")
    assert "passes through -1" in point.statement
    found = proved(circles(equation, subspace=("u = u; v = v; w = -w",), radius=1e-11))
    assert "passes through +1" in check(found, "symmetry-breaking", "1.03", 0, 1).statement


def test_period_doubling():
    options = {"orbit": True, "duration": 1, "wavenumbers": 2, "radius": 1e-11}
    found = proved(graph(ranged(TWISTED, "-0.1:0.15"), lambda a: [0, 0], **options))
    check(found, "period-doubling", 0, 0, 1)
    assert not found.least_period


def test_a_torus_point():
    text = "u_t = 4*u_xx + a*u - v - (2*pi*sin(2*pi*t) + a*cos(2*pi*t));"
    text += "v_t = 4*v_xx + a*v + u - cos(2*pi*t)"  # which u = cos 2πt, v = 0 solves
    options = {"orbit": True, "duration": 1, "wavenumbers": 2, "radius": 1e-11}
    found = proved(graph(ranged(text, "-0.1:0.15"), lambda a: [1, 0], **options))
    assert "No invariant torus is claimed" in check(found, "torus", 0, 0, 2).statement
    assert found.least_period


@pytest.mark.parametrize(
    ("text", "after"),
    [
        ("u_t = u_xx + a*u; v_t = v_xx + a*v", 2),  # two real eigenvalues are no Hopf point
        ("u_t = u_xx + a*u + v; v_t = v_xx + a*v", 2),
        ("u_t = u_xx - a^2*u; v_t = v_xx - v", 0),  # it touches the axis
        ("u_t = u_xx + a*u; v_t = v_xx - a*v", 1),  # two cross in opposite directions
        ("u_t = u_xx + a*u - 4*pi*v; v_t = v_xx + a*v + 4*pi*u", 2),  # the pair's map is real
    ],
)
def test_a_degenerate_crossing_is_given_no_kind(text, after):
    options = {"constant": True, "wavenumbers": 3}
    found = proved(graph(ranged(text, "-0.1:0.15"), lambda a: [0, 0], **options))
    assert not found.bifurcations
    _, middle, last = found.stretches
    assert middle.unstable_directions is None
    assert 0 in middle.parameter
    assert last.unstable_directions == after


def test_the_point_of_an_orbit_lies_on_the_section_of_its_tube():
    """The centre is off the orbit, and the flow crosses the section at a slant."""
    tube = circles(ranged(ROTOR, "1:1.01"), angle=0.7, section=1, radius=1e-8, slack=1e-7)
    centre = np.array(tube.centre)
    centre[0, :2] *= 1 + 1e-9
    point = proved(replace(tube, centre=centre)).at(1).point
    assert point[1].width < 1e-11
    assert point[1].overlaps(Interval(centre[:, 1]).sum())


@pytest.mark.parametrize("cuts", [[2.0, np.nan], [0.5, -0.5, 0.5], [-1.0, 1.0]])
def test_wrong_cuts_leave_no_part_of_a_tube_out(cuts, monkeypatch):
    monkeypatch.setattr(pieces, "proposed_cuts", lambda *_: cuts)
    monkeypatch.setattr(pieces, "index", lambda *_: None)
    cells = [cell for cell, _ in pieces._indices(None)]
    assert [-1, *(upper for _, upper in cells)] == [*(lower for lower, _ in cells), 1]
    assert all(lower < upper for lower, upper in cells)
