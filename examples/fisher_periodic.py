"""Fisher's equation up to t = 20, from a state that is neither odd nor even.

The problem is that of van den Berg, Breden and Sheombarsing.
"""

import kscap

equation = kscap.Equation.parse("u_t = u_xx + u - u^2", boundary="periodic", length="4*pi")
image = kscap.flow(equation, "u = 0.5 - 0.5 sin(x/2) - cos x + 0.2 sin 2x", time=20)
print(image)
print("u(20, 0) in", image.values(0)["u"])
print("sup |u(20, x) - 1| ≤", image.distance("u = 1")["u"])
