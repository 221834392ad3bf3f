"""The folder in which a sweep keeps its pieces: one certificate each, and the problem's record."""

import re
from fractions import Fraction

from kscap.aids.files.atomic import PathLike
from kscap.errors import BadInput
from kscap.provers.folders import Folder
from kscap.trusted.equations.equation import Equation
from kscap.trusted.theorems.attracting_orbit import AttractingOrbit
from kscap.trusted.theorems.certificates import Claim, read_certificate, save
from kscap.trusted.theorems.spans import Span

_PIECE = re.compile(r"piece-(\d{1,2})-(\d{1,12})\.json", re.ASCII)


class Store(Folder):
    """`piece-D-N.json` is part number N, from 0, of the 2^D equal parts of the range."""

    def __init__(self, folder: PathLike, equation: Equation) -> None:
        super().__init__(folder, equation, "sweep")

    def claims(self) -> dict[Span, Claim]:
        """The saved pieces. None of them has been checked."""
        claims = {}
        for match in filter(None, map(_PIECE.fullmatch, self.names)):
            path, parts, number = self.path / match[0], 2 ** int(match[1]), int(match[2])
            span = Span(Fraction(2 * number, parts) - 1, Fraction(2 * number + 2, parts) - 1)
            claim = read_certificate(path)[0]
            ours = number < parts and claim.equation == self.equation.part(*span)
            if not (ours and claim.kind == AttractingOrbit.kind):
                raise BadInput(f"{path} is not that piece of this sweep. Move it away to go on")
            claims[span] = claim
        return claims

    def add(self, span: Span, piece: AttractingOrbit) -> None:
        """Saves one piece, atomically."""
        number = (span.lower + 1) / (span.upper - span.lower)
        save(self.path / f"piece-{span.depth}-{number}.json", piece)
