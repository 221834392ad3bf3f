"""Independent pieces of a proof, on threads or on any executor, with progress and Ctrl-C."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import field
from functools import partial, wraps
from queue import Empty, SimpleQueue
from typing import Any, Generic, ParamSpec, TypeVar

from kscap import _core
from kscap.aids.cluster import Cluster
from kscap.aids.deadline import Allowance, allowance, check_time, within
from kscap.aids.progress import ProgressBar
from kscap.errors import BadInput
from kscap.limits import MAX_JOBS
from kscap.trusted.frozen import FOREIGN, Value
from kscap.trusted.integration.checks import checked_integer

Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")
Key = TypeVar("Key")
Result = TypeVar("Result")

UNKNOWN_CAPACITY = 64
"""Tasks that an executor is taken to run at once, if it does not tell."""


class _Context(threading.local):
    """What `heartbeat` does in this thread. It is set exactly while a task runs."""

    beat: Callable[[], None] | None = None
    bars: bool | None = None  # whether the public call that is running shows progress


_context = _Context()
_abandoned: set[bytes] = set()  # batches that ended while tasks of theirs were still running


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
        if self.executor is not None and not isinstance(self.executor, Executor):
            raise BadInput(
                "the executor must be a concurrent.futures.Executor, such as a Dask client's "
                f"get_executor(), not {type(self.executor).__name__}"
            )
        if self.jobs is not None and self.executor is not None:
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


def run_all(
    workers: Workers | None,
    label: str,
    function: Callable[[Item], Result],
    items: Iterable[Item],
    count: int = 0,
) -> list[Result]:
    """`function` of each item, in order. If several fail, the first in that order is raised.

    Given their `count`, it takes the items only shortly before they run, as they may be large.
    """
    results: list[Result] = []
    waiting: dict[int, Future[Result]] = {}
    with Batch[int, Result](workers, label, count) as batch:
        tasks = enumerate(items)

        def feed() -> None:
            while (not count or batch.spare(2) >= 0) and (task := next(tasks, None)):
                batch.submit(task[0], function, task[1])

        feed()
        for index, future in batch.futures():
            batch.advance(bool(count))
            waiting[index] = future
            while len(results) in waiting:
                results.append(waiting.pop(len(results)).result())
            feed()
    return results


class Batch(Generic[Key, Result]):
    """Tasks that may beget more. Iteration yields each one's key and result as it completes.

    Use it in a `with` block, whose end stops whatever still runs. A batch inside a task runs in
    that task's thread. Its bar counts the tasks, or with `total` shows what `advance` adds up to.
    """

    def __init__(self, workers: Workers | None, label: str, total: float = 0) -> None:
        workers = checked_workers(workers)
        nested = _context.beat is not None
        jobs = workers.jobs or usable_cores()
        threaded = not nested and workers.executor is None and jobs > 1
        self._pool = ThreadPoolExecutor(jobs, "kscap") if threaded else None
        self._executor = None if nested else self._pool or workers.executor
        # An executor is taken to fill its machines.
        self._threads = None if nested else 1 if workers.executor else jobs
        self._bar = ProgressBar(label, workers.progress and not nested, total)
        self._counting = not total
        self._cluster = Cluster.behind(self._executor)
        self._token = os.urandom(16)
        self._queued: deque[tuple[Key, Callable[[], Result]]] = deque()
        self._running: dict[Future[Result], Key] = {}
        self._completed: SimpleQueue[Future[Result]] = SimpleQueue()

    def submit(self, key: Key, function: Callable[..., Result], *arguments: Any) -> None:
        """Adds a task. For an executor of processes, it and its result must be picklable."""
        self._bar.total += self._counting
        if self._executor is None:
            self._queued.append((key, partial(function, *arguments)))
            return
        if self._cluster:
            self._cluster.check()
        task = partial(function, *arguments)
        future = self._executor.submit(_run_task, self._token, self._threads, allowance(), task)
        self._running[future] = key
        future.add_done_callback(self._completed.put)

    @property
    def has_room(self) -> bool:
        """Whether one more task would start at once. A caller can hold back the others."""
        return self.spare(1) > 0 if self._executor is not None else not self._queued

    def spare(self, rounds: int) -> int:
        """How many more tasks would fill the workers that many times over."""
        if self._executor is None:
            return -len(self._queued)
        told = getattr(self._executor, "_max_workers", UNKNOWN_CAPACITY)  # the standard pools
        # A cluster gets a second task for each thread, to bridge the time that messages take.
        return rounds * (2 * self._cluster.threads if self._cluster else told) - len(self._running)

    def advance(self, work: float) -> None:
        """Moves the bar."""
        self._bar.reach(self._bar.done + work)

    def futures(self) -> Iterator[tuple[Key, Future[Result]]]:
        """As iteration, but a task's exception stays in its future."""
        while self._queued or self._running:
            check_time()
            completed = self._run_next() if self._queued else self._await_next()
            self.advance(self._counting)
            yield completed

    def __iter__(self) -> Iterator[tuple[Key, Result]]:
        return ((key, future.result()) for key, future in self.futures())

    def __enter__(self) -> Batch[Key, Result]:
        return self

    def __exit__(self, *_: object) -> None:
        if self._running:
            _abandoned.add(self._token)
        for future in self._running:
            future.cancel()
        self._bar.close()
        if self._pool:
            self._pool.shutdown()
            _abandoned.discard(self._token)

    def _run_next(self) -> tuple[Key, Future[Result]]:
        key, task = self._queued.popleft()
        future: Future[Result] = Future()
        try:
            with engine_threads(self._threads):
                future.set_result(_with_heartbeat(_context.beat or self._bar.refresh, task))
        except CancelledError:
            raise
        except Exception as error:
            future.set_exception(error)
        return key, future

    def _await_next(self) -> tuple[Key, Future[Result]]:
        while True:
            future = None
            with suppress(Empty):
                future = self._completed.get(timeout=0.2)
            if self._cluster and (future is None or future.cancelled()):
                self._cluster.check()
            if future is not None:
                return self._running.pop(future), future
            check_time()
            self._bar.refresh()


def _run_task(
    token: bytes, threads: int | None, allowed: Allowance, task: Callable[[], Result]
) -> Result:
    """Another process does not learn that its batch is over, so the task has its own limit."""

    def stop_if_abandoned() -> None:
        if token in _abandoned:
            raise CancelledError

    _core.count_as_task(True)
    try:
        with engine_threads(threads), within(allowed):
            return _with_heartbeat(stop_if_abandoned, task)
    finally:
        _core.count_as_task(False)


def _with_heartbeat(beat: Callable[[], None], task: Callable[[], Result]) -> Result:
    outer, _context.beat = _context.beat, beat
    try:
        heartbeat()
        return task()
    finally:
        _context.beat = outer
