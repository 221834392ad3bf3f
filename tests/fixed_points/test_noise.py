"""A stored set of the size of rounding errors gets more room, and no other does."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import kscap
from kscap.aids.noise import quieter_sizes
from kscap.trusted.fixed_points.domains import Domain, Values

SAMPLES = Path(__file__).parents[1] / "data" / "certificates"


def shrunk(folder, name, factor, part="radii"):
    record = json.loads((SAMPLES / name).read_text())
    core = record["proofs"][0]["data"]["core"]
    if part == "radii":
        core["radii"] = [radius / factor for radius in core["radii"]]
    else:
        core["tail"]["constant"] /= factor
    (folder / "shrunk.json").write_text(json.dumps(record))
    return folder / "shrunk.json", core


@pytest.mark.parametrize("name", ["v1/equilibrium.json", "v1/attracting-orbit.json"])
@pytest.mark.parametrize(("part", "factor"), [("radii", 8), ("tail", 24)])
def test_errors_may_grow_severalfold(tmp_path, name, part, factor):
    path, stored = shrunk(tmp_path, name, factor, part)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        (proof,) = kscap.verify(path)
    used = proof.record()["data"]["core"]
    assert used[part] != stored[part]
    assert all(new >= old for new, old in zip(used["radii"], stored["radii"], strict=True))


def test_a_set_with_room_stays_as_it_is():
    path = SAMPLES / "v1/attracting-orbit.json"
    stored = json.loads(path.read_text())["proofs"][0]["data"]["core"]
    assert kscap.verify(path)[0].record()["data"]["core"] == stored


def test_a_far_smaller_set_is_refused(tmp_path):
    with pytest.raises(kscap.NotProved, match="Newton map is not inside"):
        kscap.verify(shrunk(tmp_path, "v1/equilibrium.json", 1000)[0])


@pytest.mark.parametrize(("radius", "enlarged"), [(1e-12, True), (1e-10, False)])
def test_a_set_larger_than_rounding_is_left(radius, enlarged):
    domain = Domain(np.array([radius]), (1,), kscap.Tail(1e-20), 2)
    values = Values.constant(kscap.Interval([2 * radius]), kscap.Tail(0))
    assert (quieter_sizes(domain, values) is not None) == enlarged
