"""Solutions known in closed form, as Arb balls: their error is a proved radius or an estimate."""

import itertools
from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq

from reference.solver import Estimate

PRECISION = 200


def ball(number):
    number = Fraction(number)
    return arb(fmpq(number.numerator, number.denominator))


def _estimate(balls):
    heads = [float(entry.mid()) for entry in balls]
    rests = [float((entry - head).mid()) for entry, head in zip(balls, heads, strict=True)]
    value = np.array(heads, np.longdouble) + rests
    radii = np.array([2 * float(entry.rad()) for entry in balls])
    return Estimate(value, radii + 2.0**-62 * np.abs(value))


def _refined(coarse, fine):
    return _estimate(
        [b + arb(0, 2 * abs(a - b).upper()) for a, b in zip(coarse, fine, strict=True)]
    )


def _modes(values):
    """The coefficients u_k of the function with these values on a uniform grid of the circle."""
    return [entry / len(values) for entry in acb.dft(values)]


def _values(modes):
    return [entry * len(modes) for entry in acb.dft(modes, inverse=True)]


@ctx.workprec(PRECISION)
def logistic(start, time):
    """u' = u - u², and the derivative with respect to the start."""
    growth, start = ball(time).exp(), ball(start)
    denominator = 1 + start * (growth - 1)
    return _estimate([start * growth / denominator, growth / denominator**2])


@ctx.workprec(PRECISION)
def cole_hopf(viscosity, start, time, forcing, modes):
    """Sine modes of u_t = ν·u_xx - u·u_x + Σ forcing[k]·sin kx, from the modes `start`.

    With u = -2ν·φ_x/φ the equation is φ_t = ν·φ_xx + Vφ, V = Σ forcing[k]·cos kx / 2νk.
    """
    runs = (_cole_hopf(ball(viscosity), start, ball(time), forcing, size) for size in (36, 44))
    return _refined(*(run[1 : modes + 1] for run in runs))


def _cole_hopf(viscosity, start, time, forcing, size):
    grid = 16 * size
    potential = [acb(0)] * grid
    for k, mode in enumerate(start, 1):
        potential[k] = potential[-k] = acb(-ball(mode) / (2 * viscosity * k))
    heat = _modes([value.exp() for value in _values(potential)])
    generator = acb_mat(size, size)
    for k in range(size):
        generator[k, k] -= viscosity * k**2
        for wave, amplitude in forcing.items():
            for source in (abs(k - wave), k + wave):
                if source < size:
                    generator[k, source] += ball(amplitude) / (4 * viscosity * wave)
    evolved = (generator * time).exp() * acb_mat([[mode] for mode in heat[:size]])
    phi, slope = [acb(0)] * grid, [acb(0)] * grid
    for k in range(1 - size, size):
        phi[k], slope[k] = evolved[abs(k), 0], acb(0, k) * evolved[abs(k), 0]
    u = [-2 * viscosity * top / low for top, low in zip(_values(slope), _values(phi), strict=True)]
    return [mode.imag for mode in _modes(u)]


@ctx.workprec(PRECISION)
def chafee_infante_equilibrium(growth, humps, modes):
    """Sine modes of the solution A·sn(bx | m) of u_xx + growth·u - u³ = 0 with b = 2K·humps/π.

    Here b²(1 + m) = growth and A² = 2mb². The series of sn has the nome q = exp(-πK'/K).
    """

    def quarter_period(m):
        return acb(m).elliptic_k().real

    lower, upper = arb(0), arb(1)
    for _ in range(PRECISION - 40):
        m = (lower + upper) / 2
        below = (2 * humps * quarter_period(m) / arb.pi()) ** 2 * (1 + m) < ball(growth)
        lower, upper = (m, upper) if below else (lower, m)
    m = lower.union(upper)
    nome = (-arb.pi() * quarter_period(1 - m) / quarter_period(m)).exp()
    series = [arb(0)] * modes
    for k in range(humps, modes + 1, 2 * humps):
        power = nome.sqrt() ** (k // humps)
        series[k - 1] = -2 * arb(2).sqrt() * humps * power / (1 - power**2)
    return _estimate(series)


@ctx.workprec(PRECISION)
def exponential(matrix, time):
    """The solution operator of a' = matrix·a."""
    flow = (arb_mat([[ball(entry) for entry in row] for row in matrix]) * ball(time)).exp()
    found = _estimate(flow.entries())
    return Estimate(*(part.reshape(len(matrix), -1) for part in (found.value, found.error)))


def mathieu(wave, amplitude, time, modes):
    """The solution operator of u_t = u_xx + amplitude·cos(wave·x)·u on the first cosine modes."""

    def truncated(size):
        matrix = np.diag([Fraction(-k * k) for k in range(size)])
        for k in range(size):
            for source in (abs(k - wave), k + wave):
                if source < size:
                    matrix[k, source] += Fraction(amplitude) / 2
        return exponential(matrix, time)[:modes, :modes]

    coarse, fine = truncated(modes + 2 * wave), truncated(modes + 3 * wave)
    return Estimate(fine.value, fine.error + 2 * np.abs(fine.value - coarse.value))


@ctx.workprec(PRECISION)
def pulsing(amplitude, omega, epoch, time, modes):
    """The factors of the cosine modes of u_t = u_xx + amplitude·cos(ωt)·u, from t = `epoch` on."""
    omega, epoch, time = ball(omega), ball(epoch), ball(time)
    gain = ball(amplitude) * ((omega * (epoch + time)).sin() - (omega * epoch).sin()) / omega
    return _estimate([(gain - k * k * time).exp() for k in range(modes)])


@ctx.workprec(PRECISION)
def hamilton_jacobi(matrix, kappas, waves, time, points):
    """Of u_t = Σ matrix[i][j]·(u_ij + u_i·u_j), the values and their derivatives in a.

    The start is a·cos(kx·x + ky·y + phase), summed over `waves` of (a, kx, ky, phase), where x and
    y are scaled by `kappas`. The derivative is in the first a. The function e^u solves the linear
    equation, and e^{a·cos z} is Σ I_n(a)·e^{inz}. With |a| ≤ 1/4, less than 1e-19 is left out.
    """
    terms, time = range(-13, 14), ball(time)
    bessel = [{n: ball(a).bessel_i(n) for n in range(-14, 15)} for a, *_ in waves]
    assert len(waves) <= 2
    assert max(abs(Fraction(a)) for a, *_ in waves) <= 0.25
    values, slopes = [], []
    for point in points:
        value, slope = arb(0, 1e-19), arb(0, 1e-19)
        for first, *others in itertools.product(terms, repeat=len(waves)):
            chosen = list(zip([first, *others], waves, strict=True))
            k = [ball(kappas[i]) * sum(n * wave[1 + i] for n, wave in chosen) for i in (0, 1)]
            rate = sum(ball(matrix[i][j]) * k[i] * k[j] for i in (0, 1) for j in (0, 1))
            phase = sum(n * ball(wave[3]) for n, wave in chosen)
            term = (-rate * time).exp() * (k[0] * point[0] + k[1] * point[1] + phase).cos()
            term *= bessel[1][others[0]] if others else 1
            value += bessel[0][first] * term
            slope += (bessel[0][first - 1] + bessel[0][first + 1]) / 2 * term
        values.append(value.log())
        slopes.append(slope / value)
    return _estimate(values), _estimate(slopes)
