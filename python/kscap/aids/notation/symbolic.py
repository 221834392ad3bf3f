"""The tree of a sympy expression. It is read by the names of its classes: sympy is not imported."""

import sys
from fractions import Fraction
from typing import Any

from kscap.aids.notation.operators import derivative
from kscap.aids.notation.vocabulary import FUNCTIONS, Vocabulary
from kscap.errors import BadInput
from kscap.limits import MAX_EQUATION_LENGTH, MAX_NESTING, MAX_NUMBER_LENGTH
from kscap.trusted.arithmetic.exact import exact
from kscap.trusted.syntax.names import canonical
from kscap.trusted.syntax.tree import (
    Applied,
    Call,
    Constant,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
)

_OWN_VARIABLES = (["x"], ["x", "t"], ["t", "x"], ["x", "y"], ["x", "y", "t"], ["t", "x", "y"])


def equations(items: list[Any], words: Vocabulary) -> list[tuple[Node, Node]]:
    """The sides of each Eq. An expression equals 0. Every undefined function is declared."""
    reader = _Reader(words, "the equation")
    pairs = [item.args if getattr(item, "is_Equality", False) else (item, None) for item in items]
    for left, _ in pairs:
        if getattr(left, "is_Symbol", False) and not words.kind(left.name):
            words.declare("defined", canonical(left.name))
    zero = Number(Fraction(0))
    return [(reader.node(a), zero if b is None else reader.node(b)) for a, b in pairs]


def expression(source: object, words: Vocabulary, role: str) -> Node:
    return _Reader(words, role).node(source)


def _number(value: Fraction) -> Node:
    return Negative(Number(-value)) if value < 0 else Number(value)


class _Reader:
    def __init__(self, words: Vocabulary, role: str) -> None:
        self.words, self.role = words, role
        self.size = 0
        self.originals: dict[str, object] = {}

    def node(self, item: Any, depth: int = 0) -> Node:
        sympy = sys.modules.get("sympy")
        if sympy is None or not isinstance(item, sympy.Expr):
            raise BadInput(f"{self.role} must be text or from sympy, not {type(item).__name__}")
        self.size += 1
        if depth > 2 * MAX_NESTING or self.size > MAX_EQUATION_LENGTH:
            raise BadInput(f"{self.role} is too large, or nested too deeply")
        if item.is_Rational:
            if max(abs(item.p), item.q) >= 10**MAX_NUMBER_LENGTH:
                raise BadInput(f"{self.role} has a number of more than {MAX_NUMBER_LENGTH} digits")
            return _number(Fraction(int(item.p), int(item.q)))
        if item.is_Float:
            value = exact(float(item), f"a number in {self.role}")
            if sympy.Rational(item) != sympy.Rational(*value.as_integer_ratio()):
                raise BadInput(f"{self.role} has the inexact Float {item}. Use a Rational")
            return _number(value)
        if item is sympy.pi or item is sympy.I:
            return Constant("pi" if item is sympy.pi else "i")
        if item is sympy.E:
            return Call("exp", Number(Fraction(1)))
        if item.is_Symbol:
            return self.name(item, item.name, ("parameter", "defined", "variable"))
        if isinstance(item, sympy.Derivative):
            variables = ""
            for symbol, count in item.variable_count:
                if not (symbol.is_Symbol and count.is_Integer and count < 100):
                    raise BadInput(f"{self.role} has the unsupported derivative {item!s:.60}")
                variables += self.name(symbol, symbol.name, ("variable",)).name * int(count)
            return derivative(self.node(item.expr, depth + 1), variables)
        if not (item.is_Add or item.is_Mul or item.is_Pow or item.is_Function):
            raise BadInput(f"{self.role} has {item!s:.60}, which is not supported")
        parts = tuple(self.node(part, depth + 1) for part in item.args)
        if item.is_Add or item.is_Mul:
            return Sum(parts) if item.is_Add else Product(parts)
        if item.is_Pow:
            if item.exp.is_Rational and item.exp.q == 2:
                return Power(Call("sqrt", parts[0]), _number(Fraction(int(item.exp.p))))
            return Power(*parts)
        function = item.func.__name__
        if isinstance(item, sympy.core.function.AppliedUndef):
            if self.words.kind(function) not in ("parameter", "defined", "unknown"):
                self.words.declare("unknown", canonical(function))
            name = self.name(item.func, function, ("unknown",))
            own = [part.name if isinstance(part, Name) else "" for part in parts] in _OWN_VARIABLES
            return name if own else Applied(name.name, parts)
        if len(parts) != 1:
            raise BadInput(f"{self.role} has the function {function}, which is not supported")
        return Call(FUNCTIONS.get(function, function), parts[0])

    def name(self, original: object, text: str, kinds: tuple[str, ...]) -> Name:
        kind, name = self.words.meanings.get(canonical(text), ("", text))
        if text in self.words.parameters:
            kind, name = "parameter", text
        if kind not in kinds:
            problem = "has no value" if "parameter" in kinds else f"is no {kinds[0]}"
            raise BadInput(f"in {self.role}, {text!r:.40} {problem}")
        if self.originals.setdefault(name, original) != original:
            raise BadInput(f"{self.role} has two different symbols named {name!r:.40}")
        return Name(name)
