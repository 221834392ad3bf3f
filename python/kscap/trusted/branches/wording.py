"""What is said of branches and of their bifurcations (docs/method/branches.md, "Crossings")."""

from kscap.trusted.branches.tubes import Tube


def solutions(tube: Tube) -> str:
    """Their name, in the plural."""
    return "periodic solutions" if tube.orbit else "equilibria"


def map_sentence(tube: Tube) -> str:
    """Names the map G of a branch of orbits."""
    if not tube.equation.autonomous:
        return f"The map G is the flow from t = 0 to t = {tube.length}."
    if tube.symmetry is None:
        return "The map G is the return map over one period."
    return (
        f"The map G is the return map over 1/{tube.laps} of the period, followed by the symmetry "
        f"{tube.symmetry.text}; the solutions are its fixed points."
    )


def subspace_text(tube: Tube) -> str:
    """The conditions that the solutions of a tube obey, or "" if there are none."""
    if tube.zero:
        return "of equalling their fixed means" if tube.equation.space.means else "of being zero"
    conditions = [f"of being constant in {tube.equation.space.variable_names}"] * tube.constant
    return " and ".join([*tube.symmetries, *conditions])


def bifurcation_statement(kind: str, tube: Tube, negative: bool) -> str:
    """What a crossing of that kind gives. `negative` is for a real eigenvalue at -1."""
    real = "a simple real eigenvalue of the linearised equation changes sign"
    if tube.orbit:
        real = f"a simple real eigenvalue of DG passes through {'-1' if negative else '+1'}"
    event, outcome = (
        real,
        (
            f"Other {'fixed points of G' if tube.orbit else 'equilibria'}, which lack the property "
            f"{subspace_text(tube)}, accumulate at such a point of the branch"
        ),
    )
    if kind == "fold":
        outcome = "At such a point the parameter has a strict local extremum along the branch"
    elif kind == "hopf":
        event = "a pair of simple non-real eigenvalues crosses the imaginary axis"
        outcome = "Non-constant periodic solutions accumulate at such a point of the branch"
    elif kind == "torus":
        event = "a pair of simple non-real eigenvalues of DG crosses the unit circle"
        outcome = "No invariant torus is claimed to arise there"
    elif negative:
        outcome = "Points of least period 2 under G accumulate at such a point of the branch"
    return f"In a {kind} enclosure {event}, and no other is critical. {outcome}."
