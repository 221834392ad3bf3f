"""Each command, as calls of the API. Every input is checked before the long work starts."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import kscap
from kscap.cli.arguments import Options
from kscap.cli.functions import check_requests, has_function
from kscap.cli.inputs import (
    chosen_equation,
    chosen_settings,
    chosen_state,
    chosen_workers,
    given_state,
)
from kscap.cli.outcome import Outcome, Status
from kscap.errors import BadInput, SearchWarning
from kscap.trusted.reporting.report import Report

if TYPE_CHECKING:
    from kscap.trusted.theorems.proof import Proof

CHAOTIC_NU = "0.1212"
ATTRACTING_NU = "0.127"


def run(options: Options) -> Outcome:
    if options.command == "flow":
        from kscap.cli.flow import flow

        return flow(options)
    if options.command in ("prove", "sweep", "cycles", "branch") and options.output is not None:
        from kscap.aids.files.certificate_file import check_destination

        check_destination(options.output)
    prove = _prove if options.theorem else _prove_paper
    commands = {"prove": prove, "verify": _verify, "sweep": _sweep, "plot": _plot}
    commands |= {"cycles": _cycles, "branch": _branch}
    return commands[options.command](options)


def _prove(options: Options) -> Outcome:
    theorem, settings = _theorem(options), chosen_settings(options)
    if options.plot is not None:
        from kscap.plots.figures import check_figure_file, save_figure

        check_figure_file(options.plot)
    with chosen_workers(options) as workers, warnings.catch_warnings():
        warnings.simplefilter("ignore", SearchWarning)  # it is printed with the result
        proof = theorem(settings=settings, workers=workers)
    _save(options, proof)
    if options.plot is not None:
        save_figure(options.plot, kscap.plot(proof))
    if options.period is not None:
        from kscap.provers.hints import period_notice

        if notice := period_notice(options.period, kscap.Interval(*proof.bounds()["period"])):
            warning = Report("Warning: this is not the period that was asked for", [notice], [])
            outcome = Outcome.of_proofs([proof], options, [proof.report(), warning])
            return replace(outcome, record=outcome.record | {"warning": notice})
    return Outcome.of_proofs([proof], options)


def _theorem(options: Options) -> Callable[..., Proof]:
    """The proof that the options ask for, waiting for its settings and workers."""
    if options.theorem in ("chaos", "connecting-orbits"):
        from kscap.provers.chaos import PAPER_LAYOUT

        prove = kscap.prove_chaos if options.theorem == "chaos" else kscap.prove_connecting_orbits
        equation, folder = chosen_equation(options, CHAOTIC_NU), options.hsets
        hsets = None if folder is None else kscap.read_hsets(folder, PAPER_LAYOUT.names)
        states = (
            chosen_state(replace(options, guess=one), "guess", equation) for one in options.guesses
        )
        guesses = [state for state in states if state is not None]
        return partial(prove, equation, hsets, guesses=guesses, seed=options.seed)
    defaults = {"attracting-orbit": ATTRACTING_NU, "trapping-region": CHAOTIC_NU}
    equation = chosen_equation(options, defaults.get(str(options.theorem)))
    guess = chosen_state(options, "guess", equation)
    check_requests(options, equation.space)
    if options.theorem == "heteroclinic":
        source, target = (chosen_state(options, key, equation) for key in ("source", "target"))
        periods = {"source_period": options.source_period, "target_period": options.target_period}
        ends = {"source": source, "target": target, **periods}
        return partial(kscap.prove_heteroclinic, equation, **ends, seed=options.seed)  # type: ignore[arg-type]
    if options.theorem == "connection-graph":
        rough = [given_state(options, one, "state", equation) for one in options.state]
        return partial(kscap.prove_connection_graph, equation, rough, seed=options.seed)
    initial = chosen_state(options, "initial", equation)
    if initial is not None:
        if guess is not None:
            raise BadInput("give either --guess or --initial")
        return partial(kscap.prove_convergence, equation, initial)
    # Each theorem's prover and hints have the names of the command and of its options.
    prover = getattr(kscap, f"prove_{options.theorem}".replace("-", "_"))
    hints = {"period": options.period, "speed": options.speed, "shift": options.shift}
    hints["basin"] = options.basin
    given = {name: hint for name, hint in hints.items() if hint is not None}
    return partial(prover, equation, guess, **given, seed=options.seed)


def _prove_paper(options: Options) -> Outcome:
    from kscap.trusted.batches import Batch

    settings, seed = chosen_settings(options), options.seed
    chaotic, attracting = map(kscap.kuramoto_sivashinsky, (CHAOTIC_NU, ATTRACTING_NU))
    chaos = partial(kscap.prove_connecting_orbits, chaotic, seed=seed, settings=settings)
    orbit = partial(kscap.prove_attracting_orbit, attracting, seed=seed, settings=settings)
    # Theorem 3 runs meanwhile, since the search for chaos begins in one thread.
    with chosen_workers(options) as workers, Batch[int, "Proof"](workers, "Theorem 3") as aside:
        aside.submit(3, orbit)
        second = chaos(workers=workers)
        ((_, third),) = aside
    _save(options, second, third)  # Theorem 2 contains Theorem 1
    assert isinstance(second, kscap.ConnectingOrbits)  # there is no range
    proofs = [second.chaos, second, third]
    one, two, three = (proof.report() for proof in proofs)
    reports = [
        replace(report, title=f"Theorem {number}. {report.title}")
        for number, report in enumerate([one, _beyond(two, one), three], 1)
    ]
    return Outcome.of_proofs(proofs, options, reports)


def _beyond(report: Report, earlier: Report) -> Report:
    """What `report` adds to `earlier`."""
    paragraphs = [text for text in report.paragraphs if text not in earlier.paragraphs]
    tables = [table for table in report.tables if table not in earlier.tables]
    return Report(report.title, paragraphs, tables)


def _verify(options: Options) -> Outcome:
    from kscap.comparison.verify import limited, verify_and_compare

    with limited(options.time_limit), chosen_workers(options) as workers:
        proofs, found = verify_and_compare(options.certificate, workers)
    _check_functions(options, proofs)
    reports = [proof.report() for proof in proofs]
    if found:
        title = "Warning: the text stored in the file contradicts what its data prove"
        reports.append(Report(title, ["Only what is stated above is proved.", *found], []))
    outcome = Outcome.of_proofs(proofs, options, reports)
    return replace(outcome, record=outcome.record | ({"contradictions": found} if found else {}))


def _sweep(options: Options) -> Outcome:
    from kscap.plots.figures import check_figure_file, save_figure
    from kscap.provers.sweep import MAX_DEPTH

    equation, settings = chosen_equation(options), chosen_settings(options)
    guess, store = chosen_state(options, "guess", equation), _store(options)
    if options.plot is not None:
        check_figure_file(options.plot)
    with chosen_workers(options) as workers:
        sweep = kscap.sweep(
            equation,
            guess,
            store=store,
            max_depth=MAX_DEPTH if options.max_depth is None else options.max_depth,
            seed=options.seed,
            settings=settings,
            workers=workers,
        )
    if sweep.proved:
        _save(options, sweep.proof())
        outcome = Outcome.of_proofs([sweep.proof()], options)
    else:
        outcome = Outcome(Status.NOT_PROVED, {}, str(sweep))
    if options.plot is not None:
        save_figure(options.plot, kscap.plot(sweep))
    return replace(outcome, record=sweep.summary())


def _cycles(options: Options) -> Outcome:
    from kscap.plots.figures import check_figure_file, save_figure

    equation, settings = chosen_equation(options), chosen_settings(options)
    if options.plot is not None:
        check_figure_file(options.plot)
    with chosen_workers(options) as workers:
        proof = kscap.cycles(
            equation, options.max_period, seed=options.seed, settings=settings, workers=workers
        )
    _save(options, proof)
    if options.plot is not None:
        save_figure(options.plot, kscap.plot(proof))
    return Outcome.of_proofs([proof], options)


def _branch(options: Options) -> Outcome:
    """The certificate holds what is proved, even if the status reports a gap."""
    from kscap.plots.figures import check_figure_file, save_figure
    from kscap.provers.branch_pieces import MEETING

    equation, settings = chosen_equation(options), chosen_settings(options)
    guess = chosen_state(options, "guess", equation)
    if options.plot is not None:
        check_figure_file(options.plot)
    with chosen_workers(options) as workers:
        proof = kscap.branch(
            equation,
            options.theorem,
            guess,
            start=options.origin,
            period=options.period,
            store=_store(options),
            seed=options.seed,
            settings=settings,
            workers=workers,
        )
    _save(options, proof)
    if options.plot is not None:
        save_figure(options.plot, kscap.plot(proof))
    outcome = Outcome.of_proofs([proof], options)
    if left := [gap for gap in proof.gaps if not gap.reason.endswith(MEETING)]:
        shortfall = {"proved": False, "reason": f"the branch has a gap: {left[0].reason}"}
        return Outcome(Status.NOT_PROVED, outcome.record | shortfall, outcome.text)
    return outcome


def _store(options: Options) -> str | None:
    if options.store is None and options.output is not None:
        return f"{options.output}.pieces"
    return options.store


def _plot(options: Options) -> Outcome:
    from kscap.comparison.verify import limited
    from kscap.plots.figures import check_figure_file, check_view, save_figure

    path = str(options.output)
    check_view(options.view)
    check_figure_file(path)
    with limited(options.time_limit), chosen_workers(options) as workers:
        proofs = kscap.verify(options.certificate, workers=workers)
    source, _, target = (options.relation or "").partition(":")
    relation = None if options.relation is None else (source, target)
    save_figure(path, kscap.plot(*proofs, view=options.view, relation=relation))
    return Outcome(Status.PROVED, {"proved": True, "figure": path}, "")


def _check_functions(options: Options, proofs: Sequence[Proof]) -> None:
    if options.at or options.distance is not None:
        spaces = [proof.equation.space for proof in proofs if has_function(proof)]
        if not spaces:
            raise BadInput("--at and --distance need an equilibrium, a wave or an orbit")
        for space in spaces:
            check_requests(options, space)


def _save(options: Options, *proofs: Proof) -> None:
    if options.output is not None:
        kscap.save(options.output, *proofs)
