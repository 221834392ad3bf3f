"""The benchmark's tables. Each is a list of rows, and a row maps column names to values."""

import json
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import Cost, measure

Row = dict[str, Any]

HERE = Path(__file__).resolve().parent
CPP = HERE.parent / "cpp"
KSCAP = [sys.executable, "-m", "kscap"]


def proofs(peer: Path | None, hsets: Path | None) -> list[Row]:
    """The proofs on one thread, against the authors' programs or else the Boost.Interval kernel."""
    stable = n1_m = None
    rows = []
    if peer:
        stable = peer_cost(peer, ["check_stable_po"], "validated=1", 2)
        n1_m = peer_cost(peer, ["check_covering_relations", "1"], " checked", 1)
        if "N1->M checked" not in n1_m.output:
            raise SystemExit("cut the list of check_covering_relations down to N1->M")
        rows = [
            cost_row("the authors' check_stable_po", stable, None),
            cost_row("the authors' N1 → M", n1_m, None),
        ]
    commands = [("Theorem 3, whole process", ["attracting-orbit"], stable)]
    if hsets:
        theorem = ["connecting-orbits", "--hsets", str(hsets)]
        commands.append(("Theorem 2 on their h-sets, whole process", theorem, n1_m))
        ours = _case("relation", str(hsets))
        baseline = n1_m.cpu if n1_m else _case("relation", str(hsets), kernel="boost")["CPU s"]
        rows.append(
            {"work": "N1 → M, in process", **ours, "times faster": baseline / ours["CPU s"]}
        )
    commands.append(("Theorems 1 and 2 with search, whole process", ["connecting-orbits"], n1_m))
    commands.append(("kscap prove, whole process", [], n1_m))
    for name, words, theirs in commands:
        command = [*KSCAP, "prove", *words, "--jobs", "1", "--json", "--quiet"]
        cost = measure(command, repeats=5)
        row = cost_row(name, cost, time_width(json.loads(cost.output)))
        row["times faster"] = (theirs or measure(command, kernel="boost")).cpu / cost.cpu
        rows.append(row)
    return rows


def growth() -> list[Row]:
    """How one integration's cost grows with its length, with the modes, and as ν falls."""
    runs: list[tuple[str, str, dict[str, int]]] = [("0.127", time, {}) for time in ("10", "100")]
    runs += [("0.127", "1", {"modes": modes}) for modes in (16, 32, 64, 128)]
    runs += [(nu, "1", {}) for nu in ("0.127", "0.032", "0.02991")]
    return [
        {"ν": nu, "time": time, **_case("flow", nu, time, "C1", json.dumps(settings))}
        for nu, time, settings in runs
    ]


def plane_growth(usual: int = 128, factors: tuple[int, ...] = (1, 2, 4, 10)) -> list[Row]:
    """How one integration's cost grows with the modes on a rectangle, alone and with columns."""
    return [
        {"columns": columns, **_case("plane", str(usual * factor), str(columns))}
        for columns in (0, 24)
        for factor in factors
    ]


def widths() -> list[Row]:
    """What a looser tolerance or a lower order saves, over one period at ν = 0.127."""
    return [
        {"tolerance": tolerance, **_case("flow", "0.127", "2.25", "C0", json.dumps(settings))}
        for order in (5, 7, 11)
        for tolerance in (1e-7, 1e-9, 1e-11, 1e-13, 1e-15)
        for settings in [{"order": order, "tolerance": tolerance}]
    ]


def kernels() -> list[Row]:
    """The vector kernel's share of the core's peak rate of fused multiply-adds."""
    rates = dict(line.split("\t") for line in _compiled([HERE / "kernels.cpp"]).splitlines())
    return [
        {"kernel": name, "10⁹ FMA/s": float(rate), "share": float(rate) / float(rates["peak"])}
        for name, rate in rates.items()
    ]


def dense(usual: int = 128, factors: tuple[int, ...] = (1, 2, 4, 10)) -> list[Row]:
    """What the memory of a dense matrix buys in the plane, beside two ways that need none."""
    interval = (CPP / "trusted/interval").glob("*.cpp")
    names = "multiplication", "series", "space", "symbol", "tail"
    series = (CPP / f"trusted/series/{name}.cpp" for name in names)
    sources = [HERE / "dense.cpp", CPP / "search/sampled.cpp", *series, *interval]
    lines = _compiled(sources, *(str(usual * factor) for factor in factors)).splitlines()
    return [
        {"modes": int(modes), "dense, ms": 1000 * own}
        | {"convolution, times that": convolved / own, "grid, times that": sampled / own}
        for modes, own, convolved, sampled in (map(float, line.split()) for line in lines)
    ]


def _compiled(sources: list[Path], *words: str) -> str:
    """The output of the program that these sources make."""
    import boost_headers

    flags = ["-std=c++17", "-O3", "-frounding-math", "-pthread"]
    flags += ["-mavx2", "-mfma"] if platform.machine() == "x86_64" else []
    flags += [f"-I{folder}" for folder in (CPP, CPP / "trusted", boost_headers.get_include())]
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/program"
        subprocess.run([os.environ.get("CXX", "c++"), *flags, *sources, "-o", program], check=True)
        return measure([program, *words]).output


def peer_cost(folder: Path, words: list[str], success: str, count: int) -> Cost:
    cost = measure([str(folder / words[0]), *words[1:]], folder=folder)
    if cost.output.count(success) != count:
        raise SystemExit(f"{words[0]} did not print {success!r} {count} time(s):\n{cost.output}")
    return cost


def _case(*words: str, kernel: str = "") -> Row:
    cost = measure([sys.executable, str(HERE / "cases.py"), *words], kernel=kernel)
    report = json.loads(cost.output)
    times = {"CPU s": report.pop("cpu"), "wall s": report.pop("wall")}
    return {**times, "peak MB": cost.megabytes, **report}


def cost_row(name: str, cost: Cost, width: float | None) -> Row:
    times = {"CPU s": cost.cpu, "wall s": cost.wall}
    return {"work": name, **times, "peak MB": cost.megabytes, "width": width}


def time_width(result: Row) -> float | None:
    """The width of the period, or of the widest return time."""
    times = [relation["return_time"] for relation in result.get("relations", [])]
    times += [result["period"]] if "period" in result else []
    return max((upper - lower for lower, upper in times), default=None)
