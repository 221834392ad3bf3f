"""Reads symmetries from relations such as u(pi - x) = -u."""

from collections.abc import Sequence
from fractions import Fraction

from kscap.errors import BadInput, Inconsistency
from kscap.limits import MAX_SYMMETRIES
from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.calculus import ratio_of
from kscap.trusted.equations.evaluation import Evaluator, Point
from kscap.trusted.equations.invariance import check_symmetry
from kscap.trusted.equations.numbers import ONE, Number
from kscap.trusted.equations.polynomial import Polynomial
from kscap.trusted.equations.system import Lengths, System
from kscap.trusted.frozen import freeze
from kscap.trusted.spaces.layout import owners, period_of
from kscap.trusted.spaces.motions import Motion
from kscap.trusted.spaces.space import Space
from kscap.trusted.syntax import tree

_Relations = dict[int, tuple[int, int]]
_FORMS = (
    "a symmetry reads as u(pi - x) = -u, u(x + L/2) = v or u(-x) = conj(u)",
    "a symmetry reads as u(pi - x, y) = -u, u(x + Lx/2, y + Ly/2) = v or u(y, -x) = u",
)


def read_symmetries(
    texts: object, system: System, space: Space, scope: Evaluator, lengths: Lengths
) -> list[Motion]:
    """The motions that the texts spell, each checked. `lengths` are as `scope` has them.

    Texts that move x alike and speak of different unknowns are one symmetry.
    """
    listed = texts if isinstance(texts, list | tuple) else [texts]
    if len(listed) > MAX_SYMMETRIES:
        raise BadInput(f"there are more than {MAX_SYMMETRIES} symmetries")
    found: list[tuple[Motion, _Relations]] = []
    periods = [period_of(space.boundary, length) for length in lengths]
    for text in listed:
        point, relations = _read(text, space, scope, periods)
        alike = [known for at, known in found if at == point and not known.keys() & relations]
        if alike:
            alike[0] |= relations
        else:
            found.append((point, relations))
    return [_completed(point, relations, system, space) for point, relations in found]


def _read(
    text: object, space: Space, scope: Evaluator, periods: Sequence[Number]
) -> tuple[Motion, _Relations]:
    """How one text moves the variables, and what it says of the components."""
    if isinstance(text, str) and text.strip() == "conj" and any(space.is_complex):
        pairs = zip(space.unknowns, space.is_complex, strict=True)
        text = "; ".join(f"{name} = conj({name})" for name, two in pairs if two)
    points, relations = set(), dict[int, tuple[int, int]]()
    for left, right, _ in space.statements(text, scope, "the symmetry"):
        form = _FORMS[space.dimension - 1]
        fault = BadInput(f"{form}, not as {tree.plain(left):.40} = {tree.plain(right):.40}")
        sides = [_side(node, space, scope) for node in (left, right)]
        (at, source), (plain, image) = sorted(sides, key=lambda side: side[0] == {scope.here})
        if len(at) != 1 or plain != {scope.here}:
            raise fault
        points |= at
        for one, other in zip(source, image, strict=True):
            if not one and not other:
                continue
            if len(one) != 1 or len(other) != 1:
                raise fault
            (first, x), (second, y) = *one.items(), *other.items()
            if {x, y} - {ONE, -ONE} or not all(
                m.linear and not m.factors[0].order for m in (first, second)
            ):
                raise fault
            relation = second.factors[0].function, 1 if x == y else -1
            if relations.setdefault(first.factors[0].function, relation) != relation:
                raise BadInput("a symmetry gives one unknown two images")
    if len(points) != 1:
        raise BadInput("the parts of one symmetry must move x in the same way")
    return _motion(points.pop(), periods), relations


def _motion(point: Point, periods: Sequence[Number]) -> Motion:
    swaps, axes = not point[0][1] and len(point) > 1, [(1, Fraction(0))] * 2
    for axis, ((shift, *slopes), period) in enumerate(zip(point, periods, strict=True)):
        slope = slopes.pop(axis ^ swaps)
        if slope not in (ONE, -ONE) or any(slopes):
            moves = "x and y or exchange them, but not scale or shear them"
            moves = moves if point[1:] else "x, but not scale it"
            raise BadInput(f"{_FORMS[len(point) - 1]}: it may shift or reflect {moves}")
        if (fraction := ratio_of(shift, period)) is None:
            raise BadInput(
                f"a symmetry's shift, {shift}, must be a simple fraction of the period {period}"
            )
        axes[axis] = 1 if slope == ONE else -1, fraction % 1
    return Motion(*axes[0], (), *axes[1], swaps)


def _side(
    node: tree.Node, space: Space, scope: Evaluator
) -> tuple[set[Point], tuple[Polynomial, Polynomial]]:
    """Where one side takes the unknowns, and its real and imaginary parts."""
    scope.points = set()
    parts = algebra.split(scope.polynomial(node, "the symmetry"), space.is_complex)
    return scope.points, parts


def _completed(point: Motion, relations: _Relations, system: System, space: Space) -> Motion:
    """The motion that has these relations. An aid proposes the images that they leave open."""
    components = list(range(len(owners(space.is_complex))))
    if len({target for target, _ in relations.values()}) < len(relations):
        raise BadInput("a symmetry gives two unknowns the same image")
    if len(relations) < len(components):
        from kscap.aids.symmetries import completion

        relations = completion(point, dict(relations), freeze(system), space) | relations
    images = tuple(relations[component] for component in components)
    if sorted((target, abs(sign)) for target, sign in images) != [(c, 1) for c in components]:
        raise Inconsistency("the proposed images are no permutation with signs")
    check_symmetry(system, space, motion := point._replace(images=images))
    return motion
