"""Phrases and tables that the theorems on orbits and equilibria share."""

from kscap.arithmetic.exact import exact_text
from kscap.arithmetic.interval import Interval
from kscap.equations.equation import Equation
from kscap.equations.polynomial import Range
from kscap.integration.sets import Tail
from kscap.reporting.report import Cell, Table

SHOWN_MODES = 8


def counted(number: int, noun: str) -> str:
    """Such as "no unstable directions" or "1 unstable direction"."""
    return f"{number or 'no'} {noun}{'s' * (number != 1)}"


def parameter_text(equation: Equation) -> str:
    """The range of ν, or else of the coefficient that is carried as the parameter."""
    name = "ν" if equation.nu else "value of the linear coefficient"
    return f"{name} in {range_text(parameter_ends(equation))}"


def parameter_ends(equation: Equation) -> Range:
    """The ends of that range."""
    ends = equation.nu or equation.parameter_range
    if ends is None:
        raise ValueError("the equation has no parameter range")
    return ends


def range_text(ends: Range) -> str:
    """Exact ends in brackets."""
    return f"[{exact_text(ends[0])}, {exact_text(ends[1])}]"


def for_every_choice(equation: Equation) -> str:
    """The opening of a statement of existence."""
    if equation.parameter_range:
        return f"For every {parameter_text(equation)} there is"
    return "There is"


def modes_table(title: str, equation: Equation, modes: Interval, tail: Tail) -> Table:
    """The first modes, and bounds on all others."""
    first, end = equation.first_mode, equation.first_mode + len(modes)
    shown = SHOWN_MODES if len(modes) > SHOWN_MODES + 1 else len(modes)
    rows: list[list[Cell]] = [[f"a_{k}", one] for k, one in enumerate(modes[:shown], first)]
    if shown < len(modes):
        rest = Interval.around(0, abs(modes[shown:]).max().upper)
        rows.append([f"a_{first + shown} to a_{end - 1}", rest])
    later = f"within {tail}" if tail.constant else "0"
    return Table(title, [*rows, [f"a_k, k ≥ {end}", later]])
