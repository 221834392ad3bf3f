"""Differential operators, such as (1 + Δ)^2, which are trees with a hole for their operand."""

from kscap.aids.notation.tokens import Unreadable
from kscap.limits import MAX_DERIVATIVE, MAX_EXPANSION, MAX_NESTING
from kscap.trusted.syntax.tree import (
    Call,
    Derivative,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    children,
)

HOLE = Name("…")


def derivative(operand: Node, variables: str, column: int = 0) -> Node:
    """One node for a derivative of a derivative too."""
    if isinstance(operand, Derivative):
        variables += operand.variables
        operand = operand.operand
    return Derivative(operand, "".join(sorted(variables)), column=column) if variables else operand


def is_operator(node: Node) -> bool:
    match node:
        case Derivative(operand) | Call("lap", operand):
            return operand is HOLE
        case Sum(parts) | Product(parts):
            return any(map(is_operator, parts))
        case Negative(part) | Power(part):
            return is_operator(part)
    return False


class Applier:
    """Applies operators, and limits the size of what that gives, since it copies the operand."""

    def __init__(self) -> None:
        self.work = 0

    def __call__(self, operator: Node, operand: Node) -> Node:
        result = self._applied(operator, operand)
        self.work += len(result.variables) if isinstance(result, Derivative) else 0
        level = [result]
        for _ in range(MAX_NESTING):
            self.work += len(level)
            if self.work > MAX_EXPANSION:
                break
            if not (level := [child for node in level for child in children(node)]):
                return result
        raise Unreadable(operator.column, "applying this operator gives too large an expression")

    def _applied(self, operator: Node, operand: Node) -> Node:
        column = operator.column
        match operator if is_operator(operator) else None:
            case Derivative(_, variables):
                return derivative(operand, variables, column)
            case Call():
                return Call("lap", operand, column=column)
            case Sum(terms):
                return Sum(tuple(self(term, operand) for term in terms), column=column)
            case Negative(inner):
                return Negative(self(inner, operand), column=column)
            case Product(factors, divisors):
                for factor in reversed(factors):
                    operand = self(factor, operand)
                return Product((operand,), divisors, column=column) if divisors else operand
            case Power(base, Number(count)) if count in range(1, MAX_DERIVATIVE + 1):
                for _ in range(int(count)):
                    operand = self(base, operand)
                return operand
            case Power():
                limit = f"a whole number from 1 to {MAX_DERIVATIVE}"
                raise Unreadable(column, f"the power of an operator must be {limit}")
        return Product((operator, operand), column=column)
