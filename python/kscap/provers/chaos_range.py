"""Chaos on a range: pieces whose length adapts, along connections that are followed."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from kscap.errors import NotProved
from kscap.search.connections import Design, design_of, find_loops, find_plan
from kscap.search.following import MIDDLE, NODES, Course, Shots, continued, courses
from kscap.search.loops import Loop, crowding, moving_loop
from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.batches import run_all
from kscap.trusted.coverings.covering import Trial
from kscap.trusted.coverings.plan import Arrow, Plan
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import parameter_ends, parameter_text
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers
from kscap.trusted.theorems.chaos import Chaos
from kscap.trusted.theorems.spans import WHOLE, Span, uncovered
from kscap.trusted.theorems.sweep_result import Gap
from kscap.trusted.theorems.wording import counted

ATTEMPTS = 256
"""The budget of spans that are tried."""

FAILURES = 4
"""The budget of failures in a row after which a span is still halved."""

SEARCHES = 2
"""The same for spans in which the search finds no chaos."""

MOST_PARTS = 16
"""The most parts into which one span is cut."""

GRID = 64
"""Spans are cut at multiples of their length over this."""

Check = Callable[[Plan, Mapping[Arrow, Trial], Workers | None], Chaos]


@dataclass(frozen=True)
class _Task:
    """A span, connections at a position near it, and the failures of the spans that held it."""

    span: Span
    lead: tuple[Fraction, Shots] | None = None
    failures: int = 0


@dataclass(frozen=True)
class _Outcome:
    """The theorem for a span, or why there is none and what to try in its place."""

    piece: Chaos | None = None
    reason: str = ""
    tasks: Sequence[_Task] = ()


@dataclass(frozen=True)
class RangeProver:
    """Proves pieces of the range of `equation` with `check`."""

    equation: Equation
    check: Check
    guesses: Sequence[Floats]
    seed: int
    settings: Settings | None

    def pieces(self, workers: Workers | None) -> Chaos | dict[Span, Chaos]:
        """One theorem with fixed sets if that is enough, else pieces that cover the range.

        Each round's spans run in parallel, and nothing depends on their order.
        """
        tasks, pieces, reasons = [_Task(WHOLE)], {}, {}
        try:
            design = self._search(Fraction(0), workers)
        except NotProved as error:
            reasons[WHOLE], tasks = error.reason, _halves(tasks[0], None)
        else:
            with suppress(NotProved):
                return self._with_fixed_sets(design, workers)
            tasks = [_Task(WHOLE, (Fraction(0), design.shots))]
        budget = ATTEMPTS
        while tasks := tasks[:budget]:
            outcomes = run_all(workers, "Pieces", self.attempt, tasks)
            for task, outcome in zip(tasks, outcomes, strict=True):
                if outcome.piece:
                    pieces[task.span] = outcome.piece
                elif not outcome.tasks:
                    reasons[task.span] = outcome.reason
            budget -= len(tasks)
            tasks = [task for outcome in outcomes for task in outcome.tasks]
        if uncovered(pieces):
            raise self._shortfall(pieces, reasons)
        return pieces

    def attempt(self, task: _Task) -> _Outcome:
        """Proves a span, unless floating point shows at once that it is too long."""
        span = task.span
        equation, middle = self.equation.part(*span), _at(span, Fraction(0))
        try:
            both = self._courses(task)
        except NotProved as error:
            more = task.failures < SEARCHES
            return _Outcome(None, error.reason, _halves(task, None) if more else ())
        shots = both[0].shots[MIDDLE], both[1].shots[MIDDLE]
        try:
            fixed = find_loops(equation.part(0, 0), shots, self.settings, None)
            if parts := _parts(task, both, fixed):
                return _Outcome(None, "the span is too long", parts)
            first, second = (
                moving_loop(course, loop, self.settings)
                for course, loop in zip(both, fixed, strict=True)
            )
            design = design_of(equation, shots, (first, second), self.settings, None, both)
            return _Outcome(self.check(design.plan, design.trials, None))
        except NotProved as error:
            # After two failures the connections are likely to be near a tangency.
            lead = None if task.failures % 2 else (middle, shots)
            more = task.failures < FAILURES
            return _Outcome(None, error.reason, _halves(task, lead) if more else ())

    def _search(self, theta: Fraction, workers: Workers | None = None) -> Design:
        there = self.equation.part(theta, theta)
        try:
            return find_plan(
                there, guesses=self.guesses, seed=self.seed, settings=self.settings, workers=workers
            )
        except NotProved as error:
            value = exact_text(self.equation.parameter_at(theta))
            raise NotProved(f"at {value}, {error.reason}") from None

    def _with_fixed_sets(self, design: Design, workers: Workers | None) -> Chaos:
        equation, shots = self.equation, design.shots
        moved = continued(equation, shots, Fraction(0), Fraction(1), halvings=0)
        for name, old, new in zip(("N1", "N2"), shots, moved, strict=True):
            distance = np.linalg.norm(new.source.station.point - old.source.station.point)
            if distance > design.plan.hsets[name].radii[0]:
                raise NotProved("an orbit leaves its set")
        loops = find_loops(equation, shots, self.settings, workers)
        design = design_of(equation, shots, loops, self.settings, workers)
        return self.check(design.plan, design.trials, workers)

    def _courses(self, task: _Task) -> tuple[Course, Course]:
        """Connections that last through the span: the task's, or else newly found ones.

        Those from the end at which others were lost tend to last, as chaos grows away from it.
        """
        span, lead = task.span, task.lead
        equation, middle = self.equation.part(*span), _at(span, Fraction(0))
        if lead:
            try:
                shots = continued(self.equation, lead[1], lead[0], middle)
            except NotProved:
                lead = None
        if not lead:
            shots = self._search(middle).shots
        try:
            return courses(equation, shots)
        except NotProved as error:
            end = span.upper if error.findings["side"] == 1 else span.lower
        return courses(equation, continued(self.equation, self._search(end).shots, end, middle))

    def _shortfall(self, pieces: Mapping[Span, Chaos], reasons: Mapping[Span, str]) -> NotProved:
        gaps = []
        for gap in uncovered(pieces):
            inside = [one for one in reasons if gap.lower <= one.lower < one.upper <= gap.upper]
            reason = reasons[inside[-1]] if inside else "the budget of attempts ended"
            gaps.append(Gap(*parameter_ends(self.equation.part(*gap)), reason))
        return NotProved(
            f"for {parameter_text(self.equation)}, chaos is proved on "
            f"{counted(len(pieces), 'piece')}, with {counted(len(gaps), 'gap')}. "
            + ". ".join(f"Left {gap}" for gap in gaps),
            "Claim a range without the gaps, or try each gap alone, with "
            f"{'other' if self.guesses else 'another seed or'} guesses.",
            {
                "pieces": [pieces[span].as_piece() for span in sorted(pieces)],
                "gaps": [gap.record() for gap in gaps],
            },
        )


def _at(span: Span, theta: Fraction) -> Fraction:
    return (span.lower + span.upper + theta * (span.upper - span.lower)) / 2


def _halves(task: _Task, lead: tuple[Fraction, Shots] | None) -> list[_Task]:
    return [_Task(half, lead, task.failures + 1) for half in task.span.halves()]


def _parts(task: _Task, both: Sequence[Course], loops: Sequence[Loop]) -> list[_Task]:
    """Equally crowded parts of the span, if a chain's departure moves too far for one set."""
    steps = np.max([crowding(one, loop) for one, loop in zip(both, loops, strict=True)], axis=0)
    if steps.sum() <= 1:
        return []
    count, load = min(int(1.1 * steps.sum()) + 1, MOST_PARTS), np.cumsum([0, *steps])
    places = np.interp(np.linspace(0, load[-1], count + 1), load, np.array(NODES, dtype=float))
    inner = np.clip(np.round(places[1:-1] * GRID / 2), 1 - GRID // 2, GRID // 2 - 1)
    ends = sorted({*WHOLE, *(Fraction(2 * int(one), GRID) for one in inner)})
    tasks = []
    for low, high in pairwise(ends):
        node = min(range(len(NODES)), key=lambda index: abs(2 * NODES[index] - low - high))
        lead = _at(task.span, NODES[node]), (both[0].shots[node], both[1].shots[node])
        tasks.append(replace(task, span=Span(_at(task.span, low), _at(task.span, high)), lead=lead))
    return tasks
