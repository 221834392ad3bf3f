#include "search/step_control.hpp"

#include <algorithm>
#include <cmath>

#include "equation/exchange.hpp"
#include "interval/elementary.hpp"
#include "search/mode_solver.hpp"
#include "search/weights.hpp"

namespace kscap {
namespace {

constexpr double kShortest = 0x1p-44;
constexpr double kLongest = 0.125;
// The modes are not raised past this wavenumber.
constexpr int kHighestWavenumber = 256;
// Past this many columns, a mode gets one only if a step damps it by less than e^-kDampedEnough.
constexpr int kCheapColumns = 24;
constexpr double kDampedEnough = 2;
// The gain of the coupling over one step that is aimed at. Local errors grow by about half of it.
constexpr double kCouplingGain = 0.4;
// With an energy estimate the gain matters only to the iteration that finds the polynomials.
constexpr double kEnergyGain = 2;
// Its other errors are so much larger that the polynomials may be this much less accurate.
constexpr double kEnergyLeeway = 8;
// From this wavenumber on, a tail that advection keeps from being isolated calls for that estimate.
constexpr int kEnergyFrom = 12;
// The share of the unavoidable error that the polynomials may add.
constexpr double kAvoidableShare = 0.1;

// No column of a frame is solved less accurately than this, however little it holds.
constexpr double kRoughestColumn = 1e-4;
// The leading modes hardly feel the truncation. So a lean run allows this many times its share of
// the unavoidable error, up to kLeanest times the state.
constexpr double kLeanLeeway = 1e6;
constexpr double kLeanest = 1e-7;

// The unit of time: 1, or a power of two for an equation whose first wavenumbers are all slow, as
// on a long domain.
double time_unit(const Equation& equation) {
  constexpr int kWavenumber = 4;
  double rate = 1.0 / 256;
  for (const Symbol& symbol : equation.symbols()) {
    rate = std::max(rate, symbol.largest_term(kWavenumber) / 4);
  }
  return std::ldexp(1.0, std::max(0, -std::ilogb(rate) - 1));
}

// The spectral radius of diag(φ)·coupling per unit of time, by a few power iterations.
double coupling_rate(const Spectrum& spectrum, const Matrix& coupling, double length,
                     double longest) {
  const int modes = spectrum.modes();
  Vector response(modes + 1);
  for (int i = 0; i < modes; ++i) {
    const double decay = std::max(-spectrum.rate[i] * length, 0.0);
    response[i] = (1 + decay / 2) / (1 + decay + decay * decay / 2);
  }
  Matrix vector = Matrix::of_column(response);
  double rate = 0;
  for (int round = 0; round < 3; ++round) {
    const double size = largest_magnitude(vector.entries());
    if (!(size > 1e-100)) break;
    vector = scale_rows(response, coupling * (1 / size * vector));
    rate = largest_magnitude(vector.entries());
  }
  return std::max({rate, *std::max_element(spectrum.rate.begin(), spectrum.rate.end()),
                   kLongest / std::max(longest, kLongest)});
}

// An error in a fast mode dies before it does much, so it counts in proportion to 1/|λ|.
double influence(const Matrix& errors, const ErrorSources& sources, const Spectrum& spectrum,
                 double rate) {
  if (!sources.squares.empty()) {
    return largest_magnitude(Norm{sources.squares}.of_modes(errors).entries()) / 8;
  }
  double largest = 0;
  for (int i = 0; i < spectrum.modes(); ++i) {
    const double error = *std::max_element(errors[i], errors[i] + errors.columns());
    largest = std::max(largest, error * rate / std::max(rate, -spectrum.rate[i]));
  }
  return largest;
}

int most_modes(const Space& space) {
  const int half = space.limit() / 2;
  return space.wavenumber(half) < kHighestWavenumber ? space.limit() : half;
}

// In the plane each digit costs many modes.
double default_tolerance(const Equation& equation) {
  return equation.space().dimension() == 1 ? 1e-15 : 2e-14;
}

int default_order(double accuracy) { return accuracy < 1e-14 ? 11 : 7; }

}  // namespace

double ladder(double length) {
  int exponent = 0;
  const double fraction = std::frexp(length, &exponent);
  return std::ldexp(std::floor(8 * fraction), exponent - 3);
}

double beat_length(const Equation& equation) {
  double length = 1024;
  for (const Beat& beat : equation.beats()) {
    length = std::min(length, ladder(0.125 / (magnitude(beat.frequency) + 1e-4)));
  }
  return length;
}

StepControl::StepControl(const Equation& equation, const Settings& settings, double radius,
                         bool curved)
    : equation_(&equation),
      longest_(std::min({settings.max_step > 0 ? settings.max_step : 1024,
                         kLongest * time_unit(equation), beat_length(equation)})),
      most_modes_(most_modes(equation.space())),
      settings_(settings),
      order_(settings.order),
      may_use_energy_(!curved && equation.is_advective()),
      tolerance_(std::max(settings.tolerance > 0 ? settings.tolerance : default_tolerance(equation),
                          5e-16)),
      allowance_(kAvoidableShare * radius * radius) {
  if (order_ == 0)
    order_ = default_order((tolerance_ + allowance_) * 1e-15 / default_tolerance(equation));
  // A low order cannot reach rounding level in any number of steps worth taking.
  if (settings.tolerance == 0) tolerance_ = std::max(tolerance_, std::pow(0.01, order_ + 1));
}

double StepControl::length(double cap) const {
  const double wanted = std::min(ladder(length_), longest_);
  if (wanted >= cap || (wanted > 0.9 * cap && cap <= longest_)) return cap;
  return wanted > 0.6 * cap ? ladder(0.6 * cap) : wanted;
}

double StepControl::curve_tolerance(double size) const {
  return (tolerance_ * size + allowance_) / (energetic_ ? 1024 : 4);
}

void StepControl::begin(const Spectrum& spectrum, const Matrix& coupling, int rows) {
  length_ = longest_;
  for (int round = 0; round < 4; ++round) {
    length_ =
        std::min(length_, kCouplingGain / coupling_rate(spectrum, coupling, length_, longest_));
  }
  if (equation_->space().dimension() == 2) natural_ = length_;
  const double rate =
      rows > 0 ? *std::min_element(spectrum.rate.begin(), spectrum.rate.begin() + rows) : 0;
  if (rate < 0) length_ = std::min(length_, order_ / (-4 * rate));
  length_ = std::max(length_, kShortest);
}

std::vector<int> StepControl::leading(const Spectrum& spectrum, const LohnerSet& set,
                                      double length) const {
  // A column goes only when little is left in it.
  const bool in_plane = equation_->space().dimension() == 2;
  const int first = in_plane ? std::max(set.basis.columns(), kCheapColumns) : spectrum.modes();
  int wanted = budgets_.empty() ? first : kCheapColumns;
  const int old = set.basis.columns() - (equation_->has_parameter() ? 1 : 0);
  for (int i = 0; i < count(budgets_) && old > wanted; ++i) {
    const Matrix sizes = set.bundles[i].coordinate_size();
    for (int j = wanted; j < old; ++j) {
      if (*std::max_element(sizes[j], sizes[j] + sizes.columns()) > budgets_[i]) wanted = j + 1;
    }
  }
  Vector rates = spectrum.rate;
  std::sort(rates.begin(), rates.end(), std::greater<>());
  // Outside the frame a turning pair wraps at every step, however short.
  double scale = spectrum.pairs.empty() ? std::max(natural_, length) : length;
  if (in_plane && spectrum.pairs.empty()) scale *= 3;
  const double least = std::min(rates[std::min(wanted, count(rates)) - 1], -kDampedEnough / scale);
  std::vector<int> rows;
  for (int row = 0; row < spectrum.modes(); ++row) {
    const double rate = spectrum.rate[row];
    // A family's frame is triangular only at s = 0, so all its columns must be accurate.
    const double strictness = set.degree > 0 ? 3 : 1;
    if (rate == rates[0] || (rate >= least && !is_slaved(strictness * rate, length, order_)))
      rows.push_back(row);
  }
  return rows;
}

int StepControl::modes_for(const Spectrum& spectrum, const Multipliers& multipliers,
                           const Matrix& size, const TailShape& shape) {
  state_size_ = largest_magnitude(size.entries());
  const Space& space = equation_->space();
  const int modes = spectrum.modes();
  const bool fixed = settings_.modes > 0 || modes >= most_modes_;
  if (fixed && !may_use_energy_) return modes;
  const Coupling coupling = multipliers.coupling(shape);
  advection_ = coupling.base[modes][modes];
  bool isolated = advection_ < 0.3 * spectrum.damping;
  if (!isolated && may_use_energy_ && (fixed || space.wavenumber(modes) >= kEnergyFrom)) {
    if (!energetic_ && budgets_.empty()) length_ *= kEnergyGain / kCouplingGain / 2;
    energetic_ = true;
  }
  if (fixed) return modes;
  if (energetic_) {
    const Norm level{Weights(*equation_, spectrum, advection_).squares(0), shape.power};
    // Without the set's tail, which is made of errors that more modes would not lessen.
    const Multipliers alone(*equation_, spectrum, size, Matrix(modes + 1, 1), shape);
    isolated = exchange_of(*equation_, alone, level).rates.back() < 0.55 * spectrum.damping;
  } else {
    isolated = isolated && coupling.excess[modes][modes] < 0.03 * spectrum.damping;
  }
  // Coupling alone that calls for many modes is the mark of a blow-up, and not worth following far.
  isolated = isolated || modes >= most_modes_ / 2;
  const double truncation = tail_of_nonlinearity(*equation_, spectrum, coupling, size) *
                            space.weight(shape, modes) / spectrum.damping;
  // An energy estimate spreads the truncation over all modes.
  double allowed = (energetic_ ? 3 : 100) * (tolerance_ * state_size_ + allowance_);
  if (settings_.lean && !energetic_) {
    allowed = std::max(allowed, std::min(kLeanLeeway * allowance_, kLeanest * state_size_));
  }
  if (isolated && truncation <= allowed) {
    const bool roomy = settings_.lean && !may_use_energy_ && calm_steps_ >= 8 &&
                       advection_ < 0.25 * spectrum.damping &&
                       coupling.excess[modes][modes] < 0.003 * spectrum.damping;
    if (roomy) unchecked_steps_ = std::min(std::ilogb(allowed / (truncation + 1e-9 * allowed)), 7);
    return modes;
  }
  const int more = std::min(padded(modes + modes / 8 + 1), most_modes_);
  if (settings_.room > 0 && space.whole(more) > settings_.room) {
    throw BadInput(message("the solution needs more than ", modes,
                           " modes, and the memory that is available holds ", settings_.room,
                           ". Take a larger tolerance or fewer jobs, or impose a symmetry"));
  }
  return more;
}

bool StepControl::modes_surely_suffice(double size) {
  if (unchecked_steps_ <= 0 || calm_steps_ == 0) return false;
  --unchecked_steps_;
  state_size_ = size;
  return true;
}

// The frame is triangular, so a column's coordinate comes from its own and the later ones.
Accuracy StepControl::frame_accuracy(const LohnerSet& set, int leading) const {
  if (!settings_.lean || equation_->has_parameter() || set.degree > 0 || budgets_.empty())
    return {frame_tolerance_};
  Vector shares(std::max(leading, set.basis.columns()), 1e-30);
  for (int index = 0; index < count(budgets_); ++index) {
    const Matrix sizes = set.bundles[index].coordinate_size();
    const double scale = 1 / (largest_magnitude(sizes.entries()) + 1e-80);
    for (int j = 0; j < sizes.rows(); ++j) {
      shares[j] =
          std::max(shares[j], scale * *std::max_element(sizes[j], sizes[j] + sizes.columns()));
    }
  }
  const int last = set.basis.columns() - 1;
  std::fill(shares.begin() + last, shares.end(), shares[last]);
  for (int j = last; j > 0; --j) shares[j - 1] = std::max(shares[j - 1], shares[j]);
  Accuracy accuracy{frame_tolerance_, true, Vector(leading)};
  for (int j = 0; j < leading; ++j) {
    accuracy.leeways[j] =
        std::max(std::min(0.25 / shares[j], kRoughestColumn / frame_tolerance_), 1.0);
  }
  return accuracy;
}

// A tolerance below rounding level cannot sharpen the state, so it goes to the derivative.
double StepControl::column_share() const {
  if (settings_.tolerance > 0 && settings_.tolerance < 5e-16) return 1e4 * settings_.tolerance;
  if (energetic_) return std::sqrt(std::min(tolerance_, default_tolerance(*equation_)));
  return std::sqrt(tolerance_) / (equation_->space().dimension() == 1 ? 64 : 1);
}

Vector StepControl::budgets(const LohnerSet& set) const {
  if (!budgets_.empty()) return budgets_;
  Vector first{tolerance_ * state_size_ + allowance_ + 1e-80};
  if (set.has_derivative()) {
    first.push_back(column_share() * largest_magnitude(set.basis.head.entries()) + 1e-80);
  }
  return first;
}

bool StepControl::accepts(double length, const Spectrum& spectrum, const Matrix& coupling,
                          const std::vector<ErrorSources>& sources) {
  const double rate = coupling_rate(spectrum, coupling, length, longest_);
  // The weights of an energy estimate rise only so far in a step, and the far columns need them to.
  const double longest = std::max(longest_, kLongest) / (energetic_ && count(sources) > 1 ? 2 : 1);
  const double natural = std::min((energetic_ ? kEnergyGain : kCouplingGain) / rate, longest);
  const int modes = spectrum.modes();
  double excess = 0;
  frame_tolerance_ = 1e-3;
  natural_ = natural;
  Vector budgets;
  for (int i = 0; i < count(sources); ++i) {
    const ErrorSources& errors = sources[i];
    const double tolerance =
        (energetic_ ? kEnergyLeeway : 1) *
        (i == 0 ? tolerance_ * (state_size_ + errors.size) : column_share() * errors.size);
    Matrix unavoidable = errors.unavoidable;
    if (settings_.modes > 0 && !energetic_) {  // then so is what the tail feeds back
      Matrix tail(modes + 1, unavoidable.columns());
      tail.place(modes, 0, 1 / spectrum.damping * unavoidable.block(modes, 1, tail.columns()));
      add_product(unavoidable, coupling, tail);
    }
    const double allowance =
        kAvoidableShare * natural * influence(unavoidable, errors, spectrum, rate) + 1e-80;
    const double budget = tolerance + allowance + kAvoidableShare * natural * errors.spilt / 8;
    budgets.push_back(budget);
    const double added = influence(errors.jump + length * errors.defect, errors, spectrum, rate);
    excess = std::max(excess, added / budget);
    frame_tolerance_ = std::min(frame_tolerance_, budget / (8 * errors.size + 1e-80));
    if (i == 0) allowance_ = allowance / (energetic_ ? std::sqrt(errors.squares.back()) + 1 : 1);
  }
  frame_tolerance_ = std::max(frame_tolerance_, 1e-15);
  const double change = std::pow(std::max(excess, 1e-30), -1.0 / (order_ + 1));
  if (excess > 16 && length > 4 * kShortest) {
    length_ = length * std::clamp(0.9 * change, 0.2, 0.7);
    calm_steps_ = 0;
    return false;
  }
  budgets_ = std::move(budgets);
  // In an initial layer the best length grows geometrically, so follow its trend.
  const double best = length * change;
  const double trend = calm_steps_ > 0 ? std::clamp(best / previous_best_, 1.0, 1.5) : 1;
  previous_best_ = best;
  const double growth = std::clamp(1.15 * change * trend, 0.8, calm_steps_++ == 0 ? 1.3 : 2.0);
  // A step that a cap cut short says little about the next one.
  const bool cut = length < ladder(length_) && excess < 1;
  const double base = length == ladder(length_) ? length_ : length;
  length_ = std::max(std::min(cut ? length_ : base * growth, natural), kShortest);
  short_steps_ = length_ < 0x1p-20 ? short_steps_ + 1 : 0;
  return true;
}

bool StepControl::retreats(double length) {
  length_ = length / (calm_steps_ == 0 ? 4 : 2);
  calm_steps_ = 0;
  // Short steps do little for an energy estimate that fails.
  if (length_ >= (energetic_ ? longest_ / 8192 : kShortest)) return true;
  length_ = kShortest;
  return false;
}

bool StepControl::stalled() const { return short_steps_ > 300; }

const char* StepControl::advice(double size, double radius, int modes) const {
  if (radius > 1e-3 * size)
    return "The enclosure has grown wide. Use a smaller set, or a shorter time.";
  if (settings_.modes > 0 && modes < equation_->space().limit()) {
    return "Use more modes, or leave their number open. If the state is large, the solution may "
           "blow up.";
  }
  return "If the state is large, the solution may blow up: use a shorter time. Otherwise use "
         "smoother "
         "initial data, or a tail with a smaller decay.";
}

}  // namespace kscap
