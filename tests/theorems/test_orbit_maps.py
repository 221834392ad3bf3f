"""Maps with a symmetry or a period in t: what the equation lacks is never proved."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, Interval, NotProved
from kscap.search.branches import return_map
from kscap.search.cuts import Cut
from kscap.search.shooting import close_up, polished
from kscap.search.sizing import core_about
from kscap.trusted.arithmetic.interval import PI
from kscap.trusted.fixed_points.local_maps import Frame, TimeMap
from kscap.trusted.fixed_points.return_maps import PeriodMap, ReturnMap
from kscap.trusted.storage.node import Node
from kscap.trusted.theorems import periods as period_checks
from kscap.trusted.theorems.periodic_orbit import periodic_orbit
from kscap.trusted.theorems.periods import rules_out_fractions

FORCED = Equation.parse("u_t = u_xx + sin(x)*cos(2*t)", "sine")
PAIR = Equation.parse("u_t = u_xx - u^3; v_t = v_xx - v^3", "sine")


def frame(centre, codimension):
    size = len(centre) - codimension
    return Frame(np.array(centre, float), np.eye(size), (1,), np.zeros(size))


@cache
def forced():
    return kscap.prove_periodic_orbit(FORCED)


def test_maps_that_need_no_t_refuse_it():
    with pytest.raises(BadInput, match="depends on t"):
        TimeMap(FORCED, None, frame([0, 0], 0), Fraction(1))
    with pytest.raises(BadInput, match="depends on t"):
        ReturnMap(FORCED, None, frame([0, 0], 1), 0, 2, 10.0)


@pytest.mark.parametrize("forcing", ["1", "cos(t) + cos(sqrt(2)*t)"])
def test_a_period_map_needs_a_period(forcing):
    equation = Equation.parse(f"u_t = u_xx + ({forcing})*sin(x)", "sine")
    with pytest.raises(BadInput, match="no period in t"):
        PeriodMap(equation, None, frame([0, 0], 0), 1)


def test_a_symmetry_of_another_equation_closes_no_map():
    lopsided = Equation.parse("u_t = u_xx + u*u_x - u^3; v_t = v_xx - v^3", "sine")
    sign = PAIR.symmetry("u = -u; v = -v")
    assert ReturnMap(PAIR, None, frame([0] * 4, 1), 0, 1, 10.0, sign).laps == 2
    with pytest.raises(BadInput, match="does not have the symmetry"):
        ReturnMap(lopsided, None, frame([0] * 4, 1), 0, 1, 10.0, sign)


@pytest.mark.parametrize(
    ("text", "centre", "crossings", "cause"),
    [
        ("u = v; v = u", [0, 0, 0, 0], 2, "must keep the section"),
        ("u = -u; v = -v", [1, 0, 0, 0], 2, "must be odd"),
        ("u = v; v = u", [0, 1, 0, 0], 1, "must be odd"),
        ("u = -u; v = -v", [0, 0, 0, 0], 2, "must be odd"),
        ("u = u; v = -v", [0, 0, 0, 0], 1, "must be odd"),
        ("u = v; v = u", [0, 0, 0], 2, "split a wavenumber"),
    ],
)
def test_a_symmetry_must_fit_the_section(text, centre, crossings, cause):
    with pytest.raises(BadInput, match=cause):
        ReturnMap(PAIR, None, frame(centre, 1), 0, crossings, 10.0, PAIR.symmetry(text))


def test_a_symmetry_of_order_four_closes_a_quarter_of_the_period():
    """u = exp(it) and v = (cos 4t + 4 sin 4t)/17 solve it."""
    text = "u_t = u_xx + (1 + i)*u - |u|^2*u; v_t = v_xx - v + (u^4 + conj(u)^4)/2"
    equation, nodes = Equation.parse(text, "cosine"), np.zeros((2, 12))
    times = (np.array([0, np.pi]) - np.arctan(0.25)) / 4
    nodes[:, 0], nodes[:, 1] = np.cos(times), np.sin(times)
    turn = equation.symmetry("u = i*u; v = v")
    turn = max(turn, turn.inverse(), key=lambda one: one.apply(np.eye(3)[1])[0])  # i goes to 1
    orbit = polished(equation, close_up(equation, Cut(2), nodes, np.pi / 2, turn))
    map = return_map(equation, orbit, None)
    proof = periodic_orbit(core_about(map))
    assert proof.period.overlaps(2 * PI)
    assert proof.period.width < 1e-10
    assert proof.multiplier_modulus.contains(np.exp(-2 * np.pi))
    assert "t + T/4" in proof.statement
    with pytest.raises(NotProved):
        periodic_orbit(core_about(replace(map, symmetry=turn.inverse())))


CIRCLE = Equation.parse("u_t = u_xx + (1 + i)*u - |u|^2*u", "cosine")
FORWARD = CIRCLE.symmetry("u = i*u")
BACK = max(FORWARD, FORWARD.inverse(), key=lambda one: one.apply(np.eye(2)[1])[0])  # i goes to 1


def on_circle(height, crossings, symmetry):
    """The map about exp(it) on the section Im u = height."""
    centre = np.zeros(8)
    centre[:2] = np.sqrt(1 - height**2), height
    return ReturnMap(CIRCLE, None, frame(centre, 1), 1, crossings, 10.0, symmetry)


@pytest.mark.parametrize("height", [0.0, 0.5])
def test_a_symmetry_may_move_the_section(height):
    proof = periodic_orbit(core_about(on_circle(height, 1, BACK)))
    assert proof.core.time.overlaps(PI / 2)
    assert proof.period.overlaps(2 * PI)
    assert proof.period.width < 1e-10
    assert proof.multiplier_modulus.contains(np.exp(-2 * np.pi))
    assert proof.symmetric is None
    assert "t + T/4" in proof.statement


def test_one_lap_shows_the_least_period_if_its_plane_holds_enough_images(monkeypatch):
    monkeypatch.setattr(period_checks, "stays_away", lambda *arguments: False)
    assert periodic_orbit(core_about(on_circle(0.0, 1, BACK))).least_period
    with pytest.raises(NotProved, match="not shown to be the least"):
        periodic_orbit(core_about(on_circle(0.5, 1, BACK)))


@pytest.mark.parametrize(
    ("height", "crossings", "symmetry", "quarters"),
    [(0.0, 2, BACK.inverse(), 3), (0.0, 3, BACK, 5), (0.875, 1, BACK.inverse(), 3)],
)
def test_laps_that_run_round_several_times_give_no_period(height, crossings, symmetry, quarters):
    core = core_about(on_circle(height, crossings, symmetry))
    assert core.time.overlaps(quarters * PI / 2)
    with pytest.raises(NotProved, match="not shown to be the least"):
        periodic_orbit(core)


def test_a_symmetry_whose_square_fixes_the_point_does_not_double_the_period():
    """The sign of v has the order 2 on the orbit, and w = 0 makes the symmetry's order 4."""
    text = "u_t = u_xx + u - v - (u^2 + v^2)*u; v_t = v_xx + u + v - (u^2 + v^2)*v"
    equation = Equation.parse(f"{text}; w_t = w_xx - w - |w|^2*w + i*w", "cosine")
    centre = np.zeros(12)
    centre[:2] = np.sqrt(0.75), 0.5
    sign = equation.symmetry("u = -u; v = -v; w = i*w")
    map = ReturnMap(equation, None, frame(centre, 1), 1, 1, 10.0, sign)
    assert map.laps == 4
    with pytest.raises(NotProved, match="not shown to be the least"):
        periodic_orbit(core_about(map))


def test_a_set_must_start_clear_of_a_moved_section():
    map = on_circle(0.0, 1, BACK)
    with pytest.raises(NotProved, match="strictly on one side"):
        map.image(map.states(Interval([-1] + [0] * 6, [0] * 7), kscap.Tail()))


def test_a_long_diagonal_is_stored_as_a_list():
    shape = np.diag(np.arange(1.0, 61))
    shape[4, 0] = 0.5
    record = Frame(np.ones(60), shape, (1,), np.zeros(60)).record()
    assert (len(record["shape"]), len(record["diagonal"])) == (5, 55)
    assert (Frame.read(Node(record), 0).shape == shape).all()
    with pytest.raises(BadInput, match="too long"):
        Frame.read(Node(record | {"diagonal": [1.0] * 60}), 0)


def test_a_symmetry_that_fixes_the_orbit_does_not_double_its_period():
    equation = Equation.parse("u_t = u_xx + 1 - 4*u + u^2*v; v_t = v_xx + 3*u - u^2*v", "cosine")
    map = kscap.prove_periodic_orbit(equation).core.map
    assert map.symmetry is None
    with pytest.raises(NotProved, match="not shown to be the least"):
        periodic_orbit(core_about(replace(map, symmetry=equation.half_shift)))


@pytest.mark.parametrize("periods", [2, 3])
def test_a_wrong_multiple_of_the_period_is_not_proved(periods):
    map = replace(forced().core.map, periods=periods)
    assert map.duration.interval().overlaps(periods * PI)
    with pytest.raises(NotProved, match=f"may close after 1 of its {periods} periods"):
        periodic_orbit(core_about(map))


@pytest.mark.parametrize(
    "text",
    [
        "u_t = u_xx - (1 + cos(2*t))*u^3 - u",
        "u_t = u_xx - 4*sin(4*t) - (2 + cos(2*t))*(u - cos(4*t))",  # solved by cos 4t
    ],
)
def test_a_solution_with_a_shorter_period_than_its_equation_is_not_called_least(text):
    proof = kscap.prove_periodic_orbit(Equation.parse(text, "cosine"))
    assert not proof.least_period
    assert "is not claimed" in proof.statement
    assert forced().least_period


@pytest.mark.parametrize(
    ("spans", "period", "expected"),
    [
        ([(0.3, 0.55)], (1, 1), True),
        ([(0.1, 0.45)], (1, 1), False),
        ([(0.35, 0.65)], (1, 1), False),
        ([(0.35, 0.65), (0.66, 0.67)], (1, 1), True),
        ([(0.3, 0.55)], (1, 1.2), False),
    ],
)
def test_every_fraction_of_the_period_needs_a_multiple_in_a_span(spans, period, expected):
    assert rules_out_fractions(spans, Interval(*period)) == expected
