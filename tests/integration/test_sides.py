"""The side of a section on which a set starts, and the exact time of a flow."""

import pytest

from kscap import BadInput, Equation, Section, StateSet, Tail, flow
from kscap.trusted.arithmetic.interval import PI, Interval
from kscap.trusted.integration.maps import side_of

HEAT = Equation.parse("u_t = u_xx", "sine")


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("part", ["box", "drift", "tail"])
def test_a_set_is_on_one_side_until_any_part_of_it_reaches_the_section(side, part):
    """The section is a_1 + a_2 = 0, and only a_1 is explicit."""
    section = Section([0, 0], [[1, 1], [1, -1]])
    for reach, expected in (0.99, side), (1.01, 0):
        box, drift, tail = (reach * (part == name) for name in ("box", "drift", "tail"))
        states = StateSet([side], [[1]], Interval([-box], [box]), Tail(4 * tail, 2), [drift])
        assert side_of(HEAT, states, section) == expected


def test_a_time_is_one_exact_number():
    assert flow(HEAT, [1], "pi").time.contains(PI)
    with pytest.raises(BadInput, match="one real number"):
        flow(HEAT, [1], "[1, 2]")
