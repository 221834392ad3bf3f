"""Watches the Dask cluster behind an executor, whose futures would wait for ever for a worker."""

from __future__ import annotations

import time
from concurrent.futures import Executor
from typing import Any

from kscap.errors import NotProved

WORKER_SECONDS = 30.0
"""How long a cluster may be without workers, or its scheduler silent."""

_POLL_SECONDS = 1.0
_ANSWER_SECONDS = 4.0


def cluster_failure(address: str, event: str) -> NotProved:
    """The error for a cluster that cannot finish its pieces."""
    return NotProved(
        f"the cluster at {address} {event}",
        "See the logs of the scheduler and its workers, start them again and repeat the command. "
        "A sweep with a folder resumes from its saved pieces.",
    )


class Cluster:
    """`threads` is the number of tasks that the workers could run when `check` last asked."""

    def __init__(self, client: Any) -> None:
        self.threads = 1
        self._client = client
        self._address = getattr(client.scheduler, "address", "a closed client")
        self._asked, self._alive = -float("inf"), time.monotonic()

    @classmethod
    def behind(cls, executor: Executor | None) -> Cluster | None:
        """The cluster of an executor from Dask's `get_executor()`; None for any other."""
        client = getattr(executor, "_client", None)
        return cls(client) if hasattr(client, "nthreads") else None

    def check(self) -> None:
        """Raises `NotProved` once nothing can run any more. It may be called at any rate."""
        if self._client.status != "running":
            raise cluster_failure(self._address, "has lost its scheduler")
        if time.monotonic() < self._asked + _POLL_SECONDS:
            return
        try:
            threads = sum(self._client.nthreads(callback_timeout=_ANSWER_SECONDS).values())
            event = f"has had no workers for {WORKER_SECONDS:g} s"
        except Exception:  # Dask has several errors for a connection that ends
            threads, event = 0, "has lost its scheduler"
        self._asked = time.monotonic()
        if threads:
            self.threads, self._alive = threads, self._asked
        elif self._asked > self._alive + WORKER_SECONDS:
            raise cluster_failure(self._address, event)
