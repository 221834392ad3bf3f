"""Sizes past which a request is refused at once."""

MAX_MODES = 512
"""Explicit modes of a set, a section or an integration."""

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
