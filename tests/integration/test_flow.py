"""Sampled solutions and derivatives lie in what `flow` and `Stepper` return."""

from fractions import Fraction

import numpy as np
import pytest

from integration.audit import Audit
from integration.draws import audit_random_run
from integration.examples import KS, ORBIT, POOR, cube, equation_of, tail_from
from integration.ledger import Ledger
from integration.problem import Problem
from kscap import Chart, Interval, NotProved, Settings, StateSet, flow
from reference import pde

MIXING = np.random.default_rng(0).normal(size=(8, 8)) / 2
COLUMNS = MIXING[:, :2]
SETS = {
    "box": StateSet(ORBIT, box=cube(8, 1e-3)),
    "lopsided frame": StateSet(ORBIT, MIXING[:, :3], Interval([0, -1e-2, 1e-3], [1e-2, 0, 2e-3])),
    "interval centre": StateSet(Interval.around(ORBIT, 1e-5)),
    "interval frame": StateSet(ORBIT, Interval.around(COLUMNS, 0.5), cube(2, 1e-4)),
    "tail": StateSet(ORBIT, tail=tail_from(KS, 8, 1e-3, 1.5)),
}


def test_a_point_at_the_defaults():
    Audit(Problem(KS, StateSet(ORBIT), COLUMNS[:, :1]), rows=1, modes=24).flow("0.05")


@pytest.mark.parametrize("settings", [None, POOR], ids=["defaults", "poor"])
@pytest.mark.parametrize("name", SETS)
def test_a_set(name, settings):
    Audit(Problem(KS, SETS[name], COLUMNS, settings), modes=20).flow("0.2")


def test_every_kernel(kernel):
    Audit(Problem(KS, SETS["box"], COLUMNS, POOR), rows=1, modes=16).flow("0.05")


@pytest.mark.parametrize(
    "settings",
    [
        Settings(order=2, tolerance=1e-2),
        Settings(order=24),
        Settings(modes=1),
        Settings(tolerance=1),
    ],
)
def test_extreme_settings(settings):
    equation = pde.kuramoto_sivashinsky("0.5")
    Audit(Problem(equation, StateSet(cube(2, 1e-9) + 0.125), np.eye(2), settings)).flow("0.25")


@pytest.mark.parametrize("columns", [3, 8, 30])
def test_a_chart_shorter_or_longer_than_the_explicit_modes(columns):
    chart = Chart(np.full(columns, 0.3), np.random.default_rng(1).normal(size=(2, columns)))
    start = StateSet(ORBIT, box=cube(8, 1e-4), tail=SETS["tail"].tail)
    Audit(Problem(KS, start, COLUMNS, POOR, chart), modes=36).flow("0.01")


@pytest.mark.parametrize("spread", [(4,), (2,), (0, 1)])
def test_a_range_of_a_coefficient(spread):
    drift = MIXING[0] * 1e-4 * (len(spread) == 1)
    start = StateSet(ORBIT, COLUMNS, cube(2, 1e-6), drift=drift)
    Audit(Problem(KS, start, COLUMNS, spreads={spread: "1e-4"}), rows=1, modes=16).flow("0.1")


@pytest.mark.parametrize("nu", ["1/4", "1/16", "1"])
def test_an_eigenvalue_that_is_zero_or_changes_sign(nu):
    start, equation = StateSet(cube(4, 1e-6) + 0.03125), pde.kuramoto_sivashinsky(nu)
    for spreads in ({}, {(4,): "1e-4"}):
        Audit(Problem(equation, start, np.eye(4, 1), spreads=spreads), rows=1, modes=16).flow("0.1")


@pytest.mark.parametrize("time", [0, "1e-30", "1e-7"])
def test_a_very_short_time_keeps_the_whole_tail(time):
    image = flow(equation_of(KS), SETS["tail"], time, derivative=True)
    k = np.array([len(image.state.modes) + 1, 100])
    kept = SETS["tail"].tail.bound(k).lower * np.exp(-0.13 * k**4 * float(time))
    assert (image.state.tail.bound(k).upper >= 0.999 * kept).all()
    assert Interval.around(ORBIT, 1e-4).contains(image.state.modes[:8])
    assert image.derivative.yy >= (1 if time == 0 else 0.999)


@pytest.mark.parametrize("equation", [KS, pde.burgers(), pde.swift_hohenberg(1)])
def test_the_tail_far_past_the_explicit_modes(equation):
    start = StateSet([0.25, -0.125], tail=tail_from(equation, 2, 1e-4, 1.125))
    audit = Audit(Problem(equation, start, settings=Settings(modes=8)), rows=1, modes=72)
    audit.flow(Fraction(1, 2**16))
    assert audit.ledger.resolved["state tail"] > 200


def test_a_result_continues_as_an_initial_set():
    equation = equation_of(KS)
    whole = flow(equation, SETS["box"], "0.02")
    first = flow(equation, SETS["box"], "0.01")
    second = flow(equation, first.state, "0.01").state.modes[:8]
    assert second.contains(whole.offset + whole.linear @ (0.8 * SETS["box"].box))


def test_a_face_has_its_own_enclosure():
    equation, start = equation_of(KS), StateSet(ORBIT, COLUMNS, Interval([1e-5, 0], [3e-5, 1e-7]))
    face = Interval([3e-5, 0], [3e-5, 1e-7])
    image = flow(equation, start, "0.5")
    corner = flow(equation, ORBIT + Interval(COLUMNS) @ face.upper, "0.5").coordinates()
    assert image.coordinates(face).overlaps(corner)
    assert image.coordinates(face).width.max() < image.coordinates().width.max() / 10


@pytest.mark.parametrize("settings", [None, POOR], ids=["defaults", "poor"])
@pytest.mark.parametrize("name", ["box", "tail"])
def test_steps(name, settings):
    Audit(Problem(KS, SETS[name], COLUMNS, settings), rows=2, modes=24).steps(3)


def test_random_equations_sets_and_settings():
    """The short version of scripts/containment.py."""
    ledger, proved = Ledger(), 0
    for seed in range(12):
        try:
            audit_random_run(seed, ledger, longest=0.25, rows=2)
            proved += 1
        except NotProved:
            pass
    assert proved >= 8
    assert ledger.derivatives >= 30
