"""Verified inverses, norms and eigenvalues, against exact rational matrices."""

from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpq_mat

from arithmetic.exactness import encloses, fractions
from kscap import BadInput, Interval, NotProved, inverse, least_eigenvalue, norm


def rational(matrix):
    return fmpq_mat([[fmpq(*entry.as_integer_ratio()) for entry in row] for row in matrix])


def exact_inverse(matrix):
    rows = rational(matrix).inv().tolist()
    return np.array([[Fraction(int(entry.p), int(entry.q)) for entry in row] for row in rows])


def is_semidefinite(matrix):
    """A symmetric matrix has no negative eigenvalue if det(x + A) has no negative coefficient."""
    return all(coefficient >= 0 for coefficient in rational(-matrix).charpoly().coeffs())


def assert_least_eigenvalue_between(symmetric, lower, upper):
    identity = fractions(np.eye(len(symmetric)))
    assert is_semidefinite(symmetric - lower * identity)
    assert not is_semidefinite(symmetric - (upper + Fraction(1, 10**700)) * identity)


def corners(rng, matrix, count=4):
    signs = [*(rng.random((count, *matrix.shape)) < 0.5), True, False]
    return [fractions(np.where(sign, matrix.lower, matrix.upper)) for sign in signs]


@pytest.mark.parametrize("radius", [0, 1e-9, 1e-3])
@pytest.mark.parametrize("size", [1, 2, 3, 9])
def test_inverse(kernel, size, radius):
    rng = np.random.default_rng(size)
    orthogonal = np.linalg.qr(rng.normal(size=(size, size)))[0]
    matrix = Interval.around(orthogonal * rng.uniform(0.5, 2, size), radius)
    found = inverse(matrix)
    assert all(encloses(found, exact_inverse(corner)) for corner in corners(rng, matrix))
    assert found.width.max() <= 10 * size * (radius + 1e-14)


@pytest.mark.parametrize("radius", [0.1, 0.3, 0.45])
@pytest.mark.parametrize("size", [1, 2, 4])
def test_inverse_of_a_wide_matrix_attains_the_neumann_series(size, radius):
    matrix = Interval.around(np.eye(size), radius / size)
    for corner in (matrix.lower, matrix.upper):
        assert encloses(inverse(matrix), exact_inverse(corner))


def test_inverse_of_ill_conditioned_and_badly_scaled_matrices():
    hilbert = 1 / (np.arange(8) + np.arange(8)[:, None] + 1)
    scaled = np.array([[1, 2], [3, 4]]) * [1e-5, 1e5]
    for matrix in (hilbert, scaled, scaled.T, np.eye(3)[::-1]):
        assert encloses(inverse(matrix), exact_inverse(matrix))


@pytest.mark.parametrize(
    "matrix",
    [[[0]], [[1, 2], [2, 4]], [["0.1", "0.2"], ["0.3", "0.6"]], Interval.around(np.eye(2), 0.5)],
)
def test_a_singular_matrix_is_not_inverted(matrix):
    with pytest.raises(NotProved):
        inverse(matrix)


@pytest.mark.parametrize("radius", [0, 1e-9, 0.25])
@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (4, 1), (2, 2), (3, 7), (7, 7)])
def test_spectral_norm(shape, radius):
    rng = np.random.default_rng(shape)
    for centre in (rng.normal(size=shape), np.ones(shape), np.eye(*shape), np.zeros(shape)):
        matrix = Interval.around(centre, radius)
        found = norm(matrix)
        lower, upper = Fraction(found.lower), Fraction(found.upper)
        for corner in corners(rng, matrix, 1):
            assert_least_eigenvalue_between(-corner.T @ corner, -(upper**2), -(lower**2))
        assert lower >= 0
        assert found.width <= 4 * max(shape) * radius + 1e-11


@pytest.mark.parametrize("radius", [0, 1e-9, 0.25])
@pytest.mark.parametrize("size", [1, 2, 3, 7])
def test_least_eigenvalue_is_that_of_the_symmetric_part(size, radius):
    rng = np.random.default_rng(size)
    noise = rng.normal(size=(size, size))
    for centre in (noise, noise @ noise.T, -np.ones((size, size)), np.eye(size) + 1e-9 * noise):
        matrix = Interval.around(centre, radius)
        found = least_eigenvalue(matrix)
        for corner in corners(rng, matrix, 1):
            ends = Fraction(found.lower), Fraction(found.upper)
            assert_least_eigenvalue_between((corner + corner.T) / 2, *ends)
        assert found.width <= 4 * size * radius + 1e-11


@pytest.mark.parametrize("scale", [1e-300, 1e-160, 1e60])
def test_norms_of_tiny_and_huge_matrices(scale):
    column = np.array([[3.0], [4.0]]) * Interval(scale)
    assert encloses(norm(column), 5 * Fraction(scale))
    assert encloses(norm(column[:, 0]), 5 * Fraction(scale))


def test_a_semidefinite_matrix_is_not_shown_definite():
    assert least_eigenvalue([[1, 3], [3, 9]]).contains(0)
    assert least_eigenvalue([[1, 4], [0, 1]]).contains(-1)


@pytest.mark.parametrize("function", [inverse, least_eigenvalue])
@pytest.mark.parametrize("matrix", [1, [1, 2], [[1, 2]], np.zeros((0, 0))])
def test_a_matrix_that_is_not_square_is_refused(function, matrix):
    with pytest.raises(BadInput, match="square"):
        function(matrix)


def test_the_norm_of_a_vector_that_may_vanish():
    assert norm(Interval([-3, -4], [3, 4])).contains(Interval(0, 5))
