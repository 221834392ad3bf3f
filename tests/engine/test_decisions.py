"""Comparisons and error terms of the Python layers, on data for which each one alone decides."""

from dataclasses import fields, replace
from fractions import Fraction

import numpy as np
import pytest

import kscap
from coverings.linear_model import EQUATION, WINDOW, factor, hset
from kscap import (
    BadInput,
    Covering,
    Equation,
    Interval,
    Layout,
    NotProved,
    StateSet,
    Tail,
    flow,
)
from kscap.trusted.coverings import branching, cone_lemma, entropy
from kscap.trusted.fixed_points.domains import Domain, Values
from kscap.trusted.fixed_points.local_maps import Frame, TimeMap
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.return_maps import ReturnMap
from kscap.trusted.fixed_points.spectrum import Spectrum
from kscap.trusted.frozen import certified, members
from kscap.trusted.integration.boxes import halves
from kscap.trusted.integration.results import Derivative
from kscap.trusted.integration.sets import Enclosure, as_state_set
from kscap.trusted.theorems.attracting_orbit import AttractingOrbit
from kscap.trusted.theorems.convergence import Arrival
from kscap.trusted.theorems.orbit_range import orbit_range
from kscap.trusted.theorems.spans import WHOLE, Span

HEAT = Equation.parse("u_t = u_xx - u", "cosine")


def test_intervals_are_compared_at_both_ends_of_every_entry():
    unit = Interval([0, 0], [1, 1])
    for lower, upper in ((-1, 0.5), (0.5, 2)):
        astride = Interval([0.5, lower], [0.5, upper])
        assert not unit.contains(astride) and not unit.contains_in_interior(astride)
        assert unit.hull(astride).contains(astride)
    assert unit.overlaps(unit + 1) and unit.overlaps(unit - 1)
    assert not Interval(1) < 1 and not Interval(1) > 1
    with pytest.raises(NotProved):
        _ = unit < Interval([2, 0.5], [2, 2])
    with pytest.raises(BadInput):
        Interval([0, 1], [1, 0])


def test_intervals_take_the_outer_end_of_what_they_are_given():
    assert Interval(0, Interval(1, 2)).upper == 2
    assert Interval(2**53 + 1).upper > 2**53
    assert Interval.around(0, Interval(1, 2)) == Interval(-2, 2)
    assert abs(Interval(-2, 1)) == Interval(0, 2)
    assert Interval([0, 1], [3, 2]).max().upper == 3


def test_results_hold_the_drift_and_the_box():
    start = StateSet([0], box=Interval([1], [3]), tail=Tail(1, 2), drift=[0.5])
    image = flow(HEAT, start, 0)
    assert image.coordinates().contains(Interval(0.5, 3.5))
    assert image.state.modes[0].contains(Interval(0.5, 3.5))
    assert image.coordinates(Interval([2]), -0.25).contains(Interval(1.25, 2.75))
    assert image.tail.bound(3).upper >= 1 / 8
    assert Tail(9, 2, 2).bound(3).contains(1 / 8)
    with pytest.raises(BadInput):
        image.coordinates(Interval([2], [4]))


@pytest.mark.parametrize("modes", [Interval(["0.1"]), Interval([1], [2])])
def test_results_start_a_run_whole(modes):
    start = as_state_set(Enclosure(modes, Tail(1)))
    assert (start.centre + start.frame @ start.box).contains(modes)
    assert start.tail == Tail(1)


def test_an_exit_face_counts_to_its_corners():
    """The entry direction leans into the exit, and takes half the reach of a corner."""
    source = hset("N", 1, [0.01, 0.01], exits=1, shape=[[1, 0.5], [0, 1]])
    fitting, wide = (hset("M", 2, [share * factor(2) / 200, 0.02], 1) for share in (0.99, 1.01))
    assert Covering(EQUATION, source, fitting, WINDOW).margin > 0
    with pytest.raises(NotProved, match="exit inequality"):
        Covering(EQUATION, source, wide, WINDOW)


def test_a_chain_must_start_on_its_own_loop():
    with pytest.raises(NotProved, match="chain 1"):
        Layout([["A"], ["B"]], [["C", "B"], ["B", "A"]]).check()


def test_the_half_shift_does_not_turn_a_section_in_an_even_mode():
    frame = Frame(np.zeros(3), np.eye(2), (1,), np.zeros(2))
    equation = kscap.kuramoto_sivashinsky("0.127")
    for symmetry in (None, equation.half_shift):
        with pytest.raises(BadInput, match="half-shift"):
            ReturnMap(equation, None, frame, 1, 1, 10.0, symmetry)


def test_the_halves_of_a_box_cover_it():
    source = hset("N", 1, [1.0], exits=1)
    left, right = halves(source.box, 0)
    assert (left, right) == (Interval([-1], [0]), Interval([0], [1]))


def test_the_hull_of_derivatives_holds_every_block_of_each():
    parts = [
        certified(Derivative, Interval([[x]]), np.array([x]), np.array([x]), x)
        for x in (1.0, 3.0, 2.0)
    ]
    hull = cone_lemma.hull(parts)
    assert hull.xx.contains(Interval(1, 3))
    assert [*hull.xy, *hull.yx, hull.yy] == [3, 3, 3]


def test_the_cross_term_of_a_cone_takes_the_longest_row():
    derivative = certified(Derivative, Interval([[1]], [[3]]), np.ones(1), np.zeros(1), 0.0)
    assert cone_lemma.cone_bounds(derivative, np.ones(1), np.ones(1)).c >= 3


def test_touching_the_boundary_is_not_inside():
    domain = Domain(np.ones(1), (1,), Tail(1), 2)
    with pytest.raises(NotProved):
        domain.require_inside(Values.constant(Interval([1]), Tail(0)), "the image")


@pytest.mark.parametrize("into", ["xx", "xy"])
@pytest.mark.parametrize("back", ["xx", "yx"])
@pytest.mark.parametrize(("leading", "rest"), [(0.5, 0), (0, 0.5), (0, 0)])
def test_annuli_are_as_wide_as_the_coupling(into, back, leading, rest):
    xx = Interval([[leading, 4.0 * (into == "xx")], [1.0 * (back == "xx"), rest]])
    xy, yx = np.array([4.0 * (into == "xy"), 0]), np.array([1.0 * (back == "yx"), 0])
    moduli = Spectrum.of(certified(Derivative, xx, xy, yx, rest), (1,)).moduli
    assert (moduli.upper >= [leading + 2, rest + 2]).all()


@pytest.mark.parametrize(
    ("durations", "rate"),
    [({"AA": 1, "AB": 1, "BA": 1}, 0.6), ({"AA": 1, "BB": 1}, 1e-18)],
    ids=["one row holds", "within rounding"],
)
def test_a_rate_that_fails_in_some_row_is_not_accepted(durations, rate, monkeypatch):
    monkeypatch.setattr(entropy, "proposed_rate", lambda _: (rate, np.ones(2)))
    assert entropy.growth_rate({tuple(pair): time for pair, time in durations.items()}) == 0


def test_a_preimage_counts_the_error_and_the_entry_coordinates():
    image = flow(HEAT, StateSet([0, 0], box=Interval([-9, -1], [9, 1])), 0)
    changes = {"offset": Interval([-1, 0], [1, 0]), "linear": np.array([[1.0, 2], [0, 1]])}
    image = certified(kscap.Image, **members(image) | changes)
    found = branching._preimage(image, image.box, Interval([0, -1], [0, 1]), 1)
    assert found.contains(Interval([-3, -1], [3, 1]))
    assert branching._hull([Interval(0), None, Interval(1)]) == Interval(0, 1)


def drifting_map(drift):
    frame = Frame(np.zeros(1), np.eye(1), (1,), np.array([drift]))
    return TimeMap(HEAT, None, frame, Fraction(1))


def test_a_neighbourhood_is_integrated_whole_and_moves_with_its_frame():
    map = drifting_map(0.5)
    around = Neighbourhood(map, np.ones(1), Tail(1, 2))
    assert around.values.tail.constant >= np.exp(-2) * 0.999
    assert around.values.offset.magnitude == pytest.approx(0.5 - 0.5 / np.e)
    assert map.modes(around.domain.box).contains(Interval(-1.5, 1.5))


def test_a_neighbourhood_bounds_the_derivative_at_its_edge():
    square = replace(drifting_map(0.0), equation=Equation.parse("u_t = u_xx - u + u^2", "cosine"))
    around = Neighbourhood(square, np.array([0.1]), Tail(0, 2))
    assert around.derivative.xx.contains(np.e / (0.1 + 0.9 * np.e) ** 2)


@pytest.mark.parametrize(("initial", "drift"), [([1.1], 0.0), ([0.9], 0.125), ([0, 0.6], 0.0)])
def test_an_arrival_just_outside_the_basin_is_not_proved(initial, drift):
    basin = Neighbourhood(drifting_map(drift), np.ones(1), Tail(1, 2))
    assert Arrival(basin, Interval(initial) / 2, Fraction(0)).time == 0
    with pytest.raises(NotProved, match="the solution at time 0"):
        Arrival(basin, Interval(initial), Fraction(0))


def test_a_range_reports_its_worst_piece_and_has_no_gap():
    ks = kscap.kuramoto_sivashinsky(("0.12", "0.13"))
    left, right = WHOLE.halves()

    def piece(span, x):
        bounds = {"period": Interval(x), "contraction": x, "basin_radius": x}
        unused = dict.fromkeys(one.name for one in fields(AttractingOrbit))
        return certified(AttractingOrbit, **(unused | bounds | {"equation": ks.part(*span)}))

    proof = orbit_range(ks, {left: piece(left, 0.25), right: piece(right, 0.5)})
    assert (proof.period, proof.contraction, proof.basin_radius) == (Interval(0.25, 0.5), 0.5, 0.25)
    short = Span(Fraction(1, 10**40), Fraction(1))
    for span, about, cause in ((short, short, "gap"), (right, left, "another equation")):
        with pytest.raises(NotProved, match=cause):
            orbit_range(ks, {left: piece(left, 0.25), span: piece(about, 0.5)})
