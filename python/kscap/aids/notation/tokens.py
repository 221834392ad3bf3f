"""Cuts text into tokens, after LaTeX and typeset characters have been rewritten as plain ones."""

import re
import unicodedata
from collections.abc import Callable, Collection
from typing import NamedTuple

from kscap.aids.notation.vocabulary import FUNCTIONS
from kscap.errors import BadInput
from kscap.limits import MAX_EQUATION_LENGTH
from kscap.trusted.syntax.names import GREEK, folded


class Token(NamedTuple):
    """A symbol is its own `kind`. `gap` is the white space before: nothing, a space or a line."""

    kind: str
    text: str
    column: int
    gap: str = ""


class Unreadable(Exception):
    """A column and a message. The caller knows which text they are about."""


def two_readings(column: int, first: str, second: str) -> Unreadable:
    return Unreadable(column, f"this is ambiguous. Write either {first:.80} or {second:.80}")


_VARIANTS = {"varphi": "ϕ", "varepsilon": "ϵ", "vartheta": "ϑ", "varrho": "ϱ", "varkappa": "ϰ"}
_COMMANDS = {
    spelling: replacement
    for replacement, spellings in {
        " ": "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr , ; : ! "
        "( ) [ ] displaystyle textstyle nonumber notag thinspace",
        "\n": "\\ quad qquad",
        "*": "cdot times",
        "∗": "ast",
        "|": "lvert rvert vert",
        "÷": "frac tfrac dfrac",
        "¯": "bar overline",
        "(": "{ lbrace",
        ")": "} rbrace",
        "˙": "dot",
        "√": "sqrt",
        "∂": "partial",
        "∇": "nabla",
        "∆": "triangle",
        " i": "imath",
        "'": "prime",
    }.items()
    for spelling in spellings.split()
}
_COMMANDS |= GREEK | _VARIANTS | {name: f" {name} " for name in FUNCTIONS if name != "sqrt"}
_CHARACTERS = str.maketrans("−–·×⋅∙′’∆𝜕&$\u2062\u2061", "--****''Δ∂    ")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_DIGITS = str.maketrans(_SUPERSCRIPTS + "⁻", "0123456789-")
_ORDER = rf"(?:\^ ?[0-9]{{1,2}}|\^ ?\{{[0-9]{{1,2}}\}}|[{_SUPERSCRIPTS}]{{1,2}})"
_LETTER = rf"[^\W_{_SUPERSCRIPTS}]"
_VARIABLES = r"(?:[xyt]+|\{[xyt ]+\}|\{(?:[2-9]|1[0-9]) ?x\})"
_INDEX = rf"_(?:(?!{_VARIABLES})|(?=t[a-su-w]))(?:{_LETTER}|\{{[\w ]{{1,40}}\}})"  # as in k_tot
_TOKEN = rf"""(?x)(?P<gap>\s*)(?:
      (?P<number>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<superscript>⁻?[{_SUPERSCRIPTS}]+)
    | (?P<word>[^\W\d_](?:{_LETTER}|{_INDEX})*)
    | (?P<suffix>_{_VARIABLES})
    | (?P<partial>∂\ ?(?:_{_VARIABLES}|[xyt]+[2-9]?(?!{_LETTER})))
    | (?P<symbol>\*\*|==|\.[*/^]|\.(?=diff\()|\S))"""
_SYNONYMS = {"**": "^", "==": "=", ".*": "*", "./": "/", ".^": "^"}


class _Text:
    """Text that keeps, as it is rewritten, the column that each character came from."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.columns = list(range(1, len(text) + 2))

    def rewrite(self, sign: str, pattern: str, new: str | Callable[[re.Match[str]], str]) -> None:
        """Replaces the pattern, which can occur only if a character of `sign` does."""
        if not any(character in self.text for character in sign):
            return
        parts, columns, done = [], [], 0
        for match in re.finditer(pattern, self.text):
            part = match.expand(new) if isinstance(new, str) else new(match)
            start, end = match.span()
            parts += [self.text[done:start], part]
            columns += self.columns[done:start]
            columns += [self.columns[min(start + k, end - 1)] for k in range(len(part))]
            done = end
        self.text = "".join(parts) + self.text[done:]
        self.columns = columns + self.columns[done:]


def _plain(source: str, parameters: Collection[str]) -> _Text:
    text = _Text(source)

    def command(match: re.Match[str]) -> str:
        if match[1].strip() and match[1] not in _COMMANDS:
            raise Unreadable(text.columns[match.start()], f"{match[0]:.40} is not supported")
        return _COMMANDS.get(match[1], match[1])

    def leibniz(match: re.Match[str]) -> str:
        quotient = any(name.startswith("d" + match[2]) for name in parameters)
        return match[0] if quotient else f"∂{match[1]}∂{match[2]}"

    text.rewrite(" \t\n\r", r"\s{2,}|[^\S ]", lambda match: "\n" if "\n" in match[0] else " ")
    wrapper = r"(?:\\left\s?\\\{\s?)?\\begin\{(?:array\}\{\w+|[a-z]+\*?)\}|\\right\s?\."
    text.rewrite("\\", wrapper + r"|\\(?:end|label|tag)\{[^{}]*\}", " ")
    text.rewrite(
        "\\", r"\\(?:mathrm|mathit|text|operatorname)\s?\{\s?(\w+)\s?\}|\{\\rm (\w+)\}", r" \1\2"
    )
    text.rewrite("~" if "\\" in source else "", "~", " ")
    text.rewrite("\\", r"\\\\\[[0-9.]+[a-z]{2}\]", "\n")
    text.rewrite("\\", r"(?s)\\([A-Za-z]+|.)", command)
    text.text = text.text.translate(_CHARACTERS)
    text.rewrite(" ", r"\s{2,}", lambda match: "\n" if "\n" in match[0] else " ")
    text.rewrite("_", "_ ", "_")
    text.rewrite("∗", r"(\^ ?\{? ?)∗", r"\1*")  # anywhere else it may be a convolution
    text.rewrite("÷", r"÷ ?(?:(\w)|\{(\w{1,9})\}) ?(?:(\w)|\{(\w{1,9})\})", r"÷{\1\2}{\3\4}")
    text.rewrite("˙¯", r"([˙¯]) ?\{ ?(\w) ?\}(?=_)", r"\1\2")
    text.rewrite("\u0307", r"(\w)\u0307", r"˙\1")
    text.rewrite("\u0304\u0305", r"(\w)[\u0304\u0305]", r"¯\1")
    text.rewrite("'", r"\^ ?(?:\{(?: ?')+ ?\}|')", lambda match: "'" * match[0].count("'"))
    text.rewrite("″‴", "[″‴]", lambda match: "'" * (2 + (match[0] == "‴")))
    text.rewrite(".", r"\b(?:np|numpy|sp|sympy|math)\.(?=[A-Za-z])", "")
    text.rewrite(",", r"_\{([0-9]+), ?([xyt]+)\}", r"_\1_{\2}")
    names = "".join(parameters)
    if "ₓ" not in names and "ₜ" not in names:
        text.rewrite("ₓₜ", "[ₓₜ]+", lambda match: f"_{{{folded(match[0])}}}")
    if not re.search("[½⅓⅔¼¾]", names):
        text.rewrite("½⅓⅔¼¾", "[½⅓⅔¼¾]", lambda m: "÷{" + folded(m[0]).replace("⁄", "}{") + "}")
    if "Δ" not in names and "Delta" not in names:
        text.rewrite("Δ", "Δ", " Δ ")
    operand = r"(?:\w|_\{\w{1,9}\}){0,40}(?:\([^/=;]{0,80}\))?"
    between = rf"({_ORDER}? ?(?! ?d){operand} ?(?:/|\}} ?\{{) ?)"
    text.rewrite("/÷" if "d" in text.text else "", rf"\bd{between}d ?([xyt])(?![A-Za-z_])", leibniz)
    text.rewrite("∂", rf"∂ ?({_ORDER}) ?(_{_VARIABLES})", r"∂\2\1")
    return text


def _variables(text: str) -> str:
    """xxxx for _{4x}, and xx for ∂x2."""
    count = re.sub("[^0-9]", "", text)
    return re.sub("[^xyt]", "", text) * int(count or 1)


def tokens(source: str, parameters: Collection[str]) -> list[Token]:
    """The tokens of the text, closed by one of the kind `end`."""
    if len(source) > MAX_EQUATION_LENGTH:
        raise BadInput(f"the equation is longer than {MAX_EQUATION_LENGTH} characters")
    if mark := re.search("[÷¯˙]", source):  # below, they stand for \frac, \bar and \dot
        raise Unreadable(mark.start() + 1, f"{mark[0]} is not supported. Write /, conj(u) or u_t")
    text = _plain(source, parameters)
    for variant in _VARIANTS.values():
        usual = unicodedata.normalize("NFKC", variant)
        if variant in text.text and usual in text.text and variant not in "".join(parameters):
            column = text.columns[text.text.index(variant)]
            raise Unreadable(column, f"{variant} and {usual} count as one name. Use only one form")
    found: list[Token] = []
    for match in re.finditer(_TOKEN, text.text.rstrip()):
        kind = str(match.lastgroup)
        word, column = match[kind], text.columns[match.start(kind)]
        gap = "\n" if "\n" in match["gap"] else match["gap"][:1]
        if kind == "superscript":
            found += [Token("^", word, column)] + [Token("-", "-", column)] * (word[0] == "⁻")
            kind, word = "number", word.translate(_DIGITS).lstrip("-")
        elif kind in ("suffix", "partial"):
            if kind == "suffix" and (index := re.search("[0-9]+", word)):
                kind = f"suffix {index[0]}"
            word = _variables(word)
        elif kind == "symbol":
            kind = _SYNONYMS.get(word, word)
        found.append(Token(kind, word, column, gap))
    return [*found, Token("end", "", len(source) + 1)]


def statements(found: list[Token]) -> list[list[Token]]:
    """The tokens of each statement, closed by `end`.

    A semicolon ends a statement. So does a comma or a line break that has an equals sign before it
    in the statement, and another after it in the next part.
    """
    *body, end = found
    kinds = [token.kind for token in body]
    if kinds[:1] + kinds[-1:] in (["{", "}"], ["[", "]"]) and not _top_level(body, "="):
        body = body[1:-1]
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in body:
        if depth == 0 and (token.gap == "\n" or token.kind in (";", ",")):
            parts.append([])
        parts[-1].append(token)
        depth += _DEPTHS.get(token.kind, 0)
    groups: list[list[Token]] = [[]]
    complete = continued = False
    for part in filter(None, parts):
        equation = _top_level(part, "=")
        if part[0].kind == ";" or (complete and equation):
            if continued and part[0].kind in ("+", "-"):
                raise Unreadable(part[0].column, "it is unclear where an equation ends. Add a ';'")
            groups.append([])
            complete = False
        continued = complete and not equation and part[-1].kind != ","
        complete |= equation
        groups[-1] += part
    closed = []
    for group, after in zip(groups, [*(group[0] for group in groups[1:]), end], strict=True):
        group = group[1:] if group and group[0].kind in (";", ",") else group
        group = group[:-1] if group and group[-1].kind in (".", ",") else group
        closed += [[*group, Token("end", "", after.column)]] if group else []
    return closed or [[end]]


_DEPTHS = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1)


def _top_level(part: list[Token], kind: str) -> bool:
    depth = 0
    for token in part:
        depth += _DEPTHS.get(token.kind, 0)
        if depth == 0 and token.kind == kind:
            return True
    return False
