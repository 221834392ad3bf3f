"""The three kinds of failure."""


class KscapError(Exception):
    """Base of every error that kscap raises."""


class BadInput(KscapError, ValueError):
    """The request is malformed or past a stated limit. Nothing was decided."""


class NotProved(KscapError):
    """A check did not succeed. This never means that the claim is false.

    `reason` names the inequality, the mode, the time and the margin where they apply.
    `advice` says what to try next. `findings` is what `--json` adds about the parts that were
    checked, such as which relations held.
    """

    def __init__(
        self, reason: str, advice: str = "", findings: dict[str, object] | None = None
    ) -> None:
        super().__init__(reason, advice)
        self.reason = reason
        self.advice = advice
        self.findings = findings or {}

    def __str__(self) -> str:
        return f"{self.reason}. {self.advice}" if self.advice else self.reason


class Inconsistency(KscapError):
    """Two rigorous results contradict each other, or the machine does not round as required."""
