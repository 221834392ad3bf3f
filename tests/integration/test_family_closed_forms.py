"""Families with exact solutions, for which one term of the error decides containment."""

from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from numpy.polynomial import chebyshev

from engine import parts
from integration.curved import CurvedImage, at
from integration.ledger import Ledger, tail_bound
from kscap import BadInput, Equation, Settings, Tail, _core
from reference.pde import extended
from reference.solver import Estimate

SIZE = 40
FACTORS = {"forcing": [], "growth": [(0, 0)], "square": [(0, 0)] * 2, "damping": [(0, 2)]}
COARSE = Settings(modes=4, order=2, tolerance=0.1, max_step=1 / 32)
FINE = Settings(modes=4)
TAIL = Tail(1e-3, 1.125, 0)


def single(degree, size=1.0):
    """The series size·T_degree."""
    return [0.0] * degree + [size]


def table(columns):
    rows = max(map(len, columns))
    matrix = np.array([[*column, *[0.0] * (rows - len(column))] for column in columns]).T
    return matrix.copy(), matrix.copy()


def cosines(components):
    return parts.space(*[(0,)] * components)


def term(factors, **more):
    return parts.term(1, factors, **more)


def known(value):
    value = np.asarray(value, np.longdouble)
    return Estimate(value, 1e-17 * np.abs(value))


@dataclass(frozen=True)
class Diagonal:
    """u_t = damping·u_xx + growth·u + forcing on the cosine basis, or else with square·u².

    With a square, u must be constant in x. Each coefficient is a series in s, plus θ times its
    series in `slopes`, and may be off by its entry in `doubts`. The `slopes` may be off by
    `slope_doubt`. The set is `centre` ± `radius` in one `mode`, with a tail past it.
    """

    series: dict = field(default_factory=dict)
    slopes: dict = field(default_factory=dict)
    doubts: dict = field(default_factory=dict)
    slope_doubt: float = 0.0
    centre: tuple = (0.0,)
    mode: int = 0
    radius: float = 0.0
    tail: Tail = field(default_factory=lambda: Tail(0))
    speed: tuple = (1.0,)
    time: float = 1 / 8
    slack: float = 0.0

    @property
    def names(self):
        return sorted({"damping", *self.series, *self.slopes})

    def column(self, name):
        return self.series.get(name, [float(name == "damping")])

    def image(self, settings):
        pattern = _core.Equation(
            cosines(1), [term(FACTORS[name]) for name in self.names], [], [], []
        )
        lower, upper = table([self.column(name) for name in self.names])
        doubts = [self.doubts.get(name, 0) for name in self.names]
        lower[0], upper[0] = lower[0] - doubts, upper[0] + doubts
        slopes = table([self.slopes.get(name, [0.0]) for name in self.names])
        for end, side in zip(slopes, (-1, 1), strict=True):
            end[0] += [side * self.slope_doubt * (name in self.slopes) for name in self.names]
        family = _core.Family(pattern, (lower, upper), slopes, np.array(self.speed))
        unit = np.eye(self.mode + 1)[:, -1:]
        tube = np.outer(self.centre, unit), unit, [self.radius], self.tail
        return CurvedImage(family, *tube, self.time, self.slack, settings)

    def solution(self, s, theta, start, time):
        """The state, the diagonal of the derivative, and the field. θ may be complex."""
        side = np.sign(np.real(theta))
        forcing, growth, square, damping = (
            at(self.column(name), s)
            + theta * (at(self.slopes[name], s) + self.slope_doubt if name in self.slopes else 0)
            + side * self.doubts.get(name, 0)
            for name in FACTORS
        )
        t, rates = extended(time) / at(self.speed, s), growth - damping * np.arange(SIZE) ** 2
        assert not (forcing and (growth or square))
        mean = np.expm1(growth * t) / growth if growth else t
        gain, constant = 1 / (1 - square * start[0] * mean), np.eye(SIZE)[0]
        state = np.exp(rates * t) * start * gain + forcing * t * constant
        return (
            state,
            np.exp(rates * t) * gain**2,
            (rates + square * state) * state + forcing * constant,
        )

    def audit(self, settings):
        image, ledger = self.image(settings), Ledger()
        space, far = Equation.parse("u_t = u_xx", "cosine").space, np.arange(SIZE) > self.mode
        for s in -1, -0.5, 0, 1:
            for theta, side in (-1, -1), (1, 1):
                start = side * far * tail_bound(self.tail, np.arange(SIZE))
                start[self.mode] = at(self.centre, s) + side * self.radius
                state = known(self.solution(s, theta, start, image.time)[0][None])
                image.check_end(ledger, s, theta, [[side * self.radius]], state)
                for time in image.window:
                    state, gains, velocity = self.solution(s, theta, start, time)
                    image.check_tail(ledger, known(state), space)
                    image.check_field(ledger, s, known(velocity))
                    image.check_column(ledger, s, 0, known(gains * (np.arange(SIZE) == self.mode)))
                    image.check_column(ledger, s, 2, known(gains * far))
                    nudged = self.solution(s, np.clongdouble(theta + 1e-30j), start, time)[0]
                    image.check_column(ledger, s, 1, known(nudged.imag / 1e-30))
                for step, tau in (0, -1), (len(image.path) - 1, 1):
                    state = self.solution(s, theta, start, image.time_in(step, tau))[0]
                    image.check_path(ledger, s, step, tau, known(state))
        return ledger.reach


def worst_for_interpolation():
    """Is ±1 or 0 at the zeros of T_63, and 0 at those of T_3, but above 3 at s = ±1."""
    values = (-1.0) ** np.arange(63)
    values[[10, 31, 52]] = 0
    return chebyshev.chebfit(chebyshev.chebpts1(63), values, 62)


def seen_at_one_node(node):
    return chebyshev.chebfit(chebyshev.chebpts1(9), np.eye(9)[node], 8)


# The proposal has degree 2 in s, so it sees nothing of T_3. Each case names a bound, and the
# share of it that a solution must take up.
CASES = {
    "a forcing that the proposal misses": (Diagonal({"forcing": single(3)}), "offset", 0.1),
    "a slope that the proposal misses": (Diagonal(slopes={"forcing": single(3)}), "θ", 0.1),
    "a speed that the proposal misses": (
        Diagonal({"forcing": [1.0]}, speed=(1, 0, 0, 0.01)),
        "offset",
        0.1,
    ),
    "the square of the centre": (Diagonal({"square": [0.1]}, centre=single(2, 0.1)), "offset", 0.1),
    "a rate times the centre": (
        Diagonal({"growth": single(1, 0.01)}, centre=single(2)),
        "offset",
        0.1,
    ),
    "the Lebesgue constant": (Diagonal({"forcing": worst_for_interpolation()}), "offset", 0.1),
    "the first node": (Diagonal({"forcing": seen_at_one_node(0)}), "offset", 0.2),
    "the last node": (Diagonal({"forcing": seen_at_one_node(8)}), "offset", 0.2),
    "the slowest clock": (
        Diagonal({"forcing": [0.0]}, doubts={"forcing": 1}, speed=(1, 0.875)),
        "offset",
        0.2,
    ),
    "the fastest clock, in a damped mode": (
        Diagonal({"damping": [8.0]}, tail=TAIL, speed=(1, 0.5), time=1 / 32),
        "far",
        0.5,
    ),
    "an uncertain slope": (
        Diagonal(slopes={"growth": [0.0]}, slope_doubt=2**-7, centre=(1.0,)),
        "θ",
        0.9,
    ),
    "the field in the tail": (Diagonal(tail=Tail(1e-3, 2, 0), time=2**-20), "field tail", 0.9),
    "the far tail": (Diagonal(tail=TAIL, time=2**-20), "far tail", 0.9),
    "an uncertain rate": (
        Diagonal({"growth": [0.0]}, doubts={"growth": 2**-7}, radius=1.0),
        "column",
        0.1,
    ),
    "an uncertain forcing": (Diagonal({"forcing": [0.0]}, doubts={"forcing": 1}), "offset", 0.1),
    "a rate that bends the frame": (Diagonal({"growth": single(1, 4)}, radius=1.0), "column", 0.01),
    "a damping that varies": (Diagonal({"damping": [0.1, 0.05]}, tail=TAIL), "tail", 0.9),
    "a speed that varies, in the tail": (
        Diagonal({"damping": [0.1]}, tail=TAIL, speed=(1, 0.5)),
        "tail",
        0.9,
    ),
    "a speed that varies, in a growing mode": (
        Diagonal({"growth": [8.0]}, tail=TAIL, speed=(1, 0.5)),
        "far",
        0.1,
    ),
    "a rate's slope": (Diagonal(slopes={"growth": [0.01]}, radius=1.0), "θ", 0.5),
    "a rate's slope that varies": (
        Diagonal(slopes={"growth": single(1, 0.01)}, radius=1),
        "θ",
        0.5,
    ),
    "a slope that varies, on the centre": (
        Diagonal(slopes={"growth": single(3, 0.01)}, centre=(1.0,)),
        "θ",
        0.1,
    ),
    "the damping's slope, in the tail": (
        Diagonal({"damping": [0.5]}, {"damping": [0.01]}, mode=3, tail=TAIL),
        "θ tail",
        0.1,
    ),
    "a square's slope, about zero": (Diagonal(slopes={"square": [0.01]}, radius=0.5), "θ", 0.1),
    "a square's slope": (
        Diagonal(slopes={"square": [0.01]}, centre=(1.0,), radius=2**-6),
        "θ",
        0.1,
    ),
    "the slack": (
        Diagonal({"growth": [2.0]}, centre=(1.0, 0.5), speed=(1, 0.01), slack=2**-9),
        "field",
        0.1,
    ),
    "the slack in the tail": (
        Diagonal({"damping": [0.25]}, tail=TAIL, slack=2**-9),
        "tail",
        0.9,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_one_term_decides(name):
    case, bound, share = CASES[name]
    assert max(case.audit(settings)[f"curved {bound}"] for settings in (COARSE, FINE)) > share


def test_bounds_with_slack_are_no_less_than_derived():
    """No solution comes within half of these."""
    lebesgue = 1 + 2 / np.pi * np.log(3)  # in time, and again in s
    image = Diagonal({"forcing": [0.0]}, doubts={"forcing": 1}).image(COARSE)
    assert image.offset[1][0, 0] >= lebesgue**2 / 8
    assert image.field[1][0, 0] >= lebesgue**2
    image = Diagonal(slopes={"damping": [0.01]}, mode=3, tail=TAIL, time=2**-20).image(FINE)
    assert image.column_tails[1] >= 0.01 * tail_bound(TAIL, 4)
    image = Diagonal(slopes={"square": [0.01]}, radius=0.5).image(FINE)
    assert image.columns[1][0, 1] >= 2 * 0.01 * 0.5**2 / 8


def test_the_width_falls_geometrically_with_the_degree():
    """Until the error of a step takes over, which is larger in the derivative."""
    series = {"growth": [1.0, 0.25], "square": [-1.0, 0.125]}
    case, widths = Diagonal(series, speed=(1, 0.0625), time=1.0), []
    for degree in 4, 8, 14:
        longer = replace(case, centre=(0.5, 0.125, *[0] * (degree - 1)))
        image = longer.image(Settings(order=11, tolerance=1e-13))
        widths.append([part[1][0, 0] for part in (image.offset, image.columns, image.field)])
    longer.audit(Settings(order=11, tolerance=1e-13))
    assert np.all(np.array(widths) < [[1e-4, 2e-4, 5e-4], [1e-9, 1e-6, 1e-8], [1e-10, 1e-6, 5e-10]])


@pytest.mark.parametrize("tail", [Tail(0), TAIL])
@pytest.mark.parametrize("damping", [[0.0, 0.0], [0.01, 0.0], [0.0, 0.01]])
@pytest.mark.parametrize("turn", [0.0, 0.01])
def test_the_slopes_of_a_turning_pair(turn, damping, tail):
    """With equal dampings it turns as u + iv does. Otherwise the turn itself is left out."""
    series = [0.25, 0.0625] if damping[0] == damping[1] else [0.0]
    turn *= damping[0] == damping[1]
    terms = [term([(c, 2)], target=c) for c in range(2)]
    pattern = _core.Equation(cosines(2), terms, [], [(0, 1, [1, 1], [0, 0], 0)] * any(series), [])
    count = 2 + any(series)
    slopes = table([[damping[0]], [damping[1]], [turn]][:count])
    family = _core.Family(pattern, table([[0.5], [0.5], series][:count]), slopes, np.ones(1))
    tube = np.zeros((1, 8)), np.eye(8)[:, 6:7], [1e-3], tail
    image, ledger, k = CurvedImage(family, *tube, 1 / 8, 0, FINE), Ledger(), np.arange(SIZE // 2)
    for s, theta in (-1, 1), (0.3, -1), (1, 1):
        start = np.where(k > 3, tail_bound(tail, k) * (1 + 1j), 1e-3 * (k == 3))
        angle = -(k**2) * (at(series, s) + theta * np.longdouble(turn)) / 8
        turned = (start * np.exp(1j * angle)).view(np.longdouble).reshape(-1, 2)
        rates = -(k**2)[:, None] * np.array(damping, np.longdouble) / 8
        gains = np.exp(theta * rates - (k**2)[:, None] / np.longdouble(16))
        column = rates * turned + (-(k**2) * np.longdouble(turn) / 8)[:, None] * turned[:, ::-1] * [
            -1,
            1,
        ]
        image.check_end(ledger, s, theta, [[1e-3]], known((gains * turned).reshape(1, -1)))
        image.check_column(ledger, s, 1, known((gains * column).ravel()))


def test_a_slope_feeds_the_tail_of_its_column():
    """At θ = 0, u_t = u_xx + θ·cos(4x)·u keeps u = 1, and v_t = v_xx + cos 4x."""
    pattern = _core.Equation(cosines(1), [term([(0, 2)]), term([(0, 0)], wave=4)], [], [], [])
    family = _core.Family(pattern, table([[1.0], [0.0]]), table([[0.0], [2**-7]]), np.ones(1))
    image, ledger = CurvedImage(family, [[1]], [[1]], [0], Tail(0), 1, 0, FINE), Ledger()
    column = np.eye(SIZE)[4] * -np.expm1(np.longdouble(-16)) / 32 / 2**7
    image.check_column(ledger, 1, 1, known(column))
    assert 0.4 < ledger.reach["curved θ tail"] <= 0.5  # the bound counts mode 0 twice


@pytest.mark.parametrize(
    ("beat", "speed", "cause"),
    [(-1, [1, 0.5, -0.5], "positive"), (0, [1, 0.1], "speed 1"), (0, [2], "speed 1")],
)
def test_a_clock_that_may_stop_or_that_moves_a_beat_is_refused(beat, speed, cause):
    beats = [([1, 1], False)] * (beat + 1)
    pattern = _core.Equation(cosines(1), [term([(0, 2)]), term([], beat=beat)], beats, [], [])
    with pytest.raises(BadInput, match=cause):
        _core.Family(pattern, table([[1.0], [1.0]]), table([[0.0], [0.0]]), np.array(speed, float))
