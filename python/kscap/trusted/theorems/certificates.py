"""Certificates: the exact data of proofs in one JSON file, and their verification.

Only each proof's kind, equation and data decide. Its statement and bounds are computed again.
"""

from dataclasses import dataclass
from importlib import import_module
from itertools import islice

from kscap.aids.deadline import check_time
from kscap.aids.files.atomic import PathLike
from kscap.aids.files.certificate_file import read_document, write_entries
from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_PROOFS
from kscap.trusted.equations.equation import Equation
from kscap.trusted.parallel import Workers
from kscap.trusted.storage.deferred import exhaust
from kscap.trusted.storage.node import Later, Node
from kscap.trusted.storage.records import read_equation
from kscap.trusted.theorems.proof import Proof

KINDS = {
    "attracting-orbit": ("theorems.attracting_orbit", "AttractingOrbit"),
    "branch": ("branches.branch", "Branch"),
    "chaos": ("theorems.chaos", "Chaos"),
    "chaos-range": ("theorems.chaos_range", "ChaosRange"),
    "connecting-orbits": ("theorems.connecting_orbits", "ConnectingOrbits"),
    "connection-graph": ("theorems.connection_graph", "ConnectionGraph"),
    "convergence": ("theorems.convergence", "Convergence"),
    "covering-graph": ("theorems.covering_graph", "CoveringGraph"),
    "cycles": ("theorems.cycles", "Cycles"),
    "diagram": ("branches.diagram", "Diagram"),
    "equilibrium": ("theorems.equilibrium", "Equilibrium"),
    "heteroclinic": ("theorems.heteroclinic", "Heteroclinic"),
    "orbit-range": ("theorems.orbit_range", "OrbitRange"),
    "periodic-orbit": ("theorems.periodic_orbit", "PeriodicOrbit"),
    "relative-orbit": ("theorems.relative_orbit", "RelativeOrbit"),
    "trapping-region": ("trapping.region", "TrappingRegion"),
    "travelling-wave": ("theorems.waves", "TravellingWave"),
}
"""The module of `kscap.trusted`, and the class in it, that verifies each kind."""


@dataclass(frozen=True)
class Claim:
    """One entry of a certificate. Nothing about it has been checked."""

    kind: str
    equation: Equation
    data: Node

    def prepare(self, workers: Workers) -> Later[Proof]:
        """Reads the data. What it returns runs every check of this kind of theorem."""
        check_time()
        module, name = KINDS[self.kind]
        theorem: type[Proof] = getattr(import_module(f"kscap.trusted.{module}"), name)
        return theorem.prepare(self.equation, self.data, workers)


def save(path: PathLike, *proofs: Proof) -> None:
    """Writes one certificate for the proofs, atomically.

    An earlier certificate or an empty file at `path` is replaced. Any other file is an error.
    """
    if not 1 <= len(proofs) <= MAX_PROOFS or not all(isinstance(one, Proof) for one in proofs):
        raise BadInput(f"a certificate holds from 1 to {MAX_PROOFS} results of prove_* or verify")
    write_entries(path, [proof.record() for proof in proofs])


def proofs_of(document: Node, workers: Workers) -> tuple[Proof, ...]:
    """Proves every claim of a certificate, or raises. All are read before the first is proved."""
    entries = document["proofs"].entries(MAX_PROOFS, least=1)
    try:
        prove = _claim(entries[0]).prepare(workers)
        exhaust(_claim(entry).prepare(workers) for entry in islice(entries, 1, None))
        return prove(), *(_claim(entry).prepare(workers)() for entry in islice(entries, 1, None))
    except NotProved as error:
        advice = "The stored data do not prove this here. Prove it anew, from the equation."
        raise NotProved(error.reason, advice, error.findings) from None


def read_certificate(path: PathLike) -> list[Claim]:
    """The claims of a certificate."""
    return [*map(_claim, read_document(path)["proofs"].entries(MAX_PROOFS, least=1))]


def _claim(entry: Node) -> Claim:
    kind, equation = entry["kind"].choice(KINDS), read_equation(entry["equation"])
    return Claim(kind, equation, entry["data"].with_modes(equation.space.limit))
