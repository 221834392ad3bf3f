#include "series/symbol.hpp"

#include <algorithm>

#include "interval/elementary.hpp"

namespace kscap {
namespace {

// Encloses Σ_b form[b]·s^(n-b)·(1 - s)^b for 0 ≤ s ≤ 1. It is a mean of the coefficients over the
// binomial ones, and stays so when both are multiplied by powers of s + (1 - s).
Interval on_the_circle(Intervals form) {
  constexpr int kElevation = 32;
  if (count(form) == 1) return form.front();
  const auto elevate = [](Intervals& row) {
    row.emplace_back(0);
    for (int b = count(row) - 1; b > 0; --b) row[b] += row[b - 1];
  };
  for (int done = 0; done < kElevation; ++done) elevate(form);
  Intervals binomials{1};
  while (count(binomials) < count(form)) elevate(binomials);
  Interval range = form.front();
  for (int b = 1; b < count(form); ++b) range = hull(range, form[b] / binomials[b]);
  return range;
}

double largest(const Intervals& ranges, int start) {
  double total = 0;
  for (int j = 0; j < count(ranges); ++j) total += magnitude(ranges[j]) * power_up(start, 2 * j);
  return total;
}

}  // namespace

Symbol::Symbol(int dimension, const std::vector<EvenTerm>& terms) : dimension_(dimension) {
  for (const auto& [order, coefficient, slope] : terms) {
    while (count(forms_) <= order.total() / 2) {
      forms_.emplace_back(dimension == 1 ? 1 : count(forms_) + 1);
    }
    Term& term = forms_[order.total() / 2].at(order.y / 2);
    const double sign = sign_of_power(order.total());
    term.coefficient += sign * coefficient;
    term.slope += sign * slope;
  }
  for (const std::vector<Term>& form : forms_) {
    Intervals whole;
    Intervals slopes;
    for (const auto& [coefficient, slope] : form) {
      whole.push_back(coefficient + symmetric(magnitude(slope)));
      slopes.push_back(slope);
    }
    ranges_.push_back(on_the_circle(std::move(whole)));
    slope_ranges_.push_back(on_the_circle(std::move(slopes)));
  }
}

Interval Symbol::evaluated(Interval Term::* part, const Index& k) const {
  const double x = 1.0 * k.x * k.x;
  const double y = 1.0 * k.y * k.y;
  Interval value(0);
  for (int b = count(forms_.back()) - 1; b >= 0; --b) {
    Interval row(0);
    for (int j = count(forms_) - 1; j >= b; --j) row = row * x + forms_[j][b].*part;
    value = value * y + row;
  }
  return value;
}

double Symbol::damping(int start) const {
  const int least = start + 1 - dimension_;  // of |k|
  if (least < 1) return -1;
  const auto term = [&](int j) { return (ranges_[j] * integer_power(least, 2 * j)).upper(); };
  double rate = term(order() / 2);
  for (int j = 0; j < order() / 2; ++j) rate += std::max(term(j), 0.0);
  return -rate;
}

double Symbol::stiffness(int start) const { return largest(ranges_, start); }

double Symbol::slope_stiffness(int start) const { return largest(slope_ranges_, start); }

double Symbol::largest_term(int wavenumber) const {
  double size = 0;
  for (int j = 0; j < count(forms_); ++j) {
    for (const Term& term : forms_[j]) {
      size = std::max(size, magnitude(term.coefficient) * power_up(wavenumber, 2 * j));
    }
  }
  return size;
}

}  // namespace kscap
