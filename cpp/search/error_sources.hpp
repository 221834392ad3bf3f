#pragma once

#include "interval/matrix.hpp"

namespace kscap {

// What one step added to the errors of some columns, mode by mode: its report to the step control.
struct ErrorSources {
  Matrix jump;         // at the start of the step, from the change of polynomials
  Matrix defect;       // per unit of time; falls with the step length
  Matrix unavoidable;  // per unit of time: from rounding and from the width of the set
  double size = 0;     // of the columns themselves
  Vector squares;      // of the norm, with an energy estimate
  double spilt = 0;    // what the tail then adds to the norm in a unit of time
};

}  // namespace kscap
