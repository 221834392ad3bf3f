"""Sizes past which a request is refused at once."""

MAX_MODES = 4_096
"""Explicit modes of a set, a section or an integration. `Space.limit` is that of one space."""

MAX_LINE_MODES = 512
"""The same in one dimension."""

MAX_TIME = 10_000
"""Length of one integration."""

MAX_ORDER = 24
"""Degree in time of the polynomials of one step."""

MAX_RETURNS = 10_000
"""Crossings that one Poincaré map may count."""

MAX_NUMBER_LENGTH = 2_000
"""Characters of one exact number, and the size of its decimal exponent."""

MAX_MAGNITUDE = 1e30
"""Size of a mode, a radius or an entry of a frame."""

MAX_JOBS = 1_024
"""Threads of one proof."""

MAX_EQUATION_LENGTH = 20_000
"""Characters of an equation's text."""

MAX_NESTING = 32
"""Depth of brackets in an equation or a file."""

MAX_EXPANSION = 40_000
"""Operations on coefficients that multiplying out an equation's text may take."""

MAX_UNKNOWNS = 8
"""Unknowns of a system."""

MAX_LENGTH = 1e6
"""Length of the domain, and its reciprocal."""

MAX_SYMMETRIES = 16
"""Symmetries that restrict a space."""

MAX_PATTERN = 128
"""Denominator of a symmetry's shift, as a fraction of the period."""

MAX_PLANE_PATTERN = 24
"""The same on a rectangle, for all shifts together."""

MAX_CONSTANT_TERMS = 256
"""Terms of one exact constant, such as the two of 1 + sqrt(2)."""

MAX_DEGREE = 8
"""Degree in u of an equation."""

MAX_DERIVATIVE = 12
"""Order of a derivative in an equation."""

MAX_TERMS = 64
"""Nonlinear monomials of an equation, once multiplied out."""

MAX_FORCED_MODE = 128
"""Wavenumber in an equation's forcing."""

MAX_COEFFICIENT_BITS = 512
"""Binary digits of the denominator of an equation's coefficient."""

MAX_CERTIFICATE_BYTES = 64 * 2**20
"""Size of a certificate."""

MAX_JSON_MARKS = 3_000_000
"""Commas, opening brackets and quotes in a certificate."""

MAX_JSON_DEPTH = 32
"""Nesting of a certificate."""

MAX_JSON_STRETCH = 2_000_000
"""Bytes from one comma of a certificate to the next, such as those of one text."""

MAX_JSON_KEYS = 100
"""Keys of one object of a certificate."""

MAX_JSON_KEY_BYTES = 400
"""Length of one of them."""

MAX_PROOFS = 64
"""Theorems in one certificate."""

MAX_CYCLES = 256
"""Periodic orbits in one list of cycles."""

MAX_MODES_FILE = 1_000_000
"""Bytes of a file of modes."""

MAX_ARRAYS_FILE = 64_000_000
"""Bytes of a .mat or .npz file, which may hold more than the modes."""

MAX_VARIABLES = 1_000
"""Variables of such a file."""

MAX_HSET_FILE = 4_000_000
"""Bytes of an h-set file."""

MAX_HSET_FILES = 1_000
"""H-set files of one directory."""

MAX_REGION_SETS = 20_000
"""Sets of one trapping region."""

MAX_PIECES = 4_096
"""Pieces of a parameter range in one sweep."""

MAX_CURVE_DEGREE = 24
"""Degree of the polynomials that describe a piece of a branch."""

MAX_CELLS = 4_096
"""Intervals on which one piece of a branch may be checked."""

MAX_INITIAL_PARTS = 16_384
"""Parts into which a set of initial conditions is cut."""

MAX_STAGES = 256
"""Sets that lead from a wide attracted set to a contracted one."""

MAX_HSETS = 500
"""H-sets of one graph of relations."""

MAX_STATES = 64
"""States of one graph of connections, or named loops of one graph of relations."""

MAX_INTEGRATIONS = 10_000
"""Integrations that the budget of one covering relation or cone condition may allow."""

MAX_WORD = 10_000
"""Symbols of a word, or sets of a path."""
