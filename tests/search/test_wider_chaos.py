"""Chaos in other spaces and equations, past a crisis, and from guesses."""

import json
from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, NotProved
from kscap.cli.arguments import parse
from kscap.cli.commands import run
from kscap.comparison.verify import verify_and_compare
from kscap.search import connections
from kscap.search.connections import find_plan
from kscap.search.orbits import OrbitSearch
from kscap.search.pairs import saddle_pairs
from kscap.trusted.theorems.certificates import read_certificate
from kscap.trusted.theorems.chaos import read_data
from reference import solver
from reference.pde import Beat, Real, System, Term

ROOT = Path(__file__).resolve().parents[2]
FORCED = ROOT / "tests/data/certificates/v2/forced-connecting-orbits.json"
ONE_THREAD = kscap.Workers(jobs=1, progress=False)
PERIODS = (3.122148, 6.255951)
ks = kscap.kuramoto_sivashinsky


def periods(proof):
    return [proof.periodic_orbit(symbol).time for symbol in "12"]


def test_another_scale_has_the_papers_orbits():
    text = "u_t = -u_xxxx - u_xx - u*u_x"
    equation = Equation.parse(text, boundary="dirichlet", length="pi/sqrt(0.1212)")
    proof = kscap.prove_chaos(equation, workers=ONE_THREAD)
    for time, period in zip(periods(proof), PERIODS, strict=True):
        assert time.contains(period / 0.1212)
    assert equation.space.description in proof.statement


def test_a_symmetry_class_of_the_periodic_space_has_them_too():
    equation = Equation.parse(ks("0.1212").text, boundary="periodic", symmetries=["u(-x) = -u"])
    proof = kscap.prove_connecting_orbits(equation, workers=ONE_THREAD)
    for time, period in zip(periods(proof), PERIODS, strict=True):
        assert time.contains(period)
    for statement in (proof.statement, proof.connecting_orbit("12").statement):
        assert "u(-x) = -u" in statement


def test_a_system_with_two_lobes():
    equation = Equation.parse(
        "u_t = 4*u_xx + 4*u + v; v_t = 4*v_xx + 4*v + w; w_t = 4*w_xx + 3*w - 3.5*v + 5.5*u - u^3",
        boundary="dirichlet",
        symmetries=["u(pi - x) = u; v(pi - x) = v; w(pi - x) = w"],
    )
    proof = kscap.prove_chaos(equation, workers=ONE_THREAD)
    assert proof.distinct_words
    assert proof.entropy > 0.01


@pytest.fixture(scope="module")
def transient():
    return kscap.prove_chaos(ks("0.1211"), workers=ONE_THREAD)


def test_chaos_that_does_not_attract_is_found(transient):
    assert periods(transient)[0].midpoint == pytest.approx(3.1385, abs=1e-4)
    assert transient.entropy > 0.01


@pytest.mark.parametrize("count", [1, 2])
def test_guesses_choose_the_orbits(transient, count):
    guesses = [transient.plan.hsets[name].centre.midpoint.round(4) for name in ("N1", "N2")]
    pair = next(saddle_pairs(OrbitSearch(ks("0.1211")), guesses[:count]))
    for time in periods(transient)[:count]:
        assert any(time.contains(saddle.orbit.period) for saddle in pair)


def test_guesses_that_lead_elsewhere_are_named(transient):
    point = transient.plan.hsets["N1"].centre.midpoint
    with pytest.raises(NotProved, match=r"both guesses lead to an orbit of period 3\.138"):
        kscap.prove_chaos(ks("0.1211"), guesses=[point, point])
    with pytest.raises(NotProved, match=r"guess 1 leads to .* 0 unstable directions"):
        kscap.prove_chaos(ks("0.127"), guesses=[point])
    for guesses in ([0.1, 0.2], [point] * 3, "u = sin(x)"):
        with pytest.raises(BadInput, match="one or two states"):
            kscap.prove_chaos(ks("0.1211"), guesses=guesses)
    with pytest.raises(BadInput, match="either h-sets or guesses"):
        kscap.prove_chaos(ks("0.1211"), transient.plan.hsets, guesses=[point])


def test_the_search_gets_each_guess_with_its_mean_fixed(monkeypatch):
    def report(equation, guesses, **_):
        raise NotProved(f"{equation.space.means['u']}, {len(guesses)}")

    monkeypatch.setattr(connections, "find_plan", report)
    words = ["prove", "chaos", "--equation", ks("0.1212").text, "--boundary", "periodic"]
    guesses = ["--guess", "u = 2 + cos(x)", "--guess", "u = 2 + sin(x)"]
    for more, seen in ((guesses, "2, 2"), ([], "0, 0")):
        with pytest.raises(NotProved, match=seen):
            run(parse(words + more))


@pytest.fixture(scope="module")
def forced():
    (proof,), contradictions = verify_and_compare(FORCED, ONE_THREAD)
    assert not contradictions
    return proof


def test_a_forced_system_speaks_of_its_period_map(forced):
    assert forced.distinct_words
    assert all(time.contains(8 * np.pi) for time in periods(forced))
    stated = float(forced.statement.split("period map on A is at least ")[1].split(". ")[0])
    assert 0.999 < stated / (2 * np.pi * forced.entropy) <= 1
    assert "section" not in forced.statement + forced.connecting_orbit("121").statement


def test_an_independent_solver_lands_inside_the_image_of_a_period_map(forced):
    u, v, forcing = (0,), (1,), Term(1, "0.35", wave=-1, beat=Beat("cos", Real(1)))
    first = [Term(0, 4, ((0, 2),)), Term(0, 4, (u,)), Term(0, 1, (v,))]
    second = [Term(1, 4, ((1, 2),)), Term(1, "3.75", (v,)), Term(1, 1, (u,)), Term(1, -1, (u,) * 3)]
    system = System("rr", (*first, *second, forcing), "dirichlet", Real(1, 1))
    relation = forced.graph.coverings[tuple(forced.plan.layout.chains[0][2:4])]
    source, target, space = relation.source, relation.target, forced.equation.space
    whole = forced.equation.unrestricted().space
    faces = np.outer([-1, 1], np.eye(source.modes)[0] * source.radii)
    starts = [space.convert(source.origin + source.shape @ face, whole) for face in faces]
    ends = solver.solve(system, starts, float(relation.window), modes=24, tolerance=1e-11)
    for face, end in zip(faces, ends.state.value, strict=True):
        modes = whole.convert(np.array(end, float), space)[: target.modes]
        exit = np.linalg.solve(target.shape, modes - target.origin)[0]
        assert relation.images[0].coordinates(face)[0].contains(exit)
        assert abs(exit) > target.radii[0]


def test_the_search_finds_sets_for_a_period_map(forced):
    guesses = [forced.plan.hsets[name].centre.midpoint for name in ("N1", "N2")]
    plan = find_plan(forced.equation, guesses=guesses, workers=ONE_THREAD).plan
    assert all(hset.section is None for hset in plan.hsets.values())
    arrow = tuple(plan.layout.chains[0][:2])
    relation = kscap.prove_covering(forced.equation, *(plan.hsets[name] for name in arrow))
    assert relation.window == plan.windows[arrow]


@pytest.mark.parametrize(
    ("time", "error", "cause"),
    [("pi", BadInput, "multiple of the equation's period"), ("2*pi", NotProved, "inequality")],
)
def test_a_changed_time_is_not_proved(tmp_path, time, error, cause):
    document = json.loads(FORCED.read_text())
    data = document["proofs"][0]["data"]
    data["budget"]["integrations"] = 1
    for relation in data["relations"]:
        relation["time"] = time
    (tmp_path / "changed.json").write_text(json.dumps(document))
    with pytest.raises(error, match=cause):
        kscap.verify(tmp_path / "changed.json", workers=ONE_THREAD)


def test_the_certificate_of_chuas_system_is_readable():
    (claim,) = read_certificate(ROOT / "examples/chaos_in_chua_system.json")
    plan = read_data(claim.equation, claim.data)[0]()
    plan.check()
    assert (claim.kind, claim.equation.unknowns) == ("connecting-orbits", ("u", "v", "w"))
