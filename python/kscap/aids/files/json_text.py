"""JSON text: checked within fixed limits of memory and depth, and written to be read by people."""

import json
import re

from kscap.aids.deadline import check_time
from kscap.errors import BadInput
from kscap.limits import MAX_JSON_DEPTH, MAX_JSON_MARKS, MAX_JSON_STRETCH, MAX_NUMBER_LENGTH
from kscap.trusted.storage.lazy_json import masked, unmasked, value_at
from kscap.trusted.storage.node import Node, Record

PIECE = 2**18
"""Bytes of a document that is parsed whole. A longer one is checked an eighth of this at a time."""

_TOKEN = re.compile(rb'["[\]{},](?:(?<=")[^"]*")?')  # a text, a bracket or a comma
# What opens a list or an object up to a value, and what closes it after a comma.
_OPENING = {ord("["): b"[", ord("{"): b'{"\\u0000":'}
_LAST = {ord("["): b"0", ord("{"): b'"\\u0001":0'}
_CLOSING = bytes.maketrans(b"[{", b"]}")


def parse_json(text: str | bytes) -> Node:
    """The document in `text`, or in valid UTF-8. NaN, infinity and repeated keys are errors.

    All of it is checked now, a piece at a time, and a value is parsed when it is read.
    """
    data = masked(text.encode() if isinstance(text, str) else text)
    if sum(map(data.count, b',[{"')) > MAX_JSON_MARKS:
        raise BadInput(f"it has more than {MAX_JSON_MARKS:,} commas, brackets and quotes")
    opened, start, end, before = bytearray(), 0, len(data), b""
    piece = PIECE if len(data) <= PIECE else PIECE // 8
    for token in _TOKEN.finditer(data):
        mark = data[place := token.start()]
        if mark in b"[{":
            opened.append(mark)
            if len(opened) > MAX_JSON_DEPTH:
                raise BadInput(f"it is nested deeper than {MAX_JSON_DEPTH}")
        elif not opened and mark in b"]},":
            end = place + 1  # the last check fails here at the latest
            break
        elif mark in b"]}":
            opened.pop()
        elif place > start + piece and mark in b",":
            after = _LAST[opened[-1]] + opened[::-1].translate(_CLOSING)
            _check(data, before, start, place + 1, after)
            start, before = place, b"".join(_OPENING[one] for one in opened) + b"0"
    last = _check(data, before, start, end, b"")
    return Node(last if len(data) <= PIECE else value_at(data, 0, end))


def json_text(value: object, indent: str = "") -> str:
    """JSON with one key, or one row of numbers, on each line."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{json.dumps(key)}: {json_text(value[key], inner)}" for key in value)
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], dict | list | tuple):
        return "[\n" + ",\n".join(inner + json_text(row, inner) for row in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def _check(data: bytes, before: bytes, start: int, end: int, after: bytes) -> object:
    """Parses a piece of `data`, which `before` and `after` complete to a document."""
    check_time()
    if end - start > PIECE + MAX_JSON_STRETCH:
        raise BadInput(f"it has a text or another stretch of over {MAX_JSON_STRETCH:,} bytes")
    piece = unmasked(before + data[start:end] + after)
    try:
        return json.loads(
            piece, object_pairs_hook=_object, parse_int=_integer, parse_constant=_refuse
        )
    except json.JSONDecodeError as error:
        place = start + len(piece[len(before) : error.pos].encode())
        line, column = data.count(b"\n", 0, place) + 1, place - data.rfind(b"\n", 0, place)
        cut_short = re.match(rb"\s*{", data) and data.count(b"{") > data.count(b"}")
        problem = "it is truncated" if cut_short else "it is not valid JSON"
        raise BadInput(f"{problem} (line {line}, column {column})") from None


def _object(pairs: list[tuple[str, object]]) -> Record:
    record: Record = {}
    for key, value in pairs:
        if key in record:
            raise BadInput(f"it repeats the key {key[:40]!r}")
        record[key] = value
    return record


def _integer(digits: str) -> int:
    if len(digits) > MAX_NUMBER_LENGTH:
        raise BadInput(f"it has a number longer than {MAX_NUMBER_LENGTH} characters")
    return int(digits)


def _refuse(constant: str) -> None:
    raise BadInput(f"it contains {constant}, which is not a finite number")
