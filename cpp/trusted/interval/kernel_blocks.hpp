// Large products, cut into blocks that fit the caches and shared among threads
// (docs/method/arithmetic.md, "The kernel").
#pragma once

#include <algorithm>
#include <cstdint>

#include "interval/kernel.hpp"

namespace kscap {

using Tiles = void (*)(const Product&);

// To fetch an entry of A costs as much as this many columns.
constexpr int kNarrow = 16;

inline std::int64_t work_of(const Product& p) {
  return std::int64_t{p.rows} * p.depth * std::max(p.columns, kNarrow);
}

// As `tiles(product)`. The order of each entry's sum depends only on the product's shape.
void accumulate_blocks(const Product& product, Tiles tiles);

}  // namespace kscap
