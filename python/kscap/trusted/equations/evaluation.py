"""Multiplies out a syntax tree in exact arithmetic. Nothing is evaluated as code."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, count, pairwise

from kscap.errors import BadInput
from kscap.limits import MAX_COEFFICIENT_BITS, MAX_DEGREE, MAX_NESTING
from kscap.trusted.arithmetic.exact import exact
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations import calculus
from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.numbers import ONE, PI, UNIT, ZERO, Number, Range, number, ranging
from kscap.trusted.equations.polynomial import Factor, Monomial, Polynomial, constant
from kscap.trusted.equations.terms import TIME
from kscap.trusted.syntax import tree
from kscap.trusted.syntax.names import canonical
from kscap.trusted.syntax.reading import parse_expression

PRINTED = ("pi", "i", "y", "sin", "cos", "exp", "sqrt", "conj")
"""Words that have their own meaning in a canonical text, so that no range can keep them."""

Point = tuple[tuple[Number, Number, Number], ...]
"""Where an unknown is taken: each argument as the (a, b, c) of a + b·x + c·y."""

_VARIABLES = {name: Monomial((Factor(0, -1 - axis),)) for axis, name in enumerate("xyt")}
_CALL = 30  # the operations that a function of a constant counts as
_PLANE = "y needs two dimensions: give a boundary and two lengths, such as pi, pi"
_CLASS = "only polynomials in the unknowns, their derivatives, and sin and cos of x and t are"


def listed(value: object) -> list[object]:
    """The entries of a pair, or the parts of text between its commas outside brackets."""
    if not isinstance(value, str):
        return list(value) if isinstance(value, list | tuple) else [value]
    text = value.strip()
    depths = list(accumulate((c in "([{") - (c in ")]}") for c in text))
    if text[:1] + text[-1:] == "()" and min(depths[:-1]) > 0 and "," in text:
        text, depths = text[1:-1], [depth - 1 for depth in depths[1:-1]]
    cuts = [at for at, c in enumerate(text) if c == "," and not depths[at]]
    return [text[a + 1 : b] for a, b in pairwise([-1, *cuts, len(text)])] if cuts else [value]


def node_of(value: object, role: str, names: Collection[str] = ()) -> tree.Node:
    """The tree of an exact number, an expression, a pair of them, "LO:HI", or an interval."""
    if isinstance(value, tree.Node):
        return value
    if isinstance(value, Interval) and not value.shape:
        value = calculus.short((Fraction(value.lower), Fraction(value.upper)))
    if isinstance(value, str) and ":" in value:
        value = tuple(value.split(":"))
    if isinstance(value, tuple):
        if len(value) not in (1, 2):
            raise BadInput(f"{role} must be one number, or a range LO:HI")
        return tree.Range(node_of(value[0], role, names), node_of(value[-1], role, names))
    try:
        return tree.Number(exact(value, role))  # type: ignore[arg-type]
    except BadInput:
        if not (isinstance(value, str | Number) or type(value).__module__.startswith("sympy.")):
            raise
    return parse_expression(str(value) if isinstance(value, Number) else value, names, role)


class Evaluator:
    """Gives trees their values. `names` holds the parameters, as numbers or as trees.

    Only the `abbreviations` among them may stand for functions.

    With `independent`, every operation takes the ranges of its operands to be unrelated.
    `points` gathers where unknowns were taken, and `here` is the point itself.
    """

    def __init__(
        self,
        unknowns: Sequence[str],
        names: Mapping[str, tree.Node | Number],
        independent: bool = False,
        dimension: int = 1,
        abbreviations: Collection[str] = (),
    ) -> None:
        self.dimension, self.abbreviations = dimension, abbreviations
        self.here: Point = ((ZERO, ONE, ZERO), (ZERO, ZERO, ONE))[:dimension]
        self.unknowns, self.names, self.independent = unknowns, dict(names), independent
        self.points: set[Point] = set()
        self.budget = algebra.Budget()
        self._serial = count()
        self._known: dict[object, Polynomial] = {}
        self._pending: list[str] = []
        self._in_argument = False
        self._column = 0

    def polynomial(self, node: tree.Node, role: str) -> Polynomial:
        """The value of a tree, which an error calls `role`."""
        try:
            return self._value(node)
        except BadInput as error:
            place = f"at column {self._column} of" if self._column else "in"
            raise BadInput(f"{place} {role}: {error}") from None

    def constant(self, value: object, role: str) -> Number:
        """The value of anything that `node_of` takes."""
        return _number(self.polynomial(node_of(value, role, self.names), role), role)

    def multiply(self, left: Polynomial, right: Polynomial) -> Polynomial:
        return self.settled(algebra.product(left, right, self.budget))

    def settled(self, value: Polynomial) -> Polynomial:
        """The result of one operation, checked against the limits."""
        self.budget.spend(algebra.size(value))
        if self.independent:
            value = algebra.mapped(value, lambda c: self._range(c.bounds()) if c.ranges() else c)
        for monomial, coefficient in value.items():
            if len(monomial.factors) > MAX_DEGREE:
                raise BadInput(f"the degree in u exceeds the limit, {MAX_DEGREE}")
            if max(map(_bits, coefficient.terms)) > 2 * MAX_COEFFICIENT_BITS:
                raise BadInput("a coefficient has too many digits")
        return value

    def _value(self, node: tree.Node) -> Polynomial:
        self._column = node.column
        return self.settled(self._unsettled(node))

    def _unsettled(self, node: tree.Node) -> Polynomial:
        match node:
            case tree.Number(value):
                return constant(number(value))
            case tree.Constant(name):
                return constant(PI if name == "pi" else UNIT)
            case tree.Name(name):
                return self._name(name)
            case tree.Range():
                return constant(self._between(node))
            case tree.Sum(terms):
                return algebra.added(*map(self._value, terms))
            case tree.Negative(operand):
                return algebra.scaled(self._value(operand), -1)
            case tree.Product(factors, divisors):
                result = self._value(factors[0])
                for factor in factors[1:]:
                    result = self.multiply(result, self._value(factor))
                for divisor in divisors:
                    result = self.multiply(result, _inverse(self._value(divisor)))
                return result
            case tree.Power(base, exponent):
                return self._power(base, _number(self._value(exponent), "an exponent").rational)
            case tree.Call(function, argument):
                return self._call(function, argument)
            case tree.Derivative(tree.Name("L"), "x" | "y" as axis) if (
                self.dimension > 1 and "L" not in (*self.unknowns, *self.abbreviations)
            ):
                return self._name("L" + axis)
            case tree.Derivative(operand, variables):
                return self._differentiated(self._value(operand), variables)
        assert isinstance(node, tree.Applied)
        return self._applied(node)

    def _applied(self, node: tree.Applied) -> Polynomial:
        place, others = node.arguments[: self.dimension], node.arguments[self.dimension :]
        if len(place) < self.dimension or others not in ((), (tree.Name("t"),)):
            if self.dimension == 1 and tree.Name("y") in tree.walk(node):
                raise BadInput(_PLANE)
            form = "u(x, y, t)" if self.dimension > 1 else "u(x, t)"
            raise BadInput(f"{tree.plain(node):.80} is not supported: the form is {form}")
        arguments = [self._affine(argument, node.name) for argument in place]
        if any(argument[3] for argument in arguments) or node.name not in self.unknowns:
            raise BadInput(f"{tree.plain(node):.80} is not supported")
        self.points.add(tuple(argument[:3] for argument in arguments))
        return algebra.function(2 * self.unknowns.index(node.name))

    def _name(self, name: str) -> Polynomial:
        if name in self.unknowns:
            self.points.add(self.here)
            return algebra.function(2 * self.unknowns.index(name))
        if name not in self.names:
            if name == "y" and self.dimension == 1:
                raise BadInput(_PLANE)
            if name in _VARIABLES and self._in_argument:
                return {_VARIABLES[name]: ONE}
            advice = "the lengths of a rectangle are Lx and Ly" if name == "L" else _CLASS
            raise BadInput(f"{name!r:.40} is not supported: {advice}")
        if name in self._known:
            return self._known[name]
        value = self.names[name]
        if not isinstance(value, Number):
            if name in self._pending or len(self._pending) > MAX_NESTING // 8:
                raise BadInput(f"{name!r:.40} is defined through itself, or through many names")
            self._pending.append(name)
            alone = sum(canonical(other) == canonical(name) for other in self.names) == 1
            if isinstance(value, tree.Range) and alone and canonical(name) not in PRINTED:
                value = self._between(value, canonical(name))
            elif name in self.abbreviations:
                outside, self._in_argument = self._in_argument, False
                found = self._known[name] = self._value(value)
                self._in_argument = outside
                self._pending.pop()
                return found
            else:
                value = _number(self._value(value), f"the parameter {name!r:.40}")
            self.names[self._pending.pop()] = value
        return constant(value)

    def _range(self, ends: Range, name: str = "") -> Number:
        return ranging(name or f"range {next(self._serial)}", ends)

    def _between(self, node: tree.Range, name: str = "") -> Number:
        first, last = (_number(self._value(end), "a range's end") for end in tree.children(node))
        low, high = first.bounds(), last.bounds()
        if first == last and not first.ranges():
            return first
        if low[0] > high[0] or low[1] > high[1]:
            raise BadInput("the range runs backwards")
        if any(atom.kind != "range" for end in (first, last) for atom in end.atoms()):
            return self._range(calculus.short((low[0], high[1])), name)
        return self._range((low[0], high[1]), name)

    def _power(self, node: tree.Node, exponent: Fraction | None) -> Polynomial:
        wanted = "expected a whole number as the exponent, below 1000"
        if exponent is None or exponent.denominator > 2 or abs(exponent) >= 1000:
            raise BadInput(wanted)
        if isinstance(node, tree.Call) and node.function == "abs" and exponent % 2 == 0:
            inside = self._value(node.argument)
            base, exponent = self.multiply(inside, self._conjugate(inside)), exponent / 2
        else:
            base = self._value(node)
        if exponent.denominator == 2:
            if base.keys() - {Monomial()}:
                raise BadInput(wanted)
            base = self._function("sqrt", _number(base, "a root"))
        base, result = _inverse(base) if exponent < 0 else base, constant(ONE)
        for _ in range(abs(exponent.numerator)):
            result = self.multiply(result, base)
        return result

    def _call(self, name: str, node: tree.Node) -> Polynomial:
        if name in ("sin", "cos", "exp"):
            return self._function(name, *self._affine(node, name))
        if name not in ("lap", "sqrt", "conj", "re", "im"):
            advice = "only its even powers are, as in |u|^2" if name == "abs" else _CLASS
            raise BadInput(f"{name!r:.40} is not supported: {advice}")
        value = self._value(node)
        if name == "lap":
            seconds = ("xx", "yy")[: self.dimension]
            return algebra.added(*(self._differentiated(value, second) for second in seconds))
        if name == "sqrt":
            return self._function(name, _number(value, "the argument of sqrt"))
        if name == "conj":
            return self._conjugate(value)
        half = algebra.scaled(value, (ONE if name == "re" else -UNIT) / 2)
        return algebra.added(half, self._conjugate(half))

    def _function(self, name: str, *arguments: Number) -> Polynomial:
        """A root or a wave. Each is computed, and counts against the budget, only once."""
        if (key := (name, *arguments)) not in self._known:
            self.budget.spend(_CALL)
            root = constant(calculus.sqrt(*arguments)) if name == "sqrt" else None
            self._known[key] = self._wave(name, *arguments) if root is None else root
        return self._known[key]

    def _conjugate(self, value: Polynomial) -> Polynomial:
        if any(factor.function < 0 for monomial in value for factor in monomial.factors):
            raise BadInput("x and t can only be multiplied by constants")
        return algebra.conjugate(value)

    def _affine(self, node: tree.Node, name: str) -> tuple[Number, Number, Number, Number]:
        """The constants of an argument a + b·x + c·y + d·t."""
        outside, self._in_argument = self._in_argument, True
        terms = dict(self._value(node))
        self._in_argument = outside
        a, b, c, d = (terms.pop(monomial, ZERO) for monomial in (Monomial(), *_VARIABLES.values()))
        if terms:
            raise BadInput(
                f"{name!r:.40} is not supported with this argument: the form is {name}(k*x), "
                "with perhaps a phase or a multiple of t added"
            )
        return a, b, c, d

    def _wave(self, name: str, phase: Number, *rates: Number) -> Polynomial:
        """A function of the phase plus these multiples of x, y and t, by Euler's formula."""
        turn = ONE if name == "exp" else UNIT
        if name != "exp" and phase.imag:
            raise BadInput(f"{name} needs a real argument")
        result = constant(calculus.exp(phase * turn))
        for axis, rate in ((axis, rate * turn) for axis, rate in enumerate(rates) if rate):
            if rate.real:
                raise BadInput(f"{name!r} is not supported where it grows with x or t: {_CLASS}")
            parts = (algebra.oriented(rate.imag, sine) for sine in (False, True))
            circle = algebra.collect(
                (Monomial().with_wave(axis, wave), (UNIT if wave.sine else ONE) * weight)
                for wave, weight in parts
            )
            result = algebra.product(result, circle, self.budget)
        if name == "exp":
            return result
        return algebra.mapped(result, lambda value: value.real if name == "cos" else value.imag)

    def _differentiated(self, operand: Polynomial, variables: str) -> Polynomial:
        factors = [factor for monomial in operand for factor in monomial.factors]
        if "y" in variables and self.dimension == 1:
            raise BadInput(_PLANE)
        if variables == "t" and factors and operand == algebra.function(factors[0].function):
            return algebra.function(factors[0].function, TIME)
        if "t" in variables or any(min(factor[:2]) < 0 for factor in factors):
            raise BadInput("the only derivative in time that is supported is u_t")
        for variable in variables:
            counts = variable == "x", variable == "y"
            operand = self.settled(algebra.differentiated(operand, counts, self.budget))
        return operand


def _number(value: Polynomial, role: str) -> Number:
    if value.keys() - {Monomial()}:
        raise BadInput(f"{role} must not depend on the unknowns, x or t")
    return value.get(Monomial(), ZERO)


def _inverse(divisor: Polynomial) -> Polynomial:
    return constant(_number(divisor, "a divisor").inverse())


def _bits(term: tuple[Sequence[tuple[object, int]], Fraction]) -> int:
    """The binary digits of a term's weight, and some for each power of a symbol."""
    powers, weight = term
    digits = max(weight.numerator.bit_length(), weight.denominator.bit_length())
    return digits + 16 * sum(abs(exponent) for _, exponent in powers)
