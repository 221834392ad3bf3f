"""The tables for published results of the field, and for theorems in the plane."""

import json
import shlex
import sys
import tempfile
from functools import cache
from pathlib import Path

from measure import Cost, measure
from tables import KSCAP, Row, cost_row, peer_cost, time_width

BRUSSELATOR = "u_t = 0.2u_xx - 3u + u^2 v + sin x; v_t = 0.02v_xx + 2u - u^2 v"
KS22 = "--equation 'u_t = -u u_x - u_xx - u_xxxx' --boundary periodic --length 22"

LITERATURE = {
    "Brusselator": f"prove attracting-orbit --equation '{BRUSSELATOR}' --boundary dirichlet",
    "Forced Chafee-Infante": "prove attracting-orbit --boundary dirichlet --at pi/2 "
    "--equation 'u_t = u_xx + 2u - (1 + 1.5 sin(2 pi t)) u^3'",
    "KS, E1": f"prove equilibrium {KS22} --guess 'sin(2 pi x/L)' --at 1",
    "KS, E2": f"prove equilibrium {KS22} --guess 'sin(4 pi x/L)' --at 1",
    "KS, E3": f"prove equilibrium {KS22} --guess '2 sin(6 pi x/L)' --at 1",
    "KS, wave": f"prove travelling-wave {KS22} --speed 0.737",
    "KS, short relative orbit": f"prove relative-orbit {KS22} --period 16.3 --shift 2.86",
    "KS, long relative orbit": f"prove relative-orbit {KS22} --period 32.8 --shift 10.96",
    "Fisher": "flow --equation 'u_t = u_xx + u - u^2' --boundary periodic --length 4*pi --time 20 "
    "--initial '0.5 - 0.5 sin(x/2) - cos x + 0.2 sin 2x' --at 1",
    "Cahn-Hilliard": "prove equilibrium --equation 'u_t = -(u_xx/40.15625 + u - u^3)_xx' "
    "--boundary neumann --length 1 --guess 'cos(pi x)' --at 0",
    "Complex heat": "flow --equation 'u_t = exp(i*pi/4)*(u_xx + u^2)' --boundary periodic "
    "--length 1 --initial '50(1 - cos(2 pi x))' --time 0.05 --at 1/2",
}

OHTA_KAWASAKI = (
    "prove heteroclinic --equation 'u_t = -(u_xx + 4(u - u^3))_xx - 16u/pi^2' --boundary neumann "
    "--length 2*pi --source 0"
)

# Each command line or example, and the command line whose time it is measured in.
THEOREM_3, ONE_NU, ALL_THREE = "prove attracting-orbit", "prove connecting-orbits", "prove"
GLOBAL = {
    "sweep --nu 0.125:0.129": THEOREM_3,
    "prove equilibrium --nu 0.5:0.9": THEOREM_3,
    "prove attracting-orbit --basin 0.01": THEOREM_3,
    "route_to_chaos.py": THEOREM_3,
    "arioli_koch.py": THEOREM_3,
    "prove connecting-orbits --nu 0.12115:0.12121": ONE_NU,
    f"{OHTA_KAWASAKI} --target '0.7 cos x'": THEOREM_3,
    f"{OHTA_KAWASAKI} --target '0.6 cos(3x/2)'": THEOREM_3,
    "prove trapping-region --nu 0.1212": ALL_THREE,
}

NAVIER_STOKES = (
    "--equation 'w_t = nu*lap(w) - (psi_y*w_x - psi_x*w_y) + 4*sin(x)*sin(y); -lap(psi) = w' "
    "--boundary periodic --length 2*pi,2*pi"
)
IN_CLASS = f"{NAVIER_STOKES} --symmetry 'w(-x, -y) = w' --symmetry 'w(pi - x, y + pi) = -w'"
NEUMANN = "--boundary neumann --length pi,pi/1.1"
SWIFT_HOHENBERG = f"--equation 'u_t = 3u - (1 + lap)^2 u - u^3' {NEUMANN}"
TO_ONE = "--time 1 --at 0,0 --at 1,2 --initial"
MIXED = "'cos(x)*cos(1.1*y)/2 + cos(x)/4 - cos(1.1*y)/4'"

PLANE = {
    "Allen-Cahn flow": f"flow --equation 'u_t = lap(u)/4 + u - u^3' {NEUMANN} {TO_ONE} {MIXED}",
    "Swift-Hohenberg flow": f"flow {SWIFT_HOHENBERG} {TO_ONE} {MIXED}",
    "Ohta-Kawasaki flow": "flow --equation 'u_t = -lap(0.16*lap(u) + u - u^3) - u' "
    f"{NEUMANN} {TO_ONE} {MIXED}",
    "Navier-Stokes flow": f"flow {NAVIER_STOKES} --set nu=0.5 {TO_ONE} "
    "'w = cos(x)/2 + sin(x + y)/4 - sin(2*y)/4'",
    "Stripes": f"prove equilibrium {SWIFT_HOHENBERG} --at 0,0 "
    "--initial '0.2 + 0.5*cos(x) - 0.4*cos(1.1*y)'",
    "Spots": f"prove equilibrium {SWIFT_HOHENBERG} --at 0,0 "
    "--initial '-0.05 + 0.01*cos(x) - 0.6*cos(x)*cos(1.1*y)'",
}
ORBITS = {
    f"Navier-Stokes orbit, ν = {nu}": f"prove attracting-orbit {IN_CLASS} --set nu={nu}"
    for nu in ("0.286", "0.265")
}

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def command_of(line: str) -> list[str]:
    """kscap's command line on one thread, with JSON as its output."""
    return [*KSCAP, *shlex.split(line), "--jobs", "1", "--json", "--quiet"]


@cache
def brusselator_cost(folder: Path) -> Cost:
    """Its authors' program, which is run once for all tables."""
    return peer_cost(folder.resolve(), ["CAProof"], "Inclusion on rest of Series: 1", 1)


def literature(brusselator: Path | None, chafee: Path | None) -> list[Row]:
    """Whole processes with their search, beside the two peers where those are given."""
    peers = {}
    if brusselator:
        peers["Brusselator"] = brusselator_cost(brusselator)
    if chafee:
        program, success = ["ChafeeInfante/CAProof"], "Orbit is locally Attracting"
        peers["Forced Chafee-Infante"] = peer_cost(chafee.resolve(), program, success, 1)
    rows = []
    for name, line in LITERATURE.items():
        cost = measure(command_of(line), repeats=5 if name in peers else 1)
        row = cost_row(name, cost, widest(json.loads(cost.output)))
        if name in peers:
            row |= {"peer's CPU s": peers[name].cpu, "times faster": peers[name].cpu / cost.cpu}
        rows.append(row)
    return rows


def global_theorems() -> list[Row]:
    """Branches, ranges, connections and the attractor, each beside a theorem of the paper."""
    units = {line: measure(command_of(line), repeats=3).cpu for line in set(GLOBAL.values())}
    rows = []
    for work, unit in GLOBAL.items():
        command = (
            [sys.executable, str(EXAMPLES / work)] if work.endswith(".py") else command_of(work)
        )
        with tempfile.TemporaryDirectory() as folder:
            cost = measure(command, folder=Path(folder))
        rows.append(cost_row(work, cost, None) | {"unit": unit, "units": cost.cpu / units[unit]})
    return rows


def in_the_plane(lines: dict[str, str]) -> list[Row]:
    """Whole processes with their search, in units of Theorem 3."""
    unit, rows = measure(command_of(THEOREM_3), repeats=5).cpu, []
    for name, line in lines.items():
        cost = measure(command_of(line))
        row = cost_row(name, cost, widest(json.loads(cost.output)))
        rows.append(row | {"times Theorem 3": cost.cpu / unit})
    return rows


def widest(result: Row) -> float:
    """The largest width among the times, speeds, shifts and values of a result."""
    ends = [result[key] for key in ("speed", "shift") if key in result]
    ends += [value for point in result.get("values", []) for value in point.values()]
    widths = [upper - lower for lower, upper in ends] + [time_width(result) or 0.0]
    return max(widths + [widest(theorem) for theorem in result.get("theorems", [])])
