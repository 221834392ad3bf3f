"""Connections from rough end states, against closed forms, published figures and the reference."""

import numpy as np
import pytest

import kscap
from kscap import (
    BadInput,
    Equation,
    Interval,
    NotProved,
    prove_connection_graph,
    prove_heteroclinic,
)
from kscap.comparison.verify import verify_and_compare
from reference.pde import Real, System, Term
from reference.solver import solve

GROWTH_5 = kscap.chafee_infante(5)
KS22 = "u_t = -u*u_x - u_xx - u_xxxx"
RINGS = (
    "u_t = 8*u_xx - 2*v - u*(u^2 + v^2 - 1)*(u^2 + v^2 - 4)/8; "
    "v_t = 8*v_xx + 2*u - v*(u^2 + v^2 - 1)*(u^2 + v^2 - 4)/8"
)


def indices(proof):
    return proof.source.unstable_directions, proof.target.unstable_directions


def saved_and_verified(proof, folder):
    proof.save(folder / "proof.json")
    (again,), contradictions = verify_and_compare(folder / "proof.json", None)
    assert contradictions == []
    assert again.statement == proof.statement
    return again


def test_the_logistic_solution_takes_the_route():
    proof = prove_heteroclinic(Equation.parse("u_t = 2*u_xx + u - u^2", "cosine"), "0", "1")
    assert 0 in proof.source.point[0] and 1 in proof.target.point[0]
    first, last = proof.route.source, proof.route.target
    start = float(first.map.directions.midpoint[0, 0] * proof.route.departure.midpoint[0])
    end = 1 / (1 + (1 / start - 1) * np.exp(-proof.time.midpoint))
    assert 0 < start < 1e-3
    assert 1e-9 < 1 - end < last.map.modes(last.domain.box)[0].radius < 1e-3


def test_the_reference_passes_every_station():
    proof = prove_heteroclinic(GROWTH_5, "sin(2*x)", "2.3*sin(x)")
    terms = (Term(0, 1, ((0, 2),)), Term(0, 5, ((0, 0),)), Term(0, -1, ((0, 0),) * 3))
    system, route = System("r", terms, "dirichlet", Real(1, pi=1)), proof.route
    map = route.source.map
    state = map.frame.centre + map.directions.midpoint[:, 0] * route.departure.midpoint[0]
    stops = [(one.time, one.centre, 1e-5) for one in route.stations]
    for time, place, distance in [*stops, (route.time, proof.target.point.midpoint, 1e-3)]:
        state = solve(system, state, time, modes=48).state[0].value
        assert np.abs(state[: len(place)] - place).max() < distance
    assert indices(proof) == (1, 0)


@pytest.mark.parametrize(
    ("target", "entry", "amplitude"), [("0.7*cos(x)", 1, 0.69688), ("0.6*cos(3*x/2)", 2, 0.59123)]
)
def test_the_connections_of_cyranka_and_wanner(target, entry, amplitude):
    text = "u_t = -(u_xx + 4*(u - u^3))_xx - 16*u/pi^2"
    equation = Equation.parse(text, boundary="neumann", length="2*pi")
    proof = prove_heteroclinic(equation, "0", target)
    space = proof.equation.space
    modes = dict(zip(space.wavenumbers(8), 2 * proof.target.point.midpoint, strict=False))
    assert abs(modes[entry + 1] - amplitude) < 5e-6
    assert proof.source.point.contains(0) and indices(proof) == (2, 0) and proof.distinct
    assert space.description in proof.statement


def test_three_waves_become_two_among_odd_functions(tmp_path):
    """E2 is odd in two positions. The one that is given is unstable, and the other attracts."""
    equation = Equation.parse(KS22, boundary="periodic", length=22)
    two = "1.1*sin(4*pi*x/L) - 0.7*sin(8*pi*x/L)"
    proof = prove_heteroclinic(equation, "2.5*sin(6*pi*x/L)", two)
    assert abs(proof.source.growth_rate.midpoint - 0.0933) < 5e-5
    assert abs(proof.target.growth_rate.midpoint + 0.0840) < 5e-5
    assert proof.equation == equation.fix_means().restricted("u(-x) = -u")
    assert proof.symmetry == equation.symmetry("u(x + L/4) = u").text
    saved_and_verified(proof, tmp_path)
    with pytest.raises(NotProved, match="shifts in x"):
        prove_heteroclinic(equation, "2.5*cos(6*pi*x/L) + cos(4*pi*x/L)", two)


def test_an_equilibrium_reaches_the_orbit_of_theorem_3(tmp_path):
    equation = kscap.kuramoto_sivashinsky("0.127")
    proof = prove_heteroclinic(equation, [0, 1.46], [0, 1.17, 0.58, -0.28, -0.13])
    assert abs(proof.source.point[1].midpoint - 1.46) < 5e-3
    assert abs(proof.target.period.midpoint - 2.244333563) < 1e-8
    assert proof.target.symmetric and indices(proof) == (2, 0)
    assert "distance from its orbit" in saved_and_verified(proof, tmp_path).statement


@pytest.mark.parametrize(("radius", "kind"), [(0, "equilibrium"), (2, "periodic-orbit")])
def test_solutions_leave_an_unstable_orbit_both_ways(radius, kind):
    equation = Equation.parse(RINGS, "cosine")
    proof = prove_heteroclinic(equation, "u = 1; v = 0", f"u = {radius}; v = 0", source_period=3)
    assert np.pi in proof.source.period + kscap.Interval(-1e-15, 1e-15)
    assert proof.target.kind == kind and indices(proof) == (1, 0)
    assert radius in kscap.norm(proof.target.point[:2])


def test_a_return_to_the_source_is_not_called_heteroclinic():
    equation = kscap.kuramoto_sivashinsky("0.1212")
    point = kscap.find_periodic_orbit(equation, period=3.12).point
    proof = prove_heteroclinic(equation, point, point, source_period=3.12, target_period=3.12)
    assert indices(proof) == (1, 1) and not proof.distinct
    assert "may be homoclinic" in proof.statement


def test_a_uniform_state_reaches_a_weak_pattern():
    """The two are far nearer to each other than to 0."""
    text = "u_t = u_xx + 1 - 2.9*u + u^2*v; v_t = 10*v_xx + 1.9*u - u^2*v"
    pair = Equation.parse(text, boundary="neumann", length=4)
    pattern = "u = 1 + 0.5*cos(pi*x/L); v = 2 - 0.2*cos(pi*x/L)"
    proof = kscap.prove_heteroclinic(pair, "u = 1; v = 1.9", pattern)
    assert Interval.around([1, 1.9, 0, 0], 1e-8).contains(proof.source.point[:4])
    assert Interval.around(0.07330796, 1e-8).contains(proof.target.point[2])
    assert indices(proof) == (1, 0)


def test_a_neutral_end_is_named():
    with pytest.raises(NotProved, match="the source does not appear to be hyperbolic"):
        prove_heteroclinic(kscap.chafee_infante(4), "0", "2*sin(x)")


def test_a_forced_saddle_is_reached(tmp_path):
    equation = Equation.parse("u_t = u_xx + 5*u - (1 + sin(2*pi*t)/2)*u^3", "sine")
    proof = saved_and_verified(prove_heteroclinic(equation, "0", "1.1*sin(2*x)"), tmp_path)
    assert indices(proof) == (2, 1) and proof.time.lower % 1 == 0
    assert "multiple of the equation's period" in proof.statement


def test_four_unstable_directions_lead_to_three():
    assert indices(prove_heteroclinic(kscap.chafee_infante(20), "0", "2.3*sin(4*x)")) == (4, 3)


def test_a_saddle_off_every_eigenvector_is_found():
    """No symmetry keeps the sign of this connection's first mode, so it has to be steered."""
    equation = Equation.parse("u_t = u_xx + 5*u - u^3 + u*cos(x)/2 + u*u_x/2", "sine")
    assert indices(prove_heteroclinic(equation, "0", "1.1*sin(2*x)")) == (2, 1)


def test_the_target_is_moved_by_a_symmetry_if_need_be(tmp_path):
    """The states are constant. From the saddle at 1, solutions reach 0 and 2, but not -2."""
    equation = Equation.parse("u_t = 8*u_xx - u*(u^2 - 1)*(u^2 - 4)/4", "cosine")
    proof = saved_and_verified(prove_heteroclinic(equation, "1", "-2"), tmp_path)
    assert 2 in proof.target.point[0]
    assert equation.symmetry(proof.symmetry).apply(np.array([-2.0, 0]))[0] == 2
    theorem, note = proof.statement.split("no part of the theorem")
    assert proof.symmetry in note and proof.symmetry not in theorem
    assert prove_heteroclinic(equation, "1", "2").symmetry is None


def test_a_poor_guess_does_not_stand_for_zero():
    proof = prove_heteroclinic(kscap.kuramoto_sivashinsky("0.75"), "0", "0.5*sin(x)")
    assert abs(proof.target.point[0].midpoint + 0.712424) < 1e-6


def test_a_short_range_holds_for_every_value():
    proof = prove_heteroclinic(kscap.chafee_infante("2:2.000000001"), "0", "sin(x)")
    assert proof.statement.startswith("For every")
    with pytest.raises(NotProved, match="narrower range"):
        prove_heteroclinic(kscap.chafee_infante("2:2.001"), "0", "sin(x)")


@pytest.mark.parametrize(
    ("source", "target", "reason"),
    [
        ("2.3*sin(x)", "0", "the source attracts"),
        ("sin(2*x)", "0", "would not survive"),
        ("sin(2*x)", "-sin(2*x)", "would not survive"),
        ("0", "0", "would not survive"),
    ],
)
def test_nothing_goes_against_the_flow_or_between_equal_energies(source, target, reason):
    with pytest.raises(NotProved, match=reason):
        prove_heteroclinic(GROWTH_5, source, target)


def test_nothing_passes_an_equilibrium_of_a_scalar_flow():
    """The unstable manifold of 1 is the constants between 0 and 2. The state 4 attracts too."""
    equation = Equation.parse("u_t = 8*u_xx - u*(u - 1)*(u - 2)*(u - 3)*(u - 4)/6", "cosine")
    with pytest.raises(NotProved, match=r"found no solution .* at the distance 2") as error:
        prove_heteroclinic(equation, "1", "4")
    assert "seed" not in error.value.advice


def test_bad_input_is_named():
    conserving = Equation.parse("u_t = -(u_xx + 2*u - u^3)_xx", "cosine")
    for call, message in [
        (lambda: prove_heteroclinic(GROWTH_5, None, "0"), "the source must be"),
        (lambda: prove_heteroclinic(GROWTH_5, "0", "cos(x)"), "the target"),
        (lambda: prove_heteroclinic(GROWTH_5, "0", "0", target_period=-1), "period"),
        (lambda: prove_heteroclinic(conserving, "0", "0.1 + cos(x)"), "different means"),
        (lambda: prove_connection_graph(GROWTH_5, "0"), "list of 2 to"),
    ]:
        with pytest.raises(BadInput, match=message):
            call()


def test_the_graph_of_chafee_infante(tmp_path):
    states = ["0", "sin(2*x)", "-sin(2*x)", "2.3*sin(x)", "-2.3*sin(x)"]
    graph = saved_and_verified(prove_connection_graph(GROWTH_5, states), tmp_path)
    assert [state.unstable_directions for state in graph.states] == [2, 1, 1, 0, 0]
    arrows = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 3), (1, 4), (2, 3), (2, 4)]
    assert list(graph.connections) == arrows and graph.distinct
    (axes,) = kscap.plot(graph).axes
    assert axes.get_title().startswith("8 connections")


def test_a_graph_leaves_out_what_is_not_found_and_refuses_repeats():
    equation = Equation.parse("u_t = 8*u_xx - u*(u^2 - 1)*(u^2 - 4)/4", "cosine")
    assert list(prove_connection_graph(equation, ["1", "2", "-2"]).connections) == [(0, 1)]
    with pytest.raises(NotProved, match="no connection"):
        prove_connection_graph(equation, ["1", "-2"])
    with pytest.raises(NotProved, match="states 1 and 2 to one solution"):
        prove_connection_graph(equation, ["1", "2", "2.1"])
