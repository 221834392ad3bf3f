import json
from pathlib import Path

import pytest

import kscap

ORBIT_KEYS = {"proved", "period", "point", "unstable_directions", "multiplier_modulus"}
CHAFEE_INFANTE = "--equation u_t=u_xx+2*u-u^3 --basis sine"


def near(interval, value, distance):
    return value - distance < interval[0] <= interval[1] < value + distance


def test_theorem_three_from_the_command_to_its_certificate(run):
    proved = run("prove attracting-orbit --json --output orbit.json")
    assert proved.status == 0
    assert proved.json.keys() >= ORBIT_KEYS | {"contraction", "basin_radius"}
    assert near(proved.json["period"], 2.2443336, 1e-7)
    assert run("verify orbit.json --json").json == proved.json
    assert "Period" in run("verify orbit.json").out
    assert r"\begin{tabular}" in run("verify orbit.json --latex").out


def test_the_three_theorems_in_one_certificate(run):
    ending = run("prove --output paper.json")
    assert ending.status == 0
    titles = [line for line in ending.out.split("\n") if line.startswith("Theorem")]
    assert titles == [
        "Theorem 1. Proved: chaos",
        "Theorem 2. Proved: connecting orbits",
        "Theorem 3. Proved: attracting orbit",
    ]
    assert ending.out.count("Covering relations") == ending.out.count("Cone conditions") == 1
    second, third = json.loads(Path("paper.json").read_text())["proofs"]
    assert third["kind"] == "attracting-orbit"
    for rows, keys in (("relations", {"return_time"}), ("cones", {"a", "c", "d"})):
        assert second["bounds"][rows]
        for row in second["bounds"][rows]:
            assert row["proved"] is True
            assert row.keys() >= {"source", "target", *keys}


def test_a_periodic_orbit_by_its_period(run):
    result = run("prove periodic-orbit --nu 0.1212 --period 3.12 --json").json
    assert result.keys() >= ORBIT_KEYS
    assert near(result["period"], 3.122148, 1e-6)
    assert result["unstable_directions"] == 1


@pytest.mark.parametrize(
    ("option", "content", "kind", "unstable"),
    [("--guess", "0", "equilibrium", 1), ("--initial", "0.3", "convergence", 0)],
)
def test_equilibria_of_a_typed_equation(run, option, content, kind, unstable):
    Path("a.txt").write_text(content)
    result = run(f"prove equilibrium {CHAFEE_INFANTE} {option} a.txt --json").json
    assert (result["kind"], result["unstable_directions"]) == (kind, unstable)


def test_settings_reach_the_proof(run):
    run(f"prove equilibrium {CHAFEE_INFANTE} --order 7 --tolerance 1e-11 --output proof.json")
    text = Path("proof.json").read_text()
    assert '"order": 7' in text
    assert '"tolerance": 1e-11' in text


def test_a_failed_run_keeps_the_old_certificate(run):
    assert run(f"prove equilibrium {CHAFEE_INFANTE} --output proof.json").status == 0
    before = Path("proof.json").read_bytes()
    ending = run("prove attracting-orbit --nu 0.5 --output proof.json")
    assert ending.status == 1
    assert ending.out.startswith("Not proved: ")
    assert "equilibrium" in ending.out
    assert Path("proof.json").read_bytes() == before


def test_a_failure_reports_the_parts_that_held(run, monkeypatch):
    relations = [{"source": "A", "target": "B", "return_time": None, "proved": False}]

    def fail(*_, **__):
        raise kscap.NotProved("too wide", "Shrink it.", {"relations": relations})

    monkeypatch.setattr(kscap, "prove_chaos", fail)
    ending = run("prove chaos --json")
    assert ending.status == 1
    expected = {"proved": False, "reason": "too wide", "advice": "Shrink it."}
    assert ending.json == expected | {"relations": relations}


def test_a_sweep_saves_its_pieces_its_certificate_and_its_picture(run):
    result = run("sweep --nu 0.12699:0.12701 --json --output range.json --plot range.svg").json
    assert (result["proved"], result["gaps"]) == (True, [])
    assert len(list(Path("range.json.pieces").glob("piece-*"))) == len(result["pieces"])
    assert run("verify range.json --json").json["pieces"] == result["pieces"]
    assert "<svg" in Path("range.svg").read_text()


def test_a_sweep_with_a_gap_writes_no_certificate(run):
    ending = run("sweep --nu 0.5:0.6 --json --output range.json --plot range.png")
    assert (ending.status, ending.json["proved"]) == (1, False)
    assert ending.json["gaps"][0]["range"] == ["0.5", "0.6"]
    assert Path("range.png").exists()
    assert not Path("range.json").exists()
