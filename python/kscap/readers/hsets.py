"""The h-set files of Wilczak and Zgliczyński (docs/formats.md, "H-set files")."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from kscap.aids.files.text import PathLike, decode, naming, read_bytes
from kscap.errors import BadInput
from kscap.limits import MAX_HSET_FILE, MAX_HSET_FILES, MAX_LINE_MODES, MAX_MAGNITUDE
from kscap.readers.cells import MINUS_SIGNS
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.integration.sections import Section, checked_inverse
from kscap.trusted.integration.sets import Tail

_TAIL_DECAY = 1.5
_KEYS = ("S", "a", "E", "B", "r")
_KEY = re.compile(r"(?<![\w.])([A-Za-z]\w*)\s*=")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)


def read_hset(path: PathLike) -> HSet:
    """The h-set of one file, named after it. Each number is read as the nearest double."""
    with naming(path):
        fields = _fields(decode(read_bytes(path, MAX_HSET_FILE), errors="replace"))
        constant = _number(fields["S"], "key 'S'")
        if not constant > 0:
            raise BadInput("key 'S' must be positive")
        origin = _vector(_inside(fields["a"], "{}", "key 'a'"), "key 'a'")
        size = len(origin)
        if size < 2:
            raise BadInput("key 'a' needs at least two modes")
        frame, shape = _matrix(fields["E"], "E", size), _matrix(fields["B"], "B", size)
        first_axis = np.eye(size)[0]
        if (shape[0] != first_axis).any() or (shape[:, 0] != first_axis).any():
            raise BadInput("key 'B' must have 1, 0, 0, … as its first row and its first column")
        radii = _radii(fields["r"], size)
        return HSet(
            Path(path).stem,
            Section(origin, frame),
            shape[1:, 1:],
            radii,
            exits=1,
            tail=Tail(constant, _TAIL_DECAY),
        )


def read_hsets(directory: PathLike, names: Iterable[str] | None = None) -> dict[str, HSet]:
    """The h-sets of a directory by name: those of `names`, or else one for each NAME.txt."""
    with naming(directory):
        files = sorted(file for file in os.listdir(directory) if not file.startswith("."))
        if names is None:
            names = [file.removesuffix(".txt") for file in files if file.endswith(".txt")]
            if not 0 < len(names) <= MAX_HSET_FILES:
                raise BadInput(f"expected 1 to {MAX_HSET_FILES} files NAME.txt, not {len(names)}")
    return {name: read_hset(Path(directory, f"{name}.txt")) for name in names}


def _fields(text: str) -> dict[str, str]:
    before, *parts = _KEY.split(re.sub("#.*", "", text).translate(MINUS_SIGNS), len(_KEYS) + 2)
    if before.strip():
        raise BadInput(f"expected a key such as S=, not {before.strip()[:40]!r}")
    fields: dict[str, str] = {}
    for key, value in zip(parts[::2], parts[1::2], strict=True):
        if key not in (*_KEYS, "iterations"):
            raise BadInput(f"key {key[:40]!r} is unknown; the keys are S, a, E, B, r, iterations")
        if key in fields:
            raise BadInput(f"key {key!r} appears twice")
        fields[key] = value
    for key in _KEYS:
        if key not in fields:
            raise BadInput(f"key {key!r} is missing")
    if not fields.get("iterations", "0").strip().isdigit():
        raise BadInput("key 'iterations' must be a whole number")
    return fields


def _matrix(text: str, key: str, size: int) -> Floats:
    matrix = _rows(text, "{}", key, size, size)
    checked_inverse(matrix, f"the matrix of key {key!r}")
    return matrix


def _radii(text: str, size: int) -> Floats:
    lower, upper = _rows(text, "[]", "r", size, 2).T
    if lower[0] or upper[0]:
        raise BadInput("key 'r' must start with [0, 0], since the set lies in its section")
    for index in range(1, size):
        if not -lower[index] == upper[index] > 0:
            raise BadInput(f"key 'r', row {index + 1} must be [-x, x] with x > 0")
    radii: Floats = upper[1:]
    return radii


def _rows(text: str, brackets: str, key: str, size: int, width: int) -> Floats:
    """The numbers of `{row, row, …}`, where each row stands in `brackets`."""
    place = f"key {key!r}"
    body = _inside(_inside(text, "{}", place), brackets, place)
    rows = re.split(rf"\{brackets[1]}\s*,\s*\{brackets[0]}", body, maxsplit=MAX_LINE_MODES)
    if len(rows) != size:
        raise BadInput(f"{place} has {len(rows)} rows, but key 'a' has {size} modes")
    vectors = [_vector(row, f"{place}, row {index}") for index, row in enumerate(rows, 1)]
    for index, vector in enumerate(vectors, 1):
        if len(vector) != width:
            raise BadInput(f"{place}, row {index} has {len(vector)} entries, expected {width}")
    return np.array(vectors)


def _inside(text: str, brackets: str, place: str) -> str:
    text = text.strip()
    if text[:1] + text[-1:] != brackets:
        raise BadInput(
            f"{place}: expected {brackets[0]}…{brackets[1]}, found {text[:10]!r}…{text[-10:]!r}"
        )
    return text[1:-1]


def _vector(text: str, place: str) -> Floats:
    if text.count(",") >= MAX_LINE_MODES:
        raise BadInput(f"{place} is longer than the limit, {MAX_LINE_MODES} modes")
    return np.array([_number(entry, place) for entry in text.split(",")])


def _number(text: str, place: str) -> float:
    text = text.strip()
    if not _NUMBER.fullmatch(text):
        raise BadInput(f"{place}: {text[:40]!r} is not a number")
    if not abs(value := float(text)) <= MAX_MAGNITUDE:
        raise BadInput(f"{place}: {text[:40]!r} is larger than the limit, {MAX_MAGNITUDE:g}")
    return value
