"""Spaces on rectangles, against functions on a grid."""

import random
from fractions import Fraction
from itertools import compress, product
from math import ceil, hypot

import mpmath
import numpy as np
import pytest

from kscap import BadInput, Equation, Interval, Tail
from kscap.trusted.spaces.layout import layout_of
from kscap.trusted.spaces.motions import Motion

MP = mpmath.mp.clone()
MP.dps = 40
HEAT, PAIR = "u_t = lap(u)", "u_t = lap(u); v_t = lap(v)"
NS = "w_t = lap(w)/4 - psi_y*w_x + psi_x*w_y + 4*sin(x)*sin(y); -lap(psi) = w"
CLASS = "w(-x, -y) = w", "w(pi - x, y + pi) = -w"
X, Y = np.arange(5.0), np.arange(4.0) / 3


def equation(text=HEAT, boundary="periodic", length="2*pi, 2*pi", **options):
    return Equation.parse(text, boundary=boundary, length=length, **options)


def wave(part, kx, ky, x, y):
    first, second = (
        -2 * np.sin(k * at) if sine else np.cos(k * at) * (2 if k else 1)
        for sine, k, at in ((part % 2, kx, x), (part // 2, ky, y))
    )
    return first * second


def random_motion(pick, size):
    shifts = [Fraction(pick.randrange(4), pick.choice([1, 2, 2, 3, 4])) % 1 for _ in "xy"]
    images = tuple((c, pick.choice([1, -1])) for c in pick.sample(range(size), size))
    directions = [pick.choice([1, -1]) for _ in "xy"]
    return Motion(directions[0], shifts[0], images, directions[1], shifts[1], pick.random() < 0.3)


def moved(motion, function, x, y):
    """The values of gu, where `function` gives those of u with a row for each component."""
    a, b = (y, x) if motion.swaps else (x, y)
    values = function(
        motion.direction * a + 2 * np.pi * float(motion.shift),
        motion.direction_y * b + 2 * np.pi * float(motion.shift_y),
    )
    image = np.empty_like(values)
    for source, (target, sign) in enumerate(motion.images):
        image[target] = sign * values[source]
    return image


def function_of(entries, size):
    def function(x, y):
        values = np.zeros((size, len(x)))
        for component, part, kx, ky, sign in entries:
            values[component] += sign * wave(part, kx, ky, x, y)
        return values

    return function


def test_the_coordinates_are_a_basis_of_what_a_random_group_fixes():
    pick, laid_out, turning = random.Random(0), 0, 0
    points = np.random.default_rng(0).uniform(0, 7, (2, 100))
    for _ in range(60):
        size = pick.randint(1, 2)
        motions = tuple(random_motion(pick, size) for _ in range(pick.randint(1, 2)))
        try:
            layout = layout_of(size, motions, 2)
        except BadInput:
            continue
        laid_out, turning = laid_out + 1, turning + layout.swaps

        def faults(entries, motions=motions, size=size):
            function = function_of(entries, size)
            return np.ravel([moved(g, function, *points) - function(*points) for g in motions])

        table = layout.table(layout.size(10))
        for k in (0, 1, 2, 3, pick.randint(4, 9)):
            listed = list(compress(table.coordinates(), table.wavenumbers == k))
            shell = [
                (c, part, kx, ky, 1)
                for c, part, kx, ky in product(range(size), range(4), range(k + 1), range(k + 1))
                if ceil(hypot(kx, ky)) == k and (kx or part % 2 == 0) and (ky or part < 2)
            ]
            for length in {entry[2] ** 2 + entry[3] ** 2 for entry in shell}:
                ring = [one for one in shell if one[2] ** 2 + one[3] ** 2 == length]
                rank = np.linalg.matrix_rank([faults([entry]) for entry in ring], 1e-8)
                found = [one for one in listed if (*one[0][:4], 1) in ring]
                assert len(found) == len(ring) - rank
            entries = [(*entry[:4], 1) for one in listed for entry in one]
            assert len(set(entries)) == len(entries) and set(entries) <= set(shell)
            assert all(one[0][4] == 1 and abs(faults(one)).max() < 1e-9 for one in listed)
            assert layout.size(k) - layout.size(k - 1) == len(listed)
    assert laid_out > 35 and turning > 8


def test_motions_compose_and_invert_as_maps_of_functions():
    pick, points = random.Random(1), np.random.default_rng(1).uniform(0, 7, (2, 20))
    function = function_of([(0, 1, 1, 2, 1), (1, 2, 3, 1, 1), (0, 0, 0, 1, -1)], 2)
    for _ in range(50):
        g, h = random_motion(pick, 2), random_motion(pick, 2)
        twice = moved(g, lambda x, y, h=h: moved(h, function, x, y), *points)
        assert np.allclose(moved(g.after(h), function, *points), twice)
        assert np.allclose(moved(g.inverse().after(g), function, *points), function(*points))


def test_at_most_16k_points_have_the_wavenumber_k():
    space = equation().space
    assert all(space.size(k) - space.size(k - 1) <= 16 * k for k in range(1, 100))
    assert space.size(5) == 81  # the points of Z² in the closed disc


@pytest.mark.parametrize(
    ("options", "labels"),
    [
        ({}, "cc_0,0 cc_1,0 sc_1,0 cc_0,1 cs_0,1 cc_1,1 sc_1,1 cs_1,1 ss_1,1 cc_2,0"),
        ({"boundary": "neumann", "means": {"u": 1}}, "a_1,0 a_0,1 a_1,1 a_2,0 a_0,2 a_2,1"),
        ({"boundary": "dirichlet", "text": PAIR}, "a_1,1(u) a_1,1(v) a_2,1(u)"),
        ({"boundary": "neumann", "symmetries": "u(y, x) = -u"}, "a_1,0 a_2,0 a_2,1 a_3,0"),
        ({"text": NS, "symmetries": CLASS}, "cc_1,0 cc_0,1 ss_1,1 cc_2,1 cc_1,2 ss_2,2"),
    ],
)
def test_the_entries_in_order(options, labels):
    space = equation(**options).space
    assert " ".join(map(space.label, range(len(labels.split())))) == labels
    wavenumbers = space.wavenumbers(200)
    assert (wavenumbers == np.ceil(np.hypot(*space.wavevectors(200).T))).all()
    for n in range(1, 100):
        assert space.whole(n) == sum(wavenumbers <= wavenumbers[n - 1])


def test_a_description_gives_the_rectangle_and_what_is_solved():
    text = "u_t = lap(u) + v; -lap(v) = u"
    assert equation(text, "neumann", "1, 2", symmetries="u(x, 2 - y) = u").space.description == (
        "real functions u on (0, 1) × (0, 2) with Neumann conditions (extended to be even in each "
        "variable and of period 2 in x and 4 in y), with u(x, 2 - y) = u (v has the same boundary "
        "conditions and mean 0, and its equation holds once the mean of its right side is taken "
        "out)"
    )
    assert "mean" not in equation(text, "dirichlet").space.description
    assert "mean" not in equation(text.replace("-lap(v)", "v - lap(v)")).space.description


STATES = [
    (
        {"length": "4*pi, 3"},
        "u = 0.5 - sin(x/2)/3 + cos(x + 2*pi*y/Ly + 1)",
        lambda x, y: {"u": 0.5 - MP.sin(x / 2) / 3 + MP.cos(x + 2 * MP.pi * y / 3 + 1)},
    ),
    (
        {"boundary": "dirichlet", "length": (3, "pi")},
        "u(x, y, 0) = sin(pi*x/L_x)^3*sin(2y)",
        lambda x, y: {"u": MP.sin(MP.pi * x / 3) ** 3 * MP.sin(2 * y)},
    ),
    (
        {"means": {"u": "pi"}, "symmetries": "u(y, -x) = u"},
        "u = pi + cos(2x + y) + cos(x - 2y)",
        lambda x, y: {"u": MP.pi + MP.cos(2 * x + y) + MP.cos(x - 2 * y)},
    ),
    (
        {"text": "u_t = (1 + i)*lap(u)", "symmetries": "u(x + L/3, y + L/3) = u"},
        "u = i*exp(i*(x - y))",
        lambda x, y: {"Re u": -MP.sin(x - y), "Im u": MP.cos(x - y)},
    ),
    (
        {"text": "u_t = lap(u + 2*v); v_t = lap(4*v + u)", "means": {"u": 1, "v": 0}},
        "u = 1 + sin(2y); v = cos(x)*sin(y)",
        lambda x, y: {"u": 1 + MP.sin(2 * y), "v": MP.cos(x) * MP.sin(y)},
    ),
]


@pytest.mark.parametrize(("options", "text", "function"), STATES)
def test_a_state_has_the_values_of_its_text(options, text, function):
    space = equation(**options).space
    state = space.state(text)
    assert space.state(state.text) == state
    for point, x, y in (
        ("0,0", 0, 0),
        ("(0.7, pi/3)", MP.mpf(7) / 10, MP.pi / 3),
        (("pi", "-sqrt(2)"), MP.pi, -MP.sqrt(2)),
    ):
        values = space.values(state.modes, None, point)
        samples = space.sample([state.modes.midpoint] * 2, [9, float(x)], [float(y), 8, 7])
        assert values.keys() == function(x, y).keys()
        for name, expected in function(x, y).items():
            assert values[name].lower - 1e-35 <= expected <= values[name].upper + 1e-35
            assert values[name].width < 1e-13
            assert samples[name].shape == (2, 2, 3)
            assert abs(samples[name][1, 1, 0] - expected) < 1e-13
    assert max(space.distance(state.modes, None, text).values()) < 1e-13


@pytest.mark.parametrize("count", [0, 7, 60])
@pytest.mark.parametrize("tail", [Tail(1.0, 1.125, 0), Tail(1.0, 1.25, 1), Tail(3.0, 1.01, 3)])
def test_the_worst_tail_is_inside_the_bounds(tail, count):
    space = equation(boundary="neumann").space  # all of its waves peak at the origin
    kx, ky = np.mgrid[:400, :400]
    k = np.maximum(np.ceil(np.hypot(kx, ky)), 1)
    sizes = tail.constant * k**-tail.power * tail.decay**-k * wave(0, 1, 1, 0, 0)
    sizes /= np.where(kx, 1, 2) * np.where(ky, 1, 2)
    sizes[0, 0] = tail.constant
    sizes[tuple(space.wavevectors(count).T)] = 0
    zero = np.zeros(count)
    assert sizes.sum() <= space.values(zero, tail, "0, 0")["u"].radius < 12 * sizes.sum()
    assert sizes.sum() <= space.distance(zero, tail, zero)["u"]


def test_the_tail_counts_every_part_of_a_wavevector():
    cosines, every = (equation(boundary=kind).space for kind in ("neumann", "periodic"))
    one, four = (
        space.values(np.zeros(space.size(3)), Tail(1.0), "0, 0")["u"].radius
        for space in (cosines, every)
    )
    assert four == pytest.approx(2 * one)


def test_the_distance_is_sharp_for_one_product_of_waves():
    space = equation().space
    assert 5 <= space.distance([0], None, "(3*cos(7x) + 4*sin(7x))*sin(y)")["u"] < 5 + 1e-14
    assert 2 <= space.distance([1, 0, 0, 1], None, [1])["u"] < 2 + 1e-14


@pytest.mark.parametrize("options", [options for options, *_ in STATES])
def test_a_vector_is_the_same_function_in_the_larger_space(options):
    small = equation(**options).space
    large = equation(options.get("text", HEAT), length=small.periods).space
    modes = np.random.default_rng(0).normal(size=(2, small.size(4)))
    embedded = small.convert(modes, large)
    for name, values in small.sample(modes, X, Y).items():
        assert np.allclose(large.sample(embedded, X, Y)[name], values)
    assert large.convert(small.convert(Interval(modes[0]), large), small).contains(modes[0])


@pytest.mark.parametrize(
    ("options", "text", "image"),
    [
        ({}, "u(y, -x) = -u", lambda f, x, y: {"u": -f(y, -x)["u"].T}),
        (
            {},
            "u = u(x + pi/2, pi/2 - y)",
            lambda f, x, y: {"u": f(x + np.pi / 2, np.pi / 2 - y)["u"]},
        ),
        (
            {"text": PAIR, "boundary": "dirichlet", "length": "pi, pi"},
            "u(pi - y, x) = v; v(pi - y, x) = -u",
            lambda f, x, y: {"v": f(np.pi - y, x)["u"].T, "u": -f(np.pi - y, x)["v"].T},
        ),
        (
            {"text": NS, "symmetries": CLASS},
            "w(y + pi, -x) = w",
            lambda f, x, y: {"w": f(y + np.pi, -x)["w"].T},
        ),
        (
            {"symmetries": "u(y, -x) = u"},
            "u(x, -y) = u",
            lambda f, x, y: {"u": f(x, -y)["u"]},
        ),
    ],
)
def test_a_symmetry_moves_vectors_as_it_moves_functions(options, text, image):
    problem = equation(**options)
    symmetry, space = problem.symmetry(text), problem.space
    modes = np.random.default_rng(0).normal(size=space.size(7))
    after = symmetry.apply(modes)
    for name, values in image(lambda x, y: space.sample(modes, x, y), X, Y).items():
        assert np.allclose(space.sample(after, X, Y)[name], values)
    assert problem.symmetry(symmetry.text) == symmetry
    assert (symmetry.inverse().apply(after) == modes).all()
    assert ((symmetry @ symmetry).apply(modes) == symmetry.apply(after)).all()
    for _ in range(symmetry.order - 1):
        assert (after != modes).any()
        after = symmetry.apply(after)
    assert (after == modes).all()


def test_the_obvious_symmetries_of_navier_stokes_in_its_class():
    problem = equation(NS, symmetries=CLASS)
    found = [(one.text, one.order) for one in problem.symmetries()]
    assert found == [("w(-x, y) = -w", 2), ("w(y + pi, x) = -w", 4), ("w(pi - y, x) = w", 4)]
    assert len(problem.unrestricted().symmetries()) == 15
    assert problem.half_shift is None and not problem.half_shift_symmetric
    assert not any(one.motion.swaps for one in equation(length="1, 2").symmetries())


@pytest.mark.parametrize(
    ("options", "text", "message"),
    [
        ({"text": NS}, "w(-x, y) = w", r"symmetry w\(-x, y\) = w: the term .*psi_.* breaks it"),
        ({"text": NS}, "w(y, -x) = w", r"w\(y, -x\) = w: the term 4\*sin\(x\)\*sin\(y\) breaks it"),
        ({"text": NS}, "w(x, y + pi) = w", "breaks it"),
        ({"text": NS}, "psi(-x, -y) = psi", "psi follows from the unknowns"),
        ({"text": "u_t = u_xx + 2*u_yy"}, "u(y, x) = u", "breaks it"),
        ({"text": HEAT + " + u_y"}, "u(x, -y) = u", "u_y breaks it"),
        ({"text": HEAT + " + cos(x)"}, "u(y, x) = u", "breaks it"),
        ({"text": HEAT + " + v; v_xx + 2*v_yy = u"}, "u(y, x) = u", "term v breaks it"),
        ({"length": "1, 2"}, "u(y, x) = u", "needs a square"),
        ({"length": "1:2, 1:2"}, "u(y, x) = u", "needs a square"),
        ({"length": "1, 2"}, "u(x + L/2, y) = u", "Lx and Ly"),
        ({}, "u(x + y, y) = u", "scale or shear"),
        ({}, "u(x, x) = u", "scale or shear"),
        ({}, "u(-x) = u", r"the form is u\(x, y, t\)"),
        ({}, "u(x + L/5, y + L/7) = u", "n ≤ 24"),
    ],
)
def test_a_symmetry_that_cannot_be_had_is_named(options, text, message):
    with pytest.raises(BadInput, match=message):
        equation(**options, symmetries=text)


def test_a_symmetry_must_keep_the_space():
    stripes = equation(symmetries="u(x + pi, y) = u")
    assert not stripes.has_symmetry("u(y, x) = u")
    assert not equation().has_symmetry("u(x, y + L/3) = u")
    assert not equation(length="1, 2").has_symmetry(equation().symmetry("u(y, x) = u"))
    with pytest.raises(BadInput, match="split a wavenumber"):
        equation().symmetry("u(y, x) = u").apply([0, 1, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda space: space.state("u = sin(x)"), r"wavevector \(2, 0\) is outside"),
        (lambda space: space.state("u = cos(y/3)"), "whole number of waves"),
        (lambda space: space.state("u = cos(60x)*cos(60y)"), "more than 4096 modes"),
        (lambda space: space.values([0], None, "1"), "two coordinates"),
        (lambda space: space.values([0], None, "1, 2, 3"), "two coordinates"),
        (lambda space: space.sample([0], X), "x and y"),
        (lambda space: space.generator(1), "not supported in two dimensions"),
        (lambda space: space.shift(1, 1), "not supported in two dimensions"),
        (lambda space: space.convert([1], equation(length="4*pi").space), "same unknowns"),
        (lambda space: space.convert([1], equation(length="4*pi, 1").space), "and period"),
    ],
)
def test_what_a_rectangle_refuses(call, message):
    with pytest.raises(BadInput, match=message):
        call(equation(boundary="neumann").space)
