"""The ways in which a result prints itself."""

from abc import abstractmethod

from kscap.trusted.frozen import Result
from kscap.trusted.reporting.report import Report
from kscap.trusted.reporting.terminal import as_text


class Shown(Result):
    """A result that is shown as its report: in a terminal, in a notebook or in a paper."""

    @abstractmethod
    def report(self) -> Report:
        """What is printed, apart from how."""

    def latex(self) -> str:
        """The text and tables of the bounds, rounded outward. It needs no LaTeX package."""
        from kscap.trusted.reporting.latex import as_latex

        return as_latex(self.report())

    def __repr__(self) -> str:
        return as_text(self.report())

    def _repr_html_(self) -> str:
        from kscap.trusted.reporting.notebook import as_html

        return as_html(self.report())
