"""The statements that version 1 certificates hold. Each follows from the present statement.

A kind has up to two wordings, which `«a|b»` tells apart. `<words>` is the sentence of the present
statement that starts so, if it has one.
"""

import re
from collections import defaultdict

from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.wording import counted

_ORBIT = """
    {opening} a periodic solution u whose least period T lies in {period}, through the point below
    on the section {section}. <It is symmetric>"""
_PERIODIC = """
    It is hyperbolic, with {unstable}, and its point is the only fixed point of the return map in a
    small set about it."""
_ATTRACTING = """
    The {map} takes a compact convex set «about that point, of leading half-width {basin_radius},
    into itself. It contracts the set|that contains that point into itself. Its half-width along
    the first direction of its frame is at least {basin_radius}. The map contracts it» by the factor
    {factor}, so every solution from the set approaches the orbit exponentially."""
_EQUILIBRIUM = """
    {opening} an equilibrium with the modes below, and no other in a small set about it. It is
    hyperbolic, with {unstable}."""
_CONVERGENCE = """
    Every solution with the «initial condition below|given initial condition» exists for all time,
    and converges exponentially to this equilibrium as t → ∞. At time {time} it is in a set that the
    flow contracts."""
_RANGE = """
    {opening} an exponentially attracting periodic solution, whose least period lies in {period}.
    <The range is covered> Within a piece the orbit depends continuously on the parameter. That the
    orbits of neighbouring pieces belong to one branch is not claimed."""
_CHAOS = """
    <{opening} an invariant set> <The two sets> For every bi-infinite sequence of the symbols 1 and
    2, «a solution in A visits {first} and {second} in that order, and it|there are a solution in A
    and times, increasing from -∞ to ∞, at which it visits {first} and {second} in that order. It
    may meet these sets at other times too. It» can be chosen periodic if the sequence is. {sharing}
    <So A has> <The topological entropy>"""
_CONNECTIONS = """
    The orbits u¹ and u² are hyperbolic, with unstable dimensions {unstable}, and each is the only
    solution« that follows its loop for all time|, up to a shift in time, that goes round its loop
    for ever with each step inside its relation's window». <Every finite word> <So A contains>"""
_SHARING = (
    "<Sequences that are not> <Up to shifts>",
    "Up to shifts, only boundedly many sequences give the same orbit.",
)

_STATEMENTS = {
    "attracting-orbit": _ORBIT + _ATTRACTING,
    "chaos": _CHAOS,
    "connecting-orbits": _CHAOS + _CONNECTIONS,
    "convergence": _EQUILIBRIUM + _CONVERGENCE,
    "equilibrium": _EQUILIBRIUM,
    "orbit-range": _RANGE,
    "periodic-orbit": _ORBIT + _PERIODIC,
}


def sentences(text: str) -> list[str]:
    return [one for one in re.split(r"(?<=\.) ", " ".join(text.split())) if one]


def first_statements(proof: Proof) -> list[str]:
    """The whole statements that version 1 may give of `proof`. It knew only the plain spaces."""
    if proof.kind not in _STATEMENTS or not proof.equation.space.plain:
        return []
    bounds, present = proof.bounds(), sentences(proof.statement)
    facts = defaultdict(str, bounds, opening=for_every_choice(proof.equation))
    count = bounds.get("unstable_directions", 0)
    if isinstance(count, list):
        facts["unstable"] = " and ".join(map(str, count))
    else:
        facts["unstable"] = counted(count, "unstable direction")
    if transitions := bounds.get("transitions"):
        facts["first"], facts["second"] = transitions[0]["path"][0], transitions[-1]["path"][0]
    if factor := re.search(r"factor (\S+)", proof.statement):
        facts["factor"] = factor[1]
    half = "half the period, followed by that shift,"
    facts["map"] = f"Poincaré map over {half if facts['symmetric'] else 'one period'}"

    def kept(opening: re.Match[str]) -> str:
        return next((one for one in present if one.startswith(opening[1])), "")

    texts = (_STATEMENTS[proof.kind].format_map(facts | {"sharing": one}) for one in _SHARING)
    return [
        re.sub(r"«([^|]*)\|([^»]*)»", wording, re.sub("<(.*?)>", kept, text))
        for text in dict.fromkeys(texts)
        for wording in (r"\1", r"\2")
    ]
