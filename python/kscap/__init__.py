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
    "proofs.proof": ("Proof",),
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
    from kscap.proofs.proof import Proof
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
    "BadInput",
    "Chart",
    "Derivative",
    "Enclosure",
    "Equation",
    "Image",
    "Inconsistency",
    "Interval",
    "KscapError",
    "NotProved",
    "Proof",
    "Section",
    "Settings",
    "StateSet",
    "Step",
    "Stepper",
    "Tail",
    "Workers",
    "burgers",
    "chafee_infante",
    "fisher_kpp",
    "flow",
    "inverse",
    "kuramoto_sivashinsky",
    "least_eigenvalue",
    "norm",
    "poincare_map",
    "read_hset",
    "read_hsets",
    "read_modes",
    "save",
    "swift_hohenberg",
    "verify",
]
