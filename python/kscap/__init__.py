"""Computer-assisted proofs for dissipative PDEs.

The names in `__all__` are the public API. The modules below this package are private.
Each name is loaded on first use, so that verifying a certificate loads no search code.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_PUBLIC = {
    "arithmetic.interval": ("Interval",),
    "arithmetic.linalg": ("inverse", "least_eigenvalue", "norm"),
    "equations.equation": ("Equation",),
    "equations.library": (
        "burgers",
        "chafee_infante",
        "fisher_kpp",
        "kuramoto_sivashinsky",
        "swift_hohenberg",
    ),
    "errors": ("BadInput", "Inconsistency", "KscapError", "NotProved"),
    "files.certificates": ("save", "verify"),
    "files.hsets": ("read_hset", "read_hsets"),
    "files.modes": ("read_modes",),
    "integration.maps": ("flow", "poincare_map"),
    "integration.results": ("Derivative", "Image"),
    "integration.sections": ("Chart", "Section"),
    "integration.sets": ("Enclosure", "StateSet", "Tail"),
    "integration.settings": ("Settings",),
    "integration.stepper": ("Step", "Stepper"),
    "parallel": ("Workers",),
    "plots.figures": ("plot",),
    "proofs.attracting_orbit": ("AttractingOrbit",),
    "proofs.chaos": ("Chaos",),
    "proofs.connecting_orbits": ("ConnectingOrbits",),
    "proofs.equilibrium": ("Convergence", "Equilibrium"),
    "proofs.orbit_range": ("OrbitRange",),
    "proofs.periodic_orbit": ("PeriodicOrbit",),
    "proofs.proof": ("Proof",),
    "search.shooting": ("ApproximateOrbit",),
    "theorems.chaos": ("prove_chaos", "prove_connecting_orbits"),
    "theorems.equilibria": ("prove_convergence", "prove_equilibrium"),
    "theorems.orbits": ("find_periodic_orbit", "prove_attracting_orbit", "prove_periodic_orbit"),
    "theorems.relations": ("prove_cones", "prove_covering"),
    "theorems.sweep": ("sweep",),
    "theorems.sweep_result": ("Gap", "Sweep"),
    "topology.cones": ("ConeCondition",),
    "topology.covering": ("Covering",),
    "topology.graph": ("Graph", "Itinerary"),
    "topology.hsets": ("Cones", "HSet"),
    "topology.plan": ("Layout",),
    "topology.refinement": ("Budget",),
}

if TYPE_CHECKING:
    from kscap.arithmetic.interval import Interval
    from kscap.arithmetic.linalg import inverse, least_eigenvalue, norm
    from kscap.equations.equation import Equation
    from kscap.equations.library import (
        burgers,
        chafee_infante,
        fisher_kpp,
        kuramoto_sivashinsky,
        swift_hohenberg,
    )
    from kscap.errors import BadInput, Inconsistency, KscapError, NotProved
    from kscap.files.certificates import save, verify
    from kscap.files.hsets import read_hset, read_hsets
    from kscap.files.modes import read_modes
    from kscap.integration.maps import flow, poincare_map
    from kscap.integration.results import Derivative, Image
    from kscap.integration.sections import Chart, Section
    from kscap.integration.sets import Enclosure, StateSet, Tail
    from kscap.integration.settings import Settings
    from kscap.integration.stepper import Step, Stepper
    from kscap.parallel import Workers
    from kscap.plots.figures import plot
    from kscap.proofs.attracting_orbit import AttractingOrbit
    from kscap.proofs.chaos import Chaos
    from kscap.proofs.connecting_orbits import ConnectingOrbits
    from kscap.proofs.equilibrium import Convergence, Equilibrium
    from kscap.proofs.orbit_range import OrbitRange
    from kscap.proofs.periodic_orbit import PeriodicOrbit
    from kscap.proofs.proof import Proof
    from kscap.search.shooting import ApproximateOrbit
    from kscap.theorems.chaos import prove_chaos, prove_connecting_orbits
    from kscap.theorems.equilibria import prove_convergence, prove_equilibrium
    from kscap.theorems.orbits import (
        find_periodic_orbit,
        prove_attracting_orbit,
        prove_periodic_orbit,
    )
    from kscap.theorems.relations import prove_cones, prove_covering
    from kscap.theorems.sweep import sweep
    from kscap.theorems.sweep_result import Gap, Sweep
    from kscap.topology.cones import ConeCondition
    from kscap.topology.covering import Covering
    from kscap.topology.graph import Graph, Itinerary
    from kscap.topology.hsets import Cones, HSet
    from kscap.topology.plan import Layout
    from kscap.topology.refinement import Budget
else:

    def __getattr__(name: str) -> object:
        for module, names in _PUBLIC.items():
            if name in names:
                globals()[name] = getattr(import_module(f"kscap.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'kscap' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__all__ = [
    "ApproximateOrbit",
    "AttractingOrbit",
    "BadInput",
    "Budget",
    "Chaos",
    "Chart",
    "ConeCondition",
    "Cones",
    "ConnectingOrbits",
    "Convergence",
    "Covering",
    "Derivative",
    "Enclosure",
    "Equation",
    "Equilibrium",
    "Gap",
    "Graph",
    "HSet",
    "Image",
    "Inconsistency",
    "Interval",
    "Itinerary",
    "KscapError",
    "Layout",
    "NotProved",
    "OrbitRange",
    "PeriodicOrbit",
    "Proof",
    "Section",
    "Settings",
    "StateSet",
    "Step",
    "Stepper",
    "Sweep",
    "Tail",
    "Workers",
    "burgers",
    "chafee_infante",
    "find_periodic_orbit",
    "fisher_kpp",
    "flow",
    "inverse",
    "kuramoto_sivashinsky",
    "least_eigenvalue",
    "norm",
    "plot",
    "poincare_map",
    "prove_attracting_orbit",
    "prove_chaos",
    "prove_cones",
    "prove_connecting_orbits",
    "prove_convergence",
    "prove_covering",
    "prove_equilibrium",
    "prove_periodic_orbit",
    "read_hset",
    "read_hsets",
    "read_modes",
    "save",
    "sweep",
    "swift_hohenberg",
    "verify",
]
