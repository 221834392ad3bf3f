"""The cone condition on a covering relation (docs/method/cones.md)."""

from __future__ import annotations

from functools import partial

from kscap.aids.coverings import propose_cone_parts
from kscap.aids.refinement import Refiner
from kscap.errors import BadInput
from kscap.trusted.arithmetic.exact import lower_text, upper_text
from kscap.trusted.coverings.cone_lemma import cone_bounds, derivative_of, hull
from kscap.trusted.coverings.covering import Covering
from kscap.trusted.coverings.hsets import Cones
from kscap.trusted.coverings.parts import PiecewiseMap
from kscap.trusted.coverings.plan import Budget
from kscap.trusted.frozen import Value
from kscap.trusted.integration.results import Derivative
from kscap.trusted.integration.settings import Settings


class ConeCondition(Value):
    """The proved fact that a covering's map strictly increases Q on differences of points.

    The constructor proves it or raises. `a` and `d` are lower bounds and `c` is an upper bound,
    with a > 0 and ad > c². `derivative` holds on the whole source, in the two cones' coordinates.
    """

    covering: Covering
    source_cones: Cones
    target_cones: Cones
    derivative: Derivative
    a: float
    c: float
    d: float
    integrations: int

    def __init__(
        self,
        covering: Covering,
        source_cones: Cones,
        target_cones: Cones,
        *,
        settings: Settings | None = None,
        budget: Budget | None = None,
    ) -> None:
        if not isinstance(covering, Covering):
            raise BadInput(f"a cone condition needs a Covering, not {type(covering).__name__}")
        if not (isinstance(source_cones, Cones) and isinstance(target_cones, Cones)):
            raise BadInput("a cone condition needs the Cones of the source and of the target")
        self.covering, self.source_cones, self.target_cones = covering, source_cones, target_cones
        label, source = f"the cone condition {' → '.join(covering.arrow)}", covering.source
        try:
            directions = source.directions_of(source_cones.shape)
            chart = covering.target.chart_of(target_cones.shape)
        except BadInput as error:
            raise BadInput(f"{label}: {error}") from None
        enclose = partial(covering.enclose, chart=chart, derivative=directions)
        pieces = PiecewiseMap(source.box, enclose)
        lemma = partial(cone_bounds, source_form=source_cones.form, target_form=target_cones.form)
        refiner = Refiner(label, covering.equation, source, pieces.image, settings, budget)
        parts = propose_cone_parts(refiner, source, lemma)

        self.derivative = hull([derivative_of(image) for image in pieces.images(parts)])
        bounds = lemma(self.derivative)
        if bounds.obstacle is not None:
            raise refiner.failure(bounds.obstacle, "Choose other forms or frames.")
        self.a, self.c, self.d = bounds.a, bounds.c, bounds.d
        self.integrations = refiner.integrations

    def __repr__(self) -> str:
        return (
            f"<ConeCondition {' → '.join(self.covering.arrow)}: a ≥ {lower_text(self.a, 3)}, "
            f"c ≤ {upper_text(self.c, 3)}, d ≥ {lower_text(self.d, 3)}>"
        )
