// How N couples the explicit modes and the tail: the paper's matrix J without λ
// (docs/method/tails.md, "The coupling matrix"). Valid only inside `upward`.
//
// A *profile* of a vector v is a column of modes + 1 numbers: bounds on the explicit modes, then a
// constant T that bounds every later mode by T·t(k). A coupling matrix maps a profile of v to
// bounds on a product of v. Its last entry is in units of (d_c/d)·⟨k⟩^p·t(k) for a component of
// order p, where d_c is the damping of that component's tail and d the least.
// In the plane, the tail's row is the same within each wavenumber, and need only be applied to the
// largest bound there.
#pragma once

#include "equation/spectrum.hpp"
#include "series/majorant.hpp"

namespace kscap {

// The bounds hold at every time and for every θ.
struct Coupling {
  Matrix base;    // bounds DN(a)
  Matrix excess;  // bounds DN(a + w) - DN(a)
  Matrix spread;  // bounds the explicit block of ∂DN(a)/∂θ, turns included; empty if that is zero
};

// The multipliers of DN(a + w), for all finite a within `size` and all w within the profile
// `deviation` of tail shape `shape`. With `of_slope` they are those of ∂DN/∂θ.
class Multipliers {
 public:
  Multipliers(const Equation& equation, const Spectrum& spectrum, const Matrix& size,
              const Matrix& deviation, const TailShape& shape, bool of_slope = false);

  // For profiles whose shape is the state's or the sup norm. The turns count only if asked for,
  // since they change no modulus. The tail's row may have p - `spared` in place of p, if no term
  // has a higher order.
  [[nodiscard]] Coupling coupling(const TailShape& shape, bool with_turns = false,
                                  int spared = 0) const;
  // One for each sum of the linearisation.
  [[nodiscard]] const List<PerturbedMajorant>& terms() const { return terms_; }

 private:
  // `tails` has the tail's row for each channel.
  void add(Matrix& matrix, Matrix& tails, const Majorant& multiplier,
           const Multiplication& operation, const TailShape& shape, int spared) const;
  void merge(Matrix& matrix, const Matrix& tails) const;

  const Equation* equation_;
  const Spectrum* spectrum_;
  List<PerturbedMajorant> terms_;
  Matrix spread_;
};

// The tail's row of a coupling matrix, and all of it, applied to profiles.
Matrix into_tail(const std::vector<int>& ring_ends, const Matrix& coupling, const Matrix& profiles);
Matrix coupled(const std::vector<int>& ring_ends, const Matrix& coupling, const Matrix& profiles);

// Bounds the tail of N(a) in those units, for all finite a within `size`.
double tail_of_nonlinearity(const Equation& equation, const Spectrum& spectrum,
                            const Coupling& coupling, const Matrix& size);

}  // namespace kscap
