"""`verify` reports a stored statement or bound that its own result does not bear out."""

import json
import re
import subprocess
import sys
import warnings
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

import kscap
from kscap.comparison.contradictions import contradictions
from kscap.comparison.first_wording import sentences
from kscap.comparison.verify import verify_and_compare
from kscap.trusted.storage.node import Node

SAMPLES = Path(__file__).parents[1] / "data" / "certificates"
RELEASED = json.loads((SAMPLES / "v1-statements.json").read_text())


@cache
def verified(kind):
    if kind == "chaos":  # its sample has the same relations
        return verified("connecting-orbits").chaos
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return kscap.verify(SAMPLES / "v1" / f"{kind}.json")[0]


def entry_of(kind):
    return json.loads((SAMPLES / "v1" / f"{kind}.json").read_text())["proofs"][0]


@pytest.mark.parametrize("kind", RELEASED)
def test_no_version_raises_a_false_alarm(kind):
    proof = verified(kind)
    for entry in (entry_of(kind), {"statement": RELEASED[kind]}, proof.record(), {}):
        assert contradictions(Node(json.loads(json.dumps(entry))), proof) == []


@pytest.mark.parametrize(
    ("kind", "key", "value"),
    [
        ("periodic-orbit", "period", [3.2, 3.3]),
        ("periodic-orbit", "period", [3.1221480317, 3.1221480317]),
        ("periodic-orbit", "period", [4, 3]),
        ("periodic-orbit", "period", [3, 10**400]),
        ("periodic-orbit", "period", "3"),
        ("periodic-orbit", "unstable_directions", 0),
        ("periodic-orbit", "symmetric", True),
        ("periodic-orbit", "point", []),
        ("periodic-orbit", "chaotic", True),
        ("attracting-orbit", "contraction", 0.1),
        ("attracting-orbit", "basin_radius", 0.1),
        ("attracting-orbit", "tail", {"decay": 2}),
        ("convergence", "time", "1"),
        ("convergence", "initial", [[0.3, 0.4], [0.09999999999999999, 0.1]]),
        ("orbit-range", "pieces", [{"range": ["0.1", "0.127015"]}, {}]),
        ("chaos", "entropy", 0.032),
        ("connecting-orbits", "unstable_directions", [1, 2]),
    ],
)
def test_an_edited_bound_is_named(kind, key, value):
    entry = entry_of(kind)
    entry["bounds"][key] = value
    (found,) = contradictions(Node(entry), verified(kind))
    assert key in found


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("periodic-orbit", "3.122148", "3.122149"),
        ("periodic-orbit", "1 unstable direction", "2 unstable directions"),
        ("periodic-orbit", "It is hyperbolic", "It attracts. It is hyperbolic"),
        ("attracting-orbit", "factor 0.5", "factor 0.1"),
        ("equilibrium", "a small set", "any set"),
        ("orbit-range", "[0.127,", "[0.126,"),
        ("chaos", "0.03125", "0.3125"),
    ],
)
def test_an_edited_statement_is_quoted(kind, old, new):
    proof = verified(kind)
    for statement in (entry_of(kind)["statement"], RELEASED[kind], proof.statement):
        assert len(contradictions(Node({"statement": statement.replace(old, new)}), proof)) == 1


def test_python_the_text_and_json_all_say_so(tmp_path):
    document = json.loads((SAMPLES / "v1" / "equilibrium.json").read_text())
    document["proofs"][0]["bounds"]["unstable_directions"] = 0
    (path := tmp_path / "edited.json").write_text(json.dumps(document))
    message = "proofs[0].bounds.unstable_directions is 0, but the proof gives 1."
    with pytest.warns(kscap.CertificateWarning) as caught:
        assert kscap.verify(path)[0].unstable_directions == 1
    assert caught[0].message.contradictions == (message,)
    command = [sys.executable, "-m", "kscap", "verify", path]
    assert message in subprocess.check_output(command, encoding="utf-8")
    assert json.loads(subprocess.check_output([*command, "--json"]))["contradictions"] == [message]


def test_the_statement_on_chaos_bounds_the_times_between_visits():
    proof = verified("chaos")
    for pair, way in zip(("11", "12", "21", "22"), proof.summary()["transitions"], strict=True):
        path, relations = way["path"], proof.graph.coverings
        total = sum(relations[arrow].return_time.midpoint for arrow in pairwise(path))
        assert (path[0], path[-1]) == (f"N{pair[0]}", f"N{pair[1]}")
        assert way["time"][0] < total < way["time"][1]
        assert f"{kscap.Interval(*way['time'])} along {' → '.join(path)}" in proof.statement


QUICK = "convergence", "covering-graph", "cycles", "subharmonic", "trapping-region", "wide-basin"


@cache
def second(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return kscap.verify(SAMPLES / "v2" / f"{name}.json")[0]


@pytest.mark.parametrize(
    "name",  # the samples of chaos are slow, and their own tests do this
    sorted(p.stem for p in SAMPLES.glob("v2/*") if not re.search("chaos|connecting", p.stem)),
)
def test_no_sample_of_version_2_raises_a_false_alarm(name):
    assert verify_and_compare(SAMPLES / "v2" / f"{name}.json", None)[1] == []


def edits(statement):
    """Each sentence deleted, doubled, and swapped with the next."""
    parts = sentences(statement)
    for at, one in enumerate(parts):
        before, after = parts[:at], parts[at + 1 :]
        yield before + after
        yield [*before, one, one, *after]
        if after and after[0] != one:
            yield [*before, after[0], one, *after[1:]]


@pytest.mark.parametrize("name", QUICK)
def test_a_sentence_cannot_be_deleted_doubled_or_moved(name):
    proof = second(name)
    for parts in edits(proof.statement):
        assert contradictions(Node({"statement": " ".join(parts)}), proof, 2)
    *rest, last = sentences(proof.statement)
    (found,) = contradictions(Node({"statement": " ".join(rest)}), proof, 2)
    assert f"lacks the sentence {last[:40]!r}"[:-1] in found.replace('"', "'")


@pytest.mark.parametrize("kind", RELEASED)
def test_nor_can_one_of_version_1(kind):
    for parts in edits(RELEASED[kind]):
        assert contradictions(Node({"statement": " ".join(parts)}), verified(kind), 1)
    assert contradictions(Node({"statement": RELEASED[kind]}), verified(kind), 2)


def objects(value):
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from objects(inner)


@pytest.mark.parametrize("name", QUICK[:4])
def test_a_key_added_to_any_object_or_deleted_from_the_bounds_is_named(name):
    proof = second(name)
    entry = json.loads(json.dumps(proof.record()))
    for record in objects(entry):
        record["unique"] = "yes"
        (found,) = contradictions(Node(entry), proof, 2)
        assert "has the key 'unique'" in found
        del record["unique"]
    for record in objects(entry["bounds"]):
        for key in list(record):
            value = record.pop(key)
            (found,) = contradictions(Node(entry), proof, 2)
            assert f"lacks the key {key!r}" in found
            record[key] = value


def test_a_space_is_given_once_and_the_file_has_no_other_keys(tmp_path):
    document = json.loads((SAMPLES / "v1" / "equilibrium.json").read_text())
    equation, path = document["proofs"][0]["equation"], tmp_path / "edited.json"
    equation |= {"boundary": "dirichlet", "length": "pi", "symmetries": []}
    path.write_text(json.dumps(document | {"theorem": "All is proved."}))
    found = verify_and_compare(path, None)[1]
    assert [text.split("'")[1] for text in found] == ["theorem", "boundary", "length"]
    del equation["basis"]
    path.write_text(json.dumps(document))
    assert verify_and_compare(path, None)[1] == []
