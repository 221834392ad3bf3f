// Bounds on all the infinitely many high modes (docs/method/tails.md). Every function returns an
// upper bound and is valid only inside `upward`.
#pragma once

#include "series/series.hpp"

namespace kscap {

// The weight t(k) = max(k, 1)^-power·decay^-k. Decay 1 and power 0 give the sup norm.
struct TailShape {
  double decay = 1;
  int power = 0;

  [[nodiscard]] double weight(int k) const;
  [[nodiscard]] double inverse_weight(int k) const;
};

// The sequence constant·⟨k⟩^growth·decay^-κ on all wavevectors k, where κ is the wavenumber of k
// and ⟨k⟩ = max(1, κ/start).
struct Tail {
  double constant = 0;
  int growth = 0;
  double decay = 1;
  int start = 1;
  int dimension = 1;

  // The tail that equals constant·t(k) from `start` on.
  static Tail of_shape(double constant, const TailShape& shape, int start, int dimension);

  // The values at from ≤ κ < to, preceded by zeros, and the same for each wavevector.
  [[nodiscard]] Vector values(int from, int to) const;
  [[nodiscard]] Series entries(int from, int to) const;
  // The sum over all wavevectors with κ ≥ from, and the supremum over κ ≥ start. They need
  // from ≥ start, and decay > 1 or, for a sum in the plane, growth < -2.
  [[nodiscard]] double sum_from(int from) const;
  [[nodiscard]] double supremum() const;
};

// Bounds ⟨k⟩^growth.
double bracket_power(int k, int start, int growth);

// Each of these dominates the named operation on all wavevectors (Lemmas 1 to 3). Operands share
// `start`. In a sum they share the decay, and in a product `y` has that of `x` or decay 1. In the
// plane, two factors that decay must have growths of at most 0, and one of at most -3.
Tail sum(const Tail& x, const Tail& y);
Tail squared(const Tail& x);  // entry by entry
Tail differentiate(Tail x, int order);
Tail multiply(const Series& head, Tail y);
Tail multiply(const Tail& x, const Tail& y);

}  // namespace kscap
