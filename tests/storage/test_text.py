"""Opening and decoding a user's file."""

import os

import pytest

from kscap import BadInput
from kscap.aids.files.text import read_utf8


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(tmp_path, encoding):
    (tmp_path / "a").write_bytes("ν = −1\r\nb\rc\n".encode(encoding))
    assert read_utf8(tmp_path / "a", 100) == "ν = −1\nb\nc\n".encode()


def test_the_limit_counts_bytes(tmp_path):
    (tmp_path / "a").write_bytes("νν".encode())
    assert read_utf8(tmp_path / "a", 4) == "νν".encode()
    with pytest.raises(BadInput, match="larger than the limit, 3 bytes"):
        read_utf8(tmp_path / "a", 3)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"caf\xe9", "byte 4 is not valid UTF-8"),
        ("12".encode("utf-16")[:-1], "not valid UTF-16"),
        (b"PK\x03\x04\x14\0\0\0", "binary"),
    ],
)
def test_other_bytes_are_refused(tmp_path, data, message):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(BadInput, match=message):
        read_utf8(tmp_path / "a", 100)


def test_only_regular_files_are_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in (tmp_path, tmp_path / "pipe"):
        with pytest.raises(BadInput, match="expected a regular file"):
            read_utf8(path, 100)


def test_a_bad_path_is_named_without_its_control_characters(tmp_path):
    with pytest.raises(BadInput, match=r"a\\x1bb': cannot be read: No such file"):
        read_utf8(tmp_path / "a\x1bb", 100)
    for path in ("", "a\0b", 0, None):
        with pytest.raises(BadInput, match="path"):
            read_utf8(path, 100)
