#include "interval/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "interval/errors.hpp"
#include "interval/wide.hpp"

namespace kscap {
namespace {

// Calls `change(x)` for the entries, a quad at a time.
template <class Change>
[[gnu::always_inline]] inline void update(Matrix& matrix, const Change& change) {
  Quad* entry = quads(matrix.entries().data());
  for (const Quad* end = entry + matrix.entries().size() / kLanes; entry != end; ++entry)
    change(*entry);
}

template <class Change>
[[gnu::always_inline]] inline void combine(Matrix& left, const Matrix& right,
                                           const Change& change) {
  if (left.rows() != right.rows() || left.columns() != right.columns()) {
    throw Inconsistency("matrices of different shapes were combined");
  }
  const Quad* other = quads(right.entries().data());
  update(left, [&](Quad& x) { change(x, *other++); });
}

// The largest absolute value of the first `size` quads that `read(index, quad)` gives.
template <class Read>
[[gnu::always_inline]] inline double largest_of(std::size_t size, const Read& read) {
  const auto raise = [&](Quad& largest, std::size_t index) {
    Quad x;
    read(index, x);
    clear_sign(x);
    largest = largest < x ? x : largest;
  };
  // Two running maxima keep the loop from waiting on itself.
  Quad largest{};
  Quad odd{};
  if (size % 2 == 1) raise(largest, size - 1);
  for (std::size_t i = 0; i + 1 < size; i += 2) {
    raise(largest, i);
    raise(odd, i + 1);
  }
  largest = largest < odd ? odd : largest;
  return std::max({largest[0], largest[1], largest[2], largest[3]});
}

KSCAP_WIDE void add_to(Matrix& sum, const Matrix& other) {
  combine(sum, other, [](Quad& x, const Quad& y) { x += y; });
}

void multiply_into(Matrix& sum, const Matrix& left, const Matrix& right, bool fresh) {
  if (left.columns() != right.rows() || sum.rows() < left.rows() ||
      sum.columns() != right.columns()) {
    throw Inconsistency("matrices of mismatched shapes were multiplied");
  }
  accumulate({sum[0], sum.stride(), left[0], left.stride(), 1, right[0], right.stride(),
              left.rows(), right.stride(), left.columns(), fresh});
}

}  // namespace

// A vector with its own allocator would copy entry by entry.
Matrix::Matrix(const Matrix& other)
    : rows_(other.rows_), columns_(other.columns_), data_(unset_vector(other.data_.size())) {
  std::copy(other.data_.begin(), other.data_.end(), data_.begin());
}

Matrix Matrix::unset(int rows, int columns) {
  Matrix result;
  result.rows_ = rows;
  result.columns_ = columns;
  result.data_ = unset_vector(static_cast<std::size_t>(rows) * padded(columns));
  return result;
}

Matrix Matrix::identity(int rows, int columns) {
  Matrix result(rows, columns);
  for (int i = 0; i < std::min(rows, columns); ++i) result[i][i] = 1;
  return result;
}

Matrix Matrix::of_column(const Vector& entries) {
  Matrix result(count(entries), 1);
  for (int i = 0; i < result.rows(); ++i) result[i][0] = entries[i];
  return result;
}

Vector Matrix::column(int index) const {
  Vector result = unset_vector(rows_);
  for (int i = 0; i < rows_; ++i) result[i] = (*this)[i][index];
  return result;
}

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  const std::ptrdiff_t step = result.stride();
  const std::ptrdiff_t line = stride();
  for (int j = 0; j < columns_; ++j) {
    double* to = result.data_.data() + j * step;
    for (int i = 0; i < rows_; ++i) to[i] = data_[i * line + j];
  }
  return result;
}

Matrix Matrix::block(int first, int rows, int columns) const {
  if (columns == columns_ && first < rows_) {
    Matrix result = unset(rows, columns);
    const std::ptrdiff_t kept = std::ptrdiff_t{std::min(rows, rows_ - first)} * stride();
    std::fill(std::copy_n((*this)[first], kept, result.data_.begin()), result.data_.end(), 0.0);
    return result;
  }
  Matrix result(rows, columns);
  for (int i = 0; i < std::min(rows, rows_ - first); ++i) {
    std::copy_n((*this)[first + i], std::min(columns, columns_), result[i]);
  }
  return result;
}

Matrix Matrix::rows_at(const std::vector<int>& chosen) const {
  Matrix result(count(chosen), columns_);
  for (int i = 0; i < result.rows(); ++i) std::copy_n((*this)[chosen[i]], columns_, result[i]);
  return result;
}

void Matrix::place(int row, int column, const Matrix& part) {
  if (row + part.rows() > rows_ || column + part.columns() > columns_) {
    throw Inconsistency("a block does not fit its matrix");
  }
  if (part.columns() == columns_ && part.rows() > 0) {
    std::copy(part.data_.begin(), part.data_.end(), (*this)[row]);
    return;
  }
  for (int i = 0; i < part.rows(); ++i) {
    std::copy_n(part[i], part.columns(), (*this)[row + i] + column);
  }
}

Matrix& Matrix::operator+=(const Matrix& other) {
  add_to(*this, other);
  return *this;
}

Matrix operator+(Matrix left, const Matrix& right) {
  left += right;
  return left;
}

KSCAP_WIDE Matrix operator-(Matrix matrix) {
  update(matrix, [](Quad& x) { x = -x; });
  return matrix;
}

KSCAP_WIDE Matrix operator*(double factor, Matrix matrix) {
  update(matrix, [factor](Quad& x) { x *= factor; });
  return matrix;
}

Matrix operator*(const Matrix& left, const Matrix& right) {
  Matrix result = Matrix::unset(left.rows(), right.columns());
  multiply_into(result, left, right, true);
  return result;
}

void add_product(Matrix& sum, const Matrix& left, const Matrix& right) {
  multiply_into(sum, left, right, false);
}

KSCAP_WIDE Matrix abs(Matrix matrix) {
  update(matrix, [](Quad& x) { clear_sign(x); });
  return matrix;
}

KSCAP_WIDE Matrix scale_rows(const Vector& factors, Matrix matrix) {
  assert(count(factors) >= matrix.rows());
  const int rows = matrix.rows();
  const int width = matrix.stride() / kLanes;
  Quad* entry = quads(matrix.entries().data());
  for (int i = 0; i < rows; ++i) {
    const double factor = factors[i];
    for (int j = 0; j < width; ++j) *entry++ *= factor;
  }
  return matrix;
}

KSCAP_WIDE Matrix plus_constant(Matrix matrix, double constant) {
  const int width = matrix.stride() / kLanes;
  Quad last{};  // which leaves the padding zero
  for (int lane = 0; lane <= (matrix.columns() - 1) % kLanes; ++lane) last[lane] = constant;
  int place = 0;
  update(matrix, [&](Quad& x) {
    if (++place < width) {
      x += constant;
    } else {
      x += last;
      place = 0;
    }
  });
  return matrix;
}

KSCAP_WIDE Matrix entrywise_max(Matrix left, const Matrix& right) {
  combine(left, right, [](Quad& x, const Quad& y) { x = x < y ? y : x; });
  return left;
}

KSCAP_WIDE Matrix entrywise_min(Matrix left, const Matrix& right) {
  combine(left, right, [](Quad& x, const Quad& y) { x = y < x ? y : x; });
  return left;
}

KSCAP_WIDE double largest_magnitude(const Vector& entries) {
  const Quad* all = quads(entries.data());
  double largest =
      largest_of(entries.size() / kLanes, [all](std::size_t i, Quad& x) { x = all[i]; });
  for (std::size_t i = entries.size() / kLanes * kLanes; i < entries.size(); ++i) {
    largest = std::max(largest, std::abs(entries[i]));
  }
  return largest;
}

KSCAP_WIDE double largest_difference(const Vector& left, const Vector& right) {
  const Quad* one = quads(left.data());
  const Quad* other = quads(right.data());
  return largest_of(left.size() / kLanes, [&](std::size_t i, Quad& x) { x = one[i] - other[i]; });
}

KSCAP_WIDE bool all_finite(const Vector& entries) {
  constexpr std::int64_t kExponent = 0x7ff0000000000000;
  std::int64_t failures = 0;
  for (const double& entry : entries) {
    std::int64_t bits = 0;
    std::memcpy(&bits, &entry, sizeof bits);
    failures += (bits & kExponent) == kExponent ? 1 : 0;
  }
  return failures == 0;
}

}  // namespace kscap
