#include "interval/ball.hpp"

#include "interval/wide.hpp"

namespace kscap {

KSCAP_WIDE void ends_to_ball(Vector& upper, Vector& negated_lower) {
  for (std::size_t i = 0; i < upper.size(); ++i) {
    upper[i] = (upper[i] - negated_lower[i]) / 2;
    negated_lower[i] += upper[i];
  }
}

Ball Ball::from_ends(Matrix upper, Matrix negated_lower) {
  ends_to_ball(upper.entries(), negated_lower.entries());
  return {std::move(upper), std::move(negated_lower)};
}

Ball Ball::of_column(const Intervals& entries) {
  Ball result(count(entries), 1);
  for (int i = 0; i < result.rows(); ++i) result.set(i, 0, entries[i]);
  return result;
}

Matrix magnitude(const Ball& ball) { return abs(ball.mid) + ball.rad; }

Ball hull(const Ball& left, const Ball& right) {
  return Ball::from_ends(entrywise_max(left.mid + left.rad, right.mid + right.rad),
                         entrywise_max(-left.mid + left.rad, -right.mid + right.rad));
}

Ball operator+(const Ball& left, const Ball& right) {
  Ball sum = Ball::from_ends(left.mid + right.mid, -left.mid + -right.mid);
  sum.rad += left.rad + right.rad;
  return sum;
}

Ball operator-(const Ball& left, const Ball& right) { return left + Ball(-right.mid, right.rad); }

Ball operator*(const Interval& factor, const Ball& ball) {
  const double centre = midpoint(factor);
  Ball product = Ball::from_ends(centre * ball.mid, -centre * ball.mid);
  product.rad += radius(factor) * abs(ball.mid) + magnitude(factor) * ball.rad;
  return product;
}

Ball enclose_product(const Matrix& left, const Matrix& right) {
  return Ball::from_ends(left * right, -left * right);
}

Ball operator*(const Ball& left, const Matrix& right) { return times_point(left, right); }

Ball operator*(const Ball& left, const Ball& right) { return times_set(left, right); }

}  // namespace kscap
