// Several series on a line at once, one in each lane of the vector unit. Short series fill it
// better that way than one at a time.
#pragma once

#include "interval/wide.hpp"
#include "series/series.hpp"

namespace kscap {

// Entry k is row k of a matrix with kLanes columns.
struct Batch {
  Matrix entries;
  int odd = 0;

  // The same series in every lane.
  static Batch exactly(const Series& x);
};

// As for a Series, in each lane.
Batch multiply(const Batch& x, const Batch& y, int length);
Batch differentiate(Batch x, const Index& order);
Batch filtered(Batch x, const BallSeries& factors);
Batch add(const Batch& x, const Batch& y);
inline Batch negated(Batch x) { return {-std::move(x.entries), x.odd}; }

}  // namespace kscap
