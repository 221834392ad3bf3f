// The one dense kernel, C += A·B, on which every matrix product and convolution runs
// (docs/method/arithmetic.md, "The kernel").
//
// Under upward rounding each entry of C ends at or above its exact value, because rounding is
// monotone. That holds in any order of summation, fused or not, and through underflow.
#pragma once

#include <cstddef>

namespace kscap {

// Rows are padded to a multiple of this many doubles.
constexpr int kLanes = 4;

// The most rows that a lanewise product sums at once.
constexpr int kLanewiseRows = 12;

// Strides count doubles and may be negative. Rows of B and C are contiguous.
struct Product {
  double* c;
  std::ptrdiff_t c_row;
  const double* a;
  std::ptrdiff_t a_row, a_column;
  const double* b;
  std::ptrdiff_t b_row;
  int rows, columns, depth;  // `columns` is a multiple of kLanes
  bool fresh = false;        // C counts as zero, and is not read
  // Each column has its own A, and these are interleaved. `columns` and `a_row` must be kLanes.
  bool lanewise = false;
};

// Sums from the last index to the first, so that decaying series add their small terms first.
void accumulate(const Product& product);

void accumulate_avx2(const Product& product);
void accumulate_neon(const Product& product);

}  // namespace kscap
