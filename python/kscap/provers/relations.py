"""Single covering relations and the cones of a loop, with what is not given found by search."""

from collections.abc import Mapping, Sequence

from kscap.errors import BadInput
from kscap.search.cone_forms import find_cones
from kscap.search.windows import find_window
from kscap.trusted.arithmetic.exact import Exact
from kscap.trusted.coverings.cones import ConeCondition
from kscap.trusted.coverings.covering import Covering, check_compatible
from kscap.trusted.coverings.graph import Graph
from kscap.trusted.coverings.hsets import Cones, HSet
from kscap.trusted.coverings.plan import Budget, Timing, arrows_of_loop
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings


def prove_covering(
    equation: Equation,
    source: HSet,
    target: HSet,
    window: Timing | Exact | None = None,
    *,
    settings: Settings | None = None,
    budget: Budget | None = None,
) -> Covering:
    """Proves that `source` covers `target`, or raises `NotProved`.

    The map goes to the crossing of the target's section in `window`: by default the first at which
    the image meets the target. If the target has no section, `window` is an exact time. For an
    equation with t, that is a multiple of its period: by default the first at which the two meet.
    """
    check_compatible(equation, source, target)
    if window is None:
        window = find_window(equation, source, target)
    return Covering(equation, source, target, window, settings=settings, budget=budget)


def prove_cones(
    loop: Sequence[Covering],
    cones: Mapping[str, Cones] | None = None,
    *,
    settings: Settings | None = None,
    budget: Budget | None = None,
) -> list[ConeCondition]:
    """Proves the cone condition on each relation of a closed loop, or raises `NotProved`.

    `cones` gives each set's cones by name. By default they are chosen by search.
    """
    if not isinstance(loop, list | tuple) or not all(isinstance(one, Covering) for one in loop):
        raise BadInput("the loop must be a list of results of prove_covering")
    graph, names = Graph(loop), [relation.source.name for relation in loop]
    if [relation.arrow for relation in loop] != arrows_of_loop(names) or len(graph.hsets) < len(
        loop
    ):
        raise BadInput("the relations must form a loop, in order, that passes each set once")
    if cones is None:
        windows = {relation.arrow: relation.window for relation in loop}
        cones = find_cones(graph.equation, [relation.source for relation in loop], windows)
    check_cones_given(cones, names)
    return [
        ConeCondition(
            one, cones[one.source.name], cones[one.target.name], settings=settings, budget=budget
        )
        for one in loop
    ]


def check_cones_given(cones: Mapping[str, Cones], names: Sequence[str]) -> None:
    """Raises `BadInput` unless every named set has cones."""
    for name in names:
        if not (isinstance(cones, Mapping) and isinstance(cones.get(name), Cones)):
            raise BadInput(f"the cones must be a dictionary with a Cones for {name}")
