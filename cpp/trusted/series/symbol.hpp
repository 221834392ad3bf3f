// An operator with constant coefficients and even derivatives, as the factor by which it multiplies
// each mode (docs/method/equation.md, "The linear part"). Valid only inside `upward`.
#pragma once

#include "series/series.hpp"

namespace kscap {

// iⁿ is this sign times 1 or i.
constexpr int sign_of_power(int n) { return n % 4 < 2 ? 1 : -1; }

// (coefficient + θ·slope) times a derivative whose orders are both even.
struct EvenTerm {
  Index order;
  Interval coefficient, slope;
};

// λ_k(θ), for |θ| ≤ 1.
class Symbol {
 public:
  Symbol(int dimension, const std::vector<EvenTerm>& terms);

  [[nodiscard]] int order() const { return 2 * (count(forms_) - 1); }
  // Whether the highest derivatives damp, in every direction and for every θ.
  [[nodiscard]] bool damps() const { return order() >= 2 && ranges_.back().upper() < 0; }
  // Enclose λ_k(0) and ∂λ_k/∂θ.
  [[nodiscard]] Interval at(const Index& k) const { return evaluated(&Term::coefficient, k); }
  [[nodiscard]] Interval slope_at(const Index& k) const { return evaluated(&Term::slope, k); }

  // From the wavenumber `start` on, damping·⟨k⟩^p ≤ -λ_k(θ) if the damping is positive. The other
  // two, times ⟨k⟩^p, bound |λ_k(θ)| and |∂λ_k/∂θ|.
  [[nodiscard]] double damping(int start) const;
  [[nodiscard]] double stiffness(int start) const;
  [[nodiscard]] double slope_stiffness(int start) const;
  // About the largest of the forms of each degree, at that wavenumber.
  [[nodiscard]] double largest_term(int wavenumber) const;

 private:
  struct Term {
    Interval coefficient{0}, slope{0};
  };
  [[nodiscard]] Interval evaluated(Interval Term::* part, const Index& k) const;

  int dimension_;
  // forms_[j][b] multiplies k.x^2(j-b)·k.y^2b.
  std::vector<std::vector<Term>> forms_;
  // Enclose form j on the unit circle, for all θ, and its derivative in θ.
  Intervals ranges_, slope_ranges_;
};

}  // namespace kscap
