#include "search/galerkin.hpp"

#include <array>
#include <cmath>

#include "interval/elementary.hpp"
#include "interval/threads.hpp"
#include "search/batch.hpp"
#include "search/sampled.hpp"
#include "series/multiplication.hpp"

namespace kscap {
namespace {

Intervals approximate_beats(const Equation& equation, double time) {
  Intervals values;
  for (const Beat& beat : equation.beats()) {
    const double turns = midpoint(beat.frequency) * time;
    const double angle = 2 * M_PI * (turns - std::round(turns));
    values.emplace_back(beat.sine ? std::sin(angle) : std::cos(angle));
  }
  return values;
}

List<Sampled> products_at(const Formula& formula, const Space& space, const Vector& state,
                          int length) {
  const auto channel = [&](int index) {
    return Sampled{space.series(index, state.data(), count(state))};
  };
  return formula.values(space, channel, length);
}

Vector terms_at(const Equation& equation, const Vector& state, double time, Weight weight) {
  const Space& space = equation.space();
  const int modes = count(state);
  const Intervals beats = approximate_beats(equation, time);
  const auto products =
      products_at(equation.nonlinearity(), space, state, space.wavenumber(modes - 1) + 1);
  Vector result(modes);
  for (const Sum& sum : equation.nonlinearity().sums) {
    if (sum.turning && weight == &Summand::coefficient) continue;
    for (const Summand& one : sum.summands) {
      const double factor = midpoint(one.*weight) * (one.beat < 0 ? 1 : beats[one.beat].lower());
      const Series& product = products[one.node];
      const Operator outer{sum.operation.outer};
      for (const auto& [row, k, wavenumber, sign] : space.rows(sum.operation.target)) {
        if (row >= modes) break;
        result[row] += product.at(k) * factor * space.factor(outer, k);
      }
    }
  }
  return result;
}

// On a line: adds N at kLanes columns of `states`, from `first` on.
KSCAP_WIDE void add_nonlinearities(Matrix& result, const Equation& equation, const Matrix& states,
                                   const Vector& times, int first) {
  const Space& space = equation.space();
  const int modes = states.rows();
  const int length = space.wavenumber(modes - 1) + 1;
  const auto channel = [&](int index) {
    Batch batch{Matrix(length, kLanes), index % kParts};
    for (const auto& [row, k, wavenumber, sign] : space.places(index)) {
      if (row >= modes) break;
      for (int lane = 0; lane < kLanes; ++lane)
        batch.entries[k.x][lane] = sign * states[row][first + lane];
    }
    return batch;
  };
  const List<Batch> products = equation.nonlinearity().values(space, channel, length);
  std::array<Intervals, kLanes> beats;
  for (int lane = 0; lane < kLanes; ++lane) {
    beats[lane] = approximate_beats(equation, times[std::min(first + lane, count(times) - 1)]);
  }
  for (const Sum& sum : equation.nonlinearity().sums) {
    if (sum.turning) continue;
    for (const Summand& one : sum.summands) {
      Quad factor{};
      for (int lane = 0; lane < std::min(kLanes, count(times) - first); ++lane) {
        factor[lane] =
            midpoint(one.coefficient) * (one.beat < 0 ? 1 : beats[lane][one.beat].lower());
      }
      const Matrix& product = products[one.node].entries;
      const int size = product.rows();
      for (const auto& [row, k, wavenumber, sign] : space.rows(sum.operation.target)) {
        if (row >= modes || k.x >= size) break;
        *quads(result[row] + first) +=
            *quads(product[k.x]) * factor * power_up(k.x, sum.operation.outer.x);
      }
    }
  }
}

}  // namespace

Matrix approximate_nonlinearities(const Equation& equation, const Matrix& states,
                                  const Vector& times) {
  Matrix result(states.rows(), states.columns());
  if (equation.space().dimension() == 1) {
    for (int first = 0; first < count(times); first += kLanes) {
      add_nonlinearities(result, equation, states, times, first);
    }
    return result;
  }
  parallel_for(count(times), 1000.0 * count(times) * states.rows(), [&](int node) {
    const Vector terms =
        terms_at(equation, states.column(node), times[node], &Summand::coefficient);
    for (int i = 0; i < count(terms); ++i) result[i][node] = terms[i];
  });
  return result;
}

Matrix approximate_linearisation(const Equation& equation, const Vector& state, double time) {
  const Space& space = equation.space();
  const int modes = count(state);
  const Intervals beats = approximate_beats(equation, time);
  const auto products =
      products_at(equation.linearisation(), space, state, 2 * space.wavenumber(modes - 1) + 1);
  Matrix result(modes, modes);
  List<Multiplier> multipliers;
  for (const Sum& sum : equation.linearisation().sums) {
    if (!sum.turning) multipliers.push_back({sum.at(products, beats), sum.operation});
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
  Matrix result = approximate_linearisation(equation, state, time);
  for (int i = 0; i < count(state); ++i) result[i][i] += spectrum.rate[i];
  for (const auto& [first, second, speed] : spectrum.pairs) {
    result[first][second] -= speed;
    result[second][first] += speed;
  }
  return result;
}

}  // namespace kscap
