"""Long lists of modes that end in rounding noise."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap import Equation, Interval, Tail
from kscap.aids.decay import GENTLE_DECAY
from kscap.trusted.integration.noise import folded

KS = kscap.kuramoto_sivashinsky("0.127")
FFT = kscap.read_modes(Path(__file__).parents[1] / "data" / "modes" / "fft-noise.txt")


@pytest.mark.parametrize("basis", ["sine", "cosine"])
@pytest.mark.parametrize("power", [0, 3])
def test_the_tail_bounds_each_folded_mode_exactly(basis, power):
    equation = Equation.parse("u_t = u_xx", basis)
    noise = np.random.default_rng(power).normal(size=200) * 1e-20
    for spike in (16, 17, 100, 199):
        modes = np.concatenate([[1.0], noise[1:]])
        modes[spike] = -1e-17 if spike > 17 else -1e-14
        result = folded(equation, Interval(modes), Tail(0.0, GENTLE_DECAY, power))
        kept = len(result.modes)
        assert kept <= spike
        assert result.modes == Interval(modes[:kept])
        for k, mode in enumerate(modes[kept:], equation.first_mode + kept):
            weight = Fraction(GENTLE_DECAY) ** k * k**power
            assert abs(Fraction(mode)) * weight <= Fraction(result.tail.constant)


@pytest.mark.parametrize(
    "text", [KS.text, "u_t = u_xx + 4*u - u^3", "u_t = u_xx - u*u_x", "u_t = u_xx - u^3*u_x/100"]
)
def test_noise_costs_neither_width_nor_modes(text):
    equation = Equation.parse(text, "sine")
    noisy, clean = (kscap.flow(equation, modes, "0.01") for modes in (FFT, FFT[:2]))
    assert noisy.state.modes[:8].overlaps(clean.state.modes[:8])
    assert noisy.state.modes[:8].radius.max() < 1e-12
    assert noisy.statistics.modes < clean.statistics.modes + 64


def test_the_derivative_is_along_the_modes_before_the_noise():
    noisy = kscap.flow(KS, FFT, "0.1", derivative=True).derivative.xx
    assert noisy.shape == (16, 16)
    assert noisy[:2, :2].overlaps(kscap.flow(KS, FFT[:2], "0.1", derivative=True).derivative.xx)
    assert noisy.radius.max() < 1e-6


def test_a_rough_list_keeps_its_modes():
    modes = 1 / np.arange(1, 129) ** 2
    image = kscap.flow(Equation.parse("u_t = u_xx", "sine"), modes, "0.0001")
    exact = Interval(modes) * (Interval(-(np.arange(1, 129) ** 2)) / 10_000).exp()
    assert image.state.modes[:128].overlaps(exact)
    assert image.state.modes.radius.max() < 1e-9


def test_a_noisy_guess_gives_the_proof_of_the_clean_one():
    equation = Equation.parse("u_t = u_xx + 2*u - u^3", "sine")
    noisy, clean = (kscap.prove_equilibrium(equation, guess).point for guess in (FFT, FFT[:2]))
    assert noisy[:8].overlaps(clean[:8])
    assert len(noisy) < 64


@pytest.mark.parametrize("text", ["u_t = u_xx + 4*u - u^3", "u_t = -u_xxxx/2 - u_xx + (u^2)_x"])
def test_convergence_from_noisy_data_is_proved_and_verifies(text, tmp_path):
    equation = Equation.parse(text, "sine")
    noisy, clean = (kscap.prove_convergence(equation, modes) for modes in (FFT, FFT[:2]))
    assert noisy.initial == FFT
    assert noisy.point[:8].overlaps(clean.point[:8])
    assert noisy.point[:8].radius.max() < 1e-10
    noisy.save(tmp_path / "noisy.json")
    assert kscap.verify(tmp_path / "noisy.json")[0].initial == FFT


def test_a_coefficient_with_a_high_wavenumber_is_integrated_at_the_defaults():
    equation = Equation.parse("u_t = u_xx + cos(100*x)*u", "cosine")
    modes = kscap.flow(equation, [1], "1/100").state.modes
    assert abs(modes[100] - 1 / 20000) < 1e-9  # where the forcing balances the damping


def test_a_space_with_wide_gaps_gives_what_the_rescaled_equation_does():
    sparse = Equation.parse("u_t = u_xx/4096 + u - u^3", "cosine").restricted("u(x + pi/32) = u")
    dense = Equation.parse("u_t = u_xx + u - u^3", "cosine")
    one, other = (kscap.flow(equation, [0, "0.1"], "1/100") for equation in (sparse, dense))
    assert one.state.modes[:8].overlaps(other.state.modes[:8])
    assert one.state.modes[:8].width.max() < 1e-13
