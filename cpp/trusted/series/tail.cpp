#include "series/tail.hpp"

#include <algorithm>
#include <cstdlib>

#include "interval/elementary.hpp"

namespace kscap {
namespace {

// Bounds Σ_{m≥0} (1 + m/start)^exponent·ratio^m for 0 ≤ ratio < 1 and exponent ≥ 0.
double moment(int exponent, double ratio, int start) {
  const double geometric = (1.0 / (1.0 - Interval(ratio))).upper();
  double term = geometric;
  double total = term;
  for (int left = exponent; left > 0; --left) {
    term *= left * geometric / start;
    total += term;
  }
  return total;
}

// The same over all wavevectors, each with the wavenumber `from` + m, where from ≥ 0.
double lattice_moment(int exponent, double ratio, const Tail& tail, int from) {
  if (tail.dimension == 1) return 2 * moment(exponent, ratio, tail.start);
  return kRingSize * std::max(from, tail.start) * moment(exponent + 1, ratio, tail.start);
}

}  // namespace

double TailShape::weight(int k) const {
  return power_up(1.0 / std::max(k, 1), power) * power_up(1 / decay, k);
}

double TailShape::inverse_weight(int k) const {
  return power_up(std::max(k, 1), power) * power_up(decay, k);
}

double bracket_power(int k, int start, int growth) {
  if (k <= start || growth == 0) return 1;
  return growth > 0 ? power_up(static_cast<double>(k) / start, growth)
                    : power_up(static_cast<double>(start) / k, -growth);
}

Tail Tail::of_shape(double constant, const TailShape& shape, int start, int dimension) {
  return {constant * power_up(1.0 / start, shape.power), -shape.power, shape.decay, start,
          dimension};
}

Vector Tail::values(int from, int to) const {
  Vector result(to);
  const double ratio = 1 / decay;
  double geometric = constant * power_up(ratio, from);
  for (int k = from; k < to; ++k) {
    result[k] = geometric * bracket_power(k, start, growth);
    geometric *= ratio;
  }
  return result;
}

Series Tail::entries(int from, int to) const {
  Vector radial = values(from, to);
  if (dimension == 1) return {std::move(radial)};
  Series result = Series::zeros({to, to});
  int wavenumber = 0;
  for_each_entry(result, [&](const Index& k, double& entry) {
    wavenumber = wavenumber_of(k, k.x == 0 ? 0 : wavenumber);
    if (wavenumber < to) entry = radial[wavenumber];
  });
  return result;
}

double Tail::sum_from(int from) const {
  const double ratio = 1 / decay;
  const double first = constant * bracket_power(from, start, growth) * power_up(ratio, from);
  // Σ_{κ≥a} κ·(κ/a)^growth ≤ a + a²/(-growth - 2)
  const bool summable = dimension == 2 && growth < -2;
  const double slowly = summable ? kRingSize * (from + 1.0 * from * from / (-growth - 2)) : 0;
  if (summable && decay == 1) return first * slowly;
  const double geometrically = lattice_moment(std::max(growth, 0), ratio, *this, from);
  return first * (summable ? std::min(slowly, geometrically) : geometrically);
}

double Tail::supremum() const {
  // Value k + 1 is at most (1 + 1/start)^growth/decay times value k.
  const bool decreasing = power_up(1 + 1.0 / start, std::max(growth, 0)) <= decay;
  const double first = constant * power_up(1 / decay, start);
  return decreasing ? first : first * moment(std::max(growth, 0), 1 / decay, start);
}

Tail sum(const Tail& x, const Tail& y) {
  if (x.constant == 0) return y;
  if (y.constant == 0) return x;
  return {x.constant + y.constant, std::max(x.growth, y.growth), x.decay, x.start, x.dimension};
}

Tail squared(const Tail& x) {
  return {x.constant * x.constant, 2 * x.growth, (Interval(x.decay) * x.decay).lower(), x.start,
          x.dimension};
}

Tail differentiate(Tail x, int order) {
  x.constant *= power_up(x.start, order);
  x.growth += order;
  return x;
}

Tail multiply(const Series& head, Tail y) {
  if (y.constant == 0) return y;
  const Vector rings = ring_sums(head);
  double total = rings[0];
  double geometric = 1;
  for (int l = 1; l < count(rings); ++l) {
    geometric *= y.decay;
    total += rings[l] * geometric * bracket_power(y.start + l, y.start, std::abs(y.growth));
  }
  y.constant *= total;
  return y;
}

Tail multiply(const Tail& x, const Tail& y) {
  Tail product = y;
  product.constant *= x.constant;
  if (product.constant == 0) return product;
  const double ratio = 1 / x.decay;
  if (y.decay == 1) {
    product.constant *= lattice_moment(std::max(x.growth, 0) + std::abs(y.growth), ratio, x, 0);
    return product;
  }
  const int larger = std::max(x.growth, y.growth);
  const int smaller = std::min(x.growth, y.growth);
  if (x.dimension == 2) {
    if (larger > 0 || smaller > -3) throw Inconsistency("a product of tails does not converge");
    const double inside = power_up(2 * x.start + 1, 2);
    product.constant *= 2 * power_up(2, -larger) * (inside + kRingSize * power_up(x.start, 2));
    product.growth = larger;
    return product;
  }
  const double between = power_up(2, std::max(-larger, 0)) * (2 * x.start + 1);
  const double beyond = moment(std::max(larger, 0) + std::max(smaller, 0), ratio * ratio, x.start);
  product.constant *= 2 * (between + beyond);
  product.growth = smaller <= -2 ? larger : larger + std::max(smaller, 0) + 1;
  return product;
}

}  // namespace kscap
