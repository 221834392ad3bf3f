#include "search/proposer.hpp"

#include <algorithm>
#include <numeric>

#include "interval/rounding.hpp"

namespace kscap {

Proposer::Proposer(const Equation& equation, const Family* family, const Spectrum& spectrum,
                   int order, int degree)
    : drift_(equation.has_parameter()) {
  const auto add = [&](const Equation& member, const Spectrum& own, double speed) {
    // All members must slave the same modes, or the polynomials would jump with s.
    Vector judged = spectrum.rate;
    for (double& rate : judged) rate *= speed;
    members_.push_back(
        {nearest([&] { return Collocation(member, own, order, judged); }), speed, {}, {}});
  };
  if (family == nullptr) {
    add(equation, spectrum, 1);
    return;
  }
  const Nodes nodes = family->nodes(degree + 1, degree);
  grid_ = nearest([&] { return Grid(degree); });
  for (int node = 0; node <= degree; ++node) {
    const Equation& member = equations_.emplace_back(family->member(nodes, node));
    add(member, Spectrum(member, spectrum.modes()),
        at_node(family->speed(), nodes, node).mid[0][0]);
  }
}

Matrix Proposer::at(const Curved& matrix, int node) const {
  Matrix value = matrix.head;
  for (int i = 1; grid_ && i <= matrix.degree(); ++i)
    value += grid_->to_values[node][i] * matrix.term(i);
  return value;
}

Sheet Proposer::interpolated(std::vector<Polynomial> values) const {
  if (!grid_) return {std::move(values.front()), {}};
  std::vector<Polynomial> terms = values;
  for (int i = 0; i < count(terms); ++i) {
    Vector& total = terms[i].coefficients.entries();
    std::fill(total.begin(), total.end(), 0.0);
    for (int node = 0; node < count(values); ++node) {
      const double weight = grid_->to_coefficients[i][node];
      const Vector& value = values[node].coefficients.entries();
      for (int at = 0; at < count(total); ++at) total[at] += weight * value[at];
    }
  }
  Polynomial head = std::move(terms.front());
  terms.erase(terms.begin());
  return {std::move(head), std::move(terms)};
}

const Sheet& Proposer::curve(const Curved& centre, double time, double length, double tolerance) {
  std::vector<Polynomial> values;
  for (int node = 0; node < count(members_); ++node) {
    Member& member = members_[node];
    member.latest = member.collocation.curve(at(centre, node).column(0), time,
                                             length / member.speed, tolerance, member.previous);
    values.push_back(member.latest.polynomial);
  }
  length_ = length;
  return curve_ = interpolated(std::move(values));
}

Proposal Proposer::proposal(const Curved& basis, std::vector<int> leading,
                            const Accuracy& accuracy) {
  Member& middle = members_[count(members_) / 2];
  // A slaved mode ignores its start. Any other that is not leading must go on where it is.
  const bool continued = middle.collocation.free_modes(middle.latest.length) > count(leading);
  Matrix rotation = frame_rotation(at(basis, count(members_) / 2), leading, drift_);
  std::vector<Polynomial> values;
  for (int node = 0; node < count(members_); ++node) {
    Member& member = members_[node];
    const Matrix start = frame_start(at(basis, node), leading, rotation, drift_, continued);
    values.push_back(member.collocation.frame(member.latest, start, drift_, accuracy));
  }
  return {length_, std::move(curve_), interpolated(std::move(values)), std::move(leading),
          std::move(rotation)};
}

Proposal Proposer::proposal(Span span, double tolerance) {
  Member& member = members_.front();
  std::vector<int> rows(span.start.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return {length_, std::move(curve_),
          interpolated(
              {member.collocation.frame(member.latest, span.start, drift_, {tolerance, !drift_})}),
          std::move(rows), std::move(span.rotation)};
}

void Proposer::accept() {
  for (Member& member : members_) member.previous = std::move(member.latest);
}

}  // namespace kscap
