#include "equation/field.hpp"

#include <algorithm>

#include "equation/coupling.hpp"
#include "interval/rounding.hpp"
#include "interval/threads.hpp"
#include "interval/wide.hpp"
#include "series/multiplication.hpp"

namespace kscap {
namespace {

// The nodes of `formula` at some rows of `states`.
List<BallSeries> values_at(const Formula& formula, const Space& space, const Ball& states,
                           const Batch& batch, int length) {
  const auto channel = [&](int index) {
    return BallSeries{space.series(index, states.mid, states.columns(), batch),
                      space.bounds(index, states.rad, states.columns(), batch)};
  };
  return formula.values(space, channel, length, batch.lanes);
}

// Adds the entries of `value` at those places to the rows of a batch.
void add_to_ends(Matrix& upper, Matrix& negated_lower, const std::vector<Place>& places,
                 const Batch& batch, const BallSeries& value) {
  const int modes = upper.columns();
  const Index size = value.mid.size();
  for (int lane = 0; lane < batch.used(); ++lane) {
    double* high = upper[batch[lane]];
    double* low = negated_lower[batch[lane]];
    for (const auto& [i, k, wavenumber, sign] : places) {
      if (i >= modes) break;
      if (k.x >= size.x || k.y >= size.y) continue;
      const int at = (k.y * size.x + k.x) * batch.lanes + lane;
      high[i] += value.rad.entries[at] + value.mid.entries[at];
      low[i] += value.rad.entries[at] - value.mid.entries[at];
    }
  }
}

// Encloses (rates ± errors)∘a + N(a), where `weight` picks the coefficients of N.
KSCAP_WIDE Ball field_of(const Equation& equation, const Vector& rates, const Vector& errors,
                         Weight weight, const Ball& states, const std::vector<Intervals>& beats) {
  const Space& space = equation.space();
  const Formula& formula = equation.nonlinearity();
  const int modes = states.columns();
  Matrix upper(states.rows(), modes);
  Matrix negated_lower(states.rows(), modes);
  for (int row = 0; row < states.rows(); ++row) {
    double* __restrict high = upper[row];
    double* __restrict low = negated_lower[row];
    const double* centres = states.mid[row];
    const double* offsets = states.rad[row];
    for (int i = 0; i < modes; ++i) {
      const double centre = centres[i];
      const double offset = offsets[i];
      const double rate = rates[i];
      const double error = std::abs(rate) * offset + errors[i] * (std::abs(centre) + offset);
      high[i] = rate * centre + error;
      low[i] = -rate * centre + error;
    }
  }
  const bool has_terms = weight != &Summand::slope || formula.has_slope;
  const List<Batch> batches = space.batches(has_terms ? states.rows() : 0);
  parallel_for(count(batches), 4 * states.rows() * formula.work(space, modes), [&](int index) {
    const Batch& batch = batches[index];
    const auto values = values_at(formula, space, states, batch, space.wavenumber(modes));
    for (const Sum& sum : formula.sums) {
      add_to_ends(upper, negated_lower, space.rows(sum.operation.target), batch,
                  differentiate(sum.at(values, beats, batch, weight), sum.operation.outer));
    }
  });
  return Ball::from_ends(std::move(upper), std::move(negated_lower));
}

}  // namespace

int assembly_roundings(const Equation& equation) {
  const Space& space = equation.space();
  const int summed =
      count(equation.linearisation().sums) * space.multiplicity() * space.dimension();
  int roundings = summed + 2 * equation.order() + 16;
  for (int i = 0; i < space.inverses(); ++i) roundings += space.inverse(i).symbol.order() + 1;
  return roundings;
}

Linearised linearised(const Equation& equation, const Ball& states, const Batch& batch,
                      const std::vector<Intervals>& beats, double relative) {
  const Space& space = equation.space();
  const int modes = states.columns();
  const int reach = 2 * space.wavenumber(modes);
  const auto products = values_at(equation.linearisation(), space, states, batch, reach);
  Linearised result{Matrix(modes, modes * batch.lanes), {}};
  List<Multiplier> midpoints;
  for (const Sum& sum : equation.linearisation().sums) {
    BallSeries multiplier = sum.at(products, beats, batch);
    const int inverse = sum.operation.inner.inverse;
    const double share = relative + (inverse < 0 ? 0 : space.inverse(inverse).error);
    result.errors.push_back(
        largest_lane(add(scale(absolute(multiplier.mid), share), multiplier.rad)));
    midpoints.push_back({std::move(multiplier.mid), sum.operation});
  }
  add_multiplications(space, result.matrix, modes, midpoints, false);
  return result;
}

Matrix error_matrix(const Equation& equation, int modes, const std::vector<Series>& errors) {
  const Space& space = equation.space();
  Matrix matrix(modes, modes);
  List<Multiplier> multipliers;
  for (int term = 0; term < count(errors); ++term) {
    Series error = resized(errors[term], space.square(2 * space.wavenumber(modes)));
    for (double& entry : error.entries) entry += kFloor;
    multipliers.push_back({std::move(error), equation.linearisation().sums[term].operation});
  }
  add_multiplications(space, matrix, modes, multipliers, true);
  return matrix;
}

Ball centred_field(const Equation& equation, const Spectrum& spectrum, const Ball& states,
                   const std::vector<Intervals>& beats) {
  return field_of(equation, spectrum.rate, spectrum.error, &Summand::coefficient, states, beats);
}

Ball field_slope(const Equation& equation, const Spectrum& spectrum, const Ball& states,
                 const std::vector<Intervals>& beats) {
  return field_of(equation, spectrum.slope, Vector(spectrum.modes()), &Summand::slope, states,
                  beats);
}

Velocity velocity(const Equation& equation, const Spectrum& spectrum, const Enclosure& set,
                  const Interval& time) {
  Matrix deviation = set.modes.rad.with_rows(spectrum.modes() + 1);
  deviation[spectrum.modes()][0] = set.tail;
  const Ball centre(set.modes.mid);
  const Velocity rest = field_about(equation, spectrum, centre, deviation, set.shape, time);
  Ball field = centred_field(equation, spectrum, centre.transposed(), {equation.beats_at(time)})
                   .transposed();
  field.rad += rest.modes.rad;
  return {std::move(field), rest.tail};
}

Velocity field_about(const Equation& equation, const Spectrum& spectrum, const Ball& centre,
                     const Matrix& deviation, const TailShape& shape, const Interval& time) {
  const int modes = spectrum.modes();
  const Matrix size = magnitude(centre);
  const Coupling coupling =
      Multipliers(equation, spectrum, size, deviation, shape).coupling(shape, true);
  const Matrix nonlinear = coupled(spectrum.ring_ends, coupling.base + coupling.excess, deviation);
  const Matrix change =
      magnitude(field_slope(equation, spectrum, centre.transposed(), {equation.beats_at(time)}));
  Ball field(modes, 1);
  for (int i = 0; i < modes; ++i) {
    field.rad[i][0] = change[0][i] + nonlinear[i][0] +
                      (std::abs(spectrum.rate[i]) + spectrum.spread[i]) * deviation[i][0];
  }
  const double unit =
      *std::max_element(spectrum.dampings.begin(), spectrum.dampings.end()) / spectrum.damping;
  const double constant =
      spectrum.stiffness * deviation[modes][0] +
      unit * (nonlinear[modes][0] + tail_of_nonlinearity(equation, spectrum, coupling, size));
  Tail tail = equation.space().tail(constant, shape, modes);
  tail.growth += equation.order();
  return {std::move(field), tail.supremum()};
}

Matrix slope_change(const Equation& equation, const Spectrum& spectrum, const Matrix& size,
                    const Matrix& deviation, const TailShape& shape) {
  const int modes = spectrum.modes();
  const Coupling coupling =
      Multipliers(equation, spectrum, size, deviation, shape, true).coupling(shape, true);
  Matrix change = coupled(spectrum.ring_ends, coupling.base + coupling.excess, deviation);
  for (int i = 0; i < modes; ++i) {
    change[i][0] += std::abs(spectrum.slope[i]) * deviation[i][0] +
                    spectrum.slope_error[i] * (size[i][0] + deviation[i][0]);
  }
  change[modes][0] += spectrum.slope_stiffness * deviation[modes][0] +
                      tail_of_nonlinearity(equation, spectrum, coupling, size);
  return change;
}

}  // namespace kscap
