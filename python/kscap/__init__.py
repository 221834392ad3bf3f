"""Computer-assisted proofs for dissipative PDEs.

The names in `__all__` are the public API. The modules below this package are private.
"""

from kscap.arithmetic.interval import Interval
from kscap.arithmetic.linalg import inverse, least_eigenvalue, norm
from kscap.errors import BadInput, Inconsistency, KscapError, NotProved
from kscap.integration.maps import flow, poincare_map
from kscap.integration.results import Derivative, Image
from kscap.integration.sections import Chart, Section
from kscap.integration.sets import Enclosure, StateSet, Tail
from kscap.integration.settings import Settings
from kscap.integration.stepper import Step, Stepper

__version__ = "0.1.0"

__all__ = [
    "BadInput",
    "Chart",
    "Derivative",
    "Enclosure",
    "Image",
    "Inconsistency",
    "Interval",
    "KscapError",
    "NotProved",
    "Section",
    "Settings",
    "StateSet",
    "Step",
    "Stepper",
    "Tail",
    "flow",
    "inverse",
    "least_eigenvalue",
    "norm",
    "poincare_map",
]
