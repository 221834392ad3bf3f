"""The entry to the pictures. It loads matplotlib only when one is asked for."""

from __future__ import annotations

import io
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from kscap.aids.files.atomic import PathLike, check_writable, write_atomically
from kscap.errors import BadInput

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from kscap.trusted.integration.results import Image
    from kscap.trusted.theorems.proof import Proof
    from kscap.trusted.theorems.sweep_result import Sweep

VIEWS = ("solution", "section", "graph", "covering", "branch", "cycles")
SUFFIXES = (".png", ".pdf", ".svg")


def plot(
    *results: Proof | Sweep | Image,
    view: str | None = None,
    relation: tuple[str, str] | None = None,
) -> Figure:
    """A matplotlib figure of every view that the results have, or of the one `view`.

    "solution" has a panel for each real function: u(t, x) over a period, or the profile of an
    equilibrium, a wave or an image. On a rectangle it has the field, or a row of frames in time.
    "branch" is the bifurcation diagram of branches, or the period and the multiplier over a range.
    A proof of chaos also has "section", "graph" and "covering"; the last shows `relation`, a pair
    of names, by default the one that stretches least. "cycles" is a list of orbits.
    """
    check_view(view)
    _require_matplotlib()
    from kscap.plots.panels import draw

    return draw(results, view, relation)


def check_view(view: str | None) -> None:
    """Raises `BadInput` if there is no such view."""
    if view is not None and view not in VIEWS:
        raise BadInput(f"the view is {view!r:.40}, expected one of: {', '.join(VIEWS)}")


def check_figure_file(path: PathLike) -> None:
    """Raises `BadInput` if no figure could be saved at `path`."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise BadInput(f"the name of a figure must end in one of {', '.join(SUFFIXES)}: {path}")
    check_writable(path)
    _require_matplotlib()


def save_figure(path: PathLike, figure: Figure) -> None:
    """Writes the figure atomically, in the format that the name gives."""
    content = io.BytesIO()
    figure.savefig(content, format=Path(path).suffix[1:].lower(), dpi=150)
    write_atomically(path, content.getvalue())


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise BadInput("pictures need matplotlib: in kscap's folder, run pip install '.[plot]'")
