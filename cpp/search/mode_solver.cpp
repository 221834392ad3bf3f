#include "search/mode_solver.hpp"

#include <cmath>
#include <complex>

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
  to_coefficients = scale_rows(weights, to_values.transposed());
}

bool is_slaved(double rate, double length, int degree) { return rate * length < -1.6 * degree; }

namespace {

// Lanczos's tau method: y_τ - z·y - (length/2)·f is a multiple of T_degree. The coefficients obey
// a three-term recurrence, which is stable from the top down and leaves y_0 free. That is fixed by
// the initial value, or for a slaved mode by making the multiple zero.
template <class Number>
List<Number> tau_map(const Grid& grid, Number z, double length, bool slaved) {
  const int degree = count(grid.times) - 1;
  const int inputs = degree + 2;
  const Matrix source = (length / 2 * grid.to_coefficients).block(0, degree + 1, inputs);
  List<Number> ratio(degree + 1);
  List<Number> entries((degree + 1) * inputs);
  const auto y = [&](int j) { return entries.data() + j * inputs; };
  for (int j = degree; j >= 1; --j) {
    const double below = j == 1 ? 2 : 1;
    const bool has_above = j + 1 < degree;
    const Number pivot = 2.0 * j + (has_above ? z * ratio[j + 1] : 0);
    ratio[j] = below * z / pivot;
    for (int input = 0; input < inputs; ++input) {
      const Number above = has_above ? source[j + 1][input] + z * y(j + 1)[input] : 0;
      y(j)[input] = (below * source[j - 1][input] - above) / pivot;
    }
  }
  List<Number> free(degree + 1, 1);
  Number free_start = 1;
  List<Number> start(inputs);
  for (int j = 1; j <= degree; ++j) {
    const double sign = j % 2 == 0 ? 1 : -1;
    free[j] = ratio[j] * free[j - 1];
    free_start += sign * free[j];
    for (int input = 0; input < inputs; ++input) {
      y(j)[input] += ratio[j] * y(j - 1)[input];
      start[input] += sign * y(j)[input];
    }
  }
  start.back() = -1;
  for (int input = 0; input < inputs; ++input) {
    const Number amount = slaved ? -(source[degree][input] / z + y(degree)[input]) / free[degree]
                                 : -start[input] / free_start;
    for (int j = 0; j <= degree; ++j) y(j)[input] += amount * free[j];
  }
  return entries;
}

template <class Entry>
ModeMap map_of(const Grid& grid, const Entry& entry) {
  Matrix y(count(grid.times), count(grid.times) + 1);
  for (int j = 0; j < y.rows(); ++j) {
    for (int input = 0; input < y.columns(); ++input) y[j][input] = entry(j * y.columns() + input);
  }
  ModeMap map{{}, grid.to_values * y, y.transposed(), {}};
  map.to_values_transposed = map.to_values.transposed();
  map.to_coefficients = std::move(y);
  return map;
}

}  // namespace

ModeSolver::ModeSolver(const Grid& grid, double rate, double speed, double length, bool slaved) {
  if (speed == 0) {
    const Vector y = tau_map(grid, rate * length / 2, length, slaved);
    real = map_of(grid, [&](int i) { return y[i]; });
    return;
  }
  const auto y = tau_map(grid, std::complex(rate, speed) * (length / 2), length, slaved);
  real = map_of(grid, [&](int i) { return y[i].real(); });
  imaginary = map_of(grid, [&](int i) { return y[i].imag(); });
}

}  // namespace kscap
