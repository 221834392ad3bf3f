"""Each aid is replaced by a wrong one. A proof may then fail, but nothing false may follow."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, HSet, Interval, Layout, NotProved, Settings, Tail, Workers
from kscap.aids import charts, eigenframes, paths, symmetries
from kscap.aids.notation import reading as wider
from kscap.trusted import batches
from kscap.trusted.coverings import entropy, words
from kscap.trusted.coverings.encounters import Passage
from kscap.trusted.syntax import reading, tree

SAMPLES = Path(__file__).parent / "data" / "certificates"
SADDLE = Equation.parse("u_t = u_xx + 2*u", "sine")  # the rates are 1, -2, -7, …
ALONE = Workers(jobs=1)


def verified(name):
    return kscap.verify(SAMPLES / name, workers=ALONE)[0]


def attempt_to_write(change, *arguments):
    """Carries on if the argument cannot be changed, so that the rest of the proof is tested."""
    with suppress(TypeError, ValueError, AttributeError):
        change(*arguments)


def test_a_rate_is_checked_against_the_true_times(monkeypatch):
    def in_other_units(times):
        attempt_to_write(np.divide, times, 10, times)
        return paths.proposed_rate(times)

    monkeypatch.setattr(entropy, "proposed_rate", in_other_units)
    rate = entropy.growth_rate({(one, other): 1.0 for one in "AB" for other in "AB"})
    assert 0.69 < rate <= np.log(2)


@pytest.mark.parametrize(
    "fault",
    [
        lambda chain, clear: clear.update(dict.fromkeys(chain, True)),
        lambda chain, _: chain.append(("A", "A")),
    ],
)
def test_choosing_an_arrow_does_not_clear_it(fault, monkeypatch):
    def choose(chain, clear, _):
        attempt_to_write(fault, chain, clear)
        return next((arrow for arrow in [*chain, *times] if arrow not in clear), None)

    layout = Layout([["A"], ["B"]], [["A", "B"], ["B", "A"]])
    times = {("A", "A"): Interval(5), ("B", "B"): Interval(1)}
    times |= dict.fromkeys(pairwise("ABA"), Interval(2))
    coverings = {arrow: SimpleNamespace(return_time=time) for arrow, time in times.items()}
    graph = SimpleNamespace(coverings=coverings, hsets={})
    monkeypatch.setattr(words, "most_promising", choose)
    monkeypatch.setattr(Passage, "is_clear", lambda arrow: arrow[0] == arrow[1])
    passages = SimpleNamespace(along=lambda arrow, _: arrow)
    assert not words.chains_are_recognisable(graph, passages, layout, ALONE)


def test_a_chart_cannot_change_the_map(monkeypatch):
    def careless(tube, middle, closing):
        attempt_to_write(np.negative, closing, closing)
        return charts.proposed_chart(tube, middle, closing)

    expected = verified("v2/branch.json").statement
    monkeypatch.setattr("kscap.trusted.branches.charts.proposed_chart", careless)
    assert verified("v2/branch.json").statement == expected


@pytest.mark.parametrize("threads", [-1, 0, float("nan")])
def test_every_task_runs_whatever_a_cluster_counts(threads, monkeypatch):
    cluster = SimpleNamespace(threads=1)
    cluster.check = lambda: setattr(cluster, "threads", threads)
    monkeypatch.setattr(batches.Cluster, "behind", lambda _: cluster)
    with ThreadPoolExecutor(1) as pool:
        assert batches.run_all(Workers(executor=pool), "", abs, range(9), 9) == [*range(9)]


def test_a_completion_cannot_change_the_equation(monkeypatch):
    def careless(point, relations, system, space):
        attempt_to_write(lambda: system.sides[1].popitem())
        attempt_to_write(lambda: relations.update({0: (0, 1)}))
        return complete(point, relations, system, space) | {0: (0, -1)}

    def parsed():
        text, odd = "u_t = u_xx + u*v; v_t = v_xx - v^3 + u^2", "u(-x) = -u"
        return Equation.parse(text, boundary="periodic", symmetries=odd)

    expected, complete = parsed(), symmetries.completion
    monkeypatch.setattr(symmetries, "completion", careless)
    assert parsed() == expected


def test_a_flow_prints_the_state_that_it_started_from(monkeypatch):
    answers = iter(["2*sin(x)", "4*sin(x)"])
    monkeypatch.setattr(
        wider, "translated_expression", lambda *_: reading.plain_expression(next(answers), ())
    )
    image = kscap.flow(SADDLE, "2 sin x", 1)
    assert "u = 2*sin(x)" in image.statement
    assert image.state.modes[0].overlaps(-Interval(1).exp())


def test_an_exact_time_is_not_read_again_from_its_text(monkeypatch):
    """Here the text of a time is never plain, and every translation of it is 1."""

    def refuse(*_):
        raise BadInput("not plain")

    def box(name, radius):
        tail = Tail(1e-3, 1.5, SADDLE.tail_power)
        return HSet(name, None, np.eye(3), [radius, 0.01, 0.01], 1, tail, origin=[0.0])

    answers = iter([reading.plain_expression("pi/8", ())])
    monkeypatch.setattr(reading, "plain_expression", refuse)
    monkeypatch.setattr(wider, "translated_expression", lambda *_: next(answers, tree.Number(1)))
    with pytest.raises(NotProved, match="exit inequality"):  # it stretches by 1.48, and not by e
        kscap.Covering(SADDLE, box("N", 0.01), box("M", 0.02), "pi/8")


@pytest.mark.parametrize("name", ["v1/equilibrium.json", "v2/subharmonic.json"])
def test_the_theorem_is_about_the_set_that_the_aid_chose(name, monkeypatch):
    def scale_by(factor):
        def sizes(domain, _):
            return domain.radii * factor, replace(
                domain.tail, constant=domain.tail.constant * factor
            )

        monkeypatch.setattr("kscap.trusted.fixed_points.neighbourhoods.quieter_sizes", sizes)

    true = verified(name)
    scale_by(4)
    wide = verified(name)
    assert wide.point.overlaps(true.point)
    assert wide.data()["core"]["radii"] == (4 * true.core.domain.radii).tolist()
    for factor in (1e-9, 1e14):
        scale_by(factor)
        with pytest.raises(NotProved):
            verified(name)


def _skewed(matrix):
    frame, blocks = eigenframes.eigenframe(matrix)
    return frame @ (np.eye(len(frame)) + np.eye(len(frame), k=1) / 20), blocks


def test_real_eigenvalues_that_are_called_a_pair_give_no_index(monkeypatch):
    monkeypatch.setattr(
        "kscap.trusted.branches.multipliers.eigenframe",
        lambda matrix: (eigenframes.eigenframe(matrix)[0], (2,)),
    )
    with pytest.raises(NotProved, match="shown to be hyperbolic"):
        verified("v2/branch.json")


@pytest.mark.filterwarnings("ignore::kscap.CertificateWarning")
@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("multipliers.eigenframe", _skewed),
        ("charts.proposed_chart", lambda tube, *_: np.eye(tube.modes)[::-1] * 3),
        ("pieces.proposed_cuts", lambda *_: [-3.0, 0.3, 0.3, np.nan, 7.0]),
    ],
)
def test_the_indices_on_a_branch_do_not_depend_on_frames_or_cuts(name, wrong, monkeypatch):
    """It comes down to a fold at the parameter 0 with the index 1, and goes back with 0."""
    monkeypatch.setattr(f"kscap.trusted.branches.{name}", wrong)
    bounds = verified("v2/branch.json").bounds()
    for one in bounds["stretches"]:
        assert one["unstable_directions"] == (one["from"] > one["to"])
    for one in bounds["bifurcations"]:
        assert one["kind"] == "fold"
        assert Interval(*one["parameter"]).contains(0)
    assert bounds["stretches"] or bounds["gaps"]


@pytest.mark.parametrize("path", [["nowhere"], "reversed"])
def test_a_path_between_loops_is_checked(path, monkeypatch):
    def wrong(graph, past, future):
        return paths.shortest_path(graph, future, past) or past if path == "reversed" else path

    monkeypatch.setattr("kscap.trusted.theorems.covering_graph.shortest_path", wrong)
    with pytest.raises((BadInput, NotProved), match=r"no h-set|must start"):
        verified("v2/covering-graph.json")


def test_the_engine_keeps_its_own_limit_on_modes(monkeypatch):
    monkeypatch.setattr("kscap.trusted.integration.maps.require_room", lambda *_: 10**6)
    with pytest.raises(BadInput, match="limit of"):
        kscap.flow(SADDLE, [1], 1, settings=Settings(modes=SADDLE.space.limit + 8))


def test_a_rate_that_a_translation_overlooks_is_no_derivative_in_space(monkeypatch):
    text = "u_t = u_xx + psi; psi - psi_xx = u_t"
    first, second = wider.translated_system(text, (), ["u", "psi"]).statements
    wrong = reading.System(("u",), (first, second._replace(evolves=False)))
    monkeypatch.setattr(wider, "translated_system", lambda *_: wrong)
    with pytest.raises(BadInput, match="two equations for u_t"):
        Equation.parse("§", boundary="periodic")
