// Bounds the error e of a step in a weighted ℓ² norm, in which advection is nearly skew
// (docs/method/energy.md). It takes the place of `isolate`. Valid only inside `upward`.
#pragma once

#include "equation/exchange.hpp"
#include "equation/field.hpp"
#include "flow/isolation.hpp"
#include "flow/lohner_set.hpp"

namespace kscap {

// What drives the errors of a bundle. The couplings spare one power of k.
struct Forcing {
  const Multipliers& multipliers;
  const Coupling& coupling;
  Matrix total;         // g, as `isolate` takes it
  const Matrix& reach;  // bounds Y·c
  const Matrix* curve;  // bounds ā, for the state
};

class EnergyBalance {
 public:
  // For a step of that length, during which ā lies in the column `curve` and t in `time`.
  EnergyBalance(const Equation& equation, const Spectrum& spectrum, const Ball& curve,
                const Interval& time, double length);

  // `start` must have an energy. The squares of its norm move linearly to `squares`.
  [[nodiscard]] Isolated bound(const Bundle& start, const Vector& squares,
                               const Forcing& forcing) const;

 private:
  // ⟨e, e'⟩ is at most `growth`·‖e‖² - `slack`·‖e's tail‖², apart from the forcing.
  struct Rates {
    double growth, slack;
  };
  [[nodiscard]] Rates rates(const Norm& norm, const Vector& changes, const Exchange& exchange,
                            const Matrix& radii) const;
  void bound_tails(Isolated& found, const Bundle& start, const Forcing& forcing) const;

  const Equation* equation_;
  const Spectrum* spectrum_;
  double length_;
  Ball jacobian_;  // of N₀ in the explicit modes, throughout the step
  Matrix transposed_;
};

}  // namespace kscap
