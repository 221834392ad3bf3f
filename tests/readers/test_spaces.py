"""Files of modes for systems, periodic domains, symmetries and fixed means."""

import numpy as np
import pytest

import kscap
from kscap import BadInput, Equation

PAIR = "u_t = u_xx - v; v_t = v_xx + u"
SPACES = {
    "pair": Equation.parse(PAIR, boundary="dirichlet").space,
    "periodic pair": Equation.parse(PAIR, boundary="periodic").space,
    "periodic": Equation.parse("u_t = u_xx", boundary="periodic").space,
    "complex": Equation.parse("u_t = (1+i)*u_xx", boundary="neumann").space,
    "periodic complex": Equation.parse("u_t = (1+i)*u_xx", boundary="periodic").space,
    "long": Equation.parse("u_t = u_xx", boundary="neumann", length="2*pi").space,
    "odd k": Equation.parse("u_t = u_xx", "sine", symmetries="u(pi - x) = u").space,
    "mean": Equation.parse("u_t = u_xx", "cosine", means={"u": "0.3"}).space,
    "coupled": Equation.parse("u_t = u_xx + v_xx; v_t = 3*v_xx", "sine").space,
    "a and b": Equation.parse("a_t = a_xx - b; b_t = b_xx + a", boundary="periodic").space,
    "square": Equation.parse("u_t = u_xx + u_yy", boundary="neumann").space,
    "plane pair": Equation.parse("u_t = u_xx + u_yy; v_t = lap(v)", boundary="dirichlet").space,
    "torus": Equation.parse("u_t = u_xx + u_yy", boundary="periodic").space,
    "turned": Equation.parse(
        "u_t = u_xx + u_yy", boundary="neumann", symmetries="u(y, x) = u"
    ).space,
}


@pytest.fixture
def read(tmp_path):
    def read(space, text):
        (tmp_path / "modes.txt").write_text(text, encoding="utf-8")
        return kscap.read_modes(tmp_path / "modes.txt", space=SPACES[space])

    return read


@pytest.mark.parametrize(
    ("space", "text", "state"),
    [
        ("pair", "0.5\n0\n0\n1", "u = -sin(x); v = -2 sin(2x)"),
        ("pair", "0.5 1", "u = -sin(x); v = -2 sin(x)"),
        ("pair", ",0\n0,0.5\n1,0\n2,0\n3,1.0", "u = -sin(x); v = -2 sin(2x)"),
        ("pair", "k,u,v\n2,0,1\n1,0.5,0", "u = -sin(x); v = -2 sin(2x)"),
        ("pair", "a_k(v);note;K;a_k(u)\n1;x;2;0\n0;y;1;0,5", "u = -sin(x); v = -2 sin(2x)"),
        ("pair", "k,u,v\n-,mol,mol\n1,0.5,0", "u = -sin(x); v = 0"),
        ("pair", "# k U V\n1 0.5 0", "u = -sin(x); v = 0"),
        ("periodic", "k a b\n0 0.5 0\n2 1 0.25", "0.5 + 2 cos(2x) - 0.5 sin(2x)"),
        ("periodic", "k,imag,real\n0,,0.5\n2,0.25,1", "0.5 + 2 cos(2x) - 0.5 sin(2x)"),
        ("periodic", "[0.5, 1, 0.25]", "0.5 + 2 cos(x) - 0.5 sin(x)"),
        ("periodic pair", "k,Re u,Im u,v_re,v_im\n1,1,0,0,1", "u = 2 cos(x); v = -2 sin(x)"),
        ("complex", "k,Re u,Im u\n0,1,2\n1,0,0.5", "1 + 2i + i cos(x)"),
        ("periodic complex", "k,a(Re u),b(Re u),a(Im u),b(Im u)\n1,0.5,0,0,-0.5", "exp(i x)"),
        ("long", "k value\n0 1\n3 0.5", "1 + cos(3x/2)"),
        ("odd k", "1 0.5\n2 0\n5 1", "-sin(x) - 2 sin(5x)"),
        ("odd k", "0.5\n1.0", "-sin(x) - 2 sin(3x)"),
        ("mean", "0 0.3\n1 0.5", "0.3 + cos(x)"),
        ("mean", "1 0.5\n2 0", "0.3 + cos(x)"),
        ("coupled", "k,u,v\n1,0.5,1", "u = -sin(x); v = -2 sin(x)"),
        ("a and b", "k,a(a),b(a),a(b),b(b)\n1,0,1,2,0", "a = -2 sin(x); b = 4 cos(x)"),
    ],
)
def test_a_file_gives_the_function(read, space, text, state):
    modes, expected = read(space, text), SPACES[space].state(state).modes
    assert np.abs(expected.midpoint).max() > 0.1
    assert max(SPACES[space].distance(modes, None, state).values()) < 1e-14


@pytest.mark.parametrize(
    ("space", "text", "message"),
    [
        ("pair", "1 0.5\n2 0.25", r"header `k, a\(u\), a\(v\)`"),
        ("pair", "1 0.5 0\n2 0.25 0", "does not say which"),
        ("pair", "k,u\n1,0.5", r"no column for a\(v\)"),
        ("pair", "k,u,a(u),v\n1,0.5,1,1", r"more than one column for a\(u\)"),
        ("pair", "u,v\n0.5,1\n0.25,1", "no wavenumbers"),
        ("pair", "u\n0.5\n0.25", "no wavenumbers"),
        ("pair", "k,u,v\n0,0,0", "starts at k = 1"),
        ("pair", "k,u,v\n1,1,1\n1,2,2", "repeats"),
        ("pair", "k,u,v\n1,1,\n2,1,1", "line 2: a value is missing"),
        ("pair", "k,u,v\n300,1,1", "more than 512 modes"),
        ("pair", "k,u,v\n1,1e31,1", "larger than the limit"),
        ("periodic", "k,a,b\n0,1,1", "b_0 must be 0"),
        ("periodic", "k,a,b\n-1,1,1", "no wavenumber"),
        ("periodic", "b1,b2\n0.5,0.25", "no wavenumbers"),
        ("periodic", '{"1": 0.5}', "does not say which"),
        ("periodic complex", "k,re,im\n1,1,0", r"no column for a\(Re u\)"),
        ("odd k", "1 0.5\n2 0.1", "wavenumber 2 is outside the space"),
        ("mean", "0 0.5\n1 0.1", "fixed at 0.3"),
    ],
)
def test_a_file_with_no_single_reading_is_refused(read, space, text, message):
    with pytest.raises(BadInput, match=f"modes.txt: .*{message}"):
        read(space, text)


@pytest.mark.parametrize(
    ("space", "text", "state"),
    [
        ("square", "kx,ky,a\n0,0,1\n2,1,0.25", "1 + cos(2x)*cos(y)"),
        ("square", "# value k_y k_x\n0.5 3 0", "cos(3y)"),
        ("square", "1\n0\n0.5", "1 + cos(y)"),
        ("plane pair", "kx,ky,v,u\n1,2,0.25,0", "u = 0; v = sin(x)*sin(2y)"),
        ("torus", "kx,ky,cc,sc,cs,ss\n0,1,0,,0.5,\n1,2,0,0.25,0,0", "-sin(y) - sin(x)*cos(2y)"),
        ("turned", "kx,ky,a\n0,1,0.5\n1,0,0.5", "cos(x) + cos(y)"),
    ],
)
def test_the_modes_of_a_rectangle(read, space, text, state):
    assert read(space, text) == SPACES[space].state(state).modes


@pytest.mark.parametrize(
    ("space", "text", "message"),
    [
        ("square", "1 0.5\n2 0.25", "`kx, ky, a`"),
        ("square", "k,a\n1,0.5", "`kx, ky, a`"),
        ("square", "1 0 0.5\n2 1 0.25", "`kx, ky, a`"),
        ("square", "kx,ky,a\n1,-1,0.5", "no wavenumber"),
        ("square", "kx,ky,a\n1,1,0.5\n1,1,0.5", "repeats"),
        ("square", "kx,ky,a\n99,99,0.5", "more than 4096 modes"),
        ("square", "0.5\n" * 4097, "limit is 4096 modes"),
        ("plane pair", "kx,ky,u,v\n1,0,1,1", "starts at k = 1"),
        ("torus", "kx,ky,cc,sc,cs,ss\n1,0,0,0,1,0", "cs_1,0 must be 0"),
        ("torus", "kx,ky,cc,sc,cs\n1,1,0,0,1", "no column for ss"),
        ("turned", "kx,ky,a\n1,0,0.5", r"wavevector \(0, 1\) is outside"),
        ("periodic", "kx,ky,a,b\n1,1,0,1", "no wavenumbers beside it"),
    ],
    ids=lambda value: value[:30],
)
def test_what_a_rectangle_refuses(read, space, text, message):
    with pytest.raises(BadInput, match=message):
        read(space, text)


def test_a_rectangle_takes_a_long_list(read):
    assert len(read("square", "0.5\n" * 4096)) == 4096


def test_a_table_of_a_rectangle_is_not_read_on_an_interval(read):
    with pytest.raises(BadInput, match="rectangle"):
        read("long", "kx,ky,a\n0,0,1\n2,1,0.25")
