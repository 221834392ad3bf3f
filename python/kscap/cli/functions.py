"""What `--at` and `--distance` add to a result, and how its vectors of modes are read."""

import re
from dataclasses import replace
from typing import Any

from kscap.cli.arguments import Options
from kscap.cli.inputs import chosen_parameters
from kscap.errors import BadInput
from kscap.trusted.reporting.report import AtMost, Cell, Report, Table
from kscap.trusted.spaces.space import LENGTH_NAMES, Space
from kscap.trusted.storage.node import Record

_SUBJECTS = {
    "flow": "the solution at the final time",
    "equilibrium": "the equilibrium",
    "convergence": "the equilibrium",
    "travelling-wave": "the wave's profile",
    "relative-orbit": "the orbit at t = 0",
}


def check_requests(options: Options, space: Space) -> None:
    """Raises `BadInput` before the long work starts."""
    values = chosen_parameters(options)
    texts = " ".join([*options.at, options.distance or ""])
    names = LENGTH_NAMES[space.dimension - 1]
    meant = dict(zip(names, (options.length or "").replace(" ", "").split(","), strict=False))
    for name in values.keys() & {"L", *names}:
        if (
            re.search(name + "(?![xy])" * (space.dimension > 1), texts)
            and meant.get(name, meant.get("Lx")) != name
        ):
            raise BadInput(
                f"in --at and --distance, {name} could be the length or the parameter of --set"
            )
    for x in options.at:
        if space.dimension == 1 and "," in x and "[" not in x:
            raise BadInput(
                f"--at {x:.40}: a point has one coordinate here. Repeat --at for several points, "
                "and write decimals with a point"
            )
        known = {atom for length in space.lengths for atom in length.ranges()}
        if any(one.imag or one.ranges() - known for one in space.point(x, "the point of --at")):
            raise BadInput(f"--at takes one real point, not {x:.40}")
    if options.distance is not None:
        try:
            space.distance([0], None, options.distance)
        except BadInput as error:
            raise BadInput(f"--distance: {error}") from None


def has_function(result: Any) -> bool:
    """Whether the result encloses a function, as chaos does not."""
    return hasattr(result, "values") or getattr(result, "kind", "") == "heteroclinic"


def with_functions(
    options: Options, result: Any, record: Record, report: Report
) -> tuple[Record, Report]:
    """The record and the report of a proof or an image, with what the options ask of it."""
    space, record, tables = result.equation.space, dict(record), list(report.tables)
    if not space.plain and (modes := record.get("point", record.get("modes"))):
        record["space"] = _space_record(space, len(modes))
    if not space.plain and record["kind"] == "cycles":
        record["theorems"] = [
            one | {"space": _space_record(space, len(one["point"]))} for one in record["theorems"]
        ]
    if record["kind"] == "heteroclinic":
        for key in ("source", "target"):
            end, bare = getattr(result, key), replace(report, tables=[])
            record[key], own = with_functions(options, end, record[key], bare)
            tables += [replace(one, title=f"{key.title()}: {one.title}") for one in own.tables]
        return record, replace(report, tables=tables)
    if not has_function(result):
        return record, report
    place = "its point on the section" if result.equation.autonomous else "t = 0"
    subject = _SUBJECTS.get(record["kind"], f"the orbit at {place}")
    if options.at:
        values = [result.values(x) for x in options.at]
        record["values"] = [{name: one.tolist() for name, one in row.items()} for row in values]
        rows: list[list[Cell]] = [
            [f"{name}({', '.join(map(str, space.point(x)))})", value]
            for x, row in zip(options.at, values, strict=True)
            for name, value in row.items()
        ]
        tables.append(Table(f"Values of {subject}", rows))
    if options.distance is not None:
        from kscap.trusted.spaces.states import functions_text, read_functions  # with the parser

        bounds = record["distance"] = result.distance(options.distance)
        rows = [[name, AtMost(bound)] for name, bound in bounds.items()]
        target = functions_text(space, read_functions(space, options.distance))
        target = target if "=" in options.distance else target.partition("= ")[2]
        title = f"Distance in the sup norm from {subject} to {target}"
        tables.append(Table(title, rows))
    return record, replace(report, tables=tables)


def _space_record(space: Space, count: int) -> Record:
    return {
        "description": space.description,
        "formula": space.formula,
        "labels": [space.label(index) for index in range(count)],
        "wavenumbers": space.wavenumbers(count).tolist(),
        **({"wavevectors": space.wavevectors(count).tolist()} if space.dimension > 1 else {}),
    }
