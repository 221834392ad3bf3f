"""Seeded random problems: any admissible equation, any set, and deliberately poor settings."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from integration.audit import Audit
from integration.family_audit import Family, FamilyAudit
from integration.layout import Layout
from integration.problem import Problem
from kscap import Chart, Interval, NotProved, Section, Settings, StateSet, Tail, flow
from reference import pde
from reference.random_systems import fraction, random_system


def random_pde(rng):
    if rng.random() < 0.35:
        return pde.kuramoto_sivashinsky(fraction(rng, 0.06, 0.4))
    basis, order = str(rng.choice(["sine", "cosine"])), int(rng.choice([2, 2, 4, 4, 6]))
    first = int(basis == "sine")
    terms = {(j,): fraction(rng, -1, 1) for j in range(0, order, 2)}
    terms[(order,)] = fraction(rng, 0.3, 1.5) * (1 if order % 4 else -1)
    wanted = len(terms) + rng.integers(1, 4)
    while len(terms) < wanted:
        degree = rng.choice([2, 2, 2, 3, 3, 4, 5])
        orders = tuple(
            sorted((rng.integers(0, order, degree) * rng.integers(0, 2, degree)).tolist())
        )
        if (sum(orders) + first * (degree - 1)) % 2 == 0:
            terms[orders] = fraction(rng, 0.1, 1) * int(rng.choice([-1, 1])) / (1 + sum(orders))
    waves = rng.integers(first, 5, rng.integers(0, 3)).tolist()
    return pde.Pde(basis, terms, {k: fraction(rng, -1, 1) for k in waves})


def random_set(rng, equation, size, moving):
    k, power = equation.space.wavenumbers(size + 1), equation.tail_power
    scale = 10 ** rng.uniform(-7, -1.3)
    profile = rng.uniform(2, 4) ** (k[0] - k[:-1])
    centre = rng.normal(size=size) * profile * rng.choice([0, 0.1, 0.3, 0.3, 0.6])
    if equation.space.dimension == 2:  # which has many more modes, each of size 4
        centre, profile = centre / 1.5 ** k[:-1], profile / 4
    count = rng.integers(1, size + 1)
    frame = rng.normal(size=(size, count)) * profile[:, None]
    box = Interval(-scale * rng.random(count), scale * rng.random(count))
    decay = float(rng.choice([1.125, 1.25, 1.5]))
    edge = scale * profile[-1] * 10 ** rng.uniform(-3, 0.5)
    tail = Tail(edge * decay ** k[-2] * float(max(k[-2], 1)) ** power, decay, power)
    drift = rng.normal(size=size) * profile * scale * moving
    return [
        StateSet(centre, drift=drift),
        StateSet(centre, tail=tail),
        StateSet(Interval.around(centre, scale * profile)),
        StateSet(centre, frame, box, drift=drift),
        StateSet(centre, frame, box, tail, drift),
        StateSet(centre, Interval.around(frame, np.abs(frame) / 8), box, tail),
    ][rng.integers(6)]


def random_settings(rng, space):
    def sometimes(value):
        return value if rng.random() < 0.6 else None

    order = sometimes(int(rng.integers(2, 8)))
    loose, plane = float(10 ** rng.uniform(-7, -1)), space.dimension == 2
    modes = max(1, space.size(int(rng.integers(2, 7 if plane else 12))) - int(rng.integers(2)))
    return Settings(
        modes=modes if plane else sometimes(modes),
        order=order,
        tolerance=loose if order else sometimes(loose),
        max_step=float(10 ** rng.uniform(-2.5, -1)) if rng.random() < 0.2 else None,
    )


def _scalar(rng):
    equation = random_pde(rng)
    linear = [orders for orders in equation.terms if len(orders) == 1]
    others = [*(orders for orders in equation.terms if len(orders) > 1), *equation.forcing]
    spreads = {
        keys[rng.integers(len(keys))]: Fraction(1, 10 ** int(rng.integers(2, 7)))
        for keys in (linear, others)
        if rng.random() < 0.2
    }
    return Problem(equation, None, spreads=spreads), any(key in linear for key in spreads)


def _system(rng, draw):
    moving = rng.random() < 0.3
    system, symmetries, conserved = draw(rng, moving)
    spreads = {"a": Fraction(1, 10 ** int(rng.integers(1, 6)))} if moving else {}
    means = {"u": fraction(rng, -1, 1)} if conserved and system.kinds[0] == "r" else None
    epoch = fraction(rng, -5, 5) * any(term.beat for term in system.terms)
    problem = Problem(system, None, spreads=spreads, symmetries=symmetries, epoch=epoch)
    return replace(problem, means=means if rng.random() < 0.7 else None), moving


def _given(space):
    """One more than the most entries of a set."""
    return space.size(4 if space.dimension == 1 else 3) + 3


def random_problem(rng, draw):
    problem, moving = _system(rng, draw) if draw else _scalar(rng)
    size = int(rng.integers(1, _given(problem.equation.space) if draw else 9))
    start = random_set(rng, problem.equation, size, moving)
    directions = rng.normal(size=rng.integers(1, [size + 3, 4])) if rng.random() < 0.85 else None
    rows, columns = rng.integers(1, [4, size + 4])
    chart = Chart(rng.normal(size=columns), rng.normal(size=(rows, columns)))
    settings, chart = random_settings(rng, problem.equation.space), rng.choice([chart, None])
    return replace(problem, start=start, directions=directions, settings=settings, chart=chart)


def _shrunk(start, factor):
    tail = Tail(start.tail.constant * factor, start.tail.decay, start.tail.power)
    parts = start.centre * factor, start.frame, start.box * factor
    return StateSet(*parts, tail, start.drift * factor)


def _fitted(problem, time):
    """For the plane: adds modes and shrinks the set until it flows for that time.

    So the coupling is often nearly as strong as the tail's damping. Also returns the factor of the
    set, and the wavenumbers for the reference.
    """
    space, given = problem.equation.space, len(problem.start.centre)
    least = space.wavenumber(space.whole(max(given, problem.settings.modes)))
    for tries in range(4):
        start = max(least, min(least + 2 * tries, 11, space.wavenumber(100)))
        settings, factor = replace(problem.settings, modes=space.size(start - 1)), 4.0**-tries
        fitted = replace(problem, start=_shrunk(problem.start, factor), settings=settings)
        try:
            flow(fitted.equation, fitted.start, time, start=fitted.epoch, settings=settings)
            return fitted, factor, max(start + 2, 7)
        except NotProved as error:
            failure = error
    raise failure


def audit_random_run(seed, ledger, longest=1.0, rows=3, draw=None):
    """Audits a flow, a Poincaré map or a few steps, or raises NotProved.

    The equation is from `draw`, such as `random_system`, or else a scalar `Pde`.
    """
    rng = np.random.default_rng(seed)
    problem = random_problem(rng, draw)
    space, waves = problem.equation.space, int(rng.integers(*((12, 17) if draw else (16, 33))))
    waves = max(waves, space.wavenumber(len(problem.start.centre) + 6) + 4)
    time = Fraction(longest * 10 ** rng.uniform(-2.5 if seed % 3 else -1, 0))
    if space.dimension == 2:
        problem, _, waves = _fitted(problem, time)
        rows = rows if len(problem.pde.wavenumbers(waves)) < 160 else 1  # as samples cost more
    audit = Audit(problem, ledger=ledger, seed=seed, rows=rows, modes=waves)
    if seed % 3 == 1:
        audit.steps(int(rng.integers(1, 5)), float(time) / 4)
        return
    modes = audit.flow(time).state.modes.midpoint[: rng.integers(1, 6)]
    if seed % 3 or not problem.equation.autonomous:
        return
    layout = Layout(problem.pde.system, problem.equation, waves)
    earlier = layout.solve(problem.pde, problem.start.centre.midpoint, time * 0.9, tolerance=1e-7)
    motion = modes - earlier.state.value[0, : len(modes)].astype(float)
    if np.abs(motion).max() < 1e-5:
        return
    section = Section.normal_to(modes, motion * rng.uniform(0.5, 1.5, len(modes)))
    if rng.random() < 0.5:
        audit.poincare_map(section, window=(float(time) * 0.5, float(time) * 1.5))
    else:
        audit.poincare_map(section, max_time=2 * float(time), direction=int(rng.integers(2)))


def random_family(rng, draw):
    """Of low degree in s, with a parameter and a speed whose degrees may be higher."""
    system, symmetries, conserved = draw(rng, parameter=True)
    means = {"u": fraction(rng, -1, 1)} if conserved and system.kinds[0] == "r" else None
    problem = Problem(
        system, None, spreads={"a": Fraction(1, 32)}, symmetries=symmetries, means=means
    )
    equation, length = problem.equation, 10 ** rng.uniform(-3.5, -0.9)

    def bends(*shape):
        degree = int(rng.choice([0, 1, 1, 2, 2, 3, 4]))
        fall = rng.choice([1, length]) ** np.arange(degree)
        return (length * rng.uniform(-1, 1, (*shape, degree)) * fall / max(degree, 1)).T

    size = int(rng.integers(1, _given(equation.space)))
    flat = random_set(rng, equation, size, False)
    k = equation.space.wavenumbers(size)
    profile = 3.0 ** (k[0] - k)
    frame = rng.normal(size=(size, rng.integers(1, 4))) * profile[:, None]
    radii = 10 ** rng.uniform(-9, -2) * rng.random(frame.shape[1])
    start = StateSet(np.zeros(size), frame, Interval(-radii, radii), flat.tail)
    settings = random_settings(rng, equation.space)
    return Family(
        replace(problem, start=start, directions=frame, settings=settings),
        (system.parameter, *map(Fraction, bends())),
        np.vstack([flat.centre.midpoint, 3 * bends(size) * profile]),
        (rng.uniform(0.7, 1.4), *bends()) if equation.autonomous else (1.0,),
        10 ** rng.uniform(-9, -2) * (rng.random() < 0.7),
    )


def audit_random_family(seed, ledger, longest=0.5, rows=2, members=None, draw=random_system):
    """Audits the flow of a family, or raises NotProved."""
    rng = np.random.default_rng(seed)
    family = random_family(rng, draw)
    last = family.problem.equation.space.wavenumber(family.centre.shape[1] + 6)
    # A coefficient's wave brings modes down into the field, so the reference needs those too.
    terms = family.problem.pde.system.terms
    reach = max(int(np.abs(term.wave).sum()) for term in terms if term.factors)
    waves = max(int(rng.integers(10, 15)), last + 2) + 2 * reach
    time = longest * 10 ** rng.uniform(-1.7, 0)
    if (problem := family.problem).pde.height:
        around = Interval.around(family.centre[0], np.abs(family.centre[1:]).sum(0) / 64)
        middle = replace(problem, start=StateSet(around, tail=problem.start.tail), spreads={})
        fitted, factor, waves = _fitted(middle, Fraction(time))
        problem = replace(problem, start=_shrunk(problem.start, factor), settings=fitted.settings)
        family = replace(family, problem=problem, centre=family.centre * factor)
    slack = time * 10 ** rng.uniform(-7, -2.3) * (rng.random() < 0.7)
    FamilyAudit(family, ledger, seed=seed, rows=rows, modes=waves).flow(time, slack, members)
