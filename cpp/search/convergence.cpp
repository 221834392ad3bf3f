#include "search/convergence.hpp"

#include <algorithm>
#include <utility>

#include "interval/errors.hpp"
#include "interval/wide.hpp"

namespace kscap {
namespace {

// The largest difference in the quads `first`, `first` + `step`, and so on. It brings `before` up
// to date there.
KSCAP_WIDE double take_change(Vector& before, const Vector& after, int first, int step) {
  Quad largest{};
  Quad other{};  // two running maxima keep the loop from waiting on itself
  Quad* old = quads(before.data());
  const Quad* fresh = quads(after.data());
  const std::size_t size = after.size() / kLanes;
  for (std::size_t at = first; at < size; at += step) {
    Quad change = fresh[at] - old[at];
    old[at] = fresh[at];
    clear_sign(change);
    change = largest < change ? change : largest;
    largest = other;
    other = change;
  }
  largest = largest < other ? other : largest;
  return std::max({largest[0], largest[1], largest[2], largest[3]});
}

}  // namespace

bool Convergence::reached(double change) {
  const double ratio = change / previous_;
  previous_ = change;
  const double error = ++iterations_ == 1 ? change : change * std::min(1.0, 2 * ratio);
  // A tolerance far below rounding level asks for the small modes too, however slowly they settle.
  const double stalled = tolerance_ < 0x1p-55 * size_ ? 0.95 : 0.5;
  if (error <= tolerance_ ||
      (change <= 0x1p-47 * size_ && (ratio > stalled || iterations_ >= 40))) {
    return true;
  }
  if (iterations_ >= 40 || !(change < 1e100) || (iterations_ > 4 && ratio > 2)) {
    throw NotProved("the approximate solution does not converge", "");
  }
  return false;
}

FrameConvergence::FrameConvergence(const Accuracy& accuracy, Matrix values, int width, double size)
    : before_(std::move(values)),
      width_(width),
      step_(accuracy.thrifty ? width / kLanes : 1),
      reached_(step_) {
  const Vector& leeways = accuracy.leeways;
  for (int first = 0; first < step_ * kLanes; first += kLanes) {
    const int end = std::min(first + kLanes, count(leeways));
    const double leeway =
        first < end ? *std::min_element(&leeways[first], leeways.data() + end) : 1;
    watches_.emplace_back(leeway * accuracy.tolerance, size);
  }
}

int FrameConvergence::unsettled(const Matrix& values) {
  int columns = 0;
  for (int i = 0; i < step_; ++i) {
    if (reached_[i] != 0) continue;
    const double change = take_change(before_.entries(), values.entries(), i, step_);
    reached_[i] = static_cast<char>(watches_[i].reached(change));
    if (reached_[i] == 0) columns = step_ == 1 ? width_ : (i + 1) * kLanes;
  }
  return columns;
}

}  // namespace kscap
