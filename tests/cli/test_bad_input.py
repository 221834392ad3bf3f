import re
import shlex
import sys
from pathlib import Path

import pytest

import kscap

FLOW = "flow --nu 0.16 --initial a.txt"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required: COMMAND"),
        ("prove nothing", "invalid choice"),
        ("prove --nu 0.127", "needs a theorem's name"),
        ("sweep --nu 0.127:0.128 --max-depth 13", "max_depth"),
        ("prove attracting-orbit --n 0.127", "unrecognized"),
        ("prove attracting-orbit --nu", "expected one argument"),
        ("prove attracting-orbit --nu 0", "ν must be positive"),
        ("prove attracting-orbit --nu -1", "ν must be positive"),
        ("prove attracting-orbit --nu -1e-3", "ν must be positive"),
        ("prove chaos --nu -1/2:1", "ν must be positive"),
        ("prove attracting-orbit --nu nan", "finite decimal"),
        ("prove attracting-orbit --nu -inf", "finite decimal"),
        ("prove attracting-orbit --nu ''", "finite decimal"),
        ("prove attracting-orbit --nu 0.13:0.12", "backwards"),
        ("prove attracting-orbit --modes 100000", "modes must be an integer from 1 to"),
        ("prove attracting-orbit --order 1.5", "invalid int"),
        ("prove attracting-orbit --tolerance nan", "tolerance must be"),
        ("prove --jobs 0 attracting-orbit", "jobs must be"),
        ("prove --jobs 2 --scheduler tcp://127.0.0.1:1", "either --jobs or --scheduler"),
        ("prove --scheduler ''", "address is empty"),
        ("prove --output missing/proof.json", "directory does not exist"),
        ("prove --output a.txt", "will not be replaced"),
        ("prove periodic-orbit", "give --nu, or --equation"),
        ("prove periodic-orbit --nu 0.125 --period -3", "period must be positive"),
        ("prove periodic-orbit --nu 0.125 --guess none.txt", "none.txt: cannot be read"),
        ("prove chaos --hsets none", "none: cannot be read"),
        ("prove chaos --basis cosine", "--basis needs --equation"),
        ("prove equilibrium --equation u_t=u_xx", "needs --basis"),
        ("prove equilibrium --equation u_t=u_xx --basis wavelet", "'sine' or 'cosine'"),
        ("prove equilibrium --equation -u_t=u_xx --basis sine", "not dissipative"),
        ("prove equilibrium --equation u_t=u_xx --nu 1", "either --nu or --equation"),
        ("prove equilibrium --nu 1 --guess a.txt --initial a.txt", "either --guess or --initial"),
        (FLOW, "required: --time"),
        (f"{FLOW} --time -1", "between 0 and"),
        (f"{FLOW} --time 1e400", "between 0 and"),
        ("flow --nu 0.16 --initial . --time 1", "regular file"),
        ("sweep --nu 0.127", "no ranges that a sweep could follow"),
        ("sweep --nu 0.126:0.127 --plot figure.bmp", "must end in"),
        ("verify a.txt", "not a complete kscap certificate"),
        ("plot a.txt --output a.txt", "must end in"),
        ("plot a.txt --output a.png --view front", "expected one of"),
    ],
)
def test_status_two_and_the_cause(run, line, message):
    Path("a.txt").write_text("-0.625\n")
    plain, structured = run("", *shlex.split(line)), run("", *shlex.split(line), "--json")
    assert (plain.status, structured.status, plain.out) == (2, 2, "")
    assert re.fullmatch(f"kscap: error: .*{message}.*\n", plain.err)
    assert structured.json["proved"] is False
    assert message in structured.json["reason"]
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a.txt": "-0.625\n"}


def test_one_output_format_at_a_time(run):
    assert "either --json or --latex" in run("prove --json --latex").json["reason"]


def test_an_argument_cannot_control_the_terminal(run):
    assert "\\x1b[2J" in run("prove --output", "\x1b[2J/proof.json").err


@pytest.mark.parametrize(
    ("library", "line", "extra"),
    [
        ("distributed", "prove --scheduler tcp://127.0.0.1:1", "dask"),
        ("matplotlib", "plot proof.json --output proof.png", "plot"),
    ],
)
def test_a_missing_extra_is_named(run, monkeypatch, library, line, extra):
    monkeypatch.setitem(sys.modules, library, None)
    ending = run(line)
    assert ending.status == 2
    assert f"pip install '.[{extra}]'" in ending.err


@pytest.mark.parametrize("fault", [kscap.Inconsistency("disjoint"), ZeroDivisionError("disjoint")])
def test_a_fault_is_neither_proved_nor_not_proved(run, monkeypatch, fault):
    def fail(*_, **__):
        raise fault

    monkeypatch.setattr("kscap.comparison.verify.verify_and_compare", fail)
    ending = run("verify proof.json --json")
    assert (ending.status, ending.json["proved"]) == (3, False)
    assert "disjoint" in ending.err
