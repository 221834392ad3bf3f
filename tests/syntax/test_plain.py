"""The plain notation: it agrees with the wider one, and is all that a certificate needs."""

import json
import random
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import sympy

from kscap import BadInput, Equation
from kscap.aids.notation import reading as wider
from kscap.trusted.syntax import tree
from kscap.trusted.syntax.reading import Statement, System, plain_expression, plain_system

SAMPLES = sorted((Path(__file__).parents[1] / "data" / "certificates").glob("v*/*.json"))
NAMES = ["u", "u", "v", "a", "a", "x", "x", "y", "t", "pi", "i", "2", "0.5", "10"]
ODD = ["nu", "ν", "au", "iu", "e", "u_1", "u1", "psi", "L", "Re", "d", "dx", "ut", "Pi", "k_tot"]
ODD += ["sin", "π", "u²", "1e-3", "2.", "j", "Delta", "varphi", "u_x1", "", "\n", "-", "٣"]


def expression(draw, depth=3):
    def inner():
        return expression(draw, depth - 1)

    forms = [
        lambda: draw.choice(ODD if draw.random() < 0.1 else NAMES),
        lambda: (
            f"{inner()}{draw.choice([' + ', ' - ', '*', '/', '*', '/', ' ', '^', '*-'])}{inner()}"
        ),
        lambda: f"{draw.choice(['', '', 'sin', 'exp', 'conj', 'u', 'u', 'a'])}({inner()})",
        lambda: f"{inner()}{draw.choice(['_x', '_yx', '_t', '^2', '^3', ' _x', '_xt'])}",
        lambda: f"{draw.choice(['[{}, {}]', 'u({} - x, y)', 'u(x, {})', '(-{})'])}".format(
            inner(), inner()
        ),
    ]
    return forms[draw.choice([0, 1, 1, 2, 3, 4]) if depth else 0]()


def system(draw):
    sides = [
        (
            draw.choice(["u_t", "u_t", "v_t", "a", "v_xx", "u", f"{draw.choice(ODD)}_t", "u(-x)"]),
            expression(draw, draw.randrange(4)),
        )
        for _ in range(draw.choice([1, 1, 2]))
    ]
    return "; ".join(f"{left} = {right}" for left, right in sides)


def columns(*nodes):
    return [node.column for node in tree.walk(*nodes)]


def test_a_plain_text_means_the_same_in_the_wider_notation():
    """Nor is anything plain that the wider notation refuses as ambiguous."""
    draw, expressions, systems = random.Random(1), 0, 0
    for _ in range(4000):
        names = draw.sample(["a", "a", "a", "nu", "ν", "e", "y", "i", "π", "dx", "L", "sin"], 2)
        parameters, unknowns = set(names), draw.choice([(), (), ("u", "v"), ("u", "y")])
        text, node, found = expression(draw), None, None
        with suppress(BadInput):
            node = plain_expression(text, parameters)
        if node is not None:
            other = wider.translated_expression(text, parameters)
            assert (node, columns(node)) == (other, columns(other)), (text, parameters)
            expressions += 1
        text = system(draw)
        with suppress(BadInput):
            found = plain_system(text, parameters, unknowns)
        if found is not None:
            other = wider.translated_system(text, parameters, unknowns)
            assert found == other, (text, parameters, unknowns)
            systems += 1
    assert min(expressions, systems) > 200


@pytest.mark.parametrize(
    "text",
    [
        "u_t = 2u",
        "u_t = u(1 - u)",
        "u_t = u^a",
        "u_t = u^2^3",
        "u_t = v_x",
        "u_t = u_t",
        "2*u_t = u",
        "au_t = au_xx",
        "u_t = u;",
        "u_t = (u",
        "u_t = " + "(" * 500 + "u" + ")" * 500,
    ],
)
def test_what_is_not_plain(text):
    with pytest.raises(BadInput):
        plain_system(text, ["a"], ())


def test_no_sample_certificate_needs_the_wider_notation_for_its_equation():
    script = (
        "import sys; from kscap.trusted.theorems.certificates import read_certificate\n"
        "for path in sys.argv[1:]:\n"
        "    for claim in read_certificate(path):\n"
        "        for one in claim.equation.symmetries():\n"
        "            assert claim.equation.symmetry(one.text) == one\n"
        "sys.exit('kscap.aids.notation' in sys.modules)"
    )
    paths = [path for path in SAMPLES if "proofs" in json.loads(path.read_text(encoding="utf-8"))]
    assert len(paths) > 10
    subprocess.run([sys.executable, "-c", script, *paths], check=True)


def test_a_wrong_translation_shows_in_the_equation(monkeypatch):
    wrong = plain_system("u_t = u_xx - u^3", (), ())
    monkeypatch.setattr(wider, "translated_system", lambda *_: wrong)
    assert Equation.parse("ut = uxx + u", "sine").text == "u_t = u_xx - u^3"


@pytest.mark.parametrize("name", ["u + v", "u_x", "2", "x", "u²"])
def test_a_translation_cannot_bring_a_name_that_reads_as_something_else(name, monkeypatch):
    left, right = (tree.Derivative(tree.Name(name), variables) for variables in ("t", "xx"))
    wrong = System((name,), (Statement(left, right, True),))
    monkeypatch.setattr(wider, "translated_system", lambda *_: wrong)
    with pytest.raises(BadInput, match="would be misread"):
        Equation.parse("ut = uxx", "sine")


@pytest.mark.parametrize("name", ["u_x", "2*u", "a-1"])
def test_a_range_from_sympy_cannot_have_such_a_name(name):
    x, t, a = sympy.Symbol("x"), sympy.Symbol("t"), sympy.Symbol(name)
    u = sympy.Function("u")(x, t)
    source = sympy.Eq(u.diff(t), u.diff(x, 2) + a * u - a * u**3)
    with pytest.raises(BadInput, match="would be misread"):
        Equation.parse(source, "sine", {name: "1:2"})
