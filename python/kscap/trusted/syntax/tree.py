"""The syntax tree, and its plain text. Sums and products are flat, so that trees are shallow."""

from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction

from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.frozen import Value


class Node(Value):
    """`column` counts the text's characters from 1. It is 0 if there was no text."""

    column: int = field(default=0, compare=False, kw_only=True)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({plain(self)!r})"


class Number(Node):
    value: Fraction


class Name(Node):
    """A parameter as the caller spells it, an unknown, a defined name, or x, y or t."""

    name: str


class Constant(Node):
    """pi, or the imaginary unit i."""

    name: str


class Range(Node):
    lower: Node
    upper: Node


class Sum(Node):
    terms: tuple[Node, ...]


class Negative(Node):
    operand: Node


class Product(Node):
    """The product of the factors, divided by that of the divisors."""

    factors: tuple[Node, ...]
    divisors: tuple[Node, ...] = ()


class Power(Node):
    base: Node
    exponent: Node


class Call(Node):
    """A function of one argument: sin, cos, exp, sqrt, conj, re, im, abs, lap, or any other."""

    function: str
    argument: Node


class Derivative(Node):
    """`variables` has one letter of t, x and y for each differentiation, in that order."""

    operand: Node
    variables: str


class Applied(Node):
    """An unknown at other arguments than its own variables, as in u(pi - x)."""

    name: str
    arguments: tuple[Node, ...]


def children(node: Node) -> tuple[Node, ...]:
    """The nodes just below this one."""
    match node:
        case Sum(parts) | Applied(_, parts):
            return parts
        case Product(factors, divisors):
            return factors + divisors
        case Range(first, second) | Power(first, second):
            return first, second
        case Negative(only) | Call(_, only) | Derivative(only):
            return (only,)
    return ()


def walk(*nodes: Node) -> Iterator[Node]:
    """These nodes and all below them, each before its children."""
    pending = list(reversed(nodes))
    while pending:
        yield (node := pending.pop())
        pending += reversed(children(node))


def variables_of(node: Node) -> str | None:
    """The variables of a derivative, nothing for `lap`, and None for any other node."""
    if isinstance(node, Derivative):
        return node.variables
    return "" if isinstance(node, Call) and node.function == "lap" else None


def plain(node: Node) -> str:
    """The node in the plainest notation."""
    match node:
        case Number(value):
            return exact_text(value)
        case Name(name) | Constant(name):
            return name
        case Range(lower, upper):
            return f"[{plain(lower)}, {plain(upper)}]"
        case Sum(terms):
            first, *rest = (_bracketed(term, Sum) for term in terms)
            return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)
        case Negative(operand):
            return "-" + _bracketed(operand, Sum, Negative)
        case Product(factors, divisors):
            above = "*".join(_bracketed(factor, Sum, Negative) for factor in factors)
            return "/".join([above, *(_bracketed(d, Sum, Negative, Product) for d in divisors)])
        case Power(base, exponent):
            return f"{_bracketed(base, *_LOOSE)}^{_bracketed(exponent, *_LOOSE, Derivative)}"
        case Call(function, argument):
            return f"{function}({plain(argument)})"
        case Derivative(operand, variables):
            return f"{_bracketed(operand, *_LOOSE, Derivative)}_{variables}"
        case Applied(name, arguments):
            return f"{name}({', '.join(map(plain, arguments))})"
    raise TypeError(f"{type(node).__name__} is no node")


_LOOSE = (Sum, Negative, Product, Power)


def _bracketed(node: Node, *kinds: type) -> str:
    text = plain(node)
    quotient = isinstance(node, Number) and "/" in text and Product in kinds
    return f"({text})" if quotient or isinstance(node, kinds) else text
