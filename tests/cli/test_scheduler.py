"""A real scheduler and real workers, all started here on the loopback address."""

import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from subprocess import DEVNULL, PIPE

import pytest
from distributed import Client, LocalCluster

import kscap
from kscap.aids import cluster as watch
from kscap.cli import scheduler
from theorems.test_time_limit import endless

RANGE = "0.12699:0.12701"


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address=None,
    )


def test_the_bounds_are_the_same_on_a_cluster(run):
    local = run(f"sweep --nu {RANGE} --json --jobs 1").json
    with local_cluster(1) as cluster:
        remote = run(f"sweep --nu {RANGE} --json --scheduler", cluster.scheduler_address).json
        assert cluster.scheduler.n_tasks >= len(remote["pieces"]) > 0
    assert remote == local


def test_a_branch_is_the_same_on_a_cluster(run):
    line = "branch equilibrium --nu 0.9:1.1 --guess u=0 --json"
    local = run(line, "--jobs", 1).json
    with local_cluster(1) as cluster:
        remote = run(line, "--scheduler", cluster.scheduler_address).json
        assert cluster.scheduler.n_tasks >= len(remote["pieces"]) > 1
    assert remote == local


def test_a_scheduler_without_workers(run, monkeypatch):
    monkeypatch.setattr(scheduler, "WORKER_SECONDS", 0.2)
    with local_cluster(0) as cluster:
        ending = run("prove --scheduler", cluster.scheduler_address)
    assert ending.status == 2
    assert "has no workers" in ending.err


def wait_for_a_piece(folder):
    deadline = time.monotonic() + 120
    while not any(folder.glob("piece-*")):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_run_ends_when_all_its_workers_are_lost(tmp_path, monkeypatch):
    monkeypatch.setattr(watch, "WORKER_SECONDS", 2)
    with local_cluster(1) as cluster, Client(cluster) as client:

        def lose_workers():
            wait_for_a_piece(tmp_path)
            cluster.scale(0)

        threading.Thread(target=lose_workers, daemon=True).start()
        workers = kscap.Workers(executor=client.get_executor())
        with pytest.raises(kscap.NotProved, match="has had no workers for 2 s"):
            kscap.sweep(kscap.kuramoto_sivashinsky("0.125:0.129"), store=tmp_path, workers=workers)


@contextmanager
def started(module, *words, **streams):
    with subprocess.Popen([sys.executable, "-m", module, *words], text=True, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_lost_scheduler_prints_no_traceback(tmp_path):
    local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    with started("distributed.cli.dask_scheduler", *local, "--port=0", stderr=PIPE) as server:
        address = next(line for line in server.stderr if "Scheduler at:" in line).split()[-1]
        worker = [address, *local, "--nthreads=1", "--no-nanny", f"--local-directory={tmp_path}"]
        words = ["--nu", "0.125:0.129", "--store", tmp_path / "store", "--scheduler", address]
        with (
            started("distributed.cli.dask_worker", *worker, stderr=DEVNULL),
            started("kscap", "sweep", *words, stdout=PIPE, stderr=PIPE) as process,
        ):
            wait_for_a_piece(tmp_path / "store")
            server.kill()
            out, err = process.communicate(timeout=90)
    assert (process.returncode, err) == (1, "")
    assert "has lost its scheduler" in out


def test_an_address_that_does_not_answer(run, monkeypatch):
    monkeypatch.setattr(scheduler, "ANSWER_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        ending = run("prove --json --scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert ending.status == 2
    assert "no Dask scheduler answered" in ending.json["reason"]


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:port", "pigeon://127.0.0.1:1"])
def test_a_malformed_address(run, address):
    ending = run("prove --scheduler", address)
    assert ending.status == 2
    assert "scheduler's address" in ending.err


def test_a_trapping_region_is_the_same_on_a_cluster(run):
    line = "prove trapping-region --nu 0.127 --json"
    with local_cluster(1) as cluster:
        remote = run(f"{line} --scheduler", cluster.scheduler_address).json
        assert cluster.scheduler.n_tasks >= 2
    assert remote == run(f"{line} --jobs 1").json


@pytest.mark.parametrize("workers", [0, 1])
def test_a_time_limit_ends_the_wait_and_frees_the_workers(run, tmp_path, workers):
    with local_cluster(workers) as cluster:
        words = [endless("cycles", tmp_path), "--scheduler", cluster.scheduler_address]
        assert run("verify --time-limit 3", *words).status == 5
        if workers:
            with Client(cluster) as client:
                assert client.submit(abs, -1).result(timeout=120) == 1
