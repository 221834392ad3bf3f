"""Stored proofs of orbits and equilibria verify, and no false claim made from them does."""

import json
import pickle
from pathlib import Path

import pytest

import kscap
from kscap import BadInput, Interval, NotProved, Workers
from kscap.comparison.contradictions import contradictions
from kscap.trusted.storage.node import Node

SAMPLES = Path(__file__).parents[1] / "data" / "certificates" / "v1"
KINDS = ["attracting-orbit", "periodic-orbit", "orbit-range", "equilibrium", "convergence"]


@pytest.fixture
def verify(tmp_path):
    """Verifies a sample after `change` has had its way with the entry."""

    def changed(kind, change=lambda entry: None):
        document = json.loads((SAMPLES / f"{kind}.json").read_text())
        change(document["proofs"][0])
        (tmp_path / "changed.json").write_text(json.dumps(document))
        return kscap.verify(tmp_path / "changed.json", workers=Workers(jobs=1))[0]

    return changed


def setting(*path, to):
    """The change of one value of the data; `to` may be a function of the old value."""

    def change(entry):
        node = entry["data"]
        for key in path[:-1]:
            node = node[key]
        node[path[-1]] = to(node[path[-1]]) if callable(to) else to

    return change


def replacing(old, new):
    def change(entry):
        assert old in entry["equation"]["text"]
        entry["equation"]["text"] = entry["equation"]["text"].replace(old, new)

    return change


def going_round(crossings):
    """The same orbit traversed several times, whose period is not the least."""

    def change(entry):
        data = entry["data"]
        data["map"] |= {"crossings": crossings, "max_time": 20}
        data["core"]["radii"] = [100 * radius for radius in data["core"]["radii"]]
        if "basin" in data:
            data["basin"] = data.pop("core")

    return change


def stretching_the_norm(entry):
    """The same set, in a frame with one very short column."""
    data = entry["data"]
    del data["core"]
    data["basin"]["radii"][3] *= 2**12
    for row in data["map"]["shape"]:
        row[3] /= 2**12


def exchanging_the_sets(entry):
    """The fixed point is then known too roughly to be placed in the contracted set."""
    data = entry["data"]
    small = data["core"] | {"radii": [10 * radius for radius in data["core"]["radii"]]}
    data["basin"], data["core"] = small, data["basin"]


def hiding_the_leading_direction(entry):
    data = entry["data"]
    data["map"]["blocks"] = [1]
    for row in (*data["map"]["shape"], data["core"]["radii"], data["basin"]["radii"]):
        row[0], row[1] = row[1], row[0]


@pytest.mark.parametrize("kind", KINDS)
def test_a_sample_verifies_and_is_saved_again_with_the_same_data(kind, verify, tmp_path):
    proof = pickle.loads(pickle.dumps(verify(kind)))
    proof.save(tmp_path / "again.json")
    old, new = (
        json.loads(path.read_text())["proofs"][0]
        for path in (SAMPLES / f"{kind}.json", tmp_path / "again.json")
    )
    assert new["data"] == old["data"]
    assert contradictions(Node(old), proof) == []
    assert proof.point.overlaps(Interval(*zip(*old["bounds"]["point"], strict=True)))
    assert proof.statement.split()[0] in repr(proof)
    assert "tabular" in proof.latex()


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        ("attracting-orbit", replacing("0.127", "0.1271"), "image of the set is not inside"),
        ("attracting-orbit", replacing("0.127", "0.127000001"), "Newton map is not inside"),
        ("attracting-orbit", setting("map", "centre", 1, to=lambda a: a + 1e-9), "Newton map"),
        ("attracting-orbit", setting("basin", "radii", 5, to=1e-30), "coordinate 5"),
        ("attracting-orbit", setting("basin", "tail", "constant", to=0), "its tail"),
        ("attracting-orbit", setting("core", "tail", "constant", to=0), "its tail"),
        ("attracting-orbit", setting("basin", "radii", 0, to=10), None),
        ("attracting-orbit", setting("core", "radii", 0, to=1e-3), None),
        ("attracting-orbit", setting("map", "max_time", to=1), None),
        ("attracting-orbit", going_round(3), "not shown to be the least"),
        ("attracting-orbit", going_round(4), "not shown to be the least"),
        ("attracting-orbit", stretching_the_norm, "the map is not shown to contract"),
        ("attracting-orbit", exchanging_the_sets, "the fixed point is not inside"),
        ("periodic-orbit", going_round(4), "not shown to be the least"),
        ("periodic-orbit", replacing("0.1212", "0.1213"), "not inside"),
        ("equilibrium", replacing("5*u", "5.000001*u"), "not inside"),
        ("convergence", setting("time", to="1"), "the solution at time 1 is not inside"),
        ("convergence", setting("initial", to=[[0, 0]]), "the solution at time"),
        ("convergence", exchanging_the_sets, "the equilibrium is not inside"),
        ("convergence", hiding_the_leading_direction, "may be zero"),
        ("convergence", setting("basin", "tail", "constant", to=0), "its tail"),
        ("orbit-range", setting("pieces", to=lambda pieces: pieces[1:]), "1 gap"),
        ("orbit-range", setting("pieces", to=lambda pieces: pieces[:-1]), "1 gap"),
        ("orbit-range", setting("pieces", to=[]), "1 gap"),
        ("orbit-range", setting("pieces", 0, "span", 1, to="-1e-100"), "1 gap"),
        ("orbit-range", setting("pieces", 0, "span", 1, to="1"), r"for ν in \[0.127, 0.12703\]"),
        ("orbit-range", setting("pieces", 0, "map", "drift", 0, to=0), "not inside"),
    ],
)
def test_a_changed_certificate_is_not_proved(kind, change, cause, verify):
    with pytest.raises(NotProved, match=cause):
        verify(kind, change)


def test_the_basin_is_measured_along_a_unit_direction(verify):
    def halve_the_first_column(entry):
        data = entry["data"]
        for row in data["map"]["shape"]:
            row[0] /= 2
        for name in ("core", "basin"):
            data[name]["radii"][0] *= 2

    changed = verify("attracting-orbit", halve_the_first_column)
    assert changed.basin_radius == pytest.approx(verify("attracting-orbit").basin_radius)


def test_the_point_of_a_piece_holds_all_that_the_image_can_reach(verify):
    for piece in verify("orbit-range").pieces:
        basin = piece.basin
        corner = basin.values.offset + basin.values.linear @ basin.domain.radii
        assert basin.require_attracted().contains(corner)
        assert piece.point.contains(basin.map.modes(corner))


@pytest.mark.parametrize(("kind", "first_mode"), [("periodic-orbit", 1), ("convergence", 0)])
def test_the_tail_starts_right_after_the_point(kind, first_mode, verify):
    proof = verify(kind)
    assert proof.core.domain.tail_start == first_mode + len(proof.point)


def test_an_unstable_orbit_is_not_proved_to_attract(verify):
    def claim(entry):
        entry["kind"], entry["data"]["basin"] = "attracting-orbit", entry["data"]["core"]

    with pytest.raises(NotProved, match="image of the set is not inside"):
        verify("periodic-orbit", claim)


def test_an_unstable_equilibrium_is_not_proved_to_attract(verify):
    def claim(entry):
        entry["kind"] = "convergence"
        start = [[mode, mode] for mode in entry["data"]["map"]["centre"]]
        entry["data"] |= {"basin": entry["data"]["core"], "initial": start, "time": "0"}

    with pytest.raises(NotProved, match="image of the set is not inside"):
        verify("equilibrium", claim)


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        ("attracting-orbit", replacing("u_t = ", "u_t = 1e-40*sin(x) + 0*u "), "half-shift"),
        ("attracting-orbit", setting("map", "centre", 0, to=-1e-300), "half-shift"),
        ("attracting-orbit", setting("map", "index", to=1), "half-shift"),
        ("attracting-orbit", setting("map", "index", to=400), "not among"),
        ("attracting-orbit", setting("map", "crossings", to=0), "crossings"),
        ("attracting-orbit", setting("map", "shape", 0, to=lambda row: [0] * len(row)), "singular"),
        ("attracting-orbit", setting("map", "centre", to=[0]), "too few modes"),
        ("attracting-orbit", setting("core", "radii", 0, to=-1), "positive"),
        ("periodic-orbit", setting("map", "blocks", to=[2]), "radii of a block"),
        ("equilibrium", setting("map", "duration", to="0"), "positive"),
        ("convergence", setting("time", to="-1"), "the time"),
        ("orbit-range", setting("pieces", 0, "span", 0, to="-2"), "from -1 to 1"),
    ],
)
def test_malformed_data_are_bad_input(kind, change, cause, verify):
    with pytest.raises(BadInput, match=cause):
        verify(kind, change)


def test_a_section_that_the_half_shift_moves_gives_the_same_orbit(verify):
    with pytest.warns(kscap.CertificateWarning, match="section"):
        moved = verify("attracting-orbit", setting("map", "centre", 0, to=1e-300))
    assert moved.period.contains(2.24433356376)
    assert moved.period.width < 1e-10
