#include "search/batch.hpp"

#include <algorithm>

#include "interval/elementary.hpp"

namespace kscap {

Batch Batch::exactly(const Series& x) {
  return {scale_rows(x.entries, plus_constant(Matrix(x.width(), kLanes), 1)), x.odd};
}

KSCAP_WIDE Batch multiply(const Batch& x, const Batch& y, int length) {
  constexpr int kTile = 8;  // entries of the product that are summed together
  const int terms = x.entries.rows();
  const int reach = y.entries.rows();
  const int size = std::min(length, terms + reach - 1);
  const int margin = reach + kTile;
  Matrix table = Matrix::unset(2 * margin, kLanes);
  Quad* right = quads(table[margin]);
  for (int k = 0; k < margin; ++k) {
    right[k] = k < reach ? quads(y.entries[0])[k] : Quad{};
    if (k > 0) right[-k] = y.odd == 0 ? right[k] : -right[k];
  }
  const Quad* left = quads(x.entries[0]);
  Batch result{Matrix::unset(size, kLanes), x.odd ^ y.odd};
  for (int first = 0; first < size; first += kTile) {
    Quad sums[kTile] = {};
    const auto add_term = [&](const Quad& factor, const Quad* others) {
#pragma GCC unroll 8
      for (int k = 0; k < kTile; ++k) sums[k] += factor * others[k];
    };
    // Σ_{i<0} and Σ_{i≥0} of x_i·y_{k-i}, each from its far end.
    for (int i = std::min(terms, reach - first) - 1; i > 0; --i) {
      add_term(x.odd == 0 ? left[i] : -left[i], right + first + i);
    }
    const int least = std::max(0, first - reach + 1);
    for (int i = std::min(terms, first + margin - 1) - 1; i >= least; --i) {
      add_term(left[i], right + first - i);
    }
    Quad* out = quads(result.entries[first]);
#pragma GCC unroll 8
    for (int k = 0; k < kTile; ++k) {
      if (first + k < size) out[k] = sums[k];
    }
  }
  return result;
}

Batch differentiate(Batch x, const Index& order) {
  Vector factors = unset_vector(x.entries.rows());
  for (int k = 0; k < count(factors); ++k) factors[k] = power_up(k, order.x);
  return {scale_rows(factors, std::move(x.entries)), x.odd ^ order.parity()};
}

Batch filtered(Batch x, const BallSeries& factors) {
  return {scale_rows(factors.mid.entries, std::move(x.entries)), x.odd};
}

Batch add(const Batch& x, const Batch& y) {
  const int rows = std::max(x.entries.rows(), y.entries.rows());
  return {x.entries.with_rows(rows) + y.entries.with_rows(rows), x.odd};
}

}  // namespace kscap
