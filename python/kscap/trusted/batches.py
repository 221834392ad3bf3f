"""Independent pieces of a proof, on threads or on any executor, with progress and Ctrl-C."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from kscap import _core
from kscap.aids.cluster import Cluster
from kscap.aids.deadline import Allowance, allowance, check_time, within
from kscap.aids.progress import ProgressBar
from kscap.trusted.parallel import (
    Workers,
    checked_workers,
    engine_threads,
    running_beat,
    usable_cores,
    with_heartbeat,
)

Item = TypeVar("Item")
Key = TypeVar("Key")
Result = TypeVar("Result")

UNKNOWN_CAPACITY = 64
"""Tasks that an executor is taken to run at once, if it does not tell."""

_abandoned: set[bytes] = set()  # batches that ended while tasks of theirs were still running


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
        nested = running_beat() is not None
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
        capacity = 2 * self._cluster.threads if self._cluster else told
        return rounds * max(1, capacity) - len(self._running)  # with none, tasks would be left out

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
                future.set_result(with_heartbeat(running_beat() or self._bar.refresh, task))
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
            return with_heartbeat(stop_if_abandoned, task)
    finally:
        _core.count_as_task(False)
