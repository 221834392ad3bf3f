"""The stored proof of Navier-Stokes' orbit, beside a solver on a grid that knows no symmetry."""

from pathlib import Path

import numpy as np

import kscap

CERTIFICATE = Path(__file__).parents[2] / "examples/navier_stokes_at_0.286.json"
POINTS = 80
GRID = np.arange(POINTS) * 2 * np.pi / POINTS


def flowed(w, nu, time, steps):
    """By Runge-Kutta's method with an integrating factor."""
    kx, ky = np.fft.fftfreq(POINTS, 1 / POINTS)[:, None], np.arange(POINTS // 2 + 1)
    squares = kx**2 + ky**2
    inverse = (squares > 0) / np.maximum(squares, 1)
    factors = 1j * np.array(np.broadcast_arrays(ky * inverse, kx, kx * inverse, ky))
    forcing = 4 * np.outer(np.sin(GRID), np.sin(GRID))

    def field(modes):
        psi_y, w_x, psi_x, w_y = np.fft.irfft2(factors * modes)
        return np.fft.rfft2(forcing - psi_y * w_x + psi_x * w_y) * (squares < (POINTS / 3) ** 2)

    h, modes = time / steps, np.fft.rfft2(w)
    half = np.exp(-nu * squares * h / 2)
    for _ in range(steps):
        a = field(modes)
        b = field(half * (modes + h / 2 * a))
        c = field(half * modes + h / 2 * b)
        d = field(half**2 * modes + h * half * c)
        modes = half**2 * modes + h / 6 * (half**2 * a + 2 * half * (b + c) + d)
    return np.fft.irfft2(modes)


def test_the_orbit_attracts_and_has_the_period_of_an_independent_solver():
    (proof,) = kscap.verify(CERTIFICATE)
    assert proof.kind == "attracting-orbit"
    assert proof.contraction < 1
    assert proof.period.width < 1e-6
    assert abs(proof.period.midpoint - 3.802) < 5e-4  # as van den Berg and others found it

    start = proof.equation.space.sample(proof.point.midpoint, GRID, GRID)["w"]
    period = float(proof.period.midpoint)
    misses = [
        np.abs(flowed(start, 0.286, time, 1500) - start).max() for time in (period, period + 1e-6)
    ]
    assert misses[0] < 1e-7 < 1e-6 < misses[1]


def test_the_steady_vortex_attracts_at_a_larger_viscosity():
    equation = kscap.Equation.parse(
        "w_t = lap(w)/2 - (psi_y*w_x - psi_x*w_y) + 4*sin(x)*sin(y); -lap(psi) = w",
        boundary="periodic",
        symmetries=["w(-x, -y) = w", "w(pi - x, y + pi) = -w"],
    )
    proof = kscap.prove_convergence(equation, "w = cos(x) + sin(x)*sin(y)")
    value = proof.values("pi/2, pi/2")["w"]
    assert value.contains(4)  # the advection of 4 sin x sin y vanishes
    assert value.width < 1e-6
