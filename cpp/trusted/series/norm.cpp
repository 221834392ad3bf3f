#include "series/norm.hpp"

#include "interval/elementary.hpp"

namespace kscap {
namespace {

Matrix squared_sums(const Vector& squares, const Matrix& bounds, int rows) {
  Matrix sums(1, bounds.columns());
  for (int i = 0; i < rows; ++i) {
    const double* row = bounds[i];
    for (int j = 0; j < bounds.columns(); ++j) sums[0][j] += squares[i] * row[j] * row[j];
  }
  return sums;
}

Matrix roots(Matrix sums) {
  for (double& entry : sums.entries()) entry = std::sqrt(entry);
  return sums;
}

}  // namespace

Matrix Norm::of_modes(const Matrix& bounds) const {
  return roots(squared_sums(squares, bounds, modes()));
}

Matrix Norm::of_profiles(const Space& space, const Matrix& profiles, const TailShape& shape) const {
  // Σ (⟨k⟩^growth·t(k))² over the tail of one channel
  Tail unit = space.tail(1, shape, modes());
  unit.growth += growth;
  Vector factors = squares;
  int channels = 0;
  for (int channel = 0; channel < space.channels(); ++channel)
    channels += space.has(channel) ? 1 : 0;
  factors.back() *= channels * squared(unit).sum_from(unit.start);
  return roots(squared_sums(factors, profiles, modes() + 1));
}

Norm Norm::lengthened(const Space& space, int longer) const {
  const Interval start(space.wavenumber(modes()));
  Norm result{{squares.begin(), squares.end() - 1}, growth};
  for (int row = modes(); row <= longer; ++row) {
    const Interval bracket = Interval(space.wavenumber(row)) / start;
    const double mass = row < longer ? space.mass(row) : 1;
    result.squares.push_back((integer_power(bracket, 2 * growth) * squares.back() * mass).lower());
  }
  return result;
}

}  // namespace kscap
