"""Bounds read off a set. With positive data the largest corner attains each of them."""

import numpy as np
import pytest

from engine.parts import assert_at_least, assert_is, ball, lohner_set, probe

CHARTED = 2


def positive_set(rng, modes, tail_size):
    def draw(name, shape):
        values = rng.random(shape)
        values[-1:] *= tail_size if name == "box" else 1
        return values

    points = lohner_set(rng.random((modes, 1)), rng.random((modes, 3)), draw, (1.5, 1))
    projector = ball(*rng.random((2, modes, modes)))
    time = np.sort(rng.random(2))
    return points | {"projector": projector, "anchor": ball(-rng.random(modes)), "time": time}


def images(seed, tail_size, modes=(3, 4)):
    rng = np.random.default_rng(seed)
    one, other = (positive_set(rng, count, tail_size) for count in modes)
    other["state"]["weights"] = one["state"]["weights"]
    chart = {"origin": ball(-2 - rng.random(2), 0.5), "chart": ball(*rng.random((2, 2, 2)))}
    return one, chart, probe("images", one=one, other=other, **chart)


def largest(ball):
    return ball["mid"] + ball["rad"]


def ends(found, name):
    return np.array([found[f"{name}.mid"] + side * found[f"{name}.rad"] for side in (-1, 1)])


@pytest.mark.parametrize("tail_size", [0, 1e4])
def test_the_largest_corner(tail_size):
    points, chart, found = images(0, tail_size)

    def corner(name):
        shape, weights, radii, box, _ = points[name].values()
        return points["basis"] @ (shape @ weights + radii) + box[:-1]

    projector, anchor = largest(points["projector"]), points["anchor"]["mid"][:, None]
    state = anchor + projector @ (points["centre"] + corner("state") - anchor)
    assert_is(ends(found, "one.modes")[1], state)
    origin = (chart["origin"]["mid"] - chart["origin"]["rad"])[:, None]
    upper = ends(found, "one.offset")[1] + found["one.linear"] @ points["state"]["weights"]
    assert_is(upper, largest(chart["chart"]) @ (state[:CHARTED] - origin))
    tail = points["state"]["box"][-1, 0]
    assert_is(found["one.tails"], [tail, max(tail, state[2, 0] * 2 * 1.5**2)])
    columns = projector @ np.hstack([corner("near"), corner("far")])
    assert_is(ends(found, "one.columns")[1], columns[:CHARTED])
    tails = np.append(points["near"]["box"][-1] / (3 * 1.5**3), points["far"]["box"][-1])
    assert_is(found["one.beyond"], np.maximum(tails, columns[2]))


@pytest.mark.parametrize("modes", [(3, 4), (4, 3)])
@pytest.mark.parametrize("seed", range(4))
def test_a_merged_image_holds_both(seed, modes):
    points, _, found = images(seed, 1e3, modes)

    def assert_holds(outer, inner):
        assert np.all((outer[0] <= inner[0] + 1e-9) & (inner[1] <= outer[1] + 1e-9))

    for name, count in zip(("one", "other"), modes, strict=True):
        assert_holds(found["both.time"], found[f"{name}.time"])
        assert_holds(ends(found, "both.columns"), ends(found, f"{name}.columns"))
        assert_holds(ends(found, "both.modes")[:, :count], ends(found, f"{name}.modes"))
        if count == 3:
            size = found[f"{name}.tails"][0] / (3 * 1.5**3)
            assert_holds(ends(found, "both.modes")[:, 3], [-size, size])
        for part in ("tails", "beyond"):
            assert_at_least(found[f"both.{part}"], found[f"{name}.{part}"])
        for signs in ([1, 1], [1, -1], [-1, 1], [-1, -1]):
            p = points["state"]["weights"] * np.c_[signs]
            values = (ends(found, f"{n}.offset") + found[f"{n}.linear"] @ p for n in ("both", name))
            assert_holds(*values)
