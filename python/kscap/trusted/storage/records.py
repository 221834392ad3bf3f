"""The basic types as JSON objects. Each `read_x` undoes its `x_record` exactly."""

from collections.abc import Sequence

from kscap.limits import MAX_MODES, MAX_ORDER, MAX_SYMMETRIES, MAX_UNKNOWNS
from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.equations.construction import BASES, BOUNDARIES
from kscap.trusted.equations.equation import Equation, equation_of
from kscap.trusted.integration.sections import Section
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings
from kscap.trusted.storage.node import Later, Node, Record

_LONG = 50_000  # the parser has its own, smaller limit on the length of a text


def equation_record(equation: Equation) -> Record:
    """The text, and whatever it does not say of the space."""
    space, basis = equation.space, equation.basis
    domain = (
        {"basis": basis} if basis else {"boundary": space.boundary, "length": space.length_text}
    )
    extras = {
        "symmetries": list(space.symmetries),
        "means": [{"unknown": name, "value": str(mean)} for name, mean in space.means.items()],
        "complex": list(equation.complex_unknowns),
        "variables": [list(map(exact_text, row)) for row in space.variables],
    }
    return {"text": equation.text, **domain, **{key: x for key, x in extras.items() if x}}


def read_equation(node: Node) -> Equation:
    from kscap.trusted.equations.reading import read  # the parser is slow to import

    def listed(key: str, most: int) -> Sequence[Node]:
        return entry.entries(most) if (entry := node.get(key)) else []

    text, length = node["text"].text(_LONG), None
    if node.get("boundary") and not node.get("basis"):
        boundary, length = node["boundary"].choice(BOUNDARIES), node["length"].text(_LONG)
    else:
        boundary = BASES[node["basis"].choice(BASES)]
    symmetries = [entry.text(_LONG) for entry in listed("symmetries", MAX_SYMMETRIES)]
    means = {
        one["unknown"].text(): one["value"].text(_LONG) for one in listed("means", MAX_UNKNOWNS)
    }
    rows = [row.entries(2 * MAX_UNKNOWNS) for row in listed("variables", 2 * MAX_UNKNOWNS)]
    variables = tuple(tuple(entry.exact() for entry in row) for row in rows)
    with node.blamed():
        system, space = read(
            text,
            boundary,
            length=length,
            symmetries=symmetries,
            means=means,
            complex_unknowns=[entry.text(_LONG) for entry in listed("complex", MAX_UNKNOWNS)],
            variables=variables,
            on_basis=length is None,
        )
        return equation_of(system, space)


def settings_record(settings: Settings | None) -> Record:
    chosen = settings or Settings()
    counts = {"modes": chosen.modes, "order": chosen.order}
    sizes = {"tolerance": chosen.tolerance, "max_step": chosen.max_step}
    return {
        **{name: int(value) for name, value in counts.items() if value is not None},
        **{name: float(value) for name, value in sizes.items() if value is not None},
    }


def read_settings(node: Node) -> Settings:
    modes, order, tolerance, max_step = map(node.get, ("modes", "order", "tolerance", "max_step"))
    with node.blamed():
        return Settings(
            modes=modes.integer(1, MAX_MODES) if modes else None,
            order=order.integer(2, MAX_ORDER) if order else None,
            tolerance=tolerance.number() if tolerance else None,
            max_step=max_step.number() if max_step else None,
        )


def tail_record(tail: Tail) -> Record:
    return {"constant": float(tail.constant), "decay": float(tail.decay), "power": int(tail.power)}


def read_tail(node: Node) -> Tail:
    with node.blamed():
        return Tail(node["constant"].number(), node["decay"].number(), node["power"].integer(0, 16))


def section_record(section: Section) -> Record:
    return {"origin": section.origin.tolist(), "frame": section.frame.tolist()}


def read_section(node: Node) -> Later[Section]:
    origin = node["origin"].floats(None)
    frame = node["frame"].matrix(len(origin), len(origin))
    return node.blamed()(lambda: Section(origin, frame()))
