"""The search for the h-sets of Theorems 1 and 2, from the equation alone."""

from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap.search import chains, connections, manifolds
from kscap.search.connections import find_plan
from kscap.trusted.theorems.certificates import read_certificate
from kscap.trusted.theorems.chaos import read_data
from reference import pde, solver

ks = kscap.kuramoto_sivashinsky
ONE_THREAD = kscap.Workers(jobs=1, progress=False)
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture(scope="module")
def proof():
    return kscap.prove_connecting_orbits(ks("0.1212"), workers=ONE_THREAD)


@pytest.fixture(scope="module")
def plan(proof):
    return proof.chaos.plan


@pytest.fixture
def first_pair_only(monkeypatch):
    monkeypatch.setattr(connections, "PAIRS", 1)


def test_the_orbits_are_the_papers(proof, plan):
    for symbol, period in zip("12", (3.122148, 6.255951), strict=True):
        time = proof.chaos.periodic_orbit(symbol).time
        assert time.lower < period < time.upper < time.lower + 1e-3
    assert plan.hsets["N1"].section.origin[1] == pytest.approx(0.889, abs=1e-3)  # not the mirror


def test_few_relations_suffice_and_none_needs_subdivision(proof):
    relations = proof.chaos.graph.coverings.values()
    assert len(relations) <= 16
    assert all(one.integrations == 1 and one.margin > 0.1 for one in relations)
    assert all(cone["a"] > 0.25 for cone in proof.summary()["cones"])
    assert proof.chaos.distinct_words


def test_entry_directions_do_not_leak_into_the_exit_coordinate(proof):
    for relation in proof.chaos.graph.coverings.values():
        row = abs(relation.images[0].linear[0])
        assert row[1:].max() < 0.02 * row[0]


def test_an_independent_solver_sees_the_last_set_of_a_chain_cover_the_loop(plan):
    arrow = tuple(plan.layout.chains[1][-2:])
    source, target = (plan.hsets[name] for name in arrow)
    along = source.directions.midpoint[:, 0] * source.radii[0]
    opens, closes = plan.windows[arrow]
    plane = solver.Crossing(target.section.normal.midpoint, target.section.origin, after=opens)
    ends = solver.solve(
        pde.kuramoto_sivashinsky("0.1212"),
        [source.section.origin - along, source.section.origin + along],
        closes,
        crossing=plane,
        modes=22,
        tolerance=1e-10,
    ).state.value[:, : target.modes]
    shares = (ends - target.section.origin) @ target.chart.matrix.midpoint.T / target.radii
    assert np.sort(shares[:, 0]) == pytest.approx([-(chains.ROOM**2), chains.ROOM**2], rel=0.05)
    assert abs(shares[:, 1:]).max() < 1


def test_the_plan_does_not_depend_on_the_workers(plan):
    again = find_plan(ks("0.1212"), workers=kscap.Workers(jobs=2, progress=False)).plan
    assert (again.hsets, again.windows) == (plan.hsets, plan.windows)


def test_a_second_parameter():
    chaos = kscap.prove_connecting_orbits(ks("0.12121"), workers=ONE_THREAD).chaos
    periods = [float(chaos.periodic_orbit(symbol).time.midpoint) for symbol in "12"]
    assert periods == pytest.approx([3.12052, 6.25169], abs=1e-4)


@pytest.mark.parametrize(
    ("nu", "finding"),
    [("0.127", "did find orbits of periods near 2.244"), ("0.2", "settles on an equilibrium")],
)
def test_without_chaos_the_search_says_what_it_found(nu, finding):
    with pytest.raises(kscap.NotProved, match=finding):
        kscap.prove_chaos(ks(nu), workers=ONE_THREAD)


def test_a_missing_connection_is_named(monkeypatch, first_pair_only):
    monkeypatch.setattr(manifolds, "MOST_RETURNS", 2)
    with pytest.raises(kscap.NotProved, match=r"no connection from period 3\.122\d* to 6\.25"):
        find_plan(ks("0.1212"), workers=ONE_THREAD)


def test_a_chain_that_fails_names_the_inequality(monkeypatch, first_pair_only):
    monkeypatch.setattr(chains, "ROOM", 0.99)
    with pytest.raises(kscap.NotProved, match=r"chain from N1 to N2 fails: in N1 → A1, \w+"):
        find_plan(ks("0.1212"), workers=ONE_THREAD)


def test_a_range_too_wide_for_one_set_is_not_proved(first_pair_only):
    with pytest.raises(kscap.NotProved, match=r"no set covers itself .* the exit faces reach"):
        find_plan(ks(("0.1212", "0.1212001")), workers=ONE_THREAD)


def test_the_shipped_certificate_is_readable():
    (claim,) = read_certificate(EXAMPLES / "chaos_at_0.02991.json")
    assert (claim.kind, claim.equation) == ("connecting-orbits", ks("0.02991"))
    plan = read_data(claim.equation, claim.data)[0]()
    plan.check()
    for name, period in (("N1", 0.8709), ("N2", 1.7524)):
        opens, closes = plan.windows[name, name]
        assert opens < period < closes
