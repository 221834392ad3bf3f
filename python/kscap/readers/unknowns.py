"""Tables by wavenumber, with a column for each unknown and part (docs/formats.md, "Systems")."""

import re
from collections.abc import Iterator, Mapping, Sequence

from kscap.errors import BadInput
from kscap.readers.cells import Cell, Table, cell, is_number
from kscap.readers.columns import (
    Row,
    by_header,
    counted_list,
    wavenumber_column,
    wavevector_columns,
)
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.numbers import number
from kscap.trusted.spaces.functions import MEAN
from kscap.trusted.spaces.layout import wavenumber
from kscap.trusted.spaces.space import Space
from kscap.trusted.spaces.states import Coefficients, vector_of
from kscap.trusted.spaces.wording import component_names, part_names
from kscap.trusted.syntax.names import canonical

_SYNONYMS = {"re": "Re", "real": "Re", "im": "Im", "imag": "Im", "ak": "a", "bk": "b"}

_Words = tuple[str, ...]


def column_names(space: Space) -> list[str]:
    """The columns beside k, such as a(u), b(u), a(v), b(v)."""
    letters, names = part_names(space), component_names(space)
    return [f"{letter}({name})" if names[1:] else letter for name in names for letter in letters]


def wanted_layout(space: Space) -> str:
    """What to write instead of a file that is refused."""
    header = ", ".join(["kx, ky" if space.dimension > 1 else "k", *column_names(space)])
    order = ("; " if space.dimension > 1 else ", ").join(map(space.label, range(4)))
    return f"Give a table with the header `{header}`, or one list in the order {order}, …"


def by_unknowns(space: Space, header: list[str], rows: list[Row], first: int) -> Table | None:
    """Rows of k, or kx and ky, and `column_names`; or a list. No row is longer than `header`."""
    rows = [Row(place, fields + [""] * (len(header) - len(fields))) for place, fields in rows]
    names, index = column_names(space), wavenumber_column(header)
    indices = (
        wavevector_columns(header) if space.dimension > 1 else [] if index is None else [index]
    )
    slots = [None if at in indices else _slot(space, name) for at, name in enumerate(header)]
    if not indices:
        numbered = (re.sub(r"\d+", "", name, count=1) for name in header)
        if named := [name for name in (*header, *numbered) if _slot(space, name) is not None]:
            raise BadInput(
                f"the column {named[0][:40]!r} has no wavenumbers beside it. {wanted_layout(space)}"
            )
        return counted_list(header, rows) or by_header(header, rows, first)
    for slot, name in enumerate(names):
        if slots.count(slot) != 1:
            problem = "more than one column" if slot in slots else "no column"
            raise BadInput(f"the table has {problem} for {name}. {wanted_layout(space)}")
    order, parts = [*indices, *map(slots.index, range(len(names)))], _parts(space)
    table = []
    for place, fields in rows:
        texts = [fields[at] for at in order]
        flat = [is_number(text) and not cell(text, place).value for text in texts[: len(indices)]]
        for slot in range(len(names)):  # there is no sine at k = 0
            if any(parts[slot % len(parts)] >> axis & zero for axis, zero in enumerate(flat)):
                texts[len(indices) + slot] = texts[len(indices) + slot] or "0"
        table.append([cell(text, place) for text in texts])
    return Table(table, pairs=True)


def placed(space: Space, rows: Mapping[tuple[int, int], Sequence[Cell]]) -> Interval:
    """The vector of the function with these values at each wavevector, if it is in the space."""
    parts = _parts(space)
    table: list[Coefficients] = [{} for _ in component_names(space)]
    for (kx, ky), values in rows.items():
        for slot, entry in enumerate(values):
            component, part = slot // len(parts), parts[slot % len(parts)]
            if entry.value and ((part % 2 and not kx) or (part // 2 and not ky)):
                name = f"{part_names(space)[slot % len(parts)]}_{kx}" + f",{ky}" * (
                    space.dimension > 1
                )
                raise BadInput(f"{entry.place}: {name} must be 0, not {entry.text[:40]!r}")
            table[component][part, kx, ky] = number(entry.value)
    if (0, 0) not in rows:  # the fixed means go without saying
        for row, mean in zip(table, space.fixed, strict=False):
            row |= {} if mean is None else {MEAN: mean}
    last = max(wavenumber(*k) for k in rows)
    return vector_of(space, table, min(space.size(last), space.limit))


def _parts(space: Space) -> Sequence[int]:
    """The part that each column of one component holds."""
    every = range(2 * space.dimension)
    return {"dirichlet": every[-1:], "neumann": every[:1], "periodic": every}[space.boundary]


def _slot(space: Space, name: str) -> int | None:
    """The place in `column_names` of a column's name. A spelling with two meanings has none."""
    spellings = list(_spellings(space))
    for fold in (str, str.casefold):
        for rank in (0, 1):  # Re u, or u_re
            wanted = tuple(map(fold, _words(name)))
            found = {
                slot
                for slot, words in spellings
                if tuple(map(fold, words[rank:] + words[:rank])) == wanted
            }
            if len(found) == 1:
                return found.pop()
    return None


def _spellings(space: Space) -> Iterator[tuple[int, _Words]]:
    names, periodic = component_names(space), space.boundary == "periodic"
    for component, name in enumerate(names):
        words, real = _words(name), name in space.unknowns
        short = [words, words[: not real]] if len(space.unknowns) == 1 else [words]
        for form in short:
            if not periodic:
                yield from ((component, form), (component, ("a", *form)))
                if space.dimension > 1 and not names[1:]:
                    yield component, ("value",)
                continue
            if space.dimension > 1:
                letters = enumerate(part_names(space), 4 * component)
                yield from ((slot, (letter, *form)) for slot, letter in letters)
                continue
            for part, (letter, side) in enumerate((("a", "Re"), ("b", "Im"))):
                yield 2 * component + part, (letter, *form)
                if real:  # its Fourier coefficient is a_k + i b_k
                    yield 2 * component + part, (side, *form)


def _words(name: str) -> _Words:
    """The name without its punctuation and its k, so that a_k(u) is a(u)."""
    found = re.findall(r"[^\W_]+", " ".join(map(canonical, re.findall(r"\w+", name[:80]))))
    return tuple(_SYNONYMS.get(word.lower(), word) for word in found if word not in "kK")
