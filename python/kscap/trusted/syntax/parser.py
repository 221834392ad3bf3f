"""The plain notation, in which kscap itself writes (docs/notation.md).

sum     = ["-"] product {("+" | "-") product}
product = factor {("*" | "/") factor}
factor  = atom [suffix] ["^" digits]
atom    = number | name | name "(" sum {"," sum} ")" | "(" sum ")" | "[" sum "," sum "]"
"""

import re
from collections.abc import Collection

from kscap.errors import BadInput
from kscap.limits import MAX_EQUATION_LENGTH, MAX_NESTING
from kscap.trusted.arithmetic.exact import exact
from kscap.trusted.syntax import tree
from kscap.trusted.syntax.names import canonical, is_word
from kscap.trusted.syntax.tree import Name, Negative, Node

_SUFFIX = r"_(?:t|[xy]+)\b"
_TOKEN = re.compile(rf"(?s)[0-9]+(?:\.[0-9]+)?|{_SUFFIX}|(?:(?!{_SUFFIX})\w)+|[^ ]|\Z")
_FUNCTIONS = "sin", "cos", "exp", "sqrt", "conj"
_AXES = Name("x"), Name("y")


class Parser:
    """Raises `BadInput` at whatever is not plain. `new` gathers the words without a meaning."""

    def __init__(
        self, text: object, parameters: Collection[str], unknowns: Collection[str] = ()
    ) -> None:
        self.known, self.unknowns = {*parameters, *unknowns}, unknowns
        self.require(isinstance(text, str) and len(text) <= MAX_EQUATION_LENGTH)
        self.require(all(isinstance(name, str) and is_word(name) for name in self.known))
        self.hidden, self.new = set(map(canonical, self.known)), set[str]()
        self.pending = [(one[0], one.start() + 1) for one in _TOKEN.finditer(str(text))][::-1]
        self.depth = 0

    def require(self, condition: object) -> None:
        if not condition:
            raise BadInput("the text is not in the plain notation")

    def accept(self, *tokens: str) -> str:
        """Takes the next token if it is one of these."""
        return self.pending.pop()[0] if self.pending[-1][0] in tokens else ""

    def closed(self, *closers: str) -> Node:
        """A sum, which one of these tokens must end. The empty token ends the text."""
        node = self.sum()
        self.require(self.pending.pop()[0] in closers)
        return node

    def sum(self) -> Node:
        self.depth += 1
        self.require(self.depth <= MAX_NESTING)
        column, terms, sign = self.pending[-1][1], [], self.accept("-") or "+"
        while sign:
            term = self.product()
            terms.append(Negative(term, column=term.column) if sign == "-" else term)
            sign = self.accept("+", "-")
        self.depth -= 1
        return tree.Sum(tuple(terms), column=column) if terms[1:] else terms[0]

    def product(self) -> Node:
        column, above, below = self.pending[-1][1], [self.factor()], list[Node]()
        while sign := self.accept("*", "/"):
            (above if sign == "*" else below).append(self.factor())
        if above[1:] or below:
            return tree.Product(tuple(above), tuple(below), column=column)
        return above[0]

    def factor(self) -> Node:
        column, node = self.pending[-1][1], self.atom()
        if re.fullmatch(_SUFFIX, self.pending[-1][0]):
            self.require(not isinstance(node, tree.Derivative))
            node = tree.Derivative(node, "".join(sorted(self.pending.pop()[0][1:])), column=column)
        if self.accept("^"):
            self.require(self.pending[-1][0].isdigit())
            node = tree.Power(node, self.atom(), column=column)
        return node

    def atom(self) -> Node:
        word, column = self.pending.pop()
        if word == "(":
            return self.closed(")")
        if word == "[":
            return tree.Range(self.closed(","), self.closed("]"), column=column)
        if word in self.known:
            applied = word in self.unknowns and self.accept("(")
            return self.applied(word, column) if applied else Name(word, column=column)
        if word[:1].isdigit():
            return tree.Number(exact(word), column=column)
        self.require(word[:1].isalpha() and canonical(word) not in self.hidden)
        if word in _FUNCTIONS:
            self.require(self.accept("("))
            return tree.Call(word, self.closed(")"), column=column)
        if word in ("pi", "i"):
            return tree.Constant(word, column=column)
        self.new |= {word} - {"x", "y", "t"}
        return Name(word, column=column)

    def applied(self, name: str, column: int) -> Node:
        """An unknown at a moved point. Each argument has ±x or ±y as a term, so it is no factor."""
        arguments = [self.sum()]
        arguments += [self.sum()] if self.accept(",") else []
        self.require(
            self.accept(")") and ("y" not in self.hidden or _AXES[1] not in tree.walk(*arguments))
        )
        for argument in arguments:
            terms = argument.terms if isinstance(argument, tree.Sum) else [argument]
            self.require(any(axis in terms or Negative(axis) in terms for axis in _AXES))
        if tuple(arguments) == _AXES[: len(arguments)]:
            return Name(name, column=column)
        return tree.Applied(name, tuple(arguments), column=column)
