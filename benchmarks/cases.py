"""Work that is timed inside one process, without start-up: `cases.py NAME ARGUMENT...`.

It prints the median CPU and wall time, and what the case reports, as JSON.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

import kscap

Work = Callable[[], dict[str, Any]]


def relation(folder: str) -> Work:
    """The covering relation N1 → M, with the search for its window."""
    equation = kscap.kuramoto_sivashinsky("0.1212")
    source, target = (kscap.read_hset(f"{folder}/{name}.txt") for name in ("N1", "M"))

    def work() -> dict[str, Any]:
        return {"width": kscap.prove_covering(equation, source, target).return_time.width}

    return work


def flow(nu: str, duration: str, derivative: str, settings: str) -> Work:
    """The flow from a point of a periodic orbit."""
    equation, chosen = kscap.kuramoto_sivashinsky(nu), kscap.Settings(**json.loads(settings))
    point = kscap.find_periodic_orbit(equation).point[: chosen.modes]
    directions = np.eye(min(len(point), 18)) if derivative == "C1" else False

    def work() -> dict[str, Any]:
        image = kscap.flow(equation, point, duration, derivative=directions, settings=chosen)
        return {"width": image.state.modes.width.max(), **asdict(image.statistics)}

    return work


def plane(modes: str, columns: str) -> Work:
    """Swift-Hohenberg's flow on a rectangle near its spots, with a fixed number of modes."""
    text = "u_t = 3u - (1 + lap)^2 u - u^3"
    equation = kscap.Equation.parse(text, boundary="neumann", length="pi, pi/1.1")
    start = equation.space.state("u = cos(x) - cos(1.1*y) - 0.5 - 0.8*cos(x)*cos(1.1*y)").modes
    settings, directions = kscap.Settings(int(modes), order=7, tolerance=1e-9), np.eye(int(columns))

    def work() -> dict[str, Any]:
        derivative = directions if directions.size else False
        image = kscap.flow(equation, start, "1/8", derivative=derivative, settings=settings)
        return {"width": image.values("1, 2")["u"].width, **asdict(image.statistics)}

    return work


def main(name: str, *arguments: str) -> None:
    """Repeats the case for about a second, and at least three times unless it is slow."""
    cases: dict[str, Callable[..., Work]] = {"relation": relation, "flow": flow, "plane": plane}
    work = cases[name](*arguments)
    cpu: list[float] = []
    wall: list[float] = []
    while sum(cpu) < (4 if len(cpu) < 3 else 1):
        started = time.process_time(), time.perf_counter()
        report = work()
        cpu.append(time.process_time() - started[0])
        wall.append(time.perf_counter() - started[1])
    print(json.dumps({"cpu": statistics.median(cpu), "wall": statistics.median(wall), **report}))


if __name__ == "__main__":
    main(*sys.argv[1:])
