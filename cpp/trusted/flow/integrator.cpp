#include "flow/integrator.hpp"

#include <algorithm>

#include "interval/rounding.hpp"
#include "search/frames.hpp"

namespace kscap {
namespace {

double radius_of(const InitialSet& initial) {
  const Matrix radii = magnitude(initial.frame) * Matrix::of_column(initial.radii) +
                       initial.centre.rad + magnitude(initial.drift);
  return largest_magnitude(radii.entries());
}

}  // namespace

Integrator::Integrator(std::shared_ptr<const Equation> equation, InitialSet initial,
                       const std::optional<Ball>& directions, const Settings& settings,
                       const Interval& start, std::shared_ptr<const Family> family)
    : equation_(std::move(equation)),
      family_(std::move(family)),
      control_(*equation_, settings, radius_of(initial), family_ != nullptr),
      start_(start) {
  require(initial.bends.empty() == (family_ == nullptr), "only the set of a family has bends");
  if (initial.tail == 0) {
    initial.shape.power = std::max(initial.shape.power, equation_->tail_power());
  }
  const int given = initial.centre.rows();
  const int rows = directions ? directions->rows() : given;
  equation_->space().check_length(given);
  const Matrix along = flow_direction(*equation_, initial, rows, midpoint(start));
  set_ = starting_set(initial, directions, along, *equation_);

  const int roomy =
      std::max({16, set_.modes(), initial.tail > 0 ? given + (settings.lean ? 3 : 4) : 0});
  reserve(settings.modes > 0
              ? passive_modes(*equation_, std::max(settings.modes, set_.modes()), 1)
              : passive_modes(
                    *equation_,
                    std::min(padded(roomy), std::max(equation_->space().limit(), set_.modes())),
                    kLanes));
  control_.begin(spectrum(), coupling_at(abs(set_.centre)).base, directions ? rows : 0);
}

void Integrator::reserve(int modes) {
  if (discretisation_ && modes <= set_.modes()) return;
  modes = equation_->space().whole(modes);
  auto [discretisation, proposer, set] = upward([&] {
    auto larger =
        std::make_unique<Discretisation>(*equation_, modes, order(), family_.get(), set_.degree);
    auto source = std::make_unique<Proposer>(*equation_, family_.get(), larger->spectrum, order(),
                                             set_.degree);
    return std::tuple(std::move(larger), std::move(source), with_modes(set_, modes));
  });
  discretisation_ = std::move(discretisation);
  proposer_ = std::move(proposer);
  set_ = std::move(set);
}

Multipliers Integrator::multipliers_at(const Matrix& size) const {
  const Bundle& state = set_.bundles[LohnerSet::kState];
  Matrix tail(size.rows() + 1, 1);
  tail[size.rows()][0] = 2 * state.box[size.rows()][0];
  return {*equation_, spectrum(), size, tail, state.tail};
}

Coupling Integrator::coupling_at(const Matrix& size) const {
  return multipliers_at(size).coupling(set_.bundles[LohnerSet::kState].tail);
}

void Integrator::measure_energy(const Weights& weights) {
  set_ = upward([&] {
    LohnerSet set = set_;
    for (int index = 0; index < count(set.bundles); ++index) {
      Bundle& bundle = set.bundles[index];
      const Norm norm = weights.first(set_, index);
      bundle.energy = {norm, norm.of_profiles(*set.space, bundle.box, bundle.tail)};
    }
    return set;
  });
}

Proposal Integrator::propose(double length, const std::optional<Weights>& weights) {
  if (weights) {
    Proposal proposal = proposer_->proposal(
        spanning_frame(set_, control_.budgets(set_), equation_->has_parameter()),
        control_.frame_tolerance());
    for (int index = 0; index < count(set_.bundles); ++index) {
      const std::optional<Energy>& energy = set_.bundles[index].energy;
      if (energy) proposal.squares.push_back(weights->next(energy->norm, index, length));
    }
    return proposal;
  }
  std::vector<int> leading = control_.leading(spectrum(), set_, length);
  const Accuracy allowed = control_.frame_accuracy(set_, count(leading));
  if (accepted_ > 0) return proposer_->proposal(set_.basis, std::move(leading), allowed);
  return proposer_->proposal(first_basis(*equation_, spectrum(), set_.basis.flat()),
                             std::move(leading), allowed);
}

std::optional<Step> Integrator::attempt(double length) {
  const double tolerance = control_.curve_tolerance(largest_magnitude(set_.centre.head.entries()));
  const Interval now = start_ + time_;
  const int modes = nearest([&] {
    const Sheet& curve = proposer_->curve(set_.centre, now.lower(), length, tolerance);
    if (control_.modes_surely_suffice(largest_magnitude(set_.centre.head.entries())))
      return set_.modes();
    const Matrix size = curve.size();
    return control_.modes_for(spectrum(), multipliers_at(size), size,
                              set_.bundles[LohnerSet::kState].tail);
  });
  modes_settled_ = modes == set_.modes();
  if (!modes_settled_) {
    reserve(modes);
    return std::nullopt;
  }
  std::optional<Weights> weights;
  if (control_.wants_energy()) weights.emplace(*equation_, spectrum(), control_.advection());
  if (weights && !set_.has_energy()) measure_energy(*weights);
  Proposal proposal = nearest([&] { return propose(length, weights); });
  auto validated = upward([&] {
    Step step(*discretisation_, set_, now, std::move(proposal));
    LohnerSet end = step.end();
    return std::pair(std::move(step), std::move(end));
  });
  const Step& step = validated.first;
  if (!nearest([&] {
        return control_.accepts(length, spectrum(), step.coupling(), step.error_sources());
      })) {
    return std::nullopt;
  }
  set_ = std::move(validated.second);
  path_.add(time_, step);
  time_ += step.length();
  proposer_->accept();
  return std::move(validated.first);
}

Step Integrator::advance(double cap, const Poll& poll) {
  if (control_.stalled()) give_up("the steps have become too short to go on");
  for (;; ++rejected_) {
    poll(time_.lower());
    const double length = control_.length(cap);
    try {
      if (std::optional<Step> step = attempt(length)) {
        ++accepted_;
        return std::move(*step);
      }
    } catch (const NotProved& failure) {
      // No step length helps where the tail feeds itself faster than it is damped.
      const int tail = set_.modes();
      const bool hopeless = !control_.wants_energy() && nearest([&] {
        return coupling_at(abs(set_.centre)).base[tail][tail] > 0.8 * spectrum().damping;
      });
      if ((hopeless && modes_settled_) || !control_.retreats(length)) give_up(failure.what());
    }
  }
}

void Integrator::give_up(const std::string& cause) const {
  const Bundle& state = set_.bundles[LohnerSet::kState];
  const Matrix radii =
      abs(set_.basis) * state.coordinate_size() + state.box.with_rows(set_.modes());
  const char* advice = control_.advice(largest_magnitude(set_.centre.head.entries()),
                                       largest_magnitude(radii.entries()), set_.modes());
  throw NotProved(
      message("the integration stopped at time ", std::abs(time_.lower()), ": ", cause,
              " (the state has size ", largest_magnitude(set_.centre.head.entries()),
              " and its enclosure has radius ", largest_magnitude(radii.entries()), " in ",
              set_.modes(), " modes, with the tail constant ", state.box[set_.modes()][0], ")"),
      advice);
}

}  // namespace kscap
