#include "search/galerkin.hpp"

#include <cmath>

#include "interval/elementary.hpp"
#include "interval/threads.hpp"
#include "interval/wide.hpp"
#include "search/sampled.hpp"
#include "series/multiplication.hpp"

namespace kscap {
namespace {

std::vector<Intervals> approximate_beats(const Equation& equation, const Vector& times) {
  std::vector<Intervals> values(equation.beats().empty() ? 0 : times.size());
  for (int node = 0; node < count(values); ++node) {
    for (const Beat& beat : equation.beats()) {
      const double turns = midpoint(beat.frequency) * times[node];
      const double angle = 2 * M_PI * (turns - std::round(turns));
      values[node].emplace_back(beat.sine ? std::sin(angle) : std::cos(angle));
    }
  }
  return values;
}

// Adds the terms of N at some columns of `states`.
KSCAP_WIDE void add_terms(Matrix& result, const Equation& equation, const Matrix& states,
                          const std::vector<Intervals>& beats, const Batch& batch, Weight weight) {
  const Space& space = equation.space();
  const int modes = states.rows();
  const int length = space.wavenumber(modes - 1) + 1;
  const auto channel = [&](int index) {
    Series series = Series::zeros(space.square(length), index % kParts, batch.lanes);
    double* entries = series.row(0);
    for (const auto& [row, k, wavenumber, sign] : space.places(index)) {
      if (row >= modes) break;
      const double* from = states[row] + batch.first;
      if (batch.lanes > 1) quads(entries)[k.x] = sign * *quads(from);
      if (batch.lanes == 1) entries[k.y * length + k.x] = sign * *from;
    }
    return Sampled{std::move(series)};
  };
  const auto products = equation.nonlinearity().values(space, channel, length, batch.lanes);
  for (const Sum& sum : equation.nonlinearity().sums) {
    if (sum.turning && weight == &Summand::coefficient) continue;
    const Series total = sum.at(products, beats, batch, weight);
    const Index size = total.size();
    const Index outer = sum.operation.outer;
    const double* entries = total.row(0);
    for (const auto& [row, k, wavenumber, sign] : space.rows(sum.operation.target)) {
      if (row >= modes) break;
      if (k.x >= size.x || k.y >= size.y) continue;
      const double factor =
          outer == Index{1} ? k.x : power_up(k.x, outer.x) * power_up(k.y, outer.y);
      double* to = result[row] + batch.first;
      if (batch.lanes > 1) *quads(to) += factor * quads(entries)[k.x];
      if (batch.lanes == 1) *to += factor * entries[k.y * size.x + k.x];
    }
  }
}

Vector terms_at(const Equation& equation, const Vector& state, double time, Weight weight) {
  Matrix result(count(state), 1);
  add_terms(result, equation, Matrix::of_column(state), approximate_beats(equation, {time}), {},
            weight);
  return result.column(0);
}

}  // namespace

Matrix approximate_nonlinearities(const Equation& equation, const Matrix& states,
                                  const Vector& times) {
  Matrix result(states.rows(), states.columns());
  const List<Batch> batches = equation.space().batches(count(times));
  const std::vector<Intervals> beats = approximate_beats(equation, times);
  const double work =
      (equation.space().dimension() == 1 ? 0 : 1000.0) * count(times) * states.rows();
  parallel_for(count(batches), work, [&](int index) {
    add_terms(result, equation, states, beats, batches[index], &Summand::coefficient);
  });
  for (int row = 0; count(times) < result.stride() && row < result.rows(); ++row) {
    std::fill(result[row] + count(times), result[row] + result.stride(), 0.0);
  }
  return result;
}

Matrix approximate_linearisations(const Equation& equation, const Matrix& states,
                                  const Vector& times, const Batch& batch) {
  const Space& space = equation.space();
  const int modes = states.columns();
  const std::vector<Intervals> beats = approximate_beats(equation, times);
  const auto channel = [&](int index) {
    return Sampled{space.series(index, states, modes, batch)};
  };
  const auto products = equation.linearisation().values(
      space, channel, 2 * space.wavenumber(modes - 1) + 1, batch.lanes);
  Matrix result(modes, modes * batch.lanes);
  List<Multiplier> multipliers;
  for (const Sum& sum : equation.linearisation().sums) {
    if (!sum.turning) multipliers.push_back({sum.at(products, beats, batch), sum.operation});
  }
  add_multiplications(space, result, modes, multipliers, false);
  return result;
}

Vector approximate_field(const Equation& equation, const Spectrum& spectrum, const Vector& state,
                         double time) {
  Vector result = terms_at(equation, state, time, &Summand::coefficient);
  for (int i = 0; i < count(state); ++i) result[i] += spectrum.rate[i] * state[i];
  for (const auto& [first, second, speed] : spectrum.pairs) {
    result[first] -= speed * state[second];
    result[second] += speed * state[first];
  }
  return result;
}

Vector approximate_slope(const Equation& equation, const Spectrum& spectrum, const Vector& state,
                         double time) {
  Vector result = equation.nonlinearity().has_slope
                      ? terms_at(equation, state, time, &Summand::slope)
                      : Vector(state.size());
  for (int i = 0; i < count(state); ++i) result[i] += spectrum.slope[i] * state[i];
  return result;
}

Matrix approximate_jacobian(const Equation& equation, const Spectrum& spectrum, const Vector& state,
                            double time) {
  Matrix result =
      approximate_linearisations(equation, Matrix::of_column(state).transposed(), {time}, {});
  for (int i = 0; i < count(state); ++i) result[i][i] += spectrum.rate[i];
  for (const auto& [first, second, speed] : spectrum.pairs) {
    result[first][second] -= speed;
    result[second][first] += speed;
  }
  return result;
}

}  // namespace kscap
