"""Whether a run fits the limit on modes and the machine's memory. No bound depends on this."""

from __future__ import annotations

import os
import re
from bisect import bisect
from contextlib import suppress
from typing import TYPE_CHECKING

from kscap.errors import BadInput

if TYPE_CHECKING:
    from kscap.trusted.integration.settings import Settings
    from kscap.trusted.spaces.space import Space

_SMALL = 2**27  # a run of fewer bytes starts without asking
_GROUP = "/sys/fs/cgroup"
_GROUP_FILES = (
    ("memory.max", "memory.stat", "anon"),
    ("memory/memory.limit_in_bytes", "memory/memory.stat", "total_rss"),
)


def needed_bytes(modes: int, columns: int) -> int:
    """Estimates the memory of one run, whose set and derivative have that many columns in all."""
    return 250 * modes**2 + 400 * modes * columns


def require_room(space: Space, modes: int, columns: int, settings: Settings | None) -> int:
    """Raises `BadInput` if a run that starts with so many modes cannot be made.

    Returns the most modes that it has room to grow to, or 0 if the space's limit fits.
    """
    modes = max(modes, (settings and settings.modes) or 0)
    if modes > space.limit:
        raise BadInput(f"the run has {modes} modes; the limit is {space.limit} modes in this space")
    if needed_bytes(space.limit, columns) <= _SMALL:
        return 0
    needed, available = needed_bytes(modes, columns), available_bytes()
    if needed > available:
        raise BadInput(
            f"a run with {modes} modes and {columns} columns needs about {needed / 1e9:.2g} GB of "
            f"memory, and {available / 1e9:.2g} GB are available. Take fewer modes or fewer jobs, "
            "or impose a symmetry"
        )
    first = bisect(range(space.limit + 1), available, key=lambda n: needed_bytes(n, columns))
    return 0 if first > space.limit else first - 1


def available_bytes() -> float:
    """What the system, and the container if there is one, can still give. Unknown is infinite."""
    bounds = [float("inf")]
    with suppress(OSError, ValueError, AttributeError):
        bounds.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError):
        bounds.append(1024 * _figure("/proc/meminfo", "MemAvailable:"))
    for limit, statistics, used in _GROUP_FILES:
        with suppress(OSError, ValueError):
            bounds.append(
                _figure(f"{_GROUP}/{limit}", "") - _figure(f"{_GROUP}/{statistics}", used)
            )
    return max(min(bounds), 0)


def _figure(path: str, name: str) -> int:
    with open(path, encoding="ascii") as file:  # pathlib is slow to import
        found = re.search(rf"^{name}\s*\b(\d+)", file.read(), re.MULTILINE)
    return int(found[1] if found else "")
