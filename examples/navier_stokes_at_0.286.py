"""A periodic orbit of Navier-Stokes at the viscosity 0.286, which attracts within its class.

Van den Berg, Breden, Lessard and van Veen proved that it exists. The script writes its certificate
to the current folder. A copy lies beside it.
"""

# Slow: it takes about a minute

import kscap

equation = kscap.Equation.parse(
    "w_t = nu lap(w) - (psi_y w_x - psi_x w_y) + 4 sin(x) sin(y); -lap(psi) = w",
    parameters={"nu": "0.286"},
    boundary="periodic",
    length="2 pi, 2 pi",
    symmetries=["w(-x, -y) = w", "w(pi - x, y + pi) = -w"],
)
proof = kscap.prove_attracting_orbit(equation)
print(proof)
proof.save("navier_stokes_at_0.286.json")
