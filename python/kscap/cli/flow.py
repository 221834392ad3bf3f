"""`kscap flow`."""

from contextlib import closing
from dataclasses import replace

import numpy as np

import kscap
from kscap.aids.progress import ProgressBar
from kscap.cli.arguments import Options
from kscap.cli.functions import check_requests, with_functions
from kscap.cli.inputs import chosen_equation, chosen_settings, chosen_state
from kscap.cli.outcome import Outcome
from kscap.limits import MAX_TIME
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.integration.maps import exact_time
from kscap.trusted.integration.noise import starting_set
from kscap.trusted.integration.results import Image
from kscap.trusted.parallel import engine_threads
from kscap.trusted.reporting.report import Cell, Report, Table
from kscap.trusted.storage.node import Record
from kscap.trusted.storage.records import equation_record, tail_record

LEAST_BLOCK = 8
"""The derivative's block covers the modes of the initial condition, and at least this many."""


def flow(options: Options) -> Outcome:
    equation, settings = chosen_equation(options), chosen_settings(options)
    time = exact_time(equation, options.time, "the time")
    start = exact_time(equation, options.start, "the starting time", -MAX_TIME)
    workers = kscap.Workers(options.jobs, progress=not options.quiet)
    initial = chosen_state(options, "initial", equation)
    assert initial is not None
    check_requests(options, equation.space)
    if options.plot is not None:
        from kscap.plots.figures import check_figure_file, save_figure

        check_figure_file(options.plot)
    given = len(starting_set(equation, initial).centre)
    block = np.eye(max(given, min(LEAST_BLOCK, settings.modes or LEAST_BLOCK)))
    with (
        closing(ProgressBar("time", workers.progress, float(time))) as bar,
        engine_threads(workers.jobs),
    ):
        image = kscap.flow(
            equation,
            initial,
            options.time,
            start=options.start,
            derivative=block if options.derivative else False,
            chart=kscap.Chart(np.zeros(len(block)), block),
            settings=settings,
            progress=bar.reach,
        )
    if options.plot is not None:
        save_figure(options.plot, kscap.plot(image))
    record = {
        "proved": True,
        "kind": "flow",
        "equation": equation_record(equation),
        "statement": image.statement,
        "initial": initial if isinstance(initial, str) else initial.tolist(),
        "start": str(start),
        "time": str(time),
    }
    record, report = with_functions(options, image, record | _bounds(image), _report(image))
    return Outcome.of_reports(record, [report], options.latex)


def _bounds(image: Image) -> Record:
    modes, tail, space = image.state.modes, image.state.tail, image.equation.space
    # Past the explicit modes, the tail's factor k^-power is at most its value at the first k.
    factor = Interval(max(space.wavenumber(len(modes)), 1)) ** -tail.power
    bounds = {
        "first_mode": image.equation.first_mode,
        "modes": modes.tolist(),
        "tail": {"constant": (factor * tail.constant).upper, "decay": tail.decay},
        "full_tail": tail_record(tail),
    }
    if image.derivative is not None:
        bounds["derivative"] = image.derivative.xx.tolist()
    return bounds


def _report(image: Image) -> Report:
    report = replace(image.report(), title="Proved: flow")
    if image.derivative is None:
        return report
    labels = [image.equation.space.label(index) for index in range(len(image.derivative.xx))]
    entries: list[tuple[Cell, Cell]] = [
        (f"∂{final}/∂{first}(0)", entry)
        for final, row in zip(labels, image.derivative.xx, strict=True)
        for first, entry in zip(labels, row, strict=True)
    ]
    return replace(report, tables=[*report.tables, Table("Its leading block", entries)])
