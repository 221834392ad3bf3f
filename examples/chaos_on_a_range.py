"""Chaos and connecting orbits in Kuramoto-Sivashinsky, for every ν from 0.12115 to 0.12121."""

# Slow: it takes a few minutes

import kscap

equation = kscap.kuramoto_sivashinsky("0.12115:0.12121")
proof = kscap.prove_connecting_orbits(equation)
print(proof)
