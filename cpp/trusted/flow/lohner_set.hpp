// The enclosure that the integrator carries (docs/method/step.md, "The set").
// Valid only inside `upward`.
#pragma once

#include <optional>
#include <vector>

#include "equation/field.hpp"
#include "series/curved.hpp"
#include "series/norm.hpp"

namespace kscap {

// Columns of the form basis·(shape·p + r) + e, where |p| ≤ weights, |r| ≤ radii, and e has the
// profile `box`. Each of these three has one column for each column of the bundle. For modes
// that turn into each other, the tail bounds their modulus. If there is an `energy`, it bounds e
// too.
struct Bundle {
  Curved shape;
  Matrix weights, radii, box;
  TailShape tail;
  std::optional<Energy> energy = {};

  // Bounds |shape·p + r|.
  [[nodiscard]] Matrix coordinate_size() const { return abs(shape) * weights + radii; }
};

// The state is `centre` plus the one column of bundle kState, whose p lists the coordinates of the
// initial point and then θ. For the derivative, column j of bundle kNear has p = e_j and is the
// image of direction j, and bundle kFar has no p and holds the image of the far unit ball.
struct LohnerSet {
  static constexpr int kState = 0;
  static constexpr int kNear = 1;
  static constexpr int kFar = 2;

  Curved centre, basis;
  std::vector<Bundle> bundles;
  const Space* space = nullptr;
  int degree = 0;  // in s, of a family's centre, basis and shapes

  [[nodiscard]] int modes() const { return centre.rows(); }
  [[nodiscard]] bool has_energy() const { return bundles.front().energy.has_value(); }
  [[nodiscard]] bool has_derivative() const { return count(bundles) > kNear; }
};

// centre + frame·p + θ·drift with |p| ≤ radii, continued by a tail.
struct InitialSet {
  Ball centre, frame;
  Vector radii;
  Ball drift;
  double tail = 0;
  TailShape shape;
  // For a family: the centre's bends. Then the last near column is the derivative in θ.
  std::vector<Matrix> bends;
};

// Throws BadInput if the parts do not fit together.
void check(const InitialSet& set);

// The basis starts with `leading`, which may be any vector, and ends with the drift. The last
// coordinate of the state is θ, and that of a column is 1 for the derivative in θ and otherwise 0.
LohnerSet starting_set(const InitialSet& initial, const std::optional<Ball>& directions,
                       const Matrix& leading, const Equation& equation);

// The same set with more explicit modes.
LohnerSet with_modes(LohnerSet set, int modes);
Enclosure with_modes(const Enclosure& set, int modes, const Space& space);

// The same set about another centre and basis. The new coordinates are `rotation` applied to the
// rows `leading`; a further column of `basis` is the drift, whose coordinate is kept. A set with an
// energy moves nothing from e to its coordinates.
struct Rebased {
  std::vector<Bundle> bundles;
  std::vector<Matrix> jumps;  // what the mismatch of centre and basis added to each box at s = 0
};
Rebased rebase(const LohnerSet& set, const Model& centre, const Model& basis,
               const std::vector<int>& leading, const Matrix& rotation);

// A set whose centre and basis are only enclosed, with that uncertainty moved into the boxes.
LohnerSet absorb(const Model& centre, const Model& basis, std::vector<Bundle> bundles,
                 const Space& space, int degree);

}  // namespace kscap
