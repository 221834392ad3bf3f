"""Reads a system of equations, or one expression, from text or from sympy.

A text is parsed twice. The first time, every strange word is taken for a function, to see which of
them are differentiated. These are the unknowns, and with them all words can be split into names.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import pairwise

from kscap.aids.notation import symbolic
from kscap.aids.notation.parser import Parser
from kscap.aids.notation.tokens import Token, Unreadable, statements, tokens, two_readings
from kscap.aids.notation.vocabulary import Vocabulary, is_letter, stem
from kscap.errors import BadInput
from kscap.trusted.syntax.names import GREEK, canonical
from kscap.trusted.syntax.reading import Statement, System
from kscap.trusted.syntax.tree import Constant, Derivative, Name, Node, children, variables_of, walk


def translated_system(
    source: object,
    parameters: Collection[str] = (),
    unknowns: Collection[str] = (),
    role: str = "the equation",
) -> System:
    """The statements of a text, of a sympy equation, or of a list of texts or of equations."""
    items = list(source) if isinstance(source, list | tuple) else [source]
    words = Vocabulary(parameters)
    for name in unknowns:
        words.declare("unknown", name)
    if all(isinstance(item, str) for item in items):
        text = "; ".join(map(str, items))
        with _located(text, role):
            found = _text_statements(text, words, bool(unknowns))
    else:
        found = [_statement(*sides) for sides in symbolic.equations(items, words)]
    evolving = [name.name for name, _ in _differentiated(found, True)]
    names = [name for name in evolving if words.kind(name) == "unknown"]
    return System(tuple(dict.fromkeys([*unknowns, *names])), tuple(found))


def translated_expression(
    source: object, parameters: Collection[str] = (), role: str = "the expression"
) -> Node:
    """One expression without unknowns. `role` is how an error refers to it."""
    words = Vocabulary(parameters)
    if not isinstance(source, str):
        return symbolic.expression(source, words, role)
    with _located(source, role):
        parser, found = Parser(role), _resolved(tokens(source, parameters), words)
        [node] = parser.sides(found, 1)
        _check_exponents(found, words, parser)
        return node


@contextmanager
def _located(text: str, role: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        column, message = error.args
        if re.search(r"[\a\b\f\v]|\t(au|heta|frac|imes)|\r(ho|ight)|\n(u |abla)", text):
            message += '. In Python, LaTeX needs a raw string, as in r"\\nu"'
        raise BadInput(f"at column {column} of {role}: {message}") from None


def _statement(left: Node, right: Node) -> Statement:
    rates = (isinstance(node, Derivative) and "t" in node.variables for node in walk(left, right))
    return Statement(left, right, any(rates))


def _text_statements(text: str, words: Vocabulary, given: bool) -> list[Statement]:
    groups = statements(tokens(text, words.parameters))
    _discover(groups, words, given)
    if "==" in text:  # as Mathematica has it
        words.meanings.setdefault("I", ("constant", "i"))
    parser, found = Parser("the equation"), []
    for group in groups:
        found.append(_statement(*parser.sides(_resolved(group, words), 2)))
        if parser.prime and not found[-1].evolves:
            raise two_readings(parser.prime, "_t for a derivative in time", "_x for one in space")
    _check_exponents([token for group in groups for token in group], words, parser)
    return found


def _check_exponents(found: list[Token], words: Vocabulary, parser: Parser) -> None:
    """2e-3 may be 2*e - 3, unless e is no name, or a parameter where all products have signs."""
    harmless = ("",) if parser.implicit else ("", "parameter")
    for token in found:
        match = token.kind == "number" and re.fullmatch("(.*)([eE])([-+])(.*)", token.text)
        if match and words.kind(match[2]) not in harmless:
            ways = (match.expand(way) for way in (r"\1*10^\3\4", r"\1*\2 \3 \4"))
            raise two_readings(token.column, *ways)


def _differentiated(found: list[Statement], in_time: bool) -> Iterator[tuple[Name, bool]]:
    """The names under a derivative in time, or in space, and whether each is alone there."""
    for node in walk(*(side for statement in found for side in statement[:2])):
        if (variables := variables_of(node)) is None or ("t" in variables) != in_time:
            continue
        [operand] = children(node)
        if isinstance(operand, Constant) and operand.name == "i":  # as in s, i and r
            operand = Name("i", column=operand.column)
        yield from ((part, part is operand) for part in walk(operand) if isinstance(part, Name))


def _discover(groups: list[list[Token]], words: Vocabulary, given: bool) -> None:
    """Declares the unknowns, the auxiliary functions, and the names that a statement defines."""
    for first, *rest in groups:  # a value hides a built-in name, as in Re = 100
        valued = [token.kind for token in rest[:2]] in (["=", "number"], ["=", "["])
        hides = words.kind(first.text) in ("function", "laplacian", "") and not given
        if valued and hides and first.kind == "word" and words.readings(first.text):
            words.declare("defined", canonical(first.text))
    parser = Parser("the equation")
    drafts = [_statement(*parser.sides(_resolved(group, words, True), 2)) for group in groups]
    names = [n for n in walk(*(s for d in drafts for s in d[:2])) if isinstance(n, Name)]
    seen = {name.name for name in names}
    rates = [] if given else list(_differentiated(drafts, True))
    ending = "" if rates else "t"
    if not given and not rates:  # as in ut = uxx
        ends = [Name(n.name[:-1], column=n.column) for n in names if n.name[1:].endswith("t")]
        rates = [(end, False) for end in ends if not words.readings(end.name + "t")]
        seen |= {name.rstrip("xy") for name in seen}
    timed = {name.name + ending for name, _ in rates}
    steady = [draft for draft in drafts if not draft.evolves]
    for left, _, _ in steady:
        if isinstance(left, Name) and left.name not in timed and not words.kind(left.name):
            words.declare("defined", left.name)
    for name, alone in rates:
        if alone and words.kind(name.name) == "parameter":
            raise Unreadable(name.column, f"{name.name!r:.40} has a value and a derivative in time")
        if not words.readings(name.name) or (alone and name.name in ("i", "y")):
            words.declare("unknown", _last_name(name, words, seen))
    for name, alone in _differentiated(steady, False):
        if alone and not words.readings(name.name):
            words.declare("unknown", _last_name(name, words, seen))


def _last_name(word: Name, words: Vocabulary, seen: set[str]) -> str:
    """The name of the function in a word that may begin with constants, as iu does."""
    text = word.name
    for cut in range(1, min(len(text), 40)) if stem(text) not in GREEK else ():
        head, rest = text[:cut], canonical(text[cut:])
        readings = words.readings(head)
        if readings and all(
            kind in ("parameter", "defined", "constant") for kind, _ in readings[0]
        ):
            if rest in seen or (is_letter(rest) and not text[cut - 1 : cut + 1].isascii()):
                return rest
            if is_letter(rest):
                raise two_readings(word.column, f"{head}*{rest}", f"another name than {text}")
    return text


def _resolved(group: list[Token], words: Vocabulary, draft: bool = False) -> list[Token]:
    """The tokens, with each word replaced by the names that it consists of."""
    found: list[Token] = []
    for token, after in pairwise(group):
        kind, text, column, gap = token
        if kind.startswith("suffix "):  # u_{2x} may be (u_2)_x
            name = found[-1].text if found else ""
            if words.kind(indexed := f"{name}_{kind.split()[1]}"):
                raise two_readings(column, f"{name}_{text}", f"({indexed})_x")
            token = token._replace(kind="suffix")
        if kind != "word":
            found.append(token)
            continue
        readings = words.readings(text, after.kind == "^" and not draft)
        if not words.kind(text):
            if (text, after.kind) in (("diff", "("), ("Derivative", "("), ("D", "[")):
                readings = [(("diff", text),)]
            elif text == "j" and not gap and after.kind != "^" and found[-1:]:
                readings = [(("constant", "i"),)] if found[-1].kind == "number" else []
        if draft and not readings:
            readings = [(("unknown", canonical(text)),)]
        if not readings and after.kind in ("(", "[") and not is_letter(text) and len(text) > 2:
            readings = [(("function", text),)]
        if not readings:
            raise Unreadable(
                column,
                f"{text!r:.40} has no value. Give it as a parameter, or write a product with * "
                "and a derivative as u_xx",
            )
        if readings[1:] and not draft:
            ways = (" ".join(f"_{t}" if k == "suffix" else t for k, t in way) for way in readings)
            raise two_readings(column, *(way.replace(" _", "_").replace(" ", "*") for way in ways))
        for index, meaning in enumerate(readings[0]):
            found.append(Token(*meaning, column, "" if index else gap))
    return [*found, group[-1]]
