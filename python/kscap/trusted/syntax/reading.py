"""Reads a system or an expression. What is not plain text goes to the wider notation."""

from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from kscap.errors import BadInput
from kscap.trusted.syntax.names import is_new_letter
from kscap.trusted.syntax.parser import Parser
from kscap.trusted.syntax.tree import Derivative, Name, Node, walk


class Statement(NamedTuple):
    """The sides of an equation, and whether either has a derivative in time."""

    left: Node
    right: Node
    evolves: bool


class System(NamedTuple):
    """The names with a derivative in time, in order of appearance, and all the statements."""

    unknowns: tuple[str, ...]
    statements: tuple[Statement, ...]


def parse_system(
    source: object,
    parameters: Collection[str] = (),
    unknowns: Collection[str] = (),
    role: str = "the equation",
) -> System:
    """The statements of a text, of a sympy equation, or of a list of texts or of equations."""
    with suppress(BadInput):
        return plain_system(source, parameters, unknowns)
    from kscap.aids.notation.reading import translated_system

    return translated_system(source, parameters, unknowns, role)


def parse_expression(
    source: object, parameters: Collection[str] = (), role: str = "the expression"
) -> Node:
    """One expression without unknowns. `role` is how an error refers to it."""
    with suppress(BadInput):
        return plain_expression(source, parameters)
    from kscap.aids.notation.reading import translated_expression

    return translated_expression(source, parameters, role)


def plain_expression(source: object, parameters: Collection[str]) -> Node:
    """Raises `BadInput`, with no cause, unless the text is plain."""
    parser = Parser(source, parameters)
    node = parser.closed("")
    parser.require(not parser.new)
    return node


def plain_system(source: object, parameters: Collection[str], unknowns: Collection[str]) -> System:
    """Likewise. Unless `unknowns` are given, letters may be introduced.

    That is done by u_t = …, and in a statement without time by a = … or by a derivative.
    """
    parser, found = Parser(source, parameters, unknowns), list[Statement]()
    evolving, others = list[Node](), list[Node]()
    while parser.pending:
        left, right = parser.closed("="), parser.closed(";", "")
        derivatives = [node for node in walk(left, right) if isinstance(node, Derivative)]
        rates = [node for node in derivatives if node.variables == "t"]
        parser.require(rates in ([], [left]))
        evolving += [node.operand for node in rates]
        others += [] if rates else [left, *(node.operand for node in derivatives)]
        found.append(Statement(left, right, bool(rates)))
    names = [node.name if isinstance(node, Name) else "" for node in evolving]
    parser.require(parser.new >= set(names) and not (unknowns and parser.new))
    for name in parser.new:
        parser.require(is_new_letter(name, parameters) and Name(name) in evolving + others)
    return System(tuple(dict.fromkeys([*unknowns, *names])), tuple(found))
