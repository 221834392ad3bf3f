// Polynomials in time that nearly solve the equation and its linearisation over one step.
// Run it inside `nearest`. An iteration that does not converge throws NotProved.
#pragma once

#include <map>

#include "equation/spectrum.hpp"
#include "search/convergence.hpp"
#include "search/mode_solver.hpp"
#include "series/chebyshev.hpp"

namespace kscap {

// The reference solution over a step of `length` that begins at `time`.
struct Curve {
  double time = 0;
  double length = 0;
  Polynomial polynomial;
  int iterations = 0;
};

Matrix approximate_value(const Polynomial& polynomial, double time);

class Collocation {
 public:
  // Which modes are slaved is decided by the rates `judged`.
  Collocation(const Equation& equation, Spectrum spectrum, int degree, Vector judged);

  // How many modes are not slaved.
  [[nodiscard]] int free_modes(double length) const;

  // `previous`, the curve of the step before if there is one, is continued as the first guess.
  Curve curve(const Vector& start, double time, double length, double tolerance,
              const Curve& previous);

  // Solutions of the linearisation along `curve`, from the columns of `start`. With `drift` the
  // last column is the derivative with respect to θ.
  Polynomial frame(const Curve& curve, const Matrix& start, bool drift, const Accuracy& accuracy);

 private:
  // One for each kind of mode.
  const std::vector<ModeSolver>& solvers(double length);
  // Calls `apply(map, mode, source)` for each map that takes the inputs of `source` to `mode`, for
  // the modes `first`, `first` + `step`, and so on.
  template <class Apply>
  void for_each_map(const std::vector<ModeSolver>& solvers, int first, int step,
                    const Apply& apply) const;
  [[nodiscard]] Vector times_of(double time, double length) const;
  [[nodiscard]] Matrix first_guess(const Vector& start, double length, const Curve& previous) const;

  const Equation* equation_;
  Spectrum spectrum_;
  int degree_;
  Grid grid_;
  // The equation of each mode has the term speed·(mode `partner`).
  std::vector<int> partners_;
  Vector speeds_;
  // A pair is solved with its mean rate. What each rate exceeds that by goes with N.
  Vector surplus_;
  Vector judged_;
  // Modes with the same rates share a solver: each has a kind, and each kind an example.
  std::vector<int> kinds_, examples_;
  std::map<double, std::vector<ModeSolver>> solvers_;
};

}  // namespace kscap
