// Enclosures of the vector field (docs/method/equation.md, "The field on a set").
// Valid only inside `upward`.
#pragma once

#include "equation/spectrum.hpp"
#include "interval/ball.hpp"
#include "series/tail.hpp"

namespace kscap {

// The vectors with explicit modes in the column `modes`, and within tail·t(k) after them.
struct Enclosure {
  Ball modes;
  double tail = 0;
  TailShape shape;
};

// DN₀ in the explicit modes, assembled in doubles. Each multiplier is within its `errors` of one
// for which the matrix is exact, rounding included. The matrices of a batch are interleaved within
// each row, and the errors hold for all.
struct Linearised {
  Matrix matrix;
  std::vector<Series> errors;
};
// At some rows of `states`. `relative` must be at least 2·u times the roundings of the assembly.
Linearised linearised(const Equation& equation, const Ball& states, const Batch& batch,
                      const std::vector<Intervals>& beats, double relative);
int assembly_roundings(const Equation& equation);
// Bounds what those errors do to the matrix.
Matrix error_matrix(const Equation& equation, int modes, const std::vector<Series>& errors);

// F is F₀ + θ·F₁. These enclose the explicit modes of F₀(a), and of F₁(a), for each row a of
// `states`, with no tail. `beats` has the values of the beats for each row. The radius of the
// diagonal's slope counts in F₀.
Ball centred_field(const Equation& equation, const Spectrum& spectrum, const Ball& states,
                   const std::vector<Intervals>& beats);
Ball field_slope(const Equation& equation, const Spectrum& spectrum, const Ball& states,
                 const std::vector<Intervals>& beats);

struct Velocity {
  Ball modes;
  double tail;  // bounds every mode of F in the tail
};

// Encloses F on `set`, for all θ and all times in `time`.
Velocity velocity(const Equation& equation, const Spectrum& spectrum, const Enclosure& set,
                  const Interval& time);

// For each m in the column `centre`, and each a within the profile `deviation` of it: encloses
// F(a) - F₀(m) in the explicit modes, and bounds F(a) in the tail.
Velocity field_about(const Equation& equation, const Spectrum& spectrum, const Ball& centre,
                     const Matrix& deviation, const TailShape& shape, const Interval& time);

// Bounds F₁(a) - F₁(m) likewise for m within `size`, as a coupling matrix would. Its tail is that
// of F₁(a).
Matrix slope_change(const Equation& equation, const Spectrum& spectrum, const Matrix& size,
                    const Matrix& deviation, const TailShape& shape);

}  // namespace kscap
