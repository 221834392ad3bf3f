// Advances a set step by step: proposes polynomials, has them validated, and adapts.
// Valid only inside `upward`.
#pragma once

#include <functional>
#include <memory>

#include "flow/path.hpp"
#include "search/proposer.hpp"
#include "search/step_control.hpp"
#include "search/weights.hpp"

namespace kscap {

// Called before each attempt at a step with the time reached. It may throw to stop the run.
using Poll = std::function<void(double)>;

class Integrator {
 public:
  // With `directions` it carries the derivative along them, and along the modes past their rows.
  // The equation's clock starts at `start`, and `time()` counts from there. With a `family`,
  // `equation` must hold every member, and the initial set must have bends.
  Integrator(std::shared_ptr<const Equation> equation, InitialSet initial,
             const std::optional<Ball>& directions, const Settings& settings, const Interval& start,
             std::shared_ptr<const Family> family = nullptr);

  // Takes a step whose length is `cap` or at most 0.9·cap. If it throws, the set has not moved.
  Step advance(double cap, const Poll& poll);
  // Makes at least this many modes explicit.
  void reserve(int modes);
  // Keeps the path of that many steps, in at most that many modes. Call it before the first.
  void record(int modes, int steps) { path_ = {std::min(modes, set_.modes()), steps, 0, {}}; }

  [[nodiscard]] const Equation& equation() const { return *equation_; }
  [[nodiscard]] const Spectrum& spectrum() const { return discretisation_->spectrum; }
  [[nodiscard]] const LohnerSet& set() const { return set_; }
  [[nodiscard]] const Interval& time() const { return time_; }
  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] int accepted() const { return accepted_; }
  [[nodiscard]] int rejected() const { return rejected_; }
  [[nodiscard]] int order() const { return control_.order(); }

 private:
  std::optional<Step> attempt(double length);
  // From then on, the errors are bounded in the norms that `weights` starts with.
  void measure_energy(const Weights& weights);
  Proposal propose(double length, const std::optional<Weights>& weights);
  // For the step control: a state within `size` that has only the set's tail.
  [[nodiscard]] Multipliers multipliers_at(const Matrix& size) const;
  [[nodiscard]] Coupling coupling_at(const Matrix& size) const;
  [[noreturn]] void give_up(const std::string& cause) const;

  std::shared_ptr<const Equation> equation_;
  std::shared_ptr<const Family> family_;
  StepControl control_;
  LohnerSet set_;
  Interval start_;
  Interval time_{0};
  Path path_;
  std::unique_ptr<Discretisation> discretisation_;
  std::unique_ptr<Proposer> proposer_;
  bool modes_settled_ = false;  // whether the latest curve was content with the modes
  int accepted_ = 0;
  int rejected_ = 0;
};

}  // namespace kscap
