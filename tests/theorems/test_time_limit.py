"""`verify` gives up on a file that asks for an endless computation, wherever that runs."""

import json
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

import kscap
from kscap import BadInput, NotProved, OutOfTime, Workers
from kscap.cli import main
from kscap.comparison.verify import limited
from kscap.trusted.batches import run_all
from kscap.trusted.theorems.certificates import KINDS

SAMPLES = Path(__file__).parents[1] / "data" / "certificates"


def endless(kind, folder):
    """The sample, with steps so short that no integration ends."""

    def slowed(record):
        if "settings" in record:
            record["settings"]["max_step"] = 1e-6
        return record

    sample, *_ = SAMPLES.glob(f"v?/{kind}.json")
    path = folder / "endless.json"
    path.write_text(json.dumps(json.loads(sample.read_text(), object_hook=slowed)))
    return path


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_stops(kind, tmp_path):
    with pytest.raises(OutOfTime, match=r"time limit of 0\.15 s"):
        kscap.verify(endless(kind, tmp_path), workers=Workers(1), time_limit=0.15)


@pytest.mark.parametrize("pool", ["threads", "processes"])
def test_an_executor_is_free_again_afterwards(pool, tmp_path):
    context = multiprocessing.get_context("spawn")
    with (
        ThreadPoolExecutor(1) if pool == "threads" else ProcessPoolExecutor(1, context) as executor
    ):
        assert executor.submit(abs, -1).result() == 1
        with pytest.raises(OutOfTime):
            workers = Workers(executor=executor)
            kscap.verify(endless("cycles", tmp_path), workers=workers, time_limit=0.3)
        assert executor.submit(abs, -2).result(timeout=120) == 2


def test_many_short_runs_stop_and_no_handler_of_failures_hides_it():
    with pytest.raises(OutOfTime) as caught, limited(0.05):
        while True:
            kscap.flow(kscap.fisher_kpp(), [1], "1e-6")
    assert not isinstance(caught.value, NotProved | BadInput)
    assert kscap.flow(kscap.fisher_kpp(), [1], "1e-6").state.modes[0].contains(1)


def test_the_earlier_of_two_limits_holds_in_a_task():
    def task(_):
        with limited(1000):
            time.sleep(0.1)
            kscap.flow(kscap.fisher_kpp(), [1], "1e-6")

    with pytest.raises(OutOfTime, match=r"0\.05 s"), limited(0.05):
        run_all(Workers(2), "", task, range(2))


def test_a_limit_that_is_kept_changes_nothing():
    path = SAMPLES / "v1" / "equilibrium.json"
    assert kscap.verify(path, time_limit=1000)[0].summary() == kscap.verify(path)[0].summary()


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "1", True])
def test_a_bad_limit(limit):
    with pytest.raises(BadInput, match="the time limit"):
        kscap.verify(SAMPLES / "v1" / "equilibrium.json", time_limit=limit)


def test_the_command_line_has_a_status_for_it(tmp_path, capsys):
    words = [str(endless("chaos", tmp_path)), "--time-limit", "0.2", "--jobs", "2"]
    assert main(["verify", *words, "--json"]) == 5
    out, err = capsys.readouterr()
    assert json.loads(out)["proved"] is False
    assert "time limit of 0.2 s" in err
    assert main(["plot", *words, "--output", str(tmp_path / "a.svg")]) == 5
