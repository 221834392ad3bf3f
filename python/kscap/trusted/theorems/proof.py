"""What the results of all theorems have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from kscap.trusted.reporting.report import Report, Table
from kscap.trusted.reporting.shown import Shown
from kscap.trusted.storage.records import equation_record

if TYPE_CHECKING:
    from kscap.aids.files.atomic import PathLike
    from kscap.trusted.equations.equation import Equation
    from kscap.trusted.parallel import Workers
    from kscap.trusted.storage.node import Later, Node, Record


class Proof(Shown):
    """A theorem about `equation`. kscap returns one only if every check has passed."""

    kind: ClassVar[str]
    """The theorem's name on the command line and in a certificate."""

    equation: Equation

    @property
    @abstractmethod
    def statement(self) -> str:
        """The theorem in words, with one paragraph on each line."""

    def summary(self) -> Record:
        """The theorem and its bounds, as `--json` prints them."""
        return {
            "proved": True,
            "kind": self.kind,
            "equation": equation_record(self.equation),
            "statement": self.statement,
            **self.bounds(),
        }

    def save(self, path: PathLike) -> None:
        """Writes the certificate, as `kscap.save` does."""
        from kscap.aids.files.certificate_file import write_entries

        write_entries(path, [self.record()])

    def record(self) -> Record:
        """The entry of a certificate."""
        return {
            "kind": self.kind,
            "equation": equation_record(self.equation),
            "statement": self.statement,
            "bounds": self.bounds(),
            "data": self.data(),
        }

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def report(self) -> Report:
        """What is printed, apart from how."""
        equation, space = self.equation, self.equation.space
        setting = (
            f"Equation: {equation.text}. Solutions and their perturbations are "
            f"{space.description}. In modes, {space.formula}."
        )
        if space.plain:
            setting = (
                f"Equation: {equation.text}, on the {equation.basis} basis. Solutions and their "
                f"perturbations are {'odd' if equation.basis == 'sine' else 'even'} and "
                "2π-periodic in x."
            )
        title = f"Proved: {self.kind.replace('-', ' ')}"
        return Report(title, [setting, *self.statement.split("\n")], self._tables())

    @abstractmethod
    def _tables(self) -> Sequence[Table]:
        """The bounds, for people."""

    @abstractmethod
    def bounds(self) -> Record:
        """The bounds, for programs."""

    @abstractmethod
    def data(self) -> Record:
        """The exact data and the settings from which `prepare` proves the theorem again."""

    @classmethod
    @abstractmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[Proof]:
        """Reads all of `data`, which may be wrong or hostile. What it returns runs every check."""
