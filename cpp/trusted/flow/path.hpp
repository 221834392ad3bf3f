// Where the solutions went during a run, and whether they missed some boxes
// (docs/method/symbolic-dynamics.md, "Encounters"). Valid only inside `upward`.
#pragma once

#include "flow/step.hpp"

namespace kscap {

// The first steps of a run, in its leading modes. Each step is a block of `modes` + 1 rows of
// `width` numbers. The first row begins with the ends of its starting time, and its length. Each
// other row has a mode's deviation, and then its coefficients in ā.
struct Path {
  int modes = 0;
  int room = 0;  // for this many more steps
  int width = 0;
  Vector numbers;

  void add(const Interval& start, const Step& step);
};

// A box of the leading modes. It does not count up to the time `guard`, nor from `opens` to
// `closes`.
struct Obstacle {
  Intervals box;
  double guard, opens, closes;
};

// True only if the path lasts for `duration`, and meets no obstacle in that time.
bool misses(const Path& path, double duration, const std::vector<Obstacle>& obstacles);

}  // namespace kscap
