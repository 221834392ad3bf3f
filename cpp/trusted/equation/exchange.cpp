#include "equation/exchange.hpp"

#include <algorithm>

#include "interval/elementary.hpp"
#include "interval/rounding.hpp"

namespace kscap {
namespace {

// For each explicit wavenumber, bounds on w over the tail's first weight, and on its reciprocal.
struct Ratios {
  Vector heavier, lighter;
};

Ratios ratios_of(const Space& space, const Norm& norm) {
  const int start = space.wavenumber(norm.modes());
  Ratios ratios{Vector(start), Vector(start)};
  for (int row = 0; row < norm.modes(); ++row) {
    const int i = space.wavenumber(row);
    const double own = norm.squares[row];
    const double last = norm.squares.back();
    ratios.heavier[i] = std::max(ratios.heavier[i], std::sqrt(own / space.mass(row) / last));
    ratios.lighter[i] = std::max(ratios.lighter[i], std::sqrt(last * space.mass(row) / own));
  }
  return ratios;
}

// Bounds |r·i - k/r|/2 for |k - i| ≤ distance, one of |k| and |i| at most `wavenumber`, and r and
// 1/r at most `ratio`.
double unskewed(double ratio, int distance, int wavenumber) {
  return (ratio * distance + wavenumber * (ratio + -1 / ratio)) / 2;
}

// One part of a multiplier's contribution. In each list of sums, entry `start` is the tail's.
struct Share {
  Vector as_target, as_source;  // the sums of the weighted entries in a row, and in a column
  Vector spill;
  double up = 0, down = 0;  // the Hilbert-Schmidt norms of the blocks to the tail, and from it
};

class Pairs {
 public:
  Pairs(const Space& space, const Multiplication& operation, const Norm& norm, const Ratios& ratios)
      : ratios_(&ratios),
        start_(space.wavenumber(norm.modes())),
        outer_(operation.outer.total()),
        inner_(space.order(operation.inner)),
        growth_(norm.growth),
        skew_(transports(operation)),
        outer_size_(power_up(start_, outer_)),
        sources_(start_ + 1) {
    for (const auto& [row, k, i, sign] : space.places(operation.source)) {
      if (row >= norm.modes()) break;
      sources_[i] = std::max(sources_[i], space.factor(operation.inner, k));
    }
    sources_[start_] = space.applied(operation.inner, {1, 0, 1, start_}).constant;
  }

  // By sums over rows and columns, since most of this multiplier has small wavenumbers.
  [[nodiscard]] Share of_base(const Series& multiplier) const {
    const Vector rings = ring_sums(multiplier);
    Share share{Vector(start_ + 1), Vector(start_ + 1), Vector(start_)};
    for (int l = 0; l < count(rings); ++l) {
      double to_tail = skew_ ? unskewed(bracket(l, start_, std::abs(growth_)), l, start_)
                             : outer_size_ * sources_[start_] * bracket(l, start_, tail_exponent());
      double from_tail = to_tail;
      for (int i = std::max(start_ - l, 0); i < start_; ++i) {
        const double heavier = ratios_->heavier[i];
        const double lighter = ratios_->lighter[i];
        const double spilt = outer_size_ * sources_[i] * bracket(l, i, outer_ + growth_);
        double up = lighter * spilt;
        double down = received(i) * bracket(l, i, inner_ - growth_);
        if (skew_ && heavier > 0) {
          const double ratio =
              std::max({1.0, heavier * bracket(l, i, -growth_), lighter * bracket(l, i, growth_)});
          up = down = unskewed(ratio, l, i);
        }
        share.spill[i] += rings[l] * spilt;
        share.as_target[i] += rings[l] * down;
        share.as_source[i] += rings[l] * up;
        to_tail = std::max(to_tail, up);
        from_tail = std::max(from_tail, down);
      }
      share.as_target[start_] += rings[l] * to_tail;
      share.as_source[start_] += rings[l] * from_tail;
    }
    return share;
  }

  // By sums of squares between the explicit modes and the tail, since it is small and spread out.
  [[nodiscard]] Share of_excess(const Majorant& multiplier) const {
    Series finite = multiplier.finite_part(2 * start_);
    Share share{Vector(start_ + 1), {}, Vector(start_)};
    share.as_target[start_] = outer_size_ * sources_[start_] *
                              weighted(ring_sums(finite), multiplier.tail, start_, tail_exponent());
    share.as_source = share.as_target;

    // The head and the rest may overlap, so each square counts twice.
    for (double& entry : finite.entries) entry *= 2 * entry;
    const Vector rings = ring_sums(finite);
    Tail rest = squared(multiplier.tail);
    rest.constant *= 2;
    for (int i = 0; i < start_; ++i) {
      const auto block = [&](int exponent) {
        return std::sqrt(std::max(kRingSize * i, 1) * weighted(rings, rest, i, 2 * exponent - 2));
      };
      share.spill[i] = outer_size_ * sources_[i] * block(outer_ + growth_);
      share.up += power_up(ratios_->lighter[i] * share.spill[i], 2);
      share.down += power_up(received(i) * block(inner_ - growth_), 2);
    }
    share.up = std::sqrt(share.up);
    share.down = std::sqrt(share.down);
    return share;
  }

 private:
  // Bounds ⟨k⟩^exponent for each k of the tail that differs by the wavenumber l from one of i.
  [[nodiscard]] double bracket(int l, int i, int exponent) const {
    return bracket_power(exponent < 0 ? l - i : l + i, start_, exponent);
  }
  // The sum of that times the multiplier over all l that reach the tail. `rest` counts from 2·start
  // on, where ⟨l⟩/2 ≤ ⟨l ± i⟩ ≤ 1.5·⟨l⟩.
  [[nodiscard]] double weighted(const Vector& rings, Tail rest, int i, int exponent) const {
    double total = 0;
    for (int l = start_ - i; l < count(rings); ++l) total += rings[l] * bracket(l, i, exponent);
    if (rest.constant == 0) return total;
    rest.growth += exponent;
    return total + power_up(exponent < 0 ? 2 : 1.5, std::abs(exponent)) * rest.sum_from(2 * start_);
  }
  [[nodiscard]] double received(int i) const {
    return ratios_->heavier[i] * power_up(i, outer_) * sources_[start_];
  }
  [[nodiscard]] int tail_exponent() const {
    return outer_ + std::max(inner_, 0) + std::abs(growth_);
  }

  const Ratios* ratios_;
  int start_, outer_, inner_, growth_;
  bool skew_;
  double outer_size_;
  Vector sources_;  // bound the inner operator, for each explicit wavenumber and then the tail
};

// Sums of lists, one for each channel in each of two roles.
class Ledger {
 public:
  explicit Ledger(int channels) : sums_(2 * static_cast<std::size_t>(channels)) {}

  void add(int channel, int role, const Vector& list) {
    Vector& total = sums_[2 * channel + role];
    total = sum(std::move(total), list);
  }
  void add(const Multiplication& operation, const Vector& list) {
    add(operation.target, 0, list);
    add(operation.source, 1, list);
  }
  [[nodiscard]] Vector largest(double factor) const {
    Vector result;
    for (const Vector& list : sums_) {
      result.resize(std::max(result.size(), list.size()));
      for (int i = 0; i < count(list); ++i) result[i] = std::max(result[i], factor * list[i]);
    }
    return result;
  }

 private:
  std::vector<Vector> sums_;
};

}  // namespace

Exchange exchange_of(const Equation& equation, const Multipliers& multipliers, const Norm& norm) {
  const Space& space = equation.space();
  const Ratios ratios = ratios_of(space, norm);
  Ledger rates(space.channels());
  Ledger base = rates;
  Ledger excess = rates;
  Ledger blocks = rates;  // the roles are the tail and the explicit modes
  for (int index = 0; index < count(multipliers.terms()); ++index) {
    const Multiplication& operation = equation.linearisation().sums[index].operation;
    const Pairs pairs(space, operation, norm, ratios);
    const Share large = pairs.of_base(multipliers.terms()[index].base);
    const Share small = pairs.of_excess(multipliers.terms()[index].excess);
    rates.add(operation.target, 0, sum(large.as_target, small.as_target));
    rates.add(operation.source, 0, sum(large.as_source, small.as_source));
    base.add(operation, large.spill);
    excess.add(operation, small.spill);
    blocks.add(operation, {small.up});
    blocks.add({operation.source, operation.target, {}, {}}, {small.down});
  }
  const double weight = std::sqrt(norm.squares.back());
  Exchange exchange{rates.largest(0.5), base.largest(weight), excess.largest(weight)};
  // c·x·y ≤ σ·x² + c²·y²/(4σ) for any σ > 0
  const double cross = blocks.largest(1).front();
  const double in_tail = exchange.rates.back() / 16 + kFloor;
  const double last = exchange.rates.back() + in_tail;
  for (double& rate : exchange.rates) rate += cross * cross / in_tail / 4;
  exchange.rates.back() = last;
  return exchange;
}

}  // namespace kscap
