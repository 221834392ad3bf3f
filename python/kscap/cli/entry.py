"""Runs one command, and turns each kind of failure into its message and exit status."""

from __future__ import annotations

import atexit
import gc
import json
import os
import sys
from collections.abc import Sequence

from kscap.cli import streams
from kscap.cli.arguments import parse
from kscap.cli.outcome import Outcome, Status
from kscap.errors import BadInput, Inconsistency, NotProved, OutOfTime
from kscap.trusted.reporting.escapes import printable


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command line `argv`, by default the process's own, and returns the exit status."""
    if argv is None:
        _own_the_process()
    words = list(sys.argv[1:] if argv is None else argv)
    outcome = _outcome(words)
    decided = outcome.status in (Status.PROVED, Status.NOT_PROVED)
    if not decided:
        streams.remark(outcome.text)
    text = outcome.text if decided else ""
    if "--json" in words:
        text = json.dumps(outcome.record, allow_nan=False)
    if text and not streams.deliver(text + "\n") and decided:
        return int(Status.NOT_WRITTEN)
    return int(outcome.status)


def _own_the_process() -> None:
    # The matrices are small, and idle BLAS threads would spin on the cores that the proof needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # In a short proof, collections during the imports and at exit would be a tenth of the time.
    gc.set_threshold(400_000)
    atexit.register(gc.freeze)
    # A thread that returns from the engine should not wait long for one that runs Python.
    sys.setswitchinterval(0.001)
    streams.prepare()


def _outcome(words: list[str]) -> Outcome:
    try:
        options = parse(words)
        from kscap.cli.commands import run  # loads numpy, which --help does not need

        return run(options)
    except NotProved as error:
        record = {"proved": False, "reason": error.reason, "advice": error.advice}
        lines = filter(None, [f"Not proved: {error.reason}.", error.advice])
        return Outcome(Status.NOT_PROVED, error.findings | record, "\n".join(map(printable, lines)))
    except BadInput as error:
        return _failure(Status.BAD_INPUT, "error", str(error))
    except OutOfTime as error:
        return _failure(Status.OUT_OF_TIME, "stopped", str(error))
    except KeyboardInterrupt:
        return _failure(Status.INTERRUPTED, "stopped", "interrupted by Ctrl-C")
    except Inconsistency as error:
        return _failure(Status.FAULT, "internal inconsistency", str(error))
    except Exception as error:  # Python's own status for it would be 1, "not proved"
        import traceback

        streams.remark("\n".join(map(printable, traceback.format_exc().split("\n"))))
        return _failure(Status.FAULT, "internal error", f"{type(error).__name__}: {error}")


def _failure(status: Status, heading: str, reason: str) -> Outcome:
    record = {"proved": False, "reason": reason}
    return Outcome(status, record, f"kscap: {heading}: {printable(reason)}")
