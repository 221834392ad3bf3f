"""Runs the integrator on a problem, and checks everything that it returns against the reference."""

from fractions import Fraction
from itertools import accumulate, product

import numpy as np

from integration.layout import Layout
from integration.ledger import Ledger
from kscap import Stepper, flow, poincare_map
from reference.pde import extended
from reference.random_systems import SIDES
from reference.solver import Crossing, Estimate


class Audit:
    """`rows` is how many modes get their own extremal samples. The reference has `modes` waves."""

    def __init__(self, problem, *, ledger=None, seed=0, rows=3, modes=None):
        self.problem, self.ledger = problem, ledger or Ledger()
        self.space, self.rng = problem.equation.space, np.random.default_rng(seed)
        self.rows, self.modes = rows, modes

    def flow(self, time):
        problem = self.problem
        options = {"chart": problem.chart, "start": problem.epoch, **problem.options}
        image = flow(problem.equation, problem.start, time, **options)
        assert image.time.contains(Fraction(time))
        self._image(image, time, None)
        return image

    def poincare_map(self, section, *, after=0.0, **rule):
        """The reference ignores crossings up to `after`, for a set that starts on the section."""
        problem = self.problem
        image = poincare_map(
            problem.equation, problem.start, section, chart=problem.chart, **problem.options, **rule
        )
        frame = section.frame.astype(np.longdouble)
        normal = np.linalg.inv(section.frame)[0].astype(np.longdouble)
        normal -= (normal @ frame - np.eye(len(frame))[0]) @ np.linalg.inv(section.frame)
        counted = rule.get("direction", 1), rule.get("returns", 1), rule.get("window", [after])[0]
        self._image(image, image.time.upper * 1.02, Crossing(normal, section.origin, *counted))
        return image

    def steps(self, count, max_length=1.0):
        problem = self.problem
        stepper = Stepper(problem.equation, problem.start, start=problem.epoch, **problem.options)
        steps = [stepper.step(max_length) for _ in range(count)]
        checks = []
        for step, end in zip(steps, accumulate(Fraction(s.length) for s in steps), strict=True):
            assert 0 < step.length <= max_length
            assert step.time.contains(end)
            checks += [
                (end - Fraction(step.length) * left, "rough", step.rough)
                for left in (1, Fraction(15, 16), Fraction(1, 2), 0)
            ]
            checks.append((end, "end", step.end))
        times = [time for time, _, _ in checks]
        last = steps[-1].end.state
        layout = self._layout(len(last.modes))
        gradients, _ = self._pilot(layout, times[-1], None, len(last.modes), None)
        for pde, _, _, points, probes in self._batches(gradients):
            found = layout.history(pde, points, times, probes, **self._resolution(last.modes))
            for (_, label, bounds), solution in zip(checks, found, strict=True):
                self._bounds(label, bounds, solution)
        return steps

    def _layout(self, explicit):
        system, given = self.problem.pde.system, len(self.problem.start.centre)
        explicit, given = (self.space.wavenumber(n) - bool(system.first) for n in (explicit, given))
        modes = explicit + 3 if system.height else min(max(explicit + 8, 2 * given, 16), 64)
        modes = self.modes or modes
        return Layout(system, self.problem.equation, max(modes, given + 2))

    def _pilot(self, layout, time, crossing, explicit, chart):
        """Gradients of a few outputs, and perhaps the whole Jacobian, at the centre of the set."""
        start, modes = self.problem.start, layout.size
        centre = (start.centre + start.frame @ start.box.midpoint).midpoint
        options = {"epoch": self.problem.epoch, "crossing": crossing}
        outputs, jacobian = layout.gradients(self.problem.pde, centre, time, **options)
        edge = min(explicit, modes - 1)
        chosen = outputs[[0, edge, *self.rng.permutation(edge)][: self.rows]]
        if chart is not None:
            chosen[0] = chart.matrix.midpoint[0] @ outputs[: len(chart.origin)]
        return chosen, jacobian

    def _batches(self, gradients):
        for theta, pde in self.problem.variants():
            r, points = self.problem.samples(gradients, theta, self.rng)
            probes = self.problem.probes(gradients)
            self.ledger.solutions += len(points)
            self.ledger.derivatives += 0 if probes is None else len(points)
            yield pde, theta, r, points, probes

    def _resolution(self, enclosure):
        """Extended precision is slow, and is kept for enclosures that double cannot resolve."""
        relative = enclosure.radius.max() / max(enclosure.magnitude.max(), 1e-300)
        share, loosest = (1e-3, 1e-7) if self.space.dimension == 2 else (1e-5, 1e-9)
        tolerance = 1e-16 if relative < 3e-13 else np.clip(relative * share, 1e-14, loosest)
        return {"epoch": self.problem.epoch, "tolerance": tolerance}

    def _image(self, image, time, crossing):
        problem, ledger, chart = self.problem, self.ledger, self.problem.chart
        size = len(problem.start.centre if chart is None else chart.origin)
        origin = np.zeros(size) if chart is None else chart.origin.lower
        matrix = np.eye(size) if chart is None else chart.matrix.upper
        layout = self._layout(len(image.state.modes))
        gradients, jacobian = self._pilot(layout, time, crossing, len(image.state.modes), chart)
        if image.derivative and jacobian:
            far = jacobian[len(problem.directions) :]
            ledger.below("xy", (far[:, :size] @ matrix.T).absolute_sum(0), image.derivative.xy)
            ledger.below("yy", far[:, size:].absolute_sum(0), image.derivative.yy)
        resolution = self._resolution(image.state.modes)
        for pde, theta, r, points, probes in self._batches(gradients):
            found = layout.solve(pde, points, time, probes, crossing=crossing, **resolution)
            ledger.in_enclosure("state", found.state, image.state, self.space)
            ledger.in_tail("chart tail", found.state, image.tail, self.space, size)
            coordinates = (found.state[:, :size] - origin) @ matrix.T
            ledger.inside("coordinates", coordinates, image.coordinates())
            affine = (r - image.box.midpoint) @ image.linear.T + theta * image.drift
            ledger.inside("offset", coordinates - affine, image.offset)
            if crossing:
                ledger.inside("time", found.time, image.time)
            if image.derivative:
                self._blocks(image.derivative, found.tangents, matrix)
            self._functions(image.state, layout, pde.system, found.state)
        assert ledger.resolved["state"], "the reference is too coarse to test anything"

    def _functions(self, enclosure, layout, system, states):
        """Values at a point, and the distance to the first modes in the sup norm."""
        modes = enclosure.modes[: layout.size]  # as far as the reference goes
        tail = enclosure.tail if len(modes) < layout.size else None
        shares = [Fraction(int(self.rng.integers(98)), 97) for _ in system.sides]
        point = ", ".join(f"{n}*{side}" for n, side in zip(shares, SIDES[len(shares)], strict=True))
        grid = product(np.linspace(0, 1, 8 if system.height else 64), repeat=len(shares))
        places = system.lengths * [list(map(extended, shares)), *grid]
        evaluation = system.evaluation(places, len(layout.offset)).reshape(len(layout.offset), -1)
        evaluation = evaluation.astype(layout.dtype)
        functions = states @ (layout.embedding @ evaluation) - -layout.offset @ evaluation
        count, near = len(system.components), modes.midpoint[: self.rng.integers(1, layout.size)]
        for c, value in enumerate(self.space.values(modes, tail, point).values()):
            self.ledger.inside("value", functions[:, c], value)
        gaps = functions - (layout.embedded(near) + layout.offset) @ evaluation
        gaps = [part.reshape(len(part), -1, count) for part in (gaps.value, gaps.error)]
        for n, bound in enumerate(self.space.distance(modes, tail, near).values()):
            own = [unknown == n for unknown, _ in system.components]
            moduli = (np.sqrt((part[..., own] ** 2).sum(-1)) for part in gaps)
            self.ledger.below("distance", Estimate(*moduli), bound)

    def _blocks(self, derivative, tangents, matrix):
        count, size = self.problem.directions.shape[1], matrix.shape[1]
        leading, later = tangents[..., :size] @ matrix.T, tangents[..., size:]
        self.ledger.inside("xx", leading[:, :count], derivative.xx.T)
        self.ledger.below("xy", leading[:, count:], derivative.xy)
        self.ledger.below("yx", later[:, :count], derivative.yx[:, None])
        self.ledger.below("yy", later[:, count:], derivative.yy)

    def _bounds(self, label, bounds, solution):
        self.ledger.in_enclosure(f"{label} state", solution.state, bounds.state, self.space)
        if self.problem.directions is None:
            return
        assert len(bounds.columns) == self.problem.directions.shape[1]
        for j, column in enumerate(bounds.columns):
            self.ledger.in_enclosure(f"{label} column", solution.tangents[:, j], column, self.space)
        far = solution.tangents[:, len(bounds.columns) :]
        rows = np.minimum(np.arange(far.value.shape[-1]), len(bounds.far) - 1)
        self.ledger.below(f"{label} far", far, bounds.far[rows])
