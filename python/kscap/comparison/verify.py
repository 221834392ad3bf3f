"""`verify`: the trusted proofs of a certificate, with a limit on time and with warnings."""

import math
import warnings
from contextlib import AbstractContextManager

from kscap.aids.deadline import Allowance, within
from kscap.aids.files.atomic import PathLike
from kscap.aids.files.certificate_file import KEYS, VERSION, read_document
from kscap.comparison.contradictions import contradictions, unknown_keys
from kscap.errors import CertificateWarning
from kscap.limits import MAX_PROOFS
from kscap.trusted.integration.checks import checked_float
from kscap.trusted.parallel import Workers, checked_workers, obeying_workers
from kscap.trusted.theorems.certificates import proofs_of
from kscap.trusted.theorems.proof import Proof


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
        warnings.warn(CertificateWarning(path, found), stacklevel=3)  # past the decorator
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
    proofs = proofs_of(document, chosen)
    version, writer = document["version"].integer(1, VERSION), document.get("written_by")
    found = [*unknown_keys(document, dict.fromkeys(KEYS))]
    for entry, proof in zip(document["proofs"].entries(MAX_PROOFS), proofs, strict=True):
        found += contradictions(entry, proof, version, writer and writer.unchecked)
    return proofs, found
