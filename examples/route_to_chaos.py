"""Kuramoto-Sivashinsky's route to chaos: a Hopf point, a symmetry breaking and two doublings."""
# Slow: it takes about a minute of CPU time.

import kscap

equation = kscap.kuramoto_sivashinsky("0.1212:0.135")

# Each branch leaves the one bifurcation of the branch before it.
branches = [kscap.branch(equation, "equilibrium", [0, 1.4])]
for _ in range(3):
    (point,) = branches[-1].bifurcations
    branches.append(kscap.branch(point))

route = kscap.diagram(*branches)
print(route)
route.save("route_to_chaos.json")

points = [point for branch in branches for point in branch.bifurcations]
kinds = ["hopf", "symmetry-breaking", "period-doubling", "period-doubling"]
assert [point.kind for point in points] == kinds
assert all(point.parameter.width < 1e-8 for point in points)
assert len(route.links) == 3 and not any(branch.gaps for branch in branches)
