"""What the words of a text mean, and how a run of letters splits into names."""

import re
from collections import Counter
from collections.abc import Collection

from kscap.errors import BadInput
from kscap.trusted.syntax.names import GREEK, canonical, folded

# The functions from tan on are listed so that they are not read as products, such as a*sin.
_FUNCTIONS = (
    "sin cos exp sqrt conj re im abs lap tan cot sec csc sinh cosh tanh coth sech sinc asin acos "
    "atan asinh acosh atanh arcsin arccos arctan log ln sign sgn erf max min mean div grad"
)
FUNCTIONS = {spelling: f for f in _FUNCTIONS.split() for spelling in (f, f.title())}
FUNCTIONS |= {"conjugate": "conj", "Conjugate": "conj", "real": "re", "imag": "im"}
FUNCTIONS |= {"laplacian": "lap", "Laplacian": "lap"}

_LONGEST_RUN = 40

Meaning = tuple[str, str]
"""The kind of a token, and its text."""

_BUILT_IN: dict[str, Meaning] = {
    **{spelling: ("function", name) for spelling, name in FUNCTIONS.items()},
    **{name: ("variable", name) for name in "xyt"},
    **dict.fromkeys(("pi", "π", "Pi"), ("constant", "pi")),
    **dict.fromkeys(("Δ", "Delta"), ("laplacian", "Δ")),
    "i": ("constant", "i"),
}


def stem(name: str) -> str:
    """The name without its index."""
    return re.split(r"[_\d]", name, maxsplit=1)[0]


def is_letter(name: str) -> bool:
    """Whether this is one letter, perhaps spelled out, perhaps with an index."""
    return len(stem(name)) == 1 or stem(name) in GREEK


class Vocabulary:
    """The names of one text. Those of the user hide the built-in ones."""

    def __init__(self, parameters: Collection[str]) -> None:
        self.parameters = frozenset(parameters)
        self.meanings = dict(_BUILT_IN)
        for name in parameters:
            if not isinstance(name, str) or name in ("", "x", "t"):
                raise BadInput(f"{name!r:.40} cannot be the name of a parameter")
        spellings = Counter(map(canonical, parameters))
        for name in parameters:
            if spellings[canonical(name)] == 1:  # if both nu and ν are given, each is only itself
                self.declare("parameter", name)

    def declare(self, kind: str, name: str) -> None:
        spelled = canonical(name)
        head = stem(spelled)
        for spelling in (spelled, GREEK.get(head, head) + spelled[len(head) :]):
            self.meanings[spelling] = kind, name

    def kind(self, word: str) -> str:
        """The kind of the whole word, or nothing."""
        return self.meanings.get(folded(word), ("", ""))[0]

    def readings(self, word: str, raised: bool = False) -> list[tuple[Meaning, ...]]:
        """Up to two ways to read a word as a product. If it is `raised`, it may end in e."""
        if word in self.parameters:
            return [(("parameter", word),)]
        word = folded(word)
        whole = self.meanings.get(word)
        if whole and word.lower() not in ("re", "im"):
            return [(whole,)]
        if len(word) > _LONGEST_RUN or (not whole and stem(word) in GREEK):
            return []
        tails: dict[int, list[tuple[Meaning, ...]]] = {len(word): [()]}
        for start in reversed(range(len(word))):
            found: list[tuple[Meaning, ...]] = []
            for end, rests in tails.items():
                if rests and (first := self._piece(word, start, end, raised)):
                    found += [first + rest for rest in rests]
            tails[start] = found[:2]
        return tails[0]

    def _piece(self, word: str, start: int, end: int, raised: bool) -> tuple[Meaning, ...]:
        """The meaning of part of a word. The letters x, y and t after an unknown differentiate."""
        piece, after = word[start:end], word[end : end + 1]
        if meaning := self.meanings.get(piece):
            swallows = meaning[0] == "unknown" and self.kind(after) == "variable"
            return () if swallows else (meaning,)
        if piece in ("e", "E") and raised and not after:
            return (("euler", piece),)
        name = piece.rstrip("xyt")
        if name != piece and self.kind(name) == "unknown" and self.kind(after) != "variable":
            return self.meanings[name], ("suffix", piece[len(name) :])
        return ()
