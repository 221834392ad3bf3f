// The choice of step length, order and number of modes (docs/method/step.md, "Step control").
// These are heuristics: they affect time and width, never validity.
#pragma once

#include <vector>

#include "equation/coupling.hpp"
#include "equation/spectrum.hpp"
#include "flow/lohner_set.hpp"
#include "search/convergence.hpp"
#include "search/error_sources.hpp"

namespace kscap {

// Zero leaves a choice to the step control.
struct Settings {
  int modes = 0;
  int order = 0;
  double tolerance = 0;
  double max_step = 0;
  int room = 0;       // the most modes that fit in memory
  bool lean = false;  // whether a wide set should take as few modes as its leading ones allow
};

// The largest of 2^j·{1, 1.25, 1.5, 1.75} up to `length`, so that work can be reused and times add
// exactly.
double ladder(double length);

// The longest step over which a polynomial follows the coefficients that depend on time.
double beat_length(const Equation& equation);

class StepControl {
 public:
  // `radius` is the size of the initial set, which may be `curved`.
  StepControl(const Equation& equation, const Settings& settings, double radius, bool curved);

  [[nodiscard]] int order() const { return order_; }
  // The next length to try: `cap` itself, or at most 0.9·cap.
  [[nodiscard]] double length(double cap) const;
  [[nodiscard]] double curve_tolerance(double size) const;
  [[nodiscard]] double frame_tolerance() const { return frame_tolerance_; }
  // For a frame with that many leading modes, which continues the basis of `set`.
  [[nodiscard]] Accuracy frame_accuracy(const LohnerSet& set, int leading) const;

  // Starts from the length that the coupling allows, and that resolves the first `rows` modes.
  void begin(const Spectrum& spectrum, const Matrix& coupling, int rows);
  // The modes that get a column in the frame of a step from `set`.
  [[nodiscard]] std::vector<int> leading(const Spectrum& spectrum, const LohnerSet& set,
                                         double length) const;
  // The number of modes that a reference solution within `size` calls for. It also decides whether
  // the errors are from then on bounded by their energy, and measures the `advection`.
  int modes_for(const Spectrum& spectrum, const Multipliers& multipliers, const Matrix& size,
                const TailShape& shape);
  // Whether a recent call of that left so much room that this step, from a state of that size, can
  // do without.
  bool modes_surely_suffice(double size);
  [[nodiscard]] bool wants_energy() const { return energetic_; }
  [[nodiscard]] double advection() const { return advection_; }
  // What a step may add to the errors of the state, and of the near columns if there are any.
  [[nodiscard]] Vector budgets(const LohnerSet& set) const;
  // Whether a validated step is accurate enough. `sources` starts with the state's.
  bool accepts(double length, const Spectrum& spectrum, const Matrix& coupling,
               const std::vector<ErrorSources>& sources);
  // Shortens the step after a failure, if there is room.
  bool retreats(double length);
  // Whether the steps have long been too short to get anywhere.
  [[nodiscard]] bool stalled() const;
  // What to try after giving up on a set of that size and radius.
  [[nodiscard]] const char* advice(double size, double radius, int modes) const;

 private:
  [[nodiscard]] double column_share() const;

  const Equation* equation_;
  double longest_;
  int most_modes_;
  Settings settings_;
  int order_;
  bool may_use_energy_;
  bool energetic_ = false;
  double advection_ = 0;
  double tolerance_;
  double allowance_;    // the state's error per step that is lost in the unavoidable one
  Vector budgets_;      // of the last step, for the state and the near columns
  double natural_ = 0;  // the length that the coupling allows
  double state_size_ = 0;
  double frame_tolerance_ = 1e-9;
  double length_ = 0;
  double previous_best_ = 0;
  int calm_steps_ = 0;  // accepted since the last rejection
  int short_steps_ = 0;
  int unchecked_steps_ = 0;  // that may yet be taken without a call of modes_for
};

}  // namespace kscap
