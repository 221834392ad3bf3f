// Polynomial solutions of one scalar equation y' = λy + f(t) over a step, for any stiffness.
// λ may be complex.
#pragma once

#include "interval/matrix.hpp"

namespace kscap {

// The Chebyshev basis up to `degree` at the given times, one time per row.
Matrix chebyshev_rows(const Vector& times, int degree);

// The zeros of T_{degree+1}, and the maps between values there and Chebyshev coefficients.
struct Grid {
  explicit Grid(int degree);
  Vector times;
  Matrix to_values, to_coefficients, waves;  // the last is the transpose of the first
};

// A mode that decays too fast for a polynomial is *slaved*: it follows the smooth particular
// solution and ignores its initial value.
bool is_slaved(double rate, double length, int degree);

// A linear map from (f at the grid, y at the start) to y, with a row for each of those inputs.
struct ModeMap {
  Matrix to_coefficients, to_values;
};

// That map for λ = rate + i·speed. Its imaginary part is empty if `speed` is zero.
struct ModeSolver {
  ModeSolver(const Grid& grid, double rate, double speed, double length, bool slaved);
  ModeMap real, imaginary;
};

}  // namespace kscap
