"""Phrases and tables that the theorems on orbits and equilibria share."""

from kscap.trusted.arithmetic.exact import lower_text
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.sets import Tail
from kscap.trusted.reporting.report import Cell, Table


def linearised_stability(equation: Equation) -> str:
    """What follows for an orbit from a contraction."""
    return (
        f"Every {'non-trivial ' * equation.autonomous}Floquet multiplier has modulus below 1. By "
        "the principle of linearised stability, the orbit therefore attracts exponentially, as "
        "t → ∞, every solution that starts close enough to it"
        f"{'' if equation.autonomous else ' at t = 0'} in the Sobolev norm of the equation's order."
    )


def space_sentence(equation: Equation) -> str:
    """Names the space outside which nothing is claimed."""
    return f"Uniqueness and stability are claimed only among {equation.space.description}."


def frame_norm(modes: int) -> str:
    """The norm in which a map contracts, to the end of the sentence."""
    return (
        f"the norm max(‖r‖₂, ‖y‖∞), where r are the coordinates of the first {modes} modes in "
        "that frame and y are the later modes; the factor is not claimed for L²."
    )


def solution_name(equation: Equation) -> str:
    """Such as "u" or "(u, v)"."""
    names = ", ".join(equation.unknowns)
    return names if len(equation.unknowns) == 1 else f"({names})"


def counted(number: int, noun: str) -> str:
    """Such as "no unstable directions" or "1 unstable direction"."""
    return f"{number or 'no'} {noun}{'s' * (number != 1)}"


def modes_table(
    title: str, equation: Equation, modes: Interval, tail: Tail, most: int = 8
) -> Table:
    """Encloses about `most` modes one by one, and all others together."""
    label, end = equation.space.label, len(modes)
    shown = most if end > most + 1 else end
    rows: list[list[Cell]] = [[label(index), one] for index, one in enumerate(modes[:shown])]
    if shown < end:
        rest = Interval.around(0, abs(modes[shown:]).max().upper)
        rows.append([f"{label(shown)} to {label(end - 1)}", rest])
    later = f"from {label(end)} on, at wavenumber k"
    if equation.space.plain:
        later = f"a_k, k ≥ {equation.space.wavenumber(end)}"
    return Table(title, [*rows, [later, f"within {tail}" if tail.constant else "0"]])


def period_map(equation: Equation, more: str = "") -> str:
    """The paragraph that opens a theorem of chaos, if the equation is periodic in t."""
    return (
        f"The period map takes a solution from t = 0 to t = {equation.period}, the equation's "
        f"period. Below, invariance, orbits and least periods are those of that map{more}.\n"
    ) * bool(equation.period)


def entropy_text(equation: Equation, entropy: float) -> str:
    """A lower bound on the entropy of the flow, or of the period map if there is one."""
    period = equation.period
    return lower_text((period.interval() * entropy).lower if period else entropy, 4)
