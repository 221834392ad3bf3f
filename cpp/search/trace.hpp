// The floating-point solver that search runs on.
#pragma once

#include <functional>
#include <vector>

#include "equation/spectrum.hpp"

namespace kscap {

// Crossings are those of normal·a = level towards the side `direction`, or either side for 0.
struct TraceRequest {
  double duration = 0;
  double tolerance = 0;
  Vector normal;
  double level = 0;
  int direction = 0;
  int stop_after = 0;  // crossings; 0 never stops
  Vector sample_times;
  double start = 0;             // on the equation's clock; all other times count from it
  double column_tolerance = 0;  // for a derivative that may be rougher than `tolerance` makes it
};

struct Trace {
  double time = 0;
  Vector state;
  Matrix columns;  // the derivative of the flow, applied to the given directions
  Vector crossing_times;
  std::vector<Vector> crossings, samples;
};

// Solves the Galerkin projection onto the modes of `state`, and calls `poll` at every step.
Trace trace(const Equation& equation, Vector state, Matrix directions, const TraceRequest& request,
            const std::function<void(double)>& poll);

}  // namespace kscap
