"""Sets without a section, for equations whose time maps are known in closed form."""

import math
import pickle

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, Graph, HSet, Interval, Layout, NotProved, Section, Tail
from kscap.search.solver import solve
from kscap.search.windows import padded_centre
from kscap.trusted.coverings.encounters import Passage
from kscap.trusted.coverings.plan import Plan
from kscap.trusted.coverings.records import plan_record, read_plan
from kscap.trusted.storage.node import Node

SADDLE = Equation.parse("u_t = u_xx + 2*u", "sine")  # the rates are 1, -2, -7, …
FORCED = Equation.parse("u_t = u_xx + 2*u - 2*cos(2*pi*t)*sin(x)", "sine")
START = -1 / (1 + 4 * math.pi**2)  # of the periodic solution of a_1' = a_1 + cos 2πt
TAIL = Tail(1e-3, 1.5, SADDLE.tail_power)


def box(name, centre=0.0, radius=0.01, exits=1):
    return HSet(name, None, np.eye(3), [radius, 0.01, 0.01], exits, TAIL, origin=[centre])


def test_the_exit_faces_reach_as_far_as_the_closed_form():
    reach = 0.01 * math.exp(0.5)
    relation = kscap.prove_covering(SADDLE, box("N"), box("M", radius=0.999 * reach), "1/2")
    assert relation.return_time == Interval(0.5)
    assert relation.margin == pytest.approx(1 / 0.999 - 1, rel=1e-4)
    with pytest.raises(NotProved, match="exit inequality"):
        kscap.prove_covering(SADDLE, box("N"), box("M", radius=1.001 * reach), "1/2")


def test_a_loop_of_time_maps_claims_no_motion_and_with_cones_an_equilibrium():
    loop = [kscap.prove_covering(SADDLE, box("N"), box("N"), "pi/8")]
    graph = Graph(kscap.prove_cones(loop))
    plain, sharp = graph.periodic_orbit(["N"]), graph.hyperbolic_orbit(["N"])
    assert "may be constant" in plain.statement
    assert "non-constant" not in sharp.statement
    assert "in fact an equilibrium" in sharp.statement
    assert f"N → N in exactly {loop[0].window}" in sharp.statement
    assert SADDLE.space.description in sharp.statement
    assert (sharp.unstable_directions, graph.entropy()) == (1, 0)
    assert pickle.loads(pickle.dumps(graph)).hyperbolic_orbit(["N"]) == sharp


def test_no_set_covers_itself_where_the_time_map_is_neutral():
    """Every multiple of sin x is an equilibrium."""
    neutral = Equation.parse("u_t = u_xx + u", "sine")
    with pytest.raises(NotProved, match="exit inequality"):
        kscap.prove_covering(neutral, box("N"), box("N"), 1)


def test_the_period_map_holds_the_forced_orbit():
    about = box("N", START, 1e-6)
    relation = kscap.prove_covering(FORCED, about, about)
    assert str(relation.window) == "1"
    orbit = Graph(kscap.prove_cones([relation])).hyperbolic_orbit(["N"])
    assert orbit.unstable_directions == 1
    assert "equilibrium" not in orbit.statement
    assert "by whole periods" in orbit.statement
    beside = box("N", START + 1.01e-6, 1e-6)
    with pytest.raises(NotProved, match="exit inequality"):
        kscap.prove_covering(FORCED, beside, beside, 1)


def test_a_path_leaves_an_equilibrium():
    """In time 1 the exit faces of N reach a_0 = ±0.0272."""
    bistable = Equation.parse("u_t = 4*u_xx + u - u^3", "cosine")
    sets = [box("N", 0, 0.01), box("M", 0.02, 0.001)]
    relations = [kscap.prove_covering(bistable, sets[0], one, 1) for one in sets]
    path = Graph(relations).orbit(["N", "N", "M"])
    assert path.time == Interval(2)
    with pytest.raises(NotProved, match="exit inequality"):
        kscap.prove_covering(bistable, sets[0], box("M", 0.028, 0.001), 1)


def test_a_loop_through_a_section_moves(ks, around):
    """Half way round the orbit u¹, the set has the flow as one more entry direction."""
    first = around(0, "N", 1e-6)
    start = padded_centre(ks, first)
    run = solve(ks, start, 1.5, directions=np.eye(len(start), 15))
    tangent = run.columns[:15] @ first.directions.midpoint[:, 0]
    flat = around(1.5, "M", 1e-6)
    field = flat.section.frame[:, :1]
    shape = np.hstack([tangent[:, None], flat.directions.midpoint[:, 1:], field])
    second = HSet("M", None, shape, np.ones(15), 1, flat.tail, origin=flat.section.origin)
    reach = kscap.flow(ks, first.states(), "1.5", chart=second.chart).coordinates().magnitude
    second = second.replace(radii=[0.8e-6, *1.1 * reach[1:]])
    loop = [
        kscap.prove_covering(ks, first, second, "1.5"),
        kscap.prove_covering(ks, second, first, (1.6, 1.65)),
    ]
    orbit = Graph(kscap.prove_cones(loop)).hyperbolic_orbit(["N", "M"])
    assert orbit.time.contains(3.122148)
    assert orbit.unstable_directions == 1
    assert "non-constant" in orbit.statement
    assert "equilibrium" not in orbit.statement


@pytest.mark.parametrize(
    ("level", "own", "clear"),
    [(0, True, True), (0, False, False), (1, False, False), (1, True, False), (1.5, False, True)],
)
def test_a_forced_passage_is_seen_at_whole_periods(level, own, clear):
    clock = Equation.parse("u_t = u_xx + 1 + cos(2*pi*t)", "cosine")
    marks = np.array([own])
    obstacle, start = Interval([[level - 0.01]], [[level + 0.01]]), kscap.StateSet([0])
    time = clock.period * 3
    passage = Passage(clock, start, 3, obstacle, marks, marks, 0, time, kscap.Settings())
    assert passage.is_clear() == clear


def two_loops(equation):
    layout = Layout([["N"], ["M"]], [["N", "M"], ["M", "N"]])
    hsets = {"N": box("N"), "M": box("M", 1)}
    return Plan(equation, hsets, layout, dict.fromkeys(layout.arrows, "2"))


def test_chaos_without_t_needs_sections():
    with pytest.raises(NotProved, match="has no section"):
        two_loops(SADDLE).check()


def test_a_plan_is_stored_exactly():
    plan = two_loops(FORCED)
    assert read_plan(FORCED, Node(plan_record(plan)))() == plan


@pytest.mark.parametrize(
    ("equation", "time", "cause"),
    [
        (SADDLE, None, "needs its exact time"),
        (SADDLE, (1, 2), "no window"),
        (SADDLE, 0, "positive"),
        (FORCED, "1/2", "multiple of the equation's period 1"),
        (FORCED, "1.0000000000000000001", "multiple"),
        (Equation.parse("u_t = u_xx + (cos(t) + cos(pi*t))*u", "sine"), 2, "periodic in t"),
    ],
)
def test_bad_times_name_the_cause(equation, time, cause):
    with pytest.raises(BadInput, match=cause):
        kscap.prove_covering(equation, box("N"), box("N"), time)


def test_bad_sets_name_the_cause():
    for change, cause in [
        ({"origin": None}, "a Section or an origin"),
        ({"section": Section.of_mode()}, "not both"),
        ({"origin": [0] * 4}, "size 4 or more"),
        ({"shape": np.ones((3, 3))}, "singular"),
    ]:
        with pytest.raises(BadInput, match=cause):
            box("N").replace(**change)
