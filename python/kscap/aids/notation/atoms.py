"""The parts of an expression that bind tightest: numbers, names, brackets, fractions and calls."""

from abc import ABC, abstractmethod
from fractions import Fraction

from kscap.aids.notation import derivatives
from kscap.aids.notation.cursor import Cursor
from kscap.aids.notation.derivatives import CLOSERS
from kscap.aids.notation.operators import HOLE, Applier, derivative
from kscap.aids.notation.tokens import Token, Unreadable, two_readings
from kscap.trusted.arithmetic.exact import exact
from kscap.trusted.syntax.tree import (
    Applied,
    Call,
    Constant,
    Name,
    Node,
    Number,
    Power,
    Product,
    Range,
    Sum,
    children,
    plain,
    walk,
)

NAMES = ("unknown", "defined", "parameter", "variable", "constant", "euler")
OPENS_FACTOR = {*NAMES, *"([{÷√˙¯∂∇", "number", "read", "function", "diff", "partial", "laplacian"}


class Atoms(Cursor, ABC):
    def __init__(self, role: str) -> None:
        super().__init__()
        self.role = role
        self.apply = Applier()
        self.enclosed: dict[int, Node] = {}  # the nodes that stood in brackets, by identity
        self.unknowns: set[str] = set()
        self.variables: set[str] = set()
        self.in_bars = False
        self.implicit = False  # whether a product had no sign
        self.prime = 0  # the column of a prime in this statement

    @abstractmethod
    def sum(self, in_bars: bool = False) -> Node: ...

    @abstractmethod
    def product(self) -> Node: ...

    @abstractmethod
    def factor(self) -> Node: ...

    @abstractmethod
    def adjacent(self) -> bool: ...

    def atom(self) -> Node:
        if self.next.kind not in OPENS_FACTOR and self.next.kind != "|":
            raise self.expected("a number, a name or '('")
        token = self.pending.pop()
        kind, text, column, _ = token
        match kind:
            case "number":
                name = f"the number at column {column} of {self.role}"
                return Number(exact(text, name), column=column)
            case "read":
                return self.enclosed[int(text)]
            case "constant":
                return Constant(text, column=column)
            case "unknown":
                return self.unknown(token)
            case "parameter" | "defined" | "variable" | "euler":
                if kind == "variable":
                    self.variables.add(text)
                return Name(text, column=column)
            case "(" | "[" | "{":
                return self.bracket(token)
            case "|":
                if self.next.kind == "|":
                    raise Unreadable(column, "norms are not supported. The modulus is |u|")
                inside = self.sum(in_bars=True)
                self.expect("|", "an operator or '|'")
                return Call("abs", inside, column=column)
            case "partial":
                return derivative(HOLE, text, column)
            case "laplacian":
                return Call("lap", HOLE, column=column)
            case "∇":
                count = self.integer("2 or 4") if self.accept("^") else 1
                if count % 2:
                    raise Unreadable(column, "∇ is supported in even powers only. Write ∂_x")
                return Power(
                    Call("lap", HOLE, column=column), Number(Fraction(count, 2)), column=column
                )
            case "÷":
                return self.fraction(column)
            case "diff":
                closer = CLOSERS[self.pending.pop().kind]
                operand = self.sum()
                self.expect(",", "',' and a variable")
                variables = derivatives.listed(self)
                self.expect(closer)
                return derivative(operand, variables, column)
            case "function":
                return self.call(token)
        with self.nested():
            return self.prefixed(token)

    def prefixed(self, token: Token) -> Node:
        """What follows ∂, √, a dot or a bar."""
        column = token.column
        if token.kind == "∂":
            order = derivatives.order(self)
            operand = self.factor() if self.adjacent() else HOLE
            self.expect("/", "a variable for ∂, as in ∂_x u or ∂u/∂x")
            return derivative(operand, derivatives.denominator(self, order), column)
        if token.kind == "√" and self.next.kind == "[":
            raise Unreadable(column, "only square roots are supported. Write sqrt(…)")
        bare = self.next.kind not in CLOSERS
        operand = self.atom()
        if token.kind == "˙":
            return derivative(operand, "t", column)
        if token.kind == "√" and bare and self.adjacent() and not self.next.gap:
            inside, after = plain(operand), plain(self.factor())
            raise two_readings(column, f"sqrt({inside})*{after}", f"sqrt({inside}*{after})")
        return Call("sqrt" if token.kind == "√" else "conj", operand, column=column)

    def bracket(self, opener: Token) -> Node:
        inside = self.sum()
        if opener.kind == "[" and self.accept(","):
            inside = Range(inside, self.sum(), column=opener.column)
        self.expect(CLOSERS[opener.kind], f"an operator or {CLOSERS[opener.kind]!r}")
        self.enclosed[id(inside)] = inside
        return inside

    def fraction(self, column: int) -> Node:
        opener = self.expect("{", r"'{' after \frac")
        if not self.accept("∂"):
            above = self.bracket(opener)
            return Product((above,), (self.bracket(self.expect("{")),), column=column)
        order = derivatives.order(self)
        with self.nested():
            operand = HOLE if self.next.kind == "}" else self.product()
        self.expect("}")
        self.expect("{")
        variables = derivatives.denominator(self, order)
        self.expect("}")
        return derivative(operand, variables, column)

    def call(self, token: Token) -> Node:
        name, column = token.text, token.column
        if name == "lap" and self.next.kind not in (*NAMES, *CLOSERS, "number", "÷"):
            return Call(name, HOLE, column=column)  # as in (1 + lap)^2 u
        count = self.integer(f"a whole number as the power of {name}") if self.accept("^") else 1
        if count != 1 and name not in ("sin", "cos"):
            raise two_readings(column, f"{name}(…)^{count}", f"{name}({name}(…))")
        opener = self.accept(*CLOSERS)
        node = Call(name, self.bracket(opener) if opener else self.argument(name), column=column)
        return node if count == 1 else Power(node, Number(Fraction(count)), column=column)

    def argument(self, name: str) -> Node:
        """An argument without brackets: constants, up to the first variable or unknown."""
        column = self.next.column
        if self.next.kind not in (*NAMES, "number", "÷"):
            raise self.expected(f"the argument of {name}, in brackets")
        parts: list[Node] = []
        while not parts or (self.next.kind in (*NAMES, "÷") and self.next.gap != "\n"):
            if parts and (self.next.kind == "unknown" or self.varies(parts[-1])):
                break
            with self.nested():
                parts.append(self.atom())
        node = Product(tuple(parts), column=column) if parts[1:] else parts[0]
        ahead = self.ahead(2)
        ended = ahead[0] == "function" or ahead in (["*", "unknown"], ["*", "function"])
        if ended and name in ("sin", "cos"):
            return node
        if self.adjacent() or ahead[0] in ("*", "/", "^", "suffix", "'"):
            sign = self.accept("*", "/", "^", "suffix", "'")
            if sign and sign.kind in ("suffix", "'"):
                after = "_" + sign.text.replace("'", "x")
            else:
                after = (sign.kind if sign else "*") + plain(self.factor())
            inside = plain(node)
            raise two_readings(column, f"{name}({inside}){after}", f"{name}({inside}{after})")
        return node

    def varies(self, node: Node) -> bool:
        names = (part.name for part in walk(node) if isinstance(part, Name))
        return any(name in self.variables or name in self.unknowns for name in names)

    def skip_variables(self, name: Token) -> bool:
        """Passes over the (x, t) of u(x, t)."""
        if name.kind == "unknown" and self.next.kind in ("(", "["):
            text = " ".join(token.text for token in self.pending[-2:-9:-1])
            for usual in ("x", "x , t", "t , x", "x , y", "x , y , t", "t , x , y"):
                if text.startswith(f"{usual} {CLOSERS[self.next.kind]}"):
                    del self.pending[-len(usual.split()) - 2 :]
                    return True
        return False

    def unknown(self, token: Token) -> Node:
        self.unknowns.add(token.text)
        return self.evaluated(Name(token.text, column=token.column), token)

    def evaluated(self, name: Node, token: Token) -> Node:
        """Brackets after an unknown or its derivative are arguments, given a comma or a variable.

        Otherwise they are a factor. That is then put back as one token, so as to be read only once.
        """
        if self.skip_variables(token) or self.next.kind not in ("(", "[") or self.next.gap == "\n":
            return name
        opener = self.pending.pop()
        parts = [self.sum()]
        while self.accept(","):
            parts.append(self.sum())
        self.expect(CLOSERS[opener.kind], f"an operator or {CLOSERS[opener.kind]!r}")
        if parts[1:] or self.has_bare_variable(parts[0]):
            if not isinstance(name, Name):
                raise Unreadable(opener.column, "a derivative can be taken only at x itself")
            return Applied(token.text, tuple(parts), column=token.column)
        inside = parts[0]
        if not isinstance(inside, Sum) and not self.varies(inside):
            value = f"the value {plain(name)}({plain(inside)}, t)"
            raise two_readings(opener.column, f"{plain(name)}*({plain(inside)})", value)
        self.enclosed[id(inside)] = inside
        self.pending.append(Token("read", str(id(inside)), opener.column, opener.gap))
        return name

    def has_bare_variable(self, node: Node) -> bool:
        if isinstance(node, Name):
            return node.name in self.variables
        inner = () if isinstance(node, Call | Applied) else children(node)
        return any(map(self.has_bare_variable, inner))
