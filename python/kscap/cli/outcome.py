"""How a command ends: its exit status, and what it prints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kscap.cli.arguments import Options
    from kscap.trusted.reporting.report import Report
    from kscap.trusted.storage.node import Record
    from kscap.trusted.theorems.proof import Proof


class Status(IntEnum):
    PROVED = 0
    NOT_PROVED = 1
    BAD_INPUT = 2
    FAULT = 3
    NOT_WRITTEN = 4
    OUT_OF_TIME = 5
    INTERRUPTED = 130


@dataclass(frozen=True)
class Outcome:
    """The `record` is printed with `--json`, and the `text` without."""

    status: Status
    record: Record
    text: str

    @classmethod
    def of_reports(cls, record: Record, reports: Sequence[Report], latex: bool) -> Outcome:
        if latex:
            from kscap.trusted.reporting.latex import as_latex as show
        else:
            from kscap.trusted.reporting.terminal import as_text as show
        return cls(Status.PROVED, record, "\n\n\n".join(map(show, reports)))

    @classmethod
    def of_proofs(
        cls, proofs: Sequence[Proof], options: Options, reports: Sequence[Report] = ()
    ) -> Outcome:
        """`reports` stand in for the proofs' own, and may go on past them."""
        from kscap.cli.functions import with_functions

        shown = list(reports) or [proof.report() for proof in proofs]
        summaries = []
        for index, proof in enumerate(proofs):
            summary, shown[index] = with_functions(options, proof, proof.summary(), shown[index])
            summaries.append(summary)
        record = summaries[0] if len(proofs) == 1 else {"proved": True, "theorems": summaries}
        return cls.of_reports(record, shown, options.latex)
