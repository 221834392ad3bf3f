import os

import pytest

from kscap import BadInput
from kscap.aids.files.atomic import write_atomically


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(28, "No space left on device"), BadInput), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch, fault, raised):
    def fail(_):
        raise fault

    path = tmp_path / "file"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_links_and_permissions_survive(tmp_path):
    path, link = tmp_path / "file", tmp_path / "link"
    path.write_bytes(b"old")
    path.chmod(0o600)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert path.read_bytes() == b"new"
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (".", "is a directory"),
        ("new/", "is a directory"),
        ("missing/file", "does not exist"),
        ("pipe", "not a regular file"),
        ("a\0b", "null"),
        ("x" * 300, "too long"),
    ],
)
def test_impossible_destinations(tmp_path, name, message):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(BadInput, match=message):
        write_atomically(f"{tmp_path}/{name}", b"")
