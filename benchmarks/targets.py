"""The speed targets, each beside release 0.1.0 if a folder with that is given."""

import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from field import LITERATURE, ORBITS, brusselator_cost, command_of, widest
from measure import Cost, measure, median
from samples import kernel_share
from tables import KSCAP, Row, cost_row

# A command line, its runs, and how many times faster than the release it is to be.
LINES = {
    "Theorem 3": ("prove attracting-orbit", 41, 1.0),
    "kscap prove": ("prove --output all.json", 5, 2.0),
    "verify of its certificate": ("verify all.json", 5, 2.0),
    "Theorem 2 on their h-sets": ("prove connecting-orbits --hsets '{hsets}'", 5, 1.5),
    "Chaos at ν = 0.02991": ("prove connecting-orbits --nu 0.02991", 1, 2.0),
    "An orbit at ν = 0.01": ("prove periodic-orbit --nu 0.01", 3, 3.0),
}


def versions(release: Path | None) -> dict[str, list[str]]:
    """What precedes a command, for each version."""
    return {"this": []} | ({"0.1.0": ["env", f"PYTHONPATH={release.resolve()}"]} if release else {})


def times(release: Path | None, hsets: Path | None, brusselator: Path | None) -> list[Row]:
    """Medians of interleaved runs. Each version verifies its own certificate."""
    rows = []
    with tempfile.TemporaryDirectory() as own, tempfile.TemporaryDirectory() as other:
        places = list(zip(versions(release).values(), (Path(own), Path(other)), strict=False))
        for name, (line, repeats, target) in LINES.items():
            if "{hsets}" in line and hsets is None:
                continue
            command = command_of(line.format(hsets=hsets and hsets.resolve()))
            runs = [
                [_afresh(prefix + command, at) for prefix, at in places] for _ in range(repeats)
            ]
            now, *earlier = (median(list(costs)) for costs in zip(*runs, strict=True))
            row = cost_row(name, now, _width(now))
            for then in earlier:
                row |= {"baseline's CPU s": then.cpu, "baseline's width": _width(then)}
                row |= {"times faster": then.cpu / now.cpu}
            rows.append(row | {"target": target})
    now = measure(command_of(LITERATURE["Brusselator"]), repeats=5)
    row = cost_row("The Brusselator, beside its peer", now, _width(now))
    if brusselator:
        peer = brusselator_cost(brusselator).cpu
        row |= {"baseline's CPU s": peer, "times faster": peer / now.cpu}
    return [*rows, row | {"target": 100.0}]


def cores(release: Path | None, hsets: Path | None) -> list[Row]:
    """One thread and two, as the best wall time of five interleaved runs.

    Two one-thread processes at once show what the machine's second core can give at most.
    """
    works = {"kscap prove": ["prove"]}
    if hsets:
        works["Theorem 2 on their h-sets"] = ["prove", "connecting-orbits", "--hsets", str(hsets)]
    return [
        {"work": name, "version": version} | _gains([*prefix, *KSCAP, *words, "--json", "--quiet"])
        for name, words in works.items()
        for version, prefix in versions(release).items()
    ]


def kernel_shares(release: Path | None) -> list[Row]:
    """The share of `kscap prove` that is spent in the vector kernels."""
    return [
        {"work": "kscap prove", "version": version, "target": 0.55}
        | kernel_share(prefix + command_of("prove"))
        for version, prefix in versions(release).items()
    ]


def navier_stokes_share() -> list[Row]:
    """The same for an orbit of Navier-Stokes, which the release cannot prove."""
    name, line = next(iter(ORBITS.items()))
    return [{"work": name, "target": 0.75} | kernel_share(command_of(line), rate=200)]


def _afresh(command: list[str], folder: Path) -> Cost:
    if "--output" in command:
        (folder / command[command.index("--output") + 1]).unlink(missing_ok=True)
    return measure(command, folder=folder)


def _width(cost: Cost) -> float:
    return widest(json.loads(cost.output))


def _gains(command: list[str]) -> Row:
    alone, shared = [*command, "--jobs", "1"], [*command, "--jobs", "2"]

    def side_by_side() -> float:
        with ThreadPoolExecutor(2) as pool:
            return max(cost.wall for cost in pool.map(measure, [alone, alone]))

    runs = [(measure(alone).wall, measure(shared).wall, side_by_side()) for _ in range(5)]
    one, two, both = map(min, zip(*runs, strict=True))
    gains = {"two threads gain": one / two, "two processes gain": 2 * one / both}
    return {"wall s": one, **gains, "ratio": both / (2 * two), "target": 0.9}
