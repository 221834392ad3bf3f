// The diagonal part of the equation, split at a given number of explicit modes
// (docs/method/equation.md, "The linear part"). Valid only inside `upward`.
#pragma once

#include "equation/equation.hpp"

namespace kscap {

// Whether `modes` ends a wavenumber and every later mode is damped and unforced, as all tail bounds
// need.
bool tail_is_passive(const Equation& equation, int modes);
// The first such number from `modes` on, in steps of about `stride`.
int passive_modes(const Equation& equation, int modes, int stride);

// Two rows for which the equation has the terms -ω·second and ω·first. `speed` is near ω.
struct Pair {
  int first, second;
  double speed;
};

struct Spectrum {
  Spectrum(const Equation& equation, int modes);

  // λ(θ) lies within `error` of rate + θ·slope, and so within `spread` of `rate`.
  Vector rate, slope, error, spread;
  // Of `error`, this much is that of `slope`.
  Vector slope_error;
  std::vector<Pair> pairs;
  // In the plane, the row after the last of each wavenumber.
  std::vector<int> ring_ends;
  // In a passive tail, dampings[c]·⟨k⟩^p ≤ -λ_k(θ) ≤ stiffness·⟨k⟩^p for the component c of order
  // p. `damping` is the least of them.
  Vector dampings;
  double damping = 0;
  double stiffness = 0;
  double slope_stiffness = 0;  // bounds |∂λ_k/∂θ| in the same way

  [[nodiscard]] int modes() const { return count(rate); }
};

}  // namespace kscap
