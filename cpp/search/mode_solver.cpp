#include "search/mode_solver.hpp"

#include <cmath>
#include <complex>

#include "interval/wide.hpp"

namespace kscap {

Matrix chebyshev_rows(const Vector& times, int degree) {
  Matrix rows(count(times), degree + 1);
  for (int j = 0; j < count(times); ++j) {
    double* row = rows[j];
    row[0] = 1;
    row[1] = times[j];
    for (int i = 2; i <= degree; ++i) row[i] = 2 * times[j] * row[i - 1] - row[i - 2];
  }
  return rows;
}

Grid::Grid(int degree) : to_values(degree + 1, degree + 1) {
  const int size = degree + 1;
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      to_values[j][i] = std::cos(M_PI * (i * (2 * j + 1) % (4 * size)) / (2 * size));
    }
    times.push_back(to_values[j][1]);
  }
  Vector weights(size, 2.0 / size);
  weights[0] /= 2;
  waves = to_values.transposed();
  to_coefficients = scale_rows(weights, waves);
}

bool is_slaved(double rate, double length, int degree) { return rate * length < -1.6 * degree; }

namespace {

// Lanczos's tau method: y_τ - z·y - (length/2)·f is a multiple of T_degree. The coefficients obey
// a three-term recurrence, which is stable from the top down and leaves y_0 free. That is fixed by
// the initial value, or for a slaved mode by making the multiple zero.
template <class Number>
[[gnu::always_inline]] inline List<Number> tau_map(const Grid& grid, Number z, double length,
                                                   bool slaved) {
  const int degree = count(grid.times) - 1;
  const int inputs = degree + 2;
  const Matrix& source = grid.to_coefficients;
  List<Number> ratio(degree + 1);
  List<Number> entries((degree + 1) * inputs);
  const auto y = [&](int j) { return entries.data() + j * inputs; };
  for (int j = degree; j >= 1; --j) {
    const double below = (j == 1 ? 2 : 1) * length / 2;
    const bool has_above = j + 1 < degree;
    const Number inverse = 1.0 / (2.0 * j + (has_above ? z * ratio[j + 1] : 0));
    ratio[j] = (j == 1 ? 2.0 : 1.0) * z * inverse;
    for (int input = 0; input <= degree; ++input) {
      const Number above = has_above ? length / 2 * source[j + 1][input] + z * y(j + 1)[input] : 0;
      y(j)[input] = (below * source[j - 1][input] - above) * inverse;
    }
  }
  List<Number> free(degree + 1, 1);
  Number free_start = 1;
  List<Number> amounts(inputs);
  for (int j = 1; j <= degree; ++j) {
    const double sign = j % 2 == 0 ? 1 : -1;
    free[j] = ratio[j] * free[j - 1];
    free_start += sign * free[j];
    for (int input = 0; input < inputs; ++input) {
      y(j)[input] += ratio[j] * y(j - 1)[input];
      amounts[input] += sign * y(j)[input];
    }
  }
  amounts.back() = slaved ? 0 : -1;
  for (int input = 0; slaved && input <= degree; ++input) {
    amounts[input] = length / 2 * source[degree][input] / z + y(degree)[input];
  }
  for (Number& amount : amounts) amount /= slaved ? -free[degree] : -free_start;
  for (int j = 0; j <= degree; ++j) {
    for (int input = 0; input < inputs; ++input) y(j)[input] += amounts[input] * free[j];
  }
  return entries;
}

KSCAP_WIDE Vector real_tau_map(const Grid& grid, double z, double length, bool slaved) {
  return tau_map(grid, z, length, slaved);
}

template <class Entry>
ModeMap map_of(const Grid& grid, const Entry& entry) {
  Matrix y(count(grid.times) + 1, count(grid.times));
  for (int input = 0; input < y.rows(); ++input) {
    for (int j = 0; j < y.columns(); ++j) y[input][j] = entry(j * y.rows() + input);
  }
  Matrix values = y * grid.waves;
  return {std::move(y), std::move(values)};
}

}  // namespace

ModeSolver::ModeSolver(const Grid& grid, double rate, double speed, double length, bool slaved) {
  if (speed == 0) {
    const Vector y = real_tau_map(grid, rate * length / 2, length, slaved);
    real = map_of(grid, [&](int i) { return y[i]; });
    return;
  }
  const auto y = tau_map(grid, std::complex(rate, speed) * (length / 2), length, slaved);
  real = map_of(grid, [&](int i) { return y[i].real(); });
  imaginary = map_of(grid, [&](int i) { return y[i].imag(); });
}

}  // namespace kscap
