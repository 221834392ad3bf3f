"""The whole class: texts, records, ranges, means, and what is refused."""

import time
from fractions import Fraction

import pytest
import sympy

import kscap
from equations.round_trips import assert_kept
from kscap import BadInput, Equation, Interval
from kscap.trusted.arithmetic.interval import PI
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.storage.node import Node
from kscap.trusted.storage.records import equation_record, read_equation

KS = "u_t = -u*u_x - u_xx - u_xxxx"
BRUSSELATOR = "u_t = 0.2*u_xx - (B + 1)*u + u^2*v + sin(x); v_t = 0.02*v_xx + B*u - u^2*v"
CROSS = "u_t = 2*u_xx + v_xx + (u*v)_x; v_t = u_xx + pi*v_xx - (u^2)_x"


def periodic(text, **options):
    return Equation.parse(text, boundary="periodic", **options)


MAKERS = {
    "ks": lambda: periodic(KS, length=22, means={"u": "sqrt(2)"}),
    "length": lambda: periodic(KS + " + sin(2*pi*x/L)", length="21:7*pi", symmetries="u(-x) = -u"),
    "length by name": lambda: periodic(KS, length="2*pi/a", parameters={"a": "0.3:0.4"}),
    "length unnamed": lambda: periodic(KS, length="pi*[7, 8]", means={"u": "0.1:0.11"}),
    "mean by name": lambda: periodic(KS, parameters={"m": "0:1"}, means={"u": "m"}),
    "brusselator": lambda: Equation.parse(
        BRUSSELATOR, "sine", {"B": "1.9:2"}, symmetries=["u(pi - x) = u"]
    ),
    "forced": lambda: Equation.parse("u_t = u_xx + 2u - (1 + 1.5 sin(2πt + 1))u^3", "sine"),
    "complex": lambda: periodic("u_t = e^{iπ/4}(u_xx + u^2)", length=1),
    "ranged turn": lambda: periodic("A_t = (1 + [1, 2]*i)*A_xx + A - (1 - i)*|A|^2*A"),
    "quotients": lambda: periodic(
        "(1 + a)*u_t = u_xx/sqrt(b) + cos(x - a)*u + [1, 2]*(u^3)_x",
        length="2*pi",
        parameters={"a": "1:2", "b": "1:3"},
    ),
    "odd length": lambda: periodic("u_t = u_xx + sin(2*pi*x/L)^2", length="1 + sqrt(2)"),
    "cross": lambda: periodic(CROSS.replace("2*u", "[2, 2.1]*u")).fix_means({"v": 1}),
    "taken as complex": lambda: periodic("u_t = u_xx + u^2; v_t = v_xx + u", complex_unknowns="u"),
    "real in the middle": lambda: periodic("u_t = u_xx + a*i*u", parameters={"a": "-1:0"}),
    "one name twice": lambda: periodic(
        "u_t = u_xx + nu*u - ν*u^3", parameters={"nu": "1:2", "ν": "1:2"}
    ),
    "named as a function": lambda: periodic(
        "u_t = u_xx + cos*u*e^(i x)", parameters={"cos": "1:2"}
    ),
    "greek": lambda: Equation.parse("ψ_t = ν ψ_xx + ν ψ", "cosine", {"ν": "1:2"}),
    "swap": lambda: periodic(
        "u_t = 2u_xx + v_xx + u*v; v_t = 2v_xx + u_xx + u*v", symmetries="u(-x) = v"
    ),
}


@pytest.mark.parametrize("name", MAKERS)
def test_records_and_pickles_keep_an_equation_and_its_parts(name):
    whole = MAKERS[name]()
    assert_kept(whole)
    assert not whole.released


def test_the_bases_are_boundaries_of_length_pi():
    text, growth = "u_t = u_xx + a*u - u^3", {"a": "3:4"}
    equation = Equation.parse(text, None, growth, boundary="dirichlet", length="pi")
    assert equation == kscap.chafee_infante("3:4")
    assert equation == equation.restricted("u(-x) = -u")
    assert equation_record(equation) == {"text": "u_t = u_xx + [3, 4]*u - u^3", "basis": "sine"}
    assert equation.released
    assert equation != Equation.parse(text, None, growth, boundary="dirichlet", length=3)


def test_sympy_gives_the_same_equation():
    x, t = sympy.symbols("x t")
    u = sympy.Function("u")(x, t)
    right = u.diff(x, 2) / sympy.sqrt(2) + sympy.I * sympy.cos(x + t) * u**2
    typed = periodic("u_t = u_xx/sqrt(2) + i*cos(x + t)*u^2")
    assert periodic(sympy.Eq(u.diff(t), right)) == typed


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("u_t = u_xx + u_x*v + u*v_x; v_t = v_xx", "u_t = u_xx + (u*v)_x; v_t = v_xx"),
        ("u_t = u_xx + u*u_x*sin(t)", "u_t = u_xx + 0.5*(u^2)_x*sin(t)"),
        ("i*u_t = (i - 1)*u_xx + |u|^2*u", "u_t = (1 + i)*u_xx - i*u^2*conj(u)"),
        ("u_t = u_xx + sin(x + pi/2)*u", "u_t = u_xx + u*cos(x)"),
        ("u_t = u_xx + sin(x/2)^2", "u_t = u_xx + 0.5 - 0.5*cos(x)"),
    ],
)
def test_canonical_text(text, canonical):
    assert periodic(text).text == canonical


def test_only_what_must_be_complex_is():
    text = "u_t = u_xx + i*u; v_t = v_xx + |u|^2; w_t = w_xx + u"
    assert periodic(text).space.is_complex == (True, False, True)


def test_one_parameter_stays_one():
    family = Equation.parse(BRUSSELATOR, "sine", {"B": "1:3"})
    assert family.parameter == ("B", 1, 3)
    assert family.parameter_at("1/2") == Fraction(5, 2)
    assert family.part(0, 0) == Equation.parse(BRUSSELATOR, "sine", {"B": 2})
    assert family.part(0, 1) == Equation.parse(BRUSSELATOR, "sine", {"B": "2:3"})
    assert for_every_choice(family) == "For every B in [1, 3] there is"
    moving = {(t.target, t.coefficient, t.slope) for t in family.enclosed.terms if any(t.slope)}
    assert moving == {(0, (-3, -3), (-1, -1)), (1, (2, 2), (1, 1))}


def test_a_range_keeps_its_name_on_request():
    text, values = "u_t = d*u_xx + (a - 1)*u", {"a": "2:3", "d": "1:9"}
    assert Equation.parse(text, "sine", values).text == "u_t = [1, 9]*u_xx + [1, 2]*u"
    named = Equation.parse(text, "sine", values, carry="a")
    assert named.parameter == named.part(-1, 1).parameter == ("a", 2, 3)
    assert Equation.parse(named.text, "sine").parameter == named.parameter


def test_released_ranges_are_formed_from_their_ends():
    equation = Equation.parse(
        "u_t = (1 - a)^2*u_xx + u/(1 + b)", "sine", {"a": "0.1:0.2", "b": "0:1"}
    )
    assert equation.text == "u_t = [0.64, 0.81]*u_xx + [0.5, 1]*u"


def test_a_nonlinear_range_is_carried_last():
    equation = Equation("sine", {2: 1}, {(0, 0, 0): "-3:-1"})
    assert equation.parameter == ("coefficient of u^3", -3, -1)
    assert equation.parameter_range is None
    assert equation.part(0, 0).text == "u_t = u_xx - 2*u^3"


@pytest.mark.parametrize(
    ("forcing", "period"),
    [
        ("sin(2πt)", "1"),
        ("cos(2t) + sin(3t)", "2*pi"),
        ("sin(t)^2", "pi"),
        ("cos(t) + cos(πt)", "None"),
    ],
)
def test_the_period_in_time(forcing, period):
    equation = periodic(f"u_t = u_xx + {forcing}")
    assert not equation.autonomous
    assert str(equation.period) == period


@pytest.mark.parametrize(
    ("terms", "conserves"),
    [
        ("u*u_x", True),
        ("(u^3 - u)_xx + sin(x)*cos(t)", True),
        ("u_x*cos(x) - u*sin(x)", True),
        ("u*u_xxx", True),
        ("u_x*cos(x)", False),
        ("u_x^2", False),
        ("u*u_xx + (1 + 1e-40)*u_x^2", False),
        ("cos(t)", False),
        ("[0, 1]*u", False),
    ],
)
def test_which_means_are_conserved(terms, conserves):
    assert periodic(f"u_t = -u_xxxx + {terms}").conserved == ("u",) * conserves


def test_a_state_fixes_the_conserved_means():
    free = periodic("u_t = u_xx + (u*v)_x; v_t = v_xx - v")
    fixed, modes = free.at_state("u = pi + cos(x); v = 2")
    assert (fixed.conserved, str(fixed.space.means)) == ((), "{'u': pi}")
    assert modes == Interval([2, 0.5, 0, 0, 0])
    assert fixed.free_means() == free
    assert fixed.space.convert(modes, free.space).contains(
        free.space.state("u = pi + cos(x); v = 2").modes
    )
    ranged, again = free.at_state(Interval(["0.1", 2, 0.5]))
    [mean] = ranged.ranges
    assert mean.lower < Fraction("0.1") < mean.upper < mean.lower + Fraction("1e-16")
    assert (again, ranged.parameter) == (modes, None)
    with pytest.raises(BadInput, match="mean of v cannot be fixed"):
        free.fix_means({"v": 0})
    with pytest.raises(BadInput, match="fixed at pi"):
        fixed.space.state("u = 3.141592653589793; v = 0")


def test_a_mean_that_is_mixed_with_another_stays_a_coordinate():
    assert periodic(CROSS).conserved == ("u", "v")
    assert periodic(CROSS + " - v").conserved == ()


def test_a_record_cannot_bring_bad_variables():
    record = equation_record(periodic("u_t = u_xx + 9*v_xx; v_t = 2*v_xx; w_t = -w_xxxx"))
    for rows, message in [
        ([], "not dissipative"),
        (["110", "110", "001"], "singular"),
        (["101", "010", "001"], "does not fit"),
        (["10", "01"], "does not fit"),
    ]:
        with pytest.raises(BadInput, match=message):
            read_equation(Node(record | {"variables": [list(row) for row in rows]}))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("u_t = u_xx + u_xxx", {}, "term u_xxx must have derivatives of lower order"),
        ("u_t = u_xx + sin(t)*u_xx", {}, r"u_xx\*sin\(t\) must have derivatives of lower"),
        ("u_t = i*u_xx", {}, r"i\*u_xx makes the equation not dissipative"),
        ("u_t = u_xx + 2*conj(u_xx)", {}, "not dissipative"),
        ("u_t = u_xx + v_xx; v_t = v_xx", {}, "diagonalisable"),
        ("u_t = u_xx + 2*v_xx; v_t = v_xx + 2*u_xx", {}, "eigenvalues of positive real part"),
        ("u_t = u_xx + v_xx; v_t = -v_xxxx", {}, "v_xx in u_t couples .* orders 2 and 4"),
        ("u_t = u_xx; v_t = u", {}, "such as v_xx"),
        ("u_t = u_xx; u_t = 2*u_xx", {}, "two equations"),
        ("u_t + v_t = u_xx; v_t = v_xx", {}, "just one unknown"),
        ("; ".join(f"u_{j}_t = u_{j}_xx" for j in range(9)), {}, "limit is 8"),
        ("u_t = u_xx + cos(x)", {"length": 6}, r"cos\(x\) must have a whole number of waves"),
        ("u_t = u_xx + cos(x)", {"length": "6:7"}, "whole number of waves"),
        ("u_t = u_xx + cos([1, 2]*t)", {}, "range in its frequency"),
        ("u_t = u_xx + exp(-t)", {}, "grows with x or t"),
        ("u_t = u_xx + t*u", {}, "'t' is not supported"),
        ("u_t = u_xx + |u|", {}, "even powers"),
        ("u_t = u_xx + u(x + 1)", {}, "only at x itself"),
        ("u_t = u_xx + psi_x; -lap(psi) = u^2", {}, "must be linear"),
        ("u_t = a*u_xx; a = b; b = a", {}, "through itself"),
        ("u_t = u_xx", {"length": "1,2"}, "in every direction"),
        ("u_t = u_xx", {"length": "0:1"}, "length must be a positive"),
        ("u_t = u_xx", {"length": "i"}, "length must be a positive"),
        ("u_t = a*u_xx", {"parameters": {"a": 1}, "carry": "a"}, "cannot be carried"),
        ("u_t = u_xx", {"means": {"u": "i"}}, "must be real"),
        ("u_t = u_xx", {"basis": "sine"}, "either a basis"),
    ],
)
def test_what_is_outside_the_class_is_named(text, options, message):
    with pytest.raises(BadInput, match=message):
        periodic(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("u_t = u_xx + v_xx; v_t = 2*v_xx + 1", {}, "conserved, but the highest derivatives"),
        ("u_t = u_xx + u", {}, "not a derivative in x"),
        ("u_t = u_xx", {"symmetries": "u(-x) = -u"}, "already makes it 0"),
        ("v_t = v_xx", {}, "not an unknown"),
    ],
)
def test_the_refusal_to_fix_a_mean_names_its_cause(text, options, cause):
    with pytest.raises(BadInput, match=cause):
        periodic(text, means={"u": 0}, **options)


def test_two_spellings_with_their_own_values_are_two_ranges():
    assert len(MAKERS["one name twice"]().ranges) == 2


def test_an_unknown_cannot_be_printed_as_the_imaginary_unit():
    assert periodic("i_t = i_xx + i^2").unknowns == ("i",)
    with pytest.raises(BadInput, match="another name"):
        periodic("i_t = i_xx + 2j*i")


def test_complex_data_solve_a_real_equation():
    text, start = "u_t = u_xx + u^2; v_t = v_xx + u", "u = i; v = 0"
    with pytest.raises(BadInput, match="complex_unknowns"):
        kscap.flow(periodic(text), start, "1/2")
    with pytest.raises(BadInput, match="'w' cannot be complex"):
        periodic(text, complex_unknowns="w")
    equation = periodic(text, complex_unknowns=["u"])
    assert equation.space.is_complex == (True, True)
    values = kscap.flow(equation, start, "1/2").values(0)  # u = i/(1 - it)
    assert values["Re u"].contains("-0.4") and values["Im u"].contains("0.8")
    assert values["Im u"].width < 1e-10


def test_a_parameter_named_l_means_the_same_in_a_state():
    space = periodic("u_t = u_xx/L^2", parameters={"L": 3}).space
    assert space.state("u = L", {"L": 3}).text == "u = 3"


@pytest.mark.parametrize(
    "terms",
    [
        "u" + " sin(x)" * 2500,
        "*".join(f"sin({k}*x + 1)" for k in range(1, 900)),
        "(sin(x) + cos(t) + sin(pi*t))^99",
        "+".join(f"sin({k})" for k in range(1, 250)) + "+1" * 8000 + "+u^9",
    ],
    ids=["one wave", "phases", "beats", "long sum"],
)
def test_the_limit_on_work_bounds_the_time(terms):
    start = time.process_time()
    with pytest.raises(BadInput):
        periodic(f"u_t = u_xx + {terms}")
    assert time.process_time() - start < 3


def test_a_wide_range_of_lengths_still_damps():
    family = periodic("u_t = -u_xxxx", length="10:20")
    value = kscap.flow(family, "cos(2*pi*x/L)", "1/100").values(0)["u"]
    for length in (10, 13, 20):
        assert value.contains((-((2 * PI / length) ** 4) / 100).exp())
    assert value.width < 0.01


def test_a_shift_in_time_is_not_taken_for_a_second_dimension():
    with pytest.raises(BadInput, match="the form is u"):
        periodic("u_t = u_xx", symmetries="u(x, t + 1) = u")


def test_eight_complex_unknowns_flow():
    names = "abcdfghk"
    equation = periodic("; ".join(f"{u}_t = (1 + i)*{u}_xx + i*{u}" for u in names))
    image = kscap.flow(equation, "; ".join(f"{u} = cos(x)" for u in names), "1/100")
    assert image.values(0)["Re k"].overlaps(Interval("-0.01").exp())
    assert image.values(0)["Re k"].width < 1e-12


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u_t = u_xx + exp(x)*u", "grows"),
        ("u_t = u_xx + sin(i)*u", "real argument"),
        ("u_t = u_xx + sin(u)", "with this argument"),
        ("u_t = u_xx - abs(u)^3", "even powers"),
        ("u_t = u_xx + 1/(1 + u)", "must not depend"),
        ("u_t = u_xx + u(-x)", "only at x itself"),
        ("u_t + v_t = u_xx; v_t = v_xx", "just one unknown"),
        ("u_t = u_xx; u_t = 2*u_xx", "two equations"),
        ("u_t = u_xx + [2, 1]*u", "backwards"),
    ],
)
def test_what_would_be_another_equation_if_it_passed(text, cause):
    with pytest.raises(BadInput, match=cause):
        Equation.parse(text, boundary="periodic")


@pytest.mark.parametrize("unit", ["1", "pi"])
def test_a_range_holds_the_outer_ends_of_its_ends(unit):
    equation = Equation.parse(f"u_t = u_xx + [[1, 2]*{unit}, [3, 4]*{unit}]*u", boundary="periodic")
    ((_, lower, upper),) = equation.ranges
    assert float(upper / lower) == pytest.approx(4)


def test_a_range_in_two_terms_stays_one():
    equation = Equation.parse("u_t = u_xx + [1, 2]*(u + v); v_t = v_xx", "sine")
    assert len(equation.ranges) == 1


def test_only_what_a_complex_unknown_reaches_becomes_complex():
    text = "u_t = u_xx + i*u; v_t = v_xx + u; w_t = w_xx + v; z_t = z_xx"
    assert Equation.parse(text, "sine").space.is_complex == (True, True, True, False)


def test_a_state_fixes_no_mean_outside_its_range():
    space = Equation.parse("u_t = u_xx", "cosine", means={"u": "[1, 2]"}).space
    assert space.state("1.5 + 2*cos(x)").modes[0].contains(1)
    for mean in "0.999", "2.001":
        with pytest.raises(BadInput, match="is fixed at"):
            space.state(f"{mean} + cos(x)")


def test_a_wave_in_x_breaks_translations():
    assert not Equation.parse("u_t = u_xx + cos(x)*u", boundary="periodic").translation_invariant


def test_an_equation_for_the_conjugate():
    typed = Equation.parse("conj(u_t) = conj(u_xx) + i*conj(u)", "sine")
    assert typed == Equation.parse("u_t = u_xx - i*u", "sine")
