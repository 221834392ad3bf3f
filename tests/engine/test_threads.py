"""Loops that threads share, and the large products and blocks of memory that use them."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.lib.stride_tricks import as_strided

import kscap
from kscap import BadInput, Interval, NotProved, Workers, _core
from kscap.trusted.batches import run_all
from kscap.trusted.parallel import engine_threads, obeying_workers, usable_cores

LARGE = 1e9
linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def watch(deed="", *, work=LARGE, patience=20.0, count=4):
    """For each turn: it ran in a helper, it rounded up, its inner loop used another thread."""
    return np.array(_core.watch_loop(count, work, patience, deed)).T


def is_shared(patience=20.0):
    return watch(patience=patience)[0].any()


def is_serial(_=None):
    return not is_shared(0.05)


@pytest.fixture
def three_threads():
    with engine_threads(3):
        yield


@pytest.mark.parametrize("deeds", [("", "nearest"), ("nearest", "")])
def test_helpers_round_as_the_caller_does(three_threads, deeds):
    for deed in deeds:
        helped, upward, _ = watch(deed)
        assert helped.any()
        assert (upward == (deed != "nearest")).all()


@pytest.mark.parametrize("deed", ["overflow", "divide", "nan"])
def test_a_flag_raised_only_in_a_helper_refuses_the_result(three_threads, deed):
    with pytest.raises(NotProved, match="range of doubles"):
        watch(deed)
    assert is_shared()  # and the flag does not linger


def test_an_exception_in_a_helper_reaches_the_caller(three_threads):
    with pytest.raises(BadInput, match="a helper failed"):
        watch("fail")


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_the_first_exception_in_order_is_raised(threads):
    with engine_threads(threads), pytest.raises(NotProved, match="turn 1"):
        watch("throw", patience=0, count=9)


def test_small_and_nested_loops_stay_in_their_thread(three_threads):
    assert not watch(work=1e5, patience=0.05)[0].any()
    assert not watch()[2].any()


def test_loops_get_the_threads_that_the_workers_leave():
    assert is_shared() if usable_cores() > 1 else is_serial()
    assert run_all(Workers(1), "", is_serial, [0]) == [True]
    assert run_all(Workers(2), "", is_shared, [20.0]) == [True]
    with ThreadPoolExecutor(2) as pool:
        assert run_all(Workers(executor=pool), "", is_serial, [0]) == [True]
    barrier = threading.Barrier(2)

    def beside_another(_):
        barrier.wait(20)
        serial = is_serial()
        barrier.wait(20)
        return serial

    assert run_all(Workers(2), "", beside_another, range(2)) == [True, True]


def test_jobs_limit_the_whole_of_a_public_function(three_threads):
    serial = obeying_workers(lambda workers=None: is_serial())
    assert serial(workers=Workers(1))
    assert is_shared()
    for name in kscap.__all__:
        code = getattr(getattr(kscap, name), "__code__", None)
        assert code is None or "workers" not in code.co_varnames, f"{name} ignores its jobs"


def test_callers_may_overlap():
    left, right = np.random.default_rng(0).integers(-9, 9, (2, 200, 200)).astype(float)

    def multiply(_):
        with engine_threads(3):
            return (Interval(left) @ right).contains(left @ right)

    with ThreadPoolExecutor(3) as pool:
        assert all(pool.map(multiply, range(12)))


@pytest.mark.skipif("tsan" in os.environ.get("LD_PRELOAD", ""), reason="it forbids this")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_helpers_of_its_own(three_threads):
    assert is_shared()
    child = os.fork()
    if child == 0:
        try:
            signal.alarm(30)
            os._exit(
                0
                if is_shared() and (Interval(np.eye(300)) @ np.eye(300)).contains(np.eye(300))
                else 1
            )
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


@linux
def test_helpers_leave_signals_to_the_program_and_end_when_idle():
    def threads():
        return set(Path("/proc/self/task").iterdir())

    time.sleep(0.4)
    before = threads()
    with engine_threads(2):
        assert is_shared()
    (helper,) = threads() - before
    blocked = (helper / "status").read_text().split("SigBlk:")[1].split()[0]
    assert int(blocked, 16) >> (signal.SIGINT - 1) & 1
    end = time.monotonic() + 20
    while helper.exists():
        assert time.monotonic() < end
        time.sleep(0.05)


SHAPES = [
    (531, 301, 4),
    (70, 3001, 16),
    (1100, 90, 28),
    (37, 610, 252),
    (3, 9, 80004),
    (1, 2000, 2000),
]


@pytest.mark.parametrize("shape", SHAPES)
def test_large_products_of_integers_are_exact(kernel, three_threads, shape):
    rows, depth, columns = shape
    rng = np.random.default_rng(1)
    left = rng.integers(-99, 99, (depth, rows)).astype(float).T
    series = rng.integers(-99, 99, depth + columns).astype(float)
    convolution = as_strided(series[depth:], (depth, columns), (-8, 8))
    for a, b in ((left, convolution.copy()), (left.copy()[::-1], convolution)):
        room = np.ones((rows + 2, columns + 8))
        expected = room.copy()
        expected[1:-1, 4:-4] += a @ b
        _core.accumulate(room[1:-1, 4:-4], a, b)
        assert np.array_equal(room, expected)


@pytest.mark.parametrize("shape", [(5, 7, 3), (3, 0, 5), *SHAPES[:4]])
def test_a_new_product_owes_nothing_to_recycled_memory(kernel, shape):
    rows, depth, columns = shape
    for value in (9.0, 1.0):
        product = Interval(np.full((rows, depth), value)) @ np.ones((depth, columns))
        assert (product.lower == value * depth).all() and (product.upper == value * depth).all()


def test_rows_of_a_sum_may_overlap(three_threads):
    total = np.zeros(2000 + 63)
    _core.accumulate(as_strided(total, (2000, 64), (8, 8)), np.ones((2000, 99)), np.ones((99, 64)))
    assert np.array_equal(total, 99 * np.convolve(np.ones(2000), np.ones(64)))


@pytest.mark.parametrize("shape", SHAPES)
def test_large_products_are_upper_bounds_whatever_the_threads(shape):
    rows, depth, columns = shape
    rng = np.random.default_rng(2)
    bound = int(2**31 / depth**0.5)
    left, right = (rng.integers(0, bound, one) for one in ((rows, depth), (depth, columns)))
    found = np.zeros((3, rows, columns))
    for threads, result in enumerate(found, 1):
        with engine_threads(threads):
            _core.accumulate(result, left.astype(float), right.astype(float))
    assert (found == found[0]).all()
    excess = found[0].astype(np.int64) - left @ right
    assert (excess >= 0).all()
    assert 0 < excess.max() <= (depth + 1) * 2.0**-52 * found.max()


@linux
@pytest.mark.skipif("san." in os.environ.get("LD_PRELOAD", ""), reason="it keeps freed memory")
def test_large_blocks_go_back_to_the_system():
    script = """if True:
        import numpy as np
        from kscap import _core
        def resident():
            return int(open("/proc/self/statm").read().split()[1]) * 4096
        tall, small = np.ones((400000, 4)), np.ones((4, 4))
        before = resident()
        for rows in (400000, 30000, 300000, 60000, 200000):
            _core.product((tall[:rows], tall[:rows]), (small, small))
        print(resident() - before)
    """
    environment = {**os.environ, "MALLOC_MMAP_THRESHOLD_": "131072"}  # numpy's own arrays
    assert int(subprocess.check_output([sys.executable, "-c", script], env=environment)) < 40 << 20
