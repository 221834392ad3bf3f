#include "search/collocation.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "interval/threads.hpp"
#include "search/galerkin.hpp"

namespace kscap {
namespace {

// Watches the changes made by a fixed-point iteration.
class Convergence {
 public:
  explicit Convergence(double tolerance) : tolerance_(tolerance) {}

  bool reached(const Matrix& before, const Matrix& after) {
    const double change = largest_difference(before.entries(), after.entries());
    if (iterations_++ == 0) size_ = largest_magnitude(after.entries());
    const double ratio = change / previous_;
    previous_ = change;
    const double error = iterations_ == 1 ? change : change * std::min(1.0, 2 * ratio);
    // A tolerance far below rounding level asks for the small modes too, however slowly they
    // settle.
    const double stalled = tolerance_ < 0x1p-55 * size_ ? 0.95 : 0.5;
    if (error <= tolerance_ ||
        (change <= 0x1p-47 * size_ && (ratio > stalled || iterations_ >= 40)))
      return true;
    if (iterations_ >= 40 || !(change < 1e100) || (iterations_ > 4 && ratio > 2)) {
      throw NotProved("the approximate solution does not converge", "");
    }
    return false;
  }
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  double tolerance_;
  double size_ = 0;
  double previous_ = std::numeric_limits<double>::infinity();
  int iterations_ = 0;
};

}  // namespace

Matrix approximate_value(const Polynomial& polynomial, double time) {
  return polynomial.unflattened(chebyshev_rows({time}, polynomial.degree()) *
                                polynomial.coefficients);
}

Collocation::Collocation(const Equation& equation, Spectrum spectrum, int degree, Vector judged)
    : equation_(&equation),
      spectrum_(std::move(spectrum)),
      degree_(degree),
      grid_(degree),
      partners_(spectrum_.modes()),
      speeds_(spectrum_.modes()),
      surplus_(spectrum_.modes()),
      judged_(std::move(judged)) {
  for (const auto& [first, second, speed] : spectrum_.pairs) {
    partners_[first] = second;
    partners_[second] = first;
    speeds_[first] = -speed;
    speeds_[second] = speed;
    surplus_[first] = (spectrum_.rate[first] - spectrum_.rate[second]) / 2;
    surplus_[second] = -surplus_[first];
    judged_[first] = judged_[second] = std::max(judged_[first], judged_[second]);
  }
  std::map<std::array<double, 3>, int> known;
  for (int mode = 0; mode < spectrum_.modes(); ++mode) {
    const auto [found, is_new] = known.try_emplace(
        {spectrum_.rate[mode] - surplus_[mode], speeds_[mode], judged_[mode]}, count(examples_));
    if (is_new) examples_.push_back(mode);
    kinds_.push_back(found->second);
  }
}

int Collocation::free_modes(double length) const {
  const auto is_free = [&](double rate) { return !is_slaved(rate, length, degree_); };
  return static_cast<int>(std::count_if(judged_.begin(), judged_.end(), is_free));
}

template <class Apply>
void Collocation::for_each_map(double length, const Apply& apply) {
  if (solvers_.size() > 16 && solvers_.count(length) == 0) solvers_.clear();
  std::vector<ModeSolver>& found = solvers_[length];
  found.reserve(examples_.size());
  for (int kind = count(found); kind < count(examples_); ++kind) {
    const int mode = examples_[kind];
    found.emplace_back(grid_, spectrum_.rate[mode] - surplus_[mode], speeds_[mode], length,
                       is_slaved(judged_[mode], length, degree_));
  }
  for (int mode = 0; mode < spectrum_.modes(); ++mode) {
    const ModeSolver& solver = found[kinds_[mode]];
    apply(solver.real, mode, mode);
    if (speeds_[mode] != 0) apply(solver.imaginary, mode, partners_[mode]);
  }
}

Matrix Collocation::solve(double length, Matrix ModeMap::* form, const Matrix& inputs, int width) {
  Matrix result = Matrix::unset(inputs.rows() - 1, inputs.columns());
  for_each_map(length, [&](const ModeMap& map, std::ptrdiff_t mode, std::ptrdiff_t source) {
    const Matrix& factor = map.*form;
    accumulate({result[0] + mode * width, result.stride(), factor[0], factor.stride(), 1,
                inputs[0] + source * width, inputs.stride(), result.rows(), width, inputs.rows(),
                source == mode});
  });
  return result;
}

// One mode per row, one time of the grid per column.
Matrix Collocation::first_guess(const Vector& start, double length, const Curve& previous) const {
  if (previous.polynomial.rows != count(start) || length > 2 * previous.length) {
    return Matrix::of_column(start) * plus_constant(Matrix(1, degree_ + 1), 1);
  }
  Vector times = grid_.times;
  for (double& time : times) time = 1 + (1 + time) * length / previous.length;
  const int degree = std::min(degree_, 7);
  return (chebyshev_rows(times, degree) * previous.polynomial.coefficients.with_rows(degree + 1))
      .transposed();
}

Curve Collocation::curve(const Vector& start, double time, double length, double tolerance,
                         const Curve& previous) {
  const int modes = spectrum_.modes();
  Vector times = grid_.times;
  for (double& now : times) now = time + (1 + now) * length / 2;
  Matrix values = first_guess(start, length, previous);
  Matrix inputs(modes, degree_ + 2);
  for (int mode = 0; mode < modes; ++mode) inputs[mode][degree_ + 1] = start[mode];
  const auto solved = [&](Matrix ModeMap::* form) {
    Matrix result = Matrix::unset(modes, degree_ + 1);
    for_each_map(length, [&](const ModeMap& map, int mode, int source) {
      const Matrix& factor = map.*form;
      accumulate({result[mode], 0, inputs[source], 0, 1, factor[0], factor.stride(), 1,
                  factor.stride(), degree_ + 2, source == mode});
    });
    return result;
  };
  Convergence convergence(tolerance);
  for (bool done = false; !done;) {
    Matrix sources = approximate_nonlinearities(*equation_, values, times);
    if (!spectrum_.pairs.empty()) sources += scale_rows(surplus_, values);
    inputs.place(0, 0, sources);
    Matrix next = solved(&ModeMap::to_values_transposed);
    done = convergence.reached(values, next);
    values = std::move(next);
  }
  Matrix coefficients = solved(&ModeMap::to_coefficients_transposed).transposed();
  return {time, length, {modes, 1, std::move(coefficients)}, convergence.iterations()};
}

Polynomial Collocation::frame(const Curve& curve, const Matrix& start, bool drift,
                              double tolerance) {
  const int modes = spectrum_.modes();
  const int width = start.stride();
  if (!drift && largest_magnitude(start.entries()) == 0) {
    return {modes, start.columns(),
            Matrix(degree_ + 1, start.columns() == 1 ? modes : modes * width)};
  }
  const Matrix states = (grid_.to_values * curve.polynomial.coefficients).transposed();
  std::vector<Matrix> linearisations(degree_ + 1);
  const double entries = (degree_ + 1.0) * modes * modes;
  Matrix given(degree_ + 2, modes * width);
  parallel_for(degree_ + 1, 32 * entries, [&](int node) {
    const double now = curve.time + (1 + grid_.times[node]) * curve.length / 2;
    linearisations[node] = approximate_linearisation(*equation_, states.column(node), now);
    for (int i = 0; i < modes; ++i) linearisations[node][i][i] += surplus_[i];
    if (!drift) return;
    const Vector slope = approximate_slope(*equation_, spectrum_, states.column(node), now);
    for (int mode = 0; mode < modes; ++mode)
      given[node][mode * width + start.columns() - 1] = slope[mode];
  });
  std::copy(start.entries().begin(), start.entries().end(), given[degree_ + 1]);

  Matrix values = solve(curve.length, &ModeMap::to_values, given, width);
  Matrix inputs = given;
  // Until the first product, only the rows that start have values.
  int depth = modes;
  const auto is_zero = [](double x) { return x == 0; };
  while (!drift && spectrum_.pairs.empty() && depth > 1 &&
         std::all_of(start[depth - 1], start[depth - 1] + width, is_zero))
    --depth;
  Convergence convergence(tolerance);
  for (bool done = false; !done; depth = modes) {
    if (drift) inputs = given;
    parallel_for(degree_ + 1, entries * width, [&](int node) {
      const Matrix& factor = linearisations[node];
      accumulate({inputs[node], width, factor[0], factor.stride(), 1, values[node], width, modes,
                  width, depth, !drift});
    });
    Matrix next = solve(curve.length, &ModeMap::to_values, inputs, width);
    done = convergence.reached(values, next);
    values = std::move(next);
  }
  Matrix coefficients = solve(curve.length, &ModeMap::to_coefficients, inputs, width);
  if (start.columns() == 1) {  // a single column is stored without padding
    Matrix compact(degree_ + 1, modes);
    for (int i = 0; i <= degree_; ++i) {
      for (std::ptrdiff_t mode = 0; mode < modes; ++mode) {
        compact[i][mode] = coefficients[i][mode * width];
      }
    }
    coefficients = std::move(compact);
  }
  return {modes, start.columns(), std::move(coefficients)};
}

}  // namespace kscap
