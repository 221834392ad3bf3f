"""Times kscap, and the authors' programs if they are given, in one run (docs/benchmarks.md)."""

import argparse
import json
import platform
from collections.abc import Callable
from pathlib import Path

import field
import tables
import targets
from tables import Row


def markdown(rows: list[Row]) -> str:
    """The rows as a table, with three significant digits."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        return "" if value is None else str(value)

    columns = list({column: None for row in rows for column in row})
    lines = [columns, ["---"] * len(columns)]
    lines += [[cell(row.get(column)) for column in columns] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def plot_widths(rows: list[Row], path: Path) -> None:
    """Draws width against CPU time, one line for each order."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.5, 3.6), layout="constrained")
    axes = figure.subplots()
    for order in sorted({row["order"] for row in rows}):
        points = [(1000 * row["CPU s"], row["width"]) for row in rows if row["order"] == order]
        axes.loglog(*zip(*points, strict=True), "o-", label=f"order {order}")
    axes.set(xlabel="CPU time (ms)", ylabel="widest mode", title="One period at ν = 0.127")
    axes.legend()
    axes.grid(alpha=0.3)
    figure.savefig(path, dpi=110)


def main() -> None:
    """Runs the chosen tables, prints them, and saves them as JSON."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, help="the folder of the authors' built programs")
    parser.add_argument("--hsets", type=Path, help="their h-sets (default: PEER/hsets)")
    parser.add_argument("--brusselator", type=Path, help="the folder of that peer's CAProof")
    parser.add_argument("--chafee", type=Path, help="the folder of that peer's ChafeeInfante/")
    parser.add_argument("--release", type=Path, help="a folder with kscap 0.1.0 installed in it")
    parser.add_argument("--output", type=Path, default=Path("build/benchmarks"), help="a folder")
    runs: dict[str, Callable[[], list[Row]]] = {
        "proofs": lambda: tables.proofs(peer, hsets),
        "field": lambda: field.literature(options.brusselator, options.chafee),
        "global": field.global_theorems,
        "plane": lambda: field.in_the_plane(field.PLANE),
        "navier-stokes": lambda: field.in_the_plane(field.ORBITS),
        "release": lambda: targets.times(options.release, hsets, options.brusselator),
        "cores": lambda: targets.cores(options.release, hsets),
        "growth": tables.growth,
        "plane-growth": tables.plane_growth,
        "dense": tables.dense,
        "kernels": tables.kernels,
        "widths": tables.widths,
        # These come last: they make this process large, and a child's peak starts at its size.
        "shares": lambda: targets.kernel_shares(options.release),
        "navier-stokes-share": targets.navier_stokes_share,
    }
    parser.add_argument("--only", nargs="+", choices=list(runs), default=list(runs))
    options = parser.parse_args()
    peer = options.peer and options.peer.resolve()
    hsets = options.hsets or (peer and peer / "hsets")
    for folder in (peer, hsets, options.brusselator, options.chafee, options.release):
        if folder and not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    options.output.mkdir(parents=True, exist_ok=True)

    baseline = "the authors' programs" if peer else "kscap on its plain Boost.Interval kernel"
    results: Row = {"machine": platform.machine(), "baseline": baseline}
    print(f"Baseline: {baseline}.")
    for name in options.only:
        results[name] = runs[name]()
        print(f"\n## {name}\n\n{markdown(results[name])}", flush=True)
        (options.output / "results.json").write_text(json.dumps(results, indent=1) + "\n")
    if "widths" in results:
        plot_widths(results["widths"], options.output / "width-against-time.png")


if __name__ == "__main__":
    main()
