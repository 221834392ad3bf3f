"""The grammar of the command line. Values stay text here, and the API checks them."""

from __future__ import annotations

import argparse
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NoReturn

from kscap import __version__
from kscap.cli import streams
from kscap.cli.outcome import Status
from kscap.errors import BadInput


@dataclass(eq=False, repr=False)
class Options:
    """What was asked for. None is an option that was not given."""

    command: str = ""
    theorem: str | None = None
    certificate: str = ""
    nu: str | None = None
    equation: str | None = None
    basis: str | None = None
    boundary: str | None = None
    length: str | None = None
    set: list[str] = field(default_factory=list)
    symmetry: list[str] = field(default_factory=list)
    complex: list[str] = field(default_factory=list)
    at: list[str] = field(default_factory=list)
    distance: str | None = None
    initial: str | None = None
    guess: str | None = None
    guesses: list[str] = field(default_factory=list)
    source: str | None = None
    target: str | None = None
    source_period: str | None = None
    target_period: str | None = None
    state: list[str] = field(default_factory=list)
    hsets: str | None = None
    period: str | None = None
    max_period: str = ""
    basin: str | None = None
    speed: str | None = None
    shift: str | None = None
    seed: int = 0
    time: str = ""
    start: str = "0"
    origin: str | None = None
    derivative: bool = False
    modes: int | None = None
    order: int | None = None
    tolerance: float | None = None
    max_step: float | None = None
    jobs: int | None = None
    scheduler: str | None = None
    time_limit: float | None = None
    output: str | None = None
    store: str | None = None
    max_depth: int | None = None
    plot: str | None = None
    view: str | None = None
    relation: str | None = None
    latex: bool = False
    quiet: bool = False


# The name of each option's value (None for a switch), its type (list if it may be repeated),
# and its help.
_OPTIONS: dict[str, tuple[str | None, type, str]] = {
    "nu": ("NU", str, "ν of the Kuramoto-Sivashinsky equation: a decimal, a fraction, or LO:HI"),
    "equation": ("TEXT", str, 'another equation, such as "u_t = u_xx + 4*u - u^3"'),
    "basis": ("BASIS", str, "sine or cosine: Dirichlet or Neumann conditions on (0, π)"),
    "boundary": ("KIND", str, "dirichlet, neumann or periodic, on (0, L)"),
    "length": ("L", str, "such as 2*pi/1.1; Lx,Ly is a rectangle (default: pi; periodic: 2*pi)"),
    "set": ("NAME=VALUE", list, "a parameter of the equation; LO:HI is a range"),
    "symmetry": ("TEXT", list, 'only solutions with a symmetry, such as "u(pi - x) = u"'),
    "complex": ("NAME", list, "take this unknown as complex, though it could stay real"),
    "initial": ("STATE", str, 'a file of modes, or text such as "u = 0.5 + cos(x); v = 0"'),
    "guess": ("STATE", str, "a point from which to search: a file of modes, or text"),
    "source": ("STATE", str, "a state near the equilibrium or orbit that the solution leaves"),
    "target": ("STATE", str, "a state near the equilibrium or orbit to which it tends"),
    "source-period": ("T", str, "the source is an orbit of about this period"),
    "target-period": ("T", str, "the target is an orbit of about this period"),
    "state": ("STATE", list, "a state near an equilibrium or orbit of the graph"),
    "at": ("X", list, "enclose the values at this exact point, such as L/3, or X,Y"),
    "distance": ("TEXT", str, "bound the sup-norm distance to this trigonometric polynomial"),
    "hsets": ("DIR", str, "use the h-sets in this folder, and search for none"),
    "period": ("T", str, "a rough value of the period"),
    "max-period": ("T", str, "the longest period that is searched for"),
    "basin": ("R", str, "prove that a set of this leading half-width is attracted"),
    "speed": ("C", str, "a rough value of the speed"),
    "shift": ("S", str, "a rough value of the shift in x over one period"),
    "seed": ("N", int, "the seed of the search (default: 0)"),
    "time": ("T", str, "how long to integrate: exact, such as 20 or pi/2"),
    "start": ("T0", str, "the time of the initial condition (default: 0)"),
    "from": ("VALUE", str, "the parameter at which the search starts (default: the upper end)"),
    "derivative": (None, bool, "also enclose the leading block of the derivative"),
    "modes": ("N", int, "explicit modes (default: as many as the solution needs)"),
    "order": ("N", int, "degree in time of one step"),
    "tolerance": ("X", float, "relative error aimed at in one step"),
    "max-step": ("H", float, "longest time step"),
    "jobs": ("N", int, "threads (default: all usable cores)"),
    "scheduler": ("ADDRESS", str, "run on the workers of this Dask scheduler"),
    "time-limit": ("SECONDS", float, "stop after this long, with exit status 5"),
    "output": ("FILE", str, "save the certificate, or for plot the figure (.png, .pdf, .svg)"),
    "store": ("DIR", str, "keep proved pieces here, and resume from them (default: FILE.pieces)"),
    "max-depth": ("N", int, "how often a piece may be halved (default and limit: 12)"),
    "plot": ("FIGURE", str, "draw the result (.png, .pdf, .svg)"),
    "view": (
        "NAME",
        str,
        "solution, section, graph, covering, branch or cycles (default: all that fit)",
    ),
    "relation": ("SOURCE:TARGET", str, "the relation of the view 'covering'"),
    "json": (None, bool, "print one JSON object and nothing else on standard output"),
    "latex": (None, bool, "print the result as LaTeX"),
    "quiet": (None, bool, "show no progress"),
}
_EQUATION = "nu equation basis boundary length set symmetry complex"
_VALUES = "at distance"
_ENGINE = "modes order tolerance max-step"
_RUN = "jobs scheduler json quiet"
_PROOF = f"{_ENGINE} seed output latex {_RUN}"

# Each command's help and options. An option that ends in ! is required, and one that ends in +
# may be given once for each of two orbits.
_COMMANDS = {
    "prove": ("prove a theorem; with none named, the paper's Theorems 1, 2 and 3", _PROOF),
    "verify": (
        "prove a certificate's theorems again from its exact data",
        f"{_VALUES} latex time-limit {_RUN}",
    ),
    "flow": (
        "enclose a solution after a given time",
        f"{_EQUATION} initial! time! start {_VALUES} derivative plot {_ENGINE} "
        "jobs json latex quiet",
    ),
    "sweep": (
        "prove an attracting orbit over a long range of a parameter",
        f"{_EQUATION} guess store max-depth plot {_PROOF}",
    ),
    "cycles": (
        "find and prove the periodic orbits up to a period, each once up to symmetry",
        f"{_EQUATION} max-period! plot {_PROOF}",
    ),
    "branch": ("prove a curve of solutions over a range, with its bifurcations", ""),
    "plot": ("verify a certificate and draw it", f"output! view relation time-limit {_RUN}"),
}
_FOUND = f"guess {_VALUES}"
_CHAOS = "hsets guess+"
_THEOREMS = {
    "attracting-orbit": (
        "an attracting periodic orbit (default ν: 0.127, Theorem 3)",
        f"basin {_FOUND}",
    ),
    "chaos": ("symbolic dynamics (default ν: 0.1212, Theorem 1)", _CHAOS),
    "connecting-orbits": ("homo- and heteroclinic orbits (default ν: 0.1212, Theorem 2)", _CHAOS),
    "periodic-orbit": ("a periodic orbit, stable or not", f"period {_FOUND}"),
    "equilibrium": ("an equilibrium; with --initial, also convergence to it", f"initial {_FOUND}"),
    "heteroclinic": (
        "a solution from one equilibrium or periodic orbit to another",
        f"source! target! source-period target-period {_VALUES}",
    ),
    "trapping-region": (
        "sets that the Poincaré map takes into their union (default ν: 0.1212)",
        "guess plot",
    ),
    "connection-graph": ("all connections that are found between the given states", "state"),
    "travelling-wave": ("a wave that moves at a constant speed", f"speed {_FOUND}"),
    "relative-orbit": ("an orbit that repeats up to a shift in x", f"period shift {_FOUND}"),
}
_BRANCH = f"{_EQUATION} guess from store plot {_PROOF}"
_BRANCHES = {
    "equilibrium": ("a branch of equilibria", _BRANCH),
    "periodic-orbit": ("a branch of periodic orbits, stable or not", f"period {_BRANCH}"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        # Without defaults, an option may stand before or after the name of a theorem.
        keywords |= {"allow_abbrev": False, "argument_default": argparse.SUPPRESS}
        # Asking for the terminal's width loads slow modules, and only the help needs it.
        super().__init__(**keywords, formatter_class=partial(argparse.HelpFormatter, width=80))

    def format_help(self) -> str:
        self.formatter_class = argparse.HelpFormatter
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message}. See `{self.prog} --help`")

    def _print_message(self, message: str, file: object = None) -> None:
        if not streams.deliver(message):  # the help or the version; argparse would hide a failure
            raise SystemExit(int(Status.NOT_WRITTEN))


def parse(words: list[str]) -> Options:
    """The options that `words` give, or `BadInput`."""
    options = Options()
    unnamed = words[:1] == ["prove"] and all(word.startswith("-") for word in words[1:2])
    if unnamed and not {*_THEOREMS, "-h", "--help"} & set(words):
        for option in f"{_EQUATION} {_FOUND}".split():
            if any(word.partition("=")[0] == f"--{option}" for word in words):
                raise BadInput(f"--{option} needs a theorem's name: {', '.join(_THEOREMS)}")
    if extra := _parser(words).parse_known_args(_attached(words), options)[1]:
        command = " ".join(filter(None, ["kscap", options.command, options.theorem]))
        advice = f"{_misplaced(extra[0])}See `{command} --help`"
        raise BadInput(f"unrecognized arguments: {' '.join(extra)}. {advice}")
    if options.latex and "--json" in words:
        raise BadInput("give either --json or --latex")
    return options


def _misplaced(word: str) -> str:
    """Where an option of another command belongs."""
    key = word.partition("=")[0]
    commands = _COMMANDS | {
        f"prove {name}": (purpose, f"{_EQUATION} {options}")
        for name, (purpose, options) in _THEOREMS.items()
    }
    commands |= {f"branch {name}": entry for name, entry in _BRANCHES.items()}
    takers = [
        name
        for name, (_, options) in commands.items()
        if key in (f"--{option.rstrip('!+')}" for option in options.split())
    ]
    if takers:
        return f"{key} goes with: {', '.join(takers)}. "
    return "" if key.startswith("--") else "Put quotes about text that has spaces. "


def _parser(words: list[str]) -> _Parser:
    """Only the commands that `words` name get their options, which take long to add."""
    parser = _Parser(
        prog="kscap",
        description="Computer-assisted proofs for dissipative PDEs.",
        epilog="Exit status: 0 proved, 1 not proved (which never means false), 2 bad input, "
        "3 a fault in kscap, 4 the result could not be written.",
    )
    parser.add_argument("--version", action="version", version=f"kscap {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (purpose, options) in _named(_COMMANDS, words[:1]):
        command = _add_command(commands, name, purpose, options if name in words else "")
        if name in ("verify", "plot"):
            command.add_argument("certificate", metavar="CERTIFICATE")
    if prove := commands.choices.get("prove"):
        theorems = prove.add_subparsers(dest="theorem", metavar="[THEOREM]")
        for name, (purpose, options) in _named(_THEOREMS, words[1:2]):
            taken = f"{_EQUATION} {options} {_PROOF}" if name in words else ""
            _add_command(theorems, name, purpose, taken)
    if branch := commands.choices.get("branch"):
        kinds = branch.add_subparsers(dest="theorem", metavar="KIND", required=True)
        for name, (purpose, options) in _BRANCHES.items():
            _add_command(kinds, name, purpose, options if "branch" in words else "")
    return parser


def _named(table: dict[str, tuple[str, str]], words: list[str]) -> list[tuple[str, Any]]:
    """The commands that the words name. Without any, help and errors need them all."""
    return [entry for entry in table.items() if entry[0] in words] or list(table.items())


def _add_command(
    commands: argparse._SubParsersAction[_Parser], name: str, purpose: str, options: str
) -> _Parser:
    parser = commands.add_parser(name, help=purpose, description=purpose)
    for option in options.split():
        key = option.rstrip("!+")
        metavar, kind, text = _OPTIONS[key]
        value: dict[str, Any] = {"metavar": metavar, "type": kind, "required": "!" in option}
        value |= {"dest": "origin"} if key == "from" else {}
        if kind is list:
            value, text = {"metavar": metavar, "action": "append"}, f"{text}; may be repeated"
        if "+" in option:
            value |= {"action": "append", "dest": f"{key}es"}
            text += "; may be given for each of the two orbits"
        parser.add_argument(f"--{key}", help=text, **value if metavar else {"action": "store_true"})
    return parser


def _attached(words: list[str]) -> list[str]:
    """Writes `--nu -1e-3` as `--nu=-1e-3`, which argparse does not take for two options."""
    valued = {f"--{key}" for key, (metavar, _, _) in _OPTIONS.items() if metavar}
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in valued and word.startswith("-") and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
