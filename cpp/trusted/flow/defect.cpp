#include "flow/defect.hpp"

#include <algorithm>

#include "equation/field.hpp"
#include "interval/elementary.hpp"
#include "interval/rounding.hpp"
#include "interval/threads.hpp"
#include "interval/wide.hpp"

namespace kscap {
namespace {

// For each node, the beats there, widened by twice their distance from those polynomials.
std::vector<Intervals> beats_at_nodes(const Equation& equation, const Nodes& nodes, double length,
                                      const Interval& start) {
  std::vector<Intervals> beats(nodes.values.rows());
  if (equation.beats().empty()) return beats;
  Vector distances;
  for (const Beat& beat : equation.beats()) {
    const double speed = 1.5708 * magnitude(beat.frequency) * length;  // π/2 < 1.5708
    double distance = 2;
    for (int i = 1; i <= kBeatDegree + 1; ++i) distance *= speed / i;
    distances.push_back(distance);
  }
  for (int node = 0; node < count(beats); ++node) {
    beats[node] = equation.beats_at(start + length * (nodes.values.at(node, 1) + 1.0) / 2.0);
    for (int i = 0; i < count(distances); ++i) beats[node][i] += symmetric(2 * distances[i]);
  }
  return beats;
}

// The largest absolute value in each column, padding included.
KSCAP_WIDE Vector largest_in_columns(const Matrix& values) {
  Vector largest(values.stride());
  for (int i = 0; i < values.stride(); i += kLanes) {
    Quad found{};
    for (int node = 0; node < values.rows(); ++node) {
      Quad size = *quads(values[node] + i);
      clear_sign(size);
      found = found < size ? size : found;
    }
    *quads(&largest[i]) = found;
  }
  return largest;
}

Matrix largest_at_nodes(const Matrix& values) {
  return Matrix::of_column(largest_in_columns(values)).with_rows(values.columns());
}

// Each row is laid out as a matrix is, even for a single column.
Matrix padded_coefficients(const Polynomial& polynomial) {
  if (polynomial.columns > 1) return polynomial.coefficients;
  Matrix wide(polynomial.degree() + 1, polynomial.rows * kLanes);
  for (int i = 0; i < wide.rows(); ++i) {
    for (int row = 0; row < polynomial.rows; ++row) {
      wide[i][std::ptrdiff_t{row} * kLanes] = polynomial.coefficients[i][row];
    }
  }
  return wide;
}

Defect over_the_step(const Matrix& measured, const Matrix& uncertainty, const Nodes& nodes) {
  const int rows = measured.rows() + 1;
  Defect defect{
      nodes.lebesgue * measured.with_rows(rows), nodes.lebesgue * uncertainty.with_rows(rows), {}};
  defect.central = defect.measured;
  return defect;
}

// The proposal for one equation. The frame is off by at most `error` times its sizes.
struct Slice {
  const Equation& equation;
  const Spectrum& spectrum;
  Interval rate;        // dτ/dt
  Ball states, slopes;  // of the curve, at the nodes
  const Polynomial& frame;
  const Matrix &frame_size, &frame_slope_size;
  double error;
};

Defect curve_defect(const Slice& slice, const Nodes& nodes, const std::vector<Intervals>& beats) {
  const Ball defect = centred_field(slice.equation, slice.spectrum, slice.states, beats) -
                      slice.rate * slice.slopes;
  return over_the_step(largest_at_nodes(defect.mid), largest_at_nodes(defect.rad), nodes);
}

// The frame's defect is computed in plain doubles, and its rounding is bounded beforehand.
Defect frame_defect(const Slice& slice, const Nodes& nodes, const std::vector<Intervals>& beats) {
  const Equation& equation = slice.equation;
  const Spectrum& spectrum = slice.spectrum;
  const Ball& states = slice.states;
  const Polynomial& frame = slice.frame;
  const Space& space = equation.space();
  const int modes = spectrum.modes();
  const int drift = frame.columns - 1;
  if (!equation.has_parameter() && largest_magnitude(slice.frame_size.entries()) == 0) {
    return over_the_step(slice.frame_size, slice.frame_size, nodes);
  }
  const int roundings = modes + frame.degree() + assembly_roundings(equation);
  const double relative = 2 * (roundings * kUnitError + nodes.error + slice.error);
  const double rate = slice.rate.upper();

  const Matrix coefficients = padded_coefficients(frame);
  const Matrix values = nodes.values.mid * coefficients;
  Matrix defects = -rate * nodes.slopes.mid * coefficients;
  const Ball change =
      equation.has_parameter() ? field_slope(equation, spectrum, states, beats) : Ball();
  const List<Batch> batches = space.batches(states.rows());
  std::vector<std::vector<Series>> errors(batches.size());
  const int stride = padded(frame.columns);
  const double work =
      8 * equation.linearisation().work(space, modes) + 1.0 * modes * modes * frame.columns;
  parallel_for(count(batches), states.rows() * work, [&](int index) {
    const Batch& batch = batches[index];
    auto [jacobians, own] = linearised(equation, states, batch, beats, relative);
    errors[index] = std::move(own);
    for (int i = 0; i < modes; ++i) {
      for (int lane = 0; lane < batch.lanes; ++lane)
        jacobians[i][i * batch.lanes + lane] += spectrum.rate[i];
    }
    for (int lane = 0; lane < batch.used(); ++lane) {
      const int node = batch[lane];
      accumulate({defects[node], stride, jacobians[0] + lane, jacobians.stride(), batch.lanes,
                  values[node], stride, modes, stride, modes});
      for (int i = 0; equation.has_parameter() && i < modes; ++i) {
        defects[node][i * stride + drift] += change.mid[node][i];
      }
    }
  });
  Matrix measured = Matrix::unset(modes, frame.columns);
  measured.entries() = largest_in_columns(defects);
  for (int index = 1; index < count(batches); ++index) {
    for (int term = 0; term < count(errors[index]); ++term) {
      Vector& largest = errors[0][term].entries;
      std::transform(largest.begin(), largest.end(), errors[index][term].entries.begin(),
                     largest.begin(), [](double x, double y) { return std::max(x, y); });
    }
  }

  Matrix jacobian_error = error_matrix(equation, modes, errors[0]);
  for (int i = 0; i < modes; ++i) jacobian_error[i][i] += relative * std::abs(spectrum.rate[i]);
  Matrix uncertainty = plus_constant(relative * rate * slice.frame_slope_size, kFloor);
  add_product(uncertainty, jacobian_error, plus_constant(slice.frame_size, kFloor));
  if (equation.has_parameter()) {
    const Matrix change_error = largest_at_nodes(change.rad + relative * abs(change.mid));
    for (int i = 0; i < modes; ++i) uncertainty[i][drift] += change_error[i][0];
  }
  return over_the_step(measured, uncertainty, nodes);
}

Defects defects_of(const Slice& slice, const Nodes& nodes, const std::vector<Intervals>& beats) {
  return {curve_defect(slice, nodes, beats), frame_defect(slice, nodes, beats)};
}

// The frame at one of the places, in plain doubles.
Polynomial frame_at(const Sheet& frame, const Nodes& places, int place) {
  Polynomial result = frame.head;
  Vector& total = result.coefficients.entries();
  for (int i = 0; i < count(frame.bends); ++i) {
    const double weight = places.values.mid[place][i + 1];
    const Vector& bend = frame.bends[i].coefficients.entries();
    for (int at = 0; at < count(total); ++at) total[at] += weight * bend[at];
  }
  return result;
}

}  // namespace

Defects bound_defects(const Discretisation& discretisation, const Proposal& proposal,
                      const Interval& start) {
  const Nodes& nodes = discretisation.nodes;
  const std::vector<Intervals> beats =
      beats_at_nodes(*discretisation.equation, nodes, proposal.length, start);
  const Interval rate = 2.0 / Interval(proposal.length);
  const Matrix size = proposal.frame.size();
  const Matrix slope_size = proposal.frame.slope_size();
  if (!discretisation.places) {
    const Matrix& curve = proposal.curve.flat().coefficients;
    return defects_of(
        {*discretisation.equation, discretisation.spectrum, rate, nodes.values * curve,
         nodes.slopes * curve, proposal.frame.flat(), size, slope_size, 0},
        nodes, beats);
  }

  const Nodes& places = *discretisation.places;
  const Curved curves = proposal.curve.coefficients();
  const Matrix zeros(size.rows() + 1, size.columns());
  const Matrix column(zeros.rows(), 1);
  Defects total{{column, column, {}}, {zeros, zeros, {}}};
  for (int place = 0; place < count(discretisation.members); ++place) {
    const auto& [equation, spectrum, speed] = discretisation.members[place];
    const Ball curve = at_node(curves, places, place);
    const Polynomial frame = frame_at(proposal.frame, places, place);
    const Interval own_rate = rate * speed;
    const double error =
        (curves.degree() + 2) * kUnitError + places.error + width(own_rate) / own_rate.lower();
    Defects found = defects_of({equation, spectrum, own_rate, nodes.values * curve,
                                nodes.slopes * curve, frame, size, slope_size, error},
                               nodes, beats);
    found.frame.uncertainty +=
        nodes.lebesgue * scale_rows(spectrum.error, size).with_rows(zeros.rows());
    for (const auto part : {&Defects::curve, &Defects::frame}) {
      Defect& whole = total.*part;
      Defect& here = found.*part;
      whole.measured = entrywise_max(std::move(whole.measured), places.lebesgue * here.measured);
      whole.uncertainty =
          entrywise_max(std::move(whole.uncertainty), places.lebesgue * here.uncertainty);
      // A shorter step can lessen only what shows at s = 0, where the proposal is collocated.
      if (place == count(discretisation.members) / 2) whole.central = std::move(here.central);
    }
  }
  return total;
}

}  // namespace kscap
