"""Every kind of proof on a rectangle, for solutions that depend on y."""

from functools import cache

import numpy as np
import pytest

import kscap
from kscap import Equation, Interval, Workers
from kscap.search.modes import modes_driven, modes_needed
from kscap.search.orbits import OrbitSearch
from kscap.search.solver import solve

ALONE = Workers(1)


def plate(load, forcing=""):
    """Zero loses its stability to sin x sin y at the load 4."""
    text = f"u_t = -lap(lap(u)) + a*u - u^3{forcing}"
    mirrors = ["u(pi - x, y) = u", "u(x, pi - y) = u"]
    options = {"boundary": "dirichlet", "length": "pi, pi", "symmetries": mirrors}
    return Equation.parse(text, parameters={"a": load}, **options)


def stirred(load="1.75"):
    """A cellular flow turns cos x into cos y, and the cubic term bounds the wave."""
    text = "u_t = -lap(lap(u)) + a*u - u^3 + 4*(sin(x)*cos(y)*u_x - cos(x)*sin(y)*u_y)"
    kept = ["u(-x, -y) = u", "u(pi - x, y + pi) = -u"]
    options = {"boundary": "periodic", "length": "2*pi, 2*pi", "symmetries": kept}
    return Equation.parse(text, parameters={"a": load}, **options)


def value(proof, point):
    return proof.equation.space.values(proof.point, proof.tail, point)["u"]


@cache
def convergence():
    return kscap.prove_convergence(plate("5"), "u = sin(x)*sin(y)/2 + sin(x)*sin(3*y)")


@cache
def wave():
    return kscap.prove_attracting_orbit(stirred())


@cache
def connection():
    return kscap.prove_heteroclinic(plate("5"), "u = 0", "u = sin(x)*sin(y)")


@cache
def pitchfork():
    return kscap.branch(plate("3.75:4.25"), "equilibrium", "u = 0", workers=ALONE)


def frames(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def test_modes_are_counted_by_wavenumbers():
    equation = Equation.parse("u_t = lap(u) - u^3", boundary="neumann", length="pi, pi")
    space = equation.space
    state = 0.1 ** space.wavenumbers(space.size(16))
    assert modes_needed(equation, state, 2e-12) == space.size(10)  # 9 digits, and 2 to spare
    assert space.size(8) <= modes_needed(equation, state[: space.size(6)], 2e-12) <= space.size(11)
    checks = space.state("u = cos(2*x)*cos(3*y)").modes.midpoint
    assert modes_driven(equation, np.pad(checks, (0, 45 - len(checks))), 1e-10) >= space.size(11)


def test_an_equilibrium_is_found_without_a_guess():
    proof = kscap.prove_equilibrium(plate("5"))
    assert proof.unstable_directions == 0
    top = abs(value(proof, "pi/2, pi/2"))
    assert top.width < 1e-8
    assert top.overlaps(value(convergence(), "pi/2, pi/2"))
    assert top.midpoint == pytest.approx(4 / 3, rel=0.02)  # from sin x sin y alone
    assert len(kscap.plot(proof).axes[0].collections) == 1


def test_a_solution_converges(tmp_path):
    proof = convergence()
    assert value(proof, "pi/2, pi/2").lower > value(proof, "pi/2, 1").upper > 0
    proof.save(tmp_path / "proof.json")
    assert kscap.verify(tmp_path / "proof.json")[0].statement == proof.statement
    labels = frames(kscap.plot(proof))
    assert (labels[0], labels[-1], len(labels)) == ("t = 0", "limit", 6)


def test_a_quarter_turn_closes_a_quarter_of_the_period(tmp_path):
    proof = wave()
    assert proof.core.map.laps == 4
    assert "t + T/4" in proof.statement
    assert proof.period.width < 1e-6
    point, period = proof.point.midpoint, proof.period.midpoint
    run = solve(stirred(), point, period, sample_times=period / np.array([4.0, 3, 2]))
    assert np.abs(run.state - point).max() < 1e-7
    assert np.abs(run.samples - point).max(axis=1).min() > 0.1
    proof.save(tmp_path / "proof.json")
    assert kscap.verify(tmp_path / "proof.json")[0].statement == proof.statement
    assert len(frames(kscap.plot(proof))) == 6


def test_a_periodic_orbit_is_proved_from_a_rough_guess():
    proof = kscap.prove_periodic_orbit(stirred(), "u = cos(y)/2")
    assert proof.unstable_directions == 0
    assert proof.period.overlaps(wave().period)
    assert proof.multiplier_modulus.overlaps(wave().multiplier_modulus)


def test_a_poincare_map_returns_after_the_period():
    orbit = OrbitSearch(stirred()).attracting()
    assert orbit.laps == 2
    section = kscap.Section.of_mode(orbit.cut.index, orbit.point)
    settings = kscap.Settings(tolerance=1e-9)
    image = kscap.poincare_map(stirred(), orbit.point, section, settings=settings)
    assert image.time.overlaps(wave().period + Interval(-1e-7, 1e-7))
    assert frames(kscap.plot(image))[-1] == f"t = {image.time.midpoint:.4g}"


@pytest.mark.parametrize(("load", "unstable"), [("1", 0), ("5", 1)])
def test_forced_orbits(load, unstable):
    equation = plate(load, " + cos(2*pi*t)*sin(x)*sin(y)")
    prove = kscap.prove_periodic_orbit if unstable else kscap.prove_attracting_orbit
    proof = prove(equation, "u = 0")
    assert (proof.unstable_directions, proof.least_period) == (unstable, True)
    rate = float(load) - 4  # the linear response, which the cubic term hardly changes
    linear = -rate / (rate**2 + 4 * np.pi**2)
    assert value(proof, "pi/2, pi/2").midpoint == pytest.approx(linear, rel=0.02)


def test_a_sweep_covers_a_range():
    result = kscap.sweep(stirred("1.75:1.751"), workers=ALONE)
    assert not result.gaps
    assert result.pieces[0].period.overlaps(wave().period)


def test_a_branch_point_is_enclosed():
    (found,) = pitchfork().bifurcations
    assert found.kind == "branch-point"
    assert found.parameter.contains(4)
    assert found.parameter.width < 1e-8


def test_the_branch_that_leaves_it_is_stable():
    bumps = kscap.branch(pitchfork().bifurcations[0], workers=ALONE)
    assert not bumps.gaps
    assert {one.unstable_directions for piece in bumps.pieces for one in piece.stretches} == {0}
    assert kscap.plot(pitchfork(), bumps).axes[0].get_ylabel() == "u(Lx/10, Ly/7)"


def test_zero_connects_to_the_bump():
    proof = connection()
    assert (proof.source.unstable_directions, proof.target.unstable_directions) == (1, 0)
    assert value(proof.target, "1, 2").overlaps(value(convergence(), "1, 2"))
    assert len(frames(kscap.plot(proof))) == 6
