"""JSON that is checked in pieces and parsed on demand is the JSON of the standard library."""

import json
import pickle
import random

import pytest

from kscap import BadInput
from kscap.aids.files import json_text, text
from kscap.aids.files.json_text import parse_json

DOCUMENT = (
    '{"a": [1, [], {}, [2.5e3, [null, "x,]\\\\"], {"b\\"": {"": true, "c": [0, 1]}}], -0.0],\n'
    ' "ν": {"d": "}\\":", "e": [ ], "f": [[1, 2], [3, 4]]}, "\\u0067": "😀"}'
)


def walked(node):
    """The whole value, one level at a time."""
    if node.kind is dict:
        return {name: (one := node.get(name)) and walked(one) for name in node.names()}
    return [*map(walked, node.entries(100))] if node.kind is list else node.unchecked


def once(pairs):
    if len(dict(pairs)) < len(pairs):
        raise ValueError
    return dict(pairs)


@pytest.mark.parametrize("piece", [0, 7, 1000])
def test_edited_texts_are_read_or_refused_as_by_the_standard_library(monkeypatch, piece):
    monkeypatch.setattr(json_text, "PIECE", piece)
    chance, refused = random.Random(piece), 0
    for _ in range(1500):
        edited = DOCUMENT
        for _ in range(chance.randint(0, 2)):
            at, new = chance.randrange(len(edited)), chance.choice(["", *'[]{},:"\\ 0a', ", 1"])
            edited = edited[:at] + new + edited[at + chance.randint(0, 3) :]
        try:
            expected = json.loads(edited, object_pairs_hook=once)
        except json.JSONDecodeError:
            refused += 1
            with pytest.raises(BadInput):
                parse_json(edited)
        except ValueError:
            with pytest.raises(BadInput, match="repeats"):
                walked(parse_json(edited))
        else:
            assert walked(parse_json(edited)) == expected
    assert 300 < refused < 1200


@pytest.mark.parametrize("piece", [0, 1000])
def test_a_fault_has_its_line_and_column_and_a_repeated_key_is_never_read(monkeypatch, piece):
    monkeypatch.setattr(json_text, "PIECE", piece)
    with pytest.raises(BadInput, match="line 2, column 11"):
        parse_json('{"a": [1, 2],\n "b": [3, x]}')
    with pytest.raises(BadInput, match="repeats the key 'a'"):
        parse_json('{"a": 1, "b": 2, "\\u0061": 3}')["a"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"a": "a" * 2_100_000}, "stretch of over 2,000,000 bytes"),
        (lambda: {"a": dict.fromkeys(range(101), 0)}, "^a has more than 100 keys"),
        (lambda: {"a": {"b" * 400: 0}}, "^a has a key of more than 400 bytes"),
    ],
)
def test_what_would_be_large_once_parsed_is_refused(monkeypatch, make, message):
    monkeypatch.setattr(json_text, "PIECE", 100)
    with pytest.raises(BadInput, match=message):
        parse_json(json.dumps(make()))["a"].names()


def test_a_node_travels_without_the_rest_of_its_document(monkeypatch):
    monkeypatch.setattr(json_text, "PIECE", 100)
    node = parse_json(DOCUMENT)["ν"]["f"]
    assert b"true" not in pickle.dumps(node)
    assert pickle.loads(pickle.dumps(node)).floats(2, 2).tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_character_or_a_line_end_may_straddle_two_pieces(monkeypatch, encoding):
    monkeypatch.setattr(text, "_PIECE", 5)
    assert text.decode(("😀ν\r\n" * 9).encode(encoding)) == "😀ν\n" * 9
    with pytest.raises(BadInput, match="byte 10 is not"):
        text.decode("ννννa".encode() + b"\xe9abc")
