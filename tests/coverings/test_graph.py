"""Graphs on one periodic orbit, where true relations must not add up to chaos."""

import math

import numpy as np
import pytest

import kscap
from coverings.linear_model import EQUATION, WINDOW, factor, hset, turned
from kscap import BadInput, ConeCondition, Cones, Covering, Graph, Interval, Layout, NotProved
from kscap.trusted.coverings import words
from kscap.trusted.coverings.branching import _preimage
from kscap.trusted.coverings.encounters import Passages
from kscap.trusted.coverings.entropy import growth_rate

LAYOUT = Layout([["A"], ["B"]], [["A", "B"], ["B", "A"]])
PERIOD = 3.122148


@pytest.fixture(scope="module")
def sets(around):
    return {"A": around(0, "A", 1e-5), "B": around(1.5, "B", 1e-5)}


@pytest.fixture(scope="module")
def relations(ks, sets):
    """Both sets lie on u¹. The relations between them go once more around it."""
    times = {"AA": PERIOD, "BB": PERIOD, "AB": PERIOD + 1.5, "BA": 2 * PERIOD - 1.5}
    return {
        pair: Covering(ks, sets[pair[0]], sets[pair[1]], (time - 0.1, time + 0.1))
        for pair, time in times.items()
    }


@pytest.fixture(scope="module")
def cones(relations):
    return kscap.prove_cones([relations["AA"]])


def test_a_loop_has_a_periodic_orbit_and_with_cones_a_hyperbolic_one(relations, cones):
    graph = Graph([*relations.values(), *cones])
    assert graph.periodic_orbit(["A"]).time.contains(PERIOD)
    assert graph.periodic_orbit(["A", "B", "B"]).time.contains(4 * PERIOD)
    assert graph.periodic_orbit(["A"]).unstable_directions is None
    assert graph.hyperbolic_orbit(["A"]).unstable_directions == 1
    assert graph.orbit(["A", "B"]).time.contains(PERIOD + 1.5)
    with pytest.raises(NotProved, match="no cone condition B → B"):
        graph.hyperbolic_orbit(["B"])
    with pytest.raises(NotProved, match="no cone condition B → B"):
        graph.connecting_orbit(["A"], ["A", "B"], ["B"])
    with pytest.raises(BadInput, match="end on the second"):
        graph.connecting_orbit(["A"], ["A", "B"], ["A"])


def test_a_missing_relation_gives_no_orbit(relations):
    graph = Graph([relations["AB"], relations["BB"]])
    with pytest.raises(NotProved, match="no relation B → A"):
        graph.periodic_orbit(["A", "B"])
    with pytest.raises(BadInput, match="no h-set C"):
        graph.orbit(["C"])
    with pytest.raises(BadInput, match="list"):
        graph.orbit("AB")
    assert graph.entropy() == 0
    assert Graph([relations["AB"]]).entropy() == 0


def test_a_graph_refuses_what_does_not_belong_together(ks, sets, relations, cones):
    one, window = sets["A"], relations["AA"].window
    other_equation = kscap.kuramoto_sivashinsky("0.121200000001")
    namesake = one.replace(radii=one.radii / 2)
    chosen = cones[0].source_cones
    scaled = Cones(chosen.shape, chosen.form * 1.01)
    for intruder, cause in [
        (("A", "B"), "results of prove_covering"),
        (Covering(other_equation, one, one, window), "one equation"),
        (Covering(ks, namesake, namesake, window), "two different h-sets"),
        (Covering(ks, one, one, (3.0, 3.2)), "two windows"),
        (ConeCondition(relations["AA"], chosen, scaled), "two different cones"),
    ]:
        with pytest.raises(BadInput, match=cause):
            Graph([relations["AA"], intruder])


def test_one_orbit_with_many_paths_has_no_entropy_and_no_chaos(ks, sets, relations):
    with pytest.raises(NotProved, match="two paths might describe one solution"):
        Graph(relations.values()).entropy()
    windows = {relation.arrow: relation.window for relation in relations.values()}
    with pytest.raises(NotProved, match="two paths might describe one solution"):
        kscap.prove_chaos(ks, sets, layout=LAYOUT, windows=windows)


def test_preimages_are_the_true_ones():
    source, target = hset("N", 1, [0.01] * 4, shape=turned(0.3)), hset("M", 2, [0.007] * 4)
    (image,) = Covering(EQUATION, source, target, WINDOW).images
    landing = Interval([0.1, -0.3, -1, -1], [0.2, -0.1, 1, 1]) / 100
    corners = np.array([[0.1, 0.1, 0.2, 0.2], [-0.3, -0.1, -0.3, -0.1]]) / 100
    points = np.linalg.solve(np.diag([factor(2), factor(3)]) @ turned(0.3, 2), corners)
    truth = Interval(points.min(axis=1), points.max(axis=1))
    found = _preimage(image, source.box, landing, 2)
    assert found[:2].contains(truth)
    assert (found[:2].width < truth.width + 1e-6).all()
    assert found[2:] == source.box[2:]
    assert _preimage(image, source.box, landing + 5, 2) is None


def test_two_loops_on_one_orbit_are_not_told_apart(relations):
    graph = Graph([relations["AA"], relations["BB"]])
    passages = Passages(graph, None)
    words.check_symbols_disjoint(graph, LAYOUT)
    assert passages.along(("A", "A"), ["A"]).is_clear()
    with pytest.raises(NotProved, match="might carry the same orbit"):
        words.check_loops_differ(passages, LAYOUT, None)


def test_a_relation_that_passes_its_own_sets_is_not_clear(relations):
    graph = Graph([relations["AB"], relations["BA"]])
    passages = Passages(graph, None)
    assert not passages.along(("A", "B"), ["A"]).is_clear()
    assert not passages.along(("A", "B"), ["B"]).is_clear()
    assert not words.chains_are_recognisable(graph, passages, LAYOUT, None)


def test_overlapping_symbols_are_not_proved(ks, sets, relations):
    twin = sets["A"].replace(name="B")
    graph = Graph([relations["AA"], Covering(ks, twin, twin, relations["AA"].window)])
    with pytest.raises(NotProved, match="must be disjoint"):
        words.check_symbols_disjoint(graph, LAYOUT)


@pytest.mark.parametrize(
    ("durations", "rate"),
    [
        ({"AA": 2, "AB": 2, "BA": 2, "BB": 2}, math.log(2) / 2),
        ({"AA": 1, "AB": 1.5, "BA": 0.5}, math.log((1 + 5**0.5) / 2)),
        ({"AB": 1, "BA": 1, "AC": 1, "CA": 1}, math.log(2) / 2),
        ({"AB": 1, "BA": 1, "AC": 1, "CA": 1, "CD": 1, "DD": 1, "EE": 1, "EA": 1}, math.log(2) / 2),
        ({"AB": 1, "BC": 2, "CA": 3}, 0),
    ],
)
def test_growth_rates_are_just_below_the_known_ones(durations, rate):
    found = growth_rate({tuple(pair): time for pair, time in durations.items()})
    assert rate * (1 - 1e-6) <= found <= rate


def test_a_rate_that_is_too_high_is_not_accepted(monkeypatch):
    high = math.log(2) * (1 + 1e-9)
    monkeypatch.setattr(
        "kscap.trusted.coverings.entropy.proposed_rate", lambda _: (high, np.ones(2))
    )
    assert growth_rate(dict.fromkeys(map(tuple, ["AA", "AB", "BA", "BB"]), 1.0)) == 0
