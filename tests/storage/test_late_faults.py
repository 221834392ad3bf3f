"""A fault late in a certificate is met before the records ahead of it are built or kept."""

import copy
import gc
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap import BadInput, Interval, NotProved, _core
from kscap.aids.files import json_text
from kscap.trusted.batches import run_all
from kscap.trusted.fixed_points import funnels
from kscap.trusted.fixed_points.local_maps import Frame
from kscap.trusted.integration.boxes import UNCUT, halves, parts_of
from kscap.trusted.storage import deferred
from kscap.trusted.storage.node import Node
from kscap.trusted.trapping.cells import Axes
from kscap.trusted.trapping.returns import FirstReturn

SAMPLES = Path(__file__).parents[1] / "data" / "certificates"
NAMES = sorted(f"{path.parent.name}/{path.stem}" for path in SAMPLES.glob("v*/*.json"))
ALONE = kscap.Workers(1)


def load(name):
    document = json.loads((SAMPLES / f"{name}.json").read_text())
    return document, document["proofs"][-1]["data"]


@pytest.fixture
def verify(tmp_path):
    def run(document):
        (tmp_path / "c.json").write_text(json.dumps(document, separators=(",", ":")))
        return kscap.verify(tmp_path / "c.json", workers=ALONE)

    return run


@pytest.fixture
def no_work(monkeypatch):
    def refuse(*_):
        raise AssertionError("a matrix is inverted, or an integration starts")

    monkeypatch.setattr(_core, "Integrator", refuse)
    monkeypatch.setattr(_core, "inverse", refuse)


@pytest.fixture
def no_room(monkeypatch):
    monkeypatch.setattr(deferred, "ROOM", 0)
    monkeypatch.setattr(json_text, "PIECE", 2**11)


def last_entries(value, path):
    """The path, the parent and the key of each number or text, by the last entry of each list."""
    keys = [*value] if isinstance(value, dict) else range(len(value))[-1:]
    for key in keys:
        inner = f"{path}.{key}" if isinstance(key, str) else f"{path}[{key}]"
        if isinstance(value[key], dict | list):
            yield from last_entries(value[key], inner)
        elif value[key] is not None:
            yield inner, value, key


@pytest.mark.parametrize("name", NAMES)
def test_any_malformed_value_of_a_last_record_is_named_before_any_work(name, verify, no_work):
    document, data = load(name)
    for proof in document["proofs"]:
        del proof["statement"], proof["bounds"]
    places = [*last_entries(data, f"proofs[{len(document['proofs']) - 1}].data")]
    assert places
    for path, parent, key in places:
        before, parent[key] = parent[key], True
        with pytest.raises(BadInput) as refusal:
            verify(document)
        assert path in str(refusal.value)
        parent[key] = before


def test_a_later_proof_is_read_before_the_first_is_proved(verify, no_work):
    document, _ = load("v2/covering-graph")
    document["proofs"] += [load("v1/equilibrium")[0]["proofs"][0] | {"data": {}}]
    with pytest.raises(BadInput, match=r"^proofs\[1\].data lacks the key 'map'"):
        verify(document)


@pytest.mark.parametrize(
    ("key", "entry", "message"),
    [
        ("relations", {"source": "A", "target": "A", "time": "1"}, "lists .* twice"),
        ("relations", {"source": "A", "target": "Z", "time": "1"}, "A → Z lacks"),
        ("coned", ["A", "B"], "A → B lacks"),
    ],
)
def test_the_names_of_a_graph_are_checked_before_any_work(key, entry, message, verify, no_work):
    document, data = load("v2/covering-graph")
    data[key].append(entry)
    with pytest.raises(BadInput, match=message):
        verify(document)


def alive(kind):
    gc.collect()
    return sum(type(one) is kind for one in gc.get_objects())


def test_sets_are_dropped_until_a_singular_one_is_met(verify, no_room):
    document, data = load("v2/covering-graph")
    data["hsets"] += [data["hsets"][0] | {"name": f"X{number}"} for number in range(20)]
    data["hsets"][-1]["shape"] = [[1] * 3] * 3
    before = alive(kscap.HSet)
    with pytest.raises(BadInput, match=r"hsets\[22\].*singular") as refusal:
        verify(document)
    assert refusal.traceback and alive(kscap.HSet) <= before + 2  # the traceback keeps every frame


def test_a_false_relation_keeps_no_set(verify, no_room):
    document, data = load("v2/covering-graph")
    small = data["hsets"][0] | {"radii": [1e-12] * 3}
    data["hsets"] += [small | {"name": f"X{number}"} for number in range(10)]
    data["relations"] = [{"source": "A", "target": f"X{n}", "time": "0.01"} for n in range(10)]
    data |= {"coned": [], "loops": [], "budget": {"integrations": 1, "modes": 16}}
    before = alive(kscap.HSet)
    with pytest.raises(NotProved, match="10 of 10 checks fail") as refusal:
        verify(document)
    assert refusal.traceback and alive(kscap.HSet) == before


def test_a_region_without_room_ends_at_its_first_wrong_landing(verify, no_room, monkeypatch):
    document, data = load("v2/trapping-region")
    data["images"][0]["box"] = [[0, 0]] * 14
    runs, image, before = [], FirstReturn.image, alive(Axes)
    monkeypatch.setattr(FirstReturn, "image", lambda *given: runs.append(1) or image(*given))
    with pytest.raises(NotProved, match="the image of set 0 is not inside the box") as refusal:
        verify(document)
    assert len(runs) == 1
    assert refusal.traceback and alive(Axes) <= before + 4 < before + len(data["axes"])


def test_a_region_without_room_must_still_be_covered(verify, no_room):
    document, data = load("v2/trapping-region")
    data["images"][-1]["cuts"] = [len(data["sets"])]
    with pytest.raises(NotProved, match="needs set 8, which is missing"):
        verify(document)


def test_a_funnel_ends_at_its_first_wrong_part(verify, monkeypatch):
    document, data = load("v2/wide-basin")
    data["funnel"]["stages"][1]["radii"] = [1e-12] * 8
    runs, descent = [], funnels.Descent
    monkeypatch.setattr(funnels, "Descent", lambda *given: runs.append(1) or descent(*given))
    with pytest.raises(NotProved, match="a part of stage 1"):
        verify(document)
    assert len(runs) == 1


@pytest.mark.parametrize(
    "name", ["covering-graph", "trapping-region", "connection-graph", "branch", "moving-sets"]
)
def test_without_room_the_same_is_proved(name, verify, request):
    document, _ = load(f"v2/{name}")
    usual = [proof.record() for proof in verify(document)]
    request.getfixturevalue("no_room")
    assert [proof.record() for proof in pickle.loads(pickle.dumps(verify(document)))] == usual


def test_a_stored_frame_is_expanded_only_when_it_is_used():
    frame = Frame(np.ones(60), np.diag(np.arange(1.0, 61)), (1,), np.zeros(60))
    other = copy.deepcopy(frame.record())
    other["diagonal"][-1] = 2.0
    first, second, third = (Frame.read(Node(frame.record()), 0) for _ in range(3))
    assert "shape" not in first._state
    assert first == frame != Frame.read(Node(other), 0)
    assert pickle.loads(pickle.dumps(second)) == frame
    assert not third.shape.flags.writeable


@pytest.mark.parametrize("seed", range(5))
def test_the_walk_through_cuts_gives_the_halves(seed):
    random, cuts = np.random.default_rng(seed), []

    def divided(box, depth):
        if depth == 0 or random.random() < 0.2:
            cuts.append(UNCUT)
            return [box]
        cuts.append(int(random.integers(3)))
        return [part for half in halves(box, cuts[-1]) for part in divided(half, depth - 1)]

    whole = Interval(-random.random(3), random.random(3))
    wanted = divided(whole, 6)
    assert [part.tolist() for part in parts_of(whole, cuts)] == [one.tolist() for one in wanted]


@pytest.mark.parametrize("jobs", [1, 3])
def test_counted_items_are_taken_only_shortly_before_they_run(jobs):
    finished, ahead = [], []

    def items():
        for number in range(100):
            ahead.append(number - len(finished))
            yield number

    def square(number):
        finished.append(number)
        return number**2

    assert run_all(kscap.Workers(jobs), "", square, items(), 100) == [n**2 for n in range(100)]
    assert max(ahead) <= 2 * jobs
