"""The options that pose a problem, and those that ask about functions."""

import re
from pathlib import Path

import pytest
from mpmath import mp

HEAT = "flow --equation u_t=u_xx --time 1"
TURNING = "flow --equation 'u_t = u_xx - w*v; v_t = v_xx + w*u' --set w=pi/3"
CUBIC = "prove equilibrium --equation 'u_t = u_xx + a*u - u^3' --set a=5"
SAMPLES = Path(__file__).parents[1] / "data" / "certificates" / "v1"


@pytest.fixture(autouse=True)
def digits():
    with mp.workdps(40):
        yield


def encloses(interval, value, width=1e-12):
    return interval[0] <= value <= interval[1] and interval[1] - interval[0] <= width


@pytest.mark.parametrize(
    ("boundary", "wave", "k"),
    [("dirichlet", "sin", 1), ("neumann", "cos", 1), ("periodic", "sin", 2)],
)
def test_values_of_a_system_on_any_length(run, boundary, wave, k):
    state = f"u = {wave}({k}*pi*x/L); v = 0"
    line = f"{TURNING} --boundary {boundary} --length 7 --time 1/2 --at 1 --at=-L/3 --json"
    result = run(line, "--initial", state).json
    rate = k * mp.pi / 7
    for x, values in zip((1, mp.mpf(-7) / 3), result["values"], strict=True):
        size = mp.exp(-(rate**2) / 2) * getattr(mp, wave)(rate * x)
        assert list(values) == ["u", "v"]
        assert encloses(values["u"], size * mp.cos(mp.pi / 6))
        assert encloses(values["v"], size * mp.sin(mp.pi / 6))


def test_the_json_says_how_to_read_the_modes(run):
    Path("a.csv").write_text("k,a(u),b(u),a(v),b(v)\n2,0,0,0,0.25\n")
    result = run(f"{TURNING} --boundary periodic --time 0 --initial a.csv --json").json
    space = result["space"]
    modes = dict(zip(space["labels"], result["modes"], strict=True))
    assert [name for name, one in modes.items() if not encloses(one, 0)] == ["b_2(v)"]
    assert encloses(modes["b_2(v)"], 0.25)
    assert space["wavenumbers"][:7] == [0, 0, 1, 1, 1, 1, 2]
    assert set(result["full_tail"]) == {"constant", "decay", "power"}
    assert result["equation"]["length"] == "2*pi"


def test_a_complex_unknown_has_two_values_and_one_distance(run):
    line = "flow --equation 'u_t = (1+i)*u_xx' --boundary periodic --initial 'exp(i*x)' --time 1"
    result = run(line, "--at", 0, "--distance", "u = 0", "--json").json
    value = mp.exp(mp.mpc(-1, -1))
    assert encloses(result["values"][0]["Re u"], value.real)
    assert encloses(result["values"][0]["Im u"], value.imag)
    assert abs(value) <= result["distance"]["u"] < 1.5 * abs(value)


def test_a_forced_flow_counts_from_its_start(run):
    line = "flow --equation 'u_t = u_xx + cos(t)' --basis cosine --initial 0 --at 0"
    result = run(line, "--start=-pi/2", "--time=pi", "--json").json
    assert encloses(result["values"][0]["u"], 2)
    assert (result["start"], result["time"], result["initial"]) == ("-0.5*pi", "pi", "u = 0")
    assert "at t = -0.5*pi from u = 0 exists up to the time 0.5*pi" in result["statement"]


def test_a_range_holds_for_both_ends(run):
    line = "flow --equation u_t=a*u_xx --set a=1:1.001 --basis sine --initial sin(x) --time 1"
    result = run(line, "--at", "pi/2", "--json").json
    for a in ("1", "1.001"):
        assert encloses(result["values"][0]["u"], mp.exp(-mp.mpf(a)), 4e-4)
    assert "a = [1, 1.001]" in result["equation"]["text"]
    assert run(line.replace("1.001", "1")).status == 0


def test_a_state_may_use_the_parameters(run):
    line = "flow --equation u_t=u_xx+λ*u --set λ=2 --boundary neumann --time 0 --at 0 --json"
    result = run(line, "--initial", "sqrt(λ) + cos(λ x)/λ").json
    assert encloses(result["values"][0]["u"], mp.sqrt(2) + 0.5)


@pytest.mark.parametrize("problem", ["--length 1:1.01", "--length a --set a=1:1.01"])
def test_a_state_and_a_point_follow_a_range_of_lengths(run, problem):
    line = f"{HEAT} --boundary dirichlet {problem} --initial 'sin(pi*x/L)' --at L/2 --json"
    value = run(line.replace("--time 1", "--time 0.1")).json["values"][0]["u"]
    for length in ("1", "1.01"):
        assert encloses(value, mp.exp(-((mp.pi / mp.mpf(length)) ** 2) / 10), 0.01)


def test_a_symmetry_leaves_out_modes(run):
    line = f"{HEAT} --basis sine --symmetry 'u(pi - x) = u' --initial 'sin(3x)' --json"
    result = run(line).json
    assert result["space"]["wavenumbers"][:3] == [1, 3, 5]
    assert encloses(result["modes"][1], -mp.exp(-9) / 2)


def test_a_file_comes_before_text_of_the_same_spelling(run):
    line = f"{HEAT} --basis cosine --initial 1 --at 0 --json"
    assert encloses(run(line).json["values"][0]["u"], 1)
    Path("1").write_text("2")
    assert encloses(run(line).json["values"][0]["u"], 2)


def test_values_and_distance_of_a_proof_and_of_its_certificate(run):
    asked = "--at pi/2 --distance 'sqrt(5)' --json"
    line = f"{CUBIC} --boundary neumann --length 1 --guess 2 --output c.json {asked}"
    for result in (run(line).json, run(f"verify c.json {asked}").json):
        assert encloses(result["values"][0]["u"], mp.sqrt(5))
        assert result["distance"]["u"] < 1e-10
        assert len(result["space"]["labels"]) == len(result["point"])
    text = run("verify c.json --at 0 --distance 2").out
    assert "Values of the equilibrium\n  u(0)  [2.236067977" in text
    assert "from the equilibrium to 2\n  u  ≤ 0.236068" in text
    as_read = "from the equilibrium to u = 2 + 0.5*cos(pi*x)\n"
    assert as_read in run("verify c.json --distance 'u = 2 + ½cos πx'").out


def test_chaos_has_no_values(run):
    ending = run("verify --at 0", SAMPLES / "chaos.json")
    assert ending.status == 2
    assert "need an equilibrium, a wave or an orbit" in ending.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{CUBIC} --basis sine --boundary dirichlet", "either --basis or --boundary"),
        (f"{CUBIC} --basis sine --length 2", "--length needs --boundary"),
        (f"{CUBIC} --length 2", "needs --basis .* or --boundary"),
        (f"{CUBIC} --boundary robin", "dirichlet, neumann or periodic"),
        (f"{CUBIC} --boundary neumann --length -1", "length must be .*positive"),
        (f"{CUBIC} --boundary neumann --length 1,2", "in every direction"),
        (f"{CUBIC} --basis sine --set a=4", "two values"),
        (f"{CUBIC} --basis sine --set b=1:2", "no parameter 'b'"),
        (f"{CUBIC} --basis sine --set b", "NAME=VALUE"),
        (f"{CUBIC} --basis sine --set b=1,c=2", "Repeat it"),
        (f"{CUBIC} --basis sine --symmetry 'u(x + 1) = u'", "symmetry|shift"),
        (f"{CUBIC} --basis sine --at 1,2", "one coordinate"),
        (f"{CUBIC} --basis sine --at 1:2", "one real point"),
        (f"{CUBIC} --basis sine --at x", "--at"),
        (f"{CUBIC} --basis sine --distance x^2", "--distance: "),
        (f"{CUBIC} --basis sine --speed 1", "--speed goes with: prove travelling-wave\\."),
        (f"{CUBIC} --basis sine --start 1", "--start goes with: flow\\."),
        (f"{CUBIC} --basis sine --guess u = 1", "Put quotes"),
        (f"{CUBIC} --basis sine --guess 'u = cos(x)'", "--guess: .*outside the space"),
        (f"{CUBIC} --basis sine --guess 'sin(x'", "--guess: at column"),
        (f"{CUBIC} --basis sine --guess start.txt", "^start.txt: cannot be read"),
        (f"{CUBIC} --basis sine --guess 'runs/a=5/start (2).csv'", "^runs.*cannot be read"),
        (f"{CUBIC} --basis sine --guess run.mat:a", "^run.mat:a: cannot be read"),
        (f"{CUBIC} --basis sine --guess ./start", "^./start: cannot be read"),
        (f"{CUBIC} --basis sine --guess start", "no file 'start', and it is no state as text"),
        (f"{TURNING} --basis sine --time 1 --initial 'u = sin(x)'", "does not give v"),
        (f"{HEAT} --basis sine --initial 0 --start 1:2", "one real number"),
        (f"{HEAT} --basis sine --initial 0 --plot a.bmp", "must end in"),
        ("prove chaos --at 1", "--at goes with: verify, flow, prove attracting-orbit"),
        ("prove --at 1", "--at needs a theorem's name"),
        ("prove equilibrium --nu 1 --boundary periodic", "--boundary needs --equation"),
        ("prove attracting-orbit --length 22", "--length needs --equation"),
        ("prove attracting-orbit --set nu=0.127", "--set needs --equation"),
    ],
)
def test_a_wrong_combination_names_its_cause(run, line, message):
    ending = run(line)
    assert (ending.status, ending.out) == (2, "")
    assert re.search(message, ending.err.removeprefix("kscap: error: "))


def test_complex_data_need_a_complex_unknown(run):
    line = "flow --equation 'u_t = u_xx + u^2' --basis cosine --initial u=i --time 1 --at 0 --json"
    assert "--complex" in run(line).err
    [values] = run(f"{line} --complex u").json["values"]
    assert encloses(values["Re u"], -0.5) and encloses(values["Im u"], 0.5)


def test_a_point_cannot_name_a_parameter_that_differs_from_the_length(run):
    line = f"{HEAT} --boundary neumann --set L=2 --initial u=1 --at L --json --length"
    assert "could be the length" in run(line, "2*L").err
    assert run(line, "L").json["proved"]


def test_a_state_may_use_a_parameter_with_a_range(run):
    line = "flow --equation 'u_t = a*u_xx' --set a=1:2 --basis cosine --time 1 --at 0 --json"
    result = run(line, "--initial", "a").json
    assert "from u = [1, 2] exists" in result["statement"]
    assert result["values"][0]["u"] == pytest.approx([1, 2])
    assert "of the state: 'b' has no value" in run(line, "--initial", "u = b").err


def test_an_unknown_theorem_is_named(run):
    assert "'convergence'" in run("prove convergence --equation u_t=u_xx --basis sine").err
