"""Arioli and Koch's diagram of Kuramoto-Sivashinsky's odd equilibria, for 0 ≤ α = 4/ν ≤ 80."""
# Slow: it takes nearly two minutes of CPU time.

import kscap

equation = kscap.Equation.parse(
    "u_t = -4*u_xxxx - alpha*(u_xx - 2*u*u_x)", "sine", {"alpha": "0:80"}, carry="alpha"
)
zero = kscap.branch(equation, "equilibrium", "u = 0")

# The mode sin kx appears at α = 4k². For odd k, the shift by π exchanges the two sides.
primary = [
    kscap.branch(point, side=side)
    for k, point in enumerate(reversed(zero.bifurcations), 1)
    for side in ((1,) if k % 2 else (1, -1))
]

# A branch point is skipped if a known branch ends next to it, or crosses it in a gap.
branches = [zero, *primary]
for parent, one in enumerate(primary, 1):
    for number, point in enumerate(one.bifurcations):
        linked = [(link.parent, link.bifurcation) for link in kscap.diagram(*branches).links]
        gaps = [kscap.Interval(gap.lower, gap.upper) for known in branches for gap in known.gaps]
        met = (parent, number) in linked or any(point.parameter in gap for gap in gaps)
        if point.kind == "branch-point" and not met:
            branches.append(kscap.branch(point))

diagram = kscap.diagram(*branches)
print(diagram)
diagram.save("arioli_koch.json")

points = [point.parameter for one in branches for point in one.bifurcations]
assert all(point.radius < 1e-8 for point in points)
assert all(any(abs(point - alpha) < 5e-4 for point in points) for alpha in (16.140, 22.556))
assert all("meets another branch" in gap.reason for one in branches for gap in one.gaps)
