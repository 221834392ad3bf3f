"""The command line on rectangles."""

from pathlib import Path

import pytest

from kscap import Interval

HEAT = "flow --equation 'u_t = lap(u)' --boundary neumann --time 1/4"


def test_values_at_points_of_a_rectangle(run):
    Path("modes.csv").write_text("kx,ky,a\n1,1,0.25\n")
    for state in "modes.csv", "cos(x)*cos(pi*y/Ly)":
        found = run(
            HEAT, "--length=pi,pi/2", "--initial", state, "--at=0,0", "--at=Lx/3,Ly", "--json"
        )
        first, second = (Interval(*row["u"]) for row in found.json["values"])
        decay = Interval("-1.25").exp()
        assert first.overlaps(decay) and second.overlaps(-decay / 2) and second.width < 1e-12
        assert found.json["equation"]["length"] == "pi, 0.5*pi"
        assert found.json["space"]["wavevectors"][:4] == [[0, 0], [1, 0], [0, 1], [1, 1]]


def test_a_symmetric_equilibrium_and_its_certificate(run):
    line = (
        "prove equilibrium --equation 'u_t = lap(u) + 3*u - u^3 - v; -lap(v) = u' "
        "--boundary dirichlet --length pi,pi --guess 'sin(x)*sin(y)' --output proof.json "
        "--symmetry 'u(L - y, x) = u'"
    )
    points = "--at L/3,L/4 --at 3*L/4,L/3 --json"
    proved, verified = run(f"{line} {points}").json, run(f"verify proof.json {points}")
    one, turned = (Interval(*row["u"]) for row in proved["values"])
    assert one.overlaps(turned) and one.lower > 0.5 and one.width < 1e-8
    assert proved["unstable_directions"] == 0
    assert "(0, pi) × (0, pi)" in proved["statement"] and "u(pi - y, x) = u" in proved["statement"]
    assert (verified.status, verified.err) == (0, "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--length 1,2 --at 1", "two coordinates"),
        ("--length 1,2 --at 1,i", "one real point"),
        ("--length 1 --at 1,1", "one coordinate"),
        ("--length 1,2 --symmetry 'u(y, x) = u'", "needs a square"),
        ("--length 1,Lx --set Lx=2 --at Lx,0", "Lx could be the length or the parameter"),
        ("--length 1 --modes 513", "limit is 512"),
    ],
)
def test_bad_input(run, options, message):
    ending = run(f"{HEAT} --initial 1 {options}")
    assert ending.status == 2 and message in ending.err
