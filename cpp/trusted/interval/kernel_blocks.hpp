// Large products, cut into blocks that fit the caches and shared among threads
// (docs/method/arithmetic.md, "The kernel").
#pragma once

#include "interval/kernel.hpp"

namespace kscap {

using Tiles = void (*)(const Product&);

// As `tiles(product)`. The order of each entry's sum depends only on the product's shape.
void accumulate_blocks(const Product& product, Tiles tiles);

}  // namespace kscap
