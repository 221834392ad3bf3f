"""How statements speak of an equation's ranges."""

from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Range
from kscap.trusted.equations.numbers import range_text as range_text


def parameter_text(equation: Equation) -> str:
    """The range that is carried as the parameter."""
    return f"{parameter_name(equation)} in {range_text(parameter_ends(equation))}"


def parameter_name(equation: Equation) -> str:
    """Such as "ν", "L" or "coefficient of u_xx"."""
    return "ν" if equation.nu else equation.parameter.name if equation.parameter else "θ"


def parameter_ends(equation: Equation) -> Range:
    """The ends of that range."""
    ends = equation.nu or (equation.parameter and equation.parameter[1:])
    if ends is None:
        raise ValueError("the equation has no parameter range")
    return ends


def for_every_choice(equation: Equation) -> str:
    """The opening of a statement of existence."""
    ranges = equation.ranges
    if equation.parameter_range and len(ranges) == 1:
        return f"For every {parameter_text(equation)} there is"
    if any(one.name.startswith("mean of") or one.name in ("L", "Lx", "Ly") for one in ranges):
        return "For every choice of values in the ranges there is"
    return "For every choice of the coefficients there is" if ranges else "There is"
