"""The one place that opens, bounds and decodes a user's file."""

import codecs
import io
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager

from kscap.errors import BadInput

PathLike = str | os.PathLike[str]

# The mark of UTF-32-LE begins with that of UTF-16-LE, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PIECE = 2**16
_CLOSING_FENCE = re.compile(rb"\n```\s*")


def read_utf8(path: PathLike, limit: int) -> bytes:
    """The text of a regular file of at most `limit` bytes, as `decode` gives it but in UTF-8.

    A string would take four bytes for each character if a single one needed them.
    """
    with naming(path):
        return _trimmed(_transcoded(read_bytes(path, limit), "strict"))


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Turns an `OSError` into `BadInput`, and starts each message with the file's name."""
    if not isinstance(path, str | os.PathLike):
        raise BadInput(f"a path must be a string or a Path, not {type(path).__name__}")
    name = os.fsdecode(path)
    if "\0" in name or not name:
        raise BadInput(f"{name!r} is not a path")
    name = name if name.isprintable() else repr(name)
    try:
        yield
    except (OSError, UnicodeEncodeError) as error:
        cause = getattr(error, "strerror", None) or "the path is invalid"
        raise BadInput(f"{name}: cannot be read: {cause}") from None
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The content of a regular file of at most `limit` bytes. Call it inside `naming`."""
    # A pipe or a device could block for ever.
    if not stat.S_ISREG(os.stat(path).st_mode):
        raise BadInput("expected a regular file, not a directory, a pipe or a device")
    with open(path, "rb") as file:
        # Asking for `limit` bytes would allocate them. Some files, as in /proc, state no size.
        data = file.read(min(os.fstat(file.fileno()).st_size or limit, limit) + 1)
    if len(data) > limit:
        raise BadInput(f"the file is larger than the limit, {limit:,} bytes")
    return data


def decode(data: bytes, errors: str = "strict") -> str:
    """Text from UTF-8, UTF-16 or UTF-32, with "\\n" for every line end.

    With `errors="replace"`, other bytes become U+FFFD. That suits a format in which only comments
    and titles can hold such a character.
    """
    return _trimmed(_transcoded(data, errors)).decode()


def _transcoded(data: bytes, errors: str) -> bytes:
    encoding, result = _encoding(data), io.BytesIO()
    decoder = codecs.getincrementaldecoder(encoding)(errors if encoding == "utf-8" else "strict")
    lines = io.IncrementalNewlineDecoder(decoder, translate=True)
    for start in range(0, len(data), _PIECE):
        end = min(start + _PIECE, len(data))
        try:
            text = lines.decode(data[start:end], end == len(data))
        except UnicodeDecodeError as error:
            place = end - len(error.object) + error.start + 1
            raise BadInput(
                f"byte {place} is not valid {encoding.upper()}. Save the file as UTF-8 text"
            ) from None
        if "\0" in text:
            raise BadInput("the file is binary, such as a spreadsheet. Export it as text")
        result.write((text if start else text.lstrip("\ufeff")).encode())
    return result.getvalue()


def _trimmed(text: bytes) -> bytes:
    """Without DOS's end of file, and with Markdown's ``` lines about it blanked."""
    text = text.rstrip(b"\x1a")
    if not text.startswith(b"```"):
        return text
    last = text.rfind(b"\n```")
    fenced = last > 0 and _CLOSING_FENCE.fullmatch(text, last)
    return text[text.index(b"\n") : last + 1] if fenced else text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if 4 * max(even, odd) > len(data) and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return "utf-8"
