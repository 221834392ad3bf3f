"""Swift-Hohenberg on a rectangle: one rough state converges to stripes, and another to spots.

Duchesne, Lessard and Takayasu proved that solutions converge to both patterns.
"""

import kscap

equation = kscap.Equation.parse(
    "u_t = 3u - (1 + lap)^2 u - u^3", boundary="neumann", length="pi, pi/1.1"
)
stripes = kscap.prove_convergence(equation, "u = 0.2 + 0.5 cos(x) - 0.4 cos(1.1 y)")
print(stripes)

spots = kscap.prove_convergence(equation, "u = -0.05 + 0.01 cos(x) - 0.6 cos(x) cos(1.1 y)")
print(spots)
