import multiprocessing
import sys
import threading
import time
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import kscap
from kscap import BadInput, NotProved, Workers
from kscap.aids import progress
from kscap.trusted.batches import Batch, run_all
from kscap.trusted.fixed_points import local_maps
from kscap.trusted.parallel import heartbeat


@pytest.fixture(params=["inline", "threads", "executor"])
def workers(request):
    with ThreadPoolExecutor(2) as pool:
        choices = {"inline": Workers(1), "threads": Workers(3), "executor": Workers(executor=pool)}
        yield choices[request.param]


def test_results_keep_their_order(workers):
    def later_is_quicker(index):
        time.sleep(0.005 * (5 - index))
        return index**2

    assert run_all(workers, "", later_is_quicker, range(5)) == [0, 1, 4, 9, 16]


def test_the_first_failure_in_order_is_raised(workers):
    def fail(index):
        time.sleep(0.05 if index == 0 else 0)
        raise NotProved(f"piece {index}")

    with pytest.raises(NotProved, match="piece 0"):
        run_all(workers, "", fail, range(3))


def test_tasks_can_be_split_as_results_arrive(workers):
    leaves = []
    with Batch(workers, "") as batch:
        batch.submit(range(8), len, range(8))
        for piece, length in batch:
            if length == 1:
                leaves.extend(piece)
            else:
                for half in (piece[: length // 2], piece[length // 2 :]):
                    batch.submit(half, len, half)
    assert sorted(leaves) == list(range(8))


def test_a_batch_inside_a_task_stays_in_its_thread(workers):
    def threads_used(_):
        inner = run_all(workers, "", lambda _: threading.get_ident(), range(4))
        return set(inner) - {threading.get_ident()}

    assert run_all(workers, "", threads_used, range(4)) == [set()] * 4


def test_jobs_run_at_the_same_time():
    barrier = threading.Barrier(3, timeout=30)
    assert sorted(run_all(Workers(3), "", lambda _: barrier.wait(), range(3))) == [0, 1, 2]


def test_tasks_and_errors_cross_to_other_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        workers = Workers(executor=pool)
        assert run_all(workers, "", kscap.burgers, ["0.2"]) == [kscap.burgers("0.2")]
        with pytest.raises(BadInput, match="positive"):
            run_all(workers, "", kscap.burgers, ["-1"])


@pytest.mark.parametrize("own_executor", [False, True])
def test_an_interrupt_stops_the_integrator_in_other_threads(own_executor):
    started, endings = threading.Event(), []

    def beat(time):
        started.set()
        heartbeat(time)

    def integrate():
        try:
            kscap.flow(kscap.kuramoto_sivashinsky("0.5"), [0.5], 10_000, progress=beat)
        except CancelledError:
            endings.append("stopped")

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):  # noqa: SIM117
        with Batch(Workers(executor=pool) if own_executor else Workers(2), "") as batch:
            batch.submit(0, integrate)
            assert started.wait(30)
            raise KeyboardInterrupt
    assert endings == ["stopped"]


@pytest.mark.parametrize(
    ("patience", "asked", "terminal", "shown"),
    [
        (0, True, True, True),
        (0, False, True, False),
        (600, True, True, False),
        (0, True, False, False),
    ],
)
def test_only_a_lasting_run_on_a_terminal_shows_progress(
    monkeypatch, capsys, patience, asked, terminal, shown
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "PATIENCE", patience)
    run_all(Workers(2, progress=asked), "relations", abs, range(3))
    printed = capsys.readouterr()
    assert printed.out == ""
    assert ("relations" in printed.err) == shown


@pytest.mark.parametrize(
    "arguments",
    [(0,), (10**6,), (1.5,), (None, "tcp://127.0.0.1:1"), (2, ThreadPoolExecutor(1))],
)
def test_bad_workers(arguments):
    with pytest.raises(BadInput):
        Workers(*arguments)


@pytest.mark.parametrize("asked", [True, False])
def test_one_long_integration_of_a_proof_shows_progress(monkeypatch, capsys, asked):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(progress, "PATIENCE", 0)
    flow = local_maps.flow

    def slow(*arguments, **options):
        options["progress"](0.25)
        return flow(*arguments, **options)

    monkeypatch.setattr(local_maps, "flow", slow)
    kscap.prove_equilibrium(kscap.burgers(1), workers=Workers(progress=asked))
    assert ("time:" in capsys.readouterr().err) == asked
