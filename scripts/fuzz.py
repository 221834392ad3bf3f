"""Seeded mutation fuzzing of the readers of equations, modes, h-sets and certificates.

    python scripts/fuzz.py [--seed 0] [--runs 20000] [--only PATTERN] [--certificate FILE]

A reader may return, or raise BadInput, NotProved or OutOfTime with a printable message. Anything
else, a warning from numpy, and any run past its limit of CPU time, is a finding: the input is kept
and the exit status is 1.
"""

import argparse
import io
import random
import re
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import fuzz_certificates
import numpy as np

import kscap
from kscap.trusted.storage import records
from kscap.trusted.storage.node import Node

SAMPLES = Path(__file__).resolve().parents[1] / "tests" / "data" / "certificates"
EQUATIONS = [
    "u_t = -[0.12, 0.13]*u_xxxx - u_xx + (u^2)_x",
    "u_t + u*u_x = 0.2*u_xx + sin(2x)*cos(x)^2/3",
    "u_t = -u_{xxxx} + (u³ - 2**-1*u)_xx + u_x^2 - 1e-3",
]
# A boundary, the lengths, an equation, a state and any symmetries, with | between them.
PROBLEMS = [
    "periodic|2*pi, 2*pi|w_t = 0.3*lap(w) - (psi_y*w_x - psi_x*w_y) + 4*sin(x)*sin(y); "
    "-lap(psi) = w|w = sin(x)*sin(y)|w(-x, -y) = w|w(pi - x, y + pi) = -w",
    "neumann|pi, pi/1.1|u_t = 0.3*u - (1 + lap)^2 u - u^3|u = cos(2x) + cos(2*pi*y/Ly)/5",
    "dirichlet|1, 1|u_t = u_xx + u_yy + [20, 21]*u - u^3|sin(pi*x)*sin(pi*y)|u(y, x) = u",
    "neumann|3, 3|u_t = Δmu - u/2; mu = u^3 - u - ∇²u|u = cos(2*pi*x/3) + cos(2*pi*y/3)"
    "|u(Ly - y, x) = u",
    "periodic|2, 3|u_t = -lap(lap(u)) + u_xy/4 + (u*p_x)_y - v; v_t = lap(v) + cos(2*pi*t)*u; "
    "p - lap(p) = v^1|u = sin(pi*x); v = 0|u(x + Lx, y) = u; v(x + Lx, y) = v",
    "periodic|22|u_t = (1 + i)*u_xx + u - conj(u)*u^2 + p_x; p - p_xx = u|u = exp(2*pi*i*x/L)",
]
MODES = [
    "-0.625\n1.5D-3\n# comment\n0\n1/10\n",
    'Title\nk;a_k\n1;"−0.625";\n\n3;1.5*^-3;\n',
    "a_1,a_2,a_3\n0.5,0,-2.5e-1\n",
    "a = [1 0.5; 2 0.25];",
    "(* comment *) {{1, 0.5`16}, {2, 0.25}}",
    "array([0.5, 0.25,\n 0.125], dtype=float32)",
    '{"modes": [0.5, "1/3"], "note": null}',
    '{"1": 0.5, "3": -0.25}',
    ",nu,a3,a1\n0,0.127,0.5,0.25\n",
    '"";"value";"k"\n"1";0,5;2\n"2";-1,5e-3;1\n',
    ",0\n0,0.5\n1,0.25\n",
    "# k a_k\n2 0.5\n",
    "# name: k\n# type: range\n1 2 1\n# name: a\n# type: sparse matrix\n# rows: 2\n2 1 0.5\n",
    "# name: a\n# type: int32 matrix\n# ndims: 2\n 2 1\n 1\n 2\n",
]
HSET = """S=1e-05
a={0,0.5,-0.25}
E={{0.6,-0.8,0},{0.8,0.6,0},{0,0,1}}
B={{1,0,0},{0,1,0.5},{0,0,1}}
r={[0, 0],[-2e-06, 2e-06],[-1e-07, 1e-07]}
iterations=2
"""
NUMBERS = (
    b"0 -0 1 -1 2 0.5 513 999 1e-320 1e30 1e308 1e999 1e-99999 1/0 NaN null true [] {}".split()
)
PIECES = [
    *NUMBERS,
    *(piece.encode() for piece in "()[]{},;:=\"'#%!*/^_.-+ \t\r\nux\0\x1b\ufeff\u2028−²９"),
    *(b"\xff", b"(*", b"(/", b"_x", b"^8", b"sin(x)", b"\\ud800", b"\\u001b"),
]
WORDS = """
    x y t u v w p psi Lx Ly L pi i lap lap( lap(u) lap(psi) lap^2 Δ ∇ _x _y _xy _yy _t ^2 ^0 sin(y)
    cos(x+y) cos(x*y) [1,2] -x -y +pi/2 /3 (1+lap) (1-lap) ;lap(p)=u ;p=p ,y , = - ( ) |
"""
WORD = re.compile(rb"[A-Za-z]+|\d+|[-+*/,]")
PROPER = "accepted", "BadInput", "NotProved", "OutOfTime"
NUMBER = re.compile(rb"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


@dataclass(frozen=True)
class Target:
    """A reader, valid inputs for it, its seconds of CPU time, and its share of the runs.

    `edit` knows their format, and makes most of the edits.
    """

    read: Callable[[Path], object]
    seeds: Sequence[bytes]
    seconds: float = 5
    share: float = 1
    edit: Callable[[bytes, random.Random], bytes] | None = None


class Overrun(BaseException):
    """A run is past its time. No handler of the reader's may catch this."""


def read_equation(path: Path) -> None:
    """Parses on the sine basis or else the cosine; the canonical text must read back."""
    text = path.read_bytes().decode(errors="surrogateescape")
    try:
        equation = kscap.Equation.parse(text, "sine")
    except kscap.BadInput:
        equation = kscap.Equation.parse(text, "cosine")
    try:
        copy = kscap.Equation.parse(equation.text, equation.basis)
    except kscap.BadInput as error:
        raise AssertionError("the canonical text is refused") from error
    assert copy._system == equation._system, "the canonical text is another equation"
    equation.native()


def read_problem(path: Path) -> None:
    """An equation on any domain. Its record in a certificate, and its state, must read back."""
    fields = path.read_bytes().decode(errors="surrogateescape").split("|")
    boundary, length, text, state, *symmetries = fields + [""] * (4 - len(fields))
    equation = kscap.Equation.parse(text, boundary=boundary, length=length, symmetries=symmetries)
    try:
        copy = records.read_equation(Node(records.equation_record(equation)))
    except kscap.BadInput as error:
        raise AssertionError(f"the record is refused: {error}") from error
    assert copy == equation, "the record is another equation"
    found = equation.space.state(state)
    assert equation.space.state(found.text).modes.overlaps(found.modes), "the state has changed"
    equation.native()


def reworded(data: bytes, chance: random.Random) -> bytes:
    """`data` with a name, a number or a sign replaced by a word, or with a word beside it."""
    words = list(WORD.finditer(data, min(data.find(b"|") + 1, len(data)), 10_000))
    start, end = chance.choice(words).span() if words else (0, 0)
    new = (
        chance.choice(words)[0]
        if words and chance.random() < 0.4
        else chance.choice(WORDS.split()).encode()
    )
    return data[: chance.choice([start, start, end])] + new + data[end:]


def modes_target() -> Target:
    """Text in two encodings, and .npy."""
    array = io.BytesIO()
    np.save(array, np.array([[1, 0.5], [2, 0.25]]))
    seeds = [*map(str.encode, MODES), MODES[0].encode("utf-16"), array.getvalue()]
    return Target(kscap.read_modes, seeds)


def arrays_target() -> Target:
    """.npz and .mat, plain and compressed."""
    from scipy.io import savemat
    from scipy.sparse import csc_matrix

    modes = np.array([0.5, 0, 0.25])
    files = [io.BytesIO() for _ in range(6)]
    np.savez(files[0], a=modes, nu=0.127)
    np.savez_compressed(files[1], a=modes, k=[1, 2, 5])
    savemat(files[2], {"a": modes + 0j, "note": "text", "s": {"b": 1}})
    savemat(files[3], {"a": csc_matrix(modes[None])})
    savemat(files[4], {"a": modes, "k": [1, 2, 5]}, do_compression=True)
    savemat(files[5], {"a": modes, "nu": 0.127}, format="4")
    # A .mat file begins with the time at which it was written.
    seeds = [re.sub(rb"(?<=Created on: ).{24}", b" " * 24, file.getvalue()) for file in files]
    return Target(kscap.read_modes, seeds)


def certificate_target(path: Path) -> Target:
    """A mutant may take three times as long as the original, and a slow one has fewer runs."""
    start, data = time.process_time(), path.read_bytes()
    proofs = kscap.verify(path, workers=kscap.Workers(1))
    limit = 0.2 + 3 * (time.process_time() - start)

    def edit(data: bytes, chance: random.Random) -> bytes:
        def text(old: bytes) -> bytes:
            return reworded(old, chance) if chance.random() < 0.7 else mutated(old, [b"0"], chance)

        return fuzz_certificates.edited(data, chance, text)

    read = partial(fuzz_certificates.check, originals=proofs, seconds=limit)
    slow = proofs[0].kind in ("chaos", "chaos-range", "connecting-orbits")
    step = 5 if proofs[0].equation.space.dimension == 1 else 60  # the limit waits for one
    return Target(read, [data], limit + step, 0.005 if slow else 0.02, edit)


TARGETS: dict[str, Callable[[], Target]] = {
    "equations": lambda: Target(read_equation, [text.encode() for text in EQUATIONS]),
    "problems": lambda: Target(read_problem, [*map(str.encode, PROBLEMS)], 20, edit=reworded),
    "modes": modes_target,
    "arrays": arrays_target,
    "hsets": lambda: Target(kscap.read_hset, [HSET.encode()]),
    **{
        f"{path.parent.name}/{path.stem}": partial(certificate_target, path)
        for path in sorted(SAMPLES.glob("v*/*.json"))
    },
}


def mutated(data: bytes, seeds: Sequence[bytes], chance: random.Random) -> bytes:
    """`data` after one random edit."""
    start = chance.randint(0, len(data))
    end = start + chance.choice([0, 1, 1, 2, 5, 20])
    numbers = list(NUMBER.finditer(data, 0, 1_000_000))
    if numbers and chance.random() < 0.4:
        start, end = chance.choice(numbers).span()
        return data[:start] + chance.choice(NUMBERS) + data[end:]
    other = chance.choice(seeds)
    splice = chance.randrange(len(other))
    middle = chance.choice(
        [
            b"",
            chance.choice(PIECES),
            chance.choice(PIECES),
            chance.randbytes(1),
            other[splice : splice + chance.randint(1, 30)],
            (data[start:end] or chance.choice(PIECES)) * chance.choice([2, 3, 40, 1_000, 40_000]),
        ]
    )
    return data[:start] + middle + (data[end:] if chance.random() < 0.95 else b"")


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raises `Overrun` after that much CPU time."""

    def expire(*_: object) -> None:
        raise Overrun(f"no answer after {seconds} s")

    before = signal.signal(signal.SIGPROF, expire)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def outcome(target: Target, path: Path) -> str:
    """One of `PROPER`, or else a description of the finding."""
    try:
        with time_limit(target.seconds), warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            target.read(path)
    except (kscap.BadInput, kscap.NotProved, kscap.OutOfTime) as error:
        printable = str(error).replace("\n", "").isprintable()
        return type(error).__name__ if printable else f"unprintable message {str(error)!r:.300}"
    except (Exception, Overrun) as error:
        frames = traceback.extract_tb(error.__traceback__)[-3:]
        return f"{error!r:.300} in {[f'{Path(one.filename).name}:{one.lineno}' for one in frames]}"
    return "accepted"


def fuzz(target: Target, runs: int, seed: int | str) -> tuple[Counter[str], list[str]]:
    """How often each proper outcome occurred, and the findings."""
    counts: Counter[str] = Counter()
    findings = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.mat")
        for run in range(runs):
            chance = random.Random(f"{seed} {run}")
            data, informed = chance.choice(target.seeds), target.edit and chance.random() < 0.9
            for _ in range(chance.choice([1, 1, 1, 2] if informed else [1, 1, 2, 4])):
                data = (
                    target.edit(data, chance) if informed else mutated(data, target.seeds, chance)
                )
            path.write_bytes(data)
            if (result := outcome(target, path)) in PROPER:
                counts[result] += 1
            elif len(data) <= 400:
                findings.append(f"run {run}: {result} on {data!r}")
            else:
                with tempfile.NamedTemporaryFile(prefix="kscap-fuzz-", delete=False) as kept:
                    kept.write(data)
                findings.append(f"run {run}: {result} on {kept.name}")
    return counts, findings


def main() -> int:
    """Runs the command line."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int, default=20_000, help="2%% for a certificate, or 0.5%%")
    parser.add_argument("--only", default="", help=f"a pattern for: {', '.join(TARGETS)}")
    parser.add_argument("--certificate", type=Path, help="mutate this file instead")
    options = parser.parse_args()
    chosen = {name: make for name, make in TARGETS.items() if re.search(options.only, name)}
    if options.certificate:
        chosen = {"certificate": partial(certificate_target, options.certificate)}
    if not chosen:
        parser.error("no target's name matches the pattern")
    failed = False
    for name, make in chosen.items():
        target = make()
        runs = max(1, round(options.runs * target.share))
        counts, findings = fuzz(target, runs, f"{options.seed} {name}")
        print(f"{name}: {dict(counts)}, {len(findings)} findings", *findings, sep="\n", flush=True)
        failed |= bool(findings)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
