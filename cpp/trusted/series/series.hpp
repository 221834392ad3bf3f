// Finite Fourier sequences that are even or odd in each index, and their products
// (docs/method/equation.md, "Products").
#pragma once

#include "interval/interval.hpp"
#include "interval/matrix.hpp"
#include "series/lattice.hpp"

namespace kscap {

// Holds the entries with k ≥ 0, in one row for each k.y; the others are zero or follow from `odd`,
// a parity. Inside `upward` each operation on sequences without negative entries is an upper bound.
// On a line it may be kLanes sequences of one size, whose entries are interleaved. Operations then
// act on each lane, and both operands must have the same `lanes`.
struct Series {
  Vector entries;
  int odd = 0;
  int rows = 1;
  int lanes = 1;

  static Series zeros(const Index& size, int odd = 0, int lanes = 1) {
    return {Vector(static_cast<std::size_t>(size.x) * size.y * lanes), odd, size.y, lanes};
  }
  static Series exactly(Series x) { return x; }

  // The number of doubles in a row.
  [[nodiscard]] int stride() const { return rows == 1 ? count(entries) : count(entries) / rows; }
  [[nodiscard]] int width() const { return lanes == 1 ? stride() : stride() / kLanes; }
  [[nodiscard]] Index size() const { return {width(), rows}; }
  double* row(std::ptrdiff_t y) { return entries.data() + y * stride(); }
  [[nodiscard]] const double* row(std::ptrdiff_t y) const { return entries.data() + y * stride(); }
  // Of a single sequence.
  [[nodiscard]] double at(const Index& k) const {
    return k.y < rows && k.x < width() ? row(k.y)[k.x] : 0;
  }
};

// Calls `visit(k, entry)` for each entry that is held, in their order.
template <class Sequence, class Visit>
[[gnu::always_inline]] inline void for_each_entry(Sequence& x, const Visit& visit) {
  const int width = x.width();
  auto* entry = x.entries.data();
  if (x.lanes > 1) {
    for (int i = 0; i < width; ++i, entry += kLanes) {
      for (int lane = 0; lane < kLanes; ++lane) visit(Index{i}, entry[lane]);
    }
    return;
  }
  for (int y = 0; y < x.rows; ++y, entry += width) {
    for (int i = 0; i < width; ++i) visit(Index{i, y}, entry[i]);
  }
}

// The entries with k.x, k.y < length of Σ_i x_i y_{k-i}, cut to those that can be non-zero.
// Inside `upward` they are upper bounds, whatever the signs.
Series multiply(const Series& x, const Series& y, int length);
// Multiplies x_k by k.x^order.x·k.y^order.y.
Series differentiate(Series x, const Index& order);
// Multiplies by the midpoint of `factor`.
Series scale(Series x, const Interval& factor);
// The sum of two vectors, the shorter one continued by zeros.
Vector sum(Vector x, const Vector& y);
// Of sequences with the same parity.
Series add(Series x, const Series& y);
Series negated(Series x);
Series absolute(Series x);
// Cut, or continued by zeros.
Series resized(Series x, const Index& size);
// The entries from -before to after - 1, row after row, so that x_k is at before + k.
Vector two_sided(const Series& x, const Index& before, const Index& after);
// The largest of the lanes, entry by entry.
Series largest_lane(Series x);
// For each wavenumber up to the last with an entry, the sum of x ≥ 0 over its wavevectors.
Vector ring_sums(const Series& x);

// All sequences within `rad` of `mid`, which has its size. Each operation encloses the exact one.
struct BallSeries {
  Series mid, rad;

  static BallSeries exactly(const Series& x) { return {x, Series::zeros(x.size(), 0, x.lanes)}; }
};

BallSeries multiply(const BallSeries& x, const BallSeries& y, int length);
BallSeries differentiate(BallSeries x, const Index& order);
BallSeries scale(BallSeries x, const Interval& factor);
// With a factor for each lane.
BallSeries scale(BallSeries x, const Intervals& factors);
BallSeries add(BallSeries x, const BallSeries& y);
BallSeries negated(BallSeries x);

// Multiplies each entry by that of an even sequence, or by its midpoint.
BallSeries filtered(BallSeries x, const BallSeries& factors);
Series filtered(Series x, const BallSeries& factors);

}  // namespace kscap
