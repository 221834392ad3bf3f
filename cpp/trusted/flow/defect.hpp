// How far the proposed polynomials are from solving their equations, in the explicit modes and at
// every time of the step (docs/method/step.md, "Defects"). Valid only inside `upward`.
#pragma once

#include "flow/discretisation.hpp"

namespace kscap {

// The data of one step. It comes from floating point and may be wrong, but it must be finite.
struct Proposal {
  double length = 0;
  Sheet curve;               // ā
  Sheet frame;               // Y; with a parameter its last column is the drift
  std::vector<int> leading;  // the rows on which `rotation` acts, in increasing order
  Matrix rotation;
  std::vector<Vector> squares = {};  // of each bundle's norm at the end, if it has an energy
};

// The bound is the sum of both parts. Each is a profile with a zero tail.
struct Defect {
  Matrix measured;
  Matrix uncertainty;  // from rounding and from interval coefficients
  Matrix central;      // for the step control: what a shorter step can lessen of `measured`
};

struct Defects {
  Defect curve;  // bounds F₀(ā) - ā'
  Defect frame;  // bounds rate·Y + DN₀(ā)Y - Y', plus F₁(ā) in the drift's column
};

// For a step that begins at the time `start`. For a family they hold at every s, and the frame's
// has λ at θ = 0 in place of `rate`.
Defects bound_defects(const Discretisation& discretisation, const Proposal& proposal,
                      const Interval& start);

}  // namespace kscap
