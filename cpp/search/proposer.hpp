// Proposes each step of a rigorous run. For a family it collocates at the Chebyshev nodes in s, and
// interpolates. Apart from the constructor, run it inside `nearest`.
#pragma once

#include <deque>

#include "equation/family.hpp"
#include "flow/defect.hpp"
#include "flow/lohner_set.hpp"
#include "search/collocation.hpp"
#include "search/frames.hpp"

namespace kscap {

class Proposer {
 public:
  // `family` may be null; otherwise the polynomials have that `degree` in s.
  Proposer(const Equation& equation, const Family* family, const Spectrum& spectrum, int order,
           int degree);

  // The reference solution from `centre`, which `proposal` then completes.
  const Sheet& curve(const Curved& centre, double time, double length, double tolerance);
  // There is a column for each row of `leading`. They continue those of `basis`.
  Proposal proposal(const Curved& basis, std::vector<int> leading, const Accuracy& accuracy);
  // For a set with an energy, which is flat.
  Proposal proposal(Span span, double tolerance);
  // Makes the latest curve the first guess for the next.
  void accept();

 private:
  struct Member {
    Collocation collocation;
    double speed;
    Curve latest, previous;
  };

  [[nodiscard]] Matrix at(const Curved& matrix, int node) const;
  [[nodiscard]] Sheet interpolated(std::vector<Polynomial> values) const;

  bool drift_;
  std::deque<Equation> equations_;
  std::vector<Member> members_;
  std::optional<Grid> grid_;
  Sheet curve_;
  double length_ = 0;
};

}  // namespace kscap
