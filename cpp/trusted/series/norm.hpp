// Weighted ℓ² norms (docs/method/energy.md, "The norm"). Valid only inside `upward`.
#pragma once

#include "series/space.hpp"

namespace kscap {

// ‖e‖² sums w²·e² over all wavevectors of all channels. Explicit coordinate i adds squares[i]·e_i².
// In the tail w² is the last of `squares` times ⟨k⟩^(2·growth).
struct Norm {
  Vector squares;
  int growth = 0;

  [[nodiscard]] int modes() const { return count(squares) - 1; }
  // For each column of bounds on the explicit modes, bounds the norm. The result is a row.
  [[nodiscard]] Matrix of_modes(const Matrix& bounds) const;
  // The same for profiles, tail included.
  [[nodiscard]] Matrix of_profiles(const Space& space, const Matrix& profiles,
                                   const TailShape& shape) const;
  // A norm with more explicit modes that is at most this one.
  [[nodiscard]] Norm lengthened(const Space& space, int longer) const;
};

// A row of bounds on the norms of some columns.
struct Energy {
  Norm norm;
  Matrix sizes;
};

}  // namespace kscap
