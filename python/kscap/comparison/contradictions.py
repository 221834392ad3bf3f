"""Where the text that a certificate stores disagrees with its proof (docs/certificates.md).

Nothing here decides a theorem. Bounds vary a little between machines and versions, so they are
compared with some slack. Hypotheses and counts are compared exactly.
"""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

from kscap.comparison.first_wording import first_statements, sentences
from kscap.limits import MAX_JSON_MARKS
from kscap.trusted.storage.node import Node, Record
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.wording import space_sentence

MOST = 20
"""Contradictions that are listed for one proof."""

_TIMES = {"period", "periods", "return_time", "time", "speed", "shift"}
_ENCLOSURES = _TIMES | {"point", "multiplier_modulus", "growth_rate", "parameter", "from", "to"}
_RATIOS = {
    "entropy": (0.997, 1.003),
    "basin_radius": (0.997, 1.003),
    "contraction": (0.9, float("inf")),
    "distance": (0.5, float("inf")),
    "parameter_distance": (0.1, float("inf")),
    "a": (0.0, 1.1),
    "c": (0.01, float("inf")),
    "d": (0.0, 1.1),
}
"""The range of a stored one-sided bound, divided by the proved one, that passes."""

_LATER_BOUNDS = {
    1: {"joined", "least_period", "section", "symmetry", "tail", "transitions"},
    2: {"joined"},
}
"""The keys that a file of each version may lack, as they came after it."""

_NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_BOUND = re.compile(
    rf"(?P<period>(?:lies|period|time) in )\[{_NUMBER}, {_NUMBER}\]"
    rf"|(?P<entropy>at least |half-width ){_NUMBER}|(?P<contraction>factor ){_NUMBER}",
    re.ASCII,
)


def contradictions(entry: Node, proof: Proof, version: int = 1, writer: object = "") -> list[str]:
    """One sentence for each place at which the entry says more, less or other than `proof`."""
    record, statement, bounds = proof.record(), entry.get("statement"), entry.get("bounds")
    found = [*_of_statement(statement, record["statement"])] if statement else []
    if statement and found:
        earlier = first_statements(proof) if version == 1 else []
        if (proof.kind, writer) == ("convergence", "kscap 0.1.0") and proof.equation.space.plain:
            earlier.append(proof.statement.replace(space_sentence(proof.equation), ""))
        found = min([found, *([*_of_statement(statement, one)] for one in earlier)], key=len)
    if bounds:
        own = record["bounds"]
        differing = [*islice(_of_bounds(bounds, own, ""), MOST + 1)]
        found += differing or islice(_lacking(bounds, own, _LATER_BOUNDS[version]), MOST + 1)
    equation = entry.get("equation")
    if equation and not equation.get("basis"):  # a plain space may be given either way
        record["equation"] |= {"boundary": None, "length": None}
    found += islice(unknown_keys(entry, _outline(record | {"bounds": None})), MOST + 1)
    return found[:MOST] + [f"{entry.path} has more."] * (len(found) > MOST)


def unknown_keys(node: Node, written: Record | None) -> Iterator[str]:
    """The keys with a value, at any depth, that are not in this `_outline` of what kscap writes."""
    if written is not None and node.kind is list:
        for entry in node.entries(MAX_JSON_MARKS):
            yield from unknown_keys(entry, written)
    elif written is not None and node.kind is dict:
        for name in node.names():
            if (stored := node.get(name)) and name in written:
                yield from unknown_keys(stored, written[name])
            elif stored and stored.unchecked != []:
                yield f"{node.path or 'The file'} has the key {_shown(name)}, which was not used."


def _outline(value: Any, keys: Record | None = None) -> Record | None:
    """`keys` and the nested keys of `value`, if it has objects. A list's entries share theirs."""
    if isinstance(value, dict):
        keys = keys or {}
        return keys | {name: _outline(inner, keys.get(name)) for name, inner in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        for inner in value:
            keys = _outline(inner, keys)
    return keys


def _of_statement(node: Node, wording: str) -> Iterator[str]:
    """Aligns the sentences, so that one which is added, changed, moved or deleted shows."""
    text = node.unchecked
    if not isinstance(text, str) or len(text) > 2 * len(wording) + 10_000:
        yield f"{node.path} is not a text of about the length of what was proved."
        return
    stored, own = sentences(text), sentences(wording)
    forms = [[_BOUND.sub(r"\1\4\6", one) for one in part] for part in (stored, own)]
    steps = [("equal", 0, len(stored), 0, len(own))]
    if forms[0] != forms[1]:
        from difflib import SequenceMatcher

        steps = [*SequenceMatcher(None, forms[0], forms[1]).get_opcodes()]
    for _, start, end, own_start, own_end in steps:
        for theirs, ours in zip_longest(stored[start:end], own[own_start:own_end], fillvalue=""):
            if not theirs:
                yield f"{node.path} lacks the sentence {_shown(ours, 300)}."
            elif not _says_the_same(theirs, ours):
                yield f"{node.path} says {_shown(theirs, 300)}, which is not what was proved."


def _says_the_same(stored: str, own: str) -> bool:
    """Whether the two differ only in their bounds, and those agree."""
    if _BOUND.sub(r"\1\4\6", stored) != _BOUND.sub(r"\1\4\6", own):
        return False
    theirs, ours = ([*map(_bound, _BOUND.finditer(text))] for text in (stored, own))
    return len(theirs) == len(ours) and all(
        key == own_key and _agrees(value, own_value, key)
        for (key, value), (own_key, own_value) in zip(theirs, ours, strict=True)
    )


def _bound(match: re.Match[str]) -> tuple[str, Any]:
    if match["period"]:
        return "period", [float(match[2]), float(match[3])]
    return ("entropy", float(match[5])) if match["entropy"] else ("contraction", float(match[7]))


def _of_bounds(node: Node, own: Any, key: str) -> Iterator[str]:
    if node.kind is dict and isinstance(own, dict):
        for name in node.names():
            if name == "range" and "reason" in own:
                continue  # a gap claims nothing
            if name in own:
                stored = node.get(name) or Node(None, f"{node.path}.{name}")
                yield from _of_bounds(stored, own[name], name)
            else:
                yield f"{node.path} has the key {_shown(name)}, of which nothing was proved."
    elif node.kind is list and isinstance(own, list) and not _is_interval(own, key):
        entries = node.entries(MAX_JSON_MARKS)
        if len(entries) != len(own):
            yield f"{node.path} has {len(entries)} entries, but the proof has {len(own)}."
        for one, other in zip(entries, own, strict=False):
            yield from _of_bounds(one, other, key)
    elif not _agrees(node.unchecked, own, key):
        yield f"{node.path} is {_shown(node.unchecked)}, but the proof gives {_shown(own)}."


def _lacking(node: Node, own: Any, excused: set[str]) -> Iterator[str]:
    """The keys that were deleted from bounds which otherwise agree."""
    if isinstance(own, dict) and node.kind is dict:
        names = node.names()
        for name, value in own.items():
            if stored := node.get(name):
                yield from _lacking(stored, value, excused)
            elif name not in names and name not in excused:
                yield f"{node.path} lacks the key {name!r}."
    elif isinstance(own, list) and node.kind is list and any(type(one) is dict for one in own):
        for one, other in zip(node.entries(MAX_JSON_MARKS), own, strict=False):
            yield from _lacking(one, other, excused)


def _agrees(stored: Any, own: Any, key: str) -> bool:
    if _is_interval(own, key):
        if not (_is_interval(stored, key) and len(stored) == 2 and all(map(_is_number, stored))):
            return False
        lower, upper = stored
        sharp = key in _TIMES and 30 * (upper - lower) < own[1] - own[0]
        slack = 1e-6 * (1 + abs(own[0])) * (key in ("from", "to"))  # where a stretch ends varies
        return max(lower, own[0]) <= min(upper, own[1]) + slack and not sharp
    if key in _RATIOS:
        least, most = _RATIOS[key]
        return _is_number(stored) and (stored == own or least * own <= stored <= most * own)
    if key == "constant":  # of a tail, which is mostly rounding error and varies widely
        return _is_number(stored) and stored >= 1e-6 * own - 1e-20
    if stored is False and (key in ("distinct_words", "least_period", "joined") or own is None):
        return True  # it claims nothing
    return bool(stored == own)


def _is_interval(value: Any, key: str) -> bool:
    return key in _ENCLOSURES and isinstance(value, list) and any(map(_is_number, value[:1]))


def _is_number(value: object) -> bool:
    return type(value) is float or (type(value) is int and abs(value) <= 2**53)


def _shown(value: object, most: int = 80) -> str:
    text = repr(value)
    return text if len(text) <= most else f"{text[:most]}…"
