#include "search/weights.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace kscap {
namespace {

// The logarithm of the tail's weight at the start and in the end, for the state and for columns.
constexpr std::array<double, 2> kFirstRise{-7.5, -7};
constexpr std::array<double, 2> kLastRise{2.3, 4};
// The share of a mode's damping that the rise of its weight may use.
constexpr double kRiseShare = 0.3;

}  // namespace

Weights::Weights(const Equation& equation, const Spectrum& spectrum, double advection)
    : space_(&equation.space()), spectrum_(&spectrum), profile_(spectrum.modes() + 1) {
  const int start = space_->wavenumber(spectrum.modes());
  // The weights level off before the tail: over more wavenumbers, the less room its damping leaves.
  const double levelling = std::clamp(8 * advection / spectrum.damping, 5.0, 8.0);
  Vector rises{0};
  for (int k = 0; k < start; ++k) {
    const double room = 3 * spectrum.damping / (advection + 1e-9) * (k + 0.5) / start;
    const double level = std::clamp((start - 1.5 - k) / levelling, 0.0, 1.0);
    // A steeper rise than this would take more than a unit of time to undo.
    const double reversible = 0.2 * spectrum.damping * (k + 0.5) / start / start;
    rises.push_back(rises.back() + level * std::min({std::asinh(room) / 1.5, reversible, 1.0}));
  }
  for (int channel = 0; channel < space_->channels(); ++channel) {
    for (const auto& [row, k, wavenumber, sign] : space_->rows(channel)) {
      if (row >= spectrum.modes()) break;
      const double radius = std::hypot(k.x, k.y);
      const int below = std::min(static_cast<int>(radius), start - 1);
      profile_[row] = rises[below] + (radius - below) * (rises[below + 1] - rises[below]);
    }
  }
  profile_.back() = rises.back();
}

Vector Weights::squares(double rise) const {
  Vector result;
  for (int row = 0; row < count(profile_); ++row) {
    const double mass = row + 1 < count(profile_) ? space_->mass(row) : 1;
    result.push_back(mass * std::exp(2 * std::clamp(rise, -profile_[row], profile_[row])));
  }
  return result;
}

Norm Weights::first(const LohnerSet& set, int index) const {
  const Bundle& bundle = set.bundles[index];
  const int kind = std::min(index, 1);
  const bool smooth = index == LohnerSet::kState && bundle.box[set.modes()][0] < 1e-40;
  // The columns give up two powers, or the state's tail would weigh too much in their forcing.
  return {squares(smooth ? 0 : kFirstRise.at(kind)), bundle.tail.power - 2 * kind};
}

Vector Weights::next(const Norm& norm, int index, double length) const {
  const Vector target = squares(kLastRise.at(std::min(index, 1)));
  Vector changes;
  double fraction = 1;
  for (int row = 0; row < count(target); ++row) {
    const double damping = row < norm.modes() ? -spectrum_->rate[row] : spectrum_->damping;
    const double allowed = std::log1p(2 * length * std::max(kRiseShare * damping, 0.25));
    changes.push_back(std::log(target[row] / norm.squares[row]));
    if (changes.back() > allowed) fraction = std::min(fraction, allowed / changes.back());
  }
  // Weights that stay as they are halve the work.
  if (largest_magnitude(changes) < 0.25) return norm.squares;
  Vector result = norm.squares;
  for (int row = 0; row < count(result); ++row) result[row] *= std::exp(fraction * changes[row]);
  return result;
}

// Relaxes one entry at a time, with Rayleigh's quotient as the eigenvalue. A little of each damping
// is kept in reserve, so that the small entries need not converge.
Vector dominant_vector(const Matrix& others, const Vector& diagonal, const Vector& squares) {
  constexpr int kSweeps = 8;
  const int modes = count(diagonal);
  Vector reserved = diagonal;
  for (double& rate : reserved) rate = std::max(rate, 0.9 * rate);
  const double largest = *std::max_element(reserved.begin(), reserved.end());
  Vector test(others.stride());
  for (int i = 0; i < modes; ++i)
    test[i] = 1 / std::sqrt(squares[i]) / std::pow(1 + largest - reserved[i], 2);
  const auto image = [&](int i) {
    std::array<double, kLanes> sums{};
    const double* row = others[i];
    for (int j = 0; j < count(test); j += kLanes) {
      for (int lane = 0; lane < kLanes; ++lane) sums[lane] += row[j + lane] * test[j + lane];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
  };
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    Vector product(test.size());
    accumulate({product.data(), 0, test.data(), 0, 1, others[0], others.stride(), 1,
                others.stride(), modes});
    double size = 0;
    double form = 0;
    for (int i = 0; i < modes; ++i) {
      size += squares[i] * test[i] * test[i];
      form += test[i] * (product[i] + reserved[i] * squares[i] * test[i]);
    }
    const double rate = std::max(form / size, largest) + 0.02;
    for (double& entry : test) entry /= std::sqrt(size);
    for (int i = 0; i < modes; ++i) {
      const double unit = 1 / std::sqrt(squares[i]);
      test[i] = std::min((image(i) / squares[i] + 1e-4 * unit) / (rate - reserved[i]), 1e3 * unit);
    }
  }
  test.resize(modes);
  return test;
}

}  // namespace kscap
