#include "flow/step.hpp"

#include <algorithm>

#include "flow/energy.hpp"
#include "interval/rounding.hpp"

namespace kscap {
namespace {

// The terms that drive the error e of one bundle (docs/method/step.md, "The error equation").
struct Drive {
  Matrix reach;  // a profile of Y·c
  Matrix defect, uncertainty, central;
  double excess_share = 1;
};

// Bounds |Y·c|. The two lowest coefficients of Y meet the shape before absolute values are taken.
Matrix reach_of(const Bundle& bundle, const Sheet& frame) {
  constexpr int kLowest = 2;
  Matrix size = frame.size(kLowest);
  Matrix linear = size * abs(bundle.shape);
  for (int i = 0; i < kLowest; ++i) {
    const Matrix coefficient = frame.head.unflattened(frame.head.coefficients, i);
    linear += magnitude(enclose_product(Curved(coefficient), bundle.shape));
    size += abs(coefficient);
  }
  return (linear * bundle.weights + size * bundle.radii).with_rows(frame.head.rows + 1);
}

// For each row of a profile, bounds what the frame's defect leaves out of λ.
Vector spread_of(const Discretisation& discretisation) {
  const Spectrum& spectrum = discretisation.spectrum;
  Vector spread = discretisation.places
                      ? sum(absolute({spectrum.slope}).entries, spectrum.slope_error)
                      : spectrum.spread;
  spread.push_back(0);
  return spread;
}

Drive drive_of(const Bundle& bundle, const Sheet& frame, const Defect& defect,
               const Vector& spread) {
  const Matrix coordinates = bundle.coordinate_size();
  Drive drive{reach_of(bundle, frame), defect.measured * coordinates,
              defect.uncertainty * coordinates, defect.central * coordinates};
  drive.uncertainty += scale_rows(spread, drive.reach);
  return drive;
}

// The forcing apart from the measured defect.
Matrix unavoidable_forcing(const Drive& drive, const Coupling& coupling, const Spectrum& spectrum) {
  const int modes = spectrum.modes();
  Matrix forcing = coupled(spectrum.ring_ends, coupling.excess, drive.excess_share * drive.reach);
  const Matrix spilt = into_tail(spectrum.ring_ends, coupling.base, drive.reach);
  for (int j = 0; j < forcing.columns(); ++j) forcing[modes][j] += spilt[0][j];
  if (coupling.spread.rows() > 0) add_product(forcing, coupling.spread, drive.reach);
  return std::move(forcing) + drive.uncertainty;
}

// Bounds the errors of the bundles: mode by mode, or in their norms if they have an energy.
struct ErrorBounds {
  const Response& response;
  const std::vector<Vector>& squares;
  std::optional<EnergyBalance> balance;

  [[nodiscard]] Coupling coupling(const Multipliers& multipliers, const TailShape& shape) const {
    return multipliers.coupling(shape, false, balance ? 1 : 0);
  }
  [[nodiscard]] Isolated of(int index, const Bundle& start, Forcing forcing) const {
    if (balance) return balance->bound(start, squares.at(index), forcing);
    return isolate(response, forcing.coupling.base + forcing.coupling.excess, start.box,
                   std::move(forcing.total));
  }
};

// The state's error, with the a-priori bound on a - ā that it was computed from and confirms.
struct RoughEnclosure {
  Multipliers multipliers;
  Coupling coupling;
  Matrix unavoidable;
  Isolated error;
};

RoughEnclosure rough_enclosure(const Equation& equation, const Spectrum& spectrum,
                               const ErrorBounds& bounds, const Matrix& curve_size,
                               const Bundle& state, const Drive& drive) {
  constexpr int kRounds = 6;
  const int modes = curve_size.rows();
  // Only a guess, like the factors in it: the test below decides.
  Matrix error = state.box + scale_rows(bounds.response.once, drive.defect + drive.uncertainty);
  for (int round = 1;; ++round) {
    const Matrix deviation = plus_constant(1.03 * drive.reach + 2 * error, 4 * kFloor);
    Multipliers multipliers(equation, spectrum, curve_size, deviation, state.tail);
    Coupling coupling = bounds.coupling(multipliers, state.tail);
    Matrix unavoidable = unavoidable_forcing(drive, coupling, spectrum);
    unavoidable[modes][0] += tail_of_nonlinearity(equation, spectrum, coupling, curve_size);
    Isolated found =
        bounds.of(LohnerSet::kState, state,
                  {multipliers, coupling, unavoidable + drive.defect, drive.reach, &curve_size});
    const int row = row_not_below(drive.reach + found.during, deviation);
    if (row < 0) {
      return {std::move(multipliers), std::move(coupling), std::move(unavoidable),
              std::move(found)};
    }
    if (round == kRounds) {
      throw NotProved(
          message("the rough enclosure does not contain its image in ", row_name(row, modes)), "");
    }
    error = entrywise_max(std::move(error), found.during);
  }
}

void check(const Proposal& proposal, const Discretisation& discretisation, const LohnerSet& start) {
  const int modes = discretisation.spectrum.modes();
  const int columns = proposal.rotation.rows() + (discretisation.equation->has_parameter() ? 1 : 0);
  const auto holds = [](const Sheet& sheet, const auto& test) {
    return test(sheet.head) && std::all_of(sheet.bends.begin(), sheet.bends.end(), test);
  };
  const auto has_shape = [&](const Sheet& sheet, int wanted) {
    return count(sheet.bends) == discretisation.degree && holds(sheet, [&](const Polynomial& one) {
             return one.rows == modes && one.columns == wanted &&
                    one.coefficients.columns() == modes * one.stride();
           });
  };
  const auto is_finite = [](const Polynomial& one) {
    return all_finite(one.coefficients.entries());
  };
  const std::vector<int>& rows = proposal.leading;
  const auto is_norm = [&](const Vector& squares) {
    return count(squares) == modes + 1 && all_finite(squares) &&
           *std::min_element(squares.begin(), squares.end()) > kFloor;
  };
  bool has_norms = !start.has_energy() ||
                   (proposal.squares.size() == start.bundles.size() && !discretisation.places);
  for (int i = 0; has_norms && start.has_energy() && i < count(start.bundles); ++i) {
    const Bundle& bundle = start.bundles[i];
    has_norms = bundle.energy && bundle.energy->norm.growth <= bundle.tail.power &&
                is_norm(bundle.energy->norm.squares) && is_norm(proposal.squares[i]);
  }
  const bool increasing =
      std::adjacent_find(rows.begin(), rows.end(), std::greater_equal<>()) == rows.end();
  if (!(proposal.length > 0) || rows.empty() || count(rows) != proposal.rotation.columns() ||
      !has_norms || !increasing || rows.front() < 0 || rows.back() >= modes ||
      !has_shape(proposal.curve, 1) || !has_shape(proposal.frame, columns)) {
    throw Inconsistency("a proposed step has the wrong shape");
  }
  if (!holds(proposal.curve, is_finite) || !holds(proposal.frame, is_finite) ||
      !all_finite(proposal.rotation.entries())) {
    throw NotProved("the approximate solution is not finite", "");
  }
}

}  // namespace

Step::Step(Discretisation& discretisation, const LohnerSet& start, const Interval& time,
           Proposal proposal)
    : proposal_(std::move(proposal)), space_(start.space), degree_(start.degree), start_(time) {
  check(proposal_, discretisation, start);
  const Equation& equation = *discretisation.equation;
  const Spectrum& spectrum = discretisation.spectrum;
  ErrorBounds bounds{discretisation.response(length()), proposal_.squares, {}};
  if (start.has_energy()) {
    bounds.balance.emplace(equation, spectrum, curve().at({-1, 1}), clock({-1, 1}), length());
  }
  const Defects defects = bound_defects(discretisation, proposal_, time);
  const Vector spread = spread_of(discretisation);
  const Matrix size = sheet().size();
  defect_ = defects.curve.measured + defects.curve.uncertainty;
  Rebased rebased =
      rebase(start, sheet().at(-1), proposal_.frame.at(-1), proposal_.leading, proposal_.rotation);
  during_ = end_ = rebased.bundles;
  const auto keep = [&](int index, Isolated error, Drive drive, Matrix unavoidable) {
    during_[index].box = std::move(error.during);
    end_[index].box = std::move(error.end);
    during_[index].energy.reset();
    end_[index].energy = error.energy;
    if (index == LohnerSet::kFar) return;
    sources_.push_back({std::move(rebased.jumps[index]), std::move(drive.central),
                        std::move(unavoidable), largest_magnitude(drive.reach.entries()),
                        error.energy ? error.energy->norm.squares : Vector(), error.spilt});
  };

  const Bundle& state = rebased.bundles[LohnerSet::kState];
  Drive drive = drive_of(state, proposal_.frame, defects.frame, spread);
  drive.central += defects.curve.central;
  drive.defect += defects.curve.measured;
  drive.uncertainty += defects.curve.uncertainty;
  drive.excess_share = 0.5;  // the mean of DN(ā + s·w) - DN(ā) over 0 ≤ s ≤ 1
  RoughEnclosure rough = rough_enclosure(equation, spectrum, bounds, size, state, drive);
  deviation_ = drive.reach + rough.error.during;
  coupling_ = rough.coupling.base + rough.coupling.excess;
  keep(LohnerSet::kState, std::move(rough.error), std::move(drive), std::move(rough.unavoidable));

  for (int index = LohnerSet::kNear; index < count(rebased.bundles); ++index) {
    const Bundle& bundle = rebased.bundles[index];
    const Coupling coupling = index == LohnerSet::kNear
                                  ? rough.coupling
                                  : bounds.coupling(rough.multipliers, bundle.tail);
    Drive columns = drive_of(bundle, proposal_.frame, defects.frame, spread);
    Matrix unavoidable = unavoidable_forcing(columns, coupling, spectrum);
    if (index == LohnerSet::kNear && discretisation.places && equation.has_parameter()) {
      // The last column is the derivative in θ.
      const int last = unavoidable.columns() - 1;
      const Matrix change = slope_change(equation, spectrum, size, deviation_, bundle.tail);
      for (int i = 0; i < change.rows(); ++i) unavoidable[i][last] += change[i][0];
    }
    Isolated error = bounds.of(
        index, bundle,
        {rough.multipliers, coupling, unavoidable + columns.defect, columns.reach, nullptr});
    keep(index, std::move(error), std::move(columns), std::move(unavoidable));
  }
}

LohnerSet Step::end() const {
  return absorb(sheet().at(1), proposal_.frame.at(1), end_, *space_, degree_);
}

LohnerSet Step::about(const Model& centre, const Interval& time) const {
  return absorb(centre, proposal_.frame.at(time), during_, *space_, degree_);
}

}  // namespace kscap
