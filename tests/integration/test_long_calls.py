"""Progress, Ctrl-C and the global interpreter lock."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from integration.examples import KS, ORBIT, equation_of
from kscap import Interval, NotProved, Section, Settings, flow, poincare_map

ENDLESS = Settings(max_step=1e-6)


class Enough(Exception):
    pass


def endless_flow(progress):
    return flow(equation_of(KS), ORBIT, 10_000, settings=ENDLESS, progress=progress)


def endless_map(progress):
    section = Section.of_mode()
    return poincare_map(equation_of(KS), ORBIT, section, settings=ENDLESS, progress=progress)


@pytest.mark.parametrize("run", [endless_flow, endless_map])
def test_a_run_that_progress_stops_returns_nothing(run):
    times = []

    def progress(time):
        times.append(time)
        if len(times) == 2:
            raise Enough

    with pytest.raises(Enough):
        run(progress)
    assert 0 <= times[0] < times[1] < 2


def test_python_runs_while_the_integrator_does():
    """With a long switch interval, only a call that releases the lock lets this thread go on."""
    started, seen = threading.Event(), threading.Event()
    calls = []

    def progress(time):
        calls.append(seen.is_set())
        started.set()
        if seen.is_set() or len(calls) > 10:
            raise Enough

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(endless_flow, progress)
            assert started.wait(60)
            seen.set()
    finally:
        sys.setswitchinterval(interval)
    assert isinstance(future.exception(), Enough)
    assert calls[-1]


CHILD = """
import signal, sys, threading, kscap
signal.signal(signal.SIGINT, signal.default_int_handler)
equation, settings = kscap.kuramoto_sivashinsky(2), kscap.Settings(max_step=1e-6)
threading.Timer(0.2, print, ["running"], {"flush": True}).start()
try:
    kscap.flow(equation, [0.5], 10_000, settings=settings)
except KeyboardInterrupt:
    sys.exit(130)
"""


def test_ctrl_c_stops_a_run_without_a_callback():
    with subprocess.Popen([sys.executable, "-c", CHILD], stdout=subprocess.PIPE) as child:
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        assert child.stdout.readline().strip() == b"running"
        child.send_signal(signal.SIGINT)
        status = child.wait()
        watchdog.cancel()
    assert status == 130


def test_ctrl_c_during_a_run_that_fails_is_not_lost():
    equation, wide = equation_of(KS), Interval.around([0.0] * 8, 10)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for delay in (0.011, 0.023, 0.037):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, delay)
                while True:
                    with suppress(NotProved):
                        flow(equation, wide, 5)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
