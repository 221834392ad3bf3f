"""How statements speak of a space, its symmetries and its coordinates."""

from __future__ import annotations

from itertools import zip_longest
from typing import TYPE_CHECKING

from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.numbers import ONE, PI, UNIT, number
from kscap.trusted.equations.terms import sum_text, terms_of
from kscap.trusted.spaces.layout import owners
from kscap.trusted.spaces.matrices import inverted
from kscap.trusted.spaces.motions import Motion

if TYPE_CHECKING:
    from kscap.trusted.spaces.space import Space


def component_names(space: Space) -> list[str]:
    """The real unknowns, and "Re u" and "Im u" for each complex one."""
    pairs = zip(space.unknowns, space.is_complex, strict=True)
    return [prefix + name for name, two in pairs for prefix in (("Re ", "Im ") if two else ("",))]


def motion_text(motion: Motion, space: Space) -> str:
    """Such as "u(pi - x) = -v; v(pi - x) = -u"."""
    owner, arguments = owners(space.is_complex), []
    names = "yx" if motion.swaps else "xy"
    for x, (direction, turns), period in zip(names, motion.axes, space.periods, strict=False):
        shift = period * turns
        moved = (f"{x} + {shift}" if direction > 0 else f"{shift} - {x}").replace("+ -", "- ")
        arguments.append(moved if shift else "-" * (direction < 0) + x)
    point = ", ".join(arguments)
    images: list[list[algebra.Polynomial]] = [[] for _ in space.unknowns]
    for source, (target, sign) in enumerate(motion.images):
        image = algebra.function(2 * owner[target])
        if space.is_complex[owner[target]]:
            image = algebra.scaled(
                image, (ONE if owner.index(owner[target]) == target else -UNIT) / 2
            )
            image = algebra.added(image, algebra.conjugate(image))
        own = images[owner[source]]
        own.append(algebra.scaled(image, (UNIT if own else ONE) * sign))
    return "; ".join(
        f"{name}({point}) = {sum_text(terms_of(algebra.added(*parts)), space.unknowns)}"
        for name, parts in zip(space.unknowns, images, strict=True)
    )


def description(space: Space) -> str:
    """A plural noun phrase, such as "real functions u of period 22, with mean 0"."""
    kinds = []
    for kind, wanted in ("real", False), ("complex", True):
        pairs = zip(space.unknowns, space.is_complex, strict=True)
        if names := ", ".join(name for name, two in pairs if two == wanted):
            kinds.append(f"{kind} functions {names}")
    domain = f"of period {space.period}"
    if space.dimension > 1:
        domain += f" in x and {space.periods[1]} in y"
    if space.boundary != "periodic":
        parity = "odd" if space.boundary == "dirichlet" else "even"
        sides = " × ".join(f"(0, {length})" for length in space.lengths)
        domain = (
            f"on {sides} with {space.boundary.title()} conditions (extended to be {parity}"
            f"{' in each variable' * (space.dimension > 1)} and {domain})"
        )
    conditions = [text.replace("; ", ", ") for text in space.symmetries]
    conditions += [
        f"the mean of {name} {'in' if str(mean)[0] == '[' else 'equal to'} {mean}"
        for name, mean in space.means.items()
    ]
    text = (
        f"{' and '.join(kinds)} {domain}" + ", with " * bool(conditions) + " and ".join(conditions)
    )
    notes = [
        f"{name} has the same boundary conditions"
        + " and mean 0, and its equation holds once the mean of its right side is taken out"
        * (singular and space.boundary != "dirichlet")
        for name, singular in space.auxiliary
    ]
    return text + f" ({'; '.join(notes)})" * bool(notes)


def formula(space: Space) -> str:
    """Such as "u = -2 Σ a_k sin kx"."""
    scale, names = PI * 2 / space.period, _variable_names(space)
    angle = " kx" if scale == ONE else "(ωkx)"
    several = len(names) > 1
    a, b, origin = (f"{mode}(f)" if several else mode for mode in ("a_k", "b_k", "a_0"))
    series = {
        "dirichlet": f"-2 Σ {a} sin{angle}",
        "neumann": f"{origin} + 2 Σ {a} cos{angle}",
        "periodic": f"{origin} + 2 Σ ({a} cos{angle} - {b} sin{angle})",
    }[space.boundary]
    notes = [f"f is each of {', '.join(names)}"] if several else []
    if space.dimension > 1:
        series, note = _plane_series(space, "(f)" * several)
        notes.append(note)
    elif scale != ONE:
        notes.append(f"ω = {scale}")
    for name, row in zip(names, inverted(space.variables), strict=False):
        pairs = zip(row, _deviations(space), strict=True)
        if name.endswith("~"):
            text = " + ".join(number(weight).scaling(part) for weight, part in pairs if weight)
            notes.append(f"{name} = {text}".replace("+ -", "- "))
    if space.motions or space.fixed:
        notes.append(f"a vector leaves out the modes that the {_restriction(space)} determine")
    where = f", where {'; '.join(notes)}" if notes else ""
    return f"{'f' if several else names[0]} = {series}{where}"


def label(space: Space, component: int, part: int, kx: int, ky: int) -> str:
    """Such as "a_3", "b_2(Re u)", "a_1,2" or "cs_1,2"."""
    names, letters = _variable_names(space), part_names(space)
    name = f"{letters[part if letters[1:] else 0]}_{kx}" + f",{ky}" * (space.dimension > 1)
    return f"{name}({names[component]})" if len(names) > 1 else name


def part_names(space: Space) -> tuple[str, ...]:
    """What the modes of one component at one wavevector are called."""
    if space.boundary != "periodic":
        return ("a",)
    return ("cc", "sc", "cs", "ss") if space.dimension > 1 else ("a", "b")


def _plane_series(space: Space, of: str) -> tuple[str, str]:
    """The sum over all j, k ≥ 0, and what its waves are."""
    kinds = {"dirichlet": ["ss"], "neumann": ["cc"]}.get(space.boundary, part_names(space))
    terms = " + ".join(
        f"{name}_j,k{of}·{kind[0].upper()}_j(X)·{kind[1].upper()}_k(Y)"
        for name, kind in zip(part_names(space), kinds, strict=True)
    )
    waves = {"c": "C_0 = 1, C_k(X) = 2 cos kX", "s": "S_k(X) = -2 sin kX"}
    notes = [text for kind, text in waves.items() if kind in "".join(kinds)]
    for x, period in zip("xy", space.periods, strict=True):
        notes.append(f"{x.upper()} = {(PI * 2 / period).scaling(x)}")
    series = f"Σ ({terms})" if kinds[1:] else f"Σ {terms}"
    return series, ", ".join(notes) + ", and the wavenumber of (j, k) is √(j² + k²) rounded up"


def _deviations(space: Space) -> list[str]:
    """Each component less its fixed mean. The change of variables acts on these."""
    pairs = zip_longest(component_names(space), space.fixed)
    return [f"({name} - mean of {name})" if mean else name for name, mean in pairs]


def _restriction(space: Space) -> str:
    causes = ("symmetries", space.motions), ("fixed means", space.fixed)
    return " and ".join(name for name, present in causes if present)


def _variable_names(space: Space) -> list[str]:
    """A component that the change of variables alters gets a tilde."""
    names = component_names(space)
    for c, row in enumerate(inverted(space.variables)):
        if any(entry != (c == d) for d, entry in enumerate(row)):
            names[c] += "~"
    return names
