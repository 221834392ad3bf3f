// Dense matrices of doubles. Inside `upward`, every sum and product here is an upper bound of the
// exact one, entry by entry.
#pragma once

#include <cassert>
#include <cstddef>

#include "interval/kernel.hpp"
#include "interval/storage.hpp"

namespace kscap {

template <class Container>
int count(const Container& items) {
  return static_cast<int>(items.size());
}

constexpr int padded(int size) { return (size + kLanes - 1) / kLanes * kLanes; }

// Row-major, with each row padded by zeros for the kernel.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), data_(static_cast<std::size_t>(rows) * padded(columns)) {}
  Matrix(const Matrix& other);
  Matrix(Matrix&&) = default;
  Matrix& operator=(const Matrix&) = default;
  Matrix& operator=(Matrix&&) = default;
  ~Matrix() = default;
  // Every entry, padding included, must be assigned before it is read.
  static Matrix unset(int rows, int columns);
  static Matrix identity(int rows, int columns);
  static Matrix of_column(const Vector& entries);

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] int stride() const { return padded(columns_); }
  double* operator[](int row) { return data_.data() + offset(row); }
  const double* operator[](int row) const { return data_.data() + offset(row); }

  // All entries, padding included. A change must leave the padding zero.
  Vector& entries() { return data_; }
  [[nodiscard]] const Vector& entries() const { return data_; }

  [[nodiscard]] Vector column(int index) const;
  [[nodiscard]] Matrix transposed() const;
  // The rows from `first` on, cut or continued by zeros to the given size.
  [[nodiscard]] Matrix block(int first, int rows, int columns) const;
  [[nodiscard]] Matrix with_rows(int rows) const { return block(0, rows, columns_); }
  [[nodiscard]] Matrix rows_at(const std::vector<int>& chosen) const;
  // Overwrites the block whose corner is at (row, column).
  void place(int row, int column, const Matrix& part);

  Matrix& operator+=(const Matrix& other);

 private:
  [[nodiscard]] std::ptrdiff_t offset(int row) const {
    assert(row >= 0 && (row < rows_ || row == 0));
    return static_cast<std::ptrdiff_t>(row) * stride();
  }

  int rows_ = 0;
  int columns_ = 0;
  Vector data_;
};

Matrix operator+(Matrix left, const Matrix& right);
Matrix operator-(Matrix matrix);
Matrix operator*(double factor, Matrix matrix);
Matrix operator*(const Matrix& left, const Matrix& right);
// sum += left·right. The sum may have more rows than the product; they stay as they are.
void add_product(Matrix& sum, const Matrix& left, const Matrix& right);

Matrix abs(Matrix matrix);
Matrix scale_rows(const Vector& factors, Matrix matrix);
Matrix plus_constant(Matrix matrix, double constant);
Matrix entrywise_max(Matrix left, const Matrix& right);
Matrix entrywise_min(Matrix left, const Matrix& right);
double largest_magnitude(const Vector& entries);
// Of the entries of two matrices.
double largest_difference(const Vector& left, const Vector& right);
bool all_finite(const Vector& entries);

}  // namespace kscap
