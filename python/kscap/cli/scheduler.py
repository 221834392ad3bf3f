"""The connection to a Dask scheduler."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from typing import Any

import kscap
from kscap.aids.cluster import cluster_failure
from kscap.aids.deadline import allowance, check_time
from kscap.errors import BadInput, KscapError

ANSWER_SECONDS = 3
"""How long the scheduler may take to answer."""

WORKER_SECONDS = 30
"""How long the first worker may take to join."""


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on the scheduler at `address`, whose workers run this version of kscap."""
    with _without_logs(), _connect(address) as client:
        from distributed import KilledWorker

        try:
            _check_workers(client, address)
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise cluster_failure(address, "lost every worker that tried one piece") from None
        except KscapError:
            raise
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise cluster_failure(address, "has lost its scheduler, or dropped a piece") from None


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs a traceback for each task and connection that a lost scheduler leaves behind."""
    import logging

    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(before)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise BadInput(
            "--scheduler needs Dask: in kscap's folder, run pip install '.[dask]'"
        ) from None
    if not address.strip():
        raise BadInput("the scheduler's address is empty")
    client: Any = distributed.Client
    try:
        return client(address, timeout=ANSWER_SECONDS, set_as_default=False)
    except OSError:
        raise BadInput(
            f"no Dask scheduler answered at {address} within {ANSWER_SECONDS} s"
        ) from None
    except (ValueError, TypeError, RuntimeError, AssertionError) as error:
        # Now and then Dask trips over its own event loop while it reports the cause.
        cause = str(error) or str(error.__context__ or "Dask refuses it")
        raise BadInput(f"cannot use the scheduler's address {address!r}: {cause}") from None


def _check_workers(client: Any, address: str) -> None:
    from asyncio import TimeoutError  # the built-in one only from Python 3.11

    try:
        client.wait_for_workers(1, timeout=min(WORKER_SECONDS, max(allowance().left, 0.01)))
        versions = set(client.run(_installed_version).values())
    except TimeoutError:
        check_time()
        raise BadInput(f"the scheduler at {address} has no workers") from None
    except ImportError:
        raise BadInput(f"kscap is not installed on every worker of {address}") from None
    if others := versions - {kscap.__version__}:
        raise BadInput(f"a worker of {address} has kscap {min(others)}, not {kscap.__version__}")


def _installed_version() -> str:
    return kscap.__version__
