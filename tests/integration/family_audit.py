"""Runs a family of thin sets, and checks everything that it returns against the reference."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from integration.curved import CurvedImage, at, exactly_at
from integration.layout import Layout
from integration.problem import Problem
from kscap import Interval
from kscap.trusted.branches.families import family
from kscap.trusted.branches.models import Model
from reference.pde import extended
from reference.solver import Estimate, method

NUDGE = Fraction(1, 2**14)  # of the parameter, for difference quotients


@dataclass(frozen=True)
class Family:
    """At s, `problem` has the parameter `parameter`(s) + θ·`leeway`, and is moved by `centre`(s).

    Its set must be centred at zero, and its directions must be that set's frame.
    """

    problem: Problem
    parameter: tuple
    centre: np.ndarray
    speed: tuple = (1.0,)
    leeway: float = 0.0

    def image(self, time, slack=0.0):
        problem, start = self.problem, self.problem.start
        curve = Model(Interval(self.parameter))
        native, _ = family(problem.equation, curve, self.leeway, np.array(self.speed))
        tube = self.centre, problem.directions, start.box.upper, start.tail
        return CurvedImage(native, *tube, time, slack, problem.settings)

    def member(self, s, theta, nudge=0):
        value = exactly_at(self.parameter, s) + Fraction(theta) * Fraction(self.leeway)
        return replace(self.problem.pde, parameter=value + nudge)


class FamilyAudit:
    """As `Audit`. `members` are pairs of s and θ."""

    def __init__(self, family, ledger, *, seed=0, rows=2, modes=16):
        self.family, self.ledger, self.rows = family, ledger, rows
        self.rng = np.random.default_rng(seed)
        self.layout = Layout(family.problem.pde, family.problem.equation, modes)

    def flow(self, time, slack=0.0, members=None):
        image = self.family.image(time, slack)
        s, theta = self.rng.uniform(-1, 1, 2).tolist()
        ends = self.rng.choice([-1, 1], 2).tolist()
        members = members or [(-1, ends[0]), (1, ends[1]), (s, theta)]
        gradients = self._pilot(image, *members[0])
        for member in members:
            self._member(image, *member, gradients)
        assert self.ledger.resolved["curved offset"], "the reference is too coarse to test anything"
        return image

    def _centre(self, s):
        centre = at(self.family.centre, s)
        return np.pad(centre, (0, self.layout.size - len(centre)))

    def _pilot(self, image, s, theta):
        """Gradients of a few outputs at the centre. On a line it checks the far rows there."""
        family, size = self.family, self.layout.size
        given = family.member(s, theta), self._centre(s), image.time / exactly_at(family.speed, s)
        outputs, jacobian = self.layout.gradients(*given)
        if jacobian:
            image.check_far_norms(self.ledger, jacobian[family.centre.shape[1] :].absolute_sum(0))
        edge = min(image.modes, size - 1)
        return outputs[[0, edge, *self.rng.permutation(edge)][: self.rows]]

    def _member(self, image, s, theta, gradients):
        family, layout, ledger = self.family, self.layout, self.ledger
        pde, speed = family.member(s, theta), exactly_at(family.speed, s)
        r, points = family.problem.samples(gradients, 0, self.rng)
        points, probes = points + self._centre(s), family.problem.probes(gradients)
        ledger.solutions += len(points)
        ledger.derivatives += len(points)

        steps = self.rng.integers(len(image.path), size=2).tolist()
        places = list(zip(steps, (self.rng.uniform(-1, 1), 1), strict=True))
        times = sorted({*image.window, *(image.time_in(*place) for place in places)})
        tolerance = np.clip(image.offset[1].max() * 1e-4, 1e-14, 1e-7 if pde.height else 1e-9)

        def history(system, points, times, directions=None):
            real = [time / speed for time in times]
            found = layout.history(system, points, real, directions, tolerance=tolerance)
            return dict(zip(times, found, strict=True))

        found = history(pde, points, times, probes)
        image.check_end(ledger, s, theta, r, found[image.time].state)
        for place in places:
            image.check_path(ledger, s, *place, found[image.time_in(*place)].state)
        for time in image.window:
            states, tangents = found[time].state, found[time].tangents
            image.check_tail(ledger, states, family.problem.equation.space)
            image.check_field(ledger, s, self._field(pde, states, time / speed))
            for j in range(len(probes)):
                image.check_column(
                    ledger, s, j if j < image.near else image.near + 1, tangents[:, j]
                )
        if family.leeway:
            time, chosen = image.window[-1 if theta > 0 else 0], [0, -1]
            before, after = (
                history(family.member(s, theta, nudge), points[chosen], [time])[time].state
                for nudge in (-NUDGE, NUDGE)
            )
            here, scale = found[time].state[chosen], family.leeway / extended(2 * NUDGE)
            image.check_column(ledger, s, image.near, _quotient(before, here, after, scale))

    def _field(self, pde, states, time):
        """Its error counts that of the states, and all that their last two wavenumbers add."""
        layout, time = self.layout, extended(time)
        system = method(pde)(pde, layout.waves, layout.dtype)
        padding = (0, 0), (pde.first, 0)
        modes = np.pad(layout.embedded(states.value) + layout.offset, padding)
        errors = np.pad(states.error @ np.abs(layout.embedding), padding)
        value = system.field(modes, time)
        cut = modes * (np.arange(system.size) < pde.first + len(pde.wavenumbers(layout.waves - 2)))
        identity = np.eye(system.size)
        slopes = np.abs(identity @ system.jacobian(modes[0], time)) + np.abs(system.stiff(identity))
        error = 2 * errors @ slopes + np.abs(value - system.field(cut, time))
        error += 2.0**-58 * np.abs(value) + system.noise * 2.0**-52 * np.abs(value).max()
        # The mean of a derivative is zero only up to the rounding of the products that cancel.
        products = np.abs(system.nonlinear(modes, time)).max(-1, keepdims=True)
        error[:, : pde.width] += 2.0**-58 * products
        return Estimate(value, error)[:, pde.first :] @ layout.projection


def _quotient(before, here, after, scale):
    """A central difference. Its error counts how far the one-sided ones are from it."""
    bend = np.abs(after.value - 2 * here.value + before.value)
    bend += 1e-6 * np.abs(after.value - before.value)  # where the second derivative vanishes
    return Estimate(
        (after.value - before.value) * scale, (bend + before.error + after.error) * scale
    )
