#include "search/collocation.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "interval/threads.hpp"
#include "interval/wide.hpp"
#include "search/galerkin.hpp"

namespace kscap {
namespace {

// Watches the changes made by a fixed-point iteration on numbers of about that `size`.
class Convergence {
 public:
  Convergence(double tolerance, double size) : tolerance_(tolerance), size_(size) {}

  bool reached(double change) {
    const double ratio = change / previous_;
    previous_ = change;
    const double error = ++iterations_ == 1 ? change : change * std::min(1.0, 2 * ratio);
    // A tolerance far below rounding level asks for the small modes too, however slowly they
    // settle.
    const double stalled = tolerance_ < 0x1p-55 * size_ ? 0.95 : 0.5;
    if (error <= tolerance_ ||
        (change <= 0x1p-47 * size_ && (ratio > stalled || iterations_ >= 40)))
      return true;
    if (iterations_ >= 40 || !(change < 1e100) || (iterations_ > 4 && ratio > 2)) {
      throw NotProved("the approximate solution does not converge", "");
    }
    return false;
  }
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  double tolerance_, size_;
  double previous_ = std::numeric_limits<double>::infinity();
  int iterations_ = 0;
};

// Both list rows of `width` entries. Returns their largest difference in the kLanes columns from
// `first` on, and brings `before` up to date there.
KSCAP_WIDE double take_change(Vector& before, const Vector& after, int width, int first) {
  Quad largest{};
  Quad other{};  // two running maxima keep the loop from waiting on itself
  double* old = before.data();
  const double* fresh = after.data();
  for (std::size_t at = first; at < after.size(); at += width) {
    Quad change = *quads(fresh + at) - *quads(old + at);
    *quads(old + at) = *quads(fresh + at);
    clear_sign(change);
    change = largest < change ? change : largest;
    largest = other;
    other = change;
  }
  largest = largest < other ? other : largest;
  return std::max({largest[0], largest[1], largest[2], largest[3]});
}

// The modes of a frame are renewed in turn, in this many interleaved groups. Each uses the latest
// values of the others, which nearly halves the sweeps. A group fills the kernel's tiles.
int groups_of(int modes, int width) {
  const int most = modes <= 128 ? 8 : 4;  // each group reads all values again
  const int tile = width == kLanes ? 8 : 4;
  const int rows = (modes + tile * most - 1) / (tile * most) * tile;
  return (modes + rows - 1) / rows;
}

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
  Vector times = grid_.times;
  for (double& now : times) now = time + (1 + now) * length / 2;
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
                              const Vector& tolerances) {
  const int modes = spectrum_.modes();
  const int nodes = degree_ + 1;
  const std::ptrdiff_t width = start.stride();
  if (!drift && largest_magnitude(start.entries()) == 0) {
    return {modes, start.columns(),
            Matrix(nodes, start.columns() == 1 ? modes : modes * start.stride())};
  }
  const Matrix states = grid_.to_values * curve.polynomial.coefficients;
  Vector times = grid_.times;
  for (double& now : times) now = curve.time + (1 + now) * curve.length / 2;
  const List<Batch> batches = equation_->space().batches(nodes);
  const int lanes = batches.front().lanes;
  std::vector<Matrix> linearisations(batches.size());
  const double entries = 1.0 * nodes * modes * modes;
  Matrix inputs(nodes + 1, modes * start.stride());
  Matrix slopes(drift ? nodes : 0, modes);
  parallel_for(count(batches), 32 * entries, [&](int index) {
    const Batch& batch = batches[index];
    Matrix& matrices = linearisations[index] =
        approximate_linearisations(*equation_, states, times, batch);
    for (int lane = 0; lane < batch.used(); ++lane) {
      for (int i = 0; !spectrum_.pairs.empty() && i < modes; ++i)
        matrices[i][i * lanes + lane] += surplus_[i];
      if (!drift) continue;
      const int node = batch[lane];
      const Vector slope = approximate_slope(*equation_, spectrum_,
                                             {states[node], states[node] + modes}, times[node]);
      std::copy(slope.begin(), slope.end(), slopes[node]);
    }
  });
  std::copy(start.entries().begin(), start.entries().end(), inputs[nodes]);
  for (int node = 0; node < slopes.rows(); ++node) {
    for (int mode = 0; mode < modes; ++mode)
      inputs[node][mode * width + start.columns() - 1] = slopes[node][mode];
  }

  int active = start.stride();  // the later columns have converged
  const std::vector<ModeSolver>& maps = solvers(curve.length);
  const auto solve = [&](Matrix& result, Matrix ModeMap::* form, int first, int step) {
    for_each_map(maps, first, step, [&](const ModeMap& map, int mode, int source) {
      const Matrix& factor = map.*form;
      accumulate({result[0] + mode * width, result.stride(), factor[0], 1, factor.stride(),
                  inputs[0] + source * width, inputs.stride(), nodes, active, nodes + 1,
                  source == mode});
    });
  };
  Matrix values = Matrix::unset(nodes, inputs.columns());
  const bool together = tolerances.size() == 1;
  const int groups = together ? 1 : groups_of(modes, active);
  const auto renew = [&](int group) {
    const int rows = (modes - group + groups - 1) / groups;
    parallel_for(nodes, entries * active / groups, [&](int node) {
      const Matrix& factor = linearisations[lanes == 1 ? node : node / kLanes];
      accumulate({inputs[node] + group * width, groups * width,
                  factor[group] + (node & (lanes - 1)), std::ptrdiff_t{groups} * factor.stride(),
                  lanes, values[node], width, rows, active, modes, true});
      for (int mode = group; drift && mode < modes; mode += groups) {
        inputs[node][mode * width + start.columns() - 1] += slopes[node][mode];
      }
    });
    solve(values, &ModeMap::to_values, group, groups);
  };
  solve(values, &ModeMap::to_values, 0, 1);
  Matrix before = values;
  List<Convergence> watches;
  const double size = largest_magnitude(start.entries());
  for (int first = 0; first < count(tolerances); first += kLanes) {
    const auto own = tolerances.begin() + first;
    watches.emplace_back(*std::min_element(own, own + std::min(kLanes, count(tolerances) - first)),
                         size);
  }
  List<char> reached(watches.size());
  while (active > 0) {
    for (int group = 0; group < groups; ++group) renew(group);
    for (int quad = 0; quad < count(watches); ++quad) {
      if (reached[quad] != 0) continue;
      const double change = take_change(before.entries(), values.entries(),
                                        together ? kLanes : start.stride(), quad * kLanes);
      reached[quad] = static_cast<char>(watches[quad].reached(change));
    }
    while (active > 0 && reached[together ? 0 : active / kLanes - 1] != 0) active -= kLanes;
  }
  active = start.stride();
  Matrix coefficients = std::move(values);
  solve(coefficients, &ModeMap::to_coefficients, 0, 1);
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
