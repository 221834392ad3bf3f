"""An attracting orbit over a long range, by bisection (docs/method/periodic-orbits.md)."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush

from kscap.aids.files.atomic import PathLike
from kscap.errors import NotProved
from kscap.limits import MAX_PIECES
from kscap.provers.arguments import check_common, posed_guess
from kscap.provers.sweep_store import Store
from kscap.search.branches import attracting_continuation, return_map
from kscap.search.graphs import orbit_graph, sized
from kscap.search.orbits import OrbitSearch
from kscap.search.shooting import ApproximateOrbit
from kscap.search.sizing import drifting_basin
from kscap.trusted.arithmetic.interval import Floats, IntervalLike
from kscap.trusted.batches import Batch, run_all
from kscap.trusted.branches.ranges import attracting_curve
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.checks import checked_integer
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.theorems.attracting_orbit import AttractingOrbit, attracting_orbit
from kscap.trusted.theorems.certificates import Claim
from kscap.trusted.theorems.spans import WHOLE, Span, check_one_parameter
from kscap.trusted.theorems.sweep_result import Sweep, sweep_result

MAX_DEPTH = MAX_PIECES.bit_length() - 1

BLIND_DEPTH = 3
"""A part in which no attracting orbit is found, even at an end, is not halved past this depth."""

CURVED_TRIES = 2
"""Flat sets take over in a part once curved pieces that contain it have failed so often."""

MARGINAL = 0.9
"""From this modulus of the multiplier on, a part is halved only if a shortest piece of it works."""


@obeying_workers
def sweep(
    equation: Equation,
    guess: IntervalLike | str | None = None,
    *,
    store: PathLike | None = None,
    max_depth: int = MAX_DEPTH,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> Sweep:
    """Proves an attracting orbit on as much of the equation's one range as it can.

    A part that fails is halved, at most `max_depth` times. Each proved piece is saved at once in
    the folder `store`. Pieces that are there already are verified, and not searched for again.
    """
    check_common(equation, seed, settings, workers)
    equation, start = posed_guess(equation, guess)
    check_one_parameter(equation)
    checked_integer(max_depth, "max_depth", 0, MAX_DEPTH)
    folder = None if store is None else Store(store, equation)
    pieces = _verified(folder.claims(), workers) if folder else {}
    if start is None and pieces:  # so as to stay on their branch, and not take its mirror image
        start = pieces[max(pieces)].point.midpoint
    attempt = _Attempt(start, seed, settings, max_depth)
    tries = CURVED_TRIES * (len(equation.ranges) == 1)  # a tube is too thin for other ranges
    failures: dict[Span, str] = {}
    # The lowest part goes first, so the bisection is depth first and pieces are saved from the
    # start. An attempt depends only on those of the parts that contain it, so any order would do.
    waiting: list[tuple[Span, ApproximateOrbit | None, int]]
    waiting = [(span, None, tries) for span in _open_parts(WHOLE, list(pieces))]
    with Batch[Span, AttractingOrbit | _Failure](workers, "Range", total=100) as batch:

        def fill() -> None:
            while waiting and batch.has_room:
                span, near, left = heappop(waiting)
                batch.submit(span, attempt, equation.part(*span), near, span.depth, left)

        batch.advance(100 - sum(_percent(span) for span, *_ in waiting))
        fill()
        for span, outcome in batch:
            if isinstance(outcome, AttractingOrbit):
                pieces[span] = outcome
                if folder:
                    folder.add(span, outcome)
                batch.advance(_percent(span))
            elif span.depth < min(max_depth, MAX_DEPTH if outcome.orbit else BLIND_DEPTH):
                for half in span.halves():
                    heappush(waiting, (half, outcome.orbit, outcome.tries))
            else:
                failures[span] = outcome.reason
                batch.advance(_percent(span))
            fill()
    return sweep_result(equation, pieces, failures)


@dataclass(frozen=True)
class _Failure:
    """Why a part is not proved, and an attracting orbit in it, if one is worth following."""

    reason: str
    orbit: ApproximateOrbit | None
    tries: int = 0


@dataclass(frozen=True)
class _Attempt:
    """The task that tries one part. Its result depends on its arguments alone."""

    guess: Floats | None
    seed: int
    settings: Settings | None
    max_depth: int

    def __call__(
        self, part: Equation, near: ApproximateOrbit | None, depth: int, tries: int
    ) -> AttractingOrbit | _Failure:
        """A flat set is cheaper and wider, but only curved pieces are long and can be joined."""
        orbit, halvings_left = None, self.max_depth - depth
        try:
            orbit = attracting_continuation(part, near) or self._searched(part, near)
            if not tries:
                return self._flat(part, orbit)
            if not depth:
                with suppress(NotProved):
                    return self._flat(part, orbit)
            try:
                tube = orbit_graph(part, orbit, self.settings)
                tries -= 1
                return attracting_curve(sized(tube))
            except NotProved:
                if depth and not halvings_left:
                    with suppress(NotProved):
                        return self._flat(part, orbit)
                raise
        except NotProved as error:
            for end in (-1, 1):
                orbit = orbit or attracting_continuation(part.part(end, end), near)
            marginal = orbit and halvings_left > 0 and abs(orbit.multipliers[0]) > MARGINAL
            if (
                marginal
                and not tries
                and self._hopeless(part, orbit, Fraction(1, 2**halvings_left))
            ):
                return _Failure(error.reason, None)
            return _Failure(error.reason, orbit, tries)

    def _flat(self, part: Equation, orbit: ApproximateOrbit) -> AttractingOrbit:
        return attracting_orbit(drifting_basin(return_map(part, orbit, self.settings)))

    def _hopeless(self, part: Equation, near: ApproximateOrbit | None, half: Fraction) -> bool:
        """Whether pieces of that half-length in θ fail at both ends and in the middle."""
        for middle in (half - 1, 1 - half, Fraction(0)):
            piece = part.part(middle - half, middle + half)
            with suppress(NotProved):
                if orbit := attracting_continuation(piece, near):
                    self._flat(piece, orbit)
                    return False
        return True

    def _searched(self, part: Equation, near: ApproximateOrbit | None) -> ApproximateOrbit:
        if near:
            with suppress(NotProved):
                return OrbitSearch(part, near.point).attracting()
        return OrbitSearch(part, self.guess, self.seed).attracting()


def _percent(span: Span) -> float:
    return 100 * 0.5**span.depth


def _open_parts(span: Span, proved: list[Span]) -> Iterator[Span]:
    """The largest parts of `span`, by bisection, that overlap none of those that are proved."""
    inside = [one for one in proved if span.lower <= one.lower and one.upper <= span.upper]
    if not inside:
        yield span
    elif span not in inside:
        for half in span.halves():
            yield from _open_parts(half, inside)


def _verified(claims: dict[Span, Claim], workers: Workers | None) -> dict[Span, AttractingOrbit]:
    results = run_all(workers, "Saved pieces", _proved_again, claims.values())
    return {span: piece for span, piece in zip(claims, results, strict=True) if piece}


def _proved_again(claim: Claim) -> AttractingOrbit | None:
    with suppress(NotProved):
        return AttractingOrbit.prepare(claim.equation, claim.data, Workers())()
    return None
