"""The checks that tell orbits apart, on a clock and on stand-ins for proved relations."""

from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from coverings.linear_model import EQUATION, hset
from kscap import (
    BadInput,
    Covering,
    Equation,
    Graph,
    Interval,
    Layout,
    NotProved,
    Settings,
    StateSet,
    Workers,
    flow,
)
from kscap.trusted.coverings import words
from kscap.trusted.coverings.encounters import Passage, Passages
from kscap.trusted.frozen import restored
from kscap.trusted.theorems import chaos, relations

CLOCK = Equation.parse("u_t = u_xx + 1", "cosine")
LAYOUT = Layout([["A", "a"], ["B", "b"]], [["A", "B"], ["B", "A"]])


def passage(level, role=None, **changes):
    """a_0 = t up to time 1, past a thin box at `level` and a box that is far away."""
    marks = {f"at_{end}": np.array([end == role, False]) for end in ("source", "target")}
    obstacles = Interval([[level], [9.0]])
    start, settings = StateSet([0]), Settings(modes=2)
    whole = Passage(
        CLOCK, start, 1, obstacles, **marks, guard=0.25, window=(0.5, 0.75), settings=settings
    )
    return replace(whole, **changes)


@pytest.mark.parametrize(
    ("level", "role", "clear"),
    [
        (1.5, None, True),
        (0.95, None, False),
        (0.15, "source", True),
        (0.27, "source", False),
        (0.65, "target", True),
        (0.45, "target", False),
        (0.77, "target", False),
        (0.15, "target", False),
        (0.65, "source", False),
        (0.999, None, False),
        (1.001, None, True),
        (0.2499, "source", True),
        (0.2501, "source", False),
        (0.4699, "target", False),
        (0.7501, "target", False),
    ],
)
def test_a_box_is_excused_only_at_its_own_visit(level, role, clear):
    assert passage(level, role, window=(0.47, 0.75)).is_clear() == clear


def recorded(start, time=1.1, steps=99):
    return flow(CLOCK, start, str(time), settings=Settings(modes=2), _recorded=(2, steps))


def test_a_box_is_missed_only_by_the_whole_width_of_the_set():
    wide = StateSet([Interval(-0.01, 0.01)])
    assert not passage(1.009, start=wide).is_clear()
    assert passage(1.02, start=wide).is_clear()


def test_recorded_paths_count_only_if_all_are_clear_to_the_end():
    """The start itself is not clear, so True can only come from the paths."""
    past, behind = recorded([0.96]), recorded([0])
    assert passage(0.95, paths=(past,)).is_clear()
    assert not passage(0.95, paths=(past, behind)).is_clear()
    for short in (recorded([0], time=0.9), recorded([0], steps=3), recorded([0], steps=0)):
        assert not passage(0.95, paths=(short,)).is_clear()
    assert passage(1.5, paths=(recorded([1]),)).is_clear()


def test_a_solution_that_cannot_be_followed_is_not_clear(monkeypatch):
    def refuse(*_, **__):
        raise NotProved("no step")

    monkeypatch.setattr("kscap.trusted.coverings.encounters.flow", refuse)
    assert not passage(1.5).is_clear()


@pytest.fixture
def graph():
    """Every relation between two sets takes a time from 1 to 2."""
    hsets = {name: hset(name, level, [0.01], 1) for level, name in enumerate("AB")}
    shared = {"equation": EQUATION, "window": (0.5, 4), "return_time": Interval(1, 2)}
    shared["images"] = ()
    coverings = {
        (one.name, other.name): unchecked(Covering, source=one, target=other, **shared)
        for one in hsets.values()
        for other in hsets.values()
    }
    departures = {arrow: hsets[arrow[0]].box for arrow in coverings}
    return unchecked(
        Graph, equation=EQUATION, hsets=hsets, coverings=coverings, departures=departures
    )


def unchecked(kind, **state):
    return restored(kind, state)


def test_passages_and_the_entropy_take_the_latest_return(graph):
    along = Passages(graph, None).along(("A", "B"), "AB")
    assert (along.duration, along.guard) == (2, 2)
    assert graph.entropy() == pytest.approx(np.log(2) / 2, rel=1e-5)


def test_a_connection_must_start_on_the_loop_of_its_past(graph, monkeypatch):
    monkeypatch.setattr(Graph, "hyperbolic_orbit", Graph.periodic_orbit)
    assert graph.connecting_orbit(["A"], ["A", "B"], ["B"]).sets == ("A", "B")
    with pytest.raises(BadInput, match="start on the first"):
        graph.connecting_orbit(["B"], ["A", "B"], ["B"])


def stand_in(unclear, monkeypatch):
    monkeypatch.setattr(Passage, "is_clear", lambda arrow: arrow not in unclear)
    monkeypatch.setattr("kscap.aids.paths._isolation", lambda *_: 0)
    return SimpleNamespace(along=lambda arrow, _: arrow)


def test_a_loop_must_be_clear_all_the_way_round(monkeypatch):
    passages = stand_in({("a", "A"), ("B", "b")}, monkeypatch)
    with pytest.raises(NotProved, match="same orbit"):
        words.check_loops_differ(passages, LAYOUT, Workers(jobs=1))


@pytest.mark.parametrize(("shortest", "recognised"), [(2.5, True), (1.5, False)])
def test_the_shortest_chain_must_outlast_the_longest_unclear_relation(
    shortest, recognised, monkeypatch
):
    times = dict.fromkeys(LAYOUT.loop_arrows, Interval(1, 2))
    times |= dict.fromkeys(pairwise("ABA"), Interval(shortest, 3))
    coverings = {arrow: SimpleNamespace(return_time=time) for arrow, time in times.items()}
    graph = SimpleNamespace(coverings=coverings, hsets={})
    passages = stand_in(LAYOUT.loop_arrows, monkeypatch)
    assert words.chains_are_recognisable(graph, passages, LAYOUT, Workers(jobs=1)) == recognised


def test_chaos_needs_every_relation():
    with pytest.raises(NotProved, match="no margin"):
        relations._all_proved({("A", "A"): "a fact", ("A", "B"): NotProved("no margin")}, {})


@pytest.mark.parametrize("failing", ["check_symbols_disjoint", "check_loops_differ", None])
def test_chaos_heeds_each_check_of_its_words(failing, graph, monkeypatch):
    def refuse(*_):
        raise NotProved(failing)

    layout = Layout([["A"], ["B"]], LAYOUT.chains)
    plan = chaos.Plan(EQUATION, graph.hsets, layout, dict.fromkeys(layout.arrows, (0.5, 4)))
    monkeypatch.setattr(chaos, "proved_graph", lambda *_: graph)
    for name in ("check_symbols_disjoint", "check_loops_differ", "chains_are_recognisable"):
        monkeypatch.setattr(words, name, refuse if name == failing else lambda *_: False)
    if failing:
        with pytest.raises(NotProved, match=failing):
            chaos.check_chaos(plan, None, None, None)
    else:
        assert not chaos.check_chaos(plan, None, None, None).distinct_words
