// The kernel's register tiling, written once for every vector type.
//
// `Lanes` holds kLanes doubles. It is private to each source file, so that code compiled for one
// instruction set is never shared with another.
#pragma once

#include "interval/kernel.hpp"

namespace kscap {

template <class Lanes, int Rows, int Vectors, bool Lanewise = false>
[[gnu::always_inline]] inline void accumulate_tile(const Product& p, std::ptrdiff_t row,
                                                   std::ptrdiff_t column) {
  Lanes sums[Rows][Vectors];
#pragma GCC unroll 16
  for (int i = 0; i < Rows * Vectors; ++i) sums[i / Vectors][i % Vectors] = Lanes::all(0);
  const std::ptrdiff_t a_row = Lanewise ? kLanes : p.a_row;
  const double* a = p.a + row * a_row;
  const double* b = p.b + column;
  for (std::ptrdiff_t inner = p.depth - 1; inner >= 0; --inner) {
#pragma GCC unroll 16
    for (std::ptrdiff_t r = 0; r < Rows; ++r) {
      const double* entry = a + r * a_row + inner * p.a_column;
      const Lanes factor = Lanewise ? Lanes::load(entry) : Lanes::all(*entry);
#pragma GCC unroll 8
      for (std::ptrdiff_t v = 0; v < Vectors; ++v) {
        sums[r][v].add_product(factor, Lanes::load(b + inner * p.b_row + v * kLanes));
      }
    }
  }
  double* c = p.c + row * p.c_row + column;
  const std::ptrdiff_t c_row = p.c_row;
  const bool fresh = p.fresh;
#pragma GCC unroll 16
  for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{Rows} * Vectors; ++i) {
    double* to = c + i / Vectors * c_row + i % Vectors * kLanes;
    Lanes& sum = sums[i / Vectors][i % Vectors];
    fresh ? sum.store(to) : sum.add_to(to);
  }
}

template <class Lanes, int Rows, int Vectors, bool Lanewise = false>
void accumulate_panel(const Product& p, int row, int column) {
  for (; row + Rows <= p.rows; row += Rows) {
    accumulate_tile<Lanes, Rows, Vectors, Lanewise>(p, row, column);
  }
  if constexpr (Rows > 1) {
    if (row < p.rows) accumulate_panel<Lanes, Rows - 1, Vectors, Lanewise>(p, row, column);
  }
}

// Tiles hold 8 to 12 sums, which hides the latency of a fused multiply-add.
template <class Lanes>
void accumulate_tiled(const Product& p) {
  if (p.lanewise) {
    accumulate_panel<Lanes, kLanewiseRows, 1, true>(p, 0, 0);
    return;
  }
  int column = 0;
  const auto left = [&] { return (p.columns - column) / kLanes; };
  if (p.rows == 1) {
    for (; left() >= 8; column += 8 * kLanes) accumulate_panel<Lanes, 1, 8>(p, 0, column);
    for (; left() == 7; column += 7 * kLanes) accumulate_panel<Lanes, 1, 7>(p, 0, column);
    for (; left() == 6; column += 6 * kLanes) accumulate_panel<Lanes, 1, 6>(p, 0, column);
    for (; left() == 5; column += 5 * kLanes) accumulate_panel<Lanes, 1, 5>(p, 0, column);
    for (; left() == 4; column += 4 * kLanes) accumulate_panel<Lanes, 1, 4>(p, 0, column);
  }
  if (p.rows == 1 && left() <= 3) {  // narrow enough for one tile, which need not be called
    if (left() == 3) accumulate_tile<Lanes, 1, 3>(p, 0, column);
    if (left() == 2) accumulate_tile<Lanes, 1, 2>(p, 0, column);
    if (left() == 1) accumulate_tile<Lanes, 1, 1>(p, 0, column);
    return;
  }
  for (; left() == 3 || left() > 4; column += 3 * kLanes) {
    accumulate_panel<Lanes, 4, 3>(p, 0, column);
  }
  for (; left() >= 2; column += 2 * kLanes) accumulate_panel<Lanes, 4, 2>(p, 0, column);
  if (left() == 1) accumulate_panel<Lanes, 8, 1>(p, 0, column);
}

}  // namespace kscap
