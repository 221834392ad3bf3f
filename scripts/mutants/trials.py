"""A pytest plugin that runs the collected tests against one mutant after another."""

import ctypes
import os
import signal
from collections import Counter
from collections.abc import Sequence
from multiprocessing.sharedctypes import RawArray, RawValue

import pytest
from _pytest.runner import runtestprotocol

from mutants.catalogue import VARIABLE, Mutant

SECONDS_PER_TEST = 120


class Trials:
    """Each trial runs in a forked process, so that no fixture or cache outlives its mutant."""

    def __init__(self, mutants: Sequence[Mutant], whole_suite: bool) -> None:
        self.mutants, self.whole_suite = mutants, whole_suite
        self.counts: Counter[tuple[str, str]] = Counter()
        self._kills: dict[tuple[str, str], int] = {}
        self._passes: set[str] = set()

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            raise session.Failed("the tests could not be collected")
        for index, mutant in enumerate(self.mutants):
            killer, how = _first_failure(mutant.number, self._candidates(mutant, session.items))
            if killer is None:
                outcome = mutant.excuse.split("-")[0] if mutant.excuse else "SURVIVED"
            else:
                self._require_passes(killer)
                self._kills[mutant.path, killer.nodeid] = index + 1
                outcome = "NEEDS NO EXCUSE" if mutant.excuse else "killed"
            self.counts["/".join(mutant.path.split("/")[:-1]), outcome] += 1
            print(outcome, mutant.name, f"☞ {killer.nodeid} {how}" if killer else "", flush=True)
        return True

    def _candidates(self, mutant: Mutant, items: Sequence[pytest.Item]) -> list[pytest.Item]:
        """The named tests in order, within each name the latest killers in this file first."""
        chosen: list[pytest.Item] = []
        for name in mutant.tests:
            named = [item for item in items if item.nodeid.startswith(f"tests/{name}")]
            if not named:
                raise pytest.UsageError(f"no test is named {name}")
            chosen += sorted(named, key=lambda one: -self._kills.get((mutant.path, one.nodeid), 0))
        return list(dict.fromkeys([*chosen, *(items if self.whole_suite else [])]))

    def _require_passes(self, item: pytest.Item) -> None:
        if item.nodeid not in self._passes and _first_failure(0, [item])[0]:
            raise pytest.UsageError(f"{item.nodeid} fails without a mutant")
        self._passes.add(item.nodeid)


def _first_failure(number: int, items: Sequence[pytest.Item]) -> tuple[pytest.Item | None, str]:
    """The first test that fails with that mutant, and how. Number 0 is no mutant."""
    from kscap import _core

    passed, how = RawValue(ctypes.c_int, 0), RawArray(ctypes.c_char, 100)
    how.value = b"crashed or hung"
    if (child := os.fork()) == 0:
        try:
            os.environ[VARIABLE] = str(number)
            if hasattr(engine := ctypes.CDLL(_core.__file__), "kscap_mutant"):
                ctypes.c_uint.in_dll(engine, "kscap_mutant").value = number
            for item, following in zip(items, [*items[1:], None], strict=True):
                signal.alarm(SECONDS_PER_TEST)
                if failed := [one for one in runtestprotocol(item, False, following) if one.failed]:
                    how.value = failed[0].longrepr.reprcrash.message.split("\n")[0].encode()[:99]
                    break
                passed.value += 1
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    return [*items, None][passed.value], how.value.decode(errors="ignore")
