"""The data of a trapping region as a JSON object. `read_region` undoes `region_record` exactly."""

from collections.abc import Sequence
from functools import partial

from kscap.limits import MAX_HSETS, MAX_MODES, MAX_REGION_SETS, MAX_TIME
from kscap.trusted.equations.equation import Equation
from kscap.trusted.storage.deferred import Records
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import read_settings, read_tail, settings_record, tail_record
from kscap.trusted.trapping.cells import Axes, Cell, Cover, Division
from kscap.trusted.trapping.returns import FirstReturn

_MOST = MAX_REGION_SETS + MAX_HSETS


def region_record(step: FirstReturn, cells: Sequence[Cell], covers: Sequence[Cover]) -> Record:
    numbers: dict[Axes, int] = {}

    def record(cell: Cell) -> Record:
        axes = numbers.setdefault(cell.axes, len(numbers))
        return {"axes": axes, "box": cell.box.tolist(), "tail": tail_record(cell.tail)}

    section = {"index": step.index, "level": step.level, "max_time": step.max_time}
    return {
        **({} if step.index is None else {"section": section}),
        "settings": settings_record(step.settings),
        "sets": list(map(record, cells)),
        "images": [
            record(one.landing)
            | {"cuts": [cut if isinstance(cut, int) else list(cut) for cut in one.divisions]}
            for one in covers
        ],
        "axes": [{"origin": one.origin.tolist(), "shape": one.shape.tolist()} for one in numbers],
    }


def read_region(
    equation: Equation, data: Node
) -> tuple[FirstReturn, Sequence[Cell], Sequence[Cover], bool]:
    """The last tells whether there is room to build all of them at once."""
    index, level, max_time = None, 0.0, 0.0
    if section := data.get("section"):
        index, level = section["index"].integer(0, MAX_MODES - 1), section["level"].number()
        max_time = section["max_time"].number(0, MAX_TIME)
    listed = data["axes"].entries(2 * _MOST, least=1)
    modes = len(listed[0]["origin"].floats(None))
    step = FirstReturn(equation, modes, index, level, max_time, read_settings(data["settings"]))
    frames = Records(partial(_read_axes, step), listed)

    def cell(node: Node) -> Later[Cell]:
        number, tail = node["axes"].integer(0, len(frames) - 1), read_tail(node["tail"])
        box = node["box"].intervals(modes - (index is not None))
        return node.blamed()(lambda: Cell(frames[number], box, tail))

    def cover(node: Node) -> Later[Cover]:
        landing, cuts = cell(node), tuple(map(_read_division, node["cuts"].entries(4 * _MOST)))
        return lambda: Cover(landing(), cuts)

    share = frames.all_kept / 2  # a cell that is kept keeps its axes
    cells = Records(cell, data["sets"].entries(MAX_REGION_SETS, least=1), share)
    return step, cells, Records(cover, data["images"].entries(_MOST), share), cells.all_kept


def _read_axes(step: FirstReturn, node: Node) -> Later[Axes]:
    origin, shape = node["origin"].floats(None), node["shape"].matrix()

    @node.blamed()
    def build() -> Axes:
        step.check(axes := Axes(origin, shape(), step.index))
        return axes

    return build


def _read_division(node: Node) -> Division:
    if node.kind is not list:
        return node.integer(0, _MOST)
    axis, place = node.entries(2, 2)
    return axis.integer(0, MAX_MODES), place.number()
