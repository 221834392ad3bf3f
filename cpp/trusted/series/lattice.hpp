// Wavevectors (docs/method/equation.md, "Spaces"). On a line, y is zero.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace kscap {

// A wavevector, or the orders of a derivative.
struct Index {
  int x = 0, y = 0;

  [[nodiscard]] int total() const { return x + y; }
  // Bit 0 says whether x is odd, and bit 1 whether y is.
  [[nodiscard]] int parity() const { return (x & 1) + 2 * (y & 1); }
  bool operator==(const Index& other) const { return x == other.x && y == other.y; }
};

// -1 if one bit of `parity` is set, and 1 if none or both are.
constexpr int sign_of(int parity) { return parity == 1 || parity == 2 ? -1 : 1; }

// The least integer κ ≥ |k|, found by counting up from `least`. It obeys the triangle inequality.
inline int wavenumber_of(const Index& k, int least = 0) {
  const auto square = [](std::int64_t n) { return n * n; };
  int wavenumber = std::max({least, std::abs(k.x), std::abs(k.y)});
  while (square(wavenumber) < square(k.x) + square(k.y)) ++wavenumber;
  return wavenumber;
}

// The number of wavevectors that differ from k only in signs.
inline int images_of(const Index& k) { return (k.x == 0 ? 1 : 2) * (k.y == 0 ? 1 : 2); }

// In the plane, at most this many times κ wavevectors have the wavenumber κ ≥ 1.
constexpr int kRingSize = 16;

}  // namespace kscap
