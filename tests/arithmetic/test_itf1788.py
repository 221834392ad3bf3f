"""The bounded cases of the IEEE 1788 test framework, for each operation that Interval offers."""

import operator
import re

import pytest

from arithmetic.exactness import ulps
from kscap import Interval, NotProved

# The operation, and how many doubles its ends may lie from the tightest ones.
OPERATIONS = {
    "neg": (operator.neg, 0),
    "abs": (abs, 0),
    "add": (operator.add, 0),
    "sub": (operator.sub, 0),
    "mul": (operator.mul, 0),
    "div": (operator.truediv, 0),
    "recip": (lambda x: 1 / x, 0),
    "sqr": (lambda x: x**2, 0),
    "sqrt": (Interval.sqrt, 0),
    "max": (lambda x, y: Interval([x, y]).max(), 0),
    "pown": (operator.pow, 16),
    "exp": (Interval.exp, 16),
    "log": (Interval.log, 16),
}
RELATIONS = {
    "equal": operator.eq,
    "subset": lambda x, y: y.contains(x),
    "interior": lambda x, y: y.contains_in_interior(x),
    "disjoint": lambda x, y: not x.overlaps(y),
    "precedes": lambda x, y: certainly(operator.le, x, y),
    "strictly_precedes": lambda x, y: certainly(operator.lt, x, y),
}


def certainly(comparison, left, right):
    try:
        return comparison(left, right)
    except NotProved:
        return False


def value(token):
    """An operand or result, or None for an interval that is empty or unbounded.

    The expected results take a decimal for its nearest double.
    """
    if not token.startswith("["):
        return token == "true" if token.isalpha() else int(token)
    if re.search("empty|entire|infinity", token):
        return None
    ends = [end.strip().lower() for end in token[1:-1].split(",")]
    return Interval(*(float.fromhex(end) if "x" in end else float(end) for end in ends))


def bounded_cases(path, name):
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", path.read_text(), flags=re.DOTALL)
    body = re.search(rf"testcase minimal_{name}_test\s*{{(.*?)}}", text, re.DOTALL)[1]
    cases = []
    for line in body.split(";")[:-1]:
        *operands, result = map(value, re.findall(r"\[.*?\]|-?\w+", line)[1:])
        if all(operand is not None for operand in operands):
            cases.append((line.strip(), operands, result))
    assert len(cases) >= 3
    return cases


def leaves_domain(name, operands):
    if name in ("div", "recip"):
        return operands[-1].contains(0)
    if name == "pown":
        return operands[1] < 0 and operands[0].contains(0)
    return (name == "sqrt" and operands[0].lower < 0) or (name == "log" and operands[0].lower <= 0)


@pytest.mark.parametrize("name", OPERATIONS)
def test_operation(shared, name):
    operation, slack = OPERATIONS[name]
    for line, operands, expected in bounded_cases(shared / "itf1788/libieeep1788_elem.itl", name):
        if expected is None or leaves_domain(name, operands):
            with pytest.raises(NotProved):
                operation(*operands)
            continue
        found = operation(*operands)
        assert found.contains(expected), line
        assert ulps(found.lower, expected.lower) <= slack, line
        assert ulps(found.upper, expected.upper) <= slack, line


@pytest.mark.parametrize("name", RELATIONS)
def test_relation(shared, name):
    for line, operands, expected in bounded_cases(shared / "itf1788/libieeep1788_bool.itl", name):
        assert RELATIONS[name](*operands) is expected, line
