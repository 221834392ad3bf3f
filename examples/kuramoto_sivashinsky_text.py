"""Kuramoto-Sivashinsky typed as text: at ν = 0.1215 a stable equilibrium attracts nearby data."""

import kscap

equation = kscap.Equation.parse("u_t = -0.1215*u_xxxx - u_xx + 2*u*u_x", "sine")

print(kscap.prove_convergence(equation, ["0.01", "-1.4", 0, "-0.3"]))
