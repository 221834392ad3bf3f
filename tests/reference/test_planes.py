"""The reference on a rectangle agrees with closed forms, and with the reference on a line."""

from fractions import Fraction

import numpy as np
import pytest

from reference import closed_forms, pde
from reference.galerkin import Galerkin
from reference.pde import Beat, Factor, Real, System, Term, laplacian
from reference.quadrature import Quadrature
from reference.random_planes import random_plane
from reference.random_systems import random_system
from reference.solver import Crossing, Estimate, solve
from reference.test_references import assert_agree

PI = Real(1, 1)
U, X, Y = Factor(0), (1, 0), (0, 1)


def modes_of(system, function, waves=4):
    """Of a trigonometric polynomial with one component, by least squares."""
    points = np.random.default_rng(0).uniform(0, 20, (300, 2))
    matrix = system.evaluation(points, len(system.wavenumbers(waves)))[..., 0].astype(float)
    return np.linalg.lstsq(matrix.T, function(*points.T), rcond=None)[0].round(13)


def drawn_vectors(system, rng, waves, count):
    k, size = system.wavenumbers(waves), len(system.wavevectors(waves)[0]) * system.width
    alive = system.evaluation(np.full((1, len(system.sides)), 0.7), len(k)).any((1, 2))
    vectors = rng.normal(size=(count, len(k))) / 4 * alive * (k < 3)
    return np.pad(vectors, [(0, 0), (size - len(k), 0)])


@pytest.mark.parametrize("seed", range(12))
def test_on_a_line_the_grid_gives_what_the_convolutions_give(seed):
    rng = np.random.default_rng(seed)
    system = random_system(rng, parameter=seed % 2).system
    state, *rows = drawn_vectors(system, rng, 16, 3)
    rows, found = np.array(rows), []
    for field in (Galerkin(system, 16, np.float64), Quadrature(system, 16)):
        slopes = rows @ field.jacobian(state, 0.3) + field.stiff(rows)
        found.append(np.vstack([field.field(state, 0.3), slopes]))
    np.testing.assert_allclose(*found, atol=1e-11 * np.abs(found[0]).max())


@pytest.mark.parametrize("seed", range(24))
def test_the_field_is_the_sum_of_its_terms_at_a_point(seed):
    """Here each derivative is a complex exponential's, and the outer one a Cauchy integral."""
    rng = np.random.default_rng(seed)
    system = random_plane(rng, parameter=seed % 2).system
    field, place = Quadrature(system, 10), np.array([0.7, 1.9])
    state, direction = drawn_vectors(system, rng, 10, 2)
    kappas, grid = system.kappas.astype(float), np.mgrid[:8, :8].reshape(2, -1).T * np.pi / 4
    sampled = np.tensordot(state, system.evaluation(grid / kappas, len(state)).astype(float), 1)
    spectra = np.fft.fft2(sampled.T.reshape(-1, 8, 8)).reshape(-1, 64) / 64
    ik = 1j * kappas[:, None] * ((np.mgrid[:8, :8].reshape(2, -1) + 4) % 8 - 4)
    circle = np.exp(2j * np.pi * np.arange(20) / 20) / 8
    x, y = place[:, None, None] + np.array(np.meshgrid(circle, circle, indexing="ij"))

    def value(factor):
        units = [
            (n == factor.unknown) * (-1j if factor.conjugate else 1j) ** j
            for n, j in system.components
        ]
        symbol = sum(
            float(c) * ik[0] ** jx * ik[1] ** jy for (jx, jy), c in factor.inverse or [((0, 0), 1)]
        )
        modes = units @ spectra * ik[0] ** factor.order[0] * ik[1] ** factor.order[1]
        waves = np.exp(x[..., None] * ik[0] + y[..., None] * ik[1])
        return waves @ (modes / np.where(symbol == 0, np.inf, symbol))

    sums = np.zeros(len(system.kinds), complex)
    for term in system.terms:
        inner = np.prod([np.ones_like(x), *map(value, term.factors)], 0)
        for n, angle in zip(term.wave, (kappas[0] * x, kappas[1] * y), strict=True):
            inner *= np.sin(-n * angle) if n < 0 else np.cos(n * angle)
        left, right = (np.prod(np.arange(1, j + 1)) * circle**-j / 20 for j in term.outer)
        beat = getattr(np, term.beat.function)(0.3 * term.beat.omega.value) if term.beat else 1
        size = (
            complex(term.real, term.imaginary) * float(system.parameter**term.power) * float(beat)
        )
        sums[term.target] += size * (left @ inner @ right)
    found = field.field(state, 0.3) @ system.evaluation([place], field.size)[:, 0]
    expected = [(sums[n].real, sums[n].imag)[j] for n, j in system.components]
    np.testing.assert_allclose(found.astype(float), expected, rtol=1e-8, atol=1e-8)
    ahead, behind = (field.nonlinear(state + h * direction, 0.3) for h in (1e-5, -1e-5))
    slope = direction[None] @ field.jacobian(state, 0.3)
    np.testing.assert_allclose(slope[0], (ahead - behind) / 2e-5, atol=1e-6)


@pytest.mark.parametrize(("modes", "accuracy"), [(5, 1), (12, 1e-7)])
def test_mixed_derivatives_and_tangents_match_cole_hopf(modes, accuracy):
    matrix = [["1/2", "1/8"], ["1/8", "3/4"]]
    terms = [
        Term(0, matrix[i][j], factors)
        for i, one in enumerate([X, Y])
        for j, other in enumerate([X, Y])
        for factors in ([Factor(0, (2 - i - j, i + j))], [Factor(0, one), Factor(0, other)])
    ]
    system = System("r", tuple(terms), height=Real("4/3", 1))
    first = modes_of(system, lambda x, y: np.cos(x + 1.5 * y + 1))
    start = first / 8 + modes_of(system, lambda x, y: np.cos(1.5 * y) / 4)
    waves, points = [("1/8", 1, 1, 1), ("1/4", 0, 1, 0)], [(0.25, 1), (2, 3.5)]
    exact = closed_forms.hamilton_jacobi(matrix, [1, "3/2"], waves, "1/4", points)
    found = solve(system, start, "1/4", [first], modes=modes)
    evaluation = system.evaluation(points, found.state.value.shape[-1])[..., 0]
    assert_agree(found.state[0] @ evaluation, exact[0], accuracy)
    assert_agree(found.tangents[0, 0] @ evaluation, exact[1], accuracy)


def test_coefficients_in_x_y_and_t_match_a_product_of_solutions_on_lines():
    pulse = Term(0, 3, (U,), beat=Beat("cos", Real(20)))
    terms = *laplacian(0, 1), Term(0, 2, (U,), wave=(1, 0)), Term(0, -1, (U,), wave=(0, 2)), pulse
    system = System("r", terms, "neumann", PI, height=PI)
    kx, ky = system.wavevectors(14)
    found = solve(system, 1.0 * (kx == 1) * (ky == 0), "1/4", modes=14, epoch="1/3").state[0]
    along_x, along_y = (closed_forms.mathieu(*one, "1/4", 14).value for one in ((1, 2), (2, -1)))
    exact = along_x[kx, 1] * along_y[ky, 0] * closed_forms.pulsing(3, 20, "1/3", "1/4", 1).value
    assert_agree(found, Estimate(exact, 0 * exact), 1e-11)


@pytest.mark.parametrize(
    ("kinds", "terms", "matrix"),
    [
        (
            "c",
            [*laplacian(0, "1/5"), Term(0, 0, (Factor(0, (0, 2)),), 10)],
            [[-1, 40], [-40, -1]],
        ),
        (
            "rr",
            [
                *laplacian(0, 1),
                *laplacian(1, 2),
                Term(0, 1, (Factor(1, (2, 0)),)),
                Term(1, 30, (Factor(0, (0, 2), inverse=(((0, 0), 2), ((2, 2), 1))),)),
            ],
            [[-5, -1], [-20, -10]],
        ),
    ],
)
def test_linear_systems_match_the_exponential(kinds, terms, matrix):
    """The first mode has the wavevector (1, 2)."""
    system = System(kinds, tuple(terms), "dirichlet", PI, height=Real("1/2", 1))
    found = solve(system, np.eye(2), "1/2", modes=3).state
    for j in (0, 1):
        assert_agree(found[:, j], closed_forms.exponential(matrix, "1/2")[j], 1e-13)


def test_advection_by_the_stream_function_has_its_sign():
    """With w = cos x + cos 2y, ψ is cos x + cos(2y)/4."""
    system = pde.navier_stokes(0, 0)
    field = Quadrature(system, 4)
    found = field.field(modes_of(system, lambda x, y: np.cos(x) + np.cos(2 * y)))
    expected = modes_of(system, lambda x, y: 1.5 * np.sin(x) * np.sin(2 * y))
    np.testing.assert_allclose(found, expected, atol=1e-14)


def test_the_taylor_green_vortex_decays_and_crosses_a_level_on_time():
    system = pde.navier_stokes("1/4", 0)
    start = modes_of(system, lambda x, y: 4 * np.sin(x) * np.sin(y))
    level = closed_forms.exponential([["-1/2"]], Fraction(7, 10)).value[0, 0]
    crossing = Crossing(start, float(level) * start, -1)
    found = solve(system, start, 1, [start], modes=4, crossing=crossing)
    assert abs(found.time.value[0] - 0.7) <= found.time.error[0] + 1e-15 < 1e-12
    assert_agree(found.state[0], Estimate(level * start, 0 * start), 1e-13)
    assert np.abs(found.tangents.value).max() < 1e-13
