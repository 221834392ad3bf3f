"""The API's arguments, from the options that several commands share."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

import kscap
from kscap.cli.arguments import Options
from kscap.errors import BadInput
from kscap.library import kuramoto_sivashinsky
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, engine_threads

_FILE_NAME = re.compile(
    r"(?:\.{0,2}/|~).*|.*\.[A-Za-z]\w{1,7}(?::\w+)?|[^=()*+]*\.[A-Za-z]", re.DOTALL
)
_FORMULA = re.compile(r"[=(*+^\\]|\b(?:sin|cos)\b")


def chosen_equation(options: Options, default_nu: str | None = None) -> Equation:
    if options.equation is not None:
        return _typed_equation(options)
    for key in ("boundary", "length", "set", "complex"):
        if getattr(options, key) not in (None, []):
            raise BadInput(
                f"--{key} needs --equation; --nu is the paper's equation, on the sine basis"
            )
    if options.basis not in (None, "sine"):
        raise BadInput("--basis needs --equation; --nu is always on the sine basis")
    nu = default_nu if options.nu is None else options.nu
    if nu is None:
        raise BadInput("give --nu, or --equation and --basis or --boundary")
    equation = kuramoto_sivashinsky(nu)
    return equation.restricted(*options.symmetry) if options.symmetry else equation


def _typed_equation(options: Options) -> Equation:
    if options.nu is not None:
        raise BadInput("give either --nu or --equation; write the value into it, or use --set")
    if options.basis is None and options.boundary is None:
        raise BadInput(
            "--equation needs --basis sine or --basis cosine, or --boundary dirichlet, neumann "
            "or periodic"
        )
    if options.basis is not None and options.boundary is not None:
        raise BadInput("give either --basis or --boundary")
    if options.basis is not None and options.length is not None:
        raise BadInput("--length needs --boundary; --basis is always on (0, π)")
    parameters = chosen_parameters(options)
    parse = partial(
        Equation.parse,
        options.equation,
        options.basis,
        parameters,
        boundary=options.boundary,
        length=options.length,
        symmetries=options.symmetry,
        complex_unknowns=options.complex,
    )
    for name in (name for name, value in parameters.items() if re.search(r"[:\[]", value)):
        with suppress(BadInput):  # its ends may be equal; any other fault is raised below
            return parse(carry=name)
    return parse()


def chosen_parameters(options: Options) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in options.set:
        name, _, value = (part.strip() for part in assignment.partition("="))
        if not name or not value or "=" in value:
            raise BadInput(
                f"--set takes one NAME=VALUE or NAME=LO:HI, not {assignment!r:.60}. "
                "Repeat it for each parameter"
            )
        if name in values:
            raise BadInput(f"--set gives {name!r:.40} two values")
        values[name] = value
    return values


def chosen_state(options: Options, key: str, equation: Equation) -> Interval | str | None:
    """The state of the option `key`, if it was given."""
    given: str | None = getattr(options, key)
    return None if given is None else given_state(options, given, key, equation)


def given_state(options: Options, given: str, key: str, equation: Equation) -> Interval | str:
    """The modes of the file that a value of the option names if there is one, else its text."""
    if given.strip() and not os.path.lexists(given):
        try:
            return equation.space.state(given, chosen_parameters(options)).text
        except BadInput as error:
            if not _FILE_NAME.fullmatch(given):
                neither = f"there is no file {given!r:.80}, and it is no state as text: "
                doubt = "" if _FORMULA.search(given) else neither
                raise BadInput(f"--{key}: {doubt}{error}") from None
    return kscap.read_modes(given, space=equation.space)


def chosen_settings(options: Options) -> Settings:
    return Settings(options.modes, options.order, options.tolerance, options.max_step)


@contextmanager
def chosen_workers(options: Options) -> Iterator[Workers]:
    if options.scheduler is None:
        workers = Workers(options.jobs, progress=not options.quiet)
        with engine_threads(workers.jobs):
            yield workers
    elif options.jobs is not None:
        raise BadInput("give either --jobs or --scheduler")
    else:
        from kscap.cli.scheduler import dask_executor

        with dask_executor(options.scheduler) as executor:
            yield Workers(executor=executor, progress=not options.quiet)
