"""A position in a list of tokens."""

from collections.abc import Iterator
from contextlib import contextmanager

from kscap.aids.notation.tokens import Token, Unreadable
from kscap.limits import MAX_NESTING


class Cursor:
    def __init__(self) -> None:
        self.pending: list[Token] = []
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.pending[-1]

    def ahead(self, count: int) -> list[str]:
        """The kinds of the next tokens."""
        return [token.kind for token in self.pending[: -count - 1 : -1]]

    def accept(self, *kinds: str) -> Token | None:
        return self.pending.pop() if self.next.kind in kinds else None

    def expect(self, kind: str, wanted: str = "") -> Token:
        if token := self.accept(kind):
            return token
        raise self.expected(wanted or repr(kind))

    def expected(self, wanted: str) -> Unreadable:
        found = f"{self.next.text!r:.40}" if self.next.text else "the end"
        return Unreadable(self.next.column, f"expected {wanted}, found {found}")

    def integer(self, wanted: str) -> int:
        """A whole number of one or two digits, perhaps in braces."""
        braced = self.accept("{")
        if self.next.kind != "number" or not self.next.text.isdigit() or self.next.text[2:]:
            raise self.expected(wanted)
        value = int(self.pending.pop().text)
        if braced:
            self.expect("}")
        return value

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING + 1:  # the first level has no brackets
            raise Unreadable(self.next.column, f"brackets are nested deeper than {MAX_NESTING}")
        yield
        self.depth -= 1
