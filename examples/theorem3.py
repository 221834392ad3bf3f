"""The paper's Theorem 3, step by step: an attracting periodic orbit at ν = 0.127."""

import numpy as np

import kscap
from kscap import Chart, Interval, Section, StateSet, Tail

equation = kscap.kuramoto_sivashinsky("0.127")

# Approximate, in floating point: a fixed point of S∘P on a_1 = 0, and a frame that suits it.
orbit = kscap.find_periodic_orbit(equation)
section = Section.of_mode(0, orbit.point)
directions, chart = section.directions(orbit.shape), section.chart(orbit.shape)

# The compact convex set K, and the chart that applies the symmetry S: a_k → (-1)^k a_k.
modes = len(orbit.point)
box = Interval.around(0, 1e-6 * 0.6 ** np.arange(modes - 1))
tail = Tail(constant=1e-6, decay=1.5)
K = StateSet(orbit.point, directions, box, tail)
S = np.resize([-1.0, 1.0], modes)
after_S = Chart(chart.origin * S, chart.matrix * S)

# Bound S∘P and its derivative A on all of K.
image = kscap.poincare_map(equation, K, section, direction=-1, derivative=directions, chart=after_S)

# Conclude: S∘P(K) ⊂ K gives a fixed point, by Schauder's theorem. ‖A‖ < 1 makes it attract K.
inside = box.contains_in_interior(image.coordinates())
tail_inside = image.tail.decay >= tail.decay and image.tail.constant <= tail.constant
norm_of_A = image.derivative.norm()
if not (inside and tail_inside and norm_of_A < 1):
    raise SystemExit("Not proved")
print(f"An attracting orbit of period {2 * image.time}, with ‖A‖ in {Interval(0, norm_of_A)}")
