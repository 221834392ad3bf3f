"""For scripts/fuzz.py: edits of a certificate that keep it JSON, and what a mutant may prove."""

import copy
import json
import random
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import kscap

VALUES = [
    *(0, 1, -1, 2, 3, 16, 24, 511, 512, 4096, 10_000, 2**53),
    *(0.0, -0.0, 0.5, 1.0, 5e-324, 1e-300, 1e-30, 1e-12, 1e4, 1e30, -1e30, 1e308),
    *("", "0", "-1", "1/3", "1e-999", "1e999", "10000", "pi", "[0, 1]", "u = -u", "\x1b", "\ud800"),
    *(None, True, [], [[]], {}, [0], [[0]], [{}]),
]
FACTORS = 0, -1, 0.5, 2, 1 + 2**-30, 1e-300, 1e-9, 1e-3, 1e3, 1e9, 1e29
INVARIANTS = "period", "multiplier_modulus", "growth_rate", "unstable_directions", "speed"

Place = tuple[Any, Any]
"""A list or an object, and an index or a key of it."""


def places(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Place]]:
    """Every place in `value`, under a path that leaves out the indices."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            inner = (*path, key if isinstance(key, str) else "")
            yield inner, (value, key)
            yield from places(value[key], inner)


def scaled(value: Any, factor: float) -> Any:
    if isinstance(value, list):
        return [scaled(one, factor) for one in value]
    if type(value) is int:
        return int(value * min(factor, 1e9))
    return max(-1e308, min(value * factor, 1e308)) if type(value) is float else value


def edited(data: bytes, chance: random.Random, text: Callable[[bytes], bytes]) -> bytes:
    """`data` after one edit of an equation or of data. A key is as likely as a whole matrix."""
    document, by_path = json.loads(data), defaultdict(list)
    for path, place in places(document["proofs"]):
        if path[1:2] == ("data",) or path[1:2] == ("equation",) or path[1:] == ("kind",):
            by_path[path].append(place)
    path = chance.choice(list(by_path))
    (parent, key), (other, other_key) = chance.choices(by_path[path], k=2)
    value, edit = parent[key], chance.randrange(8)
    if edit == 0:
        del parent[key]
    elif edit == 1 and len(by_path[path]) > 1:
        parent[key], other[other_key] = other[other_key], value
    elif edit == 2:
        other, other_key = chance.choice(chance.choice(list(by_path.values())))
        parent[key] = copy.deepcopy(other[other_key])
    elif edit in (3, 4) and isinstance(value, list):
        parent[key] = chance.choice([value[:1], value[1:], value[:-1], value[::-1], value * 2])
    elif edit in (3, 4, 5) and isinstance(value, str):
        parent[key] = text(value.encode(errors="replace")).decode(errors="surrogateescape")
    elif edit < 7 and isinstance(value, list | int | float):
        step = type(value) is int and chance.choice([0, 1, -1])
        parent[key] = value + step if step else scaled(value, chance.choice(FACTORS))
    else:
        alike = [one for one in VALUES if type(one) is type(value)]
        parent[key] = chance.choice(alike if alike and chance.random() < 0.7 else VALUES)
    return json.dumps(document).encode()


def check(path: Path, originals: Sequence[kscap.Proof], seconds: float) -> None:
    """What a mutant proves must print, and must agree with the original on the same equation."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kscap.CertificateWarning)
        mutants = kscap.verify(path, workers=kscap.Workers(1), time_limit=seconds)
    for mutant, proof in zip(mutants, originals, strict=False):
        json.dumps([mutant.summary(), mutant.record(), mutant.latex()], allow_nan=False)
        assert str(mutant).replace("\n", "").isprintable(), "the theorem is unprintable"
        if (mutant.kind, mutant.equation) == (proof.kind, proof.equation):
            for name in set(INVARIANTS) & set(dir(proof)) & set(dir(mutant)):
                old, new = (getattr(one, name) for one in (proof, mutant))
                agree = old == new if isinstance(old, int | None) else old.overlaps(new)
                assert agree, f"proved {name} in {new}, but it is in {old}"
