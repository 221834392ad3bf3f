"""Files of modes: from rows of numbers to a_k, with every ambiguous layout refused."""

import os
import re
from functools import partial

from kscap.aids.files.text import PathLike, decode, naming, read_bytes
from kscap.errors import BadInput
from kscap.limits import MAX_ARRAYS_FILE, MAX_LINE_MODES, MAX_MAGNITUDE, MAX_MODES_FILE
from kscap.readers.cells import Cell, Table
from kscap.readers.columns import by_header
from kscap.readers.matlab import is_mat, mat_variables
from kscap.readers.npy import NPY_MAGIC, ZIP_MAGIC, npy_table, npz_variables
from kscap.readers.octave import is_octave, octave_variables
from kscap.readers.tables import HeaderReader, text_table
from kscap.readers.variables import chosen_table
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.integration.checks import checked_integer
from kscap.trusted.spaces.space import Space

_SELECTION = re.compile(r"(.+\.(?:mat|npz)):(\w+)", re.IGNORECASE | re.DOTALL)


def read_modes(path: PathLike, first_mode: int = 1, *, space: Space | None = None) -> Interval:
    """Encloses the modes that a file lists, as a vector of `space`. Decimals are exact.

    Without a space they are those of one real unknown, from a_`first_mode` on: 1 on the sine
    basis and 0 on the cosine basis. The forms that a file can take are in docs/formats.md.
    `run.mat:a` is the variable `a` of that file.
    """
    first = checked_integer(first_mode, "the first mode", 0, 1)
    if not isinstance(space, Space | None):
        raise BadInput(f"the space must be a Space, not {type(space).__name__}")
    read_header: HeaderReader = by_header
    several = ""  # what to write, if a wavenumber has several values
    dimension, limit = (space.dimension, space.limit) if space else (1, MAX_LINE_MODES)
    if space is not None:
        first = int(space.boundary == "dirichlet")
        space = None if space.plain else space
    if space is not None:
        from kscap.readers import unknowns  # it loads the parser, which a plain basis does not need

        if len(unknowns.column_names(space)) > 1 or dimension > 1:
            read_header = partial(unknowns.by_unknowns, space)
            several = unknowns.wanted_layout(space)
    with naming(path):
        table = _table(os.fsdecode(path), first, read_header)
        by_wavenumber = _is_by_wavenumber(table, first, several)
        for entry in (entry for row in table.rows for entry in row[by_wavenumber * dimension :]):
            if abs(entry.value) > MAX_MAGNITUDE:
                raise _error(entry, f"is larger than the limit, {MAX_MAGNITUDE:g}")
        if not by_wavenumber:
            return Interval([entry.value for entry in _listed(table.rows, limit)])
        rows = _by_wavenumber(table.rows, first, dimension, limit)
        if space is not None:
            return unknowns.placed(space, rows)
        values = {k: cells[0].value for (k, _), cells in rows.items()}
        return Interval([values.get(k, 0) for k in range(first, max(values) + 1)])


def _table(path: str, first: int, read_header: HeaderReader) -> Table:
    """The content decides the format, except for MATLAB's oldest, which has no signature."""
    selection = None if os.path.lexists(path) else _SELECTION.fullmatch(path)
    path, name = selection.groups() if selection else (path, None)
    data = read_bytes(path, MAX_ARRAYS_FILE)
    if data.startswith(ZIP_MAGIC):
        return chosen_table(npz_variables(data), name)
    if is_mat(data, path):
        return chosen_table(mat_variables(data), name)
    if len(data) > MAX_MODES_FILE:
        raise BadInput(f"the file is larger than the limit, {MAX_MODES_FILE:,} bytes")
    text = "" if data.startswith(NPY_MAGIC) else decode(data, errors="replace")
    if is_octave(text):
        return chosen_table(octave_variables(text), name)
    if name is not None:
        raise BadInput(f"the file has no named variables. Leave out :{name}")
    return npy_table(data) if data.startswith(NPY_MAGIC) else text_table(text, first, read_header)


def _is_by_wavenumber(table: Table, first: int, several: str) -> bool:
    """Whether each row starts with its k. If not, the table is one row or one column."""
    rows = table.rows
    if not rows or not all(rows):
        raise BadInput("the file has no modes, or an empty list among them")
    for row in rows:
        if len(row) != len(rows[0]):
            raise BadInput(
                f"{row[0].place} has {len(row)} values, but {rows[0][0].place} has {len(rows[0])}. "
                "Give one mode per line, a single row or `k value` pairs, with decimal points"
            )
    if table.pairs and len(rows[0]) > 2:
        return True
    if several and (table.pairs or min(len(rows), len(rows[0])) > 1):
        raise BadInput(
            f"{rows[0][0].place}: each wavenumber has several modes here, and the file does not "
            f"say which these are. {several}"
        )
    if len(rows[0]) == 2 and not several and _holds_pairs(table, first):
        return True
    if len(rows) > 1 and len(rows[0]) > 1:
        raise BadInput(
            f"{rows[0][0].place} starts a table of {len(rows)} × {len(rows[0])} values. Give one "
            "mode per line, a single row or `k value` pairs; name the columns `k` and `value` in "
            "a header; or put a wrapped row in [ ]"
        )
    return False


def _listed(rows: list[list[Cell]], limit: int) -> list[Cell]:
    entries = [entry for row in rows for entry in row]
    head, *rest = entries
    counts = len(rows) > 3 and head.text == str(len(rest))
    if counts and not all(entry.text.isdigit() for entry in rest):
        raise _error(head, f"could count the modes or be one. Delete it, or write {head.text}.0")
    if len(entries) > limit:
        raise BadInput(f"the file has {len(entries)} modes; the limit is {limit} modes")
    return entries


def _holds_pairs(table: Table, first: int) -> bool:
    """Whether a table of two columns is `k value`, and not one row of two modes."""
    if table.pairs is not None:
        return table.pairs
    if len(table.rows) > 1:
        return True
    k, value = table.rows[0]
    if k.text.isdigit() and k.value >= first:
        raise _error(
            k,
            f"could be the k of a pair or the first of two modes. Put the header `k value` above "
            f"a pair, or write the row as {k.text:.40}.0 {value.text:.40}",
        )
    return False


def _by_wavenumber(
    rows: list[list[Cell]], first: int, dimension: int, limit: int
) -> dict[tuple[int, int], list[Cell]]:
    """The values at each (kx, ky). In one dimension ky is 0."""
    modes: dict[tuple[int, int], list[Cell]] = {}
    for row in rows:
        values = row[dimension:]
        for k in row[:dimension]:
            if k.value.denominator != 1 or k.value < 0:
                pairs = ", but two columns must be `k value` pairs"
                raise _error(k, f"is no wavenumber{'' if row[2:] else pairs}")
            if k.value < first:
                raise _error(k, "is no wavenumber of the sine basis, which starts at k = 1")
            if k.value - first >= limit:
                raise _error(k, f"is past the limit of {limit} modes")
        wavevector = int(row[0].value), int(row[1].value) if dimension > 1 else 0
        if modes.setdefault(wavevector, values) is not values:
            raise _error(row[0], "repeats an earlier wavenumber")
    return modes


def _error(entry: Cell, problem: str) -> BadInput:
    return BadInput(f"{entry.place}: {entry.text[:40]!r} {problem}")
