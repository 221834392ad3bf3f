"""A folder that keeps the proved pieces of a long run, and the record of its equation."""

from pathlib import Path

from kscap.aids.files.atomic import PathLike, write_atomically
from kscap.aids.files.json_text import json_text, parse_json
from kscap.aids.files.text import read_utf8
from kscap.errors import BadInput
from kscap.limits import MAX_CERTIFICATE_BYTES
from kscap.trusted.equations.equation import Equation
from kscap.trusted.storage.records import equation_record, read_equation

VERSION = 1


class Folder:
    """The record is `KIND.json`. `names` lists the files that were there at the start."""

    def __init__(self, folder: PathLike, equation: Equation, kind: str) -> None:
        self.equation = equation
        try:
            self.path = Path(folder)
            self.path.mkdir(exist_ok=True)
            self.names = sorted(path.name for path in self.path.iterdir())
        except (OSError, TypeError, ValueError) as error:
            problem = getattr(error, "strerror", None) or error
            raise BadInput(f"cannot use {folder} as the {kind}'s folder: {problem}") from None
        if f"{kind}.json" in self.names:
            self._check_problem(kind)
        elif any(not name.startswith(".") for name in self.names):
            raise BadInput(
                f"{folder} holds other files and no {kind}. Choose a new or empty folder"
            )
        else:
            header = {"format": f"kscap {kind}", "version": VERSION}
            text = json_text(header | {"equation": equation_record(equation)})
            write_atomically(self.path / f"{kind}.json", f"{text}\n".encode())

    def _check_problem(self, kind: str) -> None:
        path = self.path / f"{kind}.json"
        text = read_utf8(path, MAX_CERTIFICATE_BYTES)
        try:
            record = parse_json(text)
            record["format"].choice([f"kscap {kind}"])
            record["version"].integer(1, VERSION)
            equation = read_equation(record["equation"])
        except BadInput as error:
            raise BadInput(f"{path} is not a {kind} that this kscap can read: {error}") from None
        if equation != self.equation:
            raise BadInput(
                f"{self.path} belongs to another {kind}, of {equation!r}. Choose another folder"
            )
