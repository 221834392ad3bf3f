"""Burgers' equation at viscosity 0.2: u = sin x tends to zero, or to a forced equilibrium."""

import kscap

sine = ["-1/2"]  # u = -2 Σ a_k sin kx

print(kscap.prove_convergence(kscap.burgers("0.2"), sine))
print(kscap.prove_convergence(kscap.burgers("0.2", forcing={1: "0.1"}), sine))
