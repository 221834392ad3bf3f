// The matrices of multiplications (docs/method/equation.md, "Spaces").
#pragma once

#include "series/space.hpp"

namespace kscap {

struct Multiplier {
  Series series;
  Multiplication operation;
};

// As Space::add_multiplication for each. In the plane, those between the same two channels go
// through the matrix together, one in each lane of the vector unit.
void add_multiplications(const Space& space, Matrix& matrix, int modes,
                         const List<Multiplier>& multipliers, bool absolute);

}  // namespace kscap
