"""The bounds of docs/method/plane.md and energy.md, evaluated again in plain doubles.

As in `derived`, these hold the engine to what was proved where no example attains it. They start
from the engine's multipliers, which the other tests compare with the truth.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from engine.derived import Tails
from engine.parts import probe
from reference.pde import wavenumber

RING, REACH = 16, 40


def ring_sums(sequence):
    kx, ky = np.indices(sequence.shape)
    images = np.where(kx, 2, 1) * np.where(ky, 2, 1)
    return np.bincount(wavenumber(kx, ky).ravel(), (images * sequence).ravel(), REACH)


class PlaneTails(Tails):
    def sum_from(self, tail, k):
        slowly = k + k * k / (-tail[1] - 2) if tail[1] < -2 else np.inf
        quickly = k * self.moment(max(tail[1], 0) + 1, 1 / self.decay) if self.decay > 1 else np.inf
        return RING * self.at(tail, k) * min(slowly, quickly)

    def lemma_2(self, head, tail):
        m = np.arange(REACH)
        factors = self.decay ** (1.0 * m) * (1 + m / self.start) ** abs(tail[1])
        return tail[0] * ring_sums(head) @ factors, tail[1]

    def lemma_3(self, x, y, y_decays=True):
        start, high = self.start, max(x[1], y[1])
        if y_decays:
            return x[0] * y[0] * 2 ** (1 - high) * ((2 * start + 1) ** 2 + RING * start**2), high
        moment = self.moment(max(x[1], 0) + abs(y[1]) + 1, 1 / self.decay)
        return x[0] * y[0] * RING * start * moment, y[1]


@dataclass
class Part:
    """One part of DN. `sigma` bounds its inner operator in each explicit ring, and then at K."""

    target: int
    source: int
    outer: np.ndarray
    inner: int
    transports: bool
    sigma: np.ndarray
    base: np.ndarray
    finite: np.ndarray
    rest: tuple


def parts(plane, found):
    """From the probe of the coupling. Every inverse must be that of the Laplacian."""
    entries, start = plane.space.table(plane.modes).entries, plane.start
    for n in takewhile(lambda n: f"{n}.base" in found, count()):
        target, source, ox, oy, jx, jy, inverse = found[f"{n}.operation"][:, 0].astype(int)
        own = (4 * entries[:, 1] + entries[:, 2] == source) & (entries[:, 0] < plane.modes)
        kx, ky = entries[own, 3:5].T
        sigma, sizes = np.zeros(start + 1), 1.0 * kx**jx * ky**jy
        if inverse >= 0:
            sizes /= np.where(kx + ky, kx**2 + ky**2, np.inf)
        np.maximum.at(sigma, wavenumber(kx, ky), sizes)
        sigma[start] = start ** (jx + jy) / (start - 1) ** (2 * (inverse >= 0))
        transports = target // 4 == source // 4 and inverse < 0 and ox + oy + jx + jy == 1
        constant, growth = found[f"{n}.rest"][:, 0]
        multipliers = found[f"{n}.base"], found[f"{n}.finite"], (constant, int(growth))
        inner = int(jx + jy - 2 * (inverse >= 0))
        yield Part(target, source, np.array([ox, oy]), inner, transports, sigma, *multipliers)


def tail_coupling(plane, found, order, state, column):
    """For P and for Q of a scalar equation: the last column by row, and the last row by ring."""
    start, (decay, power), m = plane.start, column, np.arange(REACH)
    tails, rings, k = PlaneTails(start, state[0]), np.arange(start), np.arange(3 * REACH)
    weight = (k >= start) * decay ** (-1.0 * k) / np.maximum(k, 1) ** power
    firsts = plane.space.table(plane.modes).firsts[: plane.modes]
    columns, rows = np.zeros((2, plane.modes)), np.zeros((2, 4, start + 1))
    for part in parts(plane, found):
        o, j, last = int(part.outer.sum()), part.inner, part.sigma[-1]
        source = last * tails.bracket(k) ** j * weight
        target = np.divide(k**o / tails.bracket(k) ** order, weight, 0 * weight, where=k >= start)
        for n, head, rest in ((0, part.base, (0, -3)), (1, part.finite, part.rest)):
            sums, plus = ring_sums(head), max(j, 0)
            remote = tails.sum_from((rest[0], rest[1] + plus), 2 * start)
            across = [sums @ [source[max(i - a, 0) : i + a + 1].max() for i in m] for a in rings]
            received = np.array(across) + 2**plus * weight[start] * last * remote
            factors = (firsts[:, 3:5] ** part.outer).prod(1) * (firsts[:, 2] == part.target)
            columns[n] += factors * received[plane.k[: plane.modes]]
            beyond = np.cumsum(sums[::-1])[::-1]
            spread = np.maximum(RING * rings, 1) * (1 + rings / start) ** abs(rest[1])
            spilt = start ** (o + power) * rest[0] * spread * decay ** (1.0 * rings)
            spilt += [(beyond * target[a + m]).max() for a in rings]
            corner = PlaneTails(start, decay).lemma_2(head, (last, j - power))[0]
            corner += tails.lemma_3(rest, (last, j - power), decay > 1)[0]
            rows[n, part.target] += np.r_[part.sigma[:-1] * spilt, start**o * corner]
    return columns, rows.max(1)


def exchange(plane, found, decay, squares, beta):
    """The rates b, and the spills of the base and of the excess."""
    start, m = plane.start, np.arange(REACH)[:, None]
    tails, a = PlaneTails(start, decay), np.arange(start)
    ratios, k = (
        np.sqrt(squares[:-1] / plane.mass[: plane.modes] / squares[-1]),
        plane.k[: plane.modes],
    )
    heavier, lighter = (
        np.array([r[k == i].max(initial=0) for i in a]) for r in (ratios, 1 / ratios)
    )

    def bracket(ring, exponent):
        return tails.bracket(np.maximum(m + np.sign(exponent) * ring, 0)) ** exponent

    def unskewed(ratio, ring):
        return (ratio * m + ring * (ratio - 1 / ratio)) / 2

    def weighted(head, rest, ring, exponent, tails):
        near = ring_sums(head) @ ((m + ring >= start) * bracket(ring, exponent))
        far = tails.sum_from((rest[0], rest[1] + exponent), 2 * start)
        return near + (2 if exponent < 0 else 1.5) ** abs(exponent) * far

    rates, base, excess, blocks = (defaultdict(int) for _ in range(4))
    for part in parts(plane, found):
        o, j, sigma = int(part.outer.sum()), part.inner, part.sigma
        within, meets = o + max(j, 0) + abs(beta), m + a >= start
        spilt, received = start**o * sigma[:-1] * bracket(a, o + beta), heavier * a**o * sigma[-1]
        up, down = lighter * spilt, received * bracket(a, j - beta)
        among = start**o * sigma[-1] * bracket(start, within)
        if part.transports:
            ratio = np.maximum(heavier * bracket(a, -beta), lighter * bracket(a, beta))
            up = down = unskewed(np.maximum(ratio, 1), a) * (heavier > 0)
            among = unskewed(bracket(start, abs(beta)), start)
        sums = ring_sums(part.base)
        small = start**o * sigma[-1] * weighted(part.finite, part.rest, start, within, tails)
        for channel, own, other in ((part.target, down, up), (part.source, up, down)):
            worst = np.maximum(among[:, 0], (meets * other).max(1))
            rates[channel] += np.r_[sums @ (meets * own), sums @ worst + small] / 2
        doubled = 2 * part.finite**2, (2 * part.rest[0] ** 2, 2 * part.rest[1])
        to_tail, from_tail = (
            np.sqrt(
                np.maximum(RING * a, 1)
                * weighted(*doubled, a, 2 * e - 2, PlaneTails(start, decay**2))
            )
            for e in (o + beta, j - beta)
        )
        to_tail *= start**o * sigma[:-1]
        for role, (one, other) in enumerate(
            [(part.target, part.source), (part.source, part.target)]
        ):
            base[role, one] += sums @ (meets * spilt)
            excess[role, one] += to_tail
            blocks[role, one] += np.linalg.norm(lighter * to_tail)
            blocks[role, other] += np.linalg.norm(received * from_tail)
    b, base, excess, c = (np.max([*one.values()], 0) for one in (rates, base, excess, blocks))
    epsilon = b[-1] / 16
    b += np.r_[np.full(start, c * c / (4 * epsilon)), epsilon]
    return b, *(np.sqrt(squares[-1]) * one for one in (base, excess))


def balance(plane, given, found):
    """The profiles during the step and at its end, and the last norm, for one column."""
    modes, start, h, beta = plane.modes, plane.start, given["length"], given["growth"]
    k, first, last = plane.k[:modes], given["first"], given["squares"]
    split = {name: one[:, 0] for name, one in plane.probe("spectrum", modes=modes).items()}
    exact = plane.probe("jacobian", curve=given["curve"], now=given["now"], relative=0)
    matrix, radii = exact["jacobian.mid"], exact["jacobian.rad"] + found["excess"][:-1, :-1]
    radii += found["spread"][:-1, :-1] if found["spread"].size else 0
    damping, growth, slack, spilt = split["damping"][0], -np.inf, np.inf, 0

    def rings(bounds):
        return np.sqrt(np.bincount(k, plane.mass[:modes] * bounds[:modes] ** 2, start))

    for p in (first, last):
        b, base, excess = exchange(plane, found, given["state"][0], p, beta)
        changes = (last - first) / h / p / 2
        own = (damping - b[-1] - max(changes[-1], 0)) / 2
        diagonal = split["rate"] + split["spread"] + np.diag(matrix + radii) + changes[:-1] + b[k]
        signed, wide = p[:-1, None] * matrix, p[:-1, None] * radii
        others = (abs(signed + signed.T) + wide + wide.T) / 2 * (1 - np.eye(modes))
        v = probe("dominant", others=others, diagonal=diagonal, squares=p)["vector"][:, 0]
        growth = max(growth, -own, (diagonal + others @ v / v / p[:-1]).max())
        slack = min(slack, own)
        euler = given["is_state"] * base @ rings(given["size"]) / given["degree"]
        spilt = max(spilt, (base + excess) @ rings(given["reach"]) + euler)
    decay, peak = np.exp(growth * h), max(np.exp(growth * h), 1)
    pushed = peak * h * np.sqrt(np.maximum(first, last)[:-1] @ given["total"][:-1] ** 2)
    norms = np.hypot(
        np.array([peak, decay]) * given["sizes"], peak * spilt * np.sqrt(h / 2 / slack)
    )
    during, end = (norms[:, None] + pushed) / np.sqrt([np.minimum(first, last), last])

    row, z, (q, s) = (found["base"] + found["excess"])[-1], given["box"][-1], given["column"]
    far = max(start, int(start * row[-1] / damping / 0.6) + 1)
    fed = sum(row[:-1][k == a].max() * during[:-1][k == a].max() for a in set(k))
    level, feedback = start / far / damping * np.array([fed + given["total"][-1], row[-1]])
    conversion = q**far * far**s / (far / start) ** beta
    sustained = max(conversion * during[-1], level / (1 - feedback))
    during[-1] = max(z, sustained)
    end[-1] = sustained + np.exp(-(1 - feedback) * damping * h) * max(z - sustained, 0)
    return during, end, norms[1] + pushed
