"""Writing a file so that it is either complete or untouched."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, TypeAlias

from kscap.errors import BadInput

if TYPE_CHECKING:
    from pathlib import Path

PathLike: TypeAlias = str | os.PathLike[str]


def check_writable(path: PathLike) -> Path:
    """The file that `write_atomically` would replace. Raises `BadInput` if it could not."""
    from pathlib import Path  # slow to load, and a proof that saves nothing does without it

    try:
        target = Path(os.path.realpath(path))
        if target.is_dir() or os.fspath(path).endswith(os.sep):
            problem = "it is a directory"
        elif target.exists() and not target.is_file():
            problem = "it is not a regular file"
        elif not target.parent.is_dir():
            problem = "its directory does not exist"
        elif not os.access(target.parent, os.W_OK | os.X_OK):
            problem = "its directory is read-only"
        elif target.exists() and not os.access(target, os.W_OK):
            problem = "it is read-only"
        else:
            return target
    except (OSError, TypeError, ValueError) as error:
        problem = getattr(error, "strerror", None) or str(error)
    raise BadInput(f"cannot write {path}: {problem}")


def write_atomically(path: PathLike, content: bytes) -> None:
    """Replaces the file's content in one step. A link is followed, and permissions are kept."""
    target = check_writable(path)
    draft = target.with_name(f".kscap-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode & 0o777)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
