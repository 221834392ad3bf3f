"""Malformed requests are refused, by name, before any work."""

import math
import pickle

import numpy as np
import pytest

from integration.examples import KS, ORBIT, cube, equation_of
from kscap import (
    BadInput,
    Chart,
    Interval,
    KscapError,
    NotProved,
    Section,
    Settings,
    StateSet,
    Stepper,
    Tail,
    flow,
    poincare_map,
)
from reference import pde

EQUATION, PLANE = equation_of(KS), Section.of_mode()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"time": -1}, "time"),
        ({"time": math.nan}, "time"),
        ({"time": math.inf}, "time"),
        ({"time": 10**9}, "time"),
        ({"time": 0.1}, "not exactly"),
        ({"initial": [math.nan]}, "NaN"),
        ({"initial": [1e31]}, "larger"),
        ({"initial": []}, "no modes"),
        ({"initial": [[1, 2]]}, "shape"),
        ({"initial": np.zeros(513)}, "limit"),
        ({"initial": None}, "initial"),
        ({"equation": "u_t = u_xx"}, "Equation"),
        ({"derivative": [1, 0]}, "shape"),
        ({"derivative": np.zeros((3, 0))}, "direction"),
        ({"settings": {"order": 3}}, "Settings"),
        ({"chart": np.eye(2)}, "Chart"),
        ({"progress": 5}, "progress"),
    ],
)
def test_flow(changes, cause):
    with pytest.raises(BadInput, match=cause):
        flow(**{"equation": EQUATION, "initial": ORBIT, "time": 1, **changes})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"section": [1, 0]}, "Section"),
        ({"direction": 2}, "direction"),
        ({"returns": 0}, "returns"),
        ({"max_time": math.nan}, "max_time"),
        ({"window": (2.0, 1.0)}, "empty"),
        ({"window": (-1.0, 1.0)}, "window"),
        ({"window": 1.0}, "pair"),
        ({"window": (1.0, 2.0), "returns": 2}, "either"),
    ],
)
def test_poincare_map(changes, cause):
    with pytest.raises(BadInput, match=cause):
        poincare_map(EQUATION, ORBIT, **{"section": PLANE, **changes})


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: StateSet([1, 2], np.eye(3), cube(3, 1)), "frame"),
        (lambda: StateSet([1, 2], np.eye(2)), "box"),
        (lambda: StateSet([1, 2], box=cube(3, 1)), "box"),
        (lambda: StateSet([1, 2], tail=1e-3), "Tail"),
        (lambda: StateSet([1, 2], drift=[1]), "drift"),
        (lambda: Tail(-1.0), "constant"),
        (lambda: Tail(math.nan), "constant"),
        (lambda: Tail(1.0, 1.0), "decay"),
        (lambda: Settings(modes=0), "modes"),
        (lambda: Settings(order=1000), "order"),
        (lambda: Settings(tolerance=math.nan), "tolerance"),
        (lambda: Section([0, 0], np.ones((2, 2))), "singular"),
        (lambda: Section(["0.1"], [[1]]), "doubles"),
        (lambda: Section.normal_to([0, 0], [0, 0]), "zero"),
        (lambda: Chart([0, 0], np.eye(3)), "matrix"),
        (lambda: Stepper(EQUATION, ORBIT).step(0), "max_length"),
        (lambda: flow(EQUATION, cube(1, 1e-3), 1).coordinates(cube(1, 2e-3)), "does not lie"),
    ],
)
def test_constructors(build, cause):
    with pytest.raises(BadInput, match=cause):
        build()


def test_a_tail_that_lacks_the_power_that_the_equation_needs():
    equation = equation_of(pde.Pde("sine", {(2,): 1, (0, 0, 0, 1): 1}))
    assert equation.tail_power > 0
    with pytest.raises(BadInput, match="power"):
        flow(equation, StateSet([0.125], tail=Tail(1e-6, 1.25, 0)), 1)


@pytest.mark.parametrize(
    "start",
    [[1e30], [1e6, -1e6], Interval([-1e30], [1e30]), StateSet([0], tail=Tail(1e300, 1.01, 16))],
)
def test_huge_data_fail_cleanly(start):
    with pytest.raises(KscapError) as failure:
        flow(EQUATION, start, 1, derivative=True)
    assert isinstance(failure.value, NotProved | BadInput)
    assert str(pickle.loads(pickle.dumps(failure.value))) == str(failure.value)
