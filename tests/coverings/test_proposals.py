"""Each heuristic is replaced by one that is wrong on purpose. Nothing false may follow."""

import math
from contextlib import suppress

import numpy as np
import pytest

import kscap
from coverings.linear_model import EQUATION, TIME, WINDOW, factor, hset, turned
from kscap import BadInput, ConeCondition, Cones, Covering, Inconsistency, Interval, NotProved
from kscap.provers import relations
from kscap.trusted.coverings import branching, cones, covering, entropy
from kscap.trusted.coverings.parts import Part, is_union
from kscap.trusted.integration.boxes import halves
from kscap.trusted.theorems.relations import with_cones

RADII = np.full(4, 1e-2)
SOURCE, TARGET = hset("N", 1, RADII), hset("M", 2, RADII)
WHOLE = [Part(SOURCE.box, None)]


def propose(monkeypatch, parts, alignment):
    monkeypatch.setattr(covering, "propose_covering", lambda *_: (parts, alignment))


def test_boxes_from_bisection_make_up_the_whole_unless_one_is_missing():
    random, whole = np.random.default_rng(0), Interval([-1, -0.1, 0], [1, 0.1, 3])
    boxes = [whole]
    for _ in range(25):
        boxes += halves(boxes.pop(random.integers(len(boxes))), random.integers(3))
        assert is_union(whole, boxes)
    for index, box in enumerate(boxes):
        others = boxes[:index] + boxes[index + 1 :]
        assert not is_union(whole, others)
        assert not is_union(whole, [*others, Interval(np.nextafter(box.lower, 9), box.upper)])
        assert not is_union(whole, [*others, Interval(box.lower, np.nextafter(box.upper, -9))])


@pytest.mark.parametrize(
    "boxes", [[], [SOURCE.box / 2], [SOURCE.box * 2], halves(SOURCE.box, 3)[:1] * 2]
)
def test_parts_that_are_not_the_source_are_refused(boxes, monkeypatch):
    relation, form = Covering(EQUATION, SOURCE, TARGET, WINDOW), Cones(np.eye(4), [1, 1, -1, -1])
    parts = [Part(box, None) for box in boxes]
    propose(monkeypatch, parts, np.eye(2))
    monkeypatch.setattr(cones, "propose_cone_parts", lambda *_: parts)
    with pytest.raises(Inconsistency, match="do not make up"):
        Covering(EQUATION, SOURCE, TARGET, WINDOW)
    with pytest.raises(Inconsistency, match="do not make up"):
        ConeCondition(relation, form, form)


@pytest.mark.parametrize("index", range(4))
def test_a_proposal_that_gives_up_refining_proves_nothing(index, monkeypatch):
    propose(monkeypatch, [Part(box, None) for box in halves(SOURCE.box, index)], np.eye(2))
    assert Covering(EQUATION, SOURCE, TARGET, WINDOW).margin > 0
    shift = np.eye(4)[index] * abs(factor(index + 2) - 1) * RADII * 1.001
    with pytest.raises(NotProved, match="inequality fails"):
        Covering(EQUATION, SOURCE, hset("M", 2, RADII, centre=shift), WINDOW)


def test_no_alignment_proves_a_false_relation(monkeypatch):
    """The second exit of the target is longer than the image."""
    target = hset("M", 2, RADII * [1, 1.1, 1, 1])
    singular = [np.zeros((2, 2)), [[1.0, 0], [1, 0]], [[1.0, 0], [0, 0]]]
    malformed = [[[1.0, 0]], np.zeros((0, 2)), np.full((2, 2), np.nan)]
    for alignment in [*singular, *malformed, *np.random.default_rng(0).normal(size=(10, 2, 2))]:
        propose(monkeypatch, WHOLE, alignment)
        with pytest.raises((NotProved, BadInput)):
            Covering(EQUATION, SOURCE, target, WINDOW)


@pytest.mark.parametrize("window", [(0.01, TIME * 0.999), (TIME * 1.001, 1), (1, 0), (0, math.nan)])
def test_a_wrong_window_proves_nothing(window, monkeypatch):
    monkeypatch.setattr(relations, "find_window", lambda *_: window)
    with pytest.raises((NotProved, BadInput)):
        kscap.prove_covering(EQUATION, SOURCE, TARGET)


def test_wrong_cones_prove_nothing(ks, around, monkeypatch):
    """The orbit has one unstable direction, and these forms claim none and two."""
    small = around(0, "N", 1e-6)
    relation = kscap.prove_covering(ks, small, small)
    monkeypatch.setattr(cones, "propose_cone_parts", lambda *_: [Part(small.box, None)])
    for count in (0, 2):
        form = Cones(small.shape, np.where(np.arange(len(small.shape)) < count, 1.0, -1.0))
        monkeypatch.setattr(relations, "find_cones", lambda *_, form=form: {"N": form})
        with pytest.raises(NotProved, match="a > 0 fails"):
            kscap.prove_cones([relation])


@pytest.mark.parametrize("weights", [[-1, -1], [0, 0], [1, -1], [math.nan, 1], [5e-324, 0]])
@pytest.mark.parametrize("rate", [0.7, 50, math.nan])
def test_no_weights_prove_too_high_an_entropy(rate, weights, monkeypatch):
    monkeypatch.setattr(entropy, "proposed_rate", lambda _: (rate, np.array(weights, dtype=float)))
    with suppress(BadInput):
        assert entropy.growth_rate(dict.fromkeys(map(tuple, ["AA", "AB", "BA", "BB"]), 1.0)) == 0


def test_a_wrong_inverse_loses_no_departure(monkeypatch):
    source = hset("N", 1, RADII, shape=turned(0.3))
    (image,) = Covering(EQUATION, source, hset("M", 2, [0.007] * 4), WINDOW).images
    point = np.array([0.004, -0.002, 0.003, 0])
    landing = Interval.around(factor(np.arange(2, 6)) * (turned(0.3) @ point), 1e-9)
    for guess in [np.zeros((2, 2)), *np.random.default_rng(0).normal(size=(20, 2, 2))]:
        monkeypatch.setattr(np.linalg, "pinv", lambda _, guess=guess: guess)
        assert branching._preimage(image, source.box, landing, 2).contains(point)


@pytest.mark.parametrize(("limit", "offered"), [(512, True), (8, False)])
def test_more_modes_are_advised_only_below_the_limit(limit, offered, monkeypatch):
    EQUATION.native()  # the engine keeps the true limit
    monkeypatch.setattr("kscap.trusted.spaces.space.MAX_LINE_MODES", limit)
    thin, budget = hset("M", 2, RADII, tail=0.99e-3 * factor(6)), kscap.Budget(modes=8)
    with pytest.raises(NotProved, match="single point") as failure:
        Covering(EQUATION, SOURCE, thin, WINDOW, budget=budget)
    assert ("modes" in failure.value.advice) == offered
    assert "range" not in failure.value.advice


def test_an_itinerary_says_which_visits_count():
    relation = Covering(EQUATION, SOURCE, TARGET, WINDOW)
    statement = kscap.Graph([relation]).orbit(["N", "M"]).statement
    assert f"N → M in {relation.return_time}, with the window [0.05, 0.1]" in statement
    assert "may meet the sets at other times" in statement


def test_the_tails_are_compared_at_the_first_mode_past_the_target(monkeypatch):
    """The image's tail decays faster, so one mode later it would fit."""
    propose(monkeypatch, WHOLE, np.eye(2))
    tail = Covering(EQUATION, SOURCE, TARGET, WINDOW).images[0].tail
    level = tail.constant * (1.25 / tail.decay) ** 6
    roomy, thin = (kscap.Tail(share * level, 1.25, tail.power) for share in (1.05, 0.95))
    assert Covering(EQUATION, SOURCE, hset("M", 2, RADII, tail=roomy), WINDOW).margin > 0
    with pytest.raises(NotProved, match="inequality fails"):
        Covering(EQUATION, SOURCE, hset("M", 2, RADII, tail=thin), WINDOW)


def test_a_known_cone_condition_serves_only_its_own_relation_and_cones():
    relation, form = Covering(EQUATION, SOURCE, TARGET, WINDOW), Cones(np.eye(4), [1, 1, -1, -1])
    known = ConeCondition(relation, form, form)

    def conditions(relation, form):
        both, graph = {"N": form, "M": form}, kscap.Graph([relation])
        found = with_cones(graph, [("N", "M")], both, None, kscap.Budget(), None, [known])
        return found.cone_conditions["N", "M"]

    assert conditions(relation, form) is known
    other = Covering(EQUATION, SOURCE.replace(radii=RADII * 0.99), TARGET, WINDOW)
    assert conditions(other, form).covering == other
    with pytest.raises(NotProved):
        conditions(relation, Cones(np.eye(4), [-1, 1, 1, -1]))
