"""What the header of a table says: which columns hold the modes, and which their wavenumbers."""

import re
from fractions import Fraction
from typing import NamedTuple

from kscap.errors import BadInput
from kscap.readers.cells import Cell, Table, cell, check_count, is_number

WAVENUMBER_NAME = re.compile(r"k|wave[ _.]?numbers?", re.IGNORECASE)
VALUE_NAME = re.compile(
    r"[ab]|[abcu]_?[(\[{]?[kn][)\]}]?|values?|modes?|coef(?:fs?|ficients?)?", re.IGNORECASE
)

_INDEX_NAMES = (WAVENUMBER_NAME, re.compile("[nN]"), re.compile(r"(?i)mode|index|idx|[ijm]"))
_NUMBERED = re.compile(r"([a-z]*)[_ .]?[(\[{]?(\d{1,4})[)\]}]?", re.IGNORECASE | re.ASCII)
_MODE_LETTERS = ("a", "u")
_UNNAMED = re.compile(r"|Unnamed: \d+|\.\.\.1|Row")  # pandas, R and MATLAB
_PARAMETER_NAMES = ("nu", "ν", "t", "time", "period")


class Row(NamedTuple):
    """The fields of one line, still as text."""

    place: str
    fields: list[str]


def is_mode_name(name: str) -> bool:
    """Whether `name` is like a1, a_1 or u(1)."""
    match = _NUMBERED.fullmatch(name)
    return match is not None and match[1].lower() in _MODE_LETTERS


def names_columns(fields: list[str]) -> bool:
    """Whether the fields are a header beyond doubt, and not a title or numbers."""
    if len(fields) > 1 and fields == ["", *map(str, range(len(fields) - 1))]:
        return True  # pandas's default names
    if any(map(is_number, fields)):
        return False
    indexed = _index_column(fields) is not None or wavevector_columns(fields)
    return bool(indexed) or any(map(is_mode_name, fields))


def by_header(header: list[str], rows: list[Row], first: int) -> Table | None:
    """The modes that `header` points to, or None if it does not tell. No row is longer than it."""
    rows = [Row(place, fields + [""] * (len(header) - len(fields))) for place, fields in rows]
    if wavevector_columns(header):
        raise BadInput("the columns kx and ky are for a rectangle, and this space is an interval")
    index = _index_column(header)
    named = [name for name in header if is_mode_name(name)]
    if len(rows) == 1 and (index is None or len(named) > 1):
        return _one_row(header, rows[0], first)
    if len(named) > 1 and (index is None or not WAVENUMBER_NAME.fullmatch(header[index])):
        raise BadInput(
            f"the columns {named[0]} and {named[1]} name modes, so each of the {len(rows)} rows "
            "is a state. Keep one row"
        )
    counter = next((i for i, name in enumerate(header) if _UNNAMED.fullmatch(name)), None)
    if index is None and counter == 0 and any(is_mode_name(row.fields[0]) for row in rows):
        return by_row_names(rows, first)
    column = _value_column(header, rows, index, counter)
    if column is None:
        return None
    values = [cell(fields[column], place) for place, fields in rows]
    if index is None and counter is None:
        return Table([[value] for value in values])
    source = index if index is not None else counter or 0
    labels = [cell(fields[source], place) for place, fields in rows]
    if index is not None and _INDEX_NAMES[-1].fullmatch(header[index]) is None:
        return _pairs(labels, values)
    return _counted(labels, values, first, unnamed=index is None)


def wavenumber_column(header: list[str]) -> int | None:
    """The column that holds wavenumbers beyond doubt."""
    index = _index_column(header)
    return None if index is None or _INDEX_NAMES[-1].fullmatch(header[index]) else index


def wavevector_columns(header: list[str]) -> list[int]:
    """The columns kx and ky, if there is just one of each."""
    names = [re.sub(r"[\W_]", "", name[:40]).lower() for name in header]
    found = names.count("kx") == names.count("ky") == 1
    return [names.index("kx"), names.index("ky")] if found else []


def counted_list(header: list[str], rows: list[Row]) -> Table | None:
    """The values of two columns, of which the first counts the entries from 0 or from 1."""
    if len(header) != 2 or not (_UNNAMED.fullmatch(header[0]) or _index_column(header) == 0):
        return None
    labels, values = ([cell(row.fields[i], row.place) for row in rows] for i in (0, 1))
    return _in_order(labels, values) if _consecutive(labels) and min(labels).value < 2 else None


def by_row_names(rows: list[Row], first: int) -> Table | None:
    """The modes of rows such as `a1, 0.5`."""
    for place, fields in rows:
        if len(fields) != 2:
            raise BadInput(f"{place}: expected a name and one value, not {len(fields)} fields")
    names, values = ([row.fields[i] for row in rows] for i in (0, 1))
    return _one_row(names, Row(f"{rows[0].place} onward", values), first)


def _index_column(header: list[str]) -> int | None:
    for pattern in _INDEX_NAMES:
        found = [i for i, name in enumerate(header) if pattern.fullmatch(name)]
        if found and (len(header) > 1 or pattern is not _INDEX_NAMES[-1]):
            return found[0]
    return None


def _value_column(
    header: list[str], rows: list[Row], index: int | None, counter: int | None
) -> int | None:
    others = [i for i, name in enumerate(header) if i != index and not _UNNAMED.fullmatch(name)]
    if index is not None and counter is not None and not others:
        others = [counter]
    numeric = [i for i in others if any(is_number(row.fields[i]) for row in rows)]
    if index is not None and not any(row.fields[i] for row in rows for i in others):
        raise BadInput(
            f"{rows[0].place}: {rows[0].fields[index][:40]!r} starts no `k value` pair, although "
            "the header announces them"
        )
    chosen = [i for i in others if VALUE_NAME.fullmatch(header[i])] or numeric or others
    # Without wavenumbers, a column that varies could make the values samples in x or in t.
    varying = [i for i in numeric if len({row.fields[i] for row in rows}) > 1]
    rivals = sorted({*chosen, *(varying if index is None else [])})
    if len(rivals) == 1:
        return rivals[0]
    if not rivals or (index is None and counter is None and len(header) == 2):
        return None
    raise BadInput(
        f"the modes could be the column {header[rivals[0]][:40]!r} or the column "
        f"{header[rivals[1]][:40]!r}. Keep one of them, or name the wavenumbers `k` and only the "
        "modes `value`"
    )


def _one_row(header: list[str], row: Row, first: int) -> Table | None:
    """Columns such as a1, a2, … give their wavenumbers, and V1, V2, … or 0, 1, … their order."""
    families: dict[str, list[tuple[Cell, int]]] = {}
    for column, name in enumerate(header):
        if match := _NUMBERED.fullmatch(name):
            label = Cell(Fraction(int(match[2])), name, "the header")
            families.setdefault(match[1].lower(), []).append((label, column))
    rivals = [key for key, one in families.items() if len(one) > 1 or key in (*_MODE_LETTERS, "b")]
    if len(rivals) > 1:
        one, other = (families[key][0][0].text for key in rivals[:2])
        raise BadInput(f"the modes could be the columns {one}, … or {other}, …. Keep one kind")
    if not rivals:
        return _plain_row(header, row)
    check_count(2 * len(family := families[rivals[0]]))
    labels = [label for label, _ in family]
    values = [cell(row.fields[i], f"{row.place}, column {header[i]}") for _, i in family]
    least = min(labels)
    if rivals[0] in _MODE_LETTERS and least.value < first:
        raise BadInput(
            f"the header has {least.text} where a_1 is due: it could be the first mode, or k = 0, "
            "which the sine basis lacks. Number the columns by their wavenumbers, from 1"
        )
    if rivals[0] in _MODE_LETTERS:
        return _pairs(labels, values)
    if not rivals[0]:
        return _counted(labels, values, first, unnamed=True)
    if least.value > 1 or not _consecutive(labels):
        raise BadInput(
            f"the numbers of the columns {least.text}, … could be wavenumbers or mere labels. "
            "Name each column after its mode, such as a_2"
        )
    return _in_order(labels, values)


def _plain_row(header: list[str], row: Row) -> Table | None:
    for name in header:
        if name.lower() in _PARAMETER_NAMES:
            raise BadInput(
                f"the column {name!r} could be a parameter or a mode. Delete it, or name the "
                "columns of the modes a_1, a_2, …"
            )
    if _UNNAMED.fullmatch(header[0]) and row.fields[0] in ("0", "1"):
        check_count(len(header))
        return Table([[cell(field, row.place) for field in row.fields[1:]]], pairs=False)
    return None


def _counted(labels: list[Cell], values: list[Cell], first: int, unnamed: bool) -> Table:
    """An index that may count the entries, from 0 or from 1, in place of giving wavenumbers."""
    start, value = min(zip(labels, values, strict=True))
    if _consecutive(labels) and start.value == 0 and first == 1:
        if value.value:  # so the index is no wavenumber: a sine has no mode 0
            return _in_order(labels, values)
        raise BadInput(
            f"{value.place}: with an index from 0, the first value could be a_1 or stand for "
            "k = 0. Delete the index, or name it `k` and start it at 1"
        )
    if _consecutive(labels) and start.value == 1 and first == 0 and unnamed:
        raise BadInput(
            f"{value.place}: the unnamed index could count the values, so that the first is a_0, "
            "or be k, so that it is a_1. Delete the index, or name it `k`"
        )
    return _pairs(labels, values)


def _consecutive(labels: list[Cell]) -> bool:
    numbers = sorted(label.value for label in labels)
    return numbers == [numbers[0] + step for step in range(len(numbers))]


def _in_order(labels: list[Cell], values: list[Cell]) -> Table:
    return Table([[value for _, value in sorted(zip(labels, values, strict=True))]], pairs=False)


def _pairs(labels: list[Cell], values: list[Cell]) -> Table:
    return Table([list(pair) for pair in zip(labels, values, strict=True)], pairs=True)
