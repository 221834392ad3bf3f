// The linear differential inequality |e|' ≤ λ|e| + coupling·|e| + forcing over one step, for the
// explicit modes and, by isolation, for the whole tail (docs/method/step.md, "Isolation").
// Valid only inside `upward`.
#pragma once

#include <optional>

#include "equation/spectrum.hpp"
#include "series/norm.hpp"

namespace kscap {

// Upper bounds, for each explicit mode and then for the tail, over a step of any length h in
// `lengths`.
struct Response {
  Response(const Spectrum& spectrum, const Interval& lengths);

  double length;
  Vector decay;             // e^{λh}
  Vector once;              // its integral over the step
  Vector twice;             // and the integral of that
  Vector growth;            // max(1, e^{λh}); unused in the tail
  std::vector<Pair> pairs;  // rows that turn into each other, and are bounded by their modulus
  std::vector<int> ring_ends;
};

// Profiles of e, column by column.
struct Isolated {
  Matrix during, end;
  // From an energy estimate: the norms at the end and, for the step control, what the tail adds.
  std::optional<Energy> energy = {};
  double spilt = 0;
};

// Throws NotProved if it finds no bound that maps into itself.
Isolated isolate(const Response& response, Matrix coupling, Matrix start, Matrix forcing);

// The last row in which `inner` is not strictly below `outer`, or -1.
int row_not_below(const Matrix& inner, const Matrix& outer);

// Names a row of a profile in a message.
std::string row_name(int row, int modes);

}  // namespace kscap
