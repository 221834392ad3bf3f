#include "series/majorant.hpp"

#include <algorithm>
#include <utility>

namespace kscap {
namespace {

Series convolve(const Series& x, const Series& y) {
  return multiply(x, y, count(x.entries) + count(y.entries));
}

}  // namespace

PerturbedMajorant multiply(const PerturbedMajorant& x, const PerturbedMajorant& y, int /*length*/) {
  // (x + dx)(y + dy) - xy = x·dy + dx·(y + dy)
  const Majorant& dx = x.excess;
  const Majorant& dy = y.excess;
  const Series whole_y = add(y.base, dy.head);
  const Tail with_heads = sum(multiply(add(x.base, dx.head), dy.tail), multiply(whole_y, dx.tail));
  return {convolve(x.base, y.base),
          {add(convolve(x.base, dy.head), convolve(dx.head, whole_y)),
           sum(with_heads, multiply(dx.tail, dy.tail)), 0}};
}

PerturbedMajorant applied(const Space& space, const Operator& operation, PerturbedMajorant x) {
  for (Series* part : {&x.base, &x.excess.head}) {
    for_each_entry(*part,
                   [&](const Index& k, double& entry) { entry *= space.factor(operation, k); });
  }
  x.excess.tail = space.applied(operation, x.excess.tail);
  return x;
}

PerturbedMajorant scale(PerturbedMajorant x, const Interval& factor) {
  const double size = magnitude(factor);
  for (double& entry : x.base.entries) entry *= size;
  for (double& entry : x.excess.head.entries) entry *= size;
  x.excess.tail.constant *= size;
  return x;
}

PerturbedMajorant add(PerturbedMajorant x, const PerturbedMajorant& y) {
  Majorant& dx = x.excess;
  const Majorant& dy = y.excess;
  if (dx.tail.constant == 0) dx.tail_from = dy.tail_from;
  if (dy.tail.constant > 0) dx.tail_from = std::min(dx.tail_from, dy.tail_from);
  return {add(std::move(x.base), y.base),
          {add(std::move(dx.head), dy.head), sum(dx.tail, dy.tail), dx.tail_from}};
}

}  // namespace kscap
