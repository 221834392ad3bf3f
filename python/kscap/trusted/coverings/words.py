"""Words in two symbols, and the checks that tell their solutions apart.

See "Two symbols" in docs/method/symbolic-dynamics.md.
"""

from collections.abc import Sequence
from itertools import groupby, pairwise

from kscap.aids.paths import most_promising
from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_WORD
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.batches import run_all
from kscap.trusted.coverings.encounters import Passage, Passages
from kscap.trusted.coverings.graph import Graph
from kscap.trusted.coverings.plan import Arrow, Layout, arrows_of_loop
from kscap.trusted.frozen import FrozenMap
from kscap.trusted.parallel import Workers

LABEL = "telling orbits apart"


def path_of_word(layout: Layout, word: str) -> list[str]:
    """The path whose visits to the first sets of the two loops spell `word`."""
    symbols = [int(symbol) - 1 for symbol in checked_word(word)]
    path = [layout.loops[symbols[0]][0]]
    for here, there in pairwise(symbols):
        old, chain, new = layout.loops[here], layout.chains[here], layout.loops[there]
        if here == there:
            path += [*old[1:], old[0]]
        else:
            path += [*old[1 : old.index(chain[0]) + 1], *chain[1:]]
            path += [] if chain[-1] == new[0] else [*new[new.index(chain[-1]) + 1 :], new[0]]
    return path


def checked_word(word: str) -> str:
    """`word`, if it is a string of the symbols 1 and 2."""
    if not (isinstance(word, str) and 1 <= len(word) <= MAX_WORD and set(word) <= {"1", "2"}):
        raise BadInput(f'a word has 1 to {MAX_WORD} symbols 1 and 2, such as "1221"')
    return word


def check_symbols_disjoint(graph: Graph, layout: Layout) -> None:
    """Raises `NotProved` unless the two sets that stand for the symbols are disjoint."""
    first, second = (graph.hsets[loop[0]] for loop in layout.loops)
    modes = min(first.modes, second.modes)
    if first.enclosure()[:modes].overlaps(second.enclosure()[:modes]):
        raise NotProved(
            f"no single mode separates {first.name} from {second.name}, which must be disjoint",
            "Start the loops at sets that lie further apart.",
        )


def check_loops_differ(passages: Passages, layout: Layout, workers: Workers | None) -> None:
    """Raises `NotProved` unless one loop's solutions miss the first set of the other."""
    for loop, other in (layout.loops, layout.loops[::-1]):
        tasks = [passages.along(arrow, other[:1]) for arrow in arrows_of_loop(loop)]
        if all(run_all(workers, LABEL, Passage.is_clear, tasks)):
            return
    raise NotProved(
        f"the solutions on the loop of {loop[0]} may meet {other[0]}, and the other way round, "
        "so the two loops might carry the same orbit",
        "Use loops around two different orbits, with sets that are small against their distance.",
    )


def chains_are_recognisable(
    graph: Graph, passages: Passages, layout: Layout, workers: Workers | None
) -> bool:
    """Whether each chain has a clear stretch that outlasts every relation not shown clear."""
    if any(hset.moves for hset in graph.hsets.values()):
        return False  # such a passage is not exempt at its own sets
    times = {arrow: covering.return_time for arrow, covering in graph.coverings.items()}
    chains = [tuple(pairwise(chain)) for chain in layout.chains]
    clear: dict[Arrow, bool] = {}
    while True:
        unclear = [arrow for arrow in times if not clear.get(arrow)]
        longest = max(unclear, key=lambda arrow: times[arrow].upper, default=None)
        if longest is None:
            return True
        waiting = [c for c in chains if not _stretch(c, clear, times) > times[longest].upper]
        if not waiting:
            return True
        known = FrozenMap(clear)
        arrows = sorted({most_promising(chain, known, passages) or longest for chain in waiting})
        if any(arrow in clear for arrow in arrows):
            return False
        tasks = [passages.along(arrow, graph.hsets) for arrow in arrows]
        clear.update(zip(arrows, run_all(workers, LABEL, Passage.is_clear, tasks), strict=True))


def _stretch(
    chain: Sequence[Arrow], clear: dict[Arrow, bool], times: dict[Arrow, Interval]
) -> float:
    """A lower bound on the time of the longest run of clear relations in `chain`."""
    runs = (run for is_clear, run in groupby(chain, clear.get) if is_clear)
    return max((Interval([times[arrow] for arrow in run]).sum().lower for run in runs), default=0.0)
