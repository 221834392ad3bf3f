"""Builds the tree by recursive descent. Nothing is evaluated, and what reads two ways is refused.

sum     = {"+" | "-"} product {("+" | "-") {"+" | "-"} product}
product = factor {["*" | "/"] factor}
factor  = atom {suffix | prime} ["^" ["+" | "-"] atom]
"""

from kscap.aids.notation import derivatives
from kscap.aids.notation.atoms import NAMES, OPENS_FACTOR, Atoms
from kscap.aids.notation.operators import HOLE, derivative, is_operator
from kscap.aids.notation.tokens import Token, Unreadable, two_readings
from kscap.trusted.syntax.tree import (
    Call,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    plain,
    walk,
)


class Parser(Atoms):
    def sides(self, tokens: list[Token], count: int) -> list[Node]:
        """One expression, or the two sides of an equation."""
        self.pending, self.prime = tokens[::-1], 0
        sides = [self.sum()]
        if count == 2:
            self.expect("=", "an operator or '=', as in u_t = u_xx - u^3")
            sides.append(self.sum())
        self.expect("end", "an operator")
        for node in walk(*sides):
            if getattr(node, "operand", getattr(node, "argument", None)) is HOLE:
                raise Unreadable(node.column, "this operator is applied to nothing")
        return sides

    def sum(self, in_bars: bool = False) -> Node:
        outer, self.in_bars, column = self.in_bars, in_bars, self.next.column
        terms: list[Node] = []
        with self.nested():
            while not terms or self.next.kind in ("+", "-"):
                negative, term = self.signs(), self.product()
                terms.append(Negative(term, column=term.column) if negative else term)
        self.in_bars = outer
        return Sum(tuple(terms), column=column) if terms[1:] else terms[0]

    def signs(self) -> bool:
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign.kind == "-"
        return negative

    def adjacent(self) -> bool:
        """Whether another factor follows with no sign before it."""
        return self.next.kind in OPENS_FACTOR or (self.next.kind == "|" and not self.in_bars)

    def product(self) -> Node:
        column = self.next.column
        factors, divisors = [self.factor()], []
        operators = int(is_operator(factors[0]))  # how many of the last factors wait for an operand
        while (sign := self.accept("*", "/")) or self.adjacent():
            start = self.next
            if not sign:
                self.check_adjacent(factors[-1])
            negative, factor = self.signs(), self.factor()
            signed = Negative(factor, column=factor.column) if negative else factor
            if sign and sign.kind == "/":
                divisors.append(signed)
                if self.adjacent() or (operators and self.next.kind == "*"):
                    self.accept("*")
                    above, below, after = plain(factors[-1]), plain(signed), plain(self.factor())
                    first_way, second_way = (
                        f"({above}/{below})*{after}",
                        f"{above}/({below}*{after})",
                    )
                    raise two_readings(start.column, first_way, second_way)
            elif is_operator(factor):
                factors.append(signed)
                operators += 1
            elif operators:
                self.check_operand(factors[-1], factor, bool(sign))
                factors[-operators:] = [self.apply(_product(factors[-operators:]), signed)]
                operators = 0
            else:
                factors.append(signed)
        if factors[1:] or divisors:
            return Product(tuple(factors), tuple(divisors), column=column)
        return factors[0]

    def check_adjacent(self, before: Node) -> None:
        """Refuses a product without a sign where the text may well mean something else."""
        token, ahead = self.next, self.ahead(5)
        if token.gap == "\n" and self.depth == 1:
            raise Unreadable(token.column, "write '*' for a product, or ';' between equations")
        if token.kind == "number" or ahead[:3] in (["(", "number", ")"], ["[", "number", "]"]):
            raise Unreadable(
                token.column,
                "a number that follows a factor may be a factor, a power, an index or a label. "
                "Write it with * or ^, or leave it out",
            )
        named = isinstance(before, Name) and before.name not in self.unknowns
        if named and ahead[:3] == ["(", "unknown", ")"]:
            name, argument = plain(before), self.pending[-2].text
            raise two_readings(
                token.column, f"{name}*{argument}", f"the formula for {name} in full"
            )
        if isinstance(before, Number) and ahead[:4] == ["÷", "{", "number", "}"]:
            whole, part = plain(before), plain(self.factor())
            raise two_readings(token.column, f"{whole}*{part}", f"({whole} + {part})")
        self.implicit |= token.kind != "variable"

    def check_operand(self, operator: Node, operand: Node, starred: bool) -> None:
        """Refuses an operator whose reach is unclear."""
        column, enclosed = operand.column, id(operand) in self.enclosed
        if isinstance(operand, Power) and not enclosed:
            inner = Power(self.apply(operator, operand.base), operand.exponent)
            raise two_readings(column, plain(self.apply(operator, operand)), plain(inner))
        if self.adjacent() or (self.next.kind == "*" and (starred or not enclosed)):
            self.accept("*")
            after = self.factor()
            near = Product((self.apply(operator, operand), after))
            far = self.apply(operator, Product((operand, after)))
            raise two_readings(column, plain(near), plain(far))

    def factor(self) -> Node:
        start = self.next
        node = self.atom()
        variables = ""
        while mark := self.accept("suffix", "'", "."):
            if mark.kind == ".":
                self.expect("diff", "an operator")
                closer = derivatives.CLOSERS[self.expect("(").kind]
                variables += derivatives.listed(self)
                self.expect(closer)
                continue
            variables += mark.text if mark.kind == "suffix" else "x"
            if mark.kind == "'":
                self.prime = mark.column
            constant = start.kind in ("parameter", "number", "constant")
            if constant and (mark.kind == "'" or self.adjacent()):
                name = f"{start.text:.40}"
                raise Unreadable(mark.column, f"{name} is a constant, so its derivative is zero")
        if variables:
            node = derivative(node, variables, start.column)
            if start.kind == "unknown" and not self.next.gap and self.ahead(2) != ["[", "number"]:
                node = self.evaluated(node, start)
            else:
                self.skip_variables(start)
        if self.ahead(2) == ["^", "*"] or self.ahead(4) == ["^", "{", "*", "}"]:
            del self.pending[-2 if self.ahead(2)[1] == "*" else -4 :]
            node = Call("conj", node, column=start.column)
        return self.power(node, start) if self.accept("^") else node

    def power(self, base: Node, start: Token) -> Node:
        if self.ahead(5) == ["{", "(", "number", ")", "}"]:
            count = self.pending[-3].text
            raise two_readings(
                start.column, f"{plain(base)}^{count}", f"{plain(base)}_{{{count}x}}"
            )
        negative, first = self.signs(), self.next
        exponent = self.atom()
        if start.kind == "euler" and isinstance(exponent, Number):
            raise Unreadable(start.column, f"{start.text!r} has no value. Give it one, or use exp")
        exponent = Negative(exponent, column=first.column) if negative else exponent
        node = Power(base, exponent, column=start.column)
        if mark := self.accept("suffix", "'"):
            letters = mark.text if mark.kind == "suffix" else "x"
            inner = Power(derivative(base, letters), exponent)
            raise two_readings(mark.column, plain(derivative(node, letters)), plain(inner))
        if mark := self.accept("^"):
            top = self.atom()
            tower = Power(base, Power(exponent, top))
            raise two_readings(mark.column, plain(Power(node, top)), plain(tower))
        if first.kind in NAMES and self.adjacent() and (start.kind == "euler" or not self.next.gap):
            after = self.factor()
            far = Power(base, Product((exponent, after)))
            raise two_readings(first.column, plain(Product((node, after))), plain(far))
        return Call("exp", exponent, column=start.column) if start.kind == "euler" else node


def _product(factors: list[Node]) -> Node:
    return Product(tuple(factors), column=factors[0].column)
