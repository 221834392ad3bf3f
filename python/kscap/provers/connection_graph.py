"""All connections that the search finds between given states, and their proofs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, permutations

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_STATES
from kscap.provers.arguments import check_common
from kscap.provers.heteroclinic import (
    Rough,
    Unreached,
    connect,
    obstacle,
    posed_together,
    proved_end,
)
from kscap.search.connecting.ends import Anchor, anchor_near
from kscap.trusted.batches import run_all
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.theorems.connection_graph import ConnectionGraph, connection_graph
from kscap.trusted.theorems.heteroclinic import End, Heteroclinic


@obeying_workers
def prove_connection_graph(
    equation: Equation,
    states: Sequence[Rough],
    *,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> ConnectionGraph:
    """Proves the rough `states`, and a connection for each pair that the search can join.

    The states are read as in `prove_heteroclinic`, and numbered from 0. Raises `NotProved` if no
    connection is found, or if one is found and not proved.
    """
    check_common(equation, seed, settings, workers)
    if not isinstance(states, list | tuple) or not 2 <= len(states) <= MAX_STATES:
        raise BadInput(f"a graph needs a list of 2 to {MAX_STATES} states")
    names = [f"state {number}" for number in range(len(states))]
    equation, guesses = posed_together(equation, states, names)
    anchors = [
        anchor_near(equation, guess, None, seed, settings, name)
        for guess, name in zip(guesses, names, strict=True)
    ]
    for first, last in combinations(range(len(states)), 2):
        if anchors[first].is_like(anchors[last]):
            raise NotProved(
                f"the search leads from the states {first} and {last} to one solution",
                "Give closer states, or leave one out.",
            )
    ends = list(map(proved_end, anchors, names))
    tasks = {
        (i, j): (f"{i} → {j}", anchors[i], ends[i], anchors[j], ends[j], seed, settings)
        for i, j in permutations(range(len(states)), 2)
        if not obstacle(anchors[i], anchors[j])
    }
    found = zip(tasks, run_all(workers, "Connections", _connection, tasks.values()), strict=True)
    if not (connections := {pair: one for pair, one in found if one}):
        raise NotProved("the search found no connection between these states", "There may be none.")
    return connection_graph(ends, connections)


def _connection(
    task: tuple[str, Anchor, End, Anchor, End, int, Settings | None],
) -> Heteroclinic | None:
    try:
        return connect(*task[1:])
    except Unreached:
        return None
    except NotProved as error:
        raise NotProved(f"the connection {task[0]}: {error.reason}", error.advice) from None
