"""Symmetries: which an equation has, what they fix, and how they act on vectors."""

import random
from fractions import Fraction
from itertools import compress

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation, Inconsistency, Interval
from kscap.trusted.spaces.layout import layout_of
from kscap.trusted.spaces.motions import Motion

PAIR = "u_t = u_xx; v_t = v_xx"
KS = "u_t = -u*u_x - u_xx - u_xxxx"


def periodic(text, **options):
    return Equation.parse(text, boundary="periodic", **options)


def real_matrix(motion, k):
    """The motion on (α, β) of each component, fitted to functions on a grid."""
    x, size = np.arange(64) * np.pi / 32, len(motion.images)
    matrix = np.zeros((size, 2, size, 2))
    y = motion.direction * x + 2 * np.pi * float(motion.shift)
    fit = np.linalg.pinv(np.array([np.cos(k * x), -np.sin(k * x)]).T)
    for source, (target, sign) in enumerate(motion.images):
        matrix[target, :, source] = sign * fit @ np.array([np.cos(k * y), -np.sin(k * y)]).T
    return matrix.reshape(2 * size, -1)


def test_the_coordinates_are_a_basis_of_what_a_random_group_fixes():
    pick, laid_out = random.Random(0), 0
    for _ in range(150):
        size = pick.randint(1, 3)
        motions = tuple(
            Motion(
                pick.choice([1, -1]),
                Fraction(pick.randrange(4), pick.choice([1, 2, 3, 4, 4])) % 1,
                tuple((c, pick.choice([1, -1])) for c in pick.sample(range(size), size)),
            )
            for _ in range(pick.randint(1, 2))
        )
        try:
            layout = layout_of(size, motions)
        except BadInput:
            continue
        laid_out += 1
        table = layout.table(layout.size(12))
        for k in range(13):
            found = list(compress(table.coordinates(), table.wavenumbers == k))
            rows = np.vstack([real_matrix(motion, k) - np.eye(2 * size) for motion in motions])
            entries = [entry[:2] for coordinate in found for entry in coordinate]
            assert len(set(entries)) == len(entries)
            assert len(found) == 2 * size - np.linalg.matrix_rank(rows, 1e-9)
            for coordinate in found:
                vector = np.zeros(2 * size)
                for component, part, _, _, sign in coordinate:
                    vector[2 * component + part] = sign
                assert coordinate[0][4] == 1
                assert abs(rows @ vector).max() < 1e-9
    assert laid_out > 80


@pytest.mark.parametrize(
    ("equation", "text", "image"),
    [
        ("u_t = u_xx", "u(x + pi/2) = -u", lambda f, x: {"u": -f(x + np.pi / 2)["u"]}),
        ("u_t = u_xx", "u(x + 2*pi/5) = -u", lambda f, x: {"u": -f(x + 0.4 * np.pi)["u"]}),
        ("u_t = u_xx", "u = u(pi/2 - x)", lambda f, x: {"u": f(np.pi / 2 - x)["u"]}),
        (PAIR, "u(-x) = v; v(-x) = -u", lambda f, x: {"v": f(-x)["u"], "u": -f(-x)["v"]}),
        (
            "u_t = 2u_xx + v_xx; v_t = 2v_xx + u_xx",
            "u(x + pi) = v",
            lambda f, x: {"v": f(x + np.pi)["u"], "u": f(x + np.pi)["v"]},
        ),
        (
            "u_t = u_xx + conj(u)",
            "conj",
            lambda f, x: {"Re u": f(x)["Re u"], "Im u": -f(x)["Im u"]},
        ),
        ("u_t = u_xx + i*u", "u = i*u", lambda f, x: {"Re u": f(x)["Im u"], "Im u": -f(x)["Re u"]}),
    ],
)
def test_a_symmetry_moves_vectors_as_it_moves_functions(equation, text, image):
    equation = periodic(equation)
    symmetry, space, grid = equation.symmetry(text), equation.space, np.arange(9.0)
    modes = np.random.default_rng(0).normal(size=space.size(9))
    moved = symmetry.apply(modes)
    for name, values in image(lambda x: space.sample(modes, x), grid).items():
        assert np.allclose(space.sample(moved, grid)[name], values)
    assert equation.symmetry(symmetry.text) == symmetry
    assert np.allclose(symmetry.matrix(len(modes)).midpoint @ modes, moved)
    assert symmetry.inverse().apply(symmetry.apply(Interval(modes))).contains(modes)
    assert (symmetry.apply(Interval(modes)) == Interval(moved)) == symmetry.is_permutation
    assert np.allclose((symmetry @ symmetry).apply(modes), symmetry.apply(moved))
    powers = [np.linalg.matrix_power(symmetry.matrix(len(modes)).midpoint, n) for n in range(1, 11)]
    assert [np.allclose(power, np.eye(len(modes))) for power in powers].index(
        True
    ) + 1 == symmetry.order


def test_composition_is_in_the_order_of_matrices():
    equation = periodic(PAIR)
    a, b = map(
        equation.symmetry,
        ["u(pi/2 - x) = v; v(pi/2 - x) = -u", "u(x + pi/2) = u; v(x + pi/2) = -v"],
    )
    assert (a @ b).matrix(14) == a.matrix(14) @ b.matrix(14) != b.matrix(14) @ a.matrix(14)


def test_the_half_shift():
    equation = kscap.kuramoto_sivashinsky("0.125")
    assert equation.symmetries() == (equation.half_shift,)
    assert equation.half_shift.apply([1, 2, 3]).tolist() == [-1, 2, -3]
    assert not equation.translation_invariant


def test_the_obvious_symmetries_keep_the_fixed_mean():
    equation = periodic(KS, length=22)
    texts = ["u(x + 11) = u", "u(-x) = -u", "u(11 - x) = -u"]
    assert [symmetry.text for symmetry in equation.fix_means().symmetries()] == texts
    for mean in 1, "-1:1":
        assert [one.text for one in equation.fix_means({"u": mean}).symmetries()] == texts[:1]
    assert equation.translation_invariant
    assert equation.restricted(texts[0]).translation_invariant
    assert not equation.restricted(texts[1]).translation_invariant
    assert equation.fix_means().restricted(texts[1]) == equation.restricted(texts[1])
    assert not periodic(KS + " + sin(x)").translation_invariant


def test_a_mirror_of_the_forcing():
    equation = periodic("u_t = u_xx + cos(x - pi/4)")
    mirrors = [f"u({n}*pi/2 - x) = {sign}u" for n in range(4) for sign in "+-"]
    assert list(filter(equation.has_symmetry, mirrors)) == [
        "u(1*pi/2 - x) = +u",
        "u(3*pi/2 - x) = -u",
    ]


def test_unknowns_that_a_symmetry_leaves_out():
    text = "u_t = u_xx + u^2*v + sin(x); v_t = v_xx + u"
    forms = ["u(pi - x) = u"], ["u(pi - x) = u", "v(L - x) = v"], ["u(pi - x) = u; v(pi - x) = v"]
    assert (
        len({Equation.parse(text, boundary="dirichlet", length="pi", symmetries=f) for f in forms})
        == 1
    )
    with pytest.raises(BadInput, match="what becomes of v"):
        periodic(PAIR, symmetries="u(-x) = u")


@pytest.mark.parametrize(
    ("equation", "text", "message"),
    [
        (KS, "u(-x) = u", r"symmetry u\(-x\) = u: the term -u\*u_x breaks it"),
        (KS + " + 1e-50*cos(x)", "u(x + pi) = u", r"cos\(x\) breaks it"),
        (KS + " + sin(3x)", "u(x + pi/3) = u", r"sin\(3\*x\) breaks it"),
        ("u_t = u_xx + u^2", "u(x + pi) = -u", r"u\^2 breaks it"),
        ("u_t = u_xx + i*|u|^2*u", "conj", r"i\*u\^2\*conj\(u\) breaks it"),
        ("u_t = u_xx + [1, 2]*u; v_t = v_xx + [1, 2]*v", "u = v", "breaks it"),
        (KS, "u(x + 1) = u", "simple fraction"),
        (KS, "u(2x) = u", "not scale it"),
        (KS, "u(-x) = 2*u", "a symmetry reads as"),
        (KS, "u(-x) = u_x", "a symmetry reads as"),
        (KS, "u(pi/3 - x) = -u", "period/8"),
        (KS, "u(x + pi/100) = u", "n ≤ 128"),
        (KS, "u(-x, -y) = u", "two dimensions"),
        ("u_t = u_xx", "u = -u", "only constant"),
        (PAIR, "u(-x) = u; v(x + pi) = v", "in the same way"),
        (PAIR, "u(-x) = u; u(-x) = v", "two images"),
        (PAIR, "u(-x) = u; v(-x) = u", "same image"),
    ],
)
def test_a_symmetry_that_cannot_be_had_is_named(equation, text, message):
    with pytest.raises(BadInput, match=message):
        periodic(equation, symmetries=text)


def test_a_symmetry_must_be_of_the_equation_and_keep_its_space():
    sine = kscap.chafee_infante(4)
    assert not sine.has_symmetry("u(x + pi/2) = u")
    assert not kscap.burgers(1, {1: 1}).has_symmetry(sine.half_shift)
    assert kscap.burgers(1, {2: 1}).has_symmetry(sine.half_shift)
    assert not kscap.fisher_kpp().has_symmetry(sine.half_shift)
    with pytest.raises(BadInput, match="split a wavenumber"):
        periodic(KS).symmetry("u(x + pi/2) = u").apply([0, 1])


@pytest.mark.parametrize(
    ("image", "error"),
    [((0, 1), Inconsistency), ((1, 0), Inconsistency), ((2, 1), Inconsistency), ((1, 1), BadInput)],
)
def test_a_wrong_completion_is_no_symmetry(image, error, monkeypatch):
    equation = Equation.parse("u_t = u_xx + v; v_t = v_xx - u^3", "cosine")
    assert equation.symmetry("u(pi - x) = -u").text == "u(pi - x) = -u; v(pi - x) = -v"
    monkeypatch.setattr("kscap.aids.symmetries.completion", lambda *_: {0: (0, 1), 1: image})
    with pytest.raises(error):
        equation.symmetry("u(pi - x) = -u")
