"""Modes in brackets: JSON, and lists as numpy, MATLAB, Mathematica and Fortran write them."""

import json
import re
from collections import Counter
from itertools import groupby, pairwise
from typing import Any

from kscap.errors import BadInput
from kscap.readers.cells import Cell, Table, cell, check_count

LIST_START = re.compile(r"\s*(?:\w+\s*=\s*)?(?:(?:np\.|numpy\.)?array\()?(?=[\[{]|\(/)")

_NUMPY_SCALAR = re.compile(r"np\.(?:float|int)\d\d\(([^()]*)\)")
_TOKEN = re.compile(r'\(/|/\)|[\[\]{},;]|"[^"]*"|(?:(?!/\))[^\s\[\]{},;])+')
_LIST_END = re.compile(r"(?:,dtype=[\w.]+)?\)?(?:\.?')?;?")
_CLOSERS = {"[": "]", "{": "}", "(/": "/)"}

_Token = tuple[str, str]  # place and text


def list_table(lines: list[tuple[str, str]]) -> Table:
    """The rows of one list, or list of lists, that spans the given lines."""
    lines = [(lines[0][0], LIST_START.sub("", lines[0][1], count=1)), *lines[1:]]
    tokens = [
        (place, word)
        for place, line in lines
        for word in _TOKEN.findall(_NUMPY_SCALAR.sub(r"\1", line))
    ][::-1]
    items = _items(tokens, nested=False)
    if not _LIST_END.fullmatch("".join(word for _, word in reversed(tokens))):
        raise BadInput(f"{tokens[-1][0]}: {tokens[-1][1][:40]!r} follows the end of the list")
    inner = [item for item in items if isinstance(item, list)]
    flat = [item for item in items if not isinstance(item, list)]
    check_count(sum(word not in ",;" for row in (flat, *inner) for _, word in row))
    if not inner:
        return _flat_table(flat)
    for place, word in flat:
        if word != ",":
            raise BadInput(f"{place}: {word[:40]!r} stands among lists. Use one level throughout")
    return Table([_row(row) for row in inner])


def _items(tokens: list[_Token], nested: bool) -> list[Any]:
    """Pops a list's tokens, of which the next is its opening bracket."""
    start, opener = tokens.pop()
    items: list[Any] = []
    while tokens:
        place, word = tokens[-1]
        if word == _CLOSERS[opener]:
            tokens.pop()
            return items
        if word in _CLOSERS and nested:
            raise BadInput(f"{place}: lists are nested more than two deep")
        items.append(_items(tokens, nested=True) if word in _CLOSERS else tokens.pop())
    raise BadInput(f"{start}: the bracket {opener!r} is never closed. Is the file cut short?")


def _flat_table(tokens: list[_Token]) -> Table:
    """One list. As in MATLAB, a semicolon ends a row, and so does a line of a `k value` table."""
    lines = [list(line) for _, line in groupby(tokens, key=lambda token: token[0])]
    if any(word == ";" for _, word in tokens):
        runs = [run for line in lines for run in _between_semicolons(line)]
        return Table([_row(run) for run in runs])
    continued = any(line[0][1] == "," or line[-1][1] == "," for line in lines)
    if len(lines) > 1 and not continued:
        rows = [_row(line) for line in lines]
        if len({len(row) for row in rows}) == 1 and all(r[0].value.denominator == 1 for r in rows):
            return Table(rows)
        return Table([[entry for row in rows for entry in row]], pairs=False)
    return Table([_row(tokens)], pairs=False)


def _between_semicolons(tokens: list[_Token]) -> list[list[_Token]]:
    return [list(run) for is_end, run in groupby(tokens, lambda t: t[1] == ";") if not is_end]


def _row(tokens: list[_Token]) -> list[Cell]:
    """Numbers that are separated all by commas or all by spaces."""
    row = [cell(word.strip('"'), place) for place, word in tokens if word != ","]
    if len(row) < len(tokens):
        for (_, before), (place, word) in pairwise([("", ","), *tokens]):
            if before == word == ",":
                raise BadInput(f"{place}: a value is missing. Write 0 for a mode that is zero")
            if "," not in (before, word):
                raise BadInput(
                    f"{place}: no comma precedes {word[:40]!r}, so another may be a decimal comma. "
                    "Use a decimal point, and one kind of separator"
                )
    return row


def json_table(text: str) -> Table:
    """The rows of a JSON object: {"modes": list}, one list under any key, or {"k": value}."""
    try:
        record = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique
        )
    except json.JSONDecodeError as error:
        comma = text[error.pos :].startswith(("]", "}")) and text[: error.pos].rstrip()[-1] == ","
        cause = "delete the comma before the closing bracket" if comma else error.msg
        raise BadInput(f"line {error.lineno}: invalid JSON: {cause}") from None
    except RecursionError:
        raise BadInput("the JSON is nested too deep") from None
    if "tail" in record:
        raise BadInput('the JSON has a "tail", but the later modes of a file of modes are zero')
    if all(key.isdigit() for key in record):
        check_count(2 * len(record))
        return Table([_json_row(item, f"key {item[0][:40]!r}") for item in record.items()], True)
    values = next(iter(record.values())) if len(record) == 1 else record.get("modes")
    if not isinstance(values, list):
        raise BadInput('the JSON must be a list, {"modes": [...]} or {"1": a_1, "2": a_2, ...}')
    rows = [value if isinstance(value, list) else [value] for value in values]
    check_count(sum(len(row) or 1 for row in rows))
    return Table([_json_row(row, f"entry {index}") for index, row in enumerate(rows, 1)])


def _json_row(values: Any, place: str) -> list[Cell]:
    if not all(isinstance(value, str) for value in values):
        raise BadInput(f"{place}: expected a number, not null, true, false, a list or an object")
    return [cell(value.strip(), place) for value in values]


def _unique(items: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in items).items():
        if count > 1:
            raise BadInput(f"the JSON has the key {key[:40]!r} twice")
    return dict(items)
