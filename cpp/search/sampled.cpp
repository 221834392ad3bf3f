#include "search/sampled.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "interval/wide.hpp"

namespace kscap {
namespace {

// The waves of one parity at the midpoints of `points` cells of half a period: 1 and 2 cos kx, or
// 2 sin kx. There is a row for each k.
struct Waves {
  Matrix values, transposed;
};

const Waves& waves(int points, int odd) {
  thread_local std::deque<Waves> known;  // which never moves them
  if (count(known) <= 2 * points + odd) known.resize(2 * points + 2);
  Waves& found = known[2 * points + odd];
  if (found.values.rows() > 0) return found;
  Matrix values(2 * points, points);
  for (int k = 0; k < values.rows(); ++k) {
    for (int j = 0; j < points; ++j) {
      const double angle = M_PI * (k * (2 * j + 1) % (4 * points)) / (2 * points);
      values[k][j] = (k == 0 ? 1 : 2) * (odd == 0 ? std::cos(angle) : std::sin(angle));
    }
  }
  return found = {values, values.transposed()};
}

// left·right, of which `left` has the given size and stride, and `columns` are wanted.
Matrix product(const double* left, const Index& size, int stride, const Matrix& right,
               int columns) {
  Matrix result = Matrix::unset(size.y, columns);
  accumulate({result[0], result.stride(), left, stride, 1, right[0], right.stride(), size.y,
              result.stride(), size.x, true});
  return result;
}

Matrix on_grid(const Series& x, const Index& points) {
  const Matrix rows =
      product(x.row(0), x.size(), x.width(), waves(points.x, x.odd & 1).values, points.x);
  const Matrix& left = waves(points.y, x.odd / 2).transposed;
  return product(left[0], {x.rows, points.y}, left.stride(), rows, points.x);
}

}  // namespace

Sampled scale(Sampled x, const Intervals& factors) {
  for (int at = 0; at < count(x.entries); ++at)
    x.entries[at] *= midpoint(factors[at & (x.lanes - 1)]);
  return x;
}

KSCAP_WIDE Sampled multiply(const Sampled& x, const Sampled& y, int length) {
  constexpr int kFewestRows = 6;
  if (std::min(x.rows, y.rows) < kFewestRows)
    return {multiply(static_cast<const Series&>(x), y, length)};
  const Index whole{x.width() + y.width() - 1, x.rows + y.rows - 1};
  const Index size{std::min(length, whole.x), std::min(length, whole.y)};
  const Index points{padded((whole.x + size.x) / 2), padded((whole.y + size.y) / 2)};
  Matrix values = on_grid(x, points);
  const Matrix other = on_grid(y, points);
  for (int i = 0; i < count(values.entries()); ++i) values.entries()[i] *= other.entries()[i];

  Series result = Series::zeros(size, x.odd ^ y.odd);
  const Matrix& left = waves(points.y, result.odd / 2).values;
  const Matrix rows = product(left[0], {points.y, size.y}, left.stride(), values, points.x);
  const Matrix modes = product(rows[0], {points.x, size.y}, rows.stride(),
                               waves(points.x, result.odd & 1).transposed, size.x);
  const double factor = sign_of(x.odd & y.odd) / (1.0 * points.x * points.y);
  for (int row = 0; row < size.y; ++row) {
    const double share = factor / (row == 0 ? 2 : 4);
    double* to = result.row(row);
    const double* from = modes[row];
    for (int k = 0; k < size.x; ++k) to[k] = share * from[k];
    to[0] *= 2;
  }
  return {std::move(result)};
}

}  // namespace kscap
