"""u_t = u_xx + 5u - u³: equilibria with no, one and two humps, and a solution that converges."""

import kscap

equation = kscap.chafee_infante(5)

for guess in ([0], [-1], [0, -0.5]):
    found = kscap.prove_equilibrium(equation, guess)
    print(f"a_1, a_2 in {found.point[:2]}; unstable directions: {found.unstable_directions}")

print(kscap.prove_convergence(equation, ["-0.1", "0.3"]))
