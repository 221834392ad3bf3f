"""The one spelling of each name."""

import re
import unicodedata
from collections.abc import Collection

_SPELLED = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
GREEK = {name: chr(ord("α") + k) for k, name in enumerate(_SPELLED.split())}
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items() if letter != "ς"}
_NAMES = {letter: name for name, letter in GREEK.items()}
_MEANT = "x", "y", "t", "i", "pi", "Pi", "Delta"


def folded(word: str) -> str:
    """The word with plain letters for their typeset variants, and u_1 for u₁ and u_{1}."""
    word = re.sub("[₀-₉]+", r"_\g<0>", re.sub(r"[{}\\ ]", "", word))
    return unicodedata.normalize("NFKC", word)


def canonical(name: str) -> str:
    """The one spelling of a name. A Greek letter is spelled out."""
    name = folded(name)
    if name[:1] in _NAMES and not name[1:2].isalpha():
        return _NAMES[name[0]] + name[1:]
    return name.removeprefix("var") if name.removeprefix("var") in GREEK else name


def is_word(name: str) -> bool:
    """Whether a text that has this name in it can mean nothing else by it."""
    if name in ("x", "t") or not unicodedata.is_normalized("NFKC", name):  # as u² is not
        return False
    return re.fullmatch(r"(?!.*_[xyt]+$)[^\W\d_]\w*", name) is not None


def is_new_letter(name: str, taken: Collection[str]) -> bool:
    """Whether this is a Latin letter or a spelled Greek one, perhaps numbered, with no meaning."""
    head = re.sub("_?[0-9]+$", "", name)
    letter = head in GREEK or (len(head) == 1 and head.isascii())
    return letter and canonical(name) == name and name not in {*_MEANT, *map(canonical, taken)}
