"""For hostile.py: certificates of well-formed records that are large once built, and then a fault.

Each function changes a stored certificate, and gives its proofs.
"""

import json
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

SAMPLES = Path(__file__).resolve().parents[1] / "tests" / "data" / "certificates"
TAIL = {"constant": 1, "decay": 2, "power": 0}
SQUARE = {"text": "u_t = lap(u) + [1, 2]*u - u^3", "boundary": "dirichlet", "length": "1, 1"}

Record = dict[str, Any]


def written(make: Callable[[], list[Record]]) -> str:
    """The certificate, without spaces."""
    document = {"format": "kscap certificate", "version": 2, "proofs": make()}
    return json.dumps(document, separators=(",", ":"))


def stored(name: str, number: int = 0) -> Record:
    proof = json.loads((SAMPLES / f"{name}.json").read_text())["proofs"][number]
    return {key: proof[key] for key in ("kind", "equation", "data")}


def changed(name: str, equation: Record | None = None, **data: Any) -> list[Record]:
    proof = stored(name)
    return [proof | {"equation": equation or proof["equation"], "data": proof["data"] | data}]


def eye(size: int) -> list[list[int]]:
    return [[0] * row + [1] + [0] * (size - row - 1) for row in range(size)]


def hsets(count: int, size: int) -> list[Record]:
    one = {"origin": [0], "shape": eye(size), "radii": [1] * size, "exits": 0, "tail": TAIL}
    return [one | {"name": f"N{number}"} for number in range(count)]


def graph(sets: list[Record], equation: Record | None = None, arrows: Any = ((0, 0),)) -> list[Any]:
    relations = [{"source": f"N{a}", "target": f"N{b}", "time": "0.001"} for a, b in arrows]
    empty: Record = {"cones": [], "coned": [], "loops": []}
    budget = {"integrations": 1, "modes": 64}
    data = {"hsets": sets, "relations": relations, "budget": budget}
    return changed("v2/covering-graph", equation, **data, **empty)


def singular_set(count: int) -> list[Record]:
    *sets, last = hsets(count, 300)
    return graph([*sets, last | {"shape": [[1] * 300] * 300}])


def local(modes: int, codimension: int = 0, dense: int = 1, **rule: Any) -> Record:
    """A map whose frame is a diagonal after `dense` columns, and a set in it."""
    size = modes - codimension
    frame = {"centre": [0] + [1] * (modes - 1), "blocks": [1], "drift": [0] * size}
    frame |= {"shape": eye(dense), "diagonal": [1] * (size - dense), "settings": {}}
    return {"map": frame | rule, "core": {"radii": [1] * size, "tail": TAIL}}


def orbit(modes: int, dense: int = 1) -> Record:
    return local(modes, 1, dense, index=0, crossings=2, max_time=1)


def spanned(pieces: list[Record]) -> list[Record]:
    ends = [f"{2 * number - len(pieces)}/{len(pieces)}" for number in range(len(pieces) + 1)]
    return [one | {"span": ends[number : number + 2]} for number, one in enumerate(pieces)]


def orbit_range(count: int, modes: int, equation: Record | None = None) -> list[Record]:
    one = orbit(modes)
    pieces = [{"map": one["map"], "basin": one["core"]}] * count
    return changed("v1/orbit-range", equation, pieces=spanned([*pieces, {}]))


def chaos_range() -> list[Record]:
    piece = stored("v2/chaos-range")["data"]["pieces"][0]
    more = [one | {"name": "X" + one["name"]} for one in hsets(10, 100)]
    pieces = [piece | {"hsets": piece["hsets"] + more}] * 25
    return changed("v2/chaos-range", pieces=spanned([*pieces, {}]))


def tubes(count: int, modes: int) -> list[Record]:
    return [stored("v2/branch")["data"]["pieces"][0] | {"centre": [[0] * modes] * 25}] * count


def region(count: int, modes: int, last: Record, cuts: Any = (0,)) -> list[Record]:
    """Each set has its own axes, and each image lies in the first set. `last` changes the last."""
    axes = [{"origin": [0] * modes, "shape": eye(modes - 1)}] * count
    sets = [{"axes": n, "box": [[-2, 2]] * (modes - 1), "tail": TAIL} for n in range(count)]
    small = {"box": [[0, 1]] * (modes - 1), "tail": TAIL | {"constant": 0}, "cuts": cuts}
    images = [one | small for one in sets]
    images[-1] |= last
    section = {"index": 0, "level": 0, "max_time": 0.001}
    return changed("v2/trapping-region", axes=axes, sets=sets, images=images, section=section)


def route(count: int, size: int, last: list[Record]) -> Record:
    station = {"time": "0.001", "centre": [0] * size, "shape": eye(size), "radii": [1]}
    stations = {"stations": [station] * count + last}
    return stored("v2/heteroclinic")["data"]["route"] | stations


def connections() -> list[Record]:
    states = [local(200, dense=200, duration="1")] * 63
    return changed("v2/connection-graph", states=[*states, {}])


def deep(depth: int) -> list[int]:
    """Cuts that leave that many parts waiting."""
    return [0] * depth + [-1] * (depth + 1)


def convergence() -> list[Record]:
    parts = [{"time": "1", "settings": {"modes": 512}, "note": " " * 200}] * 16_000
    return changed("v2/convergence", initial=[[0, 1]] * 512, cuts=deep(16_000), parts=[*parts, {}])


def funnel() -> list[Record]:
    one = local(512, periods=1)
    stages = {"settings": {}, "stages": [*[one["core"] | {"cuts": deep(4_000)}] * 200, {}]}
    return changed("v2/wide-basin", **one, basin=one["core"], funnel=stages)


def proofs(name: str, equation: Record | None, data: Record) -> list[Record]:
    return changed(name, equation, **data) * 63 + changed(name, equation, map={})


def classes() -> list[Record]:
    """Each has its own layout of modes."""

    def equation(x: int, y: int) -> Record:
        shifts = [f"u(x + Lx/{x}, y) = u", f"u(x, y + Ly/{y}) = u"]
        return SQUARE | {"boundary": "periodic", "symmetries": shifts}

    data, orders = local(4_096, 0, 240, duration="1"), (1, 2, 3, 4, 6, 12)
    found = [changed("v1/equilibrium", equation(*n), **data) for n in product(orders, orders)]
    return [one for (one,) in [*found, changed("v1/equilibrium", map={})]]


LATE_FAULTS: dict[str, Callable[[], list[Record]]] = {
    "30 h-sets of 300 modes": lambda: graph([*hsets(30, 300), {}]),
    "the same, the last singular": partial(singular_set, 30),
    "that set alone": partial(singular_set, 1),
    "one h-set of 1,600 modes, 2D": lambda: graph([*hsets(1, 1_600), {}], SQUARE),
    "500 h-sets, 20 false relations": lambda: graph(
        hsets(500, 64), arrows=[(n, 499) for n in range(20)]
    ),
    "one of those relations alone": lambda: graph(hsets(2, 64), arrows=[(0, 1)]),
    "150,000 relations": lambda: graph(
        hsets(500, 1), arrows=[*product(range(500), range(300)), (0, 0)]
    ),
    "chaos, an unfit window": lambda: changed("v1/chaos", hsets=hsets(30, 300)),
    "range of chaos": chaos_range,
    "range of 4,096 orbits": lambda: orbit_range(4_095, 150),
    "range of diagonal frames, 2D": lambda: orbit_range(150, 4_096, SQUARE),
    "cycles": lambda: changed("v2/cycles", orbits=[*[orbit(512, 90)] * 255, {}]),
    "branch": lambda: changed("v2/branch", pieces=[*tubes(200, 512), {}]),
    "diagram": lambda: changed(
        "v2/diagram", branches=[*[{"pieces": tubes(1, 20), "breaks": []}] * 4_000, {}]
    ),
    "region of 64 modes": partial(region, 500, 64, {"tail": {}}),
    "region of 20,000 sets": partial(region, 20_000, 4, {"tail": {}}),
    "region, false": partial(region, 500, 64, {}),
    "region, deep cuts": partial(
        region, 16, 64, {"cuts": [0, {}]}, [[0, 0]] * 40_000 + [0] * 40_001
    ),
    "stations": lambda: changed("v2/heteroclinic", route=route(499, 70, [{}])),
    "stations, false": lambda: changed("v2/heteroclinic", route=route(500, 70, [])),
    "graph of connections": connections,
    "parts of an initial set": convergence,
    "funnel": funnel,
    "64 travelling waves": lambda: proofs(
        "v2/travelling-wave", None, local(512, 1, 190, duration="1", index=0, turns=0)
    ),
    "64 equilibria, 2D": lambda: proofs(
        "v1/equilibrium", SQUARE, local(4_096, 0, 150, duration="1")
    ),
    "36 classes of symmetry, 2D": classes,
}
