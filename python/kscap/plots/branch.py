"""A bound of each piece of a range, against the parameter."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from kscap.plots.style import LOOP_COLOURS
from kscap.proofs.orbit_range import OrbitRange
from kscap.proofs.wording import counted, parameter_ends
from kscap.theorems.sweep_result import Sweep


def draw_branch(result: OrbitRange | Sweep, quantity: str, title: str, axes: Axes) -> None:
    """Each piece is the box of its range and of its enclosure of the attribute `quantity`."""
    ranges = [parameter_ends(piece.equation) for piece in result.pieces]
    bounds = [getattr(piece, quantity) for piece in result.pieces]
    axes.bar(
        [float(lower) for lower, _ in ranges],
        [bound.width for bound in bounds],
        [float(upper - lower) for lower, upper in ranges],
        [bound.lower for bound in bounds],
        align="edge",
        color=(LOOP_COLOURS[1], 0.35),
        edgecolor=LOOP_COLOURS[1],
        linewidth=0.6,
    )
    gaps = [
        axes.axvspan(float(gap.lower), float(gap.upper), color=(LOOP_COLOURS[0], 0.2))
        for gap in (result.gaps if isinstance(result, Sweep) else ())
    ]
    if gaps:
        axes.legend(gaps[:1], ["not proved"])
    axes.use_sticky_edges = False
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.set(
        title=f"{title}, enclosed on {counted(len(ranges), 'piece')}",
        xlabel="ν" if result.equation.nu else "linear coefficient",
        xlim=tuple(map(float, parameter_ends(result.equation))),
    )
