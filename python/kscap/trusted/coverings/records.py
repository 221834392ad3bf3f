"""Plans and budgets as JSON objects. Each `read_x` undoes its `x_record` exactly."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from kscap.errors import BadInput
from kscap.limits import MAX_HSETS, MAX_INTEGRATIONS, MAX_MODES
from kscap.trusted.coverings.hsets import Cones, HSet
from kscap.trusted.coverings.plan import Arrow, Budget, Layout, Plan, Timing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.maps import exact_time
from kscap.trusted.storage.deferred import Named, Records, exhaust
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import read_section, read_tail, section_record, tail_record

Sets = tuple[Mapping[str, HSet], Mapping[Arrow, Timing], Mapping[str, Cones]]

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def budget_record(budget: Budget) -> Record:
    return {"integrations": budget.integrations, "modes": budget.modes}


def read_budget(node: Node) -> Budget:
    integrations = node["integrations"].integer(1, MAX_INTEGRATIONS)
    return Budget(integrations, node["modes"].integer(1, MAX_MODES))


def plan_record(plan: Plan) -> Record:
    return {
        "loops": [list(loop) for loop in plan.layout.loops],
        "chains": [list(chain) for chain in plan.layout.chains],
        **sets_record(plan.hsets, plan.windows, plan.cones),
    }


def sets_record(
    hsets: Mapping[str, HSet], windows: Mapping[Arrow, Timing], cones: Mapping[str, Cones]
) -> Record:
    return {
        "relations": [
            {"source": source, "target": target}
            | ({"window": list(window)} if isinstance(window, tuple) else {"time": str(window)})
            for (source, target), window in windows.items()
        ],
        "hsets": [_hset_record(hset) for hset in hsets.values()],
        "cones": [
            {"name": name, "shape": one.shape.tolist(), "form": one.form.tolist()}
            for name, one in cones.items()
        ],
    }


def read_plan(equation: Equation, node: Node) -> Later[Plan]:
    loops, chains = (
        [[name.text() for name in part.entries(MAX_HSETS)] for part in node[key].entries(2, 2)]
        for key in ("loops", "chains")
    )
    hsets, cones = _named(node["hsets"], _read_hset), _named(node["cones"], _read_cones)
    windows = _read_windows(equation, node["relations"], MAX_HSETS + 2)
    with node.blamed():
        layout = Layout(loops, chains)
    return node.blamed()(lambda: Plan(equation, hsets, layout, windows, cones))


def read_graph(equation: Equation, node: Node) -> tuple[Later[Sets], Later[list[Arrow]]]:
    """The sets of any graph, and its arrows with cones. Reading keeps one byte for an arrow."""
    hsets, cones = _named(node["hsets"], _read_hset), _named(node["cones"], _read_cones)
    relations, most = node["relations"], MAX_HSETS**2
    places, listed = {name: place for place, name in enumerate(hsets)}, bytearray(most)

    def place(arrow: Arrow, known: Mapping[str, object], needs_relation: bool = False) -> int:
        if all(name in places and name in known for name in arrow):
            found = places[arrow[0]] * MAX_HSETS + places[arrow[1]]
            if listed[found] or not needs_relation:
                return found
        raise BadInput(f"{' → '.join(arrow):.80} lacks a set, cones or its relation")

    def coned() -> Iterator[Arrow]:
        pairs = (pair.entries(2, 2) for pair in node["coned"].entries(most))
        return ((source.text(), target.text()) for source, target in pairs)

    def sets() -> Sets:
        exhaust(itertools.chain(hsets.values(), cones.values()))
        return hsets, _read_windows(equation, relations, most), cones

    for arrow, _ in (_read_timing(equation, one) for one in relations.entries(most)):
        if listed[found := place(arrow, hsets)]:
            raise relations.error(f"lists {arrow!r} twice")
        listed[found] = True
    exhaust(place(arrow, cones, needs_relation=True) for arrow in coned())
    return sets, lambda: [*dict.fromkeys(coned())]


def _hset_record(hset: HSet) -> Record:
    section, origin = hset.section, hset.origin
    return {
        "name": hset.name,
        **({"section": section_record(section)} if section else {}),
        **({} if origin is None else {"origin": origin.tolist()}),
        **({"motion": hset.motion.tolist(), "speed": hset.speed.tolist()} if hset.moves else {}),
        "shape": hset.shape.tolist(),
        "radii": hset.radii.tolist(),
        "exits": hset.exits,
        "tail": tail_record(hset.tail),
    }


def _named(node: Node, read: Callable[[Node], Later[_Value]]) -> Mapping[str, _Value]:
    nodes = [one.as_object() for one in node.entries(MAX_HSETS)]
    records = Records(read, nodes)
    return Named(_unique(node, ((one["name"].text(), i) for i, one in enumerate(nodes))), records)


def _read_hset(node: Node) -> Later[HSet]:
    name, tail, centre = node["name"].text(), read_tail(node["tail"]), node.get("origin")
    section = None if centre and not node.get("section") else read_section(node["section"])
    origin = centre.floats(None) if centre else None
    shape, radii = node["shape"].matrix(), node["radii"].floats(None)
    exits = node["exits"].integer(0, MAX_MODES)
    motion, speed = None, [1.0]
    if moving := node.get("motion"):
        motion, speed = moving.matrix(), node["speed"].floats(None).tolist()

    @node.blamed()
    def build() -> HSet:
        where: dict[str, Any] = {"origin": origin, "motion": motion and motion(), "speed": speed}
        return HSet(name, section() if section else None, shape(), radii, exits, tail, **where)

    return build


def _read_cones(node: Node) -> Later[Cones]:
    shape, form = node["shape"].matrix(), node["form"].floats(None)
    return node.blamed()(lambda: Cones(shape(), form))


def _read_windows(equation: Equation, node: Node, most: int) -> dict[Arrow, Timing]:
    return _unique(node, (_read_timing(equation, one) for one in node.entries(most)))


def _read_timing(equation: Equation, node: Node) -> tuple[Arrow, Timing]:
    arrow = node["source"].text(), node["target"].text()
    if time := node.get("time"):
        text = time.text()
        with time.blamed():
            return arrow, exact_time(equation, text, "the time")
    opens, closes = node["window"].floats(2).tolist()
    return arrow, (opens, closes)


def _unique(node: Node, entries: Iterable[tuple[_Key, _Value]]) -> dict[_Key, _Value]:
    table: dict[_Key, _Value] = {}
    for key, value in entries:
        if key in table:
            raise node.error(f"lists {key!r} twice")
        table[key] = value
    return table
