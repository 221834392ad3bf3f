"""Wilczak and Zgliczyński's chaos and connecting orbits in Kuramoto-Sivashinsky, from ν alone."""

import kscap

equation = kscap.kuramoto_sivashinsky("0.1212")
print(kscap.prove_connecting_orbits(equation))
