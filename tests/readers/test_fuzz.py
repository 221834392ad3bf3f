"""A short run of scripts/fuzz.py, and a check that it notices faults."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from kscap import BadInput

SCRIPTS = Path(__file__).parents[2] / "scripts"
with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(SCRIPTS)
    script = SimpleNamespace(**runpy.run_path(str(SCRIPTS / "fuzz.py")))


@pytest.mark.parametrize(
    ("name", "runs"),
    [
        ("equations", 400),
        ("modes", 1_000),
        ("arrays", 500),
        ("hsets", 500),
        ("problems", 100),
        ("v1/equilibrium", 40),
        ("v2/covering-graph", 40),
    ],
)
def test_mutated_input_is_read_or_refused(name, runs):
    counts, findings = script.fuzz(script.TARGETS[name](), runs, seed=0)
    assert findings == []
    assert counts["accepted"] and counts["BadInput"]


def test_every_problem_is_valid_before_it_is_edited(tmp_path):
    for text in script.PROBLEMS:
        (tmp_path / "problem").write_text(text, encoding="utf-8")
        assert (
            script.outcome(script.Target(script.read_problem, []), tmp_path / "problem")
            == "accepted"
        )


def crash(path):
    raise KeyError


def hang(path):
    while True:
        pass


def garble(path):
    error = BadInput()
    error.args = ("\x1b",)  # the constructor would spell it out
    raise error


@pytest.mark.parametrize(
    ("reader", "finding"), [(crash, "KeyError"), (hang, "Overrun"), (garble, "unprintable")]
)
def test_a_faulty_reader_is_found(reader, finding):
    _, findings = script.fuzz(script.Target(reader, [b"1"], seconds=0.05), 1, seed=0)
    assert finding in findings[0]
