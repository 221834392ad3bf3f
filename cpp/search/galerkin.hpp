// The Galerkin projection in plain floating point, at the middle of every coefficient.
// Like all of cpp/search, it only proposes: no bound rests on it.
#pragma once

#include "equation/spectrum.hpp"

namespace kscap {

// N(a) without the turns, for each column of explicit modes at its time.
Matrix approximate_nonlinearities(const Equation& equation, const Matrix& states,
                                  const Vector& times);
// DN(a) likewise, for some rows of `states`. Their matrices are interleaved within each row.
Matrix approximate_linearisations(const Equation& equation, const Matrix& states,
                                  const Vector& times, const Batch& batch);

// F(a), its derivative in θ, and DF(a).
Vector approximate_field(const Equation& equation, const Spectrum& spectrum, const Vector& state,
                         double time);
Vector approximate_slope(const Equation& equation, const Spectrum& spectrum, const Vector& state,
                         double time);
Matrix approximate_jacobian(const Equation& equation, const Spectrum& spectrum, const Vector& state,
                            double time);

}  // namespace kscap
