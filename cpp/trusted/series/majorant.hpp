// Bounds on the absolute values of whole sequences (docs/method/tails.md, "Majorants").
// Valid only inside `upward`.
#pragma once

#include "series/space.hpp"

namespace kscap {

// |x_k| ≤ head_k + tail_k, where the tail counts only from the wavenumber `tail_from` on.
struct Majorant {
  Series head;
  Tail tail;
  int tail_from = 0;

  // The head, and the tail's entries below the wavenumber `end`.
  [[nodiscard]] Series finite_part(int end) const {
    return tail.constant > 0 ? add(head, tail.entries(tail_from, end)) : head;
  }
};

// A polynomial expression p at a + w: `base` bounds p(a), which is a finite sequence, and `excess`
// bounds p(a + w) - p(a). With s·w in place of w, 0 ≤ s ≤ 1, s times `excess` is a bound.
struct PerturbedMajorant {
  Series base;
  Majorant excess;

  static PerturbedMajorant exactly(const Series& x) { return {absolute(x), {{Vector(1)}, {}, 0}}; }
};

// Products are never cut, so `length` is ignored.
PerturbedMajorant multiply(const PerturbedMajorant& x, const PerturbedMajorant& y, int length);
// Of a channel, whose tail counts only from its start on.
PerturbedMajorant applied(const Space& space, const Operator& operation, PerturbedMajorant x);
PerturbedMajorant scale(PerturbedMajorant x, const Interval& factor);
PerturbedMajorant add(PerturbedMajorant x, const PerturbedMajorant& y);
inline PerturbedMajorant negated(PerturbedMajorant x) { return x; }

}  // namespace kscap
