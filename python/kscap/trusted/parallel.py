"""Where a proof may run, and how a running one learns that it is to stop."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import field
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from kscap import _core
from kscap.aids.deadline import check_time
from kscap.aids.progress import ProgressBar
from kscap.errors import BadInput
from kscap.limits import MAX_JOBS
from kscap.trusted.frozen import FOREIGN, Value
from kscap.trusted.integration.checks import checked_integer

if TYPE_CHECKING:
    from concurrent.futures import Executor

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class _Context(threading.local):
    """What `heartbeat` does in this thread. It is set exactly while a task runs."""

    beat: Callable[[], None] | None = None
    bars: bool | None = None  # whether the public call that is running shows progress


_context = _Context()


class Workers(Value):
    """Where the pieces of a proof run. No bound depends on it.

    They run on `executor`, which is left open, or else on `jobs` threads: by default one for each
    usable core. Threads that have no piece help with large integrations. With `progress`, a run
    that lasts shows a bar, if standard error is a terminal or a notebook.
    """

    jobs: int | None = None
    executor: Executor | None = field(default=None, metadata=FOREIGN)
    progress: bool = True

    def __post_init__(self) -> None:
        self.progress = bool(self.progress)
        if self.jobs is not None:
            self.jobs = checked_integer(self.jobs, "jobs", 1, MAX_JOBS)
        if self.executor is None:
            return
        from concurrent.futures import Executor  # slow to load, and short proofs do without

        if not isinstance(self.executor, Executor):
            raise BadInput(
                "the executor must be a concurrent.futures.Executor, such as a Dask client's "
                f"get_executor(), not {type(self.executor).__name__}"
            )
        if self.jobs is not None:
            raise BadInput("give either a number of jobs or an executor")


def checked_workers(workers: Workers | None) -> Workers:
    """The caller's workers, or the default ones."""
    if not isinstance(workers, Workers | None):
        raise BadInput(f"the workers must be a Workers, not {type(workers).__name__}")
    return workers or Workers()


def usable_cores() -> int:
    """The cores on which this process may run."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def engine_threads(threads: int | None) -> Iterator[None]:
    """Limits the threads that this thread's integrations use. None leaves the limit as it is."""
    before = _core.limit_threads(threads) if threads else None
    try:
        yield
    finally:
        if before is not None:
            _core.limit_threads(before)


def obeying_workers(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Applies the `jobs` and `progress` of `workers` to the whole call, not only to its pieces."""

    @wraps(function)
    def limited(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        given = keywords.get("workers")
        outermost = _context.beat is None
        outer = _context.bars
        _context.bars = outer is not False and (not isinstance(given, Workers) or given.progress)
        try:
            with engine_threads(given.jobs if outermost and isinstance(given, Workers) else None):
                return function(*arguments, **keywords)
        finally:
            _context.bars = outer

    return limited


def heartbeat(_time: float = 0.0) -> None:
    """Ends the running task if its batch or its time is over. It serves as a run's `progress`."""
    check_time()
    if _context.beat:
        _context.beat()


@contextmanager
def watched(duration: float) -> Iterator[Callable[[float], None]]:
    """The `progress` of a run of about that duration. Outside any task, it also moves a bar."""

    def progress(time: float) -> None:
        heartbeat()
        bar.reach(time)

    shown = bool(_context.bars) and _context.beat is None
    with closing(ProgressBar("time", shown, duration)) as bar:
        yield progress


def running_beat() -> Callable[[], None] | None:
    """What `heartbeat` does in the task that this thread runs, if it runs one."""
    return _context.beat


def with_heartbeat(beat: Callable[[], None], task: Callable[[], Result]) -> Result:
    """Runs `task` in this thread."""
    outer, _context.beat = _context.beat, beat
    try:
        heartbeat()
        return task()
    finally:
        _context.beat = outer
