// When to stop a fixed-point iteration. One that does not converge throws NotProved.
#pragma once

#include <limits>

#include "interval/matrix.hpp"

namespace kscap {

// Watches the changes that it makes to numbers of about that `size`.
class Convergence {
 public:
  Convergence(double tolerance, double size) : tolerance_(tolerance), size_(size) {}

  bool reached(double change);
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  double tolerance_, size_;
  double previous_ = std::numeric_limits<double>::infinity();
  int iterations_ = 0;
};

// How well to solve the columns of a frame.
struct Accuracy {
  double tolerance = 0;
  // Whether to save work by renewing the modes in turn, and by stopping each column on its own.
  // That moves the iteration's error to the higher modes. It does not suit a drift, which is small.
  bool thrifty = false;
  Vector leeways = {};  // then each column's tolerance is larger by this factor, if it has one
};

// Watches the values of a frame: a row for each node, with `width` entries for each mode.
class FrameConvergence {
 public:
  FrameConvergence(const Accuracy& accuracy, Matrix values, int width, double size);

  // Takes note of a sweep, and returns the number of first columns that need another.
  int unsettled(const Matrix& values);

 private:
  Matrix before_;
  int width_;
  int step_;                   // between the entries of one watch, in units of kLanes entries
  List<Convergence> watches_;  // for each kLanes columns, or one for all
  List<char> reached_;
};

}  // namespace kscap
