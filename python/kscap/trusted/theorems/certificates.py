"""Certificates: the exact data of proofs in one JSON file, and their verification.

Only each proof's kind, equation and data decide. Its statement and bounds are computed again, and
the stored ones are merely compared with those.
"""

import math
import warnings
from contextlib import AbstractContextManager
from dataclasses import dataclass
from importlib import import_module

from kscap.errors import BadInput, CertificateWarning, NotProved
from kscap.limits import MAX_PROOFS
from kscap.trusted.deadline import Allowance, check_time, within
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.checks import checked_float
from kscap.trusted.parallel import Workers, checked_workers, obeying_workers
from kscap.trusted.storage.atomic import PathLike
from kscap.trusted.storage.certificate_file import KEYS, VERSION, read_document, write_entries
from kscap.trusted.storage.node import Node
from kscap.trusted.storage.records import read_equation
from kscap.trusted.theorems.contradictions import contradictions, unknown_keys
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
    entry: Node

    def prove(self, workers: Workers) -> Proof:
        """Runs every check of this kind of theorem."""
        check_time()
        module, name = KINDS[self.kind]
        theorem: type[Proof] = getattr(import_module(f"kscap.trusted.{module}"), name)
        try:
            return theorem.prove_again(self.equation, self.data, workers)
        except NotProved as error:
            advice = "The stored data do not prove this here. Prove it anew, from the equation."
            raise NotProved(error.reason, advice, error.findings) from None


def save(path: PathLike, *proofs: Proof) -> None:
    """Writes one certificate for the proofs, atomically.

    An earlier certificate or an empty file at `path` is replaced. Any other file is an error.
    """
    if not 1 <= len(proofs) <= MAX_PROOFS or not all(isinstance(one, Proof) for one in proofs):
        raise BadInput(f"a certificate holds from 1 to {MAX_PROOFS} results of prove_* or verify")
    write_entries(path, [proof.record() for proof in proofs])


@obeying_workers
def verify(
    path: PathLike, *, workers: Workers | None = None, time_limit: float | None = None
) -> tuple[Proof, ...]:
    """Proves every theorem of a certificate again from its exact data, or raises `NotProved`.

    Gives a `CertificateWarning` if the file's own statements or bounds contradict the results.
    Raises `OutOfTime` if it has not finished after `time_limit` seconds on the clock.
    """
    with limited(time_limit):
        proofs, found = verify_and_compare(path, workers)
    if found:
        warnings.warn(CertificateWarning(path, found), stacklevel=2)
    return proofs


def limited(seconds: float | None) -> AbstractContextManager[None]:
    """A block that may take that long, or any time."""
    limit = math.inf if seconds is None else checked_float(seconds, "the time limit", 1e-9, 1e9)
    return within(Allowance(limit, limit))


def verify_and_compare(
    path: PathLike, workers: Workers | None
) -> tuple[tuple[Proof, ...], list[str]]:
    """The theorems of a certificate, and where its statements and bounds contradict them."""
    chosen, document = checked_workers(workers), read_document(path)
    claims = _claims(document)
    proofs = tuple(claim.prove(chosen) for claim in claims)
    version, writer = document["version"].integer(1, VERSION), document.get("written_by")
    found = [*unknown_keys(document, dict.fromkeys(KEYS))]
    for claim, proof in zip(claims, proofs, strict=True):
        found += contradictions(claim.entry, proof, version, writer and writer.unchecked)
    return proofs, found


def read_certificate(path: PathLike) -> list[Claim]:
    """The claims of a certificate."""
    return _claims(read_document(path))


def _claims(document: Node) -> list[Claim]:
    claims = []
    for entry in document["proofs"].entries(MAX_PROOFS, least=1):
        kind, equation = entry["kind"].choice(KINDS), read_equation(entry["equation"])
        claims.append(Claim(kind, equation, entry["data"].with_modes(equation.space.limit), entry))
    return claims
