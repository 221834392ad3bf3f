#include "flow/isolation.hpp"

#include <algorithm>
#include <utility>

#include "equation/coupling.hpp"
#include "interval/elementary.hpp"
#include "interval/rounding.hpp"

namespace kscap {
namespace {

double decay_over(double rate, double length) {
  return exponential(std::max(rate * length, -200.0)).upper();
}

// Gives both rows of each pair the Euclidean norm of the two.
void join_pairs(Matrix& matrix, const std::vector<Pair>& pairs) {
  for (const Pair& pair : pairs) {
    double* x = matrix[pair.first];
    double* y = matrix[pair.second];
    for (int i = 0; i < matrix.columns(); ++i) {
      x[i] = y[i] = std::min(x[i] + y[i], std::sqrt(x[i] * x[i] + y[i] * y[i]));
    }
  }
}

}  // namespace

Response::Response(const Spectrum& spectrum, const Interval& lengths)
    : length(lengths.upper()), pairs(spectrum.pairs), ring_ends(spectrum.ring_ends) {
  Vector rates = sum(spectrum.rate, spectrum.spread);
  for (const Pair& pair : pairs) {
    rates[pair.first] = rates[pair.second] = std::max(rates[pair.first], rates[pair.second]);
  }
  for (const double rate : rates) {
    // An upper bound on λh. All four quantities increase with it.
    const double exponent = rate * length;
    const Interval power = exponential(std::max(exponent, -200.0));
    double first = std::max(1.0, power.upper());
    double second = first / 2;
    const bool shorter = rate < 0 && lengths.lower() < length;
    decay.push_back(shorter ? decay_over(rate, lengths.lower()) : power.upper());
    growth.push_back(first);
    if (std::abs(exponent) > 1e-3) {
      const Interval mean = (hull(power, exponent < -200 ? 0 : power.upper()) - 1.0) / exponent;
      first = mean.upper();
      second = ((mean - 1.0) / exponent).upper();
    }
    once.push_back(first * length);
    twice.push_back(second * length * length);
  }
  decay.push_back(decay_over(-spectrum.damping, lengths.lower()));
  once.push_back(1 / spectrum.damping);
  twice.push_back(length / spectrum.damping);
  growth.push_back(0);
}

int row_not_below(const Matrix& inner, const Matrix& outer) {
  for (int row = inner.rows() - 1; row >= 0; --row) {
    for (int column = 0; column < inner.columns(); ++column) {
      if (!(inner[row][column] < outer[row][column])) return row;
    }
  }
  return -1;
}

std::string row_name(int row, int modes) {
  return row == modes ? "the tail" : message("explicit mode ", row + 1, " of ", modes);
}

Isolated isolate(const Response& response, Matrix coupling, Matrix start, Matrix forcing) {
  constexpr int kRounds = 24;
  constexpr double kInflation = 1.125;  // any factor is valid; the test below decides
  const int modes = start.rows() - 1;
  for (Matrix* bound : {&coupling, &start, &forcing}) join_pairs(*bound, response.pairs);
  const Matrix feedback = scale_rows(response.once, coupling);
  // The tail moves from its start towards the level that its forcing sustains, and never past it.
  Vector decay = response.decay;
  const double tail_decay = std::exchange(decay[modes], 0);
  const Matrix uncoupled_end = scale_rows(decay, start) + scale_rows(response.once, forcing);

  Isolated bound{entrywise_max(start, uncoupled_end), {}};
  for (int round = 1;; ++round) {
    const Matrix candidate = plus_constant(kInflation * std::move(bound.during), kFloor);
    bound.end = coupled(response.ring_ends, feedback, candidate) + uncoupled_end;
    bound.during = entrywise_max(start, bound.end);
    const int row = row_not_below(bound.during, candidate);
    if (row < 0) break;
    if (round == kRounds) {
      throw NotProved(message("the coupling is too strong to isolate ", row_name(row, modes)), "");
    }
  }
  for (int j = 0; j < start.columns(); ++j) {
    bound.end[modes][j] += tail_decay * std::max(start[modes][j] - bound.end[modes][j], 0.0);
  }

  // Most of e often dies early in the step, which its integral shows and its supremum does not.
  const Matrix uncoupled_integral =
      scale_rows(response.once, start) + scale_rows(response.twice, forcing);
  Matrix integral = response.length * bound.during;
  for (int round = 0; round < 3; ++round) {
    const Matrix better = coupled(response.ring_ends, feedback, integral) + uncoupled_integral;
    integral = entrywise_min(std::move(integral), better);
  }
  const Matrix received = scale_rows(response.growth, coupling * integral);
  const auto improve = [&](Matrix& old, const Matrix& uncoupled) {
    old.place(0, 0, entrywise_min(uncoupled + received, old).with_rows(modes));
  };
  improve(bound.end, uncoupled_end);
  improve(bound.during, entrywise_max(start, uncoupled_end));
  return bound;
}

}  // namespace kscap
