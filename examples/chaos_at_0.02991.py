"""Symbolic dynamics and connecting orbits at ν = 0.02991, a theorem that the paper does not have.

It writes its certificate to the current folder. A copy lies beside this script.
"""

# Slow: it takes about a quarter of a minute

import kscap

equation = kscap.kuramoto_sivashinsky("0.02991")
proof = kscap.prove_connecting_orbits(equation)
print(proof)
proof.save("chaos_at_0.02991.json")
