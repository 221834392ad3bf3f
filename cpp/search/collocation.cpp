#include "search/collocation.hpp"

#include <algorithm>
#include <array>

#include "interval/threads.hpp"
#include "search/galerkin.hpp"

namespace kscap {
namespace {

// The modes of a frame are renewed in turn, in this many interleaved groups. Each uses the latest
// values of the others, which nearly halves the sweeps. A group fills the kernel's tiles.
int groups_of(int modes, int width) {
  const int most = modes <= 128 ? 8 : 4;  // each group reads all values again
  const int tile = width == kLanes ? 8 : 4;
  const int rows = (modes + tile * most - 1) / (tile * most) * tile;
  return (modes + rows - 1) / rows;
}

// DN at the nodes of a step, with `surplus` on its diagonal, and the field's derivative in θ if the
// frame has a drift. Values and inputs have a row for each node, with the frame's matrix in it.
class Linearisation {
 public:
  Linearisation(const Equation& equation, const Spectrum& spectrum, const Vector& surplus,
                const Matrix& states, const Vector& times, int columns, bool drift)
      : modes_(spectrum.modes()),
        width_(padded(columns)),
        last_(columns - 1),
        batches_(equation.space().batches(count(times))),
        matrices_(batches_.size()),
        slopes_(drift ? count(times) : 0, modes_) {
    parallel_for(count(batches_), 32.0 * count(times) * modes_ * modes_, [&](int index) {
      const Batch& batch = batches_[index];
      matrices_[index] = approximate_linearisations(equation, states, times, batch);
      for (int lane = 0; lane < batch.used(); ++lane) {
        for (int i = 0; !spectrum.pairs.empty() && i < modes_; ++i) {
          matrices_[index][i][i * batch.lanes + lane] += surplus[i];
        }
        if (!drift) continue;
        const int node = batch[lane];
        const Vector state(states[node], states[node] + modes_);
        const Vector slope = approximate_slope(equation, spectrum, state, times[node]);
        std::copy(slope.begin(), slope.end(), slopes_[node]);
      }
    });
  }

  void add_slopes(Matrix& inputs, int group, int groups) const {
    for (int node = 0; node < slopes_.rows(); ++node) {
      for (int mode = group; mode < modes_; mode += groups) {
        inputs[node][mode * width_ + last_] += slopes_[node][mode];
      }
    }
  }

  // Sets the first `columns` of the inputs of a group of modes.
  void apply(Matrix& inputs, const Matrix& values, int group, int groups, int columns) const {
    const int rows = (modes_ - group + groups - 1) / groups;
    const int lanes = batches_.front().lanes;
    parallel_for(values.rows(), 1.0 * values.rows() * rows * modes_ * columns, [&](int node) {
      const Matrix& factor = matrices_[lanes == 1 ? node : node / kLanes];
      accumulate({inputs[node] + group * width_, groups * width_,
                  factor[group] + (node & (lanes - 1)), std::ptrdiff_t{groups} * factor.stride(),
                  lanes, values[node], width_, rows, columns, modes_, true});
    });
    add_slopes(inputs, group, groups);
  }

 private:
  int modes_;
  std::ptrdiff_t width_;
  int last_;
  List<Batch> batches_;
  std::vector<Matrix> matrices_;
  Matrix slopes_;
};

}  // namespace

Matrix approximate_value(const Polynomial& polynomial, double time) {
  return polynomial.unflattened(chebyshev_rows({time}, polynomial.degree()) *
                                polynomial.coefficients);
}

Collocation::Collocation(const Equation& equation, Spectrum spectrum, int degree, Vector judged)
    : equation_(&equation),
      spectrum_(std::move(spectrum)),
      degree_(degree),
      grid_(degree),
      partners_(spectrum_.modes()),
      speeds_(spectrum_.modes()),
      surplus_(spectrum_.modes()),
      judged_(std::move(judged)) {
  for (const auto& [first, second, speed] : spectrum_.pairs) {
    partners_[first] = second;
    partners_[second] = first;
    speeds_[first] = -speed;
    speeds_[second] = speed;
    surplus_[first] = (spectrum_.rate[first] - spectrum_.rate[second]) / 2;
    surplus_[second] = -surplus_[first];
    judged_[first] = judged_[second] = std::max(judged_[first], judged_[second]);
  }
  std::map<std::array<double, 3>, int> known;
  for (int mode = 0; mode < spectrum_.modes(); ++mode) {
    const auto [found, is_new] = known.try_emplace(
        {spectrum_.rate[mode] - surplus_[mode], speeds_[mode], judged_[mode]}, count(examples_));
    if (is_new) examples_.push_back(mode);
    kinds_.push_back(found->second);
  }
}

int Collocation::free_modes(double length) const {
  const auto is_free = [&](double rate) { return !is_slaved(rate, length, degree_); };
  return static_cast<int>(std::count_if(judged_.begin(), judged_.end(), is_free));
}

const std::vector<ModeSolver>& Collocation::solvers(double length) {
  if (solvers_.size() > 16 && solvers_.count(length) == 0) solvers_.clear();
  std::vector<ModeSolver>& found = solvers_[length];
  found.reserve(examples_.size());
  for (int kind = count(found); kind < count(examples_); ++kind) {
    const int mode = examples_[kind];
    found.emplace_back(grid_, spectrum_.rate[mode] - surplus_[mode], speeds_[mode], length,
                       is_slaved(judged_[mode], length, degree_));
  }
  return found;
}

template <class Apply>
void Collocation::for_each_map(const std::vector<ModeSolver>& solvers, int first, int step,
                               const Apply& apply) const {
  const int modes = spectrum_.modes();
  const bool paired = !spectrum_.pairs.empty();
  for (int mode = first; mode < modes; mode += step) {
    const ModeSolver& solver = solvers[kinds_[mode]];
    apply(solver.real, mode, mode);
    if (paired && speeds_[mode] != 0) apply(solver.imaginary, mode, partners_[mode]);
  }
}

Vector Collocation::times_of(double time, double length) const {
  Vector times = grid_.times;
  for (double& now : times) now = time + (1 + now) * length / 2;
  return times;
}

// One mode per row, one time of the grid per column.
Matrix Collocation::first_guess(const Vector& start, double length, const Curve& previous) const {
  if (previous.polynomial.rows != count(start) || length > 2 * previous.length) {
    return Matrix::of_column(start) * plus_constant(Matrix(1, degree_ + 1), 1);
  }
  Vector times = grid_.times;
  for (double& time : times) time = 1 + (1 + time) * length / previous.length;
  const int degree = std::min(degree_, 7);
  return (chebyshev_rows(times, degree) * previous.polynomial.coefficients.with_rows(degree + 1))
      .transposed();
}

Curve Collocation::curve(const Vector& start, double time, double length, double tolerance,
                         const Curve& previous) {
  const int modes = spectrum_.modes();
  const Vector times = times_of(time, length);
  Matrix values = first_guess(start, length, previous);
  Matrix sources;
  // The unknown is the change from `kept`, so that the solver's rounding is relative to the field.
  // A slaved mode may soon be far smaller than at the start.
  Vector kept(modes);
  Vector pulls(modes);
  for (int mode = 0; mode < modes; ++mode) {
    if (is_slaved(judged_[mode], length, degree_)) continue;
    kept[mode] = start[mode];
    pulls[mode] = (spectrum_.rate[mode] - surplus_[mode]) * start[mode] +
                  speeds_[mode] * start[partners_[mode]];
  }
  const Matrix ones = plus_constant(Matrix(1, degree_ + 1), 1);
  const Matrix held = Matrix::of_column(kept) * ones;
  const Matrix pulled = Matrix::of_column(pulls) * ones;
  const std::vector<ModeSolver>& maps = solvers(length);
  const auto solved = [&](Matrix ModeMap::* form) {
    Matrix result = Matrix::unset(modes, degree_ + 1);
    for_each_map(maps, 0, 1, [&](const ModeMap& map, int mode, int source) {
      const Matrix& factor = map.*form;
      accumulate({result[mode], 0, sources[source], 0, 1, factor[0], factor.stride(), 1,
                  factor.stride(), degree_ + 1, source == mode});
    });
    return result;
  };
  Convergence convergence(tolerance, largest_magnitude(values.entries()));
  for (bool done = false; !done;) {
    sources = approximate_nonlinearities(*equation_, values, times) + pulled;
    if (!spectrum_.pairs.empty()) sources += scale_rows(surplus_, values);
    Matrix next = solved(&ModeMap::to_values) + held;
    done = convergence.reached(largest_difference(values.entries(), next.entries()));
    values = std::move(next);
  }
  Matrix coefficients = solved(&ModeMap::to_coefficients).transposed();
  for (int mode = 0; mode < modes; ++mode) coefficients[0][mode] += kept[mode];
  return {time, length, {modes, 1, std::move(coefficients)}, convergence.iterations()};
}

Polynomial Collocation::frame(const Curve& curve, const Matrix& start, bool drift,
                              const Accuracy& accuracy) {
  const int modes = spectrum_.modes();
  const int nodes = degree_ + 1;
  const int width = start.stride();
  const double size = largest_magnitude(start.entries());
  if (!drift && size == 0) {
    return {modes, start.columns(), Matrix(nodes, start.columns() == 1 ? modes : modes * width)};
  }
  const Linearisation linearisation(*equation_, spectrum_, surplus_,
                                    grid_.to_values * curve.polynomial.coefficients,
                                    times_of(curve.time, curve.length), start.columns(), drift);
  Matrix inputs(nodes + 1, modes * width);
  std::copy(start.entries().begin(), start.entries().end(), inputs[nodes]);
  linearisation.add_slopes(inputs, 0, 1);

  const std::vector<ModeSolver>& maps = solvers(curve.length);
  Matrix values = Matrix::unset(nodes, inputs.columns());
  const auto solve = [&](Matrix ModeMap::* form, int group, int groups, int columns) {
    for_each_map(maps, group, groups,
                 [&](const ModeMap& map, std::ptrdiff_t mode, std::ptrdiff_t source) {
                   const Matrix& factor = map.*form;
                   accumulate({values[0] + mode * width, values.stride(), factor[0], 1,
                               factor.stride(), inputs[0] + source * width, inputs.stride(), nodes,
                               columns, nodes + 1, source == mode});
                 });
  };
  solve(&ModeMap::to_values, 0, 1, width);
  const int groups = accuracy.thrifty ? groups_of(modes, width) : 1;
  FrameConvergence convergence(accuracy, values, width, size);
  for (int columns = width; columns > 0; columns = convergence.unsettled(values)) {
    for (int group = 0; group < groups; ++group) {
      linearisation.apply(inputs, values, group, groups, columns);
      solve(&ModeMap::to_values, group, groups, columns);
    }
  }
  solve(&ModeMap::to_coefficients, 0, 1, width);
  Matrix coefficients = std::move(values);
  if (start.columns() == 1) {  // a single column is stored without padding
    Matrix compact(degree_ + 1, modes);
    for (int i = 0; i <= degree_; ++i) {
      for (std::ptrdiff_t mode = 0; mode < modes; ++mode) {
        compact[i][mode] = coefficients[i][mode * width];
      }
    }
    coefficients = std::move(compact);
  }
  return {modes, start.columns(), std::move(coefficients)};
}

}  // namespace kscap
