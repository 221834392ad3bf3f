"""Short orbits of transient chaos, from solutions in few modes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import kscap
from kscap import kuramoto_sivashinsky as ks
from kscap.search import orbits
from kscap.search.attractors import follow, seeded_state
from kscap.search.cuts import Cut
from kscap.search.equilibria import equilibrium_near
from kscap.search.modes import resized
from kscap.search.returns import orbit_behind
from kscap.search.shooting import polished
from kscap.search.sketches import Sketch, descended, well_cut
from kscap.search.solver import solve
from kscap.search.survey import Survey
from reference import pde, solver


@cache
def known():
    return kscap.find_periodic_orbit(ks("0.127"))


def test_transient_chaos_gives_a_short_orbit_from_two_solutions_in_all_modes(monkeypatch):
    followed = []
    monkeypatch.setattr(orbits, "follow", lambda *given: followed.append(1) or follow(*given))
    proof = kscap.prove_periodic_orbit(ks("0.01"))
    assert len(followed) <= 2
    assert proof.period.upper < 0.44
    assert proof.period.width < 1e-8
    point, period = proof.point.midpoint[:56], proof.period.midpoint
    run = solver.solve(pde.kuramoto_sivashinsky("0.01"), point, period, modes=len(point))
    assert np.abs(run.state.value[0].astype(float) - point).max() < 1e-4


def test_a_solution_that_lasts_leaves_the_search_to_all_modes():
    equation = ks("0.127")
    search = orbits.OrbitSearch(equation)
    search.found.append(known())
    assert Survey(search, 16).orbit([]) is known()
    assert Survey(search, 16).orbit([seeded_state(equation, 0)]) is None


def test_a_descent_closes_a_distant_return():
    equation, orbit = ks("0.127"), known()
    start = orbit.point[:12] - 0.3 * 0.5 ** np.arange(12)
    closed = descended(equation, Sketch(start, 1.15 * orbit.time, orbit.symmetry))
    assert closed.period == pytest.approx(orbit.period, rel=2e-3)


def test_a_descent_does_not_take_a_focus_for_an_orbit():
    equation = ks("0.04")
    focus = resized(equilibrium_near(equation, np.array([0, 0, 0, -3.0, 0, 0, 0, -0.7])), 24)
    assert descended(equation, Sketch(focus + 0.3 * np.eye(24)[2], 0.4, None)) is None


@pytest.mark.parametrize("phase", [0.1, 0.4, 0.9, 1.3])
def test_the_usual_section_is_kept_from_any_phase(phase):
    equation, orbit = ks("0.127"), known()
    state = solve(equation, orbit.point, phase * orbit.time).state
    cut, near = well_cut(equation, Sketch(state, orbit.time, orbit.symmetry))
    assert cut == Cut(0)
    assert near.nodes == pytest.approx(orbit.nodes, abs=1e-3)


def test_an_orbit_that_lies_in_the_usual_section_gets_another():
    """With x → 2x, the orbit of ν = 0.127 is one of ν = 0.127/4 in the even modes alone."""
    equation, state = ks("0.03175"), np.zeros(24)
    state[1::2] = 2 * solve(ks("0.127"), known().point, 0.3).state[:12]
    cut, near = well_cut(equation, Sketch(state, known().period / 4, None))
    assert cut.index % 2
    assert orbit_behind(equation, cut, near).period == pytest.approx(known().period / 4, rel=1e-5)


def miscut():
    """An orbit whose crossings more modes do not confirm, as if it grazed its section."""
    orbit = known()
    return replace(orbit, cut=Cut(1, 9.0), nodes=np.tile(orbit.point, (2, 1)))


def test_an_orbit_that_is_lost_in_many_modes_is_not_taken_for_converged():
    with pytest.raises(kscap.NotProved, match="loses it in the 70 modes"):
        polished(ks("0.127"), miscut(), 70)


def test_an_orbit_that_is_lost_on_its_section_gets_another():
    orbit = orbits.OrbitSearch(ks("0.127"), short=True).finished(miscut())
    assert orbit.cut == Cut(0)
    assert orbit.period == pytest.approx(known().period, abs=1e-11)
