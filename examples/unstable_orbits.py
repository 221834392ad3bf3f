"""The two unstable periodic orbits of the paper's Theorems 1 and 2, from their rough periods."""

import kscap

equation = kscap.kuramoto_sivashinsky("0.1212")

for period in (3.12, 6.26):
    print(kscap.prove_periodic_orbit(equation, period=period))
