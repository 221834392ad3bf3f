"""Chaos and connecting orbits in Chua's cubic reaction-diffusion system on (0, π).

Dirichlet conditions leave no solution but 0 constant in x. The script writes its certificate to the
current folder. A copy lies beside it.
"""

# Slow: it takes about a quarter of a minute

import kscap

equation = kscap.Equation.parse(
    [
        "u_t = u_xx + 2.5*u + 10*v - 10*u^3",
        "v_t = v_xx + u + w",
        "w_t = w_xx + w - 16*v",
    ],
    boundary="dirichlet",
)
proof = kscap.prove_connecting_orbits(equation)
print(proof)
proof.save("chaos_in_chua_system.json")
