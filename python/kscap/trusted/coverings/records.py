"""Plans and budgets as JSON objects. Each `read_x` undoes its `x_record` exactly."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from kscap.limits import MAX_HSETS, MAX_INTEGRATIONS, MAX_MODES
from kscap.trusted.coverings.hsets import Cones, HSet
from kscap.trusted.coverings.plan import Arrow, Budget, Layout, Plan, Timing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.maps import exact_time
from kscap.trusted.storage.node import Node, Record
from kscap.trusted.storage.records import read_section, read_tail, section_record, tail_record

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


def read_plan(equation: Equation, node: Node) -> Plan:
    loops, chains = (
        [[name.text() for name in part.entries(MAX_HSETS)] for part in node[key].entries(2, 2)]
        for key in ("loops", "chains")
    )
    hsets, windows, cones = read_sets(equation, node, MAX_HSETS + 2)
    with node.blamed():
        return Plan(equation, hsets, Layout(loops, chains), windows, cones)


def read_sets(
    equation: Equation, node: Node, most: int
) -> tuple[dict[str, HSet], dict[Arrow, Timing], dict[str, Cones]]:
    """The h-sets, at `most` that many relations, and the cones."""
    hsets = _unique(node["hsets"], map(_read_hset, node["hsets"].entries(MAX_HSETS)))
    cones = _unique(node["cones"], map(_read_cones, node["cones"].entries(MAX_HSETS)))
    relations = node["relations"]
    windows = _unique(relations, (_read_timing(equation, one) for one in relations.entries(most)))
    return hsets, windows, cones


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


def _read_hset(node: Node) -> tuple[str, HSet]:
    name, tail, centre = node["name"].text(), read_tail(node["tail"]), node.get("origin")
    section = None if centre and not node.get("section") else read_section(node["section"])
    origin = centre.floats(None) if centre else None
    shape, radii = node["shape"].floats(None, None), node["radii"].floats(None)
    exits = node["exits"].integer(0, MAX_MODES)
    motion, speed = None, [1.0]
    if moving := node.get("motion"):
        motion, speed = moving.floats(None, None), node["speed"].floats(None).tolist()
    with node.blamed():
        where: dict[str, Any] = {"origin": origin, "motion": motion, "speed": speed}
        return name, HSet(name, section, shape, radii, exits, tail, **where)


def _read_cones(node: Node) -> tuple[str, Cones]:
    shape, form = node["shape"].floats(None, None), node["form"].floats(None)
    with node.blamed():
        return node["name"].text(), Cones(shape, form)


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
