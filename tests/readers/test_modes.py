"""Files of modes: every accepted form gives the clean result, and the rest name the cause."""

import io
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kscap import BadInput, Interval

CLEAN = Interval(["-0.625", "0.0015", "0", "0.1"])

FORMS = {
    "column": "-0.625\n0.0015\n0\n0.1\n",
    "row": "-0.625 0.0015 0 0.1",
    "commas": "-0.625,0.0015,0,0.1\n",
    "commas and spaces": "-0.625, 0.0015, 0, 0.1,\n",
    "semicolons": "-0.625;0.0015;0;0.1;;\n",
    "tabs": "-0.625\t0.0015\t0\t0.1\n",
    "quoted": '"-0.625","0.0015","0","0.1"\n',
    "hard spaces": "\u00a0-0.625\u00a00.0015 0\u202f0.1",
    "fractions": "-5/8\n3/2000\n0\n1/10",
    "Unicode minus": "−0.625\n1.5e−3\n0\n+.1",
    "pairs": "1 -0.625\n2 0.0015\n4 0.1\n",
    "unordered pairs": "4,0.1\n1,-0.625\n2,0.0015\n",
    "numpy pairs": "1.000e+00 -6.25e-01\n2.000e+00 1.5e-03\n4.000e+00 1e-01\n",
    "header": "k;a_k\n1;-0.625\n2;0.0015\n4;0.1\n",
    "named row": "a_1,a_2,a_3,a_4\n-0.625,0.0015,0,0.1\n",
    "title": "Orbit at nu = 0.127, run 3\n\nvalue\n-0.625\n0.0015\n0\n0.1\n",
    "spreadsheet": "sep=;\n;;\n;k;a;\n;1;-0.625;\n;;;\n;2;1.5E-03;\n;4;0.1;\n",
    "comments": "# 1 2\n% 3\n! 4\n// 5\n-0.625 # 6\n0.0015 % a 7\n\n0 ! 8\n0.1 // 9\n",
    "block comments": "%{\n1\n%}\n(* 2\n3 *)\n-0.625 (* 4 *) 0.0015 0 0.1",
    "Fortran": "  -0.6250D+00  1.5d-3  0.0000Q+00  1.E-1\n",
    "Fortran array": "a = (/-0.625D0, 1.5D-3, 0, 0.1/)",
    "Mathematica": "{-0.625`, 1.5`16.*^-3,\n 0, 1*10^-1}",
    "Mathematica pairs": "{{1, -0.625}, {2, 1.5*^-3}, {4, 1/10}}",
    "MATLAB display": "ans =\n\n   -0.6250    0.0015         0    0.1000\n\n",
    "MATLAB column": "a = [-0.625; 0.0015; 0; 0.1];",
    "MATLAB row": "a = [-0.625 0.0015 0 0.1]';",
    "MATLAB pairs": "[1 -0.625; 2 0.0015\n 4 0.1]",
    "MATLAB pairs by line": "a = [\n1 -0.625\n2 0.0015\n4 0.1\n];",
    "numpy print": "[-0.625   0.0015\n  0.      0.1   ]",
    "numpy repr": "array([-0.625 ,  0.0015,\n  0.    ,  0.1   ], dtype=float64)",
    "numpy scalars": "[np.float64(-0.625), np.float64(0.0015), 0, np.float64(0.1)]",
    "numpy column": "[[-0.625]\n [0.0015]\n [0.]\n [0.1]]",
    "JSON": json.dumps([-0.625, 0.0015, 0, "1/10"], indent=1),
    "JSON pairs": "[[1,-0.625],[2,0.0015],[4,0.1]]",
    "JSON modes": '{"note": "run #3", "modes": [-0.625, 0.0015, 0, 0.1]}',
    "JSON with comments": '// exported\n{"modes": [-0.625, 0.0015,\n # small\n 0, 0.1]}',
    "JSON by k": '{"1": -0.625, "4": 0.1, "2": 15e-4}',
}

REFUSED = [
    ("", "no modes"),
    ("[]", "no modes"),
    ("k,value", "no modes; line 1, 'k,value', reads as a title"),
    ("about 0.5\n0.25", "line 1: 'about' is not a number"),
    ("k,value\n1,\n2,", "line 2: '1' starts no `k value` pair"),
    ("k\n1\n2", "starts no `k value` pair"),
    ('0.5\n""\n0.25', "line 2: a value is missing"),
    ("0,5", "line 1: '0,5' could have a decimal comma"),
    ("-0,625,0,1", "decimal comma"),
    ("1,5\n2,25", "decimal comma"),
    ("0,5 0,25", "decimal comma"),
    ("0.5;0,25", "'0,25'.*decimal comma"),
    ("0.5, 0,25", "decimal comma"),
    ('"0,5","0.25"', "decimal comma"),
    ("[0,5 0,25]", "decimal comma"),
    ("0.5\n0,25", "line 2 has 2 values"),
    ("1 0.5", "could be the k of a pair"),
    ("[[1, 0.5]]", "could be the k of a pair"),
    ("3\n0.1\n0.2\n0.3", "could count the modes"),
    ("0 0\n1 0.5", "line 1: '0' is no wavenumber of the sine basis"),
    ("1 0.5\n1 0.25", "line 2: '1' repeats"),
    ("0.1 0.2\n0.3 0.4", "'0.1' is no wavenumber"),
    ("1 0.1 0\n2 0.2 0", "table of 2 × 3"),
    ("[1 0.1 0\n2 0.2 0]", "table of 2 × 3"),
    ("a_0,a_1,a_2\n0.1,0.2,0.3", "header has a_0 where a_1 is due"),
    ("0.1,,0.3", "a value is missing"),
    (",0.2,0.3", "a value is missing"),
    ("[0.1,,0.3]", "a value is missing"),
    ("nan\n0.5", "line 1: 'nan' is not a number"),
    ("-Inf\n0.5", "line 1: '-Inf' is not a number"),
    ("O.5\n0.5", "line 1: 'O.5' is not a number"),
    ("Pi/4\n0.5", "line 1: 'Pi/4' is not a number"),
    ("a_1 = 0.25\n0.5", "line 1: 'a_1' is not a number"),
    ("0.5\n#DIV/0!\n0.1", "line 2.*spreadsheet's error"),
    ("0.5\n#N/A\n0.1", "line 2.*spreadsheet's error"),
    ("0.5\nend\n0.1", "line 2: 'end' is not a number"),
    ("50%\n0.1", "'50%' is not a number"),
    ("50 %\n0.1 %", "'%' is not a number"),
    ("1.0e-03 *\n\n0.5 0.25", "common scale factor"),
    ("[0.1 0.2 ... 0.9]", "abbreviated"),
    ("0.5+0.25j", "Modes are real"),
    ("1_000", "not a number"),
    ("１", "not a number"),
    ("1/0", "divides by zero"),
    ("[0.1, 0.2", "never closed"),
    ("0.1 (* 0.2", "never closed"),
    ("[0.1, 0.2] * 2", "follows the end of the list"),
    ("[0.1, [0.2]]", "among lists"),
    ("[" * 100_000, "nested"),
    ('{"a":' * 100_000, "nested"),
    ('{"modes": [0.1, null]}', "entry 2: expected a number"),
    ('{"modes": [NaN]}', "'NaN' is not a number"),
    ('{"modes": [0.1], "tail": 1}', "tail"),
    ('{"1": 0.1, "1": 0.2}', "twice"),
    ('{"a": [0.1], "b": [0.2]}', "must be a list"),
    ('{"modes": [0.1],}', "comma"),
    ('{"modes": [0.1', "invalid JSON"),
    ("1e31", "larger than the limit"),
    ("1e-999999999", "exponent beyond"),
    ("1" * 5_000, "longer than"),
    ("0.1\n" * 513, "limit is 512 modes"),
    ("0.1 " * 200_000, "limit is 512 modes"),
    ("1 0.1\n1e20 0.1", "past the limit of 512 modes"),
    (" " * 1_000_001, "larger than the limit"),
]


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(read, form):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
        for end in ("\n", "\r\n", "\r"):
            assert read(FORMS[form].replace("\n", end).encode(encoding)) == CLEAN


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[text[:20] for text, _ in REFUSED])
def test_a_doubtful_file_is_refused_with_the_cause(read, text, message):
    with pytest.raises(BadInput, match=f"modes.txt: .*(?:{message})"):
        read(text)


@pytest.mark.parametrize(
    ("text", "modes"),
    [
        ("k value\n2 0.5", [0, 0.5]),
        ("k,value\n2,5", [0, 5]),
        ("a1 a2\n2 0.5", [2, 0.5]),
        ("2.0 0.5", [2, 0.5]),
        ("[2, 0.5]", [2, 0.5]),
        ("0 0.5", [0, 0.5]),
        ("1, 5, 2", [1, 5, 2]),
        ("3.0\n0.5\n0.5\n0.5", [3, 0.5, 0.5, 0.5]),
        ("0.25-100", ["0.25e-100"]),
    ],
)
def test_the_advised_spellings_are_read(read, text, modes):
    assert read(text) == Interval(modes)


def test_the_cosine_basis_counts_from_zero(read):
    assert read("0 2\n2 0.5", 0) == read("2\n0\n0.5", 0) == Interval([2, 0, 0.5])
    assert read("1 2\n2 0.5", 0) == Interval([0, 2, 0.5])
    with pytest.raises(BadInput, match="could be the k of a pair"):
        read("0 0.5", 0)


def test_a_legacy_code_page_may_spell_a_title_but_no_number(read):
    assert read("Données à t = 2\n0.5".encode("cp1252")) == Interval([0.5])
    with pytest.raises(BadInput, match="line 1"):
        read("–0.5\n0.25".encode("cp1252"))


@given(st.lists(st.decimals(-1000, 1000, places=25), min_size=1, max_size=5))
def test_decimals_are_enclosed_by_adjacent_doubles(read, values):
    for value, mode in zip(values, read("\n".join(map(str, values))), strict=True):
        assert Fraction(mode.lower) <= Fraction(value) <= Fraction(mode.upper)
        assert mode.upper <= np.nextafter(mode.lower, np.inf)


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "f2", np.longdouble])
def test_npy_floats_stand_for_their_binary_values(read, dtype):
    values = np.array([0.1, 0, -3], dtype)
    expected = Interval([float(value) for value in values])
    pairs = np.array([[1, values[0]], [3, values[2]]], dtype)
    for array in (values, values[None], values[:, None], pairs, np.asfortranarray(pairs)):
        assert read(npy(array)) == expected


def test_npy_integers_are_not_rounded_to_nearest(read):
    mode = read(npy(np.array([2**53 + 1])))[0]
    assert (mode.lower, mode.upper) == (2**53, 2**53 + 2)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (npy(np.array([Fraction(1)], object)), "holds object"),
        (npy(np.array([1j])), "holds complex"),
        (npy(np.array([0, np.nan])), "entry 2 is NaN"),
        (npy(np.zeros((2, 2, 2))), "shape"),
        (npy(np.zeros(0)), "shape"),
        (npy(np.zeros(3))[:-1], "does not match its header"),
        (npy(np.zeros(3)) * 2, "does not match its header"),
        (npy(np.zeros(3))[:30], "header is damaged"),
        (npy(np.zeros(3)).replace(b"(3,), }" + b" " * 12, b"(3000000000000,), }"), "too many"),
    ],
    ids=range(9),
)
def test_a_bad_npy_file_is_refused(read, data, message):
    with pytest.raises(BadInput, match=message):
        read(data)
