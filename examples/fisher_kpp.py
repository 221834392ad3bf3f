"""u_t = u_xx + u(1 - u): the solution from u = 0.3 + 0.2 cos x tends to u = 1."""

import kscap

print(kscap.prove_convergence(kscap.fisher_kpp(), ["0.3", "0.1"]))
