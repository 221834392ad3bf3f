// Products of series in the plane from their values on a grid, which is far less work than their
// convolution. The rounding errors are relative to the largest entry, so it only proposes.
#pragma once

#include "series/series.hpp"

namespace kscap {

struct Sampled : Series {
  static Sampled exactly(Series x) { return {std::move(x)}; }
};

Sampled multiply(const Sampled& x, const Sampled& y, int length);
inline Sampled differentiate(Sampled x, const Index& order) {
  return {differentiate(Series(std::move(x)), order)};
}
inline Sampled filtered(Sampled x, const BallSeries& factors) {
  return {filtered(Series(std::move(x)), factors)};
}
inline Sampled scale(Sampled x, const Interval& factor) {
  return {scale(Series(std::move(x)), factor)};
}
// With a factor for each lane.
Sampled scale(Sampled x, const Intervals& factors);
inline Sampled add(Sampled x, const Series& y) { return {add(Series(std::move(x)), y)}; }
inline Sampled negated(Sampled x) { return {negated(Series(std::move(x)))}; }

}  // namespace kscap
