// Interval matrices as midpoint and radius (docs/method/arithmetic.md, "Balls"). Each operation
// encloses its exact result for all matrices in its operands. Valid only inside `upward`.
#pragma once

#include <utility>

#include "interval/interval.hpp"
#include "interval/matrix.hpp"

namespace kscap {

// Overwrites an upper bound and a negated lower bound by a midpoint and a radius.
void ends_to_ball(Vector& upper, Vector& negated_lower);

struct Ball {
  Matrix mid, rad;

  Ball() = default;
  Ball(int rows, int columns) : mid(rows, columns), rad(rows, columns) {}
  Ball(Matrix midpoints, Matrix radii) : mid(std::move(midpoints)), rad(std::move(radii)) {}
  explicit Ball(Matrix exact) : mid(std::move(exact)), rad(mid.rows(), mid.columns()) {}
  static Ball from_ends(Matrix upper, Matrix negated_lower);
  static Ball of_column(const Intervals& entries);

  [[nodiscard]] int rows() const { return mid.rows(); }
  [[nodiscard]] int columns() const { return mid.columns(); }
  [[nodiscard]] Interval at(int row, int column = 0) const {
    return mid[row][column] + symmetric(rad[row][column]);
  }
  void set(int row, int column, const Interval& value) {
    mid[row][column] = midpoint(value);
    rad[row][column] = radius(value);
  }
  [[nodiscard]] Ball transposed() const { return {mid.transposed(), rad.transposed()}; }
  [[nodiscard]] Ball block(int first, int rows, int columns) const {
    return {mid.block(first, rows, columns), rad.block(first, rows, columns)};
  }
  [[nodiscard]] Ball with_rows(int rows) const { return block(0, rows, columns()); }
  void place(int row, int column, const Ball& part) {
    mid.place(row, column, part.mid);
    rad.place(row, column, part.rad);
  }
};

// Bounds the absolute value of each entry.
Matrix magnitude(const Ball& ball);
Ball hull(const Ball& left, const Ball& right);

Ball operator+(const Ball& left, const Ball& right);
Ball operator-(const Ball& left, const Ball& right);
Ball operator*(const Interval& factor, const Ball& ball);

Ball enclose_product(const Matrix& left, const Matrix& right);
Ball operator*(const Ball& left, const Matrix& right);
Ball operator*(const Ball& left, const Ball& right);

// Those two products, for any kind of ball whose midpoints have `enclose_product` and `abs`.
template <class Set, class Point>
Set times_point(const Set& left, const Point& right) {
  Set product = enclose_product(left.mid, right);
  add_product(product.rad, left.rad, abs(right));
  return product;
}

template <class Set>
Set times_set(const Set& left, const Set& right) {
  Set product = times_point(left, right.mid);
  add_product(product.rad, magnitude(left), right.rad);
  return product;
}

}  // namespace kscap
