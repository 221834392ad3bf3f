"""A complex heat equation outlives t ≈ 0.0119, where the real one blows up.

The problem is that of Takayasu, Lessard, Jaquette and Okamoto.
"""

import kscap

equation = kscap.Equation.parse("u_t = e^{i pi/4} (u_xx + u^2)", boundary="periodic", length=1)
image = kscap.flow(equation, "u = 50 (1 - cos(2 pi x))", time="0.05")
print(image)
for name, value in image.values("1/2").items():
    print(f"{name}(0.05, 1/2) in {value}")
