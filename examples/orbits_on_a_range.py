"""One continuous branch of attracting orbits of Kuramoto-Sivashinsky, for 0.125 ≤ ν ≤ 0.129."""

import kscap

equation = kscap.kuramoto_sivashinsky("0.125:0.129")
proof = kscap.prove_attracting_orbit(equation)
print(proof)
assert proof.joined
