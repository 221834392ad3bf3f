import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kscap
from kscap import BadInput
from kscap.aids.files.json_text import json_text, parse_json
from kscap.trusted.storage import records
from kscap.trusted.storage.node import Node

words = st.text('a"\\[}ν\n', max_size=4)
scalars = st.none() | st.booleans() | st.integers() | words
documents = st.recursive(
    scalars | st.floats(allow_nan=False, allow_infinity=False),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=3),
    max_leaves=8,
)


def through_text(value):
    return parse_json(json_text(value))


@given(documents)
def test_written_text_is_the_same_json(document):
    assert json.loads(json_text(document)) == document
    assert through_text(document).unchecked == document


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), max_size=6))
def test_doubles_come_back_bit_for_bit(values):
    assert through_text(values).floats(None).tobytes() == np.array(values, dtype=float).tobytes()


@pytest.mark.parametrize(
    ("value", "read", "message"),
    [
        ({}, lambda node: node["x"], "lacks the key 'x'"),
        ([], lambda node: node["x"], "must be an object, not a list"),
        (True, lambda node: node.integer(0, 5), "integer from 0 to 5"),
        (2.0, lambda node: node.integer(0, 5), "integer from 0 to 5"),
        (6, lambda node: node.integer(0, 5), "integer from 0 to 5"),
        (True, lambda node: node.text(), "text, not true or false"),
        ("1", lambda node: node.number(), "finite double"),
        (float("inf"), lambda node: node.number(), "finite double"),
        (2**53 + 1, lambda node: node.number(), "finite double"),
        (-1.0, lambda node: node.number(0, 1), "between 0 and 1"),
        (0.1, lambda node: node.exact(), "must be text"),
        ("1/0", lambda node: node.exact(), "divides by zero"),
        ("abc", lambda node: node.text(2), "longer than 2"),
        ("c", lambda node: node.choice(["a", "b"]), "expected one of: a, b"),
        ([[1, 2], [3]], lambda node: node.floats(None, None), r"\[1\] has 1 entries, expected 2"),
        ([[1, None]], lambda node: node.floats(1, 2), r"\[0\]\[1\] must be a finite double"),
        ([[1, True]], lambda node: node.floats(1, 2), r"\[0\]\[1\] must be a finite double"),
        ([0.5, 2**53 + 1], lambda node: node.floats(None), r"\[1\] must be a finite double"),
        ([[0] * 4097], lambda node: node.floats(1, None), "4097 entries"),
        ([0] * 4097, lambda node: node.floats(None), "4097 entries"),
        ([2, 1], lambda node: node.intervals(), "lower end exceeds"),
        ({"modes": 0}, records.read_settings, r"\.modes must be an integer"),
        ({"tolerance": 5}, records.read_settings, ": tolerance must be"),
        ({"constant": -1, "decay": 1.5, "power": 0}, records.read_tail, "constant"),
        ({"text": "u_t = -u_xx", "basis": "sine"}, records.read_equation, "not dissipative"),
        (
            {"origin": [0, 0], "frame": [[1, 1], [1, 1]]},
            lambda node: records.read_section(node)(),
            "singular",
        ),
    ],
)
def test_errors_name_the_path_and_the_cause(value, read, message):
    node = Node({"sets": [{"key": value}]})["sets"].entries(1)[0]["key"]
    with pytest.raises(BadInput, match=rf"^sets\[0\]\.key.*{message}"):
        read(node)


def test_basic_types_come_back_unchanged():
    equation = kscap.kuramoto_sivashinsky("1/9:0.127")
    assert records.read_equation(through_text(records.equation_record(equation))) == equation
    for settings in (kscap.Settings(), kscap.Settings(np.int64(20), 8, 1e-9, 0.25)):
        assert records.read_settings(through_text(records.settings_record(settings))) == settings
    tail = kscap.Tail(1e-7, 1.5, 2)
    assert records.read_tail(through_text(records.tail_record(tail))) == tail
    section = kscap.Section.normal_to([0.1, 0.2, 0.3], [1.0, 2.0, 3.0])
    again = records.read_section(through_text(records.section_record(section)))()
    assert (again.origin == section.origin).all()
    assert (again.frame == section.frame).all()


HOSTILE = {
    "nested deeper": lambda: "[" * 100_000,
    "nested deeper than": lambda: '{"a\\\\":' * 40 + "1" + "}" * 40,
    "more than 3,000,000": lambda: "[" + "{}," * 2_000_000 + "{}]",
    "longer than": lambda: "9" * 1_000_000,
    "NaN": lambda: '{"a": NaN}',
    "repeats the key 'a'": lambda: '{"a": 1, "b": 1, "a": 2}',
    "truncated": lambda: '{"a": {"b": [1, 2',
    "not valid JSON": lambda: "]" * 1_000_000,
}


@pytest.mark.parametrize("message", HOSTILE)
def test_hostile_text_is_refused(message):
    with pytest.raises(BadInput, match=message):
        parse_json(HOSTILE[message]())


def test_brackets_in_strings_are_no_nesting():
    text = '\\"' + "[" * 100
    assert through_text({"a": text})["a"].text() == text
