"""The periodic orbits of Kuramoto-Sivashinsky at ν = 0.02991 up to the period 3.6.

Christiansen, Cvitanović and Putkaradze (Nonlinearity 10, 1997) computed some of them in 16 modes.
It writes its certificate to the current folder.
"""

# Slow: it takes about a minute

import kscap

proof = kscap.cycles(kscap.kuramoto_sivashinsky("0.02991"), max_period=3.6)
print(proof)
proof.save("cycles_at_0.02991.json")

periods = {round(orbit.period.midpoint, 5) for orbit in proof.orbits}
assert periods >= {0.87090, 0.89809, 1.75241, 2.63309, 2.64121, 3.49856}
