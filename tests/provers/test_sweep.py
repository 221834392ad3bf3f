"""Ranges of the parameter: what is proved, what is left, and what survives an interruption."""

import json
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap import BadInput, NotProved, Workers
from kscap import kuramoto_sivashinsky as ks
from kscap.search.branches import attracting_continuation
from kscap.search.graphs import orbit_graph, sized
from kscap.trusted.branches.ranges import attracting_curve
from kscap.trusted.theorems.orbit_range import orbit_range
from kscap.trusted.theorems.spans import WHOLE, Span, uncovered
from kscap.trusted.theorems.sweep_result import sweep_result

RANGE = "0.125:0.129"
SHORT = "0.127:0.12706"
ALONE = Workers(jobs=1, progress=False)


class Counting(ThreadPoolExecutor):
    """Counts its tasks, and is interrupted at task number `limit`."""

    def __init__(self, limit=None):
        super().__init__(1)
        self.tasks, self.limit = 0, limit

    def submit(self, function, *arguments):
        self.tasks += 1
        return super().submit(self._interrupt if self.tasks == self.limit else function, *arguments)

    @staticmethod
    def _interrupt(*_):
        raise KeyboardInterrupt


@pytest.fixture(scope="module")
def swept():
    return kscap.sweep(ks(RANGE), workers=ALONE)


def saved(folder):
    return {path.name: path.read_bytes() for path in folder.glob("piece-*.json")}


def test_the_pieces_tile_the_range_and_hold_the_orbits_of_their_ends(swept):
    ends = [piece.equation.nu for piece in swept.pieces]
    assert swept.proved
    assert not swept.gaps
    assert [lower for lower, _ in ends] + [Fraction("0.129")] == [
        Fraction("0.125"),
        *(upper for _, upper in ends),
    ]
    for piece in (swept.pieces[0], swept.pieces[-1]):
        for nu in piece.equation.nu:
            orbit = kscap.find_periodic_orbit(ks(nu), piece.point.midpoint)
            assert piece.period.contains(orbit.period)
            assert piece.point.contains(orbit.point[: len(piece.point)])
            assert piece.multiplier_modulus.contains(abs(orbit.multipliers[0]))
            assert swept.proof().period.contains(orbit.period)


def test_few_pieces_form_one_branch(swept):
    assert len(swept.pieces) <= 20
    assert swept.summary()["joined"] is True
    assert "form one continuous branch" in swept.proof().statement


def test_mirror_images_cover_a_range_but_are_not_joined():
    text = "u_t = 4*u_xx + u - (3 + a)*v - u*(u^2 + v^2); v_t = 4*v_xx + v + (3 + a)*u"
    text += " - v*(u^2 + v^2); w_t = 4*w_xx + a*w - w^3"
    equation = kscap.Equation.parse(text, "cosine", {"a": "1:1.1"})
    lower, upper = (equation.part(*span) for span in WHOLE.halves())

    orbit = kscap.find_periodic_orbit(equation, "u = 1; v = 0; w = 1")

    def piece(part, w):
        near = replace(orbit, nodes=orbit.nodes * np.resize([1, 1, w], len(orbit.point)))
        return attracting_curve(sized(orbit_graph(part, attracting_continuation(part, near), None)))

    first = piece(lower, 1)
    for w in (1, -1):
        proof = orbit_range(
            equation, dict(zip(WHOLE.halves(), (first, piece(upper, w)), strict=True))
        )
        assert proof.joined is (w == 1)
        assert ("one branch is not claimed" in proof.statement) is (w == -1)


def test_a_bifurcation_leaves_a_gap():
    result = kscap.sweep(ks("0.1217:0.1225"), max_depth=3, workers=ALONE)
    (gap,) = result.gaps
    assert (gap.lower, gap.upper) == (Fraction("0.1217"), Fraction("0.1218"))
    assert all(piece.symmetric for piece in result.pieces)


def test_a_long_range_of_equilibria(tmp_path):
    proof = kscap.prove_equilibrium(ks("0.5:0.9"))
    assert proof.unstable_directions == 0
    for nu in ("0.5", "0.77", "0.9"):
        single = kscap.prove_equilibrium(ks(nu), proof.point.midpoint)
        assert proof.point[:6].contains(single.point[:6])
        assert proof.growth_rate.contains(single.growth_rate)
    proof.save(tmp_path / "proof.json")
    assert kscap.verify(tmp_path / "proof.json")[0].summary() == proof.summary()


def test_a_range_of_equilibria_with_a_bifurcation_is_not_proved():
    with pytest.raises(NotProved, match=r"not proved past ν = 1\.000.*may hold a bifurcation"):
        kscap.prove_equilibrium(ks("0.9:1.5"), [0])


def test_a_range_in_which_two_multipliers_collide():
    assert kscap.sweep(ks("0.12615:0.126156"), max_depth=1, workers=ALONE).proved


def test_a_piece_cannot_stand_for_another_part(swept):
    spans = sorted(swept._pieces)
    alike = next(pair for pair in pairwise(spans) if pair[0].depth == pair[1].depth)
    first, second = (swept._pieces[span] for span in alike)
    halves = dict(zip(WHOLE.halves(), (second, first), strict=True))
    both = ks((first.equation.nu[0], second.equation.nu[1]))
    with pytest.raises(NotProved, match="another equation"):
        orbit_range(both, halves)
    with pytest.raises(NotProved, match="another equation"):
        sweep_result(both, halves, {})
    with pytest.raises(NotProved, match="1 gap"):
        orbit_range(both, {WHOLE.halves()[0]: first})


def test_gaps_are_found_exactly_among_overlapping_spans():
    tiny = Fraction(1, 10**400)
    spans = [Span(tiny, 1), Span(-1, 0), Span(Fraction(-1, 2), Fraction(-1, 4))]
    assert uncovered(spans) == [Span(0, tiny)]
    assert uncovered([*spans, Span(0, tiny)]) == []


def test_the_end_of_the_budget_leaves_gaps_with_reasons():
    result = kscap.sweep(ks(RANGE), max_depth=0, workers=ALONE)
    (gap,) = result.gaps
    assert (gap.lower, gap.upper) == ks(RANGE).nu
    assert "bends too much" in gap.reason
    assert result.summary()["proved"] is False
    with pytest.raises(NotProved, match=r"1 gap; the first is \[0.125, 0.129\]"):
        result.proof()


def test_a_sweep_with_a_gap_still_has_theorems_on_both_sides(swept):
    middle = sorted(swept._pieces)[1]
    kept = {span: piece for span, piece in swept._pieces.items() if span != middle}
    result = sweep_result(swept.equation, kept, {})
    (gap,) = result.gaps
    left, right = (run.equation.nu for run in result.ranges)
    assert (*left, *right) == (Fraction("0.125"), gap.lower, gap.upper, Fraction("0.129"))
    assert "Left [" in repr(result)


def test_a_range_without_orbits_is_given_up_early():
    with Counting() as executor, pytest.raises(NotProved, match="settles on an equilibrium"):
        kscap.prove_attracting_orbit(ks("0.5:0.6"), [1], workers=Workers(executor=executor))
    assert executor.tasks == 15


def test_an_interrupted_sweep_resumes_and_a_false_piece_is_replaced(swept, tmp_path):
    with Counting(limit=5) as executor, pytest.raises(KeyboardInterrupt):
        kscap.sweep(ks(RANGE), store=tmp_path, workers=Workers(executor=executor))
    before = saved(tmp_path)
    kept, changed = sorted(before)
    false = json.loads(before[changed])
    false["proofs"][0]["data"]["tube"]["centre"][0][1] += 0.001
    (tmp_path / changed).write_text(json.dumps(false))

    with Counting() as executor:
        result = kscap.sweep(ks(RANGE), store=tmp_path, workers=Workers(executor=executor))
    assert result.proof().joined
    assert executor.tasks == 2 + 3  # two are verified, and the half with the false one is redone
    assert saved(tmp_path)[kept] == before[kept]
    assert kscap.verify(tmp_path / changed)[0].equation in [one.equation for one in swept.pieces]


def test_the_number_of_threads_changes_nothing(swept):
    assert kscap.sweep(ks(RANGE), workers=Workers(jobs=3)).summary() == swept.summary()


def test_a_folder_of_version_1_resumes(tmp_path):
    store = shutil.copytree(Path(__file__).parents[1] / "data" / "sweeps" / "v1", tmp_path / "v1")
    (store / "piece-2-2.json").unlink()
    before = saved(store)
    with Counting() as executor:
        result = kscap.sweep(ks(SHORT), store=store, workers=Workers(executor=executor))
    assert result.proved
    assert not result.proof().joined
    assert executor.tasks == 3 + 1  # three are verified, and one is new
    assert before.items() < saved(store).items()


def test_a_store_of_something_else_is_refused_and_left_alone(swept, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(BadInput, match="holds other files"):
        kscap.sweep(ks(RANGE), store=tmp_path)
    with pytest.raises(BadInput, match="cannot use"):
        kscap.sweep(ks(RANGE), store=tmp_path / "notes.txt")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]

    store = tmp_path / "store"
    store.mkdir()
    equation = {"text": ks(RANGE).text, "basis": "sine"}
    header = {"format": "kscap sweep", "version": 1, "equation": equation}
    (store / "sweep.json").write_text(json.dumps(header))
    with pytest.raises(BadInput, match="belongs to another sweep"):
        kscap.sweep(ks("0.127:0.128"), store=store)
    swept.pieces[0].save(store / "piece-2-1.json")
    with pytest.raises(BadInput, match="not that piece"):
        kscap.sweep(ks(RANGE), store=store)
    (store / "sweep.json").write_text(json.dumps(header | {"version": 2}))
    with pytest.raises(BadInput, match="not a sweep that this kscap can read"):
        kscap.sweep(ks(RANGE), store=store)


@pytest.mark.parametrize(
    ("nu", "depth", "cause"),
    [("0.127", 1, "no ranges that a sweep could follow"), (RANGE, 13, "max_depth")],
)
def test_bad_input(nu, depth, cause):
    with pytest.raises(BadInput, match=cause):
        kscap.sweep(ks(nu), max_depth=depth)


def test_dask_gives_the_same_bounds_though_a_worker_is_killed(swept, tmp_path):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        protocol="tcp://",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, distributed.Client(cluster) as client:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard"]
        command += ["--dashboard-address=127.0.0.1:0", f"--local-directory={tmp_path}"]
        workers = {
            name: subprocess.Popen([*command, f"--name={name}"], stderr=subprocess.DEVNULL)
            for name in ("first", "second")
        }
        killed = threading.Event()

        class KillOne(distributed.SchedulerPlugin):
            """Kills the worker that has just been given a task, once both have work."""

            def transition(self, key, start, finish, *_, **__):
                busy = [one for one in cluster.scheduler.workers.values() if one.processing]
                if finish == "processing" and len(busy) == 2 and not killed.is_set():
                    killed.set()
                    workers[cluster.scheduler.tasks[key].processing_on.name].kill()

        try:
            client.wait_for_workers(2, timeout=120)
            cluster.scheduler.add_plugin(KillOne())
            on_dask = Workers(executor=client.get_executor(), progress=False)
            result = kscap.sweep(ks(RANGE), store=tmp_path / "store", workers=on_dask)
            assert killed.is_set()
            assert sum(worker.poll() is None for worker in workers.values()) == 1
        finally:
            for worker in workers.values():
                worker.kill()
                worker.wait()
    assert result.summary() == swept.summary()
    assert len(saved(tmp_path / "store")) == len(swept.pieces)
