"""The file that holds a certificate's entries, whatever they say (docs/certificates.md)."""

from collections.abc import Sequence

from kscap import __version__
from kscap.aids.files.atomic import PathLike, check_writable, write_atomically
from kscap.aids.files.json_text import json_text, parse_json
from kscap.aids.files.text import read_utf8
from kscap.errors import BadInput
from kscap.limits import MAX_CERTIFICATE_BYTES
from kscap.trusted.storage.node import Node, Record

FORMAT = "kscap certificate"
VERSION = 2
KEYS = "format", "version", "written_by", "proofs"


def write_entries(path: PathLike, entries: Sequence[Record]) -> None:
    """Writes atomically, and only what `read_document` accepts."""
    check_destination(path)
    header = {"format": FORMAT, "version": VERSION, "written_by": f"kscap {__version__}"}
    text = json_text({**header, "proofs": list(entries)}) + "\n"
    try:
        if len(text) > MAX_CERTIFICATE_BYTES:
            raise BadInput(f"it is larger than {MAX_CERTIFICATE_BYTES:,} bytes")
        parse_json(text)
    except BadInput as error:
        raise BadInput(f"{path} was not written, as it could not be read back: {error}") from None
    write_atomically(path, text.encode("ascii"))


def check_destination(path: PathLike) -> None:
    """Raises `BadInput` if `write_entries` would refuse `path`."""
    target = check_writable(path)
    if target.exists() and target.stat().st_size:
        try:
            read_document(target)
        except BadInput:
            raise BadInput(
                f"{path} exists and is not a certificate that this kscap can read, so it will "
                "not be replaced. Choose another name, or delete it"
            ) from None


def read_document(path: PathLike) -> Node:
    """A certificate of any version up to the present one."""
    text = read_utf8(path, MAX_CERTIFICATE_BYTES)
    try:
        document = parse_json(text)
        document["format"].choice([FORMAT])
        version = document["version"].integer(1, 10**9)
    except BadInput as error:
        raise BadInput(f"{path} is not a complete kscap certificate: {error}") from None
    if version > VERSION:
        raise BadInput(
            f"{path} has format version {version}, which is newer than the version {VERSION} "
            f"that kscap {__version__} reads. Upgrade kscap"
        )
    return document
