"""The exact data from which chaos and connecting orbits are proved. None of it is trusted."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field
from itertools import pairwise

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_INTEGRATIONS, MAX_MODES
from kscap.trusted.arithmetic.exact import Exact
from kscap.trusted.coverings.hsets import Cones, HSet, is_name
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Number
from kscap.trusted.frozen import Value
from kscap.trusted.integration.checks import checked_integer, checked_type
from kscap.trusted.integration.maps import checked_window, exact_time

Arrow = tuple[str, str]
"""The names of a relation's source and target."""

Window = tuple[float, float]

Timing = Window | Number
"""A window about the crossing of the target's section, or the exact time if it has none."""


def checked_timing(equation: Equation, target: HSet, timing: Timing | Exact) -> Timing:
    """`timing`, if it suits a relation into `target`."""
    if target.section:
        return checked_window(timing)  # type: ignore[arg-type]
    if isinstance(timing, tuple | list):
        raise BadInput(f"{target.name} has no section, so give one exact time and no window")
    time = exact_time(equation, str(timing) if isinstance(timing, Number) else timing, "the time")
    if not time.interval().lower > 0:
        raise BadInput("the time of a relation must be positive")
    if (period := equation.period) and time != period * round(float(time) / float(period)):
        raise BadInput(f"the time must be a multiple of the equation's period {period}, not {time}")
    return time


def closing(timing: Timing) -> float:
    """The end of a window, or about the exact time."""
    return timing[1] if isinstance(timing, tuple) else float(timing)


def arrows_of_loop(loop: Sequence[str]) -> list[Arrow]:
    """The arrows from each set to the next, and from the last to the first."""
    return list(pairwise([*loop, *loop[:1]]))


class Budget(Value):
    """How much one covering relation or cone condition may try before it is not proved.

    It integrates at most `integrations` times, and raises the number of modes to at most `modes`.
    """

    integrations: int = 200
    modes: int = 128

    def __post_init__(self) -> None:
        self.integrations = checked_integer(
            self.integrations, "the budget's integrations", 1, MAX_INTEGRATIONS
        )
        self.modes = checked_integer(self.modes, "the budget's modes", 1, MAX_MODES)


def checked_budget(budget: Budget | None) -> Budget:
    """The caller's budget, or the default one."""
    return checked_type(budget, "the budget", Budget, Budget())


class Layout(Value):
    """Two loops of h-sets and the two chains that join them, by name.

    A loop lists each of its sets once; the first stands for the loop's symbol, 1 or 2. The first
    chain runs from a set of the first loop to a set of the second, and lists both; the second
    chain runs back. A chain of two names is one direct relation.
    """

    loops: Sequence[Sequence[str]]
    chains: Sequence[Sequence[str]]

    def __post_init__(self) -> None:
        self.loops = _two_lists_of_names(self.loops, "loops")
        self.chains = _two_lists_of_names(self.chains, "chains")

    @property
    def names(self) -> list[str]:
        """The sets of the loops, then those inside the chains."""
        parts = [*self.loops, *(chain[1:-1] for chain in self.chains)]
        return [name for part in parts for name in part]

    @property
    def loop_arrows(self) -> list[Arrow]:
        """The arrows of both loops."""
        return [arrow for loop in self.loops for arrow in arrows_of_loop(loop)]

    @property
    def arrows(self) -> list[Arrow]:
        """The arrows of both loops, then of both chains."""
        return self.loop_arrows + [arrow for chain in self.chains for arrow in pairwise(chain)]

    def check(self) -> None:
        """Raises `NotProved` unless the chains join the loops and no set is used twice."""
        for index, chain in enumerate(self.chains):
            if chain[0] not in self.loops[index] or chain[-1] not in self.loops[1 - index]:
                raise NotProved(
                    f"chain {index + 1} runs from {chain[0]} to {chain[-1]}, "
                    f"not from loop {index + 1} to loop {2 - index}",
                    "List each chain with both of its ends.",
                )
        names = sorted(self.names)
        for name, following in pairwise(names):
            if name == following:
                raise NotProved(
                    f"the set {name} is used twice in the loops and chains",
                    "List each set of a loop once, and give each chain its own sets.",
                )


class Plan(Value):
    """The h-sets by name, how they are arranged, and the window or exact time of each arrow.

    `cones` gives the cones of the sets on the loops. Only connecting orbits need them.
    """

    equation: Equation
    hsets: Mapping[str, HSet]
    layout: Layout
    windows: Mapping[Arrow, Timing]
    cones: Mapping[str, Cones] = field(default_factory=dict)

    def __post_init__(self) -> None:
        checked_type(self.layout, "the layout", Layout)
        checked_type(self.equation, "the equation", Equation)
        for kind in ("hsets", "windows", "cones"):
            if not isinstance(getattr(self, kind), Mapping):
                raise BadInput(f"a plan's {kind} must be a dictionary")
        for name, hset in self.hsets.items():
            if not isinstance(hset, HSet) or hset.name != name:
                raise BadInput(f"the entry {name!r:.80} of the h-sets is not an HSet of that name")
        if not all(isinstance(cones, Cones) for cones in self.cones.values()):
            raise BadInput("each entry of a plan's cones must be a Cones")
        arrows = set(self.layout.arrows)
        self.windows = {
            arrow: checked_timing(self.equation, target, timing)
            if arrow in arrows and (target := self.hsets.get(arrow[1]))
            else checked_window(timing)  # type: ignore[arg-type]
            for arrow, timing in self.windows.items()
        }

    def check(self) -> None:
        """Raises `NotProved` unless the layout is sound and has all its sets and windows."""
        self.layout.check()
        for name in self.layout.names:
            if name not in self.hsets:
                raise NotProved(f"the h-set {name} is missing", "Add it, or change the layout.")
            if self.equation.autonomous and not self.hsets[name].section:
                raise NotProved(
                    f"the h-set {name} has no section, so its loop might hold an equilibrium and "
                    "its visits cannot be counted",
                    "For chaos in an equation without t, put every set on a section.",
                )
        for arrow in self.layout.arrows:
            if arrow not in self.windows:
                raise NotProved(f"the relation {' → '.join(arrow)} is missing", "Add its window.")


def _two_lists_of_names(value: object, kind: str) -> tuple[tuple[str, ...], ...]:
    if not (
        isinstance(value, list | tuple)
        and len(value) == 2
        and all(isinstance(part, list | tuple) and part for part in value)
        and all(is_name(name) for part in value for name in part)
    ):
        raise BadInput(f"the {kind} must be two lists of names of h-sets, neither of them empty")
    return tuple(tuple(part) for part in value)
