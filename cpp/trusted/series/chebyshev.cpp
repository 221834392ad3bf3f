#include "series/chebyshev.hpp"

#include <algorithm>

#include "interval/elementary.hpp"
#include "interval/wide.hpp"

namespace kscap {
namespace {

Intervals basis_values(int degree, double time) {
  Intervals values(std::max(degree, 1) + 1, 1);
  values[1] = time;
  for (int i = 2; i <= degree; ++i) values[i] = 2 * time * values[i - 1] - values[i - 2];
  return values;
}

// From the values at a point, by T_i'/i = 2·T_{i-1} + T_{i-2}'/(i - 2).
Intervals basis_slopes(const Intervals& values) {
  Intervals slopes{0, 1};
  for (int i = 2; i < count(values); ++i) slopes.push_back(2.0 * values[i - 1] + slopes[i - 2]);
  for (int i = 2; i < count(values); ++i) slopes[i] *= static_cast<double>(i);
  return slopes;
}

Ball combination(const Polynomial& polynomial, const Intervals& weights) {
  const Ball row = Ball::of_column(weights).transposed();
  const bool exact = largest_magnitude(row.rad.entries()) == 0;  // as at the ends of the step
  const Ball flat =
      exact ? enclose_product(row.mid, polynomial.coefficients) : row * polynomial.coefficients;
  return {polynomial.unflattened(flat.mid), polynomial.unflattened(flat.rad)};
}

// The slope at `time`, widened by `distance` times the largest second derivative.
Ball slope_within(const Polynomial& polynomial, double time, double distance) {
  Intervals slopes = basis_slopes(basis_values(polynomial.degree(), time));
  for (int i = 2; i <= polynomial.degree(); ++i) {
    const int curvature = i * i * (i * i - 1) / 3;  // T_i''(1), an integer
    slopes[i] += symmetric(curvature * distance);
  }
  return combination(polynomial, slopes);
}

KSCAP_WIDE Matrix weighted_size(const Polynomial& polynomial, int from, int exponent) {
  Matrix total(1, polynomial.coefficients.columns());
  Quad* sums = quads(total[0]);
  const int width = total.stride() / kLanes;
  for (int i = polynomial.degree(); i >= from; --i) {
    const double weight = power_up(i, exponent);
    const Quad* entries = quads(polynomial.coefficients[i]);
    for (int at = 0; at < width; ++at) {
      Quad size = entries[at];
      clear_sign(size);
      sums[at] += weight * size;
    }
  }
  return polynomial.unflattened(total);
}

}  // namespace

double centre_of(const Interval& time) {
  const double centre = midpoint(time);
  if (!subset(time, Interval(-1, 1)) || !in(centre, time)) {
    throw Inconsistency("a polynomial was evaluated outside its step");
  }
  return centre;
}

Matrix Polynomial::unflattened(const Matrix& flat, int index) const {
  if (columns == padded(columns)) {
    Matrix result = Matrix::unset(rows, columns);
    std::copy_n(flat[index], result.entries().size(), result.entries().begin());
    return result;
  }
  Matrix result(rows, columns);
  for (int row = 0; row < rows; ++row) {
    const double* from = flat[index] + static_cast<std::ptrdiff_t>(row) * stride();
    for (int column = 0; column < columns; ++column) result[row][column] = from[column];
  }
  return result;
}

Ball Polynomial::at(const Interval& time) const {
  Intervals values = basis_values(degree(), centre_of(time));
  for (int i = 1; i <= degree(); ++i) {
    values[i] = intersect(values[i] + symmetric(i * i * radius(time)), Interval(-1, 1));
  }
  return combination(*this, values);
}

Ball Polynomial::mean_slope(const Interval& time) const {
  return slope_within(*this, centre_of(time), radius(time) / 2);
}

Ball Polynomial::slope(const Interval& time) const {
  return slope_within(*this, centre_of(time), radius(time));
}

Matrix Polynomial::size(int from) const { return weighted_size(*this, from, 0); }

Matrix Polynomial::slope_size() const { return weighted_size(*this, 0, 2); }

Nodes::Nodes(int count, int degree) : values(count, degree + 1), slopes(count, degree + 1) {
  Intervals cosines;  // cos(π·j/(2·count)) over half a turn
  for (int j = 0; j <= 2 * count; ++j) cosines.push_back(cos_pi(j, 2 * count));
  for (int node = 0; node < count; ++node) {
    Intervals here;
    for (int i = 0; i <= degree; ++i) {
      const int angle = i * (2 * node + 1) % (4 * count);
      here.push_back(cosines[std::min(angle, 4 * count - angle)]);
    }
    const Intervals derivatives = basis_slopes(here);
    for (int i = 0; i <= degree; ++i) {
      values.set(node, i, here[i]);
      slopes.set(node, i, derivatives[i]);
      error = std::max({error, values.rad[node][i], slopes.rad[node][i] / std::max(i * i, 1)});
    }
  }
  // Rivlin's bound 1 + (2/π)·log(count), with 2/π < 0.6367.
  lebesgue = 1 + 0.6367 * logarithm(count).upper();
}

}  // namespace kscap
