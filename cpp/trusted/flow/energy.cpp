#include "flow/energy.hpp"

#include <algorithm>

#include "interval/elementary.hpp"
#include "interval/rounding.hpp"
#include "search/weights.hpp"

namespace kscap {
namespace {

// Bounds the entries of the symmetric part of diag(squares)·G off the diagonal, for all G within
// `radii` of `centre`.
Matrix symmetric_part(const Vector& squares, const Matrix& centre, const Matrix& transposed,
                      const Matrix& radii) {
  const int modes = centre.rows();
  Matrix half(modes, modes);
  for (int i = 0; i < modes; ++i) {
    const double own = squares[i];
    const double* row = centre[i];
    const double* column = transposed[i];
    const double* radius = radii[i];
    double* __restrict out = half[i];
    for (int j = 0; j < modes; ++j) {
      const double skewed =
          std::max(own * row[j] + squares[j] * column[j], own * -row[j] + squares[j] * -column[j]);
      out[j] = skewed / 4 + own * radius[j] / 2;
    }
    out[i] = 0;
  }
  return half.transposed() + half;
}

// For each column, Σ_κ factors[κ]·(the unweighted ℓ² norm of the wavenumber κ).
Matrix spill(const Space& space, const Vector& factors, const Matrix& bounds, int modes) {
  Matrix rings(count(factors), bounds.columns());
  for (int i = 0; i < modes; ++i) {
    double* ring = rings[space.wavenumber(i)];
    const double mass = space.mass(i);
    for (int j = 0; j < bounds.columns(); ++j) ring[j] += mass * bounds[i][j] * bounds[i][j];
  }
  for (double& entry : rings.entries()) entry = std::sqrt(entry);
  return Matrix::of_column(factors).transposed() * rings;
}

const Energy& energy_of(const Bundle& bundle) {
  if (!bundle.energy) throw Inconsistency("a bundle has no energy");
  return *bundle.energy;
}

// The explicit modes of a profile, from a row of norms.
Matrix profile_of(const Matrix& norms, const Vector& squares) {
  Vector factors;
  for (const double square : squares) factors.push_back(std::sqrt(1 / square));
  return Matrix::of_column(factors) * norms;
}

}  // namespace

EnergyBalance::EnergyBalance(const Equation& equation, const Spectrum& spectrum, const Ball& curve,
                             const Interval& time, double length)
    : equation_(&equation), spectrum_(&spectrum), length_(length) {
  if (!equation.is_advective()) throw Inconsistency("this equation has no energy estimate");
  Linearised found = linearised(equation, curve.transposed(), {}, {equation.beats_at(time)},
                                2 * assembly_roundings(equation) * kUnitError);
  jacobian_ = {std::move(found.matrix), error_matrix(equation, spectrum.modes(), found.errors)};
  transposed_ = jacobian_.mid.transposed();
}

EnergyBalance::Rates EnergyBalance::rates(const Norm& norm, const Vector& changes,
                                          const Exchange& exchange, const Matrix& radii) const {
  const int modes = spectrum_->modes();
  const Vector& squares = norm.squares;
  const double tail_rate =
      exchange.rates.back() + std::max(changes[modes], 0.0) + -spectrum_->damping;
  if (!(tail_rate < 0)) {
    throw NotProved("the tail's damping does not absorb its exchange of energy", "");
  }
  Vector diagonal(modes);
  for (int i = 0; i < modes; ++i) {
    diagonal[i] = spectrum_->rate[i] + spectrum_->spread[i] + jacobian_.mid[i][i] + radii[i][i] +
                  changes[i] + exchange.rates[equation_->space().wavenumber(i)];
  }
  const Matrix others = symmetric_part(squares, jacobian_.mid, transposed_, radii);
  const Matrix test = Matrix::of_column(dominant_vector(others, diagonal, squares)).transposed();
  const Matrix image = test * others;
  double growth = tail_rate / 2;
  for (int i = 0; i < modes; ++i) {
    if (!(test[0][i] > 0)) throw Inconsistency("a test vector is not positive");
    growth = std::max(growth, diagonal[i] + image[0][i] / test[0][i] / squares[i]);
  }
  return {growth, -(tail_rate / 2)};
}

Isolated EnergyBalance::bound(const Bundle& start, const Vector& squares,
                              const Forcing& forcing) const {
  const Space& space = equation_->space();
  const int modes = spectrum_->modes();
  const Energy& before = energy_of(start);
  const Vector& first = before.norm.squares;
  Matrix radii = jacobian_.rad + forcing.coupling.excess.block(0, modes, modes);
  if (forcing.coupling.spread.rows() > 0) radii += forcing.coupling.spread.block(0, modes, modes);

  // Every inequality is affine in the squares, so it holds between the ends if it does at both.
  Rates worst{-spectrum_->damping, spectrum_->damping};
  Matrix spilt(1, start.box.columns());
  for (const Vector* end : {&first, &squares}) {
    const Norm norm{*end, before.norm.growth};
    Vector changes;
    for (int i = 0; i <= modes; ++i)
      changes.push_back((squares[i] - first[i]) / length_ / (*end)[i] / 2);
    const Exchange exchange = exchange_of(*equation_, forcing.multipliers, norm);
    const auto [growth, slack] = rates(norm, changes, exchange, radii);
    worst = {std::max(worst.growth, growth), std::min(worst.slack, slack)};
    Matrix own = spill(space, sum(exchange.base, exchange.excess), forcing.reach, modes);
    if (forcing.curve != nullptr) {  // by Euler's identity
      own +=
          1.0 / equation_->spreading_degree() * spill(space, exchange.base, *forcing.curve, modes);
    }
    spilt = entrywise_max(std::move(spilt), own);
    if (squares == first) break;
  }
  if (!(worst.growth * length_ < 4)) throw NotProved("the error's energy grows too fast", "");

  Vector least = first;
  Norm most = before.norm;
  for (int i = 0; i <= modes; ++i) {
    std::tie(least[i], most.squares[i]) = std::minmax(first[i], squares[i]);
  }
  const double decay = exponential(std::max(worst.growth * length_, -200.0)).upper();
  const double peak = std::max(decay, 1.0);
  const Matrix pushed = peak * length_ * most.of_modes(forcing.total);
  const double share = peak * peak * length_ / worst.slack / 2;
  const auto norms_after = [&](double factor) {
    Matrix norms = factor * before.sizes;
    for (int j = 0; j < norms.columns(); ++j) {
      norms[0][j] = std::sqrt(norms[0][j] * norms[0][j] + share * spilt[0][j] * spilt[0][j]);
    }
    return norms + pushed;
  };
  const Matrix during = norms_after(peak);
  Energy after{{squares, before.norm.growth}, norms_after(decay)};
  Isolated found{profile_of(during, least), profile_of(after.sizes, squares), std::move(after),
                 largest_magnitude(spilt.entries()) / std::sqrt(2 * worst.slack)};
  bound_tails(found, start, forcing);
  return found;
}

// The last rows of `found` hold ‖e‖ over the tail's first weight, which bounds the tail up to a
// wavenumber from which the damping isolates it.
void EnergyBalance::bound_tails(Isolated& found, const Bundle& start,
                                const Forcing& forcing) const {
  constexpr double kFeedback = 0.6;  // any number below 1 is valid
  const int modes = spectrum_->modes();
  const int first = equation_->space().wavenumber(modes);
  const Matrix coupling = forcing.coupling.base + forcing.coupling.excess;
  const double gain = coupling[modes][modes] / spectrum_->damping;
  if (!(gain < 64)) throw NotProved("the coupling is too strong to isolate the tail", "");
  const int isolated = std::max(first, static_cast<int>(first * gain / kFeedback) + 1);
  const double share = 1.0 * first / isolated;
  const Interval kept = 1.0 - Interval(share * gain);
  const double conversion = start.tail.inverse_weight(isolated) *
                            bracket_power(isolated, first, -energy_of(start).norm.growth);
  const double rate = -spectrum_->damping * kept.lower();
  const double decay = exponential(std::max(rate * length_, -200.0)).upper();
  const Matrix fed = into_tail(spectrum_->ring_ends, coupling, found.during.with_rows(modes));
  for (int j = 0; j < start.box.columns(); ++j) {
    const double before = start.box[modes][j];
    const double level = share * (fed[0][j] + forcing.total[modes][j]) / spectrum_->damping;
    double& during = found.during[modes][j];
    const double sustained = std::max(conversion * during, (level / kept).upper());
    during = std::max(before, sustained);
    found.end[modes][j] = sustained + decay * std::max(before - sustained, 0.0);
  }
}

}  // namespace kscap
