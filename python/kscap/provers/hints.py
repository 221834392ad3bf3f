"""A period that the caller asks for, and whether a result has it."""

import warnings
from decimal import Decimal, InvalidOperation

from kscap.errors import SearchWarning
from kscap.trusted.arithmetic.interval import Interval, IntervalLike

FINEST = 1e-7
"""The relative precision past which the digits of a period are not compared."""


def leeway(period: IntervalLike | None) -> float:
    """One unit of the last digit given, or half the width of a range; a thousandth of a ratio."""
    if period is None:
        return 0.0
    value = Interval(period)
    least = FINEST * float(value.midpoint)
    try:
        return max(10.0 ** min(int(Decimal(str(period)).as_tuple().exponent), 0), least)
    except InvalidOperation:
        return float(value.width / 2 if value.width > least else value.midpoint / 1000)


def period_notice(period: IntervalLike | None, found: Interval | float) -> str:
    """A sentence if the period that was `found` lacks the digits of `period`; else nothing."""
    if period is None:
        return ""
    asked, found = float(Interval(period).midpoint), Interval(found)
    if Interval.around(asked, leeway(period)).overlaps(found):
        return ""
    return (
        f"The period {asked:.9g} was asked for, but this orbit's is about {found.midpoint:.9g}. "
        "The search found no orbit that has the digits given, which does not show that there is "
        "none. A guess close to the orbit may find it."
    )


def warn_of_period(period: IntervalLike | None, found: Interval | float, depth: int = 4) -> None:
    """Gives that sentence as a warning to the caller of a public function.

    That is `depth` frames up, of which `obeying_workers` makes one.
    """
    if notice := period_notice(period, found):
        warnings.warn(SearchWarning(notice), stacklevel=depth)
