import numpy as np
import pytest

import kscap
from kscap.aids.eigenframes import eigenframe
from kscap.readers.hsets import read_hsets
from kscap.search.solver import solve, velocity
from kscap.search.windows import map_derivative


@pytest.fixture(scope="session")
def ks():
    return kscap.kuramoto_sivashinsky("0.1212")


@pytest.fixture(scope="session")
def published(shared):
    return read_hsets(shared / "published" / "hsets")


@pytest.fixture(scope="session")
def theorem(ks, published):
    return kscap.prove_connecting_orbits(ks, published)


@pytest.fixture(scope="session")
def around(ks):
    """Makes an h-set of the given exit radius on the orbit u¹, a time `phase` after a_1 = 0."""
    orbit = kscap.find_periodic_orbit(ks, [0, 0.68, -0.58, -0.092, 0.077, -0.011], period=3.122)

    def make(phase, name, radius):
        point = solve(ks, orbit.point, phase).state if phase else orbit.point
        section = kscap.Section.normal_to(point[:15], velocity(ks, point)[:15])
        tail = kscap.Tail(max(radius, 1e-4), 1.5)
        plain = kscap.HSet(name, section, np.eye(14), [radius] + [radius / 8] * 13, 1, tail)
        columns = map_derivative(ks, point, plain.directions.midpoint, plain, orbit.period)
        return plain.replace(shape=eigenframe(plain.chart.matrix.midpoint @ columns[:15])[0])

    return make
