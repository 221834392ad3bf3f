#include "series/series.hpp"

#include <algorithm>
#include <utility>

#include "interval/ball.hpp"
#include "interval/wide.hpp"

namespace kscap {
namespace {

// Multiplies entry number `at`, whose index is k, by a number within factor(k, at).second of
// factor(k, at).first.
template <class Factor>
[[gnu::always_inline]] inline void scale_entries(BallSeries& x, const Factor& factor) {
  Vector negated_lower = unset_vector(x.mid.entries.size());
  double* __restrict radii = x.rad.entries.data();
  double* __restrict lower = negated_lower.data();
  std::size_t at = 0;
  for_each_entry(x.mid, [&](const Index& k, double& upper) {
    const auto [centre, radius] = factor(k, at);
    radii[at] = (std::abs(centre) + radius) * radii[at] + radius * std::abs(upper);
    lower[at++] = -centre * upper;
    upper *= centre;
  });
  ends_to_ball(x.mid.entries, negated_lower);
  x.rad.entries = sum(std::move(x.rad.entries), negated_lower);
}

// Calls `once(axis)` for each single derivative. `axis` is the member of an index that it reads.
template <class Once>
[[gnu::always_inline]] inline void for_each_derivative(const Index& order, const Once& once) {
  for (int done = 0; done < order.x; ++done) once(&Index::x);
  for (int done = 0; done < order.y; ++done) once(&Index::y);
}

BallSeries from_ends(Series upper, Series negated_lower) {
  ends_to_ball(upper.entries, negated_lower.entries);
  negated_lower.odd = 0;
  return {std::move(upper), std::move(negated_lower)};
}

// The entries of a product that are summed together meet only the terms that are not zero for all.
Series multiply_lanes(const Series& x, const Series& y, int length) {
  const int terms = x.width();
  const int reach = y.width();
  const int size = std::min(length, terms + reach - 1);
  const int margin = reach + kLanewiseRows;
  const int tiles = (size + kLanewiseRows - 1) / kLanewiseRows;
  const Vector right = two_sided(y, {margin}, {margin, 1});
  const Vector left = &x == &y ? Vector() : two_sided(x, {terms}, {terms, 1});
  const auto lanes = [](int entries) { return std::ptrdiff_t{entries} * kLanes; };
  const double* a = right.data() + lanes(margin);
  const double* b = &x == &y ? a : left.data() + lanes(terms);
  Series result{unset_vector(lanes(size)), x.odd ^ y.odd, 1, kLanes};
  for (int tile = 0, first = 0; tile < tiles; ++tile) {
    const int rows = (size - first) / (tiles - tile);
    const int negative = std::max(std::min(terms, reach - first) - 1, 0);
    const int least = std::max(first - reach + 1, 0);
    const int end = std::min(terms, first + rows + reach - 1);
    double* out = result.row(0) + lanes(first);
    accumulate({out, kLanes, a + lanes(first + 1) * (negative > 0), kLanes, kLanes, b - kLanes,
                -kLanes, rows, kLanes, negative, true, true});
    accumulate({out, kLanes, a + lanes(first - least), kLanes, -kLanes, b + lanes(least), kLanes,
                rows, kLanes, end - least, false, true});
    first += rows;
  }
  return result;
}

}  // namespace

KSCAP_WIDE Vector two_sided(const Series& x, const Index& before, const Index& after) {
  const std::ptrdiff_t lanes = x.lanes;
  const std::ptrdiff_t stride = (before.x + after.x) * lanes;
  const int width = x.width();
  Vector result(stride * (before.y + after.y));
  for (int y = -std::min(x.rows - 1, before.y); y < std::min(x.rows, after.y); ++y) {
    const double* from = x.row(std::abs(y));
    double* to = result.data() + (before.y + y) * stride + before.x * lanes;
    const double sign = y < 0 ? sign_of(x.odd & 2) : 1;
    const double mirrored = sign * sign_of(x.odd & 1);
    for (int k = 0; k < std::min(width, after.x) * lanes; ++k) to[k] = sign * from[k];
    const int end = std::min(width, before.x + 1);
    for (int k = 1; lanes == 1 && k < end; ++k) to[-k] = mirrored * from[k];
    for (int k = 1; lanes > 1 && k < end; ++k) quads(to)[-k] = mirrored * quads(from)[k];
  }
  return result;
}

KSCAP_WIDE Series negated(Series x) {
  for (double& entry : x.entries) entry = -entry;
  return x;
}

KSCAP_WIDE Series absolute(Series x) {
  for (double& entry : x.entries) entry = std::abs(entry);
  x.odd = 0;
  return x;
}

Series resized(Series x, const Index& size) {
  if (x.rows == 1 && size.y == 1) x.entries.resize(static_cast<std::size_t>(size.x) * x.lanes);
  if (x.size() == size) return x;
  Series result = Series::zeros(size, x.odd);
  for (int y = 0; y < std::min(x.rows, size.y); ++y) {
    std::copy_n(x.row(y), std::min(x.width(), size.x), result.row(y));
  }
  return result;
}

// Each row of y is a Toeplitz matrix, which all the rows of x multiply at once.
Series multiply(const Series& x, const Series& y, int length) {
  if (y.entries.size() < x.entries.size()) return multiply(y, x, length);  // which is less work
  if (x.lanes > 1) return multiply_lanes(x, y, length);
  const int terms = x.width();
  const Index size{std::min(length, terms + y.width() - 1), std::min(length, x.rows + y.rows - 1)};
  const int columns = padded(size.x);
  const std::ptrdiff_t left_stride = 2 * terms - 1;
  const std::ptrdiff_t right_stride = columns + 2 * terms;
  const Vector left = two_sided(x, {terms - 1, x.rows - 1}, x.size());
  const Vector right = two_sided(y, {terms, y.rows - 1}, {columns + terms, y.rows});
  Series result = Series::zeros({columns, size.y}, x.odd ^ y.odd);
  const int negative = std::min(terms, y.width()) - 1;
  for (int pass = 0; pass < 2 * y.rows - 1; ++pass) {
    // The rows of y, and then Σ_{i<0} and Σ_{i≥0}, each from its far end.
    const int row = (pass % 2 == 0 ? 1 : -1) * (y.rows - 1 - pass / 2);
    const int first = std::max(0, row - x.rows + 1);
    const int rows = std::min(size.y, row + x.rows) - first;
    if (rows <= 0) continue;
    const double* a = left.data() + (first - row + x.rows - 1) * left_stride + terms - 1;
    const double* b = right.data() + (row + y.rows - 1) * right_stride + terms;
    double* out = result.row(first);
    if (negative > 0) {
      accumulate({out, columns, a - 1, left_stride, -1, b + 1, 1, rows, columns, negative});
    }
    accumulate({out, columns, a, left_stride, 1, b, -1, rows, columns, terms});
  }
  return resized(std::move(result), size);
}

KSCAP_WIDE Series differentiate(Series x, const Index& order) {
  for_each_derivative(order, [&](int Index::* axis) {
    for_each_entry(x, [axis](const Index& k, double& entry) { entry *= k.*axis; });
  });
  x.odd ^= order.parity();
  return x;
}

KSCAP_WIDE Series scale(Series x, const Interval& factor) {
  const double centre = midpoint(factor);
  for (double& entry : x.entries) entry *= centre;
  return x;
}

Series filtered(Series x, const BallSeries& factors) {
  const Index size = factors.mid.size();
  for_each_entry(x, [&](const Index& k, double& entry) {
    entry *= k.x < size.x && k.y < size.y ? factors.mid.entries[k.y * size.x + k.x] : 0;
  });
  return x;
}

KSCAP_WIDE Vector sum(Vector x, const Vector& y) {
  x.resize(std::max(x.size(), y.size()));
  for (std::size_t k = 0; k < y.size(); ++k) x[k] += y[k];
  return x;
}

KSCAP_WIDE Series add(Series x, const Series& y) {
  const Index size{std::max(x.width(), y.width()), std::max(x.rows, y.rows)};
  x = resized(std::move(x), size);
  const int width = y.stride();
  for (int row = 0; row < y.rows; ++row) {
    double* to = x.row(row);
    const double* from = y.row(row);
    for (int k = 0; k < width; ++k) to[k] += from[k];
  }
  return x;
}

Series largest_lane(Series x) {
  if (x.lanes == 1) return x;
  Vector largest = unset_vector(x.width());
  for (int k = 0; k < count(largest); ++k) {
    const Quad& all = quads(x.row(0))[k];
    largest[k] = std::max({all[0], all[1], all[2], all[3]});
  }
  return {std::move(largest), x.odd};
}

Vector ring_sums(const Series& x) {
  Vector sums(std::max(x.width(), 1) + x.rows);
  int last = 0;
  int wavenumber = 0;
  for_each_entry(x, [&](const Index& k, double entry) {
    wavenumber = wavenumber_of(k, k.x == 0 ? 0 : wavenumber);
    sums[wavenumber] += images_of(k) * entry;
    if (entry != 0) last = std::max(last, wavenumber);
  });
  sums.resize(last + 1);
  return sums;
}

BallSeries multiply(const BallSeries& x, const BallSeries& y, int length) {
  BallSeries product =
      from_ends(multiply(x.mid, y.mid, length), multiply(negated(x.mid), y.mid, length));
  if (&x == &y) {  // the two terms below have a common factor
    const Series size = add(scale(absolute(x.mid), 2), x.rad);
    product.rad = add(std::move(product.rad), multiply(size, x.rad, length));
    return product;
  }
  product.rad = add(std::move(product.rad), multiply(absolute(x.mid), y.rad, length));
  product.rad = add(std::move(product.rad), multiply(x.rad, add(absolute(y.mid), y.rad), length));
  return product;
}

KSCAP_WIDE BallSeries differentiate(BallSeries x, const Index& order) {
  for_each_derivative(order, [&](int Index::* axis) {
    scale_entries(x, [axis](const Index& k, std::size_t /*at*/) {
      return std::pair<double, double>(k.*axis, 0);
    });
  });
  x.mid.odd ^= order.parity();
  return x;
}

KSCAP_WIDE BallSeries scale(BallSeries x, const Interval& factor) {
  if (magnitude(factor) == 1 && singleton(factor)) {
    return factor.lower() > 0 ? std::move(x) : negated(std::move(x));
  }
  scale_entries(x, [ball = std::pair(midpoint(factor), radius(factor))](
                       const Index& /*k*/, std::size_t /*at*/) { return ball; });
  return x;
}

BallSeries scale(BallSeries x, const Intervals& factors) {
  scale_entries(x, [&, last = x.mid.lanes - 1](const Index& /*k*/, std::size_t at) {
    const Interval& factor = factors[at & last];
    return std::pair(midpoint(factor), radius(factor));
  });
  return x;
}

BallSeries filtered(BallSeries x, const BallSeries& factors) {
  scale_entries(x, [&](const Index& k, std::size_t /*at*/) {
    return std::pair(factors.mid.at(k), factors.rad.at(k));
  });
  return x;
}

BallSeries add(BallSeries x, const BallSeries& y) {
  BallSeries total = from_ends(add(x.mid, y.mid), add(negated(x.mid), negated(y.mid)));
  total.rad = add(add(std::move(x.rad), y.rad), total.rad);
  return total;
}

BallSeries negated(BallSeries x) { return {negated(std::move(x.mid)), std::move(x.rad)}; }

}  // namespace kscap
