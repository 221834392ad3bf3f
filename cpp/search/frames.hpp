// The choice of the Lohner frame for a step. Any choice is valid.
#pragma once

#include "flow/lohner_set.hpp"

namespace kscap {

// The direction of the flow in the first `rows` modes. It leads the basis, so that errors along
// the orbit stay apart from the others, and a section removes them. It is left out where it is
// noise or rough, since it would then mix the high modes with the low ones. Call it inside
// `upward`.
Matrix flow_direction(const Equation& equation, const InitialSet& initial, int rows, double time);

// What the frame of the first step should continue. The columns of a system's frame stay apart only
// if they start in the order of their damping, which is not that of its modes.
Matrix first_basis(const Equation& equation, const Spectrum& spectrum, const Matrix& basis);

// The W that makes the rows `leading` of `basis` triangular. With `drift` its last column is left
// out.
Matrix frame_rotation(const Matrix& basis, const std::vector<int>& leading, bool drift);

// The frame at the start of a step: Wᵀ in the leading rows, and then the drift. With `continued`,
// the other rows are those that span what `basis` does.
Matrix frame_start(const Matrix& basis, const std::vector<int>& leading, const Matrix& rotation,
                   bool drift, bool continued);

// For a set with an energy: orthogonal columns that span its basis, as far as that matters beside
// each bundle's budget, followed by the drift. `rotation` gives the coordinates along them.
struct Span {
  Matrix start, rotation;
};
Span spanning_frame(const LohnerSet& set, const Vector& budgets, bool drift);

}  // namespace kscap
