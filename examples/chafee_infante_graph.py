"""The five equilibria of u_t = u_xx + 5u - u³ with Dirichlet conditions, and eight connections."""

import kscap

states = ["u = 0", "u = sin(2*x)", "u = -sin(2*x)", "u = 2.3*sin(x)", "u = -2.3*sin(x)"]
graph = kscap.prove_connection_graph(kscap.chafee_infante(5), states)
print(graph)
assert len(graph.connections) == 8
