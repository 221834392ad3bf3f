#include "interval/kernel_blocks.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "interval/storage.hpp"
#include "interval/threads.hpp"

namespace kscap {
namespace {

constexpr int kPanel = 3 * kLanes;   // columns of the widest tile
constexpr int kBand = 16;            // rows of A that meet all panels of a block in turn
constexpr int kBlock = 32768;        // entries of B in a block: half of a second-level cache
constexpr int kWidth = 10 * kPanel;  // its columns, unless B has few rows
constexpr int kHeight = 128;         // rows of A that pay for copying a block
constexpr int kFewRows = 16;         // too few to pay for any copy

int parts(int size, int most) { return (size + most - 1) / most; }

// The length of the fewest equal parts of at most `most`, in whole `unit`s.
int even_part(int size, int most, int unit) {
  return parts(parts(size, parts(size, most)), unit) * unit;
}

Product rows_of(Product p, int first, int most) {
  p.a += first * p.a_row;
  p.c += first * p.c_row;
  p.rows = std::min(most, p.rows - first);
  return p;
}

Product columns_of(Product p, int first, int most) {
  p.b += first;
  p.c += first;
  p.columns = std::min(most, p.columns - first);
  return p;
}

Product terms_of(Product p, int first, int most) {
  p.a += first * p.a_column;
  p.b += first * p.b_row;
  p.fresh = p.fresh && first + most >= p.depth;  // the last terms come first
  p.depth = std::min(most, p.depth - first);
  return p;
}

// Copies B to `room` panel by panel, so that a tile reads consecutive memory.
void accumulate_block(const Product& block, double* room, Tiles tiles) {
  const std::ptrdiff_t depth = block.depth;
  for (std::ptrdiff_t inner = 0; inner < depth; ++inner) {
    const double* from = block.b + inner * block.b_row;
    double* to = room + inner * kPanel;
    int column = 0;
    for (; column + kPanel <= block.columns; column += kPanel) {
      std::memcpy(to + column * depth, from + column, kPanel * sizeof(double));
    }
    std::copy(from + column, from + block.columns, to + column * depth);
  }
  for (int row = 0; row < block.rows; row += kBand) {
    const Product band = rows_of(block, row, kBand);
    for (int column = 0; column < block.columns; column += kPanel) {
      Product panel = columns_of(band, column, kPanel);
      panel.b = room + column * depth;
      panel.b_row = kPanel;
      tiles(panel);
    }
  }
}

}  // namespace

void accumulate_blocks(const Product& product, Tiles tiles) {
  const bool overlapping = product.rows > 1 && std::abs(product.c_row) < product.columns;
  if (product.columns == 0 || overlapping) {
    tiles(product);
    return;
  }
  const int widest = kWidth * std::clamp(kBlock / kWidth / product.depth, 1, 4);
  const int width = even_part(product.columns, widest, kPanel);
  const int depth = even_part(product.depth, kBlock / width, 1);
  const int across = parts(product.columns, width);
  const int height = even_part(product.rows, kHeight * std::min(across, 8), kBand);
  const bool copied = product.rows >= kFewRows && product.columns > kNarrow;
  parallel_for(across * parts(product.rows, height), static_cast<double>(work_of(product)),
               [&](int index) {
                 const Product strip = columns_of(product, index % across * width, width);
                 const Product part = rows_of(strip, index / across * height, height);
                 Vector room = unset_vector(copied ? static_cast<std::size_t>(width) * depth : 0);
                 for (int first = (product.depth - 1) / depth * depth; first >= 0; first -= depth) {
                   const Product block = terms_of(part, first, depth);
                   copied ? accumulate_block(block, room.data(), tiles) : tiles(block);
                 }
               });
}

}  // namespace kscap
