"""Calls the parts of the engine through probes.cpp, and compares what they return."""

from itertools import count, islice, zip_longest

import numpy as np

from arithmetic.exactness import fractions
from kscap import _core

SLACK = 1e-9  # covers the rounding of a formula that a test evaluates in doubles


def term(coefficient, factors, *, target=0, outer=0, slope=0, wave=0, beat=-1):
    """Each number may be a pair of ends, and a factor of component 0 may be just its order."""
    numbers = (sorted(np.broadcast_to(one, 2).astype(float)) for one in (coefficient, slope))
    factors = [(*(one if isinstance(one, tuple) else (0, one)), 0, -1) for one in factors]
    return _core.Term(target, *numbers, (outer, 0), factors, (wave, 0), beat)


def patterned(origin, pattern):
    """On a line: the coordinates `origin` at k = 0, and `pattern[k % len(pattern)]` at k ≥ 1."""
    later = ((k, one) for k in count(1) for one in pattern[k % len(pattern)])
    listed = [*((0, one) for one in origin), *islice(later, 600 * any(pattern))]
    rows = [(row, c, p, k, 0, sign) for row, (k, one) in enumerate(listed) for c, p, sign in one]
    return _core.Space(1, 512, np.array(rows, dtype=np.int32))


def space(*parts):
    """Each component has the given parts: (0,) is even, (1,) is odd and (0, 1) is both."""
    modes = [[(c, part, 1)] for c, present in enumerate(parts) for part in present]
    return patterned([mode for mode in modes if mode[0][1] == 0], [modes])


def equation(symbol=(0, -1), terms=(), *, slope=(), forcing=(), sine=False, more=(), beats=()):
    """λ_k = Σ (symbol[j] + θ·slope[j])·k^2j, and `forcing` lists modes of a cosine series."""
    linear = [
        term(np.multiply(c, (-1) ** j), [2 * j], slope=np.multiply(change, (-1) ** j))
        for j, (c, change) in enumerate(zip_longest(symbol, slope, fillvalue=0))
    ]
    nonlinear = [term(c, factors, outer=outer) for c, outer, factors in terms]
    forced = [term(np.multiply(c, 2 if k else 1), [], wave=k) for k, c in enumerate(forcing)]
    return _core.Equation(space([int(sine)]), [*linear, *nonlinear, *forced, *more], beats, [], [])


def probe(name, pde=None, /, **arguments):
    """Nested dictionaries go in, and matrices come out, under dotted names."""
    assert hasattr(_core, "probe"), "these tests need the build of `make test`, which has probes"
    if "rotation" in arguments:
        arguments.setdefault("leading", np.arange(len(arguments["rotation"])))
    return _core.probe(name, pde or equation(), dict(_flattened("", arguments)))


def _flattened(prefix, arguments):
    for key, value in arguments.items():
        if isinstance(value, dict):
            yield from _flattened(f"{prefix}{key}.", value)
        else:
            array = np.ascontiguousarray(value, dtype=float)
            yield prefix + key, array if array.ndim == 2 else array[:, None]


def ball(mid, rad=0):
    return {"mid": np.asarray(mid), "rad": np.broadcast_to(rad, np.shape(mid))}


def polynomial(coefficients):
    """From Chebyshev coefficients of shape (degree + 1, rows, columns)."""
    count, rows, columns = coefficients.shape
    padded = np.pad(coefficients, [(0, 0), (0, 0), (0, -columns % 4 if columns > 1 else 0)])
    return {"rows": rows, "columns": columns, "coefficients": padded.reshape(count, -1)}


def proposal(length, curve, frame, rotation):
    polynomials = {"curve": polynomial(curve[:, :, None]), "frame": polynomial(frame)}
    return {"length": length, "rotation": rotation, **polynomials}


def lohner_set(centre, basis, draw, tail=(1.5, 0)):
    """A set with two near columns, whose bundles' matrices come from `draw(name, shape)`."""
    modes, size = basis.shape

    def bundle(coordinates, columns, shape):
        shapes = {"shape": (size, coordinates), "weights": (coordinates, columns)}
        shapes |= {"radii": (size, columns), "box": (modes + 1, columns)}
        return {name: draw(name, one) for name, one in shapes.items()} | {"tail": shape}

    near = bundle(2, 2, tail) | {"weights": np.eye(2)}
    bundles = {"state": bundle(2, 1, tail), "near": near, "far": bundle(0, 1, (1, 0))}
    return {"centre": centre, "basis": basis, **bundles}


def coupling(pde, size, deviation, state, column=None):
    """The matrices P and Q."""
    found = probe(
        "coupling", pde, size=size, deviation=deviation, state=state, column=column or state
    )
    return found["base"], found["excess"]


def ends(found, name):
    """The exact ends of a ball."""
    mid, rad = fractions(found[f"{name}.mid"]), fractions(found[f"{name}.rad"])
    return mid - rad, mid + rad


def assert_inside(found, name, values):
    lower, upper = ends(found, name)
    values = np.reshape(values, lower.shape)
    assert np.all((lower <= values) & (values <= upper)), name


def assert_at_least(bound, values):
    assert np.all(bound * (1 + SLACK) >= values)


def assert_is(bound, formula):
    np.testing.assert_allclose(np.squeeze(bound), np.squeeze(formula), rtol=SLACK, atol=1e-80)


def two_sided(entries, sign=1):
    return np.concatenate([sign * entries[:0:-1], entries])


def convolve(x, y):
    """Of two even sequences, each given from index 0."""
    return np.convolve(two_sided(x), two_sided(y))[len(x) + len(y) - 2 :]
