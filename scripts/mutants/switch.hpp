// Included first in every unit of the scratch copy that scripts/mutations.py builds.
#pragma once

#include <cstdlib>

// A process that a test starts inherits its mutant through the environment.
extern "C" {
[[gnu::visibility("default"), gnu::used]] inline unsigned kscap_mutant =
    std::getenv("KSCAP_MUTANT") ? std::strtoul(std::getenv("KSCAP_MUTANT"), nullptr, 10) : 0;
}

namespace mutation {

// Multiplies a number, an interval, a matrix, a tail, a sequence or a vector by a factor.
template <class T>
auto scaled_as(double factor, T x, int) -> decltype(T(factor * x)) {
  return T(factor * x);
}

template <class T>
auto scaled_as(double factor, T x, long) -> decltype(x.constant, T()) {
  x.constant *= factor;
  return x;
}

template <class T>
auto scaled_as(double factor, T x, long) -> decltype(x.begin(), T()) {
  for (double& entry : x) entry *= factor;
  return x;
}

template <class T>
auto scaled_as(double factor, T x, long) -> decltype(x.odd, T()) {
  for (double& entry : x.entries) entry *= factor;
  return x;
}

template <class T>
T scaled(double factor, const T& x) {
  return scaled_as(factor, x, 0);
}

}  // namespace mutation
