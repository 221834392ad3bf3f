// The choices in an energy estimate (docs/method/energy.md, "Choices"). Any are valid.
#pragma once

#include "equation/coupling.hpp"
#include "flow/lohner_set.hpp"

namespace kscap {

// Weights that vary with the wavenumber about as steeply as the damping allows.
class Weights {
 public:
  // `advection` is the coupling of the tail to itself.
  Weights(const Equation& equation, const Spectrum& spectrum, double advection);

  // The norm with which the bundle number `index` starts. Its high modes count little.
  [[nodiscard]] Norm first(const LohnerSet& set, int index) const;
  // The squares at the end of a step. They move towards those in which high modes count much.
  [[nodiscard]] Vector next(const Norm& norm, int index, double length) const;
  // The squares of the norm with the logarithm `rise` of the tail's weight, or the nearest allowed.
  [[nodiscard]] Vector squares(double rise) const;

 private:
  const Space* space_;
  const Spectrum* spectrum_;
  Vector profile_;  // the steepest log w, for each row and then the tail
};

// A positive v for which diagonal[i] + (others·v)[i]/(squares[i]·v[i]) is nearly least.
Vector dominant_vector(const Matrix& others, const Vector& diagonal, const Vector& squares);

}  // namespace kscap
