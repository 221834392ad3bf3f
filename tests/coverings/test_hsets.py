import pickle

import numpy as np
import pytest

from coverings.linear_model import hset, turned
from kscap import BadInput, Budget, Chart, Cones, Interval, Layout, NotProved, Section, Tail
from kscap.trusted.coverings.words import path_of_word

RADII = [1e-2, 2e-2, 3e-2, 4e-2]


def test_the_chart_undoes_the_directions():
    one = hset("N", 1, RADII, shape=turned(0.4), centre=[0.5])
    point = np.array([1e-2, -2e-2, 0, 4e-2])
    modes = [1, 0.5, 0, 0, 0] + np.r_[0, turned(0.4) @ point]
    assert one.enclosure().contains(modes)
    found = one.chart.matrix @ (modes - one.chart.origin)
    assert abs(found - point).upper.max() < 1e-15


def test_sets_and_cones_are_immutable_values():
    one, cones = hset("N", 1, RADII), Cones(turned(0.4), [1, -1, -1, -2])
    for value in (one, cones):
        copy = pickle.loads(pickle.dumps(value))
        assert copy == value
        assert hash(copy) == hash(value)
        with pytest.raises(AttributeError):
            copy.shape = np.eye(4)
        with pytest.raises(ValueError, match="read-only"):
            copy.shape[0, 0] = 2
    assert cones != Cones(turned(0.4), [1, -1, -1, -1])
    assert cones != Cones(turned(0.5), [1, -1, -1, -2])


@pytest.mark.parametrize(
    "change",
    [
        {"name": "M"},
        {"section": Section.of_mode(0, [2, 0, 0, 0, 0])},
        {"section": Section.of_mode(1, [1, 0, 0, 0, 0])},
        {"shape": turned(0.1)},
        {"radii": RADII[::-1]},
        {"exits": 1},
        {"tail": Tail(1e-3, 1.25)},
    ],
)
def test_every_datum_tells_sets_apart(change):
    one = hset("N", 1, RADII)
    assert one.replace(**change) != one


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"name": ""}, "name"),
        ({"name": "a\x1bb"}, "ASCII letters"),
        ({"name": "N1 (which attracts)"}, "ASCII letters"),
        ({"section": None}, "Section"),
        ({"shape": np.zeros((4, 4))}, "N: the shape is singular"),
        ({"shape": np.eye(3), "radii": RADII[:3]}, "size 4 or more"),
        ({"radii": RADII[:3]}, "radii of N has shape"),
        ({"radii": [0.0, 1, 1, 1]}, "positive"),
        ({"radii": [np.nan, 1, 1, 1]}, "NaN"),
        ({"radii": ["0.1"] * 4}, "doubles"),
        ({"exits": 5}, "exit directions"),
    ],
)
def test_bad_sets_name_the_cause(change, cause):
    with pytest.raises(BadInput, match=cause):
        hset("N", 1, RADII).replace(**change)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Cones(np.eye(2), [1, 0]), "zero"),
        (lambda: Cones(np.ones((2, 2)), [1, -1]), "singular"),
        (lambda: Cones(np.eye(2), [1]), "form has shape"),
        (lambda: Budget(integrations=0), "integrations"),
        (lambda: Layout(["AB", "CD"], [["A", "C"], ["C", "A"]]), "loops"),
        (lambda: Layout([["A"], ["B"]], [["A", "B"]]), "chains"),
    ],
)
def test_other_bad_data_name_the_cause(make, cause):
    with pytest.raises(BadInput, match=cause):
        make()


@pytest.mark.parametrize(
    ("loops", "chains", "cause"),
    [
        ("A B", "AB AB", "chain 2 runs from A"),
        ("A B", "AP BA", "chain 1 runs from A to P"),
        ("A B", "A BA", "chain 1"),
        ("A B", "APB BPA", "P is used twice"),
        ("AC BC", "AB BA", "C is used twice"),
        ("A B", "AAB BA", "A is used twice"),
    ],
)
def test_unsound_layouts_are_not_proved(loops, chains, cause):
    with pytest.raises(NotProved, match=cause):
        Layout(*([list(part) for part in text.split()] for text in (loops, chains))).check()


@pytest.mark.parametrize(
    ("word", "path"),
    [("1", "A"), ("11", "AaA"), ("12", "AaPbcB"), ("21", "BbcA"), ("2211", "BbcBbcAaA")],
)
def test_paths_spell_their_words(word, path):
    layout = Layout([list("Aa"), list("Bbc")], [list("aPb"), list("cA")])
    assert path_of_word(layout, word) == list(path)


def test_a_moving_set_holds_both_ends_of_its_motion_and_its_tail():
    one = hset("N", 1, RADII).replace(motion=[[0, 1, 0, 0, 0], [0, -2, 0, 0, 0]])
    assert one.enclosure()[1].contains(Interval(-3.0099, 3.0099))
    assert one.states().centre[1].contains(Interval(-3, 3))
    assert one.states().tail == one.tail != Tail()


def test_cones_count_their_positive_coefficients():
    assert Cones(np.eye(3), [1, -1, -2]).expanding == 1


def test_a_skew_section_has_its_true_normal_and_coordinates():
    frame, shape = np.array([[1, 1, 0], [1, 0, 1], [0, 0, 2.0]]), np.array([[1, 1], [0, 2.0]])
    section = Section([0, 0, 0], frame)
    assert (section.normal @ frame).contains([1, 0, 0])
    assert (section.chart(shape).matrix @ section.directions(shape)).contains(np.eye(2))
    assert (Chart.of_frame([0, 0, 0], frame).matrix @ frame).contains(np.eye(3))
    for direction in [1, 2], [-1, 2]:
        assert Section.normal_to([0, 0], direction).normal @ direction > 0
