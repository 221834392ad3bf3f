"""The kinds of failure, and two warnings."""

from collections.abc import Sequence

from kscap.trusted.reporting.escapes import printable


class KscapError(Exception):
    """Base of every error that kscap raises. Its message is safe to print, whatever it quotes."""

    def __init__(self, *parts: object) -> None:
        super().__init__(*(printable(one) if isinstance(one, str) else one for one in parts))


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
        self.reason, self.advice = map(str, self.args)
        self.findings = findings or {}

    def __str__(self) -> str:
        return f"{self.reason}. {self.advice}" if self.advice else self.reason


class Inconsistency(KscapError):
    """Two rigorous results contradict each other, or the machine does not round as required."""


class OutOfTime(KscapError):
    """The caller's limit on time passed before the work was done. Nothing was decided."""


class CertificateWarning(UserWarning):
    """A certificate's data prove a theorem, but its stored statement or bounds say otherwise.

    `contradictions` names each place. Only the theorem that `verify` returns is proved.
    """

    def __init__(self, path: object, contradictions: Sequence[str]) -> None:
        super().__init__(path, tuple(contradictions))
        self.contradictions = tuple(contradictions)

    def __str__(self) -> str:
        opening = f"the text stored in {self.args[0]} contradicts what its data prove:"
        return "\n- ".join([opening, *self.contradictions])


class SearchWarning(UserWarning):
    """The result is right as it stands, but the search did not find quite what was asked for."""
