"""A progress bar on a terminal or in a notebook, which costs nothing in a short run."""

import sys
import time
from typing import Any

from kscap.trusted.reporting.escapes import printable

PATIENCE = 1.0
"""Seconds before a bar appears."""

_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {n:.4g}/{total:.4g} [{elapsed}]"


class ProgressBar:
    """Shows `done` out of `total`, which may grow. Its methods may be called at any rate."""

    def __init__(self, label: str, shown: bool = True, total: float = 0) -> None:
        self.done: float = 0
        self.total = total
        self._label = printable(label)
        self._shown = shown and _is_watched()
        self._due = time.monotonic() + PATIENCE
        self._bar: Any = None

    def reach(self, done: float) -> None:
        self.done = done
        self.refresh()

    def refresh(self) -> None:
        if not self._shown or not self.total or time.monotonic() < self._due:
            return
        done = min(self.done, self.total)
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(
                desc=self._label, initial=done, total=self.total, leave=False, bar_format=_FORMAT
            )
        else:
            self._bar.n, self._bar.total = done, self.total
            self._bar.refresh()
        self._due = time.monotonic() + 0.1

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook's cell, and not a log."""
    stream: Any = sys.stderr
    if stream is None or getattr(stream, "closed", False):
        return False
    return type(stream).__module__.startswith("ipykernel") or getattr(stream, "isatty", bool)()
