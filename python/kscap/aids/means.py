"""Says why a mean cannot be fixed."""

from kscap.trusted.equations.means import free_means, has_no_mean
from kscap.trusted.equations.system import System
from kscap.trusted.spaces.space import Space


def obstacle(system: System, space: Space, name: str) -> str:
    """The reason, for a name that is not among the conserved means."""
    if name not in system.unknowns:
        return "it is not an unknown"
    if name not in free_means(space):
        return "the boundary condition or a symmetry already makes it 0"
    if not has_no_mean(system.solved().sides[system.unknowns.index(name)]):
        form = "a divergence" if space.dimension > 1 else "a derivative in x"
        return f"the right side of its equation is not {form}, so the mean can change"
    return (
        "it is conserved, but the highest derivatives couple that unknown to one whose mean can "
        "change, and such a mean is not supported"
    )
