"""What a caller may set about an integration. No setting affects the validity of a result."""

from collections.abc import Callable

from kscap import _core
from kscap.limits import MAX_MODES, MAX_ORDER, MAX_TIME
from kscap.trusted.frozen import Value
from kscap.trusted.integration.checks import checked_float, checked_integer

Progress = Callable[[float], None]
"""Called a few times a second with the time reached. An exception from it stops the run."""


class Settings(Value):
    """Choices that trade time for width. None leaves a choice to the integrator.

    `modes` fixes the number of explicit modes, which otherwise grows as the solution needs; the
    data of a problem can force a larger number. `order` is the degree in time of each step's
    polynomials. `tolerance` is the error aimed at per step, relative to the size of the state.
    `max_step` caps the time step.
    """

    modes: int | None = None
    order: int | None = None
    tolerance: float | None = None
    max_step: float | None = None

    def __post_init__(self) -> None:
        if self.modes is not None:
            self.modes = checked_integer(self.modes, "modes", 1, MAX_MODES)
        if self.order is not None:
            self.order = checked_integer(self.order, "order", 2, MAX_ORDER)
        if self.tolerance is not None:
            self.tolerance = checked_float(self.tolerance, "tolerance", 1e-17, 1)
        if self.max_step is not None:
            self.max_step = checked_float(self.max_step, "max_step", 1e-9, MAX_TIME)

    def native(self, room: int = 0) -> _core.Settings:
        """The engine refuses to grow past `room` modes, unless that is 0."""
        choices = self.modes or 0, self.order or 0, self.tolerance or 0.0, self.max_step or 0.0
        return _core.Settings(*choices, room, isinstance(self, Lean))


class Lean(Settings):
    """Settings under which a wide set takes only the modes that its leading ones need."""
