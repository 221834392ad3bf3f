#include "series/curved.hpp"

#include <algorithm>

namespace kscap {
namespace {

void require_flat(bool flat) {
  if (!flat) throw Inconsistency("a curved set was taken for a flat one");
}

// The series whose coefficient i lies in the ball `term(i)`.
template <class Term>
Model series_of(int degree, const Term& term) {
  Model model(term(0));
  for (int i = 1; i <= degree; ++i) {
    Ball next = term(i);
    model.mid.bends.push_back(std::move(next.mid));
    model.rad += next.rad;
  }
  return model;
}

// Upper bounds on the coefficients, by 2·T_i·T_j = T_{i+j} + T_|i-j|.
std::vector<Matrix> upper_product(const Curved& left, const Curved& right) {
  std::vector<Matrix> terms(left.degree() + right.degree() + 1,
                            Matrix(left.rows(), right.columns()));
  for (int i = left.degree(); i >= 0; --i) {
    for (int j = right.degree(); j >= 0; --j) {
      const Matrix half = 0.5 * (left.term(i) * right.term(j));
      terms[i + j] += half;
      terms[std::abs(i - j)] += half;
    }
  }
  return terms;
}

}  // namespace

const Matrix& Curved::flat() const {
  require_flat(bends.empty());
  return head;
}

Matrix abs(const Curved& matrix) {
  Matrix size = abs(matrix.head);
  for (const Matrix& bend : matrix.bends) size += abs(bend);
  return size;
}

Matrix magnitude(const Model& model) { return abs(model.mid) + model.rad; }

Model operator-(const Curved& left, const Model& right) {
  const Curved& other = right.mid;
  Model difference = series_of(std::max(left.degree(), other.degree()), [&](int i) {
    if (i > left.degree()) return Ball(-other.term(i));
    if (i > other.degree()) return Ball(left.term(i));
    return Ball::from_ends(left.term(i) + -other.term(i), -left.term(i) + other.term(i));
  });
  difference.rad += right.rad;
  return difference;
}

Model enclose_product(const Curved& left, const Curved& right) {
  if (left.bends.empty() && right.bends.empty()) return enclose_product(left.head, right.head);
  std::vector<Matrix> upper = upper_product(left, right);
  std::vector<Matrix> negated =
      upper_product(left.mapped([](const Matrix& x) { return -x; }), right);
  return series_of(count(upper) - 1, [&](int i) {
    return Ball::from_ends(std::move(upper[i]), std::move(negated[i]));
  });
}

Model operator*(const Model& left, const Curved& right) { return times_point(left, right); }

Model operator*(const Model& left, const Model& right) { return times_set(left, right); }

Model truncated(Model model, int degree) {
  for (; model.mid.degree() > degree; model.mid.bends.pop_back()) {
    model.rad += abs(std::move(model.mid.bends.back()));
  }
  return model;
}

Ball at_node(const Curved& matrix, const Nodes& nodes, int node) {
  Matrix upper(matrix.rows(), matrix.columns());
  Matrix negated_lower = upper;
  Matrix error = upper;
  for (int i = matrix.degree(); i >= 0; --i) {
    upper += nodes.values.mid[node][i] * matrix.term(i);
    negated_lower += -nodes.values.mid[node][i] * matrix.term(i);
    error += nodes.values.rad[node][i] * abs(matrix.term(i));
  }
  Ball value = Ball::from_ends(std::move(upper), std::move(negated_lower));
  value.rad += error;
  return value;
}

Model Sheet::at(const Interval& time) const {
  return series_of(count(bends), [&](int i) { return (i == 0 ? head : bends[i - 1]).at(time); });
}

Model Sheet::slope(const Interval& time) const {
  return series_of(count(bends), [&](int i) { return (i == 0 ? head : bends[i - 1]).slope(time); });
}

Matrix Sheet::size(int from) const {
  Matrix total = head.size(from);
  for (const Polynomial& bend : bends) total += bend.size();
  return total;
}

Matrix Sheet::slope_size() const {
  Matrix total = head.slope_size();
  for (const Polynomial& bend : bends) total += bend.slope_size();
  return total;
}

Curved Sheet::coefficients() const {
  Curved result(head.coefficients);
  for (const Polynomial& bend : bends) result.bends.push_back(bend.coefficients);
  return result;
}

const Polynomial& Sheet::flat() const {
  require_flat(bends.empty());
  return head;
}

}  // namespace kscap
