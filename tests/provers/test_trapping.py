"""Trapping regions: solutions stay inside, and wrong proposals are not proved."""

import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, Interval, NotProved, Tail, Workers
from kscap.cli import main
from kscap.search.trapping import closure
from kscap.search.trapping.growth import Region
from kscap.search.trapping.images import arrive
from kscap.trusted.trapping.cells import Axes, Cell, Cover
from kscap.trusted.trapping.region import entries, trapping_region
from reference import pde
from reference.solver import Crossing, solve

SAMPLES = Path(__file__).parents[1] / "data" / "certificates"
SAMPLE = SAMPLES / "v2" / "trapping-region.json"
KS = kscap.kuramoto_sivashinsky("0.127")
FORCED = "u_t = u_xx + (2 + cos(2*pi*t))*u - u^3"


@pytest.fixture(scope="module")
def region():
    return kscap.verify(SAMPLE)[0]


@pytest.fixture(scope="module")
def chaos():
    return kscap.verify(SAMPLES / "v1" / "chaos.json")[0]


def holders(region, point):
    """The numbers of the sets that hold the first modes of `point`."""
    found = []
    for number, one in enumerate(region.sets):
        shift = point[: len(one.centre)] - one.centre.midpoint
        place = np.linalg.lstsq(one.frame.midpoint, shift)[0]
        found += [number] * one.box.contains(place)
    return found


def verify_changed(tmp_path, change):
    document = json.loads(SAMPLE.read_text())
    change(document["proofs"][0]["data"], document["proofs"][0])
    (tmp_path / "changed.json").write_text(json.dumps(document))
    return kscap.verify(tmp_path / "changed.json", workers=Workers(1))


def without_set(data, gone, heir):
    """Removes a set, and gives the parts that it held to another."""

    def renumbered(cut):
        cut = heir if cut == gone else cut
        return cut if isinstance(cut, list) else cut - (cut > gone)

    del data["sets"][gone], data["images"][gone]
    for image in data["images"]:
        image["cuts"] = list(map(renumbered, image["cuts"]))


def test_reference_solutions_from_corners_come_back_into_the_region(region):
    problem = pde.Pde("sine", {(4,): "-0.127", (2,): -1, (0, 1): 2})
    generator = np.random.default_rng(0)
    for one in region.sets[::3]:
        corner = np.where(generator.random(len(one.box)) < 0.5, one.box.lower, one.box.upper)
        start = one.centre.midpoint + one.frame.midpoint @ corner
        start = np.append(start, one.tail.bound(len(start) + 1).lower)
        plane = Crossing(np.ones(1), np.zeros(1), direction=0, after=1e-3)
        end = solve(problem, start, 1.3, crossing=plane, modes=24, tolerance=1e-10)
        point = end.state.value[0].astype(float)
        assert region.return_time.contains(float(end.time.value[0]))
        numbers = holders(region, point)
        later = np.arange(len(one.centre), len(point))
        assert (abs(point[later]) < region.sets[numbers[0]].tail.bound(later + 1).lower).all()


def test_the_region_is_close_about_the_attracting_orbit(region):
    orbit = kscap.verify(SAMPLES / "v1" / "attracting-orbit.json")[0]
    point = orbit.point.midpoint
    points = [point, KS.half_shift.apply(point)]
    assert all(holders(region, one) for one in points)
    for one in region.sets:
        hull = one.centre + one.frame @ one.box
        assert min((hull - near[: len(hull)]).magnitude.max() for near in points) < 2e-3
    assert region.return_time.contains(orbit.period / 2)


def test_without_chaos_it_says_less(region):
    assert (region.chaos, region.entropy, region.section) == (None, 0, "a_1 = 0")
    assert "entropy" not in region.statement
    assert "Neither R nor Λ holds an equilibrium" in region.statement


def test_a_region_without_a_set_from_its_middle_is_not_proved(region, tmp_path):
    """Whichever set is told to hold its parts. The set is one through which the orbit passes."""
    point = kscap.verify(SAMPLES / "v1" / "attracting-orbit.json")[0].point.midpoint
    gone = holders(region, point)[0]
    for heir in set(range(len(region.sets))) - {gone}:
        with pytest.raises(NotProved, match="is not inside set"):
            verify_changed(tmp_path, lambda data, _, heir=heir: without_set(data, gone, heir))


def scaled(entries, factor):
    for entry in entries:
        box = np.array(entry["box"])
        middle = box.mean(axis=1, keepdims=True)
        entry["box"] = (middle + factor * (box - middle)).tolist()


def uncut(data):
    for image in data["images"]:
        image["cuts"] = [image["cuts"][-1]]


def with_tails(entries, **changes):
    for entry in entries:
        entry["tail"] |= changes


WRONG = {
    "small sets": (lambda d, _: scaled(d["sets"], 0.5), "not inside set"),
    "large sets": (lambda d, _: scaled(d["sets"], 1.5), "not inside the box"),
    "no cuts": (lambda d, _: uncut(d), "not inside set"),
    "small tails": (lambda d, _: with_tails(d["sets"], constant=1e-12), "tail .* that of set"),
    "steep tails": (lambda d, _: with_tails(d["sets"], decay=1.2), "tail .* that of set"),
    "small image tails": (lambda d, _: with_tails(d["images"], constant=1e-12), "tail of the"),
    "no tails": (lambda d, _: with_tails(d["sets"] + d["images"], constant=0), "that of set"),
    "missing set": (lambda d, _: d["images"][0].update(cuts=[99]), "set 99, which is missing"),
    "short time": (lambda d, _: d["section"].update(max_time=1), "crossing"),
    "other equation": (
        lambda _, p: p["equation"].update(text=p["equation"]["text"].replace("0.127", "0.1271")),
        "not inside the box",
    ),
}
MALFORMED = {
    "missing image": (lambda d, _: d["images"].pop(), "one image for each set"),
    "part left": (lambda d, _: d["images"][0].update(cuts=[[0, 0.0], 0]), "without a set"),
    "extra part": (lambda d, _: d["images"][0]["cuts"].append(0), "goes on"),
    "cut above": (lambda d, _: d["images"][0].update(cuts=[[0, 1.0], 0, 0]), "misses"),
    "cut below": (lambda d, _: d["images"][0].update(cuts=[[0, -1.0], 0, 0]), "misses"),
    "off the plane": (lambda d, _: d["axes"][1]["origin"].__setitem__(0, 1e-9), "on the section"),
    "no section": (lambda d, _: d.pop("section"), "has a section exactly if"),
}


@pytest.mark.parametrize("name", WRONG)
def test_wrong_proposals_are_not_proved(name, tmp_path):
    with pytest.raises(NotProved, match=WRONG[name][1]):
        verify_changed(tmp_path, WRONG[name][0])


@pytest.mark.parametrize("name", MALFORMED)
def test_malformed_proposals_are_refused(name, tmp_path):
    with pytest.raises(BadInput, match=MALFORMED[name][1]):
        verify_changed(tmp_path, MALFORMED[name][0])


def test_a_part_must_be_strictly_inside_in_turned_axes():
    square = Cell(Axes([0, 0], np.eye(2), None), Interval([-2, -2], [2, 2]), Tail(1))
    turned = Axes([0.5, 0], [[1, -1], [1, 1]], None)

    def check(half):
        landing = Cell(turned, Interval.around([0, 0], half), Tail(0.5))
        Cover(landing, (0,)).require_inside([square], 3, "it")

    check(0.749)
    with pytest.raises(NotProved):
        check(0.75)


def test_the_search_covers_random_boxes_as_the_proof_wants():
    generator = np.random.default_rng(1)
    grown = Region(1.0, Tail(1), 5000, lambda _: closure.Size(1.0, np.array([1.0, 3, 1])))
    covers = []
    for _ in range(60):
        shape = np.linalg.qr(np.eye(3) + 0.2 * generator.normal(size=(3, 3)))[0]
        axes = Axes(generator.normal(size=3) * [1, 0.1, 0.02], shape, None)
        box = Interval.around([0, 0, 0], generator.random(3) * [2, 0.3, 0.05])
        covers.append(grown.cover(Cell(axes, box, Tail(0.1))))
        assert covers[-1].landing.box.contains(box)
    for cover in covers:
        cover.require_inside(grown.cells, 4, "a box")
        volume = sum(boxes.width.prod(axis=1).sum() for _, boxes in cover.parts())
        assert volume == pytest.approx(cover.landing.box.width.prod())
    assert any(cut[0] for one in covers for cut in one.divisions if isinstance(cut, tuple))


def test_chaos_is_not_claimed_without_its_h_sets_or_for_another_equation(region, chaos):
    facts = [
        region.step.arrival(cell, cover.landing.axes)
        for cell, cover in zip(region._cells, region._covers, strict=True)
    ]
    with pytest.raises(BadInput, match="one equation"):
        trapping_region(facts, region._covers, chaos)
    with pytest.raises(BadInput, match="another equation"):
        kscap.prove_trapping_region(KS, chaos=chaos)
    step = replace(region.step, equation=chaos.equation)
    facts = [step.arrival(fact.source, fact.reached.axes) for fact in facts]
    with pytest.raises(BadInput, match="h-sets of both loops"):
        trapping_region(facts, region._covers, chaos)


def test_the_image_of_an_h_set_holds_a_crossing_of_the_reference_solution(region, chaos):
    problem = pde.Pde("sine", {(4,): "-0.1212", (2,): -1, (0, 1): 2})
    hset = entries(chaos)[0]
    fact = arrive(replace(region.step, equation=chaos.equation), hset)
    start = hset.centre.midpoint + hset.directions.midpoint @ hset.radii
    plane = Crossing(np.ones(1), np.zeros(1), direction=0, after=fact.time.lower - 0.1)
    end = solve(problem, start, fact.time.upper + 0.1, crossing=plane, modes=24, tolerance=1e-10)
    chart, point = fact.reached.axes.chart, end.state.value[0].astype(float)
    assert fact.reached.box.contains(chart.matrix @ (point[: region.step.modes] - chart.origin))
    assert fact.reached.box.radius.max() < 1e-3


def test_a_period_map_on_the_command_line(tmp_path, capsys):
    files = ["--output", str(tmp_path / "region.json"), "--plot", str(tmp_path / "region.png")]
    words = ["--equation", FORCED, "--basis", "sine", "--guess", "u = sin(x)", "--json"]
    assert main(["prove", "trapping-region", *words, *files]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert (summary["section"], summary["return_time"], summary["chaos"]) == ("t = 0", [1, 1], None)
    assert "equilibrium" not in summary["statement"]
    (again,) = kscap.verify(tmp_path / "region.json")
    orbit = kscap.prove_attracting_orbit(again.equation, "u = sin(x)")
    assert holders(again, orbit.point.midpoint)
    assert (tmp_path / "region.png").read_bytes().startswith(b"\x89PNG")


def test_a_system_with_a_range():
    text = "u_t = u_xx + a*u - v - u^3; v_t = v_xx + u"
    equation = Equation.parse(text, "cosine", {"a": "1:1.0001"})
    found = kscap.prove_trapping_region(equation)
    assert "for every choice" in found.statement
    for value in ("1", "1.0001"):
        orbit = kscap.prove_attracting_orbit(Equation.parse(text, "cosine", {"a": value}))
        assert found.return_time.contains(orbit.period / 2)


def test_processes_find_the_same_region():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        remote = kscap.prove_trapping_region(KS, workers=Workers(executor=pool))
    assert remote.record() == kscap.prove_trapping_region(KS, workers=Workers(1)).record()


def test_failures_name_their_cause(monkeypatch):
    with pytest.raises(NotProved, match="settles on an equilibrium"):
        kscap.prove_trapping_region(kscap.chafee_infante(2), "u = sin(x)")
    with pytest.raises(BadInput, match="result of prove_chaos"):
        kscap.prove_trapping_region(KS, chaos=True)
    monkeypatch.setattr(closure, "MAX_REGION_SETS", 2)
    with pytest.raises(NotProved, match="not closed after 2 sets"):
        kscap.prove_trapping_region(KS)
