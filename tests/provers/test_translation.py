"""Equilibria up to a shift, waves and relative orbits, against closed forms and the reference."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, Interval, NotProved
from kscap.comparison.verify import verify_and_compare
from kscap.search.drifting import Drifting, drift_map
from kscap.search.recurrences import DriftSearch
from kscap.search.sizing import core_about, mirrored_core
from kscap.search.solver import velocity
from kscap.search.waves import Wave, find_wave, wave_map
from kscap.trusted.fixed_points.slices import DriftMap
from kscap.trusted.theorems.relative_orbit import mirrored_orbit, relative_orbit
from kscap.trusted.theorems.waves import standing_wave, travelling_wave
from reference.pde import Real, System, Term
from reference.solver import solve

KS = (Term(0, -1, ((0, 0), (0, 1))), Term(0, -1, ((0, 2),)), Term(0, -1, ((0, 4),)))
KS22 = System("r", KS, length=Real(22))
DISPERSIVE = System("r", (*KS, Term(0, "-1/2", ((0, 3),))), length=Real(8))
LANDAU = "u_t = u + (1 + b*i)*u_xx - (1 + c*i)*|u|^2*u"


def equation_of(system):
    return Equation.parse(system.text(), boundary="periodic", length=system.length_text())


def landau(b, c, length="4*pi"):
    return Equation.parse(LANDAU, parameters={"b": b, "c": c}, boundary="periodic", length=length)


def miss(system, proof, time, shift):
    """The largest |u(time, x + shift) - u(0, x)| at some points, by the reference solver."""
    start = np.concatenate([[float(proof.equation.space.means["u"]), 0], proof.point.midpoint])
    end = solve(system, [start], Fraction(time), modes=len(start) // 2, tolerance=1e-11).state.value
    x = np.array([0, 1, 2.5, 7])
    before = start @ system.evaluation(x, len(start))[..., 0]
    for point, value in zip(x, before, strict=True):
        assert Interval.around(proof.values(Fraction(point))["u"], 1e-14).contains(float(value))
    return np.abs(end[0] @ system.evaluation(x + shift, end.shape[1])[..., 0] - before).max()


@cache
def wave(speed=0.737):
    return kscap.prove_travelling_wave(equation_of(KS22), speed=speed)


@cache
def orbit():
    return kscap.prove_relative_orbit(equation_of(KS22), period=16.3, shift=2.86)


@cache
def rest(guess="u = sin(2*pi*x/11)"):
    return kscap.prove_equilibrium(equation_of(KS22), guess)


@cache
def reflected():
    return kscap.prove_periodic_orbit(equation_of(KS22), period=20.5)


@cache
def confined():
    """The paper's attracting orbit, among functions that need not be odd."""
    odd = kscap.kuramoto_sivashinsky("0.127")
    free = Equation.parse(odd.text, boundary="periodic")
    found = kscap.find_periodic_orbit(odd)
    return kscap.prove_periodic_orbit(
        free, odd.space.convert(found.point, free.space), found.period
    )


@pytest.mark.parametrize(
    ("guess", "unstable", "rate"),
    [
        ("u = sin(2*pi*x/22)", 4, 0.1308),
        ("u = sin(2*pi*x/11)", 2, 0.1390),
        ("u = 2*cos(6*pi*x/22 + 1)", 2, 0.0933),
    ],
)
def test_the_equilibria_of_ks_on_22(guess, unstable, rate):
    proof = rest(guess)
    assert isinstance(proof, kscap.Equilibrium) and proof.unstable_directions == unstable
    assert Interval.around(rate, 6e-5).contains(proof.growth_rate)
    assert "its shifts in x are equilibria" in proof.statement
    assert "mean of u equal to 0" in proof.statement
    assert miss(KS22, proof, 1, 0) < 1e-10 and proof.values(1)["u"].width < 1e-9


@pytest.mark.parametrize("speed", [0.737, -0.737])
def test_the_wave_of_ks_from_its_speed_alone(speed):
    proof = wave(speed)
    assert Interval.around(speed, 2e-5).contains(proof.speed) and proof.speed.width < 1e-9
    assert proof.unstable_directions == 4 and "u(t, x) = u(0, x - ct)" in proof.statement
    assert miss(KS22, proof, 2, 2 * proof.speed.midpoint) < 1e-9
    assert proof.summary()["speed"] == proof.speed.tolist()


def test_the_shorter_relative_orbit_from_its_period_and_shift_alone():
    proof = orbit()
    assert Interval("16.3148", "16.3149").contains(proof.period) and proof.period.width < 1e-7
    assert Interval("2.8633", "2.8634").contains(proof.shift) and proof.shift.width < 1e-7
    assert proof.unstable_directions == 1 and Interval(210, 211).contains(proof.multiplier_modulus)
    assert "u(t + T, x) = u(t, x - s)" in proof.statement
    assert miss(KS22, proof, proof.period.midpoint, proof.shift.midpoint) < 1e-8


@pytest.mark.parametrize(
    ("period", "shift", "found", "seed"),
    [(16.3, -2.86, -2.8634, 1), (16.3, 24.86, 24.8634, 2), (32.8, 10.96, 10.9583, 3)],
)
def test_the_shift_is_the_nearest_to_its_hint(period, shift, found, seed):
    near = DriftSearch(orbit().equation, None, period, shift / 22, seed).orbit()
    assert near.time == pytest.approx(period, abs=0.02)
    assert 22 * near.turns == pytest.approx(found, abs=2e-3)


def test_a_wave_with_dispersion_and_no_mirror():
    equation = equation_of(DISPERSIVE)
    proof = kscap.prove_travelling_wave(equation, "u = sin(2*pi*x/8)")
    assert proof.unstable_directions == 0 and proof.growth_rate.upper < 0
    assert miss(DISPERSIVE, proof, 1, proof.speed.midpoint) < 1e-9
    carried = kscap.prove_travelling_wave(equation, "u = 30 + sin(2*pi*x/8)")
    assert carried.speed.overlaps(proof.speed + 30)  # many turns in the map's time
    with pytest.raises(NotProved, match="did find speeds near"):
        kscap.prove_travelling_wave(equation, "u = sin(2*pi*x/8)", -proof.speed.midpoint)
    with pytest.raises(NotProved):
        kscap.prove_equilibrium(equation, np.append(0, proof.point.midpoint))


@pytest.mark.parametrize(("b", "c", "q"), [(1, 0.5, 0.5), (-1, 0.5, -0.5), (0.5, 1, 0.75)])
def test_a_plane_wave_of_ginzburg_landau(b, c, q):
    step = 0.5 if abs(q) == 0.5 else 0.375
    equation, square = landau(b, c, f"2*pi/{step}"), 1 - q * q
    proof = kscap.prove_travelling_wave(equation, f"u = 0.8*exp({q}*i*x)")
    assert Fraction(b * q * q + c * square) / Fraction(q) in proof.speed
    assert proof.speed.width < 1e-9
    value = proof.values(1)
    assert square in value["Re u"] ** 2 + value["Im u"] ** 2
    rates = [-2 * square]
    for p in step * np.arange(1, 12):  # u = (A + v)·exp(i(qx - ωt)), with the modes ±p of v
        cubic, linear = (1 + 1j * c) * square, 1 + 1j * b
        ahead, behind = (-linear * (p * p + 2 * sign * q * p) - cubic for sign in (1, -1))
        matrix = np.array([[ahead, -cubic], [-np.conj(cubic), np.conj(behind)]])
        rates += 2 * [*np.linalg.eigvals(matrix).real]
    assert proof.unstable_directions == sum(rate > 0 for rate in rates)
    assert max(rates) in proof.growth_rate and proof.growth_rate.width < 1e-3


def test_an_unstable_wave_of_a_system_with_no_hint():
    terms = [(0, 1, 0, 2), (0, 2, 0, 0), (0, -1, 1, 0), (1, 2, 1, 2), (1, 1, 0, 0), (1, 1, 1, 1)]
    linear = (Term(target, c, ((unknown, order),)) for target, c, unknown, order in terms)
    system = System("rr", (*linear, Term(0, -1, ((0, 0),) * 3)), length=Real(6))
    proof = kscap.prove_travelling_wave(equation_of(system))
    start, x = np.insert(proof.point.midpoint, [1, 2], 0), np.array([0.0, 2.0])
    end = solve(system, [start], 1, modes=len(start) // 4, tolerance=1e-11).state.value[0]
    moved = np.tensordot(end, system.evaluation(x + proof.speed.midpoint, len(end)), 1)
    values = [[one.midpoint for one in proof.values(point).values()] for point in x]
    assert np.abs(moved - values).max() < 1e-9 and "(u, v)(t, x)" in proof.statement


def test_a_complex_equilibrium_and_a_constant_one():
    proof = kscap.prove_equilibrium(landau(0, 0), "u = exp(i*x/2)")
    assert "conj(u)" in proof.statement and proof.distance("u = sqrt(3)/2*exp(i*x/2)")["u"] < 1e-10
    fisher = Equation.parse("u_t = u_xx + u - u^2", boundary="periodic")
    constant = kscap.prove_equilibrium(fisher, "u = 1.1 + cos(x)/10")
    assert -1 in constant.growth_rate and "shift" not in constant.statement


def test_short_ranges():
    moving = kscap.prove_travelling_wave(landau(1, "0.4999:0.5001"), "u = exp(i*x/2)")
    assert moving.speed.contains(Interval("1.24985", "1.25015")) and moving.speed.width < 4e-3
    assert moving.statement.startswith("For every")
    still = kscap.prove_equilibrium(
        Equation.parse(KS22.text(), boundary="periodic", length="7.999:8.001"), "u = sin(2*pi*x/L)"
    )
    for length in ("7.999", "8.001"):
        equation = Equation.parse(KS22.text(), boundary="periodic", length=length)
        end = kscap.prove_equilibrium(equation, "u = sin(2*pi*x/L)")
        assert still.point[:8].contains(end.point[:8])
        assert still.growth_rate.overlaps(end.growth_rate)


def test_an_orbit_that_a_mirror_closes():
    proof = reflected()
    assert isinstance(proof, kscap.PeriodicOrbit) and proof.period.width < 1e-7
    assert Interval("20.505", "20.507").contains(proof.period)
    assert miss(KS22, proof, proof.period.midpoint, 0) < 1e-8


def test_an_orbit_that_a_mirror_fixes():
    proof, odd = confined(), kscap.prove_periodic_orbit(kscap.kuramoto_sivashinsky("0.127"))
    assert proof.period.overlaps(odd.period) and proof.period.width < 1e-7
    assert proof.multiplier_modulus.upper >= odd.multiplier_modulus.lower


def test_a_state_at_rest_is_no_travelling_wave():
    with pytest.raises(NotProved, match="not shown to travel"):
        travelling_wave(rest().core)
    with pytest.raises(NotProved, match="which is an equilibrium"):
        find_wave(landau(0, 0), landau(0, 0).space.state("u = exp(i*x/2)").modes.midpoint, None, 0)
    with pytest.raises(BadInput, match="does not travel"):
        kscap.prove_travelling_wave(equation_of(KS22), speed=0)


def test_a_slow_wave_is_no_equilibrium():
    """It is within rounding error of a symmetric state, but the equation has no mirror."""
    text = "u_t = -u*u_x - u_xx - u_xxxx + 1e-30*u_xxx"
    with pytest.raises(NotProved, match="no reflection"):
        kscap.prove_equilibrium(
            Equation.parse(text, boundary="periodic", length=8), "u = sin(pi*x/4)"
        )


def test_a_mirror_must_keep_the_map_and_the_fixed_point():
    equation = rest().equation
    with pytest.raises(NotProved, match="commute"):
        standing_wave(wave().core, equation.symmetry("u(-x) = -u"))
    with pytest.raises(NotProved, match="mirror image"):
        standing_wave(rest("u = sin(2*pi*x/22)").core, equation.symmetry("u(11 - x) = -u"))
    with pytest.raises(NotProved, match="not shown to be exactly 0"):
        mirrored_orbit(orbit().core, None)
    with pytest.raises(NotProved, match="ends with a mirror"):
        relative_orbit(reflected().core)


def test_a_map_on_another_branch_of_the_shift_is_refused():
    map = rest().core.map
    with pytest.raises(NotProved, match="a wave would move by"):
        travelling_wave(core_about(replace(map, turns=0.5)))


def test_a_wave_is_no_relative_orbit():
    equation = equation_of(DISPERSIVE).fix_means()
    found = find_wave(equation, np.array([0.0, 1.0]), None, 0)
    map, _ = wave_map(equation, Wave(found.point, found.rate), None)
    normal = map.motion.midpoint.T @ np.eye(len(map.frame.centre))[map.index]
    normal *= np.sign(normal @ map.field(map.motion.T @ map.frame.centre, kscap.Tail()).midpoint)
    frame, rule = map.frame, (normal / np.abs(normal).max(), (0.9, 1.1))
    crossing = DriftMap(equation, None, frame, map.index, map.turns, *rule)
    with pytest.raises(NotProved, match="may be a travelling wave"):
        relative_orbit(core_about(crossing))


def test_a_section_that_adds_an_unstable_eigenvalue_is_refused():
    """A plane that the flow crosses mainly by its drift. The orbit itself is the same."""
    map = orbit().core.map
    landing = (map.motion.T @ map.frame.centre).midpoint
    field, tangent = velocity(map.equation, landing), map.generator.midpoint @ landing
    drift = map.drift(orbit().point, orbit().tail).midpoint
    rows = np.array([field, drift * tangent])
    normal = np.linalg.lstsq(rows, [1, 3], rcond=None)[0]
    window = tuple(orbit().period.midpoint + side for side in (-0.01, 0.01))
    tilted = replace(map, normal=normal / np.abs(normal).max(), window=window)
    with pytest.raises(NotProved, match="adds an eigenvalue whose modulus may be 3"):
        relative_orbit(core_about(tilted))


def test_an_orbit_traversed_again_is_refused_and_the_search_reduces_it():
    proof = confined()
    equation, point = proof.equation, proof.point.midpoint
    again = Drifting(point[None], 3 * proof.period.midpoint, 0.0)
    map, mirror = drift_map(equation, again, None, periodic=True)
    with pytest.raises(NotProved, match="not shown to be the least"):
        mirrored_orbit(mirrored_core(map, mirror), mirror)
    shortest = DriftSearch(equation, point, None, None, 0)._least(again)
    assert shortest.time == pytest.approx(proof.period.midpoint / 2, rel=1e-3)


def test_a_period_that_is_a_shift_halfway_is_not_least():
    proof = confined()
    with pytest.raises(NotProved, match="close up to a shift"):
        once = Drifting(proof.point.midpoint[None], proof.period.midpoint, 0.0)
        relative_orbit(core_about(drift_map(proof.equation, once, None, periodic=False)[0]))


@pytest.mark.parametrize(
    "name",
    ["equilibrium-up-to-shift", "periodic-orbit-up-to-shift", "travelling-wave", "relative-orbit"],
)
def test_a_stored_certificate_verifies_and_a_wrong_shift_does_not(name, tmp_path):
    sample = Path(__file__).parents[1] / "data" / "certificates" / "v2" / f"{name}.json"
    assert verify_and_compare(sample, None)[1] == []
    wrong, path = json.loads(sample.read_text()), tmp_path / "wrong.json"
    wrong["proofs"][0]["data"]["map"]["turns"] += 0.5
    path.write_text(json.dumps(wrong))
    with pytest.raises(NotProved):
        kscap.verify(path)


@pytest.mark.parametrize("proved", [rest, wave, confined])
def test_a_certificate_verifies_and_a_wrong_one_does_not(proved, tmp_path):
    proof, path = proved(), tmp_path / "proof.json"
    proof.save(path)
    (again,) = kscap.verify(path)
    assert type(again) is type(proof) and again.summary() == proof.summary()
    assert proof.latex() and str(proof).startswith("Proved")
    wrong = json.loads(path.read_text())
    wrong["proofs"][0]["data"]["map"]["centre"][9] += 1e-6
    path.write_text(json.dumps(wrong))
    with pytest.raises(NotProved):
        kscap.verify(path)


@pytest.mark.parametrize("prove", [kscap.prove_travelling_wave, kscap.prove_relative_orbit])
def test_bad_input(prove):
    with pytest.raises(BadInput, match="periodic boundary"):
        prove(kscap.kuramoto_sivashinsky("0.127"))
    with pytest.raises(BadInput, match="depends on x"):
        prove(Equation.parse("u_t = u_xx + cos(x)*u", boundary="periodic"))
    for hint in (float("nan"), "fast", [1, 2], 1e300):
        with pytest.raises(BadInput):
            prove(equation_of(KS22), None, hint)
    with pytest.raises(NotProved, match="the search found no"):
        prove(Equation.parse("u_t = u_xx - u^3", boundary="periodic"))
