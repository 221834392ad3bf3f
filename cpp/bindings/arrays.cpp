#include "bindings/arrays.hpp"

#include <algorithm>
#include <chrono>

namespace kscap::bindings {
namespace {

Ends ends_of(const Ball& ball) {
  return upward([&] { return Ends{-(-ball.mid + ball.rad), ball.mid + ball.rad}; });
}

}  // namespace

Matrix to_matrix(const Array& array) {
  require(array.ndim() == 1 || array.ndim() == 2, "expected a vector or a matrix");
  const py::ssize_t columns = array.ndim() == 2 ? array.shape(1) : 1;
  constexpr py::ssize_t kMost = 0x4000000;
  require(std::max({array.size(), array.shape(0), columns}) <= kMost,
          "an array has more than 2^26 entries");
  Matrix matrix(static_cast<int>(array.shape(0)), static_cast<int>(columns));
  for (int i = 0; i < matrix.rows(); ++i)
    std::copy_n(array.data() + i * columns, columns, matrix[i]);
  require(all_finite(matrix.entries()), "a number is NaN or infinite");
  return matrix;
}

Vector to_vector(const Array& array) {
  require(array.ndim() == 1, "expected a vector");
  return to_matrix(array).column(0);
}

Ends to_ends(const ArrayEnds& arrays) {
  Ends ends{to_matrix(arrays.first), to_matrix(arrays.second)};
  const Vector& lower = ends.lower.entries();
  require(
      ends.lower.rows() == ends.upper.rows() && ends.lower.columns() == ends.upper.columns() &&
          std::equal(lower.begin(), lower.end(), ends.upper.entries().begin(), std::less_equal()),
      "the ends of an array of intervals do not match");
  return ends;
}

Ball to_ball(const ArrayEnds& arrays) {
  const Ends ends = to_ends(arrays);
  return upward([&] { return Ball::from_ends(ends.upper, -ends.lower); });
}

Interval to_interval(const IntervalEnds& ends) {
  require(std::isfinite(ends[0]) && std::isfinite(ends[1]) && ends[0] <= ends[1],
          "an interval is empty or unbounded");
  return {ends[0], ends[1]};
}

Array from_matrix(const Matrix& matrix) {
  const py::ssize_t columns = matrix.columns();
  Array array({py::ssize_t{matrix.rows()}, columns});
  for (int i = 0; i < matrix.rows(); ++i) {
    std::copy_n(matrix[i], columns, array.mutable_data() + i * columns);
  }
  return array;
}

Array from_vector(const Vector& vector) { return Array(count(vector), vector.data()); }

ArrayEnds from_ball(const Ball& ball) {
  const Ends ends = ends_of(ball);
  return {from_matrix(ends.lower), from_matrix(ends.upper)};
}

ArrayEnds from_column(const Ball& ball) {
  const Ends ends = ends_of(ball);
  return {from_vector(ends.lower.column(0)), from_vector(ends.upper.column(0))};
}

std::function<void(double)> poller(const py::object& progress) {
  using Clock = std::chrono::steady_clock;
  return [&progress, last = Clock::now()](double time) mutable {
    if (Clock::now() - last < std::chrono::milliseconds(100)) return;
    run_rounded(Rounding::nearest, [&] {
      const py::gil_scoped_acquire acquire;
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (!progress.is_none()) progress(time);
    });
    last = Clock::now();
  };
}

}  // namespace kscap::bindings
