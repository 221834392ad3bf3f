"""u_t = u/2 - (1 + ∂²)²u - u³: zero is unstable, and small data grow into a stable pattern."""

import kscap

equation = kscap.swift_hohenberg("1/2")

print(kscap.prove_equilibrium(equation, [0]))
print(kscap.prove_convergence(equation, ["0.1", "0.05", "0.1"]))
