"""A limit on the time that this thread's work may take. It stops a proof, and decides nothing."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from kscap.errors import OutOfTime


class Allowance(NamedTuple):
    """The seconds `left` of a `limit`. Unlike a clock's time, it holds on any machine."""

    limit: float = math.inf
    left: float = math.inf


class _Deadline(threading.local):
    end = limit = math.inf


_deadline = _Deadline()


def allowance() -> Allowance:
    """What is left of this thread's limit."""
    return Allowance(_deadline.limit, _deadline.end - time.monotonic())


@contextmanager
def within(allowed: Allowance) -> Iterator[None]:
    """Limits the block's time. An outer limit that ends earlier still holds."""
    outer = _deadline.end, _deadline.limit
    _deadline.end, _deadline.limit = min(outer, (time.monotonic() + allowed.left, allowed.limit))
    try:
        yield
    finally:
        _deadline.end, _deadline.limit = outer


def check_time() -> None:
    """Raises `OutOfTime` once this thread's limit has passed."""
    if time.monotonic() > _deadline.end:
        raise OutOfTime(f"the time limit of {_deadline.limit:g} s has passed. Nothing was decided")
