"""Chaos for every parameter in a range."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebval

import kscap
from kscap import BadInput, Budget, Chaos, ConnectingOrbits, Covering, NotProved
from kscap.comparison.verify import verify_and_compare
from kscap.provers.chaos_range import RangeProver, _Outcome
from kscap.trusted.theorems.chaos_range import chaos_range
from kscap.trusted.theorems.spans import WHOLE, Span
from reference import pde, solver

ks = kscap.kuramoto_sivashinsky
ONE_THREAD = kscap.Workers(jobs=1, progress=False)
SAMPLES = Path(__file__).parents[1] / "data" / "certificates" / "v2"
ENDS = "0.121199", "0.121201"


@pytest.fixture(scope="module")
def proof():
    return kscap.prove_connecting_orbits(ks(ENDS), workers=ONE_THREAD)


def test_a_short_range_holds_the_papers_orbits(proof):
    summary = json.loads(json.dumps(proof.summary()))
    (piece,) = summary["pieces"]
    assert piece["range"] == list(ENDS)
    assert piece["unstable_directions"] == [1, 1]
    assert 0.02 < summary["entropy"] == piece["entropy"]
    for (lower, upper), period in zip(piece["periods"], (3.122148, 6.255951), strict=True):
        assert lower < period < upper < lower + 2e-3
    assert proof.statement.startswith("For every ν in [0.121199, 0.121201] there is")
    assert "heteroclinic from u² to u¹" in proof.statement
    assert "moves with the parameter" in proof.pieces[0].statement
    assert "only boundedly many sequences" in proof.pieces[0].statement


@pytest.mark.parametrize("theta", [-1, 1])
def test_an_independent_solver_lands_in_the_moving_image(proof, theta):
    relation = proof.pieces[0].graph.coverings["N1", "N1"]
    hset, (image,) = relation.source, relation.images
    centre = chebval(theta, np.vstack([hset.centre.midpoint, hset.motion]))
    assert np.linalg.norm(centre - hset.centre.midpoint) > 3 * hset.radii[0]
    plane = solver.Crossing(hset.section.normal.midpoint, centre, after=3.1)
    equation, start = pde.kuramoto_sivashinsky(ENDS[theta > 0]), hset.directions.midpoint
    end = solver.solve(
        equation, [centre + start @ hset.radii], 3.15, crossing=plane, modes=24, tolerance=1e-10
    )
    modes = np.array(end.state.value[0, : hset.modes], float)
    assert image.coordinates(hset.radii).contains(hset.chart.matrix.midpoint @ (modes - centre))
    assert relation.return_time.contains(float(end.time.value[0]))


def test_a_set_with_a_wrong_motion_or_range_does_not_cover(proof):
    old = proof.pieces[0].graph.coverings["N1", "N1"]
    slow = old.source.replace(motion=old.source.motion / 2)
    for equation, hset in (old.equation, slow), (ks(("0.121198", "0.121202")), old.source):
        with pytest.raises(NotProved, match=r"inequality|not inside the window"):
            Covering(equation, hset, hset, old.window, budget=Budget(1))


def test_pieces_must_be_about_their_parts_and_cover(proof):
    (piece,), wider = proof.pieces, ks((ENDS[0], "0.121203"))
    lower, upper = WHOLE.halves()
    with pytest.raises(NotProved, match=r"1 gap; the first is ν in \[0.121201, 0.121203\]"):
        chaos_range(Chaos, wider, {lower: piece})
    with pytest.raises(NotProved, match="about another equation"):
        chaos_range(Chaos, wider, {lower: piece, upper: piece})
    with pytest.raises(BadInput, match="ConnectingOrbits, not Chaos"):
        chaos_range(ConnectingOrbits, proof.equation, {WHOLE: piece.chaos})
    assert "homoclinic" not in chaos_range(Chaos, proof.equation, {WHOLE: piece}).statement


def test_a_failure_lists_the_gaps_and_what_was_proved(proof, monkeypatch):
    def attempt(_, task):
        return _Outcome(proof.pieces[0]) if task.span.lower < 0 else _Outcome(None, "a tangency")

    def search(*_):
        raise NotProved("nothing")

    monkeypatch.setattr(RangeProver, "attempt", attempt)
    monkeypatch.setattr(RangeProver, "_search", search)
    with pytest.raises(NotProved, match=r"1 gap. Left \[0.121201, 0.121203\]: a tangency") as error:
        kscap.prove_chaos(ks((ENDS[0], "0.121203")), workers=ONE_THREAD)
    assert [piece["range"] for piece in error.value.findings["pieces"]] == [list(ENDS)]
    assert [gap["range"] for gap in error.value.findings["gaps"]] == [["0.121201", "0.121203"]]
    assert "another seed" in error.value.advice
    with pytest.raises(NotProved, match="1 gap") as error:
        kscap.prove_chaos(ks((ENDS[0], "0.121203")), guesses=["sin(x)"], workers=ONE_THREAD)
    assert "seed" not in error.value.advice


def test_a_range_without_chaos_is_one_gap(monkeypatch):
    monkeypatch.setattr("kscap.provers.chaos_range.SEARCHES", 1)
    with pytest.raises(NotProved, match=r"no pieces, with 1 gap. Left \[0.3, 0.4\]: at 0.3.*equil"):
        kscap.prove_chaos(ks("0.3:0.4"), workers=ONE_THREAD)


def test_fixed_sets_serve_a_sliver_as_before():
    proof = kscap.prove_chaos(ks("0.1212:0.1212000001"), workers=ONE_THREAD)
    assert type(proof) is Chaos
    assert proof.distinct_words
    assert [piece["range"] for piece in proof.summary()["pieces"]] == [["0.1212", "0.1212000001"]]


def changed(tmp_path, spans, **more):
    document = json.loads((SAMPLES / "chaos-range.json").read_text())
    data = document["proofs"][0]["data"]
    data |= {"pieces": [data["pieces"][0] | {"span": span} for span in spans], **more}
    (tmp_path / "changed.json").write_text(json.dumps(document))
    return verify_and_compare(tmp_path / "changed.json", ONE_THREAD)[0][0]


def test_the_stored_cover_is_checked_exactly(tmp_path):
    proof = changed(tmp_path, [["1/3", "1"], ["-1", "1/3"]])
    assert proof.pieces[0].equation == proof.equation.part(*Span(Fraction(-1), Fraction(1, 3)))
    assert proof.entropy == min(piece.entropy for piece in proof.pieces) > 0
    with pytest.raises(NotProved, match="1 gap"):
        changed(tmp_path, [["1/3", "1"], ["-1", "0.3333333333333333333333"]])
    with pytest.raises(NotProved, match="has no cones"):
        changed(tmp_path, [["-1", "1"]], theorem="connecting-orbits")


@pytest.mark.parametrize("name", ["chaos-range", "moving-sets"])
def test_the_samples_say_what_they_prove(name):
    assert not verify_and_compare(SAMPLES / f"{name}.json", ONE_THREAD)[1]


def test_the_middle_piece_is_drawn(proof):
    (axes,) = kscap.plot(proof, view="covering", relation=("N1", "N1")).axes
    assert axes.get_title() == "N1 covers N1"
