"""Sampled crossings and derivatives lie in what `poincare_map` returns."""

import numpy as np
import pytest

from integration.audit import Audit
from integration.examples import KS, ORBIT, PERIOD, cube, equation_of, tail_from
from integration.problem import Problem
from kscap import Interval, NotProved, Section, Settings, StateSet, poincare_map
from reference import pde

PLANE = Section.of_mode()
SHAPE = np.eye(7) + np.random.default_rng(0).normal(size=(7, 7)) / 8

# a_0' = 1 - a_0² on constants, which moves towards 1 and slows down.
SLOWING = pde.Pde("cosine", {(2,): 1, (0, 0): -1}, {0: 1})


def test_the_map_between_two_tilted_sections():
    source = Section.normal_to(ORBIT, [1, 0.2, -0.1, 0.3, 0, 0, 0.5, 0])
    target = Section.normal_to([0.25, 1.1, 0.5, 0], [1, 0.1, 0.05, -0.1])
    directions = source.directions(SHAPE)
    start = StateSet(ORBIT, directions, cube(7, 1e-4), tail_from(KS, 8, 1e-4, 1.5))
    problem = Problem(KS, start, directions.midpoint[:, :3], chart=target.chart(SHAPE))
    Audit(problem, modes=24).poincare_map(target)


def test_the_first_return_to_the_section_it_starts_on():
    directions = PLANE.directions(SHAPE)
    start = StateSet(ORBIT, directions, cube(7, 1e-6))
    problem = Problem(KS, start, directions.midpoint[:, :1], chart=PLANE.chart(SHAPE))
    image = Audit(problem, rows=1, modes=22).poincare_map(PLANE, after=0.1)
    assert image.time.width < 1e-3
    assert image.derivative.xx.width.max() < 1e-2


@pytest.mark.parametrize(
    ("rule", "periods"),
    [
        ({"direction": -1}, 0.5),
        ({"direction": 0}, 0.5),
        ({"direction": 0, "returns": 3}, 1.5),
        ({"direction": 1, "returns": 2}, 2),
        ({"direction": -1, "returns": 2}, 1.5),
        ({"direction": -1, "window": (3.0, 3.75)}, 1.5),
        ({"direction": 0, "window": (2.0, 2.5)}, 1),
    ],
)
@pytest.mark.parametrize("start", [ORBIT, ORBIT + cube(8, 1e-7)], ids=["on", "astride"])
def test_which_crossing_is_taken(start, rule, periods):
    image = poincare_map(equation_of(KS), start, PLANE, **rule)
    assert Interval.around(periods * PERIOD, 1e-3).contains(image.time)


def test_a_point_just_before_the_section_crosses_at_once():
    start = ORBIT - 1e-9 * np.eye(8)[0]
    assert 0 < poincare_map(equation_of(KS), start, PLANE).time < 1e-7


@pytest.mark.parametrize("spreads", [{}, {(4,): "1e-5"}])
def test_poor_settings(spreads):
    start = StateSet(ORBIT, box=cube(8, 1e-5))
    settings = Settings(modes=12, order=3, tolerance=1e-5)
    problem = Problem(KS, start, np.eye(8, 2), settings, spreads=spreads)
    Audit(problem, rows=1, modes=20).poincare_map(Section.of_mode(0, [0.125]))


@pytest.mark.parametrize("max_step", [None, 2.0**-7])
@pytest.mark.parametrize("radius", [1e-6, 0.03])
def test_a_set_that_takes_several_steps_to_cross_while_its_speed_changes(radius, max_step):
    start = StateSet([0, 0.05], box=Interval.around([0, 0], [radius, radius / 8]))
    problem = Problem(SLOWING, start, np.eye(2), Settings(max_step=max_step))
    Audit(problem, modes=14).poincare_map(Section.normal_to([0.5, 0], [1, 0.5]))


def test_a_section_that_leans_on_modes_of_the_tail():
    start = StateSet([0], tail=tail_from(SLOWING, 1, 0.01))
    section = Section.normal_to([0.03125, *np.zeros(7)], [1, *np.full(7, 0.125)])
    problem = Problem(SLOWING, start, np.eye(1), Settings(modes=3))
    Audit(problem, modes=20).poincare_map(section, window=(0.02, 0.05))


@pytest.mark.parametrize(
    "rule",
    [
        {"max_time": 2.2},
        {"returns": 2, "max_time": 4.0},
        {"window": (1.5, 2.0)},
        {"window": (1.0, 1.25), "direction": 1},
        {"window": (1.0, 2.5), "direction": 0},
        {"window": (1.0, 2.5), "direction": 1},
        {"window": (1.0, 2.5), "direction": -1},
        {"window": (2.0, 4.75), "direction": 1},
    ],
    ids=str,
)
def test_a_crossing_that_is_absent_reversed_or_not_alone_is_not_proved(rule):
    with pytest.raises(NotProved):
        poincare_map(equation_of(KS), ORBIT, PLANE, **rule)


@pytest.mark.parametrize(
    "rule", [{"window": (0.5, 1.0)}, {"window": (0.1, 0.59)}, {"max_time": 0.59}], ids=str
)
def test_a_limit_of_time_that_part_of_the_set_misses_is_not_proved(rule):
    """The points cross a_0 = 1/2 at times from 0.499 to 0.5993."""
    equation, section = equation_of(SLOWING), Section.of_mode(0, [0.5])
    start = Interval([-0.05], [0.05])
    assert poincare_map(equation, start, section, window=(0.25, 1.0)).time.contains([0.5, 0.599])
    with pytest.raises(NotProved):
        poincare_map(equation, start, section, **rule)


@pytest.mark.parametrize("dip", [0, 1e-9, 1e-3])
@pytest.mark.parametrize("rule", [{"direction": 0}, {"window": (0.25, 1.5)}], ids=str)
def test_a_tangent_section_is_not_proved(rule, dip):
    """With y = e^-t, the height a_0 - a_1 is y² - y + 1/4 - dip: it turns at y = 1/2."""
    equation = equation_of(pde.Pde("cosine", {(2,): 1, (0,): -1}))
    frame = [[-1, 1], [0, 1]]
    start = StateSet([1, 1], [[1], [0]], cube(1, 4 * dip))
    section = Section([0.25 - dip, 0], frame)
    limit = {} if "window" in rule else {"max_time": 3.0}
    with pytest.raises(NotProved):
        poincare_map(equation, start, section, **rule, **limit)


@pytest.mark.parametrize("dip", [2.0**-10, 2.0**-24])
def test_two_crossings_within_one_step_are_both_seen(dip):
    """The height (e^-t - 1/2)² - dip, as above."""
    equation = equation_of(pde.Pde("cosine", {(2,): 1, (0,): -1}))
    section = Section([0.25 - dip, 0], [[-1, 1], [0, 1]])
    for returns, y in enumerate([0.5 + dip**0.5, 0.5 - dip**0.5], 1):
        image = poincare_map(equation, [1, 1], section, direction=0, returns=returns)
        assert image.time.overlaps(-Interval(y).log())


@pytest.mark.parametrize("start", [[0, 0], [0, 1], cube(2, 1e-3)])
def test_a_set_that_never_leaves_the_section_is_not_proved(start):
    with pytest.raises(NotProved):
        poincare_map(equation_of(KS), start, PLANE, max_time=3.0)


def test_a_box_of_radius_ten_is_not_proved():
    with pytest.raises(NotProved) as failure:
        poincare_map(equation_of(KS), StateSet(ORBIT, box=cube(8, 10)), PLANE)
    assert failure.value.reason
    assert failure.value.advice
