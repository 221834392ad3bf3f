"""Attracted sets that are wider than the contracted one."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, NotProved, Tail
from kscap.cli.arguments import parse
from kscap.cli.commands import run
from kscap.comparison.verify import verify_and_compare
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.fixed_points.domains import Domain
from kscap.trusted.fixed_points.funnels import misses, require_funnel
from kscap.trusted.theorems.attracting_orbit import attracting_orbit
from kscap.trusted.theorems.orbit_range import orbit_range
from kscap.trusted.theorems.spans import WHOLE
from reference import pde, solver

SAMPLE = Path(__file__).parents[1] / "data" / "certificates" / "v2" / "wide-basin.json"
BISTABLE = Equation.parse("u_t = u_xx + u - u^3 + cos(2*pi*t)/10", "cosine")


@pytest.fixture(scope="module")
def proof():
    return kscap.prove_attracting_orbit(kscap.kuramoto_sivashinsky("0.127"), basin="0.01")


def test_theorem_3_with_a_wide_set(proof):
    assert 0.01 <= proof.basin_radius < 0.010001
    contracted, attracted = proof.statement.split("So does every solution from a wider")
    assert "at least 0.000399999" in contracted
    assert "at least 0.01," in attracted
    assert "not claimed to be invariant or contracted" in attracted


def test_an_independent_solver_lands_in_the_next_stage(proof):
    first, second = (stage.domain for stage in proof._stages[:2])
    map = proof.basin.map
    centre, directions = map.frame.centre, map.directions.midpoint
    starts = [centre + side * directions @ first.radii for side in (-1, 1)]
    plane = solver.Crossing(np.eye(len(centre))[0], 0 * centre, direction=-1)
    equation = pde.kuramoto_sivashinsky("0.127")
    ends = solver.solve(equation, starts, 1.5, crossing=plane, modes=28, tolerance=1e-9)
    for end in np.array(ends.state.value, float):
        shifted = end[: len(centre)] * (-1.0) ** np.arange(1, len(centre) + 1)
        shares = abs(np.linalg.solve(map.frame.shape, (shifted - centre)[1:]) / second.radii)
        assert 0.7 < shares[0] < 1
        assert shares.max() < 1


def test_a_complex_pair_gets_a_disc():
    text = "u_t = u_xx - u - 2*v - u^3 + cos(2*pi*t); v_t = v_xx + 2*u - v"
    proof = kscap.prove_attracting_orbit(Equation.parse(text, "cosine"), basin=0.1)
    first = proof._stages[0].domain
    assert first.blocks[0] == 2
    assert first.radii[0] == first.radii[1]
    assert proof.basin_radius >= 0.1


def test_only_parts_outside_a_disc_are_left_out():
    disc = Domain(np.ones(3), (2, 1), Tail(), 4)
    assert misses(disc, Interval([0.75, -1, 0], [1, -0.75, 1]))
    assert not misses(disc, Interval([0.7, -1, 1], [1, -0.7, 1]))
    assert not misses(disc, Interval([-1, 1, 0], [1, 1, 1]))


def test_a_set_that_reaches_another_attractor_is_not_proved():
    with pytest.raises(NotProved, match="not shown to be attracted"):
        kscap.prove_attracting_orbit(BISTABLE, "u = 1", basin=1.5)


def test_a_small_request_needs_no_stages():
    proof = kscap.prove_attracting_orbit(BISTABLE, "u = 1", basin=1e-9)
    assert proof.basin_radius > 1e-5
    assert "wider" not in proof.statement


@pytest.mark.parametrize("basin", [0, -1, "wide", float("nan"), "1e999", [1]])
def test_a_bad_half_width_is_refused(basin):
    with pytest.raises(BadInput, match="the basin"):
        kscap.prove_attracting_orbit(BISTABLE, basin=basin)


def test_the_command_line_and_the_certificate(tmp_path):
    words = ["--equation", BISTABLE.text, "--basis", "cosine", "--guess", "u = 1"]
    path = tmp_path / "wide.json"
    outcome = run(parse(["prove", "attracting-orbit", *words, "--basin=0.3", f"--output={path}"]))
    for file in path, SAMPLE:
        (again,), contradictions = verify_and_compare(file, None)
        assert not contradictions
        assert again.basin_radius == pytest.approx(outcome.record["basin_radius"])
        assert again.basin_radius >= 0.3


def stretched(stages):
    stages[0]["radii"][0] *= 5


def thinned(stages):
    stages[0]["radii"][-1] /= 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (stretched, "stage 1 is not inside|integration stopped"),
        (thinned, "does not hold the contracted"),
        (lambda stages: stages[0]["tail"].update(constant=0.0), "does not hold the contracted"),
        (lambda stages: stages.pop(), "is not inside"),
        (lambda stages: stages.pop(1), "stage 1 is not inside"),
        (lambda stages: stages[1]["tail"].update(constant=0.0), "stage 1 is not inside.*tail"),
        (lambda stages: stages[0].update(cuts=[0, -1]), "leave out 1 part"),
        (lambda stages: stages[0].update(cuts=[]), "leave out 1 part"),
    ],
)
def test_a_false_funnel_is_not_proved(tmp_path, change, cause):
    document = json.loads(SAMPLE.read_text())
    change(document["proofs"][0]["data"]["funnel"]["stages"])
    (tmp_path / "changed.json").write_text(json.dumps(document))
    with pytest.raises(NotProved, match=cause):
        kscap.verify(tmp_path / "changed.json")


def test_stages_must_be_about_their_own_parts_and_map(proof):
    first, (other,) = proof._stages[0], kscap.verify(SAMPLE)
    for change in (
        {"descents": first.descents[1:]},
        {"domain": replace(first.domain, tail=replace(first.domain.tail, constant=1.0))},
        {"domain": replace(first.domain, tail_start=99)},
        {"map": replace(first.map, crossings=3)},
    ):
        with pytest.raises(NotProved, match="not those of the parts"):
            replace(first, **change)
    with pytest.raises(NotProved, match=r"stage 1 .* another map"):
        attracting_orbit(proof.basin, proof.core, other._stages)


def test_a_range_gives_the_half_width_of_the_set_on_which_it_bounds_the_derivative():
    equation = Equation.parse("u_t = u_xx + [1, 1.000001]*u - u^3 + cos(2*pi*t)/10", "cosine")
    piece = kscap.prove_attracting_orbit(equation, "u = 1", basin=0.1)
    assert piece.basin_radius >= 0.1
    assert orbit_range(equation, {WHOLE: piece}).basin_radius < 0.01


def test_the_last_stage_must_land_in_the_contracted_set(proof):
    last = proof.basin.domain
    require_funnel(proof.basin.map, proof._stages, last)
    with pytest.raises(NotProved, match=f"a part of stage {len(proof._stages)} is not inside"):
        require_funnel(proof.basin.map, proof._stages, replace(last, radii=last.radii / 4))
