"""From the text and the options of an equation to its system and its space."""

from collections.abc import Collection, Mapping, Sequence

from kscap.errors import BadInput
from kscap.limits import MAX_UNKNOWNS
from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.calculus import sign
from kscap.trusted.equations.construction import space_of, table
from kscap.trusted.equations.evaluation import PRINTED, Evaluator, listed, node_of
from kscap.trusted.equations.means import with_means
from kscap.trusted.equations.numbers import PI, ZERO, number
from kscap.trusted.equations.polynomial import Factor, Monomial, Polynomial
from kscap.trusted.equations.relations import read_symmetries
from kscap.trusted.equations.system import System
from kscap.trusted.equations.terms import TIME, monomial_text
from kscap.trusted.spaces.matrices import Matrix
from kscap.trusted.spaces.space import LENGTH_NAMES, Space
from kscap.trusted.syntax import tree
from kscap.trusted.syntax.names import canonical, is_word
from kscap.trusted.syntax.reading import Statement, parse_system


def read(
    source: object,
    boundary: str,
    *,
    parameters: object = None,
    length: object = None,
    symmetries: object = (),
    means: object = None,
    carry: str | None = None,
    complex_unknowns: object = (),
    variables: Matrix | None = None,
    on_basis: bool = False,
) -> tuple[System, Space]:
    """What `Equation.parse` says. `variables` is a change of variables from a record."""
    given = {str(key): value for key, value in table(parameters, "the parameters").items()}
    lengths = [] if length is None else listed(length)
    if length is not None and len(lengths) not in (1, 2):
        raise BadInput('give one length, or two for a rectangle; a range is written "LO:HI"')
    spelled = {"L", *LENGTH_NAMES[len(lengths) - 1]} if lengths else set()
    unknowns, statements = parse_system(source, {*given, *spelled})
    defined, equations = _definitions(statements, given, unknowns)
    known = {*given, *defined}
    names = defined | {
        key: node_of(value, f"entry {key!r:.40} of the parameters", known)
        for key, value in given.items()
    }
    if not lengths:
        plane = not on_basis and _has_y(statements, {*known, *unknowns})
        pi = tree.Constant("pi")
        lengths = [tree.Sum((pi, pi)) if boundary == "periodic" else pi] * (1 + plane)
    extents = {
        name: node_of(one, "the length", known)
        for name, one in zip(LENGTH_NAMES[len(lengths) - 1], lengths, strict=True)
    }
    fixed = {
        name: node_of(value, f"the mean of {name!s:.40}", {*known, "L", *extents})
        for name, value in table(means, "the means").items()
    }
    roots = [*extents.values(), *fixed.values(), *names.values()]
    roots += [side for statement in equations for side in statement[:2]]
    used = {node.name for node in tree.walk(*roots) if isinstance(node, tree.Name)}
    for name in known - used:
        raise BadInput(f"the equation has no parameter {name!r:.40}")

    functions = (*unknowns, *sorted(used - {*known, *spelled, *unknowns, *extents, *"Lxyt"}))
    if len(lengths) > 1 and "y" in (*known, *functions):
        raise BadInput("on a rectangle y is a variable, so it can name nothing else")

    scope = Evaluator(functions, extents | names, dimension=len(lengths), abbreviations=defined)
    domain = tuple(
        scope.constant(node if name in (*names, *unknowns) else tree.Name(name), "the length")
        for name, node in extents.items()
    )
    if len(set(domain)) == 1:
        scope.names.setdefault("L", domain[0])
    system = _system(equations, scope, unknowns)
    values = {name: scope.constant(node, f"the mean of {name}") for name, node in fixed.items()}
    uses = system.uses(*domain, *values.values())
    kept = [canonical(name) for name in [*([] if carry is None else [str(carry)]), *defined]]
    if carry is not None and kept[0] not in {atom.name for atom in uses}:
        raise BadInput(f"{carry!r:.40} cannot be carried: it is not a parameter with a range")
    plain = (
        boundary != "periodic"
        and domain == (PI,)
        and not (symmetries or values or complex_unknowns)
    )
    if (
        uses
        and plain
        and system.released
        and all(atom.inline or (uses[atom] == 1 and atom.name not in kept) for atom in uses)
    ):
        apart = Evaluator(unknowns, extents | names, independent=True, abbreviations=defined)
        system = _system(equations, apart, unknowns)
    system, tidy = system.tidied(domain, {*functions, *map(canonical, known)})
    named = [a for a in system.uses(*tidy, *values.values()) if not a.inline]
    named.sort(key=lambda a: ([*kept, a.name].index(a.name), a.ends[0] - a.ends[1], a.name))
    system = system._replace(named=tuple(named))

    space = space_of(system, boundary, tidy, variables, _listed(complex_unknowns, unknowns))
    for name in set(functions) & set(PRINTED) - {"y", "" if any(space.is_complex) else "i"}:
        raise BadInput(f"{name} has its own meaning here, so give that unknown another name")
    printed = [*functions, *(atom.name for atom in named)]
    for name in (name for name in printed if not is_word(name) or printed.count(name) > 1):
        raise BadInput(f"the name {name!r:.40} would be misread in a statement, so choose another")
    if symmetries:
        space = space.restricted(read_symmetries(symmetries, system, space, scope, domain))
    return system, with_means(system, space, values) if values else space


def _definitions(
    statements: Sequence[Statement], given: Mapping[str, object], unknowns: Sequence[str]
) -> tuple[dict[str, tree.Node], list[Statement]]:
    """The statements such as a = [1, 2] or mu = u^3 - u_xx, and all the others."""
    found, others = dict[str, tree.Node](), []
    if not any(statement.evolves for statement in statements):
        raise BadInput("the equation needs u_t, with a coefficient that cannot be zero")
    for statement in statements:
        left, right, evolves = statement
        named = isinstance(left, tree.Name) and left.name not in (*unknowns, "x", "t")
        if evolves or not (isinstance(left, tree.Name) and named) or _under_derivative(left, right):
            others.append(statement)
        elif left.name in found or left.name in given:
            raise BadInput(f"{left.name!r:.40} is given two values")
        else:
            found[left.name] = right
    return found, others


def _under_derivative(name: tree.Name, side: tree.Node) -> bool:
    return any(
        name in tree.walk(node) for node in tree.walk(side) if tree.variables_of(node) is not None
    )


def _has_y(statements: Sequence[Statement], names: Collection[str]) -> bool:
    nodes = list(tree.walk(*(side for statement in statements for side in statement[:2])))
    across = any("y" in (tree.variables_of(node) or "") for node in nodes)
    return across or ("y" not in names and tree.Name("y") in nodes)


def _listed(names: object, unknowns: Sequence[str]) -> list[bool]:
    """Whether each unknown is among one name or a list of names."""
    given = {canonical(str(one)) for one in (names if isinstance(names, list | tuple) else [names])}
    for name in given - set(unknowns):
        raise BadInput(f"{name!r:.40} cannot be complex: it is not an unknown")
    return [name in given for name in unknowns]


def _system(statements: Sequence[Statement], scope: Evaluator, unknowns: tuple[str, ...]) -> System:
    """Solves each statement for its one derivative in time, or finds the function it defines."""
    functions, sides = tuple(scope.unknowns), dict[int, Polynomial]()
    for kind, names in ("unknowns", unknowns), ("auxiliary functions", functions[len(unknowns) :]):
        if len(names) > MAX_UNKNOWNS:
            raise BadInput(f"the system has {len(names)} {kind}; the limit is {MAX_UNKNOWNS}")
    for name in (scope.names.keys() - {"L"}) & set(unknowns):
        raise BadInput(f"{name} is an unknown, and is also given a value")
    for left, right, evolves in statements:
        terms = dict(scope.polynomial(tree.Sum((right, tree.Negative(left))), "the equation"))
        if scope.points - {scope.here}:
            raise BadInput("an equation can take its unknowns only at x itself")
        rates = [m for m in terms if any(order == TIME for order, *_ in m.factors)]
        if not (evolves or rates):  # an aid may have said that it does not evolve
            own = {
                m: c for m, c in terms.items() for f in m.factors if f.function >= 2 * len(unknowns)
            }
            present = {f.function // 2 for m in own for f in m.factors} - set(range(len(unknowns)))
            if len(present) != 1 or present & sides.keys():
                raise BadInput(
                    f"{tree.plain(left):.40} = {tree.plain(right):.40} has no derivative in time, "
                    "so it must define one new auxiliary function by the unknowns, as "
                    "-lap(psi) = w does"
                )
            top = max(own, key=lambda monomial: monomial.factors)
            wanted = 1 if top.factors[-1].order % 4 else -1
            # The text of a range absorbs its sign, so only its values can choose the form.
            lead = number(own[top].real.bounds()[1]) if own[top].ranges() else own[top]
            sides[present.pop()] = algebra.scaled(terms, (sign(lead) or 1) * wanted)
            continue
        for monomial in rates:
            if not monomial.linear:
                name = monomial_text(monomial, functions)
                raise BadInput(f"the term {name} multiplies u_t by a function")
        if len(rates) > 1:
            raise BadInput("each equation must have the derivative in time of just one unknown")
        index = rates[0].factors[0].function if rates else 0
        try:
            factor = -terms.pop(Monomial((Factor(TIME, index),)), ZERO).inverse()
        except BadInput:
            message = f"the equation needs {unknowns[0]}_t, with a coefficient that cannot be zero"
            raise BadInput(message) from None
        if index // 2 >= len(unknowns):
            raise BadInput(f"{functions[index // 2]} is auxiliary, so it has no derivative in time")
        if index // 2 in sides:
            raise BadInput(f"there are two equations for {unknowns[index // 2]}_t")
        side = scope.multiply(terms, scope.settled(algebra.constant(factor)))
        sides[index // 2] = algebra.conjugate(side) if index % 2 else side
    for index in set(range(len(functions))) - sides.keys():
        raise BadInput(
            f"there is no equation for {functions[index]}{'_t' * (index < len(unknowns))}"
        )
    ordered = tuple(side for _, side in sorted(sides.items()))
    return System(unknowns, ordered, auxiliary=functions[len(unknowns) :])
